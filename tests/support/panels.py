"""Linear theory of a panel in a channel, for the tests and the benchmarks."""

import cmath

# (type, stiffness, mass ratio, Mach number): z(0.5, t) / z(0.5, 0) at t = 0.5, 1 and 2
DEFLECTIONS = {
    ("beam", 0.25, 1, 1.5): (-0.7304, 0.3732, -0.0176),
    ("beam", 0.25, 50, 1.5): (-0.5646, 0.3312, 0.1523),
    ("beam", 0.25, 100, 1.5): (-0.4674, 0.0296, -0.1566),
    ("beam", 0.25, 10, 1.5): (-0.1947, -0.2151, 0.0383),
    ("beam", 0.1, 10, 1.5): (-1.1988, 1.6000, 3.3524),
    ("string", 1, 0.01, 1.2): (0.0015, -0.9964, 0.9875),
    ("string", 1, 1, 0.5): (0.2026, -0.5714, 0.1906),
}
FLUTTER = ("beam", 0.1, 10, 1.5)
FLUTTER_RATE = 0.7135
FLUTTER_FREQUENCY = 6.376


def panel_keys(case):
    names = ("Type", "Stiffness", "Mass ratio", "Mach number")
    return {f"Problem/{name}": value for name, value in zip(names, case)}


def deflection_error(run, case):
    """The worst of the three times: absolute, or relative where the value exceeds one."""
    rows = run.table("history.csv")
    by_time = {round(row["time"], 9): row["z_050"] / rows[0]["z_050"] for row in rows}
    return max(
        abs(by_time[time] - value) / max(abs(value), 1)
        for time, value in zip((0.5, 1, 2), DEFLECTIONS[case])
    )


def leading_exponent(run, n_last):
    """s in z ~ Re exp(s t), by Prony's method: fit z[k + 1] = a z[k] + b z[k - 1]."""
    rows = run.table("history.csv")[-n_last:]
    z = [row["z_075"] for row in rows]

    def dot(i, j):
        return sum(z[k + i] * z[k + j] for k in range(1, len(z) - 1))

    determinant = dot(0, 0) * dot(-1, -1) - dot(0, -1) ** 2
    a = (dot(1, 0) * dot(-1, -1) - dot(1, -1) * dot(0, -1)) / determinant
    b = (dot(1, -1) * dot(0, 0) - dot(1, 0) * dot(0, -1)) / determinant
    return cmath.log(a / 2 + cmath.sqrt(a * a / 4 + b)) / (rows[1]["time"] - rows[0]["time"])
