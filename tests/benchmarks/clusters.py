"""Algorithm 1 on the case of Benner, Richter and Weinhandl."""

CASE = "wall-3d-paper"
EDGES = (0, 99, 100, 499, 2000, 4500, 4999)


def clusters(bench):
    """The paper's case by cluster-newton, against per-sample"""
    sweep = bench.run(CASE)
    bench.show("time", sweep.seconds, "s", at_most=900)
    bench.show_profile(sweep)
    bench.show("peak memory", sweep.summary["peak_memory_mb"], "MB", at_most=4096)
    bench.show("worst residual", sweep.summary["max_residual"], at_most=1e-3)
    rows = sweep.table()
    bench.show(
        "error in drag and deflection at cluster edges",
        bench.error_of(CASE, {}, [rows[j] for j in EDGES]),
        at_most=1e-4,
    )
    baseline = bench.extrapolated_seconds(
        CASE, {"Solver/Method": "per-sample", "Solver/Tolerance": 1e-6}, rows, 20
    )
    bench.show("per-sample at 1e-6, extrapolated from samples 1 to 20", baseline, "s")
    bench.show("speed-up", baseline / sweep.seconds, at_least=25)


def cluster_accuracy(bench):
    """The paper's Figures 2 to 4: the other solver, more clusters, and Picard"""
    chebyshev = bench.run(CASE, {"Solver/Inner solver": "chebyshevt"})
    worst = chebyshev.summary["max_residual"]
    bench.show("chebyshevt: worst residual", worst, at_most=1e-3)
    rows = chebyshev.table()
    bench.show(
        "chebyshevt: error at cluster edges",
        bench.error_of(CASE, {}, [rows[j] for j in EDGES]),
        at_most=1e-4,
    )
    picard = bench.run(CASE, {"Solver/Method": "cluster-picard"}, may_miss=True)
    bench.show(
        "Picard's worst residual over Newton's", picard.summary["max_residual"] / worst, at_least=10
    )
    for count in (100, 200):
        before, worst = worst, bench.run(CASE, {"Solver/Clusters": count}).summary["max_residual"]
        bench.show(
            f"{count} clusters: worst residual {worst:.2e}, smaller by",
            before / worst,
            at_least=3.5,
        )
