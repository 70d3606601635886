"""Runs in time."""

from benchmarks.common import OUTPUTS
from support.runner import largest_difference, oscillation

CASE = "wall-3d-in-time"


def time_sweep(bench):
    """1,000 nonlinear samples over 50 steps, against per-sample"""
    sweep = bench.run(CASE)
    bench.show(f"sweep, of rank at most {sweep.summary['max_rank']}", sweep.seconds, "s")
    bench.show_profile(sweep)
    bench.show("worst residual in any step", sweep.summary["max_residual"], at_most=1e-8)
    rows = sweep.table()
    some = [rows[0], rows[550], rows[999]]
    baseline = bench.run_rows(
        CASE, {"Solver/Method": "per-sample", "Output/VTU samples": "none"}, some
    )
    bench.show(
        "error in drag and deflection at the end",
        largest_difference(some, baseline.table(), OUTPUTS),
        at_most=1e-5,
    )
    seconds = baseline.seconds / len(some) * len(rows)
    bench.show(
        f"speed-up over per-sample ({seconds:.0f} s, extrapolated from 3)",
        seconds / sweep.seconds,
        at_least=20,
    )


def flags(bench):
    """Turek and Hron's CSM3, FSI2 and FSI3"""
    for case, column, sign, published, limits in [
        ("csm3", "probe1_ux", -1, (-14.305e-3, 14.305e-3, 1.0995), (2, 2, 2)),
        ("csm3", "probe1_uy", -1, (-63.607e-3, 65.160e-3, 1.0995), (2, 2, 2)),
        ("fsi2", "probe1_uy", 1, (1.30e-3, 81.6e-3, 1.93), (None, 5, 2)),
        ("fsi3", "probe1_uy", 1, (1.47e-3, 34.99e-3, 5.46), (None, 5, 2)),
    ]:
        result = bench.run(case)
        bench.show(f"{case}: time", result.seconds, "s", at_most=1200)
        found = oscillation(result, column, sign, 3)
        for name, value, reference, limit in zip(
            ("mean", "amplitude", "frequency"), found, published, limits
        ):
            bench.show(
                f"  {name} of {column} {value:.5g}, off by",
                100 * abs(value / reference - 1),
                "%",
                at_most=limit,
            )
