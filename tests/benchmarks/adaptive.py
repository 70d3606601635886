"""The adaptive sweep."""

import random
import statistics
import subprocess

from benchmarks.common import OUTPUTS
from support.runner import BIN, largest_difference, write_samples

CASE = "wall-3d"
MODELS = {"the paper's model": {"Model/Domain": "fixed", "Model/Solid": "green-strain"}, "ALE": {}}
PER_SAMPLE = {"Solver/Method": "per-sample"}
CENTRE = {"Parameters/Shear modulus": 5e5, "Parameters/Kinematic viscosity": 2e-3}
FOUR_PARAMETERS = {
    "Parameters/Shear modulus": "linspace(4e5, 6e5, 10)",
    "Parameters/First Lame parameter": "linspace(1.6e6, 2.4e6, 10)",
    "Parameters/Fluid density": "linspace(800, 1200, 10)",
}


def adaptive(bench):
    """5,000 samples to 1e-8, against single solves and per-sample"""
    for name, model in MODELS.items():
        print(f" with {name}")
        single = bench.run(CASE, model, PER_SAMPLE, CENTRE).seconds
        sweep = bench.run(CASE, model, {"Output/Report": "true"})
        bench.show("single solve", single, "s")
        bench.show("sweep", sweep.seconds, "s")
        bench.show_profile(sweep)
        bench.show("sweep, in single solves", sweep.seconds / single, at_most=4)
        bench.show(
            "  the whole process, with the report", sweep.process_seconds / single, at_most=4
        )
        bench.show("worst residual", sweep.summary["max_residual"], at_most=1e-8)
        bench.show("peak memory", sweep.summary["peak_memory_mb"], "MB", at_most=3072)
        bench.show(
            "stored factors, of the full array",
            100 * sweep.summary["stored_fraction"],
            "%",
            at_most=2,
        )
        rows = sweep.table()
        chosen = [0, 499, 4500, 4999, *random.Random(1).sample(range(5000), 6)]
        bench.show(
            "error in drag and deflection, 4 corners and 6 at random",
            bench.error_of(CASE, model, [rows[j] for j in chosen]),
            at_most=1e-6,
        )
        baseline = bench.extrapolated_seconds(CASE, model | PER_SAMPLE, rows, 10)
        bench.show(
            f"speed-up over per-sample ({baseline:.0f} s, extrapolated from 10)",
            baseline / sweep.seconds,
            at_least=300,
        )


def scaling(bench):
    """The adaptive sweep with more samples, more parameters, and a hard range"""
    for name, model in MODELS.items():
        print(f" with {name}")
        single = bench.run(CASE, model, PER_SAMPLE, CENTRE).seconds
        sweep = bench.run(CASE, model)
        many = bench.run(CASE, model, {"Parameters/Shear modulus": "linspace(4e5, 6e5, 5000)"})
        bench.show("50,000 samples", many.seconds, "s")
        bench.show_profile(many)
        bench.show("  time for each added sample", (many.seconds - sweep.seconds) / 45, "ms")
        bench.show(
            "  added memory", many.summary["peak_memory_mb"] - sweep.summary["peak_memory_mb"], "MB"
        )
        four = bench.run(CASE, model, FOUR_PARAMETERS)
        bench.show(
            f"four parameters ({four.seconds:.0f} s), in single solves",
            four.seconds / single,
            at_most=15,
        )
    hard = bench.run("fsi1-range")
    bench.show(f"fsi1-range, in {hard.summary['clusters']} clusters", hard.seconds, "s")
    bench.show("  worst residual", hard.summary["max_residual"], at_most=1e-8)


def cores(bench):
    """Sweeps on one core and on two: medians of three runs, taken in turns"""
    for case in (CASE, "fsi1-range"):
        ways = {"one": {"flags": ["--threads", "1"]}, "threads": {}, "ranks": {"ranks": 2}}
        runs = [
            {way: bench.run(case, **how).seconds for way, how in ways.items()} for _ in range(3)
        ]
        seconds = {way: statistics.median(run[way] for run in runs) for way in ways}
        bench.show(f"{case}: one thread", seconds["one"], "s")
        bench.show("  speed-up of two threads", seconds["one"] / seconds["threads"], at_least=1.6)
        bench.show("  speed-up of two ranks", seconds["one"] / seconds["ranks"])


UNSOLVABLE = {
    "a soft flag in a fast flow": {
        "Parameters/Shear modulus": "geomspace(5e2, 5e5, 50)",
        "Parameters/Inflow scale": "linspace(0.5, 5, 20)",
    },
    "a heavy flag that crushes the mesh": {
        "Model/Mesh motion": "harmonic",
        "Model/Gravity": "0, -2",
        "Parameters/Shear modulus": "geomspace(2e5, 2e6, 25)",
        "Parameters/Solid density": "linspace(1000, 9000, 40)",
    },
}


def unsolvable(bench):
    """Sweeps of which a part has no solution, against those of the solvable samples alone"""
    mesh = {"Geometry/Refinements": 1}
    for name, keys in UNSOLVABLE.items():
        whole = bench.run("fsi1", mesh, keys, may_miss=True)
        rows = [row for row in whole.table() if row["converged"]]
        bench.show(f"{name}: {len(rows)} of 1,000 converge", whole.seconds, "s")
        model = {key: value for key, value in keys.items() if key.startswith("Model/")}
        samples = write_samples(bench.folder / "solvable.csv", rows)
        rest = bench.run("fsi1", mesh, model, samples, may_miss=True).seconds
        bench.show(f"  over the {rest:.1f} s of those alone", whole.seconds / rest, at_most=2)


def groups(bench):
    """Sweeps on two ranks, together and in two groups"""
    for case in ("wall-3d", "fsi1-range", "wall-3d-paper", "wall-3d-in-time"):
        together, apart = (bench.run(case, {"Solver/Groups": n}, ranks=2) for n in (1, 2))
        for way, run in (("together", together), ("in two groups", apart)):
            bench.show(f"{case} {way}, {run.summary['clusters']} clusters", run.seconds, "s")
            bench.show("  peak memory", run.summary["peak_memory_mb"], "MB")
        difference = largest_difference(apart.table(), together.table(), OUTPUTS)
        bench.show("  difference in drag and deflection", difference, at_most=1e-6)


def few_samples(bench):
    """The adaptive method against per-sample, on 9,639 unknowns"""
    for n_moduli, n_viscosities in [(1, 1), (2, 1), (2, 2), (4, 2), (4, 4)]:
        keys = {
            "Geometry/Refinements": 1,
            "Parameters/Shear modulus": f"linspace(4e5, 6e5, {n_moduli})",
            "Parameters/Kinematic viscosity": f"linspace(1e-3, 3e-3, {n_viscosities})",
        }
        ratio = bench.run(CASE, keys, PER_SAMPLE).seconds / bench.run(CASE, keys).seconds
        bench.show(f"speed-up with {n_moduli * n_viscosities} samples", ratio, at_least=1)


def kernels(bench):
    """Each kernel's rate beside that of dgemm"""
    subprocess.run([BIN / "kernel-rates"], check=True)
