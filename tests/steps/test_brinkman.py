"""step-control with Constraint = stokes-brinkman."""

import functools

import numpy as np
import pytest

from lrfsi import RandomResult
from support.dense_galerkin import solve_brinkman_control

TINY = {
    "Control/Constraint": "stokes-brinkman",
    "Control/Alpha": 1,
    "Control/Beta": 1e-3,
    "Mesh/Cells per side": 4,
    "Random field/Chaos degree": 2,
    "Time/Steps": 4,
}
SMALL = TINY | {"Mesh/Cells per side": 8, "Random field/Chaos degree": 7, "Time/Steps": 128}


def disc(value):
    return {"Model/Inverse permeability": f"if((x-0.5)^2 + (y-0.5)^2 <= 0.15^2, {value}, 0)"}


@pytest.fixture
def control(run):
    return functools.partial(run, step="step-control")


def all_coefficients(result, name):
    stored = RandomResult(result.output)
    return np.array([stored.coefficients(name, index) for index in range(len(stored.times))])


def distance(a, b):
    return np.linalg.norm(a - b) / np.linalg.norm(b)


@pytest.mark.parametrize("value", [0, 1e3])
def test_it_agrees_with_a_direct_solve(control, value, record_property):
    square, velocity, force, cost = solve_brinkman_control(
        TINY, lambda x, y: value * (np.hypot(x - 0.5, y - 0.5) <= 0.15)
    )
    for keys, ranks in (
        ({}, 0),
        ({"Solver/Preconditioner": "block-diagonal"}, 0),
        ({"Solver/Block solver": "amg"}, 2),
        ({"Solver/Seed": 1}, 3),
    ):
        result = control(TINY, disc(value), keys, {"Solver/Tolerance": 1e-8}, ranks=ranks)
        order = square.order_of(RandomResult(result.converged().output).points)
        errors = [
            distance(all_coefficients(result, "velocity"), velocity[:, :, order]),
            distance(all_coefficients(result, "control"), force[:, :, order]),
            abs(result.summary["cost"] / cost - 1),
        ]
        record_property("errors", errors)
        assert max(errors) < 1e-5
        assert max(result.summary["row_residuals"].values()) <= result.summary["residual"] <= 1e-8


def test_a_certain_viscosity_leaves_no_deviation(control):
    def deviation(nu_1):
        result = control(SMALL, disc(100), {"Random field/Standard deviation": nu_1}).converged()
        stored = RandomResult(result.output)
        return max(stored.std(name).max() for name in ("velocity", "pressure"))

    assert deviation(0) < 1e-12 < 1e-2 < deviation(0.1)


def test_the_mean_is_of_first_order_in_time(control):
    def mean_over_time(n_steps):
        keys = {"Time/Steps": n_steps, "Time/End": 0.1, "Solver/Tolerance": 1e-8}
        history = control(TINY, keys).converged().table("history.csv")
        values = [row["probe1_vx_mean"] for row in history]
        return (sum(values) - (values[0] + values[-1]) / 2) / n_steps

    coarse, middle, fine = map(mean_over_time, (128, 256, 512))
    assert (coarse - middle) / (middle - fine) == pytest.approx(2, abs=0.05)


def test_stationary_poiseuille_flow_needs_no_control(control):
    result = control(TINY, {"Time/Steps": 0}).converged()
    stored = RandomResult(result.output)
    x, y = stored.points.T
    assert stored.mean("velocity")[:, 0] == pytest.approx(y * (1 - y), abs=1e-7)
    assert stored.mean("pressure")[:, 0] == pytest.approx(2 * (1 - x), abs=1e-6)
    assert stored.std("pressure")[:, 0] == pytest.approx(0.2 * (1 - x) / 3**0.5, abs=1e-6)
    assert result.summary["cost"] < 1e-14


@pytest.mark.parametrize(
    "keys",
    [
        {"Random field/Standard deviation": 0.9},
        disc(1e6),
        {"Control/Beta": 1e-8},
        {"Control/Beta": 1},
        {"Model/Inflow velocity": "0; 0", "Control/Target": "t * sin(pi * y); 0"},
        {"Model/Inflow velocity": "0; 0"},
        {"Mesh/Dimension": 3, "Mesh/Cells per side": "3, 3, 2", "Output/Report": "true"},
    ],
)
def test_it_converges_at_the_extremes(control, keys):
    result = control(SMALL, keys).converged()
    assert result.summary["residual"] <= 1e-6
    assert (result.output / "report.html").exists() == ("Output/Report" in keys)


def test_a_target_that_is_the_stationary_flow_changes_nothing(control):
    plain, given = (
        control(SMALL, keys).converged().summary for keys in ({}, {"Control/Target": "y*(1-y); 0"})
    )
    assert [given["cost"], given["misfit"]] == pytest.approx([plain["cost"], plain["misfit"]], 1e-5)


def test_the_triangular_preconditioner_needs_fewer_iterations(control):
    triangular, diagonal = (
        control(SMALL, disc(100), {"Solver/Preconditioner": name}).converged().summary["iterations"]
        for name in ("block-triangular", "block-diagonal")
    )
    assert triangular < diagonal


def test_a_seed_repeats_a_run(control):
    first, second = (control(SMALL).converged().summary for _ in range(2))
    assert first["cost"] == second["cost"] and first["ranks"] == second["ranks"]


@pytest.mark.parametrize(
    "keys, words",
    [({"Solver/Max iterations": 2}, "Max iterations"), ({"Solver/Tolerance": 1e-17}, "stalls")],
)
def test_a_miss_is_reported_with_its_residual(control, keys, words):
    result = control(TINY, disc(100), keys)
    assert result.code == 1 and words in result.errors and not result.summary["converged"]
    assert f"{result.summary['residual']:.2e}" in result.errors
    assert result.summary["residual"] > result.summary["tolerance"]


@pytest.mark.parametrize(
    "keys, words",
    [
        ({"Random field/Standard deviation": 1}, "less than the Mean"),
        ({"Model/Inverse permeability": "x - 0.5"}, "negative"),
        ({"Model/Inverse permeability": "t"}, "depend on t"),
        ({"Model/Inflow velocity": "1"}, "takes 2"),
        ({"Model/Source": 2}, "no source"),
        ({"Control/Constraint": "diffusion"} | disc(1), "would ignore"),
        ({"Mesh/Mesh file": "a.msh"}, "on a box"),
        ({"Mesh/Cells per side": 20000}, "GB"),
    ],
)
def test_bad_input_is_refused(refused, keys, words):
    assert words in refused(TINY, keys, step="step-control")
