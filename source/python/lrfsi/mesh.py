"""The finite element nodes of a result, and the fields of a state on them."""

import copy
from typing import Optional

import h5py
import numpy as np

from lrfsi.arrays import Floats, Integers
from lrfsi.reference_cell import Cube, ReferenceCell, Simplex


class Mesh:
    """`points` has a row for each node as drawn, and `cells` lists each cell's nodes: with x
    running fastest, or if `is_simplex` as in VTK's quadratic triangle and tetrahedron. `material`
    is 0 for a cell of fluid and 1 for one of solid. `region` is 0, or the number of the cell's
    subsection Region."""

    def __init__(self, group: h5py.Group) -> None:
        self.points: Floats = group["points"][()]
        self.cells: Integers = group["cells"][()].astype(np.int64)
        self.material: Integers = group["material"][()].astype(np.int64)
        self.region: Integers = np.asarray(group.get("region", 0 * self.material), dtype=np.int64)
        self.dim: int = self.points.shape[1]
        self.degree: int = 1 if self.cells.shape[1] == 2**self.dim else 2
        self.is_simplex: bool = self.cells.shape[1] in (6, 10)
        self.reference: ReferenceCell = (
            Simplex(self.dim) if self.is_simplex else Cube(self.dim, self.degree)
        )
        first_unknowns = group["first_unknown"][()]
        self._starts: Integers = first_unknowns[:-1]
        self._has_pressure = np.diff(first_unknowns) > 2 * self.dim

    def with_points(self, points: Floats) -> "Mesh":
        moved = copy.copy(self)
        moved.points = points
        return moved

    def fields(self, state: Floats) -> dict[str, Floats]:
        """Velocity, displacement and pressure, with a row for each node."""
        vectors = state[self._starts[:, None] + np.arange(2 * self.dim)]
        return {
            "velocity": vectors[:, : self.dim],
            "displacement": vectors[:, self.dim :],
            "pressure": self._pressure(state),
        }

    def linear_cells(self, cells: Optional[Integers] = None) -> tuple[Integers, Integers]:
        """The cells cut into ones without middle nodes, in VTK's order, and their material.
        `cells` gives their nodes other numbers."""
        cells = self.cells if cells is None else cells
        parts = [cells[:, nodes] for nodes in self.reference.linear_cells]
        return np.concatenate(parts), np.tile(self.material, len(parts))

    def _pressure(self, state: Floats) -> Floats:
        pressure = np.zeros(len(self.points))
        pressure[self._has_pressure] = state[self._starts[self._has_pressure] + 2 * self.dim]
        if self._has_pressure.all():
            return pressure
        # Taylor-Hood has a pressure at the corners only, and it is (multi)linear between them.
        cells = self.cells[self.material == 0]
        at_corners = pressure[cells[:, self.reference.corners]]
        pressure[cells] = at_corners @ self.reference.corners_to_nodes.T
        return pressure
