"""Reshape in a Region or a Boundary, shapes that fail, and what readers of a result see."""

import numpy as np
import pytest
from pytest import approx

import lrfsi
from support.own_cases import boundary, outputs, region, section, variables, write_case
from support.runner import EXAMPLES, Query, probe_paraview
from support.shapes import assert_same_fields, driven, flap
from support.vtu_arrays import point_arrays

TALLER = region("flap", reshape="0.2 * (h - 0.5) * y; (h / 0.5 - 1) * y")
TIP = outputs("volume(flap)", "1.125, 0.5")


def places(result, sample=0):
    """The nodes as drawn, and reshaped."""
    stored = lrfsi.Result(result.output)
    return stored.mesh.points, stored.points(sample)


def on_mesh_of(points, drawn):
    """The map of the nodes of a mesh file to the reshaped `points`."""
    return lambda *x: tuple(points[np.linalg.norm(drawn - x, axis=1).argmin()])


@pytest.mark.parametrize("elements, ranks", [("taylor-hood", 0), ("p2-p1", 0), ("q2", 2)])
def test_the_rest_follows_a_region(run, folder, elements, ranks):
    keys = driven() | section("Model", elements=elements) | variables(h=0.7)
    result = run(flap(folder), keys, TALLER, outputs("volume(flap)"), ranks=ranks).converged()
    drawn, reshaped = places(result)
    in_flap = (drawn[:, 0] >= 1) & (drawn[:, 0] <= 1.25) & (drawn[:, 1] <= 0.5)
    assert reshaped[in_flap] == approx(drawn[in_flap] + drawn[in_flap, 1:] * [0.04, 0.4])
    for axis, end in (0, 0), (0, 2.5), (1, 0), (1, 1):
        assert reshaped[drawn[:, axis] == end, axis] == approx(end, abs=1e-14)
    assert np.abs(reshaped - drawn)[drawn[:, 1] == 1].max() > 1e-3  # they slide along the top
    assert result["volume_flap"] == approx(0.25 * 0.7, rel=1e-2)

    plain = run(flap(folder, on_mesh_of(reshaped, drawn)), keys).converged()
    assert result["drag"] == approx(plain["drag"], rel=1e-7)
    assert_same_fields(*(r.output / "sample-00000.vtu" for r in (result, plain)))


def test_a_boundary_keeps_its_listed_condition_and_the_solid_its_shape(run, folder):
    wider = {"Boundary top/Reshape": "0; gap"} | variables(gap=0.3)
    drawn, reshaped = places(run(flap(folder), driven(), wider).converged())
    assert reshaped[drawn[:, 1] == 1, 1] == approx(1.3)
    assert reshaped[drawn[:, 0] == 0, 0] == approx(0, abs=1e-14)
    tip = np.isin(drawn[:, 0], [1, 1.25]) & (drawn[:, 1] == 0.5)
    assert reshaped[tip] == approx(drawn[tip], abs=1e-14)


@pytest.mark.parametrize("elements", ["taylor-hood", "p2-p1"])
def test_a_curved_boundary_stays(run, elements):
    result = run(
        {"Geometry/Refinements": 1, "Model/Elements": elements},
        {"Boundary top/Reshape": "0; 0.05"},
        case=EXAMPLES / "fsi1.prm",
    ).converged()
    drawn, reshaped = places(result)
    on_cylinder = np.abs(np.linalg.norm(drawn - 0.2, axis=1) - 0.05) < 1e-5
    assert on_cylinder.sum() > 20
    assert reshaped[on_cylinder] == approx(drawn[on_cylinder], abs=1e-14)
    assert reshaped[:, 1].max() == approx(0.46)


def test_a_rigid_solid_gives_the_fluid_its_shape(run, folder):
    keys = flap(folder) | driven() | TALLER | variables(h=0.7)
    rigid = run(keys, {"Model/Media": "fluid"}).converged()
    stiff = run(keys, {"Parameters/Shear modulus": 1e9}).converged()
    # The two extensions differ only in the solid, so the fluid has the same mesh.
    assert rigid["drag"] == approx(stiff["drag"], rel=1e-5)


