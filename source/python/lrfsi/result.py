"""A stored run."""

import copy
import warnings
from functools import lru_cache, partial
from pathlib import Path
from typing import Callable, Optional, Union

import h5py
import numpy as np

from lrfsi.arrays import Floats
from lrfsi.case_formulas import CaseFormulas, named_values
from lrfsi.errors import ResultError
from lrfsi.mesh import Mesh
from lrfsi.piece import Piece, is_inside, unit_coordinates
from lrfsi.stresses import Stresses

FORMAT = 2
KNOWN_NEEDS = {"simplices", "shapes"}

BUILT_IN_PARAMETERS = (
    "shear_modulus",
    "young_modulus",
    "kinematic_viscosity",
    "first_lame_parameter",
    "poisson_ratio",
    "fluid_density",
    "solid_density",
    "inflow_scale",
)


def _text(value: bytes) -> str:
    return value.decode(errors="replace")


def _open(path: Path) -> h5py.File:
    """A whole file never changes, so neither another program's lock nor a file system without
    locks matters. The usual way comes first, since HDF5 opens no file in both ways at once."""
    try:
        return h5py.File(path, "r")
    except OSError:
        return h5py.File(path, "r", locking=False)


def read_stored(path: Union[str, Path], read: Callable[[h5py.File], None]) -> Path:
    """Give `read` a solution.h5, or that of a folder, and return its path."""
    path = Path(path) / "solution.h5" if Path(path).is_dir() else Path(path)
    try:
        file = _open(path)
        if (found := int(file["format"][()])) > FORMAT:
            raise ResultError(
                f"{path} has format {found}, but this lrfsi reads formats up to {FORMAT}; "
                "use a newer lrfsi"
            )
        for need in sorted(set(map(_text, file.get("needs", ()))) - KNOWN_NEEDS):
            raise ResultError(f"{path} needs a reader that knows {need}; use a newer lrfsi")
        read(file)
    except FileNotFoundError:
        raise ResultError(f"there is no file {path}; check the path") from None
    except PermissionError:
        raise ResultError(f"you may not read {path}; check its permissions") from None
    except (OSError, KeyError) as error:
        message = f"{path} is cut off, damaged or not from lrfsi; copy it again"
        raise ResultError(message) from error
    return path


