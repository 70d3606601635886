"""The sweep methods on small meshes, against converged single solves."""

import pytest
from pytest import approx

from support.runner import example_keys, largest_difference, write_samples

OUTPUTS = ("drag", "probe1_ux")
COARSE_WALL = {"Geometry/Refinements": 0, "Model/Elements": "q2"}
PAPER = (
    example_keys("wall-3d-paper")
    | COARSE_WALL
    | {
        "Parameters/Shear modulus": "linspace(4e5, 6e5, 200)",
        "Parameters/Kinematic viscosity": "2e-3, 3e-3",
        "Solver/Clusters": 10,
        "Solver/Tolerance": 2e-3,
    }
)
RANGE = COARSE_WALL | {
    "Parameters/Shear modulus": "linspace(4e5, 6e5, 40)",
    "Parameters/Kinematic viscosity": "linspace(2e-3, 4e-3, 10)",
}
FLAG = {"Geometry/Shape": "turek-hron", "Geometry/Refinements": 0}


@pytest.fixture
def error_of(run, folder):
    """The largest relative error in drag and deflection of some rows of a sweep."""

    def compare(keys, rows):
        samples = write_samples(folder / "some.csv", rows)
        exact = run(keys, samples, {"Solver/Method": "per-sample", "Solver/Tolerance": 1e-10})
        return largest_difference(rows, exact.converged().table(), OUTPUTS)

    return compare


@pytest.mark.parametrize("solver", ["gmrest", "chebyshevt"])
@pytest.mark.parametrize("domain", ["fixed", "ale"])
def test_cluster_newton_is_accurate_at_the_cluster_edges(run, error_of, solver, domain):
    keys = PAPER | {"Solver/Inner solver": solver, "Model/Domain": domain}
    result = run(keys).converged()
    assert result.summary["rank"] <= 100
    assert error_of(keys, [result.table()[j] for j in (0, 39, 40, 399)]) < 1e-4


def test_twice_the_clusters_quarter_the_residual_and_picard_is_worse(run):
    worst = [
        run(PAPER, {"Solver/Clusters": count}).summary["max_residual"] for count in (10, 20, 40)
    ]
    assert [worst[0] / worst[1], worst[1] / worst[2]] == approx([4, 4], rel=0.15)
    picard = run(PAPER, {"Solver/Method": "cluster-picard", "Solver/Tolerance": 0.1}).converged()
    assert picard.summary["max_residual"] > 10 * worst[0]


def test_cluster_newton_over_all_parameters_at_once(run, error_of):
    keys = COARSE_WALL | {
        "Solver/Method": "cluster-newton",
        "Solver/Clusters": 1,
        "Solver/Tolerance": 1e-3,
        "Model/Gravity": "0, -1, 0",
    }
    for name, value in [
        ("Shear modulus", 5e5),
        ("Kinematic viscosity", 2e-3),
        ("First Lame parameter", 2e6),
        ("Fluid density", 1e3),
        ("Solid density", 2e3),
        ("Inflow scale", 1),
    ]:
        keys[f"Parameters/{name}"] = f"{value}, {1.01 * value}"
    rows = run(keys).converged().table()
    assert len(rows) == 64
    assert error_of(keys, rows[::21]) < 1e-3


@pytest.mark.parametrize(
    "model",
    [
        {"Model/Domain": "fixed", "Model/Solid": "green-strain"},
        {"Model/Solid": "neo-hookean", "Model/Elements": "taylor-hood"},
        {"Model/Elements": "q1", "Geometry/Refinements": 1},
    ],
)
def test_adaptive_meets_the_tolerance_with_few_factorizations(run, error_of, model):
    result = run(RANGE, model).converged()
    assert max(result.column("residual")) <= 1e-8
    assert result.summary["factorizations"] <= 5
    assert 0 < result.summary["error_estimates"]["displacement"] < 1e-6
    assert error_of(RANGE | model, result.table()[::57]) < 1e-6


def test_adaptive_with_scattered_samples_of_six_parameters(run, error_of, folder):
    centre = {
        "shear_modulus": 5e5,
        "kinematic_viscosity": 2e-3,
        "first_lame_parameter": 2e6,
        "fluid_density": 1e3,
        "solid_density": 2e3,
        "inflow_scale": 1,
    }
    rows = [
        {
            name: value * (0.8 + 0.4 * (j * prime**0.5 % 1))
            for (name, value), prime in zip(centre.items(), (2, 3, 5, 7, 11, 13))
        }
        for j in range(150)
    ]
    keys = COARSE_WALL | {"Model/Gravity": "0, -1, 0"}
    result = run(keys, write_samples(folder / "scattered.csv", rows)).converged()
    assert result.column("inflow_scale") == [row["inflow_scale"] for row in rows]
    assert result.summary["factorizations"] <= 5
    assert error_of(keys, result.table()[::40]) < 1e-6


