"""Renders wall-3d.png and flap.png from the results of the tutorial, in the folder that has them.

    xvfb-run pvpython doc/pictures/render.py

report.png is the first picture of wall-3d's report, and sliders.png a screenshot.
"""

from pathlib import Path

from paraview import simple

PICTURES = Path(__file__).parent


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


def white_view(size):
    return simple.CreateView(
        "RenderView",
        ViewSize=size,
        OrientationAxesVisibility=0,
        UseColorPaletteForBackground=0,
        Background=[1, 1, 1],
    )


def render_wall():
    view = white_view([1300, 620])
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
        lines = simple.StreamTracer(Input=whole, SeedType="Line", Vectors=["POINTS", "velocity"])
        lines.MaximumStreamlineLength = 3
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
    simple.SaveScreenshot(str(PICTURES / "wall-3d.png"), view)


def render_flap():
    view = white_view([1300, 440])
    bent = simple.WarpByVector(
        Input=simple.PVDReader(FileName="output/flap/solution.pvd"),
        Vectors=["POINTS", "displacement"],
    )
    oil = select(bent, 0)
    show(oil, view, "velocity", "Viridis (matplotlib)", "speed in m/s", [0.35, 0.03])
    simple.Show(oil, view, Representation="Surface With Edges", EdgeColor=[0.3, 0.3, 0.3])
    flap = simple.Show(select(bent, 1), view, DiffuseColor=[0.9, 0.45, 0.2])
    flap.ColorArrayName = ["POINTS", ""]
    simple.Render(view)
    view.CameraPosition, view.CameraFocalPoint = [0.2, 0.034, 1], [0.2, 0.034, 0]
    view.CameraParallelProjection, view.CameraParallelScale = 1, 0.07
    simple.SaveScreenshot(str(PICTURES / "flap.png"), view)


render_wall()
render_flap()
