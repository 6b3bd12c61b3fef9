"""The tip relief, lead slope and lead crowning that suit a stage best over its duty."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fem.gears.contact import ToothContact
from fem.gears.relief import longest_relief, relieved
from fem.gears.revolution import with_gears
from fem.shafts.seat import Performance, Seat
from meshes import GearPair
from meshes.arrays import Floats
from meshes.gears.modifications import Shape
from meshes.gears.profile import DEEPEST

STEPS, TRADE_STEPS = 70, 30  # trials for the aim, and for each other weight
TRADE = (0.0, 0.5, 1.0)  # weights of the pressure
PENALTY = 30  # on the objective, for each share by which a limit is exceeded
#: Of the relief's amount, its length, the slope and the crowning; in deflections, and the second in the longest relief.
BOUNDS = [(0, 2.2), (0.05, 1), (-8, 8), (0, 2)]
DEEPER = (1.0, 1.1, 1.25)  # factors on the best relief, since a tip may touch between the search's few positions
TICKS = STEPS + len(TRADE) * TRADE_STEPS + len(DEEPER)


@dataclass(frozen=True)
class Trial:
    pair: GearPair
    performance: Performance


class FlankSearch:
    """Both gears get one tip relief, and the pinion a slope and a crowning, instead of any that the gears have.

    `limits` are the greatest values of a `Performance`, by name.
    """

    def __init__(
        self,
        contact: ToothContact,
        seats: Sequence[Seat],
        shape: Shape,
        limits: Mapping[str, float],
        progress: Callable[[], None],
    ) -> None:
        self._contact, self._seats, self._shape, self._limits, self._progress = contact, seats, shape, limits, progress
        pair = contact.pair
        self._plain = with_gears(
            pair, *(replace(gear, lead_slope=0.0, lead_crowning=0.0) for gear in (pair.pinion, pair.wheel))
        )
        self._positions = 8 if pair.overlap_ratio > 0.8 else 16  # overlap smooths the cycle
        self._moments, self._trials = [0.0] * len(seats), dict[tuple[float, ...], Trial]()
        heaviest = max(seats, key=lambda seat: seat.force)
        aligned = contact.like(relieved(self._plain.misaligned(0.0), 0, 0, shape), same_wheels=False)
        deflection = Seat(heaviest.force, 1, 1).solve(aligned, self._positions).approach
        self._depth = min(deflection, DEEPEST * pair.pinion.module / 8)
        weights = [seat.share * seat.force**3 for seat in seats]
        slope = pair.misalignment + pair.face_width * np.average([seat.tilt for seat in seats], weights=weights)
        slope *= pair.face_widths[0] / pair.face_width / self._depth
        starts = [
            (amount, length, np.clip(slope, -7, 7), 0.1) for amount, length in ((0.6, 0.4), (1.1, 0.5), (0.9, 0.9))
        ]
        self._scales = min(
            (self._trial(start).performance for start in starts), key=lambda each: each.transmission_error
        )

    @property
    def trials(self) -> list[Trial]:
        return list(self._trials.values())

    def best(self, weight: float, positions: int) -> Trial:
        """For that weight of the pressure, beside the transmission error. The other weights are explored on the way.

        The last choice is made with that many `positions`.
        """
        self._descend(weight, STEPS - TRADE_STEPS)
        for other in TRADE:
            self._descend(other, TRADE_STEPS)
        self._descend(weight, TRADE_STEPS, 0.4)
        point = min(self._trials, key=lambda each: self._cost(self._trials[each], weight))
        finalists = [self._solve(np.multiply(point, [factor, 1, 1, 1]), positions) for factor in DEEPER]
        return min(finalists, key=lambda trial: self._cost(trial, weight))

    def so_far(self, weight: float) -> Trial:
        return min(self._trials.values(), key=lambda trial: self._cost(trial, weight))

    def _cost(self, trial: Trial, weight: float) -> float:
        """A per cent of pressure counts as much as ten of transmission error, whose range is that much wider."""
        own, scales = trial.performance, self._scales
        excess = sum(max(getattr(own, name) / (0.99 * limit) - 1, 0) for name, limit in self._limits.items())
        error = own.transmission_error / scales.transmission_error
        return float(
            (1 - weight) * error + 10 * weight * own.band_pressure / scales.band_pressure + 10 * PENALTY * excess
        )

    def _descend(self, weight: float, steps: int, size: float = 1.0) -> None:
        from scipy.optimize import minimize

        start = np.array(min(self._trials, key=lambda point: self._cost(self._trials[point], weight)))
        moves = size * np.diag(np.where(start < np.mean(BOUNDS, axis=1), 1, -1) * [0.25, 0.18, 0.15, 0.15])
        options = {"maxfev": steps, "initial_simplex": [start, *(start + moves)]}
        minimize(
            lambda point: self._cost(self._trial(point), weight),
            start,
            method="Nelder-Mead",
            bounds=BOUNDS,
            options=options,
        )

    def _trial(self, point: Sequence[float] | Floats) -> Trial:
        if (key := tuple(map(float, point))) not in self._trials:
            self._trials[key] = self._solve(np.array(key), self._positions)
        return self._trials[key]

    def _solve(self, point: Floats, positions: int) -> Trial:
        self._progress()
        amount, length, slope, crowning = point * [self._depth, longest_relief(self._plain), self._depth, self._depth]
        pair = relieved(self._plain, amount, length, self._shape)
        pair = with_gears(pair, replace(pair.pinion, lead_slope=slope, lead_crowning=crowning), pair.wheel)
        contact = self._contact.like(pair, same_wheels=False)
        meshes = [seat.solve(contact, positions, each) for seat, each in zip(self._seats, self._moments, strict=True)]
        self._moments, shares = [mesh.moment for mesh in meshes], [seat.share for seat in self._seats]
        return Trial(pair, Performance.of(meshes, shares, roots="root_stress" in self._limits))
