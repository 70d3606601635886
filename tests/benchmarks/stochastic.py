"""Random diffusion and its control, on the cases of the dissertation's chapters 3 and 4."""

import itertools


def show_solve(bench, name, result, seconds=None):
    summary = result.summary
    label = f"{name}: {summary['iterations']} iterations, rank {max(summary['ranks'])}"
    bench.show(label, result.seconds, "s", at_most=seconds)
    bench.show_profile(result)


def random_diffusion(bench):
    """393,129 x 210 unknowns over 16 steps, and low rank against full rank"""
    keys = {"Mesh/Cells per side": 157, "Random field/Standard deviation": 0.01}
    low, full = (
        bench.run("random-diffusion", keys, {"Solver/Method": method}, step="step-stochastic")
        for method in ("low-rank", "full-rank")
    )
    show_solve(bench, "24,336 nodes, low rank", low)
    show_solve(bench, "24,336 nodes, full rank", full)
    bench.show("low rank is faster by", full.seconds / low.seconds, at_least=5)
    large = bench.run("random-diffusion", {"Mesh/Cells per side": 628}, step="step-stochastic")
    show_solve(bench, "393,129 nodes", large, 300)
    bench.show("  peak memory", large.summary["peak_memory_mb"], "MB", at_most=4096)


def diffusion_control(bench):
    """the stationary control with 20 million unknowns, and that in time with 87 million"""
    keys = {"Mesh/Cells per side": 182, "Random field/Chaos degree": 4}
    stationary = bench.run("diffusion-control", keys, step="step-control")
    show_solve(bench, "stationary", stationary, 120)
    bench.show("  peak memory", stationary.summary["peak_memory_mb"], "MB")

    keys = {"Random field/Terms": 5, "Time/Steps": 256, "Solver/Tolerance": 1e-3}
    for beta in (1e-5, 1e-8):
        result = bench.run("diffusion-control", keys, {"Control/Beta": beta}, step="step-control")
        show_solve(bench, f"in time, beta {beta:g}", result, 120)
        bench.show("  the control's norm", result.summary["control_norm"])


def control_accuracy(bench):
    """how far a tolerance of 1e-3 resolves the control in time, on a coarser mesh"""
    keys = {"Mesh/Cells per side": 16, "Random field/Terms": 2, "Time/Steps": 256}
    for beta in (1e-5, 1e-8):
        loose, tight = (
            bench.run(
                "diffusion-control",
                keys,
                {"Control/Beta": beta, "Solver/Tolerance": tolerance},
                step="step-control",
            ).summary
            for tolerance in (1e-3, 1e-6)
        )
        for name in ("control_norm", "cost"):
            bench.show(f"beta {beta:g}: error of {name}", abs(loose[name] / tight[name] - 1))


def minres_counts(bench):
    """MINRES iterations over three meshes and three chaos sizes, and at a large deviation"""

    def iterations(keys):
        return bench.run("diffusion-control", keys, step="step-control").summary["iterations"]

    for beta in (1e-2, 1e-3, 1e-4, 1e-5):
        counts = [
            iterations(
                {
                    "Control/Beta": beta,
                    "Mesh/Cells per side": cells,
                    "Random field/Terms": terms,
                    "Random field/Chaos degree": degree,
                }
            )
            for cells, (terms, degree) in itertools.product((16, 32, 64), ((3, 3), (6, 3), (6, 4)))
        ]
        bench.show(f"beta {beta:g}: {counts}, spread", max(counts) - min(counts), at_most=6)
    mean_based, richardson = (
        iterations({"Random field/Standard deviation": 0.4, "Solver/Schur complement": name})
        for name in ("mean-based", "richardson")
    )
    bench.show("sigma 0.4: mean-based", mean_based)
    bench.show("  richardson", richardson, at_most=mean_based - 1)
