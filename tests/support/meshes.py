"""Writes small meshes for the tests, without the project's code."""

import itertools
import math
import subprocess

AROUND = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]


class Grid:
    """A tensor grid. Region 1 is fluid and 2 is solid. Boundary 1 is at the least x, 2 at the
    greatest, 3 at the least y, and so on. Nodes count from 1, and elements are (tag, nodes)."""

    def __init__(self, lines, is_solid=lambda *centre: False):
        self.dim = len(lines)
        indices = list(itertools.product(*(range(len(line)) for line in lines)))
        label = {index: i + 1 for i, index in enumerate(indices)}
        self.points = [
            [line[i] for line, i in zip(lines, index)] + [0] * (3 - self.dim) for index in indices
        ]
        self.cells = []
        self.faces = []
        for first in itertools.product(*(range(len(line) - 1) for line in lines)):

            def node(offset):
                return label[tuple(i + step for i, step in zip(first, offset))]

            centre = [(line[i] + line[i + 1]) / 2 for line, i in zip(lines, first)]
            self.cells.append(
                (2 if is_solid(*centre) else 1, [node(c) for c in AROUND[: 2**self.dim]])
            )
            for axis, end in itertools.product(range(self.dim), (0, 1)):
                if first[axis] + end == end * (len(lines[axis]) - 1):
                    corners = [c[:axis] + (end,) + c[axis:] for c in AROUND[: 2 ** (self.dim - 1)]]
                    self.faces.append((2 * axis + end + 1, [node(c) for c in corners]))

    def turn(self, angle):
        cos, sin = math.cos(angle), math.sin(angle)
        self.points = [[cos * x - sin * y, sin * x + cos * y, z] for x, y, z in self.points]
        return self

    def _rows(self):
        points = [f"{i + 1} {x!r} {y!r} {z!r}" for i, (x, y, z) in enumerate(self.points)]
        return points, [
            (i + 1, tag, len(nodes), " ".join(map(str, nodes)))
            for i, (tag, nodes) in enumerate(self.faces + self.cells)
        ]

    def write_gmsh(self, path):
        points, elements = self._rows()
        kinds = {2: 1, 4: 3, 8: 5}
        lines = [
            "$MeshFormat",
            "2.2 0 8",
            "$EndMeshFormat",
            "$Nodes",
            str(len(points)),
            *points,
            "$EndNodes",
            "$Elements",
            str(len(elements)),
            *(f"{i} {kinds[size]} 2 {tag} {tag} {nodes}" for i, tag, size, nodes in elements),
            "$EndElements",
        ]
        path.write_text("\n".join(lines) + "\n")
        return path

    def write_ucd(self, path):
        points, elements = self._rows()
        kinds = {2: "line", 4: "quad", 8: "hex"}
        path.write_text(
            "\n".join(
                [
                    f"{len(points)} {len(elements)} 0 0 0",
                    *points,
                    *(f"{i} {tag} {kinds[size]} {nodes}" for i, tag, size, nodes in elements),
                ]
            )
            + "\n"
        )
        return path

    def write_abaqus_with_side_sets(self, path):
        sides = {
            2: [(0, 1), (1, 2), (2, 3), (3, 0)],
            3: [(0, 1, 2, 3), (4, 5, 6, 7), (0, 1, 4, 5), (1, 2, 5, 6), (2, 3, 6, 7), (0, 3, 4, 7)],
        }[self.dim]
        lines = [
            "*HEADING",
            "** a comment",
            "*NODE",
            *(row.replace(" ", ", ") for row in self._rows()[0]),
        ]
        side_of = {}
        for i, (tag, nodes) in enumerate(self.cells):
            lines += [
                f"*Element, type={'CPS4' if self.dim == 2 else 'C3D8R'}, ELSET=EB{tag}",
                ", ".join(map(str, [i + 1, *nodes])),
            ]
            side_of.update(
                {
                    frozenset(nodes[c] for c in side): f"{i + 1}, S{k + 1}"
                    for k, side in enumerate(sides)
                }
            )
        for tag, nodes in self.faces:
            lines += [f"*SURFACE, NAME=SS{tag}", side_of[frozenset(nodes)]]
        path.write_text("\n".join(lines) + "\n")
        return path


def gmsh(source, target, *options):
    subprocess.run(["gmsh", source, *options, "-o", target], check=True, capture_output=True)
    return target
