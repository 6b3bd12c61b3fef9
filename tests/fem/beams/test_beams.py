"""Beams against closed forms, most of them in Roark's Formulas for Stress and Strain."""

from math import log, pi, sqrt

import numpy as np
import pytest

from fem import STEEL, Beam, Circle, Frame, LineLoad, Outline, PointLoad, Rectangle, Spin, Support, Tine

E, G, RHO = STEEL.youngs_modulus, STEEL.shear_modulus, STEEL.density
ROOT, TIP = (0, 0, 0), (1, 0, 0)
COWPER = 10 * 1.3 / (12 + 11 * 0.3)


def cantilever(section, **options):
    return Frame([Beam([ROOT, TIP], section, **options)], [Support(ROOT)])


def under(frame, force=(0, 0, 0), moment=(0, 0, 0), at=TIP):
    return frame.solve([PointLoad(at, force, moment)]).beams[0]


def order(errors):
    return np.log2(np.abs(np.array(errors[:-1]) / errors[1:]))


@pytest.mark.parametrize(("height", "elements"), [(1.0, 1), (0.2, 3), (1e-4, 1), (0.01, 10_000)])
def test_bending_and_shear_from_stubby_to_slender_without_locking(height, elements):
    tip = under(cantilever(Rectangle(height, height), elements=elements), (0, 0, 1)).motion[-1, 2]
    assert tip == pytest.approx(4 / (E * height**4) + 1 / (COWPER * G * height**2), rel=1e-4 if elements > 3 else 1e-7)


@pytest.mark.parametrize(("aspect", "beta", "alpha"), [(1, 0.1406, 0.208), (2, 0.229, 0.246), (0.1, 0.312, 0.312)])
def test_torsion_of_rectangles(aspect, beta, alpha):
    state, (thin, wide) = (
        under(cantilever(Rectangle(0.02 * aspect, 0.02)), moment=(5, 0, 0)),
        sorted([0.02 * aspect, 0.02]),
    )
    assert state.motion[-1, 3] == pytest.approx(5 / (G * beta * wide * thin**3), rel=0.002)
    assert state.shear_stress.max() == pytest.approx(5 / (alpha * wide * thin**2), rel=0.002)


def test_equivalent_stresses_and_reactions_of_a_shaft():
    state = cantilever(Circle(0.04, 0.02)).solve([PointLoad(TIP, moment=(400, 300, 0))])
    modulus = pi * (0.04**4 - 0.02**4) / (32 * 0.04)
    assert state.beams[0].tresca.max() == pytest.approx(500 / modulus)
    assert state.beams[0].von_mises.max() == pytest.approx(sqrt(300**2 + 0.75 * 400**2) / modulus)
    assert state.reactions[0] == pytest.approx([0, 0, 0, -400, -300, 0], abs=1e-5)


def test_a_curved_beam_converges_at_second_order():
    angles, area, second = np.linspace(0, pi / 2, 30), pi * 0.05**2, pi * 0.05**4 / 4
    arc, shear = np.column_stack([np.cos(angles), np.sin(angles), 0 * angles]), G * area * 7.8 / 8.8
    exact = [
        pi / 4 * (1 / (E * second) + 1 / (E * area) + 1 / shear),
        pi / (4 * E * second) + (3 * pi / 4 - 2) / (2 * G * second) + pi / (2 * shear),
    ]
    frames = [Frame([Beam(arc, Circle(0.1), curved=True, elements=n)], [Support(arc[0])]) for n in (8, 16, 32)]
    errors = [under(frame, (0, 1, 1), at=arc[-1]).motion[-1, 1:3] / exact - 1 for frame in frames]
    assert order(errors) == pytest.approx(2, abs=0.1)
    assert np.abs(errors[-1]).max() < 1e-3


def test_a_taper_converges_at_second_order():
    # The width falls from 2 b to b: ∫ x² / (1 + x) = ln 2 - 1/2, and ∫ 1 / (1 + x) = ln 2.
    exact = 12 * (log(2) - 0.5) / (E * 0.05 * 0.02**3) + log(2) / (COWPER * G * 0.05 * 0.02)
    frames = [cantilever(Rectangle(0.1, 0.02), end_section=Rectangle(0.05, 0.02), elements=n) for n in (8, 16, 32)]
    errors = [under(frame, (0, 0, 1)).motion[-1, 2] / exact - 1 for frame in frames]
    assert order(errors) == pytest.approx(2, abs=0.05)
    assert abs(errors[-1]) < 2e-4


