"""Renders the pictures of the cookbooks from their results, in the folder that has those.

    pvpython doc/pictures/render_cookbooks.py [soft-channel | tube | paddle | flap]...
"""

import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from paraview import servermanager, simple
from vtkmodules.util.numpy_support import vtk_to_numpy

PICTURES = Path(__file__).parent
FLUID, SOLID = 0, 1


class Section:
    """One medium of a VTU file on the plane z = 0, in triangles. Lengths are in mm."""

    def __init__(self, path, material):
        medium = simple.Threshold(
            Input=simple.XMLUnstructuredGridReader(FileName=path),
            Scalars=["POINTS", "material"],
            LowerThreshold=material,
            UpperThreshold=material,
        )
        self._data = servermanager.Fetch(
            simple.Triangulate(Input=simple.ExtractSurface(Input=medium))
        )
        self.points = 1e3 * vtk_to_numpy(self._data.GetPoints().GetData())
        triangles = vtk_to_numpy(self._data.GetPolys().GetConnectivityArray()).reshape(-1, 3)
        self.triangles = triangles[(abs(self.points[triangles, 2]) < 1e-9).all(axis=1)]

    def __getitem__(self, field):
        return vtk_to_numpy(self._data.GetPointData().GetArray(field))

    def draw(self, axes, values, colours, label, magnify=1, sides=(1,)):
        x, y, _ = (self.points + 1e3 * magnify * self["displacement"]).T
        for side in sides:
            image = axes.tripcolor(
                x, side * y, self.triangles, values, shading="gouraud", cmap=colours
            )
        axes.figure.colorbar(image, ax=axes, label=label, aspect=10, pad=0.01)
        axes.set(aspect="equal", xlabel="x in mm", ylabel="y in mm", xmargin=0)


def field_over_two_plots(heights):
    figure = Figure(figsize=(11, 6.2), layout="constrained")
    top, bottom = figure.subfigures(2, 1, height_ratios=heights)
    return figure, top.subplots(), *bottom.subplots(1, 2)


def read_table(path):
    return np.genfromtxt(path, delimiter=",", names=True)


def render_soft_channel():
    figure, field, left, right = field_over_two_plots([2, 3.6])
    liquid, roof = (Section("output/soft-channel/point.vtu", medium) for medium in (FLUID, SOLID))
    roof.draw(field, roof["von_mises_stress"] / 1e3, "inferno", "von Mises, kPa")
    liquid.draw(field, np.linalg.norm(liquid["velocity"], axis=1), "viridis", "speed, m/s")
    field.set_title("p_in = 50 Pa, e_soft = 2 MPa")

    samples = read_table("output/soft-channel/samples.csv")
    for modulus in np.unique(samples["e_soft"])[::13]:
        rows = samples[samples["e_soft"] == modulus]
        left.plot(rows["p_in"], 1e3 * rows["flux_outlet"], label=f"e_soft = {modulus/1e6:.2g} MPa")
    rigid = rows["p_in"] * 0.01**3 / (12 * 1000 * 4e-5 * 0.1)
    left.plot(rows["p_in"], 1e3 * rigid, "k--", label="rigid roof")
    left.set(xlabel="p_in in Pa", ylabel="flux_outlet in 10⁻³ m²/s")
    left.legend()

    x, y, _ = liquid.points.T
    for name, height in [("floor", 0), ("roof", 10)]:
        wall = np.flatnonzero(np.isclose(y, height))
        wall = wall[x[wall].argsort()]
        right.plot(x[wall], liquid["wall_shear_stress"][wall], label=name)
    right.axhline(50 * 0.01 / (2 * 0.1), color="k", linestyle="--", label="rigid roof")
    right.set(xlabel="x in mm", ylabel="wall shear stress in Pa")
    right.legend()
    figure.savefig(PICTURES / "soft-channel.png", dpi=90)


def render_tube():
    figure, field, left, right = field_over_two_plots([2.9, 3.3])
    liquid, wall = (Section("output/stiffness/wave.vtu", medium) for medium in (FLUID, SOLID))
    both = {"magnify": 10, "sides": (1, -1)}
    wall.draw(field, wall["von_mises_stress"] / 1e3, "inferno", "von Mises, kPa", **both)
    liquid.draw(field, liquid["pressure"], "viridis", "pressure, Pa", **both)
    field.set_title("E = 0.3 MPa at t = 7 ms; the displacement is drawn 10 times")

    history = read_table("output/stiffness/history.csv")
    for k, modulus in enumerate(np.unique(history["young_modulus"])):
        rows = history[history["young_modulus"] == modulus]
        time, label = 1e3 * rows["time"], f"E = {modulus / 1e6:g} MPa"
        left.plot(time, 1e3 * rows["probe1_uy"], label=label)
        right.plot(time, rows["probe2_p"], f"C{k}--", label=None if k else "x = 10 mm")
        right.plot(time, rows["probe3_p"], f"C{k}", label=None if k else "x = 40 mm")
    left.plot(7.23, 0.15694, "k+", markersize=12, label="published peak")
    left.set(xlabel="t in ms", ylabel="u_r at x = 25 mm, in mm")
    right.axhline(1333.2 / 2, color="grey", linewidth=0.7)
    right.set(xlabel="t in ms", ylabel="pressure on the axis in Pa")
    left.legend()
    right.legend(loc="lower left")
    figure.savefig(PICTURES / "tube.png", dpi=82)


