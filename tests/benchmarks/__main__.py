"""Measures the figures of the manual. Run it with nothing else on the machine."""

import sys

from benchmarks import adaptive, brinkman, clusters, in_time, jetty, partitioned, results
from benchmarks import large, release, rival, shapes, simplices, stochastic, validation, variables
from benchmarks.common import Bench

BENCHMARKS = {
    function.__name__.replace("_", "-"): function
    for function in (
        rival.rival,
        rival.two_at_once,
        release.release,
        large.half_a_million,
        large.four_million,
        large.multigrid,
        large.many_tetrahedra,
        large.memory_of_ranks,
        adaptive.unsolvable,
        variables.soft_channel,
        variables.twelve_variables,
        shapes.shapes,
        shapes.new_meshes,
        adaptive.adaptive,
        adaptive.scaling,
        adaptive.cores,
        adaptive.groups,
        adaptive.few_samples,
        adaptive.kernels,
        results.queries,
        validation.validation,
        validation.mesh_error,
        simplices.simplex_accuracy,
        simplices.tetrahedra,
        validation.tube,
        validation.collapsible_channel,
        clusters.clusters,
        clusters.cluster_accuracy,
        jetty.jetty,
        in_time.time_sweep,
        in_time.flags,
        partitioned.panel_values,
        partitioned.coupling_methods,
        partitioned.coupling_scaling,
        partitioned.partitioned_fsi,
        stochastic.random_diffusion,
        stochastic.diffusion_control,
        stochastic.control_accuracy,
        stochastic.minres_counts,
        brinkman.brinkman,
        brinkman.brinkman_limits,
        brinkman.brinkman_3d,
    )
}


def main(names):
    for name in names:
        if name not in BENCHMARKS:
            print(
                f'error: there is no benchmark "{name}"; choose from {", ".join(BENCHMARKS)}',
                file=sys.stderr,
            )
            return 2
    bench = Bench()
    for name in names or BENCHMARKS:
        print(f"\n{name}: {BENCHMARKS[name].__doc__}", flush=True)
        BENCHMARKS[name](bench)
    print(f"\nTargets missed: {bench.missed}")
    return 1 if bench.missed else 0


sys.exit(main(sys.argv[1:]))
