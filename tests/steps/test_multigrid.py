"""Linear solver = multigrid, against the direct solver."""

import math

import pytest

from support.named_grid import evenly, turned
from support.own_cases import (
    assert_same_columns,
    boundary,
    channel,
    outputs,
    section,
    soft_channel,
    write_case,
)
from support.runner import Query

MULTIGRID = {"Solver/Linear solver": "multigrid"}
WALL = {"Geometry/Refinements": 1, "Parameters/Shear modulus": "linspace(4e5, 6e5, 20)"}
DEFLECTION = ("drag", "probe1_ux")
JETTY = {
    "Geometry/Shape": "jetty-2d",
    "Geometry/Refinements": 2,
    "Parameters/Shear modulus": "linspace(4e4, 5e4, 10)",
    "Parameters/Kinematic viscosity": 0.1,
    "Parameters/First Lame parameter": 2e5,
    "Parameters/Inflow scale": 0.01,
}


@pytest.fixture
def compare(run):
    def start(keys, columns, table="samples.csv", **options):
        result = run(keys, MULTIGRID, **options).converged()
        assert result.summary["linear_solver"] == "multigrid" and not result.errors
        direct = run(keys).converged()
        assert direct.summary["linear_solver"] == "direct"
        assert_same_columns(result.table(table), direct.table(table), columns, 1e-6)
        return result

    return start


@pytest.mark.parametrize("elements", ["q2", "taylor-hood", "q1", "p2-p1"])
def test_a_sweep_of_the_wall(compare, elements):
    result = compare(WALL | {"Model/Elements": elements}, DEFLECTION)
    assert result.summary["clusters"] == 1  # an inexact solver is no reason to halve the range


@pytest.mark.parametrize("groups", [1, 2])
def test_on_three_ranks(compare, groups):
    compare(WALL | {"Solver/Groups": groups}, DEFLECTION, ranks=3)


@pytest.mark.parametrize("ranks", [0, 2])
def test_in_time(compare, ranks):
    keys = JETTY | section("Time", end=0.3, step=0.1)
    keys["Boundaries/Inflow velocity"] = "t * y * (4 - y); 0"
    compare(keys, DEFLECTION, "history.csv", ranks=ranks)


@pytest.mark.parametrize("method", ["per-sample", "matrix-equation", "cluster-newton"])
def test_other_methods(compare, method):
    linear = section("Model", fluid="stokes", solid="linear", domain="fixed")
    compare(JETTY | linear | section("Solver", method=method, clusters=2), DEFLECTION)


@pytest.mark.parametrize("ranks", [0, 2])
def test_a_resistance_on_a_mesh_from_a_file(compare, folder, ranks):
    keys = soft_channel(folder) | boundary("outlet", "pressure", resistance=1e4)
    compare(keys | {"Geometry/Refinements": 1}, ["flux_outlet", "probe1_uy"], ranks=ranks)


@pytest.mark.parametrize("density", [1e-4, 1e4])
def test_an_enclosed_flow_along_an_oblique_slip_wall(compare, folder, density):
    cos, sin = math.cos(0.6), math.sin(0.6)
    keys = channel(folder, [evenly(0, 2, 24), evenly(0, 1, 12)], move=turned(0.6))
    speed = f"(1 - ({cos} * y - {sin} * x)^2)"
    keys |= section("Boundaries", inflow="left, right", slip="bottom", wall="top")
    keys |= section("Boundaries", inflow_velocity=f"{cos} * {speed}; {sin} * {speed}")
    keys |= outputs(probes="0.2, 0.4") | section("Parameters", fluid_density=density)
    compare(keys | {"Solver/Tolerance": 1e-9}, ["probe1_p", "probe1_vx"])


def test_a_query_solves_by_multigrid_too(run):
    keys = JETTY | {"Parameters/Shear modulus": "4e4, 5e4"}
    result = run(keys, MULTIGRID).converged()
    between = Query(result.output, "--at", "Shear modulus=4.5e4").converged().rows
    single = run(keys, {"Parameters/Shear modulus": 4.5e4}).converged()
    assert_same_columns(between, single.table(), DEFLECTION, 1e-6)


@pytest.mark.parametrize(
    "solid",
    [
        JETTY | {"Parameters/First Lame parameter": 4e8},
        {"Geometry/Shape": "turek-hron", "Geometry/Refinements": 1},
    ],
    ids=["incompressible", "slender"],
)
def test_the_direct_solver_takes_over_for_a_solid_that_is_too_hard(run, solid):
    keys = solid | section("Time", end=0.1, step=0.1)
    keys["Boundaries/Inflow velocity"] = "t * y * (0.41 - y); 0"
    result = run(keys, MULTIGRID).converged()
    assert "multigrid does not converge" in " ".join(result.summary["warnings"])
    assert result.summary["linear_solver"] == "multigrid, then direct"
    assert_same_columns(result.table(), run(keys).converged().table(), ["drag"], 1e-6)


def test_auto_chooses_by_the_size(run):
    logs = [run({"Geometry/Refinements": n}, flags=["--check"]).converged().log for n in (2, 3)]
    assert ["Multigrid" in log for log in logs] == [False, True]


def test_it_is_refused_where_there_is_none(refused, folder):
    unrefined = {"Geometry/Refinements": 0, "Model/Elements": "q1"}
    assert "needs a coarser level" in refused(unrefined, MULTIGRID)
    case = {"Problem/Type": "fsi", "Problem/Case": write_case(folder / "case.prm", MULTIGRID)}
    assert "step-partitioned has no multigrid" in refused(case, step="step-partitioned")