def test_macneal_and_harders_twisted_beam():
    # Finite Elements in Analysis and Design 1 (1985): 12 × 1.1 × 0.32, twisted by 90°, with E = 29e6.
    beam = Beam([ROOT, (12, 0, 0)], Rectangle(1.1, 0.32), type(STEEL)(29e6, 0.22), twist=pi / 2, elements=48)
    frame = Frame([beam], [Support(ROOT)])
    assert under(frame, (0, 0, 1), at=(12, 0, 0)).motion[-1, 2] == pytest.approx(0.005424, rel=0.003)
    assert under(frame, (0, 1, 0), at=(12, 0, 0)).motion[-1, 1] == pytest.approx(0.001754, rel=0.003)


def test_line_loads_springs_and_joints():
    section, bending = Circle(0.002), E * pi * 0.002**4 / 64
    halves = [Beam([ROOT, (0.5, 0, 0)], section), Beam([TIP, (0.5, 0, 0)], section)]
    held = [Support(ROOT), Support(TIP, springs={"z": 3 * bending})]
    state = Frame(halves, held).solve([LineLoad((0, 0, -1), beam=n) for n in (0, 1)])
    assert state.reactions[1, 2] == pytest.approx(3 / 16, rel=1e-4)  # half that of a rigid prop
    wedge = cantilever(section).solve([LineLoad((0, 0, 0), start=0.4, stop=0.7, end_intensity=(0, 20, 0))])
    assert wedge.reactions[0, [1, 5]] == pytest.approx([-3, -3 * 0.6])


def test_a_ring_closes_on_itself():
    angles = np.linspace(0, 2 * pi, 201)
    ring = Beam(np.column_stack([np.cos(angles), np.sin(angles), 0 * angles]), Circle(0.01))
    state = under(Frame([ring], [Support(TIP)]), (1, 0, 0), at=(-1, 0, 0))
    assert state.motion[:, 0].max() == pytest.approx((pi / 4 - 2 / pi) / (E * pi * 0.01**4 / 64), rel=1e-3)


def test_timoshenko_frequencies_converge():
    area, second = 0.1 * 0.2, 0.2 * 0.1**3 / 12
    shear = COWPER * G * area
    coupling = RHO * area + RHO * second * pi**2 + RHO * area * E * second * pi**2 / shear
    exact = sqrt(min(np.roots([RHO**2 * area * second / shear, -coupling, E * second * pi**4]))) / (2 * pi)
    held = [Support(ROOT, ["x", "y", "z", "rx"]), Support(TIP, ["y", "z"])]
    errors = [
        Frame([Beam([ROOT, TIP], Rectangle(0.2, 0.1), elements=n)], held).modes(1).frequencies[0] / exact - 1
        for n in (8, 16, 32)
    ]
    assert order(errors).min() > 1.9
    assert 0 < errors[-1] < 2e-5


def test_a_spinning_blade():
    # Wright, Smith, Thresher and Wang, J. Appl. Mech. 49 (1982): 3.5160 at rest and 7.3604 at a speed of 6.
    frame, unit = cantilever(Rectangle(0.001, 0.001), elements=100), sqrt(E / RHO / 12) * 0.001
    assert 2 * pi * frame.modes(1).frequencies / unit == pytest.approx([3.5160], rel=1e-4)
    spinning = frame.modes(2, spin=Spin(6 * unit)).frequencies
    assert 2 * pi * spinning / unit == pytest.approx([sqrt(7.3604**2 - 36), 7.3604], rel=2e-4)
    assert frame.solve(spin=Spin(100)).beams[0].normal_stress.max() == pytest.approx(RHO * 100**2 / 2)


def test_a_shaft_seen_from_itself_whirls_faster_and_slower_by_its_speed():
    frame = cantilever(Circle(0.005))
    still = frame.modes(1).frequencies[0]
    assert frame.modes(2, spin=Spin(2 * pi, TIP)).frequencies == pytest.approx([still - 1, still + 1], rel=1e-4)
    with pytest.raises(ValueError, match="spin: is beyond a critical speed"):
        frame.modes(2, spin=Spin(7 * still, TIP))