def test_adaptive_splits_a_hard_range(run, error_of):
    result = run(
        FLAG,
        {
            "Parameters/Shear modulus": "geomspace(5e4, 5e6, 20)",
            "Parameters/Inflow scale": "linspace(0.5, 2.5, 10)",
        },
    ).converged()
    assert result.summary["clusters"] > 1
    assert error_of(FLAG, result.table()[::33]) < 1e-6


def test_an_inflow_scale_may_pass_through_zero(run):
    result = run(COARSE_WALL, {"Parameters/Inflow scale": "linspace(-0.2, 0.2, 41)"}).converged()
    drag = result.column("drag")
    assert drag[0] < 0 < drag[-1] and drag[20] == 0
    assert result.summary["error_estimates"]["velocity"] < 1e-6


@pytest.mark.parametrize("method", ["adaptive", "per-sample"])
def test_an_inverted_mesh_marks_its_samples_and_spares_the_rest(run, error_of, method):
    keys = FLAG | {"Model/Mesh motion": "harmonic", "Model/Gravity": "0, -2"}
    result = run(
        keys, {"Solver/Method": method, "Parameters/Solid density": "linspace(1000, 9000, 24)"}
    )
    assert result.code == 1
    assert "mesh inverts at (0." in result.errors
    flags = result.column("converged")
    assert flags[:2] == [1, 1] and flags[-1] == 0 and flags == sorted(flags, reverse=True)
    assert result.summary["converged"] is False
    assert error_of(keys, [row for row in result.table() if row["converged"]]) < 1e-5


@pytest.mark.parametrize(
    "keys, n_solvable",
    [
        ({"Parameters/Shear modulus": "300, 500, 1e3, 3e3, 1e4, 1e5, 1e6"}, 7),
        ({"Parameters/Inflow scale": "linspace(0, 40, 41)"}, 8),
    ],
)
def test_adaptive_walks_from_what_it_solved_into_what_failed(run, keys, n_solvable):
    assert run(FLAG, keys).column("converged")[:n_solvable] == [1] * n_solvable


def test_failures_take_a_bounded_number_of_factorizations(run):
    """Most of these flags crush the mesh. The bound is 200, and the last solve may pass it."""
    keys = FLAG | {"Model/Mesh motion": "harmonic", "Model/Gravity": "0, -2"}
    keys["Parameters/Shear modulus"] = "geomspace(2e5, 2e6, 15)"
    result = run(keys, {"Parameters/Solid density": "linspace(1000, 9000, 20)"})
    assert 30 < result.summary["converged_samples"] < 150
    assert result.summary["factorizations"] < 450


def test_compression_spares_solutions_near_the_rounding_level(run):
    run(
        FLAG,
        {
            "Model/Media": "solid",
            "Model/Gravity": "0, -2",
            "Geometry/Refinements": 1,
            "Solver/Tolerance": 1e-9,
            "Parameters/Shear modulus": "linspace(2e5, 6e5, 40)",
            "Solver/Method": "per-sample",
        },
    ).converged()


def test_the_rival_that_reuses_its_factorization(run, error_of):
    keys = RANGE | {"Parameters/Kinematic viscosity": "2e-3, 2.2e-3"}
    result = run(
        keys, {"Solver/Method": "per-sample", "Solver/Reuse factorization": "true"}
    ).converged()
    assert result.summary["factorizations"] <= 5
    assert error_of(keys, result.table()[::13]) < 1e-6


@pytest.mark.parametrize(
    "keys",
    [
        PAPER,
        RANGE | {"Solver/Tolerance": 1e-10},
        FLAG | {"Solver/Method": "per-sample", "Solver/Tolerance": 1e-10},
    ],
)
def test_one_and_two_ranks_agree(run, keys):
    one = run(keys).converged()
    two = run(keys, ranks=2).converged()
    assert two.summary["mpi_ranks"] == 2
    assert largest_difference(two.table(), one.table(), OUTPUTS + ("probe1_uy",)) < 1e-8
