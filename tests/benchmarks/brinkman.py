"""Stokes-Brinkman control, on the cases of the dissertation's chapter 5."""

STEP = "step-control"


def show_run(bench, name, result, seconds=None, megabytes=None, percent=None):
    summary = result.summary
    label = f"{name}: {summary['iterations']} iterations, ranks {summary['ranks']}"
    bench.show(label, result.seconds, "s", at_most=seconds)
    bench.show("  residual", summary["residual"], at_most=summary["tolerance"])
    bench.show("  peak memory", summary["peak_memory_mb"], "MB", at_most=megabytes)
    bench.show("  stored share", 100 * summary["compression"], "%", at_most=percent)


def brinkman(bench):
    """29,000 unknowns, 1,024 steps and 16 polynomials; four times the steps; the preconditioners"""
    first = bench.run("stokes-control", step=STEP)
    show_run(bench, "default", first, 120, 3072, 1)
    longer = bench.run("stokes-control", {"Time/Steps": 4096}, step=STEP)
    show_run(bench, "4,096 steps", longer, 2 * first.seconds)
    for beta in (1e-2, 1e-4, 1e-6, 1e-8):
        triangular, diagonal = (
            bench.run(
                "stokes-control", {"Control/Beta": beta, "Solver/Preconditioner": name}, step=STEP
            ).summary["iterations"]
            for name in ("block-triangular", "block-diagonal")
        )
        bench.show(f"beta {beta:g}: block-diagonal iterations", diagonal)
        bench.show("  block-triangular", triangular, at_most=diagonal - 1)


def brinkman_limits(bench):
    """the same at the ends of each parameter's range"""
    disc = "if((x - 0.5)^2 + (y - 0.5)^2 <= 0.15^2, 1e6, 0)"
    for name, keys in {
        "nu_1 0.9": {"Random field/Standard deviation": 0.9},
        "inverse permeability 1e6": {"Model/Inverse permeability": disc},
        "beta 1": {"Control/Beta": 1},
        "alpha 1e4": {"Control/Alpha": 1e4},
        "T 0.01": {"Time/End": 0.01},
    }.items():
        show_run(bench, name, bench.run("stokes-control", keys, step=STEP))


def brinkman_3d(bench):
    """212,355 values of the velocity"""
    result = bench.run("brinkman-control-3d", {"Mesh/Cells per side": "16, 16, 32"}, step=STEP)
    show_run(bench, "3D", result, 3600, 16384)
    bench.show("  misfit", result.summary["misfit"])
    bench.show_profile(result)
