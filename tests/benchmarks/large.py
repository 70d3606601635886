"""Meshes that need multigrid."""

from benchmarks.release import release_programs
from benchmarks.simplices import RICHTERS_CASE, wall
from benchmarks.validation import RICHTER, show_row
from support.runner import BIN, EXAMPLES, Process


def refined(refinements):
    return {"Geometry/Refinements": refinements}


def show_sweep(bench, sweep, gigabytes):
    summary = sweep.summary
    bench.show(f"{summary['samples']} x {summary['unknowns']}", sweep.seconds, "s")
    bench.show_profile(sweep)
    bench.show("  peak memory", summary["peak_memory_mb"] * 2**20 / 1e9, "GB", at_most=gigabytes)
    bench.show("  worst residual", summary["max_residual"], at_most=1e-8)


def half_a_million(bench):
    """wall-3d with three refinements, beside the first release"""
    before = bench.run("wall-3d", refined(3), programs=release_programs()).seconds
    sweep = bench.run("wall-3d", refined(3))
    show_sweep(bench, sweep, 3.5)
    bench.show(f"  faster than the release's {before:.0f} s", before / sweep.seconds, at_least=2)


def four_million(bench):
    """wall-3d with four refinements beside three, and Richter's values on both"""
    smaller, larger = (bench.run("wall-3d", refined(level)) for level in (3, 4))
    show_sweep(bench, smaller, 3.5)
    show_sweep(bench, larger, 20)
    bench.show("the ratio of their times", larger.seconds / smaller.seconds, at_most=12)
    for level in (3, 4):
        result = bench.run("wall-3d", refined(level), RICHTERS_CASE)
        show_row(f"wall-3d at {level}", result, RICHTER)


def count_cycles(bench, refinements, viscosity):
    """See multigrid_counts.cc. Returns None if multigrid fails."""
    case = bench.folder / "counts.prm"
    case.write_text(
        f"include {EXAMPLES / 'wall-3d.prm'}\n"
        f"subsection Geometry\nset Refinements = {refinements}\nend\n"
        "subsection Parameters\nset Shear modulus = 5e5\n"
        f"set Kinematic viscosity = {viscosity}\nend\n"
    )
    process = Process([BIN / "multigrid-counts", case])
    name = f"Refinements = {refinements}, viscosity {viscosity:g}"
    if process.code != 0:
        print(f"  {name}: {process.errors.strip()}", flush=True)
        return None
    iterations, cycles = map(int, process.log.splitlines()[-1].split())
    bench.show(f"{name}: {iterations} iterations; cycles", iterations * cycles)
    return iterations * cycles


def multigrid(bench):
    """The V-cycles that gain six digits in a Newton step, by level and by viscosity"""
    counts = [count_cycles(bench, refinements, 1e-3) for refinements in (1, 2, 3, 4)]
    for coarsest in (1, 2):
        growth = counts[coarsest + 1] / counts[coarsest - 1]
        bench.show(f"growth from level {coarsest} to {coarsest + 2}", growth, at_most=1.5)
    for refinements in (2, 3):
        has_converged = count_cycles(bench, refinements, 2e-4) is not None
        bench.show("  converges at a fifth of the viscosity", has_converged, at_least=1)
    for viscosity in (1.5e-4, 1e-4, 7e-5, 5e-5):
        if count_cycles(bench, 2, viscosity) is None:
            break


def many_tetrahedra(bench):
    """200 samples of the wall on over 150,000 tetrahedra"""
    keys = wall(bench, 0.405) | {"Parameters/Shear modulus": "linspace(4e5, 6e5, 20)"}
    sweep = bench.run("wall-3d", keys)
    print("  " + next(line for line in sweep.log.splitlines() if line.startswith("Mesh  ")))
    show_sweep(bench, sweep, 20)


def memory_of_ranks(bench):
    """The memory of a rank with multigrid, on one, two and four ranks"""
    for ranks in (1, 2, 4):
        result = bench.run("wall-3d", refined(3), RICHTERS_CASE, ranks=ranks)
        bench.show(f"on {ranks}, the mean peak", result.summary["peak_memory_mb"] / ranks, "MB")
