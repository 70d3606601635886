"""Renders the README's picture from the main example's output.

    ./run_examples.sh && xvfb-run pvpython doc/pictures/render.py
"""

from paraview import simple


def select(source, material):
    return simple.Threshold(
        Input=source,
        Scalars=["POINTS", "material"],
        LowerThreshold=material,
        UpperThreshold=material,
    )


def show(source, view, field, preset, title, position):
    display = simple.Show(source, view)
    simple.ColorBy(display, ("POINTS", field, "Magnitude"))
    display.RescaleTransferFunctionToDataRange(False, True)
    colours = simple.GetColorTransferFunction(field)
    colours.ApplyPreset(preset, True)
    bar = simple.GetScalarBar(colours, view)
    bar.Title, bar.ComponentTitle, bar.Orientation = title, "", "Horizontal"
    bar.WindowLocation, bar.Position, bar.ScalarBarLength = "Any Location", position, 0.3
    bar.TitleColor = bar.LabelColor = [0, 0, 0]
    bar.TitleFontSize = bar.LabelFontSize = 17
    bar.RangeLabelFormat, bar.DrawTickLabels = "%.2g", 0
    display.SetScalarBarVisibility(view, True)
    return colours


view = simple.CreateView(
    "RenderView",
    ViewSize=[1300, 620],
    OrientationAxesVisibility=0,
    UseColorPaletteForBackground=0,
    Background=[1, 1, 1],
)
half = simple.PVDReader(FileName="output/wall-3d/solution.pvd")
whole = simple.CleantoGrid(Input=simple.Reflect(Input=select(half, 0), Plane="Z Min"))
wall = simple.WarpByVector(
    Input=simple.Reflect(Input=select(half, 1), Plane="Z Min"),
    Vectors=["POINTS", "displacement"],
    ScaleFactor=250,
)
show(
    wall,
    view,
    "displacement",
    "Inferno (matplotlib)",
    "displacement in m, drawn 250 times",
    [0.12, 0.03],
)

for height, count in [(0.05, 17), (0.13, 17), (0.22, 13)]:
    lines = simple.StreamTracer(
        Input=whole, SeedType="Line", Vectors=["POINTS", "velocity"], MaximumStreamlineLength=3
    )
    lines.SeedType.Point1, lines.SeedType.Point2 = [0.01, height, -0.3], [0.01, height, 0.3]
    lines.SeedType.Resolution = count
    colours = show(
        simple.Tube(Input=lines, Radius=0.0022),
        view,
        "velocity",
        "Viridis (matplotlib)",
        "speed in m/s",
        [0.58, 0.03],
    )
colours.RescaleTransferFunction(0, 0.35)
outline = simple.Show(simple.Outline(Input=whole), view)
outline.AmbientColor = outline.DiffuseColor = [0.6, 0.6, 0.6]

simple.Render(view)
view.CameraPosition, view.CameraFocalPoint = [-0.35, 1.15, 2.3], [0.7, 0.01, 0]
view.CameraViewUp, view.CameraViewAngle = [0, 1, 0], 23
simple.SaveScreenshot("doc/pictures/wall-3d.png", view)