def test_the_whole_mesh_and_its_parts_add_up(run, folder):
    keys = flap(folder) | driven() | variables(h=0.7)
    drawn, of_part = places(run(keys, TALLER).converged())
    _, of_both = places(run(keys, TALLER, {"Geometry/Reshape": "0.1 * x; 0"}).converged())
    assert of_both == approx(of_part + drawn * [0.1, 0])


@pytest.mark.parametrize(
    "more, ranks",
    [
        ({}, 0),
        ({"Solver/Method": "per-sample"}, 0),
        ({"Solver/Groups": 2}, 2),
        (section("Time", end=0.2, step=0.1, theta=1), 0),
        (section("Time", end=0.2, step=0.1, start="stationary") | {"Solver/Groups": 2}, 2),
    ],
)
def test_a_tangled_sample_fails_alone(run, folder, more, ranks):
    heights = "0.45, 0.46, 0.47, 0.48, 1.1, 0.5, 0.51, 0.52, 0.53, 0.54, 0"
    keys = flap(folder) | driven() | TALLER | TIP | more | {"Solver/Tolerance": 1e-8}
    result = run(keys, variables(h=heights), ranks=ranks)
    assert result.code == 1
    assert result.column("converged") == [1, 1, 1, 1, 0, 1, 1, 1, 1, 1, 0]
    assert [failure["sample"] for failure in result.summary["failures"]] == [4, 10]
    assert "sample 4: Reshape tangles the mesh at (1.125, 0.875)" in result.errors
    alone = run(keys, variables(h=0.54)).converged()
    assert result.column("drag")[9] == approx(alone["drag"], rel=1e-6)
    assert np.isnan(result.column("drag")[4])
    assert "Reshape tangles the mesh at" in Query(result.output, "--sample", "4").errors


def test_check_reports_the_worst_cell_at_the_ends_of_the_range(run, folder):
    keys = flap(folder) | driven()
    stretch = {"Geometry/Reshape": "0; (h - 1) * y"}
    result = run(keys, stretch, variables(h="0.4, 1, 3"), flags=["--check"]).converged()
    assert "keeps 40% of its volume" in result.log and "for h = 0.4" in result.log
    assert "tangles" not in result.log
    result = run(keys, TALLER, variables(h="0.5, 1.1"), flags=["--check"]).converged()
    assert "Reshape tangles the mesh" in result.log and "for h = 1.1" in result.log
    inside = {"Geometry/Reshape": "0; -1.5 * sin(h) * y"} | variables(h="0, 1.5, 3")
    assert "is inverted" in run(keys, inside, flags=["--check"]).converged().log


def test_a_boundary_that_is_dragged_along_is_warned_of(run, folder):
    def log_of(formulas):
        keys = flap(folder), driven(), region("flap", reshape=formulas)
        return run(*keys, flags=["--check"]).converged().log

    assert "gets a ramp" in log_of("0.1 * y; -0.1 * (x - 1.125)")
    assert "gets a ramp" not in log_of("0.1 * y; 0")


def test_parts_must_agree_far_from_the_origin_too(refused, folder):
    far = flap(folder, lambda x, y: (x + 5e5, y + 5e6))
    parts = region("flap", reshape="0.01; 0") | {"Boundary bottom/Reshape": "0; -0.05"}
    assert "make the two agree" in refused(far, driven(), parts)