def render_paddle():
    figure, field, left, right = field_over_two_plots([3.1, 3.1])
    oil, paddle = (Section("output/paddle/sample-00499.vtu", medium) for medium in (FLUID, SOLID))
    paddle.draw(field, paddle["von_mises_stress"] / 1e3, "inferno", "von Mises, kPa")
    oil.draw(field, np.linalg.norm(oil["velocity"], axis=1), "viridis", "speed, m/s")
    field.set_title("The plane of symmetry, for flow = 50 ml/s and E = 4 MPa")

    samples = read_table("output/paddle/samples.csv")
    for modulus in np.unique(samples["young_modulus"])[[0, 9, 19]]:
        rows = samples[samples["young_modulus"] == modulus]
        left.plot(1e6 * rows["flow"], 1e3 * rows["probe1_ux"], label=f"E = {modulus / 1e6:.2g} MPa")
        right.plot(1e6 * rows["flow"], rows["mean_pressure_inlet"])
    empty = 8 * 900 * 2e-4 * 0.065 * rows["flow"] / (np.pi * 0.01**4)
    right.plot(1e6 * rows["flow"], empty, "k--", label="empty pipe")
    left.set(xlabel="flow in ml/s", ylabel="u_x of the tip in mm")
    right.set(xlabel="flow in ml/s", ylabel="mean_pressure_inlet in Pa")
    left.legend()
    right.legend()
    figure.savefig(PICTURES / "paddle.png", dpi=82)


def render_flap():
    figure = Figure(figsize=(11, 6), layout="constrained")
    top, bottom = figure.subfigures(2, 1, height_ratios=[3, 3])
    samples = read_table("output/flap-shapes/samples.csv")
    fields = top.subplots(1, 3, sharey=True)
    for axes, sample in zip(fields, (0, 544, 1088)):
        path = f"output/flap-shapes/sample-{sample:05}.vtu"
        oil, flap = (Section(path, medium) for medium in (FLUID, SOLID))
        x, y, _ = (oil.points + 1e3 * oil["displacement"]).T
        speed = np.linalg.norm(oil["velocity"], axis=1)
        image = axes.tripcolor(x, y, oil.triangles, speed, shading="gouraud", vmin=0, vmax=0.33)
        axes.triplot(x, y, oil.triangles, color="white", linewidth=0.15)
        x, y, _ = (flap.points + 1e3 * flap["displacement"]).T
        axes.tripcolor(x, y, flap.triangles, 0 * x, cmap="Oranges", vmin=-1, vmax=1)
        height, thickness, lean = samples[["height", "thickness", "lean"]][sample]
        title = f"{1e3 * height:.0f} mm high, {1e3 * thickness:.0f} mm thick, lean {lean:.0f}°"
        axes.set(aspect="equal", xlim=(40, 190), ylim=(0, 100), xlabel="x in mm", title=title)
    top.colorbar(image, ax=fields, label="speed, m/s", aspect=10, pad=0.01)

    left, right = bottom.subplots(1, 2)
    for thickness, lean in np.ndindex(3, 3):
        rows = samples[
            np.isclose(samples["thickness"], 0.006 + 0.002 * thickness)
            & np.isclose(samples["lean"], 15 * (lean - 1))
        ]
        style = f"C{thickness}" + (":", "-", "--")[lean]
        label = f"{6 + 2 * thickness} mm thick" if lean == 1 else None
        left.plot(1e3 * rows["height"], 1e3 * rows["probe1_ux"], style, label=label)
        label = f"lean {15 * (lean - 1)}°" if thickness == 1 else None
        right.plot(1e3 * rows["height"], rows["mean_pressure_inlet"], style, label=label)
    left.set(xlabel="height in mm", ylabel="u_x of the tip in mm")
    right.set(xlabel="height in mm", ylabel="mean_pressure_inlet in Pa")
    left.legend()
    right.legend()
    figure.savefig(PICTURES / "flap-shapes.png", dpi=82)


RENDERERS = {
    "soft-channel": render_soft_channel,
    "tube": render_tube,
    "paddle": render_paddle,
    "flap": render_flap,
}
for cookbook in sys.argv[1:] or RENDERERS:
    RENDERERS[cookbook]()
