"""A ParaView reader for solution.h5, with a slider for each parameter that varies.

lrfsi-paraview loads it. The package lrfsi must be on Python's path.
"""

from typing import Any, Optional

import numpy as np
from paraview.util.vtkAlgorithm import VTKPythonAlgorithmBase, smdomain, smhint, smproperty, smproxy
from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import (
    VTK_HEXAHEDRON,
    VTK_QUAD,
    vtkCellArray,
    vtkUnstructuredGrid,
)
from vtkmodules.vtkCommonExecutionModel import vtkStreamingDemandDrivenPipeline as Pipeline

from lrfsi import Result
from lrfsi.arrays import Floats
from lrfsi.mesh import Mesh

PARAMETERS = (
    "shear_modulus",
    "young_modulus",
    "kinematic_viscosity",
    "first_lame_parameter",
    "poisson_ratio",
    "fluid_density",
    "solid_density",
    "inflow_scale",
)

SLIDER = """
<IntVectorProperty name="{name}Varies" command="Get{name}Varies" information_only="1"
    number_of_elements="1" default_values="0"/>
<DoubleVectorProperty name="{name}Range" command="Get{name}Range" information_only="1"
    number_of_elements="2" default_values="0 0"/>
<DoubleVectorProperty name="{name}" label="{label}" command="Set{name}"
    number_of_elements="1" default_values="0">
  <DoubleRangeDomain name="range">
    <RequiredProperties><Property name="{name}Range" function="RangeInfo"/></RequiredProperties>
  </DoubleRangeDomain>
  <Hints>
    <PropertyWidgetDecorator type="GenericDecorator" mode="visibility"
        property="{name}Varies" value="1"/>
  </Hints>
</DoubleVectorProperty>
"""


def _array(name: str, values: Floats) -> Any:
    """Vectors get three components, as ParaView's filters need."""
    if values.ndim == 2:
        values = np.pad(values, ((0, 0), (0, 3 - values.shape[1])))
    array = numpy_to_vtk(values, deep=True)
    array.SetName(name)
    return array


def _grid(mesh: Mesh) -> Any:
    grid = vtkUnstructuredGrid()
    points = vtkPoints()
    points.SetData(_array("points", mesh.points))
    grid.SetPoints(points)
    corners, material = mesh.linear_cells()
    cells = vtkCellArray()
    cells.SetData(corners.shape[1], numpy_to_vtkIdTypeArray(corners.ravel(), deep=True))
    grid.SetCells(VTK_QUAD if mesh.dim == 2 else VTK_HEXAHEDRON, cells)
    grid.GetCellData().AddArray(_array("material", material.astype(float)))
    return grid


def _add_slider(reader: Any, parameter: str) -> None:
    name = parameter.title().replace("_", "")

    def set_value(self: Any, value: float) -> None:
        self.values[parameter] = value
        self.Modified()

    xml = SLIDER.format(name=name, label=parameter.replace("_", " ").title())
    setattr(reader, f"Set{name}", smproperty.xml(xml)(set_value))
    setattr(reader, f"Get{name}Range", lambda self: self.ranges().get(parameter, (0.0, 0.0)))
    setattr(reader, f"Get{name}Varies", lambda self: int(parameter in self.ranges()))


def _with_sliders(reader: Any) -> Any:
    for parameter in PARAMETERS:
        _add_slider(reader, parameter)
    return reader


@smproxy.reader(
    name="LrfsiReader", label="Lrfsi Reader", extensions="h5", file_description="lrfsi results"
)
@_with_sliders
class LrfsiReader(VTKPythonAlgorithmBase):
    """Shows the sweep's polynomial at the sliders' values, or where it has none the nearest sample.
    The field data `sample` says which: it is -1 for the polynomial."""

    def __init__(self) -> None:
        super().__init__(nInputPorts=0, nOutputPorts=1, outputType="vtkUnstructuredGrid")
        self.values: dict[str, float] = {}
        self._result: Optional[Result] = None
        self._grid: Any = None

    def ranges(self) -> dict[str, tuple[float, float]]:
        return self._result.ranges if self._result else {}

    @smproperty.stringvector(name="FileName", panel_visibility="never")
    @smdomain.filelist()
    @smhint.filechooser(extensions="h5", file_description="lrfsi results")
    def SetFileName(self, name: Optional[str]) -> None:
        if name and name != "None":
            self._result = Result(name)
            self._grid = _grid(self._result.mesh)
            self.Modified()

    @smproperty.doublevector(
        name="TimestepValues", information_only="1", si_class="vtkSITimeStepsProperty"
    )
    def GetTimestepValues(self) -> Optional[list[float]]:
        return list(self._result.times) if self._result and self._result.times[-1] > 0 else None

    def RequestInformation(self, request: Any, inputs: Any, outputs: Any) -> int:
        information = outputs.GetInformationObject(0)
        information.Remove(Pipeline.TIME_STEPS())
        information.Remove(Pipeline.TIME_RANGE())
        if times := self.GetTimestepValues():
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
        result = self._result
        point = {
            name: float(np.clip(self.values.get(name, 0), *ends))
            for name, ends in result.ranges.items()
        }
        sample = -1 if result.can_interpolate(**point) else result.nearest_sample(**point)

        output = vtkUnstructuredGrid.GetData(outputs)
        output.ShallowCopy(self._grid)
        for name, values in (
            result.fields_at(**point) if sample < 0 else result.fields(sample)
        ).items():
            output.GetPointData().AddArray(_array(name, values))
        output.GetFieldData().AddArray(_array("sample", np.array([float(sample)])))
        if sample >= 0:
            output.GetFieldData().AddArray(
                _array("converged", np.array([float(result.converged[sample])]))
            )
        return 1
