"""step-stochastic, and step-control for diffusion."""

import functools
import math

import h5py
import numpy as np
import pytest

from lrfsi import RandomResult, Result, ResultError
from support.dense_galerkin import Square, chaos_matrix
from support.meshes import gmsh
from support.runner import Query

# By the number of steps: the mean and the standard deviation at (0, 0), then at (0.5, 0.5).
MOMENTS = {
    0: [0.295307225, 9.93354955e-3, 0.181562503, 6.28778180e-3],
    16: [0.290795787, 9.22679300e-3, 0.179307718, 5.96277162e-3],
}
TIGHT = {"Solver/Tolerance": 1e-8}
COARSE = {"Mesh/Cells per side": 12}
MANY_SMOOTH_TERMS = COARSE | {"Random field/Kernel": "gaussian", "Random field/Terms": 200}


@pytest.fixture
def forward(run):
    return functools.partial(run, step="step-stochastic")


@pytest.fixture
def control(run):
    return functools.partial(run, step="step-control")


def moments(result):
    probes = result.converged().summary["probes"]
    return [probe[name] for probe in probes for name in ("mean", "std")]


@pytest.mark.parametrize("steps", MOMENTS)
@pytest.mark.parametrize(
    "keys, ranks",
    [
        ({}, 0),
        ({"Solver/Method": "full-rank", "Solver/Preconditioner": "ullmann"}, 0),
        ({"Solver/Block solver": "amg", "Solver/Preconditioner": "ullmann"}, 2),
        ({"Solver/Method": "collocation"}, 0),
    ],
)
def test_the_moments_are_the_independent_ones(forward, steps, keys, ranks):
    result = forward(TIGHT, keys, {"Time/Steps": steps}, ranks=ranks)
    assert moments(result) == pytest.approx(MOMENTS[steps], rel=1e-6)


def test_monte_carlo_is_within_its_standard_error(forward):
    keys = {"Solver/Method": "monte-carlo", "Solver/Samples": 2000}
    mean, deviation = moments(forward(keys))[:2]
    assert abs(mean - MOMENTS[0][0]) < 4 * deviation / math.sqrt(2000)
    assert deviation == pytest.approx(MOMENTS[0][1], rel=4 / math.sqrt(4000))
    assert moments(forward(keys, {"Solver/Seed": 1}))[0] != mean


@pytest.mark.parametrize("sigma, count", [(0.01, 32), (0.1, 48), (0.2, 64)])
def test_cg_takes_the_published_iterations(forward, sigma, count):
    keys = {"Random field/Terms": 6, "Time/Steps": 16, "Solver/Tolerance": 1e-4}
    result = forward(keys, {"Random field/Standard deviation": sigma}).converged()
    assert result.summary["iterations"] == pytest.approx(count, rel=0.1)
    assert max(result.summary["ranks"]) < result.summary["polynomials"] / 2


def test_the_reported_residual_is_that_of_the_stored_factors(forward):
    """One variable, whose mode is known: cos(w x) cos(w y), with w tan w = 1."""
    keys = {"Random field/Terms": 1, "Random field/Chaos degree": 6, "Solver/Tolerance": 1e-4}
    result = forward(COARSE, keys, {"Random field/Standard deviation": 0.5}).converged()
    stored = RandomResult(result.output)
    square = Square(12, 1, 2, -1, 1)
    y = np.zeros((7, len(square.x)))
    y[:, square.order_of(stored.points)] = stored.coefficients("solution")[..., 0]
    w = 0.8603335890193797
    mode = np.prod(np.cos(w * np.array(square.places)), axis=0)
    mode *= 2 / (1 + w * w) / (1 + math.sin(2 * w) / (2 * w))
    residual = y @ square.stiffness() + chaos_matrix(6) @ y @ square.stiffness(0.5 * mode)
    load = square.mass().sum(axis=0)
    residual[0] -= load
    inner = np.maximum(abs(square.x), abs(square.y)) < 0.999
    relative = np.linalg.norm(residual[:, inner]) / np.linalg.norm(load[inner])
    assert relative == pytest.approx(result.summary["residual"], rel=1e-6)


def test_a_source_in_3d_and_in_time_gives_its_manufactured_solution(forward):
    shape = "cos(pi * x / 2) * cos(pi * y / 2) * cos(pi * z / 2)"
    keys = {
        "Mesh/Dimension": 3,
        "Model/Source": f"(1 + 2 * 3 * pi^2 / 4 * t) * {shape}",
        "Random field/Mean": 2,
        "Random field/Standard deviation": 0,
        "Time/Steps": 3,
    }
    coarse, fine = (moments(forward(keys, {"Mesh/Cells per side": n})) for n in (6, 12))
    assert (coarse[0] - 1) / (fine[0] - 1) == pytest.approx(4, rel=0.05)
    assert fine[1] == 0


