"""Geometry/Reshape: a sample equals a plain run on a mesh file whose nodes were moved alike."""

import numpy as np
import pytest
from pytest import approx

from support.named_grid import evenly
from support.own_cases import block, boundary, channel, outputs, section, soft_channel, variables
from support.shapes import all_quantities, as_function, assert_same_fields, driven, flap
from support.vtu_arrays import point_arrays

SKEW = "a * (0.2 * y + 0.1 * x * y); a^2 * 0.3 * y + 0.1 * a * x * y"
SKEW_3D = SKEW + "; 0.2 * a * z * (1 + 0.3 * x) + 0.1 * a * y"
TURN = "x * (cos(a) - 1) - y * sin(a); x * sin(a) + y * (cos(a) - 1)"
WAVE = "0.1 * a * sin(3 * y); 0.15 * y * sin(2 * x + a)"
SHEAR = "0.3 * a * y; 0.2 * a * y + 0.1 * a * x"  # keeps simplices straight
IN_TIME = section("Time", end=0.3, step=0.1, theta=0.6)
NO_OUTPUTS = ("sample", "residual", "converged", "time", "min_determinant")


@pytest.fixture
def compare(run, folder):
    """`case(folder, move)` gives the keys. Returns the sweep over the shapes."""

    def check(case, formulas, *keys, probe=None, values="0.4, 0.8", sample=1, **options):
        def with_probe(place):
            return {"Output/Probe points": ", ".join(map(str, place))} if probe else {}

        sweep = run(
            case(folder, None),
            *keys,
            with_probe(probe or ()),
            variables(a=values),
            {"Geometry/Reshape": formulas, "Output/VTU samples": sample},
            **options,
        ).converged()
        row = sweep.table()[sample]
        move = as_function(formulas, a=row["a"])
        moved_probe = with_probe(probe and move(*probe) or ())
        plain = run(case(folder, move), *keys, moved_probe, variables(a=row["a"])).converged()
        (expected,) = plain.table()
        for name in expected.keys() - set(NO_OUTPUTS):
            kin = [abs(value) for other, value in expected.items() if other[:-1] == name[:-1]]
            size = max(kin + [abs(expected["drag"])] * (name == "lift"))
            assert row[name] == approx(expected[name], abs=1e-7 * size + 1e-13), name
        assert_same_fields(*(max(r.output.glob("sample-*.vtu")) for r in (sweep, plain)))
        return sweep

    return check


def curved_flap(folder, move):
    return flap(folder, move, curved=True)


def flap_3d(folder, move):
    return flap(folder, move, dim=3)


def test_the_soft_channel_agrees_with_an_independent_implementation(run, folder):
    layers = "0; if(y < 0.01, y * (h / 0.01 - 1), h - 0.01 + (y - 0.01) * (d / 0.002 - 1))"
    result = run(
        soft_channel(folder, 20, (4, 2)),
        variables(h="0.01, 0.012", d="0.0015, 0.002"),
        {"Geometry/Reshape": layers},
    ).converged()
    rows = {(row["h"], row["d"]): (row["flux_outlet"], row["probe1_uy"]) for row in result.table()}
    assert rows[0.012, 0.0015] == approx((2.309768201e-3, 2.182875216e-3), rel=1e-8)
    assert rows[0.01, 0.002] == approx((1.257006691e-3, 1.390448979e-3), rel=1e-8)


@pytest.mark.parametrize("elements", ["q1", "q2", "taylor-hood", "p2-p1"])
@pytest.mark.parametrize("dim", [2, 3])
def test_every_element_follows_the_shape_with_its_outputs(compare, elements, dim):
    straight = SHEAR + "; 0.1 * a * y" * (dim - 2)
    formulas = straight if elements == "p2-p1" else [SKEW, SKEW_3D][dim - 2]
    gravity = ", ".join(["0.3", "-1", "0.2"][:dim])
    compare(
        [flap, flap_3d][dim - 2],
        formulas,
        driven(dim),
        all_quantities(),
        section("Model", elements=elements, gravity=gravity),
        probe=(1.1, 0.4, 0.2)[:dim],
    )


@pytest.mark.parametrize("formulas", [TURN, WAVE])
def test_a_formula_may_be_nonlinear_in_the_variables_and_the_place(compare, formulas):
    keys = driven(), all_quantities(), section("Model", gravity="0, -1")
    sweep = compare(curved_flap, formulas, *keys, values="linspace(0.1, 0.3, 30)", sample=17)
    assert sweep.summary["factorizations"] < 10


def test_loads_and_resistances_see_the_reshaped_boundaries(compare):
    def names(side, x, y):
        return "foot" if side == "bottom" and 1 < x < 1.25 else side

    compare(
        lambda folder, move: flap(folder, move, names=names),
        SKEW,
        section("Boundaries", wall="bottom, top"),
        boundary("left", "pressure", pressure="20 + 5 * y + x"),
        boundary("right", "pressure", pressure="y", resistance=7),
        boundary("foot", "spring", stiffness="1e5 * x"),
        boundary("interface", "traction", traction="y; x * y"),
        all_quantities(),
    )


def test_a_displacement_sees_the_reshaped_boundary(compare):
    compare(
        lambda folder, move: block(folder, move=move),
        SKEW,
        section("Boundaries", wall="left", free="bottom"),
        boundary("right", "displacement", displacement="0.01 * x * y; free"),
        boundary("top", "pressure", pressure="x"),
        probe=(1, 0.5),
    )


