"""Published benchmarks under refinement."""

import numpy as np

from support.runner import EXAMPLES, Process, Run

TUREK_HRON = {
    "fsi1": {
        "probe1_ux": 2.270493e-5,
        "probe1_uy": 8.208773e-4,
        "drag": 14.29426,
        "lift": 0.7637460,
    },
    "cfd1": {"drag": 14.2929, "lift": 1.11905},
    "csm1": {"probe1_ux": -7.18767e-3, "probe1_uy": -66.1023e-3},
}
RICHTER = {"probe2_ux": 5.924e-5, "drag": 1.327}
# Tukovic et al. (2018), as the verification study of solids4foam reads their figure.
TUBE_PEAK, TUBE_PEAK_TIME = 0.15694e-3, 7.23e-3
# By oomph-lib, for solids4foam's collapsible channel: u_y(10, 1) by time, and without fluid.
COLLAPSE = {0.25: -0.05596, 0.46875: -0.21600, 1: -0.14719}
ROOF_ALONE = -0.143628


def show_row(name, result, published):
    """Returns the largest error, in percent."""
    errors = {column: 100 * (result[column] / value - 1) for column, value in published.items()}
    values = ", ".join(
        f"{column} {result[column]:.6g} ({error:+.2f}%)" for column, error in errors.items()
    )
    print(
        f"  {name}, {result.summary['unknowns']} unknowns, {result.seconds:.1f} s: {values}",
        flush=True,
    )
    return max(map(abs, errors.values()))


def validation(bench):
    """Turek and Hron's FSI1, CFD1 and CSM1, and Richter's wall"""
    for case, published in TUREK_HRON.items():
        for refinements in (1, 2, 3):
            result = bench.run(case, {"Geometry/Refinements": refinements})
            worst = show_row(f"{case} at {refinements}", result, published)
            if (case, refinements) == ("fsi1", 2):
                bench.show("time", result.seconds, "s", at_most=3)
                bench.show("worst error", worst, "%", at_most=1)
        bench.show("worst error", worst, "%", at_most=0.3 if case == "fsi1" else 0.5)
    for elements, refinements in [
        ("taylor-hood", 1),
        ("taylor-hood", 2),
        ("q2", 1),
        ("q2", 2),
        ("q1", 2),
        ("q1", 3),
    ]:
        result = bench.run(
            "wall-3d",
            {
                "Parameters/Shear modulus": 5e5,
                "Parameters/Kinematic viscosity": 1e-3,
                "Parameters/Inflow scale": 2 / 3,
                "Model/Elements": elements,
                "Geometry/Refinements": refinements,
            },
        )
        show_row(f"wall-3d, {elements} at {refinements}", result, RICHTER)


def mesh_error(bench):
    """The estimates of Mesh error, over the differences from the published values"""
    richter = {
        "Parameters/Shear modulus": 5e5,
        "Parameters/Kinematic viscosity": 1e-3,
        "Parameters/Inflow scale": 2 / 3,
    }
    cases = [(case, {}, values, (0, 1, 2, 3)) for case, values in TUREK_HRON.items()]
    for case, keys, published, levels in [*cases, ("wall-3d", richter, RICHTER, (0, 1, 2))]:
        for refinements in levels:
            level = {"Geometry/Refinements": refinements, "Output/Mesh error": "true"}
            result = bench.run(case, keys, level)
            ratios = ", ".join(
                f"{name} {result[name + '_mesh_error'] / abs(result[name] - value):.2g}"
                for name, value in published.items()
            )
            print(f"  {case} at {refinements}: {ratios}", flush=True)


def history(result, column):
    rows = result.table("history.csv")
    return np.array([[row["time"], row[column]] for row in rows]).T


def peak(times, values):
    """Its time and value, from the parabola through the three steps around it."""
    i = values.argmax()
    parabola = np.polyfit(times[i - 1 : i + 2], values[i - 1 : i + 2], 2)
    time = -parabola[1] / (2 * parabola[0])
    return time, np.polyval(parabola, time)


def arrival(times, values, level):
    i = np.flatnonzero(values > level)[0]
    return np.interp(level, values[i - 1 : i + 1], times[i - 1 : i + 1])


def show_size(name, result):
    print(f"  {name}, {result.summary['unknowns']} unknowns, {result.seconds:.1f} s", flush=True)


def show_error(bench, name, value, published, limit, scale=None):
    error = 100 * abs((value - published) / (scale or published))
    bench.show(f"  {name} {value:.5g}, published {published:g}, off by", error, "%", at_most=limit)


def tube(bench):
    """The pressure wave in an elastic tube"""
    mesh = bench.folder / "tube.msh"
    geo = EXAMPLES / "meshes" / "tube.geo"
    Process(["gmsh", "-3", geo, "-setnumber", "finer", "1", "-o", mesh]).converged()
    finer = {"Geometry/Mesh file": mesh, "Time/Step": 5e-5, "Time/End": 9e-3}
    for name, keys in [("the example", {}), ("finer in space and time", finer)]:
        # From the file itself, since the path of its table is relative to it.
        result = Run(bench.folder / name, keys, case=EXAMPLES / "tube.prm").converged()
        show_size(name, result)
        time, height = peak(*history(result, "probe1_uy"))
        show_error(bench, "peak in mm", 1e3 * height, 1e3 * TUBE_PEAK, 3)
        show_error(bench, "its time in ms", 1e3 * time, 1e3 * TUBE_PEAK_TIME, 2)
        first, second = (arrival(*history(result, f"probe{i}_p"), 1333.2 / 2) for i in (2, 3))
        bench.show("  speed of the front, published about 4.7", 0.03 / (second - first), "m/s")


def collapsible_channel(bench):
    """The collapsible channel, and its roof alone"""
    alone = {
        "Model/Media": "solid",
        "Time/End": 0,
        "Boundary top/Pressure": 200,
        "Output/Quantities": "",
    }
    deepest = min(COLLAPSE.values())
    for name, refinements, step in [
        ("the example", 0, 0.00625),
        ("finer in space and time", 1, 0.003125),
    ]:
        keys = {"Geometry/Refinements": refinements, "Time/Step": step}
        result = bench.run("collapsible-channel", keys)
        show_size(name, result)
        for time, published in COLLAPSE.items():
            value = np.interp(time, *history(result, "probe1_uy"))
            show_error(bench, f"u_y({time:g})", value, published, 2, scale=deepest)
        roof = bench.run("collapsible-channel", keys, alone)
        show_error(bench, "roof alone", roof["probe1_uy"], ROOF_ALONE, 0.5)
