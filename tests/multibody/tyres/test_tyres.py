from dataclasses import replace
from math import pi, radians

import numpy as np
import pytest
from scipy import stats

from multibody import (
    CentringDefect,
    DepositionDefect,
    JunctionDefect,
    LocalDefect,
    OverlapDefect,
    ShiftDefect,
    SpreadingDefect,
    TensioningDefect,
    Tyre,
    TyreLayer,
    TyreProduction,
    TyreSize,
    Unbalance,
)

R, L, H, RHO, OFFSET = 0.3, 0.2, 0.002, 1200.0, 0.004
LAYER = TyreLayer(R, L, H, RHO, offset=OFFSET)
PLANES = (-0.07, 0.09)
U, V, W = np.meshgrid(*[(np.arange(n) + 0.5) / n for n in (100, 100, 4)])


def block(length, across, up, sign=1):
    """Cells of a solid: its length round the tyre may vary with V, which runs across it. Gives mass, r, z and angle."""
    mass = sign * RHO * length * (across[1] - across[0]) * (up[1] - up[0]) / U.size + 0 * U
    return np.array(
        [
            mass,
            R + up[0] + W * (up[1] - up[0]),
            OFFSET + across[0] + V * (across[1] - across[0]),
            length * (U - 0.5) / R,
        ]
    )


def tilted(length, tilt, shift):
    mass, _, _, angle = block(length, (0, L), (0, H))
    return np.array([mass, R + V * L * np.sin(tilt), OFFSET + shift + L / 2 - V * L * np.cos(tilt), angle])


WHOLE, FLAT = (-L / 2, L / 2), (-H / 2, H / 2)
SHAPES = [
    (OverlapDefect(LAYER, 0.02, 0.005, 0.003), [block(0.02 - 0.015 * V, np.add(WHOLE, 0.003), (0, H))]),
    (OverlapDefect(LAYER, 0.004, -0.01), [block(0.004 - 0.014 * V, WHOLE, (0, H))]),
    (JunctionDefect(LAYER, 0.002, shift=0.001), [block(0.002, np.add(WHOLE, 0.001), (0, H), -1)]),
    (JunctionDefect(LAYER, -0.002, -0.006), [block(0.002 + 0.004 * V, WHOLE, (0, H))]),
    (LocalDefect(LAYER, 0.03, 0.02, 0.15), [block(0.03, (0.05, 0.07), (0, H))]),
    (LocalDefect(LAYER, 0.03, 0.02, missing=True), [block(0.03, (-0.1, -0.08), (0, H), -1)]),
    (TensioningDefect(LAYER, 0.4, 5e-4), [block(0.4, WHOLE, (0, 5e-4))]),
    (TensioningDefect(LAYER, 0.4, -5e-4), [block(0.4, WHOLE, (H / 2 - 5e-4, H / 2), -1)]),
    (SpreadingDefect(LAYER, 0.1, 2e-4), [block(0.1, WHOLE, (0, 2e-4))]),
    (SpreadingDefect(LAYER, 0.1, -0.01, sideways=True), [block(0.1, (0.09, 0.1), (0, H), -1)]),
    (ShiftDefect(LAYER, 2 * pi * R, 0.01), [block(2 * pi * R, (-0.005, 0.005), (-H, 0))]),
    (
        ShiftDefect(LAYER, 0.9, 0.01, moved=True),
        [block(0.9, np.add(WHOLE, 0.01), (-H, 0)), block(0.9, WHOLE, (-H, 0), -1)],
    ),
    (DepositionDefect(LAYER, 0.05, 0.2, 0.002), [tilted(0.05, 0.2, 0.002)]),
    (
        DepositionDefect(LAYER, 0.05, -0.01, 0.002, moved=True),
        [tilted(0.05, -0.01, 0.002), tilted(0.05, 0, 0) * [[[[-1]]], [[[1]]], [[[1]]], [[[1]]]]],
    ),
    (CentringDefect(LAYER, 0.1, -0.01), [block(0.1, np.add(WHOLE, -0.01), FLAT)]),
]


@pytest.mark.parametrize(("defect", "solids"), SHAPES, ids=[type(defect).__name__ for defect, _ in SHAPES])
def test_defects_against_integration_over_their_shape(defect, solids):
    mass, radius, axial, angle = np.concatenate(solids, axis=1)
    moments, found = mass * radius * np.exp(1j * (angle + 2)), Unbalance.of(replace(defect, angle=2.0).lumps)
    scale = np.abs(moments).sum()
    assert defect.mass == pytest.approx(mass.sum(), abs=1e-9)
    assert found.static == pytest.approx(moments.sum(), abs=1e-4 * scale)
    # A lump has no product of inertia of its own, which a tilted strip has.
    own = (
        -(mass * (radius - R - (radius - R).mean()) * (axial - axial.mean())).sum()
        if isinstance(defect, DepositionDefect)
        else 0
    )
    assert found.couple == pytest.approx((moments * axial).sum() + own * np.exp(2j), abs=1e-3 * scale * L)