@pytest.mark.parametrize("dim", [2, 3])
def test_a_flow_rate_has_the_profile_of_its_reshaped_inlet(compare, dim):
    # In 3D the inlet becomes a trapezoid.
    formulas = ["0.2 * a * y; 0.4 * a * y", "0.2 * a * z; 0.4 * a * y * (1 + z); 0"][dim - 2]
    keys = section("Boundaries", outflow="right", wall="bottom, top" + ", back, front" * (dim - 2))
    sweep = compare(
        [flap, flap_3d][dim - 2],
        formulas,
        keys,
        boundary("left", "flow-rate", flow_rate="0.3 * a"),
        all_quantities(),
    )
    assert sweep.column("flux_right") == approx([0.12, 0.24], rel=1e-9)


@pytest.mark.parametrize("time", [{}, IN_TIME])
@pytest.mark.parametrize("dim", [2, 3])
def test_slip_planes_turn_with_the_shape(compare, dim, time):
    # The top opens like a diffuser. In 3D, the flap also slides along the turning back.
    formulas = "0; 0.2 * a * x * y" + "; 0.1 * a * x" * (dim - 2)
    compare(
        [flap, flap_3d][dim - 2],
        formulas,
        section("Boundaries", wall="bottom", slip="top" + ", back, front" * (dim - 2)),
        boundary("left", "flow-rate", flow_rate="0.3 * t" if time else 0.3),
        boundary("right", "pressure", resistance=3),
        outputs("flux(right), force(top)"),
        time,
        probe=(1.1, 0.4, 0.2)[:dim],
    )


def test_a_slip_wall_may_turn_for_a_single_sample(run, folder):
    result = run(
        flap(folder),
        section("Boundaries", wall="bottom", slip="top", outflow="right"),
        boundary("left", "flow-rate", flow_rate=0.3),
        {"Geometry/Reshape": "0; if(design == 2, 0.2 * x * y, 0)"},
        variables(design="1, 2, 3"),
        outputs("flux(right), volume(water)"),
    ).converged()
    assert result.column("flux_right") == approx([0.3] * 3, rel=1e-9)
    assert result.column("volume_water")[1] > 1.2 * result.column("volume_water")[0]


def test_a_curved_slip_wall_changes_with_the_shape(compare):
    def bumpy(folder, move):
        bump = as_function("0; 0.1 * y * sin(x)")
        return curved_flap(folder, lambda *x: (move or (lambda *same: same))(*bump(*x)))

    keys = driven() | section("Boundaries", wall="bottom", slip="top")
    compare(bumpy, "0; 0.1 * a * y * x^2", keys, outputs("force(top)"))


def test_an_enclosed_flow_has_a_mean_pressure_of_zero_on_its_own_shape(compare):
    compare(
        lambda folder, move: channel(folder, (evenly(0, 1, 3),) * 2, move=move),
        "a * x * y; a * y",
        section("Boundaries", wall="left, right, bottom"),
        boundary("top", "velocity", velocity="x; 0"),
        probe=(0.3, 0.6),
    )


def test_a_sealed_fluid_keeps_the_volume_of_its_own_shape(compare):
    walls = section("Boundaries", wall="left, right, bottom, top")
    compare(flap, SKEW, walls, section("Model", gravity="1, -3"), outputs("volume(water)"))


@pytest.mark.parametrize("start", ["rest", "stationary"])
def test_in_time(compare, start):
    keys = driven(), all_quantities(), IN_TIME, {"Time/Start": start}
    compare(flap, SKEW, *keys, values="linspace(0.3, 0.5, 12)", sample=7, probe=(1.1, 0.4))


@pytest.mark.parametrize("ranks, groups", [(2, 1), (3, 2)])
def test_on_several_ranks(compare, ranks, groups):
    compare(
        flap,
        "0; 0.2 * a * x * y",
        section("Boundaries", wall="bottom", slip="top"),
        boundary("left", "flow-rate", flow_rate=0.3),
        boundary("right", "pressure", resistance=3),
        section("Model", gravity="0, -1"),
        {"Solver/Groups": groups},
        values="linspace(0.3, 0.5, 20)",
        sample=13,
        ranks=ranks,
    )


def test_with_multigrid(compare):
    sweep = compare(
        flap_3d,
        "0.1 * a * y; 0.2 * a * y; 0.1 * a * x",
        driven(3) | section("Boundaries", wall="bottom, top", slip="back, front"),
        {"Solver/Linear solver": "multigrid", "Geometry/Refinements": 1},
        values="linspace(0.3, 0.5, 10)",
    )
    assert sweep.summary["linear_solver"] == "multigrid"


def test_water_stays_at_rest_in_any_shape(run, folder):
    lines = (evenly(0, 1, 2),) * 3
    result = run(
        channel(folder, lines),
        section("Boundaries", wall="left, right, bottom, back, front", outflow="top"),
        section("Model", gravity="0, -10, 0"),
        variables(a=0.1),
        {"Geometry/Reshape": "a * sin(3 * y * z); a * y * cos(3 * x * z); a * sin(2 * x + 3 * y)"},
    ).converged()
    fields = point_arrays(result.output / "sample-00000.vtu")
    assert np.abs(fields["velocity"]).max() < 1e-10
    assert fields["pressure"].max() == approx(4 * 10 * 1.1)


def test_the_stiffened_mesh_motion_is_that_of_the_mesh_as_drawn(run, folder):
    """So the outputs differ from those of a moved file, but by far less than the mesh's error."""
    keys = driven() | section("Model", mesh_motion="stiffened") | variables(a=0.8)
    reshaped = run(flap(folder), keys, {"Geometry/Reshape": SKEW}).converged()
    moved = flap(folder, as_function(SKEW, a=0.8))
    plain, finer = (run(moved, keys, {"Geometry/Refinements": n}).converged() for n in (0, 1))
    assert abs(reshaped["drag"] - plain["drag"]) < 0.1 * abs(finer["drag"] - plain["drag"])