def test_an_outline_matches_the_rectangle_even_when_turned():
    pytest.importorskip("sectionproperties")
    corners = np.array([2 + 1j, -2 + 1j, -2 - 1j, 2 - 1j]) * 0.01 * np.exp(0.5j) + 0.3
    outline, half = (Outline(np.column_stack([each.real, each.imag])) for each in (corners, corners / 2))
    plain = cantilever(
        Rectangle(0.04, 0.02), end_section=Rectangle(0.02, 0.01), width_direction=(0, np.cos(0.5), np.sin(0.5))
    )
    found, exact = (under(frame, (100, 30, 50), (80, 0, 0)) for frame in (cantilever(outline, end_section=half), plain))
    assert found.motion[-1] == pytest.approx(exact.motion[-1], rel=1e-3)
    assert found.von_mises.max(axis=1) == pytest.approx(exact.von_mises.max(axis=1), rel=0.01)


def test_a_channel_twists_unless_it_is_loaded_at_its_shear_centre():
    pytest.importorskip("sectionproperties")
    b, h, t = 0.05, 0.1, 0.001
    half = [(b, h / 2 - t), (b, h / 2 + t), (-t, h / 2 + t)]
    frame = cantilever(Outline([(t, h / 2 - t), *half, *((y, -z) for y, z in half[::-1]), (t, t - h / 2)]))
    offset = 3 * b**2 / (6 * b + h) + b**2 / (2 * b + h)  # from the centroid, for thin walls
    assert abs(under(frame, (0, 0, 1), (-offset, 0, 0)).motion[-1, 3]) < 0.01 * under(frame, (0, 0, 1)).motion[-1, 3]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (
            lambda: under(Frame([Beam([ROOT, TIP], Circle(0.01))], []), force=(0, 0, 1)),
            r"supports: too few; beams\[0\] is free to move along x",
        ),
        (
            lambda: Frame([Beam([ROOT, TIP], Circle(0.01))], [Support(at, "xyz") for at in (ROOT, TIP)]).solve(
                [LineLoad(TIP)]
            ),
            r"axis \(1, 0, 0\)",
        ),
        (
            lambda: Frame(
                [Beam([ROOT, TIP], Circle(0.01)), Beam([(0, 1, 0), (1, 1, 0)], Circle(0.01))], [Support(ROOT)]
            ).solve([LineLoad(TIP)]),
            r"beams\[1\]",
        ),
        (lambda: Rectangle(0.01, 0), "height: must be greater than zero"),
        (lambda: under(cantilever(Circle(0.01)), at=(1, 0.1, 0)), "100 mm off the nearest beam"),
        (lambda: cantilever(Circle(0.01)).solve([LineLoad(TIP, stop=1.2)]), "within the beam's 1000 mm"),
        (lambda: Tine(0.32, 0.05, 0.015, 0.125).stresses(600, 0.4), "depth: 400 mm is beyond the tine"),
    ],
)
def test_refusals(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_a_tine_under_a_turning_force():
    tine, mean = Tine(0.32, 0.05, 0.015, 0.125), RHO * 50**2 * 0.125 * 3 * 0.32**2 / 0.015
    stresses, amplitude = tine.stresses(662, 0.15, 50, directions=360), np.hypot(*tine.formula_stresses(662, 0.15))
    assert stresses.stress_range.max() == pytest.approx(2 * amplitude, rel=1e-4)
    assert stresses.tresca.max() == pytest.approx(amplitude + mean, rel=1e-4)
    assert stresses.fatigue_safety(200e6, 1e9) == pytest.approx(1 / (amplitude / 200e6 + mean / 1e9), rel=1e-4)


def test_a_beam_joins_its_own_span_where_it_ends_on_it():
    loop, section = [(0.5, 0.5, 0), (0.5, 0, 0)], Circle(0.02)
    one = Frame([Beam([ROOT, TIP, (1, 0.5, 0), *loop], section)], [Support(ROOT)])
    two = Frame([Beam([ROOT, TIP], section), Beam([TIP, (1, 0.5, 0), *loop], section)], [Support(ROOT)])
    first, second = (np.abs(under(frame, (0, 100, 0)).motion).max(axis=0)[1] for frame in (one, two))
    assert first == pytest.approx(second, rel=0.05)


def test_a_long_beam_does_not_weld_short_ones_that_are_near_each_other():
    ends = [[ROOT, (0.2, 0, 0)], [(0, 0.0015, 0), (0.2, 0.0015, 0)], [(0, 5, 0), (10, 5, 0)]]
    frame = Frame([Beam(each, Circle(0.001)) for each in ends], [Support(each[0]) for each in ends])
    assert not frame.solve([PointLoad((0.2, 0, 0), (0, 0, 1))]).beams[1].motion.any()
