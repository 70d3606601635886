"""For pvpython: SOLUTION VTU NAME=VALUE... prints, as JSON, how far the plugin's fields at these
slider values are from those of the VTU file, and the seconds that a move of a slider takes."""

import json
import sys
import time

import numpy as np
from paraview import servermanager, simple
from vtkmodules.util.numpy_support import vtk_to_numpy

from lrfsi.paraview import open_result

solution, vtu, *assignments = sys.argv[1:]
values = {name: float(value) for name, value in (text.split("=") for text in assignments)}
moment = values.pop("Time", 0)
reader = open_result(solution)
reader.UpdatePipeline(moment)
start = time.perf_counter()
for name, value in values.items():
    setattr(reader, name, value)
    reader.UpdatePipeline(moment)
seconds = (time.perf_counter() - start) / len(values)

shown = servermanager.Fetch(reader)
expected = servermanager.Fetch(simple.XMLUnstructuredGridReader(FileName=[vtu]))
nodes = np.array([shown.FindPoint(point) for point in vtk_to_numpy(expected.GetPoints().GetData())])
in_fluid = vtk_to_numpy(expected.GetPointData().GetArray("material")) == 0
differences = {}
for name in ("velocity", "displacement", "pressure"):
    ours, theirs = (vtk_to_numpy(data.GetPointData().GetArray(name)) for data in (shown, expected))
    where = in_fluid if name == "pressure" else slice(None)
    differences[name] = float(np.abs(ours[nodes] - theirs)[where].max() / np.abs(theirs).max())
sizes = vtk_to_numpy(
    servermanager.Fetch(simple.CellSize(Input=reader))
    .GetCellData()
    .GetArray("Volume" if shown.GetCell(0).GetCellDimension() == 3 else "Area")
)
print(
    json.dumps(
        {
            "differences": differences,
            "seconds": seconds,
            "size": float(sizes.sum()),
            "ranges": {name: list(reader.GetPropertyValue(name + "Range")) for name in values},
        }
    )
)
