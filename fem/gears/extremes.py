"""The greatest value of a figure over a mesh cycle, wherever it lies between the positions that were asked for."""

from collections.abc import Callable, Sequence
from math import ceil
from typing import Generic, TypeVar

import numpy as np

FEWEST = 16  # positions in a cycle from which to start
FINEST = 0.008  # base pitches: the peaks are kinks, and half of this from one costs under 0.5 %
FLAT = 0.003  # a maximum that both neighbours come this near to is found

State = TypeVar("State")


class CycleSearch(Generic[State]):
    """`states` are evenly spaced over `cycles` from `start`. All figures share the further ones that `solve` gives."""

    def __init__(self, solve: Callable[[float], State], states: Sequence[State], start: int, cycles: int) -> None:
        self._solve, self._start, self._cycles, self._count = solve, start, cycles, len(states)
        self._states = {round(cycles * index / len(states), 9): state for index, state in enumerate(states)}

    def greatest(self, measure: Callable[[State], float]) -> float:
        """By halving the steps on both sides of the two highest maxima."""
        count = self._count * ceil(FEWEST * self._cycles / self._count)
        step = self._cycles / count
        places = step * np.arange(count)
        values = np.array([measure(self._at(place)) for place in places])
        if np.isnan(values).any():
            return np.nan
        before, after, best = np.roll(values, 1), np.roll(values, -1), values.max()
        summits = np.flatnonzero((values >= before) & (values >= after))
        for index in summits[np.argsort(-values[summits])][:2]:
            place, around, width = places[index], [before[index], values[index], after[index]], step
            # A kink may rise over its highest sample by as much as that stands over the lower neighbour.
            while width > FINEST and 2 * around[1] - min(around) > best + FLAT * abs(best):
                width /= 2
                lower, upper = (measure(self._at(place + side * width)) for side in (-1, 1))
                five = [around[0], lower, around[1], upper, around[2]]
                top = 1 + int(np.argmax(five[1:4]))
                place, around, best = place + (top - 2) * width, five[top - 1 : top + 2], max(best, five[top])
        return float(best)

    def _at(self, place: float) -> State:
        if (key := round(float(place) % self._cycles, 9)) not in self._states:
            self._states[key] = self._solve(self._start + key)
        return self._states[key]
