"""What lrfsi-paraview has ParaView do at its start."""

import os

from paraview import simple

from lrfsi.paraview import open_result

reader = open_result(os.environ["LRFSI_SOLUTION"])
settings = simple.GetSettingsProxy("GeneralSettings")
settings.AutoApply = 1  # so that a slider redraws without a click on Apply
if reader.TimestepValues:
    simple.GetAnimationScene().UpdateAnimationUsingDataTimeSteps()
    simple.GetAnimationScene().GoToLast()

view = simple.GetActiveViewOrCreate("RenderView")
display = simple.Show(reader, view)
has_flow = reader.PointData["velocity"].GetRange(-1)[1] > 0
simple.ColorBy(display, ("POINTS", "velocity" if has_flow else "displacement", "Magnitude"))
display.SetScalarBarVisibility(view, True)
if reader.GetDataInformation().GetBounds()[5] > reader.GetDataInformation().GetBounds()[4]:
    view.CameraPosition, view.CameraFocalPoint = [0.3, 0.5, -1], [0, 0, 0]  # at the side z = least
simple.ResetCamera(view)
simple.Render(view)
