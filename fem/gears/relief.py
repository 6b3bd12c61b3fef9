"""Find the tip relief that minimises some measure of a pair's excitation."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from math import hypot

import numpy as np

from fem.gears.contact import ToothContact
from fem.gears.cycle import MeshCycle
from fem.gears.gauge import MEMBERS
from fem.gears.revolution import with_gears
from meshes import GearPair, TipRelief
from meshes.arrays import Floats
from meshes.brief import brief
from meshes.checks import require_positive
from meshes.gears.modifications import Shape
from meshes.gears.profile import DEEPEST

SURVEY = 7  # amounts and lengths of the first grid
SURVEY_POSITIONS = 14
SEARCH_STEPS = 60
MAP_SHARES = np.linspace(0.7, 1.3, 5)  # of the best amount and length
SHORTEST = 0.02  # of the longest relief
PENALTY = 30  # on the objective, for each share by which a limit is exceeded
TICKS = SURVEY**2 + SEARCH_STEPS + len(MAP_SHARES) ** 2


@brief
@dataclass(frozen=True, eq=False)
class ReliefOptimum:
    """The best relief, with its objective and its greatest pressure and root stress (Pa) on its own mesh.

    The relief has the same amount and the same length of roll on both gears of `pair`. `cycles` has
    one for each torque. `objectives` and `feasible` map the neighbourhood, with a row for each of `amounts`
    and a column for each of the pinion's `start_diameters`.
    """

    pair: GearPair
    cycles: tuple[MeshCycle, ...]
    unrelieved_cycles: tuple[MeshCycle, ...]
    objective: float
    max_pressure: float
    max_root_stress: float
    amounts: Floats
    start_diameters: Floats
    objectives: Floats
    feasible: np.ndarray


def ste_peak_to_peak(cycle: MeshCycle) -> float:
    return float(np.ptp(cycle.transmission_error))


def optimise_relief(
    contact: ToothContact,
    torques: Sequence[float],
    *,
    weights: Sequence[float] | None = None,
    shape: Shape = "linear",
    objective: Callable[[MeshCycle], float] = ste_peak_to_peak,
    max_pressure: float | None = None,
    max_root_stress: float | None = None,
    positions: int = 40,
    progress: Callable[[], None] = lambda: None,
) -> ReliefOptimum:
    """Minimise the weighted mean over `torques` of an `objective` that is never negative.

    Any tip relief that the gears have is replaced. Micrometres change the gaps but not the compliance, so
    every candidate uses the wheels of the unrelieved pair. A coarse grid picks the valley, and Nelder and
    Mead's method descends it.
    """
    from scipy.optimize import minimize

    check_request(contact, torques, weights, max_pressure, max_root_stress)
    limits = np.array([max_pressure or np.inf, max_root_stress or np.inf])
    plain = contact.like(relieved(contact.pair, 0.0, 0.0, shape), same_wheels=False)

    def assess(model: ToothContact, count: int, *, final: bool = False) -> tuple[tuple[MeshCycle, ...], float, Floats]:
        cycles = tuple(model.cycle(torque, count) for torque in torques)
        heaviest = cycles[int(np.argmax(torques))]
        root = max(heaviest.peak_root_stress(gear) for gear in MEMBERS) if final or max_root_stress else 0.0
        pressure = heaviest.peak_pressure if final or max_pressure else 0.0
        value = float(np.average([objective(cycle) for cycle in cycles], weights=weights))
        return cycles, value, np.array([pressure, root])

    before, unrelieved, _ = assess(plain, positions)
    # A pair that enters the mesh must clear the deflection of the one ahead of it.
    deflection = max(cycle.transmission_error.max() for cycle in before)
    units = np.array([min(deflection, DEEPEST * plain.pair.pinion.module / 3), longest_relief(plain.pair)])

    @cache
    def trial(amount: float, length: float, count: int = positions) -> tuple[float, float]:
        """The objective, and the share by which the limits are exceeded."""
        model = plain.like(relieved(plain.pair, amount * units[0], length * units[1], shape), same_wheels=True)
        _, value, peaks = assess(model, count)
        progress()
        return value, max((peaks / limits).max() - 1, 0.0)

    def cost(point: Sequence[float], count: int = positions) -> float:
        value, excess = trial(*map(float, point), count)
        return value + PENALTY * excess * max(value, unrelieved)

    grid = [(amount, length) for amount in np.linspace(0.2, 1.4, SURVEY) for length in np.linspace(0.1, 1, SURVEY)]
    start = np.array(min(grid, key=lambda point: cost(point, min(SURVEY_POSITIONS, positions))))
    options = {"maxfev": SEARCH_STEPS, "xatol": 2e-3, "initial_simplex": start - [[0, 0], [0.12, 0], [0, 0.07]]}
    best = minimize(cost, start, method="Nelder-Mead", bounds=[(0, 2.2), (SHORTEST, 1)], options=options).x

    amounts, lengths = best[0] * MAP_SHARES, np.unique(np.minimum(best[1] * MAP_SHARES, 1))
    around = np.array([[trial(amount, length, positions) for length in lengths] for amount in amounts])
    best = min([best, *((amount, length) for amount in amounts for length in lengths)], key=cost)
    pair = relieved(plain.pair, best[0] * units[0], best[1] * units[1], shape)
    cycles, value, peaks = assess(contact.like(pair, same_wheels=False), positions, final=True)
    for key, peak, limit in zip(("max_pressure", "max_root_stress"), peaks, limits, strict=True):
        if peak > 1.005 * limit:
            raise ValueError(f"{key}: no relief was found that meets it; the nearest gives {peak * 1e-6:.4g} MPa")
    return ReliefOptimum(
        pair=pair,
        cycles=cycles,
        objective=value,
        unrelieved_cycles=before,
        max_pressure=float(peaks[0]),
        max_root_stress=float(peaks[1]),
        amounts=amounts * units[0],
        start_diameters=np.array([_start(pair, 0, length * units[1]) for length in lengths]),
        objectives=around[..., 0],
        feasible=around[..., 1] < 1e-3,
    )


def check_request(
    contact: ToothContact, torques: Sequence[float], weights: Sequence[float] | None, *limits: float | None
) -> None:
    if contact.pair.period > 1:
        raise ValueError(
            "contact: relief is designed for teeth that are all alike; remove pitch errors, runout and crack"
        )
    if len(torques) == 0 or (weights is not None and len(weights) != len(torques)):
        raise ValueError("weights: give one for each torque")
    for torque, weight in zip(torques, torques if weights is None else weights, strict=True):
        contact.check_torque(torque)
        require_positive(weights=weight)
    for key, limit in zip(("max_pressure", "max_root_stress"), limits, strict=True):
        require_positive(**{key: 1.0 if limit is None else limit})


def longest_relief(pair: GearPair) -> float:
    """A roll length of relief a little over half the path of contact, if both flanks are that long."""
    flanks = min(profile.tip_roll - profile.form_roll for profile in pair.profiles)
    return min(0.55 * pair.contact_ratio * pair.pinion.base_pitch, 0.95 * flanks)


def _start(pair: GearPair, member: int, length: float) -> float:
    profile = pair.profiles[member]
    return 2 * hypot(profile.base_radius, profile.tip_roll - length)


def relieved(pair: GearPair, amount: float, length: float, shape: Shape) -> GearPair:
    reliefs = [TipRelief(amount, _start(pair, member, length), shape) if length else None for member in (0, 1)]
    return with_gears(pair, replace(pair.pinion, tip_relief=reliefs[0]), replace(pair.wheel, tip_relief=reliefs[1]))