@pytest.mark.parametrize(
    ("marking", "diameter"), [("195/60R15", 0.615), ("p225/45 zr 17 94W", 0.6343), ("315/80 R22,5", 1.0755)]
)
def test_markings(marking, diameter):
    assert 2 * TyreSize.from_marking(marking).radius == pytest.approx(diameter)


def test_corrections_cancel_force_and_moment():
    tyre = Tyre([LAYER], {str(n): replace(defect, angle=n) for n, (defect, _) in enumerate(SHAPES)})
    masses = np.array(tyre.unbalance.corrections(PLANES, 0.19))
    assert 0.19 * masses.sum() + sum(lump.moment for lump in tyre.lumps) == pytest.approx(0, abs=1e-15)
    assert 0.19 * masses @ PLANES + sum(lump.moment * lump.axial for lump in tyre.lumps) == pytest.approx(0, abs=1e-15)
    with pytest.raises(ValueError, match="planes: the two coincide"):
        tyre.unbalance.corrections((0.05, 0.05), 0.19)


def test_the_principal_axis_is_that_of_the_inertia_tensor():
    patch = LocalDefect(LAYER, 0.005, 0.005, 0.19, angle=1.0)
    mass, radius, axial, _ = (each.ravel() for each in block(2 * pi * (R + H / 2), WHOLE, (0, H)))
    mass, places = (
        np.append(mass, patch.mass),
        np.append(radius * np.exp(2j * pi * U.ravel()), patch.radius * np.exp(1j)),
    )
    points = np.column_stack([places.real, places.imag, np.append(axial, patch.axial)])
    centre = mass @ points / mass.sum()
    axis = np.linalg.eigh((points - centre).T * mass @ (points - centre))[1][:, 0]
    tyre = Tyre([LAYER], {"patch": patch})
    assert tyre.eccentricity == pytest.approx(complex(*centre[:2]), rel=1e-3)
    assert tyre.tilt == pytest.approx(complex(*axis[:2]) / axis[2], rel=1e-3)


def test_grade():
    # U = 9549 G m / n: 10 kg at 1000 rpm may have 3820 g·mm in G 40.
    assert [Unbalance(each * 1e-6).grade(10, 1000 * pi / 30) for each in (3810, 3830)] == [40, 100]


def test_unbalance_from_synthetic_load_cells():
    angle, cells = np.linspace(1, 30, 4000), (0.2, 0.5)
    force = 60**2 * 0.004 * np.cos(angle + radians(70))  # of one mass at z = -0.05, outside both cells
    noise = np.random.default_rng(0).normal(0, 0.3, (2, 4000)) + 40 + angle / 3
    found = Unbalance.from_load_cells(angle % (2 * pi), np.outer([0.55 / 0.3, -0.25 / 0.3], force) + noise, cells, 60)
    assert found.static == pytest.approx(0.004 * np.exp(1j * radians(70)), rel=0.003)
    assert found.couple == pytest.approx(-0.05 * found.static, rel=0.02)


def test_reject_rate_and_causes_of_a_rayleigh_distribution():
    middle = replace(LAYER, offset=0.0)
    defects = {"x": OverlapDefect(middle, 0.0), "y": OverlapDefect(middle, 0.0, angle=pi / 2)}
    sigma = RHO * L * H * 0.002 * (R + H / 2) / 0.19
    production = TyreProduction(
        Tyre([middle], defects), {name: {"length": 0.006} for name in defects}, PLANES, 0.19, max_static=2 * sigma
    )
    batch = production.sample(120_000, seed=3)
    assert batch.reject_rate == pytest.approx(np.exp(-2), abs=0.003)
    assert batch.shares == pytest.approx({"x": 0.5, "y": 0.5}, abs=0.01)
    assert batch.reject_rates_without["x"] == pytest.approx(2 * stats.norm.sf(2), abs=0.002)
    assert production.sample(1000, 3).static == pytest.approx(batch.static[:1000])
    assert production.sample(1000, 4).static != pytest.approx(batch.static[:1000])


def test_three_equal_splices_are_best_a_third_of_a_turn_apart():
    production = TyreProduction(Tyre([LAYER], {name: OverlapDefect(LAYER, 0.01) for name in "abc"}), {}, PLANES, 0.19)
    best = production.with_best_angles(["b", "c"]).tyre.defects
    assert sorted(best[name].angle for name in "bc") == pytest.approx([2 * pi / 3, 4 * pi / 3], abs=1e-4)


def test_mirror_images_have_the_same_static_unbalance():
    assert ShiftDefect(LAYER, 0.1, -0.005).mass == ShiftDefect(LAYER, 0.1, 0.005).mass == pytest.approx(RHO * H * 5e-4)
