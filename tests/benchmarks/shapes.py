"""Shapes as parameters."""

import math

from benchmarks.rival import RIVAL
from support.meshes import gmsh
from support.runner import EXAMPLES

FLAP_OUTPUTS = ("drag", "probe1_ux", "mean_pressure_inlet")


def show_against_rival(bench, case, n_timed, at_least):
    sweep = bench.run(case)
    rows = sweep.table()
    bench.show(f"{case}: {len(rows)} x {sweep.summary['unknowns']}", sweep.seconds, "s")
    bench.show_profile(sweep)
    bench.show("  worst residual", sweep.summary["max_residual"], at_most=1e-8)
    rival = bench.extrapolated_seconds(case, RIVAL, rows, n_timed)
    bench.show(
        f"  speed-up over the rival ({rival:.0f} s, extrapolated from {n_timed})",
        rival / sweep.seconds,
        at_least=at_least,
    )
    return sweep.seconds


def shapes(bench):
    """Sweeps over shapes, against the rival and against wall-3d with its fixed shape"""
    fixed = bench.run("wall-3d").seconds
    seconds = show_against_rival(bench, "wall-3d-shapes", 250, at_least=15)
    bench.show(f"  in sweeps of wall-3d, which takes {fixed:.1f} s", seconds / fixed, at_most=4)
    show_against_rival(bench, "flap-shapes", 198, at_least=1)


def draw_flap(bench, height, thickness, lean):
    """Returns the keys for a new mesh of this shape, which nothing reshapes."""
    left, right = 0.104 - thickness / 2, 0.104 + thickness / 2
    way = height * math.tan(math.radians(lean))
    corners = [(left, 0), (right, 0), (right + way, height), (left + way, height)]
    outline = "".join(f"Point({11 + i}) = {{{x}, {y}, 0}};\n" for i, (x, y) in enumerate(corners))
    outline += "".join(f"Line({11 + i}) = {{{11 + i}, {11 + (i + 1) % 4}}};\n" for i in range(4))
    outline += "Curve Loop(11) = {11:14};\nPlane Surface(2) = {11};\n"
    lines = (EXAMPLES / "meshes" / "flap.geo").read_text().splitlines(keepends=True)
    source = bench.folder / "flap.geo"
    source.write_text("".join(outline if "Rectangle(2)" in line else line for line in lines))
    return {
        "Geometry/Mesh file": gmsh(source, bench.folder / "flap.msh", "-2"),
        "Region rubber/Reshape": "",
        "Output/Probe points": f"{0.104 + way}, {height}",
        "Variables/height": height,
        "Variables/thickness": thickness,
        "Variables/lean": lean,
    }


def new_meshes(bench):
    """The flap at the corners of its range, against a new mesh of each shape"""
    ends = {
        "Variables/height": "0.05, 0.07",
        "Variables/thickness": "0.006, 0.01",
        "Variables/lean": "-15, 15",
    }
    for refinements in (1, 2):
        keys = {"Geometry/Refinements": refinements, "Solver/Tolerance": 1e-6}
        worst = dict.fromkeys(FLAP_OUTPUTS, 0)
        for row in bench.run("flap-shapes", ends, keys, {"Solver/Method": "per-sample"}).table():
            shape = draw_flap(bench, row["height"], row["thickness"], row["lean"])
            drawn = bench.run("flap-shapes", shape, keys)
            for name in worst:
                worst[name] = max(worst[name], 100 * abs(row[name] / drawn[name] - 1))
        for name, percent in worst.items():
            bench.show(f"Refinements = {refinements}: {name}", percent, "%", at_most=1)