def eigenvalues(result):
    with h5py.File(result.converged().output / "solution.h5") as file:
        return file["eigenvalues"][()]


def test_a_mesh_file_of_the_square_has_the_analytic_field(forward, folder):
    known = [1.320914471, 0.449312843, 0.449312843, 0.180498296, 0.180498296]
    assert eigenvalues(forward(COARSE, {"Random field/Terms": 5})) == pytest.approx(known, 1e-8)
    (folder / "square.geo").write_text(
        'SetFactory("OpenCASCADE"); Rectangle(1) = {-1, -1, 0, 2, 2};'
        "Transfinite Curve{:} = 5; Transfinite Surface{1}; Recombine Surface{1};\n"
    )
    gmsh(folder / "square.geo", folder / "square.msh", "-2")
    common = {"Random field/Terms": 2, "Output/Probe points": "0.5, 0; 0, 0.5"}
    from_file = forward(common, {"Mesh/Mesh file": folder / "square.msh", "Mesh/Refinements": 2})
    assert eigenvalues(from_file) == pytest.approx(known[:2], rel=5e-3)
    on_box = moments(forward(common, {"Mesh/Cells per side": 16}))
    assert moments(from_file) == pytest.approx(on_box, rel=5e-3)
    assert on_box[1] > 1.01 * on_box[3]  # of the tied pair, the term that varies along x is taken


@pytest.mark.parametrize(
    "keys, kernel",
    [
        ({"Random field/Kernel": "gaussian"}, lambda r: np.exp(-r * r)),
        ({"Random field/Kernel": "matern"}, lambda r: (1 + 3**0.5 * r) * np.exp(-(3**0.5) * r)),
    ],
)
def test_numerical_kernels_have_the_eigenvalues_of_a_gauss_rule(forward, keys, kernel):
    rule = Square(1, 1, 24, -1, 1)
    x, y = rule.places
    roots = np.sqrt(rule.weights)
    matrix = roots[:, None] * kernel(np.hypot((x[:, None] - x) / 0.8, (y[:, None] - y) / 2)) * roots
    result = forward(COARSE, keys, {"Random field/Correlation length": "0.8, 2"})
    assert eigenvalues(result) == pytest.approx(np.linalg.eigvalsh(matrix)[:-4:-1], rel=1e-4)


@pytest.mark.parametrize("cells", [30, 64])
def test_a_numerical_tie_goes_to_x_on_any_mesh(forward, cells):
    keys = {"Random field/Kernel": "gaussian", "Random field/Terms": 2}
    keys["Mesh/Cells per side"] = cells
    _, along_x, _, along_y = moments(forward(keys, {"Output/Probe points": "0.5, 0; 0, 0.5"}))
    assert along_x > 1.01 * along_y


def test_short_steps_do_not_lose_the_variance(forward):
    keys = {"Mesh/Cells per side": 6, "Random field/Standard deviation": 0.01, "Time/Steps": 1024}
    loose, tight = (moments(forward(keys, {"Solver/Tolerance": value})) for value in (1e-4, 1e-8))
    assert loose == pytest.approx(tight, rel=0.01)


def test_the_largest_admissible_deviation_is_named(forward, refused):
    key = "Random field/Standard deviation"
    limit = float(refused(COARSE, {key: 0.9}, step="step-stochastic").split()[-1])
    assert "at least" in forward(COARSE, {key: limit}).converged().log
    assert "negative" in refused(COARSE, {key: limit + 1e-4}, step="step-stochastic")


def test_the_files_agree_with_each_other(forward):
    result = forward(COARSE, {"Time/Steps": 40, "Output/Report": "true"})
    stored = RandomResult(result.converged().output)
    centre = np.abs(stored.points).sum(axis=1).argmin()
    at_centre = [stored.mean("solution")[centre, 0], stored.std("solution")[centre, 0]]
    assert at_centre == pytest.approx(moments(result)[:2])
    last = result.table("history.csv")[-1]
    assert [last["time"], last["probe1_mean"], last["probe1_std"]] == [1, *moments(result)[:2]]
    assert len(result.table("residuals.csv")) == result.summary["iterations"]
    assert "solution-00040.vtu" in (result.output / "solution.pvd").read_text()
    assert b"solution_std" in (result.output / "solution-00040.vtu").read_bytes()
    assert (result.output / "report.html").read_text().count("<img") == 2
    assert moments(forward(case=result.output / "parameters.prm")) == moments(result)
    with pytest.raises(ResultError, match="RandomResult"):
        Result(result.output)
    assert "step-stochastic" in Query(result.output / "solution.h5", "--sample", "0").errors


