"""step-partitioned, on meshes that are coarser than its default."""

import functools
import signal
import subprocess
import time

import pytest

from support import panels
from support.runner import EXAMPLES, command_for, largest_difference

COARSE = {"Mesh/Cells along": 8, "Mesh/Cells across": 5}
SHORT = COARSE | {"Time/End": 0.15}
FORCES_AND_TIP = ("drag", "lift", "probe1_ux", "probe1_uy")


@pytest.fixture
def couple(run):
    return functools.partial(run, step="step-partitioned")


def deflections(result):
    return [row["z_075"] for row in result.table("history.csv")]


@pytest.mark.parametrize("case", [("beam", 0.25, 100, 1.5), ("string", 1, 1, 0.5)])
def test_panels_follow_linear_theory(couple, case):
    result = couple(COARSE, panels.panel_keys(case), {"Time/End": 2}).converged()
    assert panels.deflection_error(result, case) < 0.02


def test_the_beam_flutters_at_the_known_rate(couple):
    keys = {"Problem/Amplitude": 1e-6, "Time/End": 5, "Coupling/Method": "iqn-ils"}
    exponent = panels.leading_exponent(
        couple(COARSE, panels.panel_keys(panels.FLUTTER), keys).converged(), 30
    )
    assert exponent.real == pytest.approx(panels.FLUTTER_RATE, rel=0.03)
    assert exponent.imag == pytest.approx(panels.FLUTTER_FREQUENCY, rel=0.03)


def test_a_large_amplitude_converges_and_is_not_linear(couple):
    small, large = (
        deflections(couple(SHORT, {"Problem/Amplitude": amplitude}).converged())[-1] / amplitude
        for amplitude in (1e-4, 1e-2)
    )
    assert 1e-3 < abs(large / small - 1) < 0.3


def test_subiteration_diverges_where_all_other_methods_agree(couple):
    subiteration = {"Coupling/Method": "subiteration"}
    couple(SHORT, subiteration, {"Problem/Mass ratio": 50}).converged()
    heavy = SHORT | {"Problem/Mass ratio": 100, "Coupling/Tolerance": 1e-7}
    failed = couple(heavy, subiteration)
    assert failed.code == 1 and "t = 0.05, subiteration diverges" in failed.errors
    assert not failed.summary["converged"] and "diverges" in failed.summary["stop_reason"]
    assert [row["time"] for row in failed.table("history.csv")] == [0]

    reference = deflections(couple(heavy).converged())
    for keys in (
        subiteration | {"Coupling/Relaxation": 0.5},
        {"Coupling/Method": "aitken"},
        {"Coupling/Reuse": "none"},
        {"Coupling/Method": "imvj", "Coupling/Chunk size": 2},
        {"Coupling/Method": "iqn-ils", "Coupling/Scheme": "parallel"},
    ):
        assert deflections(couple(heavy, keys).converged()) == pytest.approx(reference, rel=1e-5)


def test_the_files_agree_with_each_other(couple):
    result = couple(SHORT, {"Output/Report": "true", "Time/End": 0.17}).converged()
    history = result.table("history.csv")
    assert [row["time"] for row in history] == pytest.approx([0, 0.05, 0.1, 0.15, 0.17])
    assert history[0]["z_050"] == pytest.approx(1e-4) and history[-1]["dimension"] > 0
    residuals = result.table("residuals.csv")
    assert sum(row["evaluations"] for row in history) == result.summary["evaluations"]
    assert len(residuals) == result.summary["evaluations"]
    assert residuals[-1]["residual"] == history[-1]["coupling_residual"] <= 1e-4
    sheet = [row["z"] for row in result.table("deflection.csv") if row["x"] == 0.75]
    assert sheet == pytest.approx(deflections(result))
    assert "solution-00004.vtu" in (result.output / "solution.pvd").read_text()
    assert (result.output / "deflection.vtu").exists()
    assert (result.output / "report.html").read_text().count("<img") == 2
    assert not (result.output / "unfinished").exists()
    again = couple(case=result.output / "parameters.prm").converged()
    assert deflections(again) == deflections(result)


def test_a_flat_panel_converges_at_once(couple):
    result = couple(SHORT, {"Problem/Amplitude": 0}).converged()
    assert result.summary["evaluations"] == 3
    assert max(map(abs, deflections(result))) < 1e-14


def test_a_step_longer_than_the_run_is_coupled_like_any_other(couple):
    plain, longer = (couple(COARSE, {"Time/End": 0.05, "Time/Step": step}) for step in (0.05, 1e6))
    assert deflections(longer.converged()) == deflections(plain.converged())


