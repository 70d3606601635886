"""Partitioned coupling: the panels, the methods' counts, and their cost."""

from support import panels
from support.runner import BIN, EXAMPLES, Process, largest_difference

STEP = "step-partitioned"


def panel_values(bench):
    """the panels against linear theory, at the default settings"""
    for case in panels.DEFLECTIONS:
        result = bench.run("beam", panels.panel_keys(case), step=STEP)
        bench.show(f"{case}: error", panels.deflection_error(result, case), at_most=0.02)
    exponent = panels.leading_exponent(bench.run("beam-flutter", step=STEP), 30)
    bench.show("flutter rate: error", abs(exponent.real / panels.FLUTTER_RATE - 1), at_most=0.03)
    bench.show(
        "flutter frequency: error", abs(exponent.imag / panels.FLUTTER_FREQUENCY - 1), at_most=0.03
    )
    large = bench.run("beam", {"Problem/Amplitude": 1e-2}, step=STEP)
    bench.show(f"amplitude 1e-2: {large.summary['evaluations']} evaluations in", large.seconds, "s")


def coupling_methods(bench):
    """evaluations over 50 steps of the beam"""
    methods = {
        "interface-gmres, across-steps": ({}, 200),
        "interface-gmres, within-step": ({"Reuse": "within-step"}, None),
        "interface-gmres, none": ({"Reuse": "none"}, None),
        "iqn-ils": ({"Method": "iqn-ils"}, 160),
        "aitken": ({"Method": "aitken"}, None),
        "subiteration": ({"Method": "subiteration"}, None),
    } | {
        f"imvj, {restart}": ({"Method": "imvj", "Restart": restart}, None)
        for restart in ("none", "rs-0", "rs-ls", "rs-svd")
    }
    for name, (coupling, most) in methods.items():
        for mass_ratio in (1, 50, 100):
            keys = {f"Coupling/{key}": value for key, value in coupling.items()}
            result = bench.run(
                "beam", keys, {"Problem/Mass ratio": mass_ratio}, step=STEP, may_miss=True
            )
            label = f"{name}, mass ratio {mass_ratio}"
            if name == "subiteration" and mass_ratio == 100:
                bench.show(f"{label}: diverges", "diverges" in result.errors, at_least=1)
                continue
            bench.show(label, result.converged().summary["evaluations"], at_most=most)
            bench.show("  in", result.seconds, "s", at_most=60)


def coupling_scaling(bench):
    """IMVJ from 100,000 to 1,000,000 interface unknowns"""
    figures = []
    for n in (100_000, 300_000, 1_000_000):
        log = Process([BIN / "coupling-scaling", str(n)]).converged().log
        seconds, megabytes, evaluations = map(float, log.split())
        bench.show(f"{n} unknowns: {evaluations:.0f} evaluations in", seconds, "s")
        bench.show("  memory", megabytes, "MB")
        figures.append((seconds, megabytes))
    for name, first, last in zip(("time", "memory"), figures[0], figures[-1]):
        bench.show(f"ten times the unknowns: {name} grows by", last / first, at_most=15)


def partitioned_fsi(bench):
    """FSI1 and 20 steps of FSI3, partitioned against monolithic"""
    for example, end in (("fsi1", 0), ("fsi3", 0.05)):
        monolithic = bench.run(example, {"Time/End": end, "Solver/Tolerance": 1e-11})
        bench.show(f"{example}, monolithic", monolithic.seconds, "s")
        for method in ("aitken", "interface-gmres", "iqn-ils", "imvj"):
            keys = {"Problem/Case": EXAMPLES / f"{example}.prm", "Coupling/Method": method}
            result = bench.run("fsi1-partitioned", keys, {"Time/End": end}, step=STEP)
            count = result.summary["evaluations"]
            bench.show(f"  {method}: {count} evaluations", result.seconds, "s")
            columns = ("drag", "lift", "probe1_ux", "probe1_uy")
            difference = largest_difference(result.table(), monolithic.table(), columns)
            bench.show("    difference", difference, at_most=1e-6)
