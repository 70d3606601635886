"""Small cases to reshape. Each takes a function that moves the nodes of its mesh file."""

import math

import numpy as np
from pytest import approx

from support.named_grid import evenly, write_grid
from support.own_cases import outputs, section
from support.vtu_arrays import point_arrays


def as_function(formulas, **values):
    """The map x + Reshape(x), evaluated by Python."""
    code = compile("(" + formulas.replace(";", ",").replace("^", "**") + ")", "Reshape", "eval")

    def move(*point):
        shifts = eval(code, vars(math) | values | dict(zip("xyz", point)))
        return tuple(x + shift for x, shift in zip(point, shifts))

    return move


def flap(folder, move=None, dim=2, curved=False, names=None):
    """A flap on the floor of a channel, whose boundaries have no conditions yet. The flap stands
    from x = 1 to 1.25, and is 0.5 high. In 3D the channel is 1 deep, and the flap half of that."""

    def region_at(x, y, z=0):
        return "flap" if 1 < x < 1.25 and y < 0.5 and z < 0.5 else "water"

    lines = [[0, 0.5, 1, 1.25, 1.75, 2.5], evenly(0, 1, 4 if dim == 2 else 2), [0, 0.5, 1]][:dim]
    options = {"boundary": names} if names else {}
    return (
        write_grid(folder / "flap.msh", lines, region_at, move=move, curved=curved, **options)
        | section("Geometry", fluid_regions="water", solid_regions="flap")
        | section("Model", mesh_motion="harmonic")
        | section("Parameters", fluid_density=4, kinematic_viscosity=0.25, solid_density=9)
        | {"Parameters/Shear modulus": 4e4, "Parameters/First Lame parameter": 6e4}
        | {"Solver/Tolerance": 1e-11}
    )


def driven(dim=2):
    """Conditions for the flap: a given inflow, an outflow, and walls."""
    return section(
        "Boundaries",
        inflow="left",
        outflow="right",
        wall="bottom, top" + ", back, front" * (dim - 2),
        inflow_velocity="y * (2 - y) + 0.1 * x; 0.1 * y" + "; 0" * (dim - 2),
    )


def all_quantities(probe=""):
    return outputs(
        "flux(right), mean_pressure(left), mean_wall_shear(interface), max_wall_shear(top), "
        "force(top), force(interface), max_von_mises(flap), max_displacement(flap), volume(flap)",
        probe,
    )


def output_names(row):
    names = list(row)
    last = max(i for i, name in enumerate(names) if name.startswith(("lift", "probe")))
    return [name for name in names[names.index("drag") : last + 1] if name != "residual"]


def assert_same_fields(vtu, reference, tolerance=1e-6):
    """The two may list their cells, and the nodes of a cell, in different orders."""

    def in_order(path):
        arrays = point_arrays(path)
        keys = np.column_stack([arrays["material"], arrays["points"].round(7) + 0.0])
        order = np.lexsort(keys.T)
        return {name: values[order] for name, values in arrays.items()}

    ours, theirs = in_order(vtu), in_order(reference)
    for name, values in theirs.items():
        assert ours[name] == approx(values, abs=tolerance * np.abs(values).max()), name
