"""Using a stored sweep."""

from benchmarks.adaptive import CASE, MODELS
from support.runner import Query, probe_paraview


def queries(bench):
    """step-query and the ParaView plugin, on the 5,000 samples with the paper's model"""
    model = MODELS["the paper's model"]
    sweep = bench.run(CASE, model)
    vtu = bench.folder / "query.vtu"
    query = Query(
        sweep.output, "--at", "Shear modulus=4.5678e5; Kinematic viscosity=1.111e-3", "--vtu", vtu
    ).converged()
    bench.show("a query with its VTU, as a whole process", query.process_seconds, "s", at_most=3)
    bench.show(
        "its error in drag and deflection", bench.error_of(CASE, model, query.rows), at_most=1e-6
    )
    seen = probe_paraview(
        sweep.output, vtu, {"ShearModulus": 4.5678e5, "KinematicViscosity": 1.111e-3}
    )
    bench.show("a slider's move, without drawing", seen["seconds"], "s", at_most=0.2)
    bench.show(
        "the plugin's fields against the query's", max(seen["differences"].values()), at_most=1e-6
    )