@pytest.mark.parametrize("step", ["step-stochastic", "step-control"])
def test_a_zero_source_and_a_missed_tolerance(run, step):
    nothing = run(COARSE, {"Model/Source": 0, "Time/Steps": 2, "Output/Report": "true"}, step=step)
    assert moments(nothing) == [0] * 4 and (nothing.output / "report.html").exists()
    target = {"Control/Target": 1} if step == "step-control" else {}
    for key, value, words in (("Max iterations", 2, "Max"), ("Tolerance", 1e-18, "stalls")):
        missed = run(COARSE, target, {f"Solver/{key}": value}, step=step)
        assert missed.code == 1 and words in missed.errors and not missed.summary["converged"]


@pytest.mark.parametrize(
    "keys, cost, tracking",
    [
        ({}, 1.10550239e-2, 4.94234423e-3),
        (
            {"Time/Steps": 8, "Mesh/Cells per side": 16, "Random field/Chaos degree": 2},
            8.73262645e-3,
            5.03343187e-3,
        ),
    ],
)
def test_the_control_has_the_independent_cost(control, keys, cost, tracking):
    for solver, ranks in (
        ({"Output/Report": "true"}, 0),
        ({"Solver/Schur complement": "richardson"}, 0),
        ({"Solver/Block solver": "amg"}, 2),
    ):
        summary = control(TIGHT, keys, solver, ranks=ranks).converged().summary
        assert [summary["cost"], summary["tracking"]] == pytest.approx([cost, tracking], rel=1e-6)


def test_an_eigenfunction_as_the_target_is_tracked_as_theory_says(control):
    """With lambda = pi^2 / 2, the state is the target over 1 + beta lambda^2."""
    keys = {"Control/Target": "cos(pi*x/2) * cos(pi*y/2)", "Random field/Standard deviation": 0}
    share = 1 / (1 + 1e-2 * math.pi**4 / 4)
    summary = control(keys).converged().summary
    assert [summary["probes"][0]["mean"], summary["cost"]] == pytest.approx(
        [share, (1 - share) / 2], rel=2e-3
    )


def test_a_small_deviation_stays_in_low_rank_and_agrees_with_full_rank(control):
    keys = COARSE | {"Random field/Terms": 6, "Random field/Standard deviation": 0.005}
    low, full = (
        control(keys, {"Solver/Method": name, "Solver/Tolerance": 1e-5}).converged().summary
        for name in ("low-rank", "full-rank")
    )
    assert low["cost"] == pytest.approx(full["cost"], rel=1e-5)
    assert max(low["ranks"]) < full["polynomials"] / 4


def test_minres_is_robust(control):
    def iterations(*keys):
        return control(*keys).converged().summary["iterations"]

    for beta in (1e-2, 1e-5):
        counts = [iterations({"Control/Beta": beta, "Mesh/Cells per side": n}) for n in (16, 48)]
        assert abs(counts[1] - counts[0]) <= 6
    wide = COARSE | {"Random field/Standard deviation": 0.4}
    assert iterations(wide, {"Solver/Schur complement": "richardson"}) < iterations(wide)
    in_time = {"Mesh/Cells per side": 8, "Random field/Chaos degree": 1, "Solver/Tolerance": 1e-4}
    assert iterations(in_time, {"Time/Steps": 128}) < 2 * iterations(in_time, {"Time/Steps": 4})


@pytest.mark.parametrize(
    "keys, words",
    [
        ({"Random field/Terms": 30, "Random field/Chaos degree": 30}, "chaos polynomials need"),
        ({"Random field/Terms": 30, "Solver/Method": "collocation"}, "samples need"),
        ({"Random field/Terms": 100, "Solver/Method": "full-rank"}, "GB"),
        ({"Random field/Kernel": "matern", "Random field/Correlation length": 0.01}, "apart"),
        ({"Mesh/Cells per side": 20000}, "coarser mesh"),
        ({"Mesh/Cells per side": "4, 4, 4"}, "2 directions"),
        ({"Mesh/Cells per side": 4.5}, "whole"),
        ({"Mesh/Upper corner": -2}, "exceed"),
        ({"Mesh/Mesh file": "missing.msh"}, "missing.msh"),
        ({"Model/Source": "log(x)"}, "not finite"),
        ({"Model/Source": "1; 2"}, "takes 1"),
        ({"Output/Probe points": "3, 0"}, "outside"),
        (MANY_SMOOTH_TERMS | {"Random field/Chaos degree": 1}, "only"),
    ],
)
def test_bad_input_is_refused(refused, keys, words):
    assert words in refused(keys, step="step-stochastic")
