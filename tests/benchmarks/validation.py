"""Published benchmarks under refinement."""

TUREK_HRON = {
    "fsi1": {
        "probe1_ux": 2.270493e-5,
        "probe1_uy": 8.208773e-4,
        "drag": 14.29426,
        "lift": 0.7637460,
    },
    "cfd1": {"drag": 14.2929, "lift": 1.11905},
    "csm1": {"probe1_ux": -7.18767e-3, "probe1_uy": -66.1023e-3},
}
RICHTER = {"probe2_ux": 5.924e-5, "drag": 1.327}


def show_row(name, result, published):
    """Returns the largest error, in percent."""
    errors = {column: 100 * (result[column] / value - 1) for column, value in published.items()}
    values = ", ".join(
        f"{column} {result[column]:.6g} ({error:+.2f}%)" for column, error in errors.items()
    )
    print(
        f"  {name}, {result.summary['unknowns']} unknowns, {result.seconds:.1f} s: {values}",
        flush=True,
    )
    return max(map(abs, errors.values()))


def validation(bench):
    """Turek and Hron's FSI1, CFD1 and CSM1, and Richter's wall"""
    for case, published in TUREK_HRON.items():
        for refinements in (1, 2, 3):
            result = bench.run(case, {"Geometry/Refinements": refinements})
            worst = show_row(f"{case} at {refinements}", result, published)
            if (case, refinements) == ("fsi1", 2):
                bench.show("time", result.seconds, "s", at_most=3)
                bench.show("worst error", worst, "%", at_most=1)
        bench.show("worst error", worst, "%", at_most=0.3 if case == "fsi1" else 0.5)
    for elements, refinements in [
        ("taylor-hood", 1),
        ("taylor-hood", 2),
        ("q2", 1),
        ("q2", 2),
        ("q1", 2),
        ("q1", 3),
    ]:
        result = bench.run(
            "wall-3d",
            {
                "Parameters/Shear modulus": 5e5,
                "Parameters/Kinematic viscosity": 1e-3,
                "Parameters/Inflow scale": 2 / 3,
                "Model/Elements": elements,
                "Geometry/Refinements": refinements,
            },
        )
        show_row(f"wall-3d, {elements} at {refinements}", result, RICHTER)
