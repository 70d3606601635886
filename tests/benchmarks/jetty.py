"""The linear jetty of Weinhandl, Benner and Richter."""

CASE = "jetty-3d"


def baseline_seconds(bench, rows, method):
    """Five samples from each fifth, with its median in the middle, so that the preconditioners are
    those of the whole sweep. What is done once is not multiplied."""
    some = [
        rows[fifth + offset]
        for fifth in range(0, 8000, 1600)
        for offset in (133, 571, 800, 1049, 1467)
    ]
    result = bench.run_rows(CASE, {"Solver/Method": method, "Solver/Restart": 8}, some)
    each = sum(
        result.summary["seconds"].get(name, 0) for name in ("triangular solves", "sparse products")
    )
    return result.seconds + each * (len(rows) / 20 - 1)  # the five medians need no iteration


def jetty(bench):
    """8,000 linear samples as one matrix equation, against per-sample GMRES"""
    sweeps = {}
    for solver, rank in [("gmrest", 0), ("gmrest", 200), ("chebyshevt", 0), ("bicgstabt", 0)]:
        sweep = sweeps[solver, rank] = bench.run(
            CASE, {"Solver/Inner solver": solver, "Solver/Rank": rank}
        )
        bench.show(
            f"{solver}, Rank = {rank}: rank {sweep.summary['rank']} in",
            sweep.seconds,
            "s",
            at_most=120,
        )
        bench.show_profile(sweep)
        bench.show("  worst residual", sweep.summary["max_residual"], at_most=1e-8)
        bench.show("  peak memory", sweep.summary["peak_memory_mb"], "MB", at_most=4096)
    baseline = baseline_seconds(bench, sweep.table(), "per-sample-gmres")
    bench.show("per-sample-gmres, extrapolated from 20 samples", baseline, "s")
    for (solver, rank), sweep in sweeps.items():
        bench.show(
            f"speed-up of {solver}, Rank = {rank}",
            baseline / sweep.seconds,
            at_least=20 if rank else 200,
        )
