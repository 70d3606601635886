"""Output/Mesh error, against separate runs on the two levels."""

import math

import pytest
from lrfsi import Result
from pytest import approx

from support.runner import Query, write_samples

FLAG = {"Geometry/Shape": "turek-hron", "Parameters/Shear modulus": "4e5, 6e5"}
ESTIMATE = {"Output/Mesh error": "true"}
IN_TIME = {
    "Geometry/Shape": "jetty-2d",
    "Geometry/Refinements": 1,
    "Boundaries/Inflow velocity": "0.1 * t * y * (4 - y); 0",
    "Time/End": 0.3,
    "Time/Step": 0.1,
}


@pytest.mark.parametrize("own, other, factor", [(1, 0, 1), (0, 1, 2)])
def test_it_is_the_change_to_the_second_level(run, own, other, factor):
    result = run(FLAG, ESTIMATE, {"Geometry/Refinements": own}).converged()
    second = run(FLAG, {"Geometry/Refinements": other}).converged()
    for name in ("drag", "probe1_uy"):
        changes = [factor * abs(a - b) for a, b in zip(result.column(name), second.column(name))]
        assert result.column(f"{name}_mesh_error") == approx(changes, rel=1e-6)
        assert list(Result(result.output).mesh_errors[name]) == result.column(f"{name}_mesh_error")
    assert not Result(second.output).mesh_errors


def test_it_covers_the_error_of_fsi1_and_stands_in_the_report(run, folder):
    keys = {"Geometry/Shape": "turek-hron", "Geometry/Refinements": 2, "Output/Report": "true"}
    result = run(keys, ESTIMATE).converged()
    for name, published in (("drag", 14.29426), ("probe1_uy", 8.208773e-4)):
        assert 1 < result[f"{name}_mesh_error"] / abs(result[name] - published) < 10
    beside = f"{result['drag']:.6g} ± {result['drag_mesh_error']:.2g}"
    assert beside in (result.output / "report.html").read_text()
    assert "a query has no Mesh error" in Query(result.output, "--sample", "0").converged().errors
    again = write_samples(folder / "again.csv", result.table())
    run({"Geometry/Shape": "turek-hron"}, again, flags=["--check"]).converged()


def test_in_time_each_step_has_it_on_any_number_of_ranks(run):
    rows = run(IN_TIME, ESTIMATE, ranks=2).converged().table("history.csv")
    coarse = run(IN_TIME, {"Geometry/Refinements": 0}).converged().table("history.csv")
    changes = [abs(a["drag"] - b["drag"]) for a, b in zip(rows, coarse)]
    assert len(rows) == 3 and [row["drag_mesh_error"] for row in rows] == approx(changes, rel=1e-4)


def test_a_sample_that_fails_has_none(run):
    keys = {"Geometry/Shape": "turek-hron", "Geometry/Refinements": 1, "Model/Gravity": "0, -2"}
    heavy = {"Model/Mesh motion": "harmonic", "Parameters/Solid density": "1000, 30000"}
    result = run(keys, heavy, ESTIMATE)
    light, crushed = result.column("drag_mesh_error")
    assert light > 0 and math.isnan(crushed)
    assert "their mesh error is nan" in " ".join(result.summary["warnings"])


def test_it_is_refused_by_other_programs_and_as_the_name_of_a_variable(refused):
    assert "would hide a column" in refused({"Variables/drag_mesh_error": 1})
    assert "step-truncation does not estimate" in refused(ESTIMATE, step="step-truncation")
