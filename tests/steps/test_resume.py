"""Checkpoints, signals, and writes that fail."""

import resource
import signal
import subprocess
import time
import xml.etree.ElementTree as xml

import pytest

from support.runner import Query, Run, command_for, largest_difference

OUTPUTS = ("drag", "probe1_ux")
JETTY = {
    "Geometry/Shape": "jetty-2d",
    "Geometry/Refinements": 1,
    "Parameters/Fluid density": 100,
    "Parameters/Kinematic viscosity": "linspace(1, 2, 10)",
    "Solver/Tolerance": 1e-10,
}
IN_TIME = JETTY | {
    "Time/End": 2,
    "Time/Step": 0.1,
    "Output/Interval": 3,
    "Output/VTU samples": "0, 9",
    "Boundaries/Inflow velocity": "2 * y * (4 - y) * sin(t)^2; 0",
}
CLUSTERS = JETTY | {
    "Parameters/Shear modulus": "linspace(5e6, 5.5e6, 40)",
    "Solver/Method": "cluster-newton",
    "Solver/Clusters": 20,
    "Solver/Rank": 8,
    "Solver/Tolerance": 0.1,
}
SPLIT = {
    "Geometry/Shape": "turek-hron",
    "Geometry/Refinements": 0,
    "Parameters/Shear modulus": "geomspace(5e4, 5e6, 10)",
    "Parameters/Inflow scale": "linspace(0.5, 2.5, 6)",
}
PER_SAMPLE = JETTY | {
    "Parameters/Shear modulus": "linspace(4e5, 6e5, 20)",
    "Solver/Method": "per-sample",
}


def start_and_wait_for(output, keys, name):
    process = subprocess.Popen(
        command_for(output, keys), stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    )
    while process.poll() is None and not (output / "unfinished" / name).exists():
        time.sleep(0.001)
    return process


def open_to_all(output):
    for path in [output, *output.rglob("*")]:
        path.chmod(0o777)


def assert_same_results(resumed, whole):
    assert sorted(path.name for path in resumed.output.iterdir()) == sorted(
        path.name for path in whole.output.iterdir()
    )
    assert largest_difference(resumed.table(), whole.table(), OUTPUTS) < 1e-7
    assert Query(resumed.output, "--sample", "9").converged().rows == [resumed.table()[9]]
    for path in whole.output.glob("*.pvd"):
        assert xml.tostring(xml.parse(resumed.output / path.name).getroot()) == xml.tostring(
            xml.parse(path).getroot()
        )
    if (whole.output / "history.csv").exists():
        rows, expected = (result.table("history.csv") for result in (resumed, whole))
        assert [(row["time"], row["sample"]) for row in rows] == [
            (row["time"], row["sample"]) for row in expected
        ]
        assert largest_difference(rows, expected, OUTPUTS) < 1e-7


@pytest.mark.parametrize("keys, n_moments", [(IN_TIME, 20), (CLUSTERS, 5), (SPLIT, 3)])
def test_a_killed_run_resumes_to_the_same_results(folder, keys, n_moments):
    process = start_and_wait_for(folder / "whole", keys, "")
    start = time.monotonic()
    process.communicate()
    duration = time.monotonic() - start
    whole = Run(folder / "whole", keys).converged()
    logs = ""
    for moment in range(n_moments):
        output = folder / str(moment)
        process = start_and_wait_for(output, keys, "")
        time.sleep(duration * (moment + 0.5) / n_moments)
        process.kill()
        process.communicate()
        open_to_all(output)
        resumed = Run(output, keys, flags=["--resume"], ranks=2 * (moment % 2)).converged()
        assert_same_results(resumed, whole)
        logs += resumed.log
    assert "Resuming" in logs or keys is SPLIT


@pytest.mark.parametrize(
    "keys, name, stop",
    [
        (IN_TIME, "state.h5", signal.SIGINT),
        (CLUSTERS, "piece-1.h5", signal.SIGTERM),
        (SPLIT, "piece-0.h5", signal.SIGINT),
        (PER_SAMPLE, "case.h5", signal.SIGTERM),
    ],
)
def test_a_signal_stops_at_a_checkpoint_that_other_parameters_cannot_take(folder, keys, name, stop):
    output = folder / "run"
    process = start_and_wait_for(output, keys, name)
    time.sleep(0.3 if keys is PER_SAMPLE else 0)
    process.send_signal(stop)
    assert "add --resume" in process.communicate()[1] and process.returncode == 1
    assert [path.name for path in output.iterdir()] == ["unfinished"]

    anew = Run(output, keys)
    assert anew.code == 2 and "holds the checkpoint" in anew.errors
    other = Run(output, keys | {"Parameters/Solid density": 7}, flags=["--resume"])
    assert (
        other.code == 2
        and "Parameters/Solid density: the checkpoint" in other.errors
        and 'made with "1000"' in other.errors
    )
    resumed = Run(output, keys, flags=["--resume"]).converged()
    assert "Resuming" in resumed.log
    assert_same_results(resumed, Run(folder / "whole", keys).converged())


def test_a_second_run_into_the_same_folder_is_refused(folder):
    process = start_and_wait_for(folder / "run", PER_SAMPLE, "case.h5")
    process.send_signal(signal.SIGSTOP)
    second = Run(folder / "run", PER_SAMPLE)
    process.kill()
    process.communicate()
    assert second.code == 2 and "another run is writing" in second.errors


@pytest.mark.parametrize("most_bytes", [50_000, 170_000, 400_000])
def test_a_write_that_fails_leaves_the_earlier_results_and_other_files_whole(folder, most_bytes):
    output = folder / "run"
    Run(output, JETTY).converged()
    (output / "notes.txt").write_text("mine")
    before = {path.name: path.read_bytes() for path in output.iterdir()}
    process = subprocess.run(
        command_for(output, IN_TIME),
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, most_bytes)),
    )
    assert process.returncode == 1 and process.stderr.count("\n") == 1
    assert "cannot write" in process.stderr and "File too large" in process.stderr
    assert {path.name: path.read_bytes() for path in output.iterdir() if path.is_file()} == before

    (output / "unfinished" / "notes.txt").write_text("mine too")
    Run(output, IN_TIME, flags=["--resume"]).converged()
    assert sorted(path.read_text() for path in output.rglob("notes.txt")) == ["mine", "mine too"]
