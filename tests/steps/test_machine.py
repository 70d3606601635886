"""How the programs share a machine: libraries, locks, memory and threads."""

import fcntl
import re
import shutil

import h5py
import pytest
from pytest import approx

from lrfsi import Result
from support.runner import BIN, ROOT, Process, command_for, largest_difference

PROGRAMS = sorted(BIN.glob("step-*"))
UNSET = ["env", "-u", "OMP_WAIT_POLICY", "-u", "GOMP_SPINCOUNT", "-u", "OMP_NUM_THREADS"]


@pytest.mark.parametrize("program", PROGRAMS, ids=lambda path: path.name)
def test_no_library_comes_from_the_working_folder(folder, program):
    (folder / "libstdc++.so.6").write_text("not a library")
    Process(["env", "-C", folder, "-u", "LD_LIBRARY_PATH", program, "--version"]).converged()
    (paths,) = re.findall(r"R(?:UN)?PATH.*\[(.*)\]", Process(["readelf", "-d", program]).log)
    assert all(path.startswith("/") for path in paths.split(":"))
    assert "openblas-openmp" in paths


@pytest.mark.filterwarnings("ignore:this result is from release 0.1")
def test_python_reads_a_locked_file_and_one_that_it_has_open(folder):
    path = shutil.copy(ROOT / "tests" / "released" / "format-1" / "jetty.h5", folder / "locked.h5")
    with open(path) as holder:
        fcntl.flock(holder, fcntl.LOCK_EX)
        assert Result(path).samples["kinematic_viscosity"][0] == 1
    with h5py.File(shutil.copy(path, folder / "open.h5"), "r"):
        assert Result(folder / "open.h5").samples["kinematic_viscosity"][0] == 1


def within(megabytes, *command):
    """On one thread, since each has a buffer of OpenBLAS that counts for the limit."""
    return Process(["env", "OMP_NUM_THREADS=1", "prlimit", f"--data={megabytes << 20}", *command])


def test_a_query_needs_the_memory_of_a_factorization_only_to_solve(run, folder):
    keys = {
        "Geometry/Refinements": 2,
        "Model/Fluid": "stokes",
        "Model/Solid": "linear",
        "Model/Domain": "fixed",
        "Parameters/Shear modulus": "4e5, 6e5",
        "Output/VTU samples": "none",
        "Solver/Linear solver": "direct",
    }
    sweep = run(keys).converged()
    limit = int(re.search(r"memory estimate (\d+)", sweep.log)[1]) - 10
    again = within(limit, *command_for(folder / "again", keys))
    assert again.code == 2 and "the limit of this job" in again.errors

    query = [BIN / "step-query", sweep.output]
    assert within(limit, *query, "--sample", "1").converged().rows[0]["drag"] == approx(
        sweep.column("drag")[1]
    )
    within(limit, *query, "--at", "Shear modulus=6e5").converged()
    between = within(limit, *query, "--at", "Shear modulus=5e5")
    assert between.code == 2 and "has to be solved for" in between.errors and between.log == ""


def test_more_threads_than_openblas_has_are_kept(run, monkeypatch):
    keys = {"Geometry/Refinements": 0, "Parameters/Shear modulus": "4e5, 6e5"}
    reference = run(keys, flags=["--threads", "1"]).converged()
    by_flag = run(keys, flags=["--threads", "130"]).converged()
    monkeypatch.setenv("OMP_NUM_THREADS", "70")
    for result, n_threads in ((by_flag, 130), (run(keys).converged(), 70)):
        assert result.summary["threads"] == n_threads and result.errors == ""
        assert largest_difference(result.table(), reference.table(), ["drag", "probe1_ux"]) < 1e-6


@pytest.mark.parametrize(
    "settings, spins",
    [
        ([], 1000),
        (["GOMP_SPINCOUNT=77"], 77),
        (["OMP_WAIT_POLICY=passive"], 0),
        (["OMP_WAIT_POLICY=active"], 30_000_000_000),
    ],
)
def test_threads_spin_briefly_unless_the_user_says_otherwise(settings, spins):
    for program in PROGRAMS:
        shown = Process([*UNSET, "OMP_DISPLAY_ENV=verbose", *settings, program, "--version"])
        assert f"GOMP_SPINCOUNT = '{spins}'" in shown.errors