def test_parallel_subiteration_converges_on_a_soft_beam(couple):
    keys = {"Coupling/Method": "subiteration", "Coupling/Scheme": "parallel"}
    couple(SHORT, keys, {"Problem/Stiffness": 0.02, "Problem/Mass ratio": 10}).converged()


def test_ranks_give_the_same_panel(couple):
    one, three = (deflections(couple(SHORT, ranks=ranks).converged()) for ranks in (0, 3))
    assert three == pytest.approx(one, rel=1e-8)


def test_an_interrupted_run_keeps_its_steps(folder):
    keys = COARSE | {"Time/End": 100, "Output/Interval": 1}
    command = command_for(folder, keys, step="step-partitioned")
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        while process.poll() is None and not (folder / "unfinished/solution-00002.vtu").exists():
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        assert b"interrupted" in process.stderr.read()
    assert process.returncode == 1
    assert len((folder / "history.csv").read_text().splitlines()) >= 4


def write_case(folder, example, keys):
    """The example with some keys set anew, where the user that runs MPI can read it."""
    for name in ("fsi1", "fsi2", "fsi3"):
        (folder / f"{name}.prm").write_text((EXAMPLES / f"{name}.prm").read_text())
    lines = [f"include {example}.prm"]
    for key, value in keys.items():
        section, name = key.split("/")
        lines += [f"subsection {section}", f"set {name} = {value}", "end"]
    (folder / "case.prm").write_text("\n".join(lines))
    return {"Problem/Type": "fsi", "Problem/Case": folder / "case.prm"}


@pytest.mark.parametrize("example, end", [("fsi1", 0), ("fsi3", 0.01)])
def test_partitioned_fsi_equals_monolithic(run, couple, folder, example, end):
    keys = {"Geometry/Refinements": 0, "Solver/Tolerance": 1e-11, "Time/End": end}
    split = write_case(folder, example, keys)
    monolithic = run(case=folder / "case.prm").converged()
    for coupling, ranks in (
        ({}, 3),
        ({"Coupling/Method": "aitken"}, 0),
        ({"Coupling/Method": "imvj", "Output/Report": "true"}, 0),
        ({"Coupling/Scheme": "parallel"}, 0),
        ({"Coupling/Scheme": "parallel", "Coupling/Method": "iqn-ils"}, 2),
    ):
        result = couple(split, coupling, ranks=ranks).converged()
        assert largest_difference(result.table(), monolithic.table(), FORCES_AND_TIP) < 1e-6
        assert result["residual"] < 1e-7
        assert (result.output / "report.html").exists() == ("Output/Report" in coupling)


def test_partitioned_fsi_equals_monolithic_in_3d_with_a_soft_wall(run, couple, folder):
    (folder / "wall.prm").write_text("")
    keys = {"Geometry/Refinements": 0, "Model/Elements": "q2", "Parameters/Shear modulus": 5e3}
    split = write_case(folder, "wall", keys | {"Solver/Tolerance": 1e-11})
    monolithic = run(case=folder / "case.prm").converged().table()
    assert largest_difference(couple(split).converged().table(), monolithic, FORCES_AND_TIP) < 1e-6


@pytest.mark.parametrize(
    "keys, words",
    [
        ({"Problem/Type": "fsi"}, "set Case"),
        ({"Problem/Case": "a.prm"}, "set Type = fsi"),
        ({"Problem/Type": "fsi", "Problem/Case": "missing.prm"}, "missing.prm"),
        ({"Problem/Type": "fsi", "Problem/Case": EXAMPLES / "fsi1-range.prm"}, "solves one"),
        ({"Problem/Type": "fsi", "Problem/Case": EXAMPLES / "cfd1.prm"}, "no interface"),
        ({"Problem/Type": "fsi", "Problem/Case": "a.prm", "Mesh/Cells along": 4}, "for a panel"),
        ({"Problem/Mach number": 0.5, "Mesh/Margin": 1}, "at least 2"),
        ({"Problem/Amplitude": 1e-12}, "rounding"),
        ({"Problem/Mass ratio": -1}, "Mass ratio"),
        ({"Time/End": 0}, "above 0"),
        ({"Time/Step": 1e-9}, "limit"),
        ({"Coupling/Method": "iqn"}, "iqn-ils"),
    ],
)
def test_bad_input_is_refused(refused, keys, words):
    assert words in refused(keys, step="step-partitioned")