@pytest.mark.parametrize("time", [{}, section("Time", end=0.2, step=0.1, theta=1)])
def test_queries_python_and_paraview_show_the_shape_between_the_samples(run, folder, time):
    keys = (
        flap(folder)
        | section("Boundaries", outflow="right", wall="bottom, top")
        | boundary("left", "flow-rate", flow_rate=0.3)
        | {"Boundary top/Reshape": "0; 0.2 * sin(h - 0.5)", "Solver/Tolerance": 1e-9}
        | TALLER
        | TIP
        | time
    )
    sweep = run(keys, variables(h="linspace(0.45, 0.6, 30)")).converged()
    alone = run(keys, variables(h=0.5123)).converged()
    vtu = folder / "query.vtu"
    (row,) = Query(sweep.output, "--at", "h=0.5123", "--vtu", vtu).converged().rows
    assert row["drag"] == approx(alone["drag"], rel=1e-7)
    assert_same_fields(vtu, max(alone.output.glob("sample-*.vtu")))

    stored, arrays = lrfsi.Result(sweep.output), point_arrays(vtu)
    nodes = stored.mesh.cells.ravel()
    assert stored.points_at(h=0.5123)[nodes] == approx(arrays["points"][:, :2], abs=1e-13)
    assert stored.fields_at(h=0.5123)["velocity"][nodes] == approx(
        arrays["velocity"][:, :2], abs=1e-7
    )
    for name, values in stored.stresses_at(h=0.5123).items():
        assert values.ravel() == approx(arrays[name], abs=1e-6 * arrays[name].max())

    shown = probe_paraview(sweep.output, vtu, {"H": 0.5123, "Time": 0.2 if time else 0})
    assert max(shown["differences"].values()) < 1e-5
    assert shown["size"] == approx(2.5 * (1 + 0.2 * np.sin(0.0123)))


def test_the_mesh_error_and_partitioned_coupling_take_the_shape(run, folder):
    keys = flap(folder) | driven() | TALLER | variables(h=0.7)
    coarse = run(keys, {"Output/Mesh error": "true"}).converged()
    fine = run(keys, {"Geometry/Refinements": 1}).converged()
    assert coarse["drag_mesh_error"] == approx(2 * abs(fine["drag"] - coarse["drag"]))
    problem = section("Problem", type="fsi", case=write_case(folder / "case.prm", keys))
    split = run(problem, step="step-partitioned").converged()
    assert split.table("history.csv")[-1]["drag"] == approx(coarse["drag"], rel=1e-5)


@pytest.mark.parametrize(
    "keys, words",
    [
        ({"Solver/Method": "cluster-newton"}, "Region flap/Reshape are not; use adaptive"),
        ({"Solver/Method": "matrix-equation"}, "use adaptive"),
        ({"Geometry/Reshape": "t; 0"}, "remove t"),
        ({"Geometry/Reshape": "x"}, "needs 2 components"),
        ({"Geometry/Reshape": "0; heigth"}, "there is no name"),
        ({"Geometry/Reshape": "0; sqrt(x - 1)"}, "not finite"),
        ({"Region flop/Reshape": "0; y"}, "flop"),
        ({"Boundary lid/Reshape": "0; y"}, "lid"),
        ({"Boundary top/Reshape": "0; 1", "Boundary top/Pressure": 1}, "the type is missing"),
        ({"Boundary bottom/Reshape": "0; 0.1"}, "otherwise than Region flap/Reshape does"),
        ({"Boundary top/Reshape": "0; 0.1", "Model/Media": "solid"}, "Media leaves out"),
        (
            {"Geometry/Reshape": "0; if(h == 0.55, 0.1 * y * sin(x), 0)"}
            | variables(h="0.5, 0.55, 0.6")
            | section("Boundaries", wall="bottom", slip="top"),
            "bends the flat slip wall",
        ),
        (
            {"Geometry/Reshape": "0; 0.01 * x * y"}
            | section("Boundaries", inflow="left, right", outflow="", inflow_velocity="y; 0"),
            "must be zero to rounding",
        ),
    ],
)
def test_refusals(refused, folder, keys, words):
    assert words in refused(flap(folder), driven(), TALLER, variables(h="0.5, 0.6"), keys)