class Result:
    """A solution.h5, or the folder that has one, at its last stored step.

    `samples` and `outputs` map names to arrays with an entry for each sample, like `residuals`
    and `converged`. Fields come as a dict of arrays with a row for each of `mesh.points`, and
    stresses in the shape of `mesh.cells`. A variable is a parameter like the built-in ones.
    `mesh_errors` is like `outputs`, and empty unless the run had `Mesh error = true`.
    If it `has_shapes`, from the key Reshape, a sample's nodes are at `points` rather than as drawn.
    """

    def __init__(self, path: Union[str, Path]) -> None:
        self.path = read_stored(path, self._read)

    def _read(self, file: h5py.File) -> None:
        if "program" in file:
            program = _text(file["program"][()])
            raise ResultError(
                f"{file.filename} is from {program}; open it as a RandomResult, "
                "or solution.pvd in ParaView"
            )
        self.case: str = _text(file["case"][()])
        self.parameter_file: str = _text(file["parameters"][()])
        self.mesh = Mesh(file["mesh"])
        self._points: Floats = file["samples"][()]
        self.samples: dict[str, Floats] = dict(
            zip(map(_text, file["parameter_names"]), self._points.T)
        )
        self._formulas = CaseFormulas(file)
        self.has_stresses: bool = "regions" in file
        # Built when first needed, and shared with the copies that at_time makes.
        self._stresses = lru_cache(partial(Stresses, file, self.mesh, self._formulas))
        self.has_shapes: bool = "shape" in file
        self._shape_modes = lru_cache(lambda: np.asarray(file["shape/modes"]))
        self._file = file
        self._output_names = [_text(name) for name in file["output_names"]]
        self._steps = list(file["steps"].values())
        self.times: Floats = np.array([step["time"][()] for step in self._steps])
        self._select(self._steps[-1])

    def _select(self, step: h5py.Group) -> None:
        self._step = step
        self.time: float = float(step["time"][()])
        self.outputs: dict[str, Floats] = dict(zip(self._output_names, step["outputs"][()].T))
        errors = step["mesh_errors"][()].T if "mesh_errors" in step else ()
        self.mesh_errors: dict[str, Floats] = dict(zip(self._output_names, errors))
        if "revision" not in step:
            warnings.warn(
                "this result is from release 0.1, whose drag and lift are wrong for a body that "
                "stands on a wall; step-query corrects them"
            )
        self.stop_reason: str = _text(step["stop_reason"][()])  # empty unless the run stopped here
        self.residuals: Floats = step["residuals"][()]
        self.converged = np.asarray(step["converged"], dtype=bool)
        self._pieces = [Piece(group) for group in step["pieces"].values()]

    def at_time(self, time: float) -> "Result":
        """The same run at one of its `times`."""
        index = int(np.abs(self.times - time).argmin())
        if abs(self.times[index] - time) > 1e-9 * abs(time):
            raise ResultError(
                f"no step is stored at t = {time}; the nearest is at t = {self.times[index]}"
            )
        other = copy.copy(self)
        other._select(self._steps[index])
        return other

    @property
    def ranges(self) -> dict[str, tuple[float, float]]:
        """The least and the greatest value of each parameter that varies."""
        ends = {name: (float(v.min()), float(v.max())) for name, v in self.samples.items()}
        return {name: pair for name, pair in ends.items() if pair[0] < pair[1]}

    def points(self, sample: int) -> Floats:
        """The nodes on the sample's own shape, before the flow displaces them."""
        return self._reshaped_points(self._sample(sample))

    def points_at(self, /, **parameters: float) -> Floats:
        return self._reshaped_points(self._point(parameters))

    def fields(self, sample: int) -> dict[str, Floats]:
        self._sample(sample)
        piece = next(piece for piece in self._pieces if sample in piece.samples)
        return self.mesh.fields(piece.right[:, np.argmax(piece.samples == sample)] @ piece.left)

    def fields_at(self, /, **parameters: float) -> dict[str, Floats]:
        """From the sweep's polynomial. Unlike step-query, this checks no residual."""
        point = self._point(parameters)
        piece = self._covering_piece(point)
        if piece is None:
            raise ResultError("the sweep has no polynomial here; use step-query, or nearest_sample")
        weights = self._formulas.dirichlet_weights(
            self._step.get("dirichlet_weights"), self.time, self._named_values(point)
        )
        return self.mesh.fields(piece.interpolate(point, weights))

    def stresses(self, sample: int) -> dict[str, Floats]:
        """`von_mises_stress` and `wall_shear_stress`, at each node of each cell."""
        self._require_stresses()
        return self._stresses_for(self.fields(sample), self._sample(sample))

    def stresses_at(self, /, **parameters: float) -> dict[str, Floats]:
        """Those of fields_at."""
        self._require_stresses()
        return self.stresses_of(self.fields_at(**parameters), **parameters)

    def stresses_of(self, fields: dict[str, Floats], /, **parameters: float) -> dict[str, Floats]:
        """For fields that are at hand already. The parameters give the materials and the shape."""
        self._require_stresses()
        return self._stresses_for(fields, self._point(parameters))

    def can_interpolate(self, /, **parameters: float) -> bool:
        return self._covering_piece(self._point(parameters)) is not None

    def nearest_sample(self, /, **parameters: float) -> int:
        box = self._points.min(axis=0), self._points.max(axis=0)
        offsets = unit_coordinates(self._points, *box) - unit_coordinates(
            self._point(parameters), *box
        )
        return int(np.linalg.norm(offsets, axis=1).argmin())

    def mean_fields(self) -> dict[str, Floats]:
        """Over the converged samples, as are the standard deviations."""
        return self._statistic("mean")

    def std_fields(self) -> dict[str, Floats]:
        return self._statistic("std")

    def singular_values(self) -> list[Floats]:
        """Of each piece's solutions, in the plain Euclidean norm."""
        return [piece.singular_values() for piece in self._pieces]

    def _statistic(self, name: str) -> dict[str, Floats]:
        if name not in self._step:
            raise ResultError("statistics need at least two converged samples")
        return self.mesh.fields(self._step[name][()])

    def _sample(self, sample: int) -> Floats:
        if sample not in range(len(self._points)):
            raise ResultError(
                f"there is no sample {sample}; they count from 0 to {len(self._points) - 1}"
            )
        return np.asarray(self._points[int(sample)])

    def _reshaped_points(self, point: Floats) -> Floats:
        if not self.has_shapes:
            return self.mesh.points
        weights = self._formulas.weights(self._file["shape/weights"], 0, self._named_values(point))
        shifts = weights @ self._shape_modes().reshape(-1, len(weights), 3)
        return np.asarray(self.mesh.points + shifts[:, : self.mesh.dim])

    def _stresses_for(self, fields: dict[str, Floats], point: Floats) -> dict[str, Floats]:
        values = self._named_values(point)
        if not self.has_shapes:
            return self._stresses()(fields, values)
        reshaped = self.mesh.with_points(self._reshaped_points(point))
        with np.errstate(all="ignore"):  # the shape may be tangled
            return Stresses(self._file, reshaped, self._formulas)(fields, values)

    def _require_stresses(self) -> None:
        if not self.has_stresses:
            raise ResultError(
                f"{self.path} has format 1, which lacks the walls and materials that stresses "
                "need; step-query --vtu writes them"
            )

    def _named_values(self, point: Floats) -> dict[str, float]:
        return named_values(dict(zip(self.samples, point)))

    def _covering_piece(self, point: Floats) -> Optional[Piece]:
        return next((piece for piece in self._pieces if piece.covers(point)), None)

    def _point(self, parameters: dict[str, float]) -> Floats:
        for name in parameters.keys() - self.samples.keys():
            raise ResultError(f"there is no parameter {name}; there are {', '.join(self.samples)}")
        for name in self.ranges.keys() - parameters.keys():
            raise ResultError(f"{name} is missing; give a value within {self.ranges[name]}")
        point = np.array([parameters.get(name, values[0]) for name, values in self.samples.items()])
        for value, (name, values) in zip(point, self.samples.items()):
            if not is_inside(value, values.min(), values.max()):
                raise ResultError(
                    f"{name} = {value} is outside the run's range, {values.min()} to {values.max()}"
                )
        return point
