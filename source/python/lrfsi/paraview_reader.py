"""The algorithm behind ParaView's readers of solution.h5. They differ only in their sliders."""

# ParaView comes without types.
# mypy: allow-subclassing-any, allow-untyped-decorators

from typing import Any, Optional

import numpy as np
from paraview.util.vtkAlgorithm import VTKPythonAlgorithmBase, smdomain, smhint, smproperty
from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray
from vtkmodules.vtkCommonCore import vtkOutputWindow, vtkPoints
from vtkmodules.vtkCommonDataModel import (
    VTK_HEXAHEDRON,
    VTK_QUAD,
    VTK_TETRA,
    VTK_TRIANGLE,
    vtkCellArray,
    vtkUnstructuredGrid,
)
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline

from lrfsi.arrays import Floats
from lrfsi.mesh import Mesh
from lrfsi.result import Result
from lrfsi.sliders import slider_xml


def _array(name: str, values: Floats) -> Any:
    """Vectors get three components, as ParaView's filters need."""
    if values.ndim == 2:
        values = np.pad(values, ((0, 0), (0, 3 - values.shape[1])))
    array = numpy_to_vtk(values, deep=True)
    array.SetName(name)
    return array


class _Grid:
    """The fluid and each region of solid have their own points, since stresses jump there."""

    def __init__(self, mesh: Mesh) -> None:
        part = mesh.material * (1 + mesh.region)
        keys = (part[:, None] * len(mesh.points) + mesh.cells).ravel()
        # For each point, one of the entries of mesh.cells that it stands for.
        _, self._entries, numbers = np.unique(keys, return_index=True, return_inverse=True)
        self._nodes = mesh.cells.ravel()[self._entries]
        self._in_fluid = keys[self._entries] < len(mesh.points)

        self._grid = vtkUnstructuredGrid()
        corners, material = mesh.linear_cells(numbers.reshape(mesh.cells.shape))
        cells = vtkCellArray()
        cells.SetData(corners.shape[1], numpy_to_vtkIdTypeArray(corners.ravel(), deep=True))
        types = (VTK_TRIANGLE, VTK_TETRA) if mesh.is_simplex else (VTK_QUAD, VTK_HEXAHEDRON)
        self._grid.SetCells(types[mesh.dim - 2], cells)
        self._grid.GetCellData().AddArray(_array("material", material.astype(float)))

    def fill(
        self, output: Any, points: Floats, fields: dict[str, Floats], stresses: dict[str, Floats]
    ) -> None:
        output.ShallowCopy(self._grid)
        shown_points = vtkPoints()
        shown_points.SetData(_array("points", points[self._nodes]))
        output.SetPoints(shown_points)
        shown = {name: values[self._nodes] for name, values in fields.items()}
        shown["pressure"] = np.where(self._in_fluid, shown["pressure"], 0)
        shown.update({name: values.ravel()[self._entries] for name, values in stresses.items()})
        for name, values in shown.items():
            output.GetPointData().AddArray(_array(name, values))


class Reader(VTKPythonAlgorithmBase):
    """Shows the sweep's polynomial at the sliders' values, or where it has none the nearest sample.
    The field data `sample` says which: it is -1 for the polynomial."""

    sliders: tuple[str, ...] = ()

    def __init__(self) -> None:
        super().__init__(nInputPorts=0, nOutputPorts=1, outputType="vtkUnstructuredGrid")
        self.values: dict[str, float] = {}
        self._result: Optional[Result] = None

    def ranges(self) -> dict[str, tuple[float, float]]:
        return self._result.ranges if self._result else {}

    def open(self, name: Optional[str]) -> None:
        if not name or name == "None":
            return
        self._result = Result(name)
        self._grid = _Grid(self._result.mesh)
        held = {name: sum(ends) / 2 for name, ends in self.ranges().items()}
        held = {name: value for name, value in held.items() if name not in self.sliders}
        if held:
            self.values.update(held)
            listed = ", ".join(f"{name} = {value:g}" for name, value in held.items())
            vtkOutputWindow.GetInstance().DisplayWarningText(
                f"lrfsi: these variables have no slider here, and stay at {listed}; open the "
                "result with lrfsi-paraview, or with lrfsi.paraview.open_result\n"
            )
        self.Modified()

    def times(self) -> Optional[list[float]]:
        return list(self._result.times) if self._result and self._result.times[-1] > 0 else None

    def RequestInformation(self, request: Any, inputs: Any, outputs: Any) -> int:
        information = outputs.GetInformationObject(0)
        information.Remove(Pipeline.TIME_STEPS())
        information.Remove(Pipeline.TIME_RANGE())
        if times := self.times():
            information.Set(Pipeline.TIME_STEPS(), times, len(times))
            information.Set(Pipeline.TIME_RANGE(), [times[0], times[-1]], 2)
        return 1

    def RequestData(self, request: Any, inputs: Any, outputs: Any) -> int:
        if self._result is None:
            return 0
        information = outputs.GetInformationObject(0)
        if information.Has(Pipeline.UPDATE_TIME_STEP()):
            times = self._result.times
            time = times[np.abs(times - information.Get(Pipeline.UPDATE_TIME_STEP())).argmin()]
            if time != self._result.time:
                self._result = self._result.at_time(time)
        self._show(self._result, vtkUnstructuredGrid.GetData(outputs))
        return 1

    def _show(self, result: Result, output: Any) -> None:
        point = {
            name: float(np.clip(self.values.get(name, 0), *ends))
            for name, ends in result.ranges.items()
        }
        if result.can_interpolate(**point):
            fields = result.fields_at(**point)
            notes = {"sample": -1.0}
        else:
            sample = result.nearest_sample(**point)
            point = {name: result.samples[name][sample] for name in point}
            fields = result.fields(sample)
            notes = {"sample": sample, "converged": result.converged[sample]}
        stresses = result.stresses_of(fields, **point) if result.has_stresses else {}
        self._grid.fill(output, result.points_at(**point), fields, stresses)
        for name, value in (notes | point).items():
            output.GetFieldData().AddArray(_array(name, np.array([float(value)])))


def _slider_methods(parameter: str, label: str, method: str) -> dict[str, Any]:
    def set_value(self: Reader, value: float) -> None:
        self.values[parameter] = value
        self.Modified()

    return {
        f"Set{method}": smproperty.xml(slider_xml(parameter, label, method))(set_value),
        f"Get{method}Range": lambda self: self.ranges().get(parameter, (0.0, 0.0)),
        f"Get{method}Varies": lambda self: int(parameter in self.ranges()),
    }


def reader_class(module: str, name: str, labels: dict[str, str]) -> type:
    """A Reader with these sliders, for smproxy. That sees no inherited properties."""

    @smproperty.stringvector(name="FileName", panel_visibility="never")
    @smdomain.filelist()
    @smhint.filechooser(extensions="h5", file_description="lrfsi results")
    def SetFileName(self: Reader, name: Optional[str]) -> None:
        self.open(name)

    @smproperty.doublevector(
        name="TimestepValues", information_only="1", si_class="vtkSITimeStepsProperty"
    )
    def GetTimestepValues(self: Reader) -> Optional[list[float]]:
        return self.times()

    members = {
        "__module__": module,
        "sliders": tuple(labels),
        "SetFileName": SetFileName,
        "GetTimestepValues": GetTimestepValues,
    }
    # Numbers keep the sliders in order, and apart from VTK's methods such as SetProgress.
    for number, (parameter, label) in enumerate(labels.items()):
        members.update(_slider_methods(parameter, label, f"Slider{number:04}"))
    return type(name, (Reader,), members)
