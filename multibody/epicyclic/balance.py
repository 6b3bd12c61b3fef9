"""The accelerations and the forces of an epicyclic train at one instant.

Friction depends on the signs of four speeds and two forces. For given signs the equations are linear, so the
algebraic loop is closed exactly, by trying signs until they agree with the solution.
"""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from multibody.checks import Floats
from multibody.epicyclic.train import FORCE_SIGNS, RUBBING, EpicyclicTrain

#: The speeds whose signs matter: those of sun, ring and carrier, and that of the sun past the carrier.
SLIPS = np.array([[1.0, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [1, 0, -1, 0]])
ROLLING = 3
#: Their signs when the sun is ahead of the carrier, and so the carrier ahead of the ring.
_ORDERS = [(1, 1, 1), (1, 0, 1), (1, -1, 1), (1, -1, 0), (1, -1, -1), (0, -1, -1), (-1, -1, -1)]


class Instant(NamedTuple):
    """`outer` are the torques from outside, and `inner` those of the teeth and the bearings."""

    senses: Floats
    rates: Floats
    forces: Floats
    outer: Floats
    inner: Floats


class Balance:
    """`friction` is that of the loads. The members in `controlled` have given accelerations."""

    def __init__(self, train: EpicyclicTrain, inertias: Floats, friction: Floats, controlled: Sequence[int]) -> None:
        self.inertias, self.friction, self.controlled, self.motions = (
            inertias,
            friction,
            controlled,
            train.gears.motions,
        )
        bearings = train.all_bearing_torques
        self.dry = friction + bearings * [1, 0, 1, 0]
        # The bearings of the ring and the planets turn only when the gears roll.
        self.rolling_friction = bearings[[1, 3]] @ RUBBING[[1, 3]]
        self.mesh_loss = 1 - min(train.sun_mesh) * min(train.ring_mesh)
        self.arms = {(rolling, signs): train.arms(rolling, signs) for rolling in (-1, 0, 1) for signs in FORCE_SIGNS}
        self.signs = FORCE_SIGNS[0]

    def solve(self, senses: Floats, drive: Floats, lag: Floats, demanded: Floats) -> Instant:
        """The torques from outside are `drive`, less `lag` times the accelerations, and dry friction."""
        for trial in _candidates(senses):
            if instant := self._attempt(senses, trial, drive, lag, demanded):
                return instant
        raise RuntimeError("no state of friction agrees with the torques on the train")

    def _attempt(self, senses: Floats, trial: Floats, drive: Floats, lag: Floats, demanded: Floats) -> Instant | None:
        stuck = [int(slip) for slip in np.flatnonzero(trial == 0) if slip not in self.controlled]
        held, rubbing, rolling = (
            [*self.controlled, *stuck],
            np.append(trial[:3], 0),
            trial[ROLLING] * self.rolling_friction,
        )
        known, wanted = drive - self.dry * rubbing + rolling, np.append(demanded, np.zeros(len(stuck)))
        if (solved := self._unknowns(int(trial[ROLLING]), known, lag, held[:2], wanted[:2])) is None:
            return None
        arms, rates, forces, holding = solved
        slipping, size = SLIPS @ rates, np.abs(known).max() + np.abs(arms @ forces).max()
        tolerance = 1e-9 * (size / max(self.inertias.max(), 1e-300) + np.abs(rates).max())
        breaks_free = np.all((slipping * trial)[(senses == 0) & (trial != 0)] > tolerance)
        # Rolling sticks if it cannot slip: those candidates come last.
        gives_way = trial[ROLLING] and any(
            slip in stuck and abs(torque) > self.dry[slip] + 1e-6 * size
            for slip, torque in zip(held, holding, strict=False)
        )
        if not breaks_free or gives_way or np.any(np.abs(slipping[trial == 0]) > tolerance):
            return None
        if not trial.any():
            rates, holding = 0 * rates, self._at_rest(known, held)
            forces = np.linalg.lstsq(arms, -known - holding @ SLIPS[held])[0]
        outer = drive - lag * rates - self.friction * rubbing
        for slip, torque in zip(held, holding, strict=False):
            share = 1 if slip in self.controlled else self.friction[slip] / (self.dry[slip] or 1)
            outer += share * torque * SLIPS[slip]
        return Instant(trial, rates, forces, outer, self.inertias * rates - outer)

    def _unknowns(
        self, rolling: int, known: Floats, lag: Floats, held: Sequence[int], wanted: Floats
    ) -> tuple[Floats, Floats, Floats, Floats] | None:
        """The forces' arms, the accelerations, the tooth forces, and the torques that hold what is held."""
        matrix = np.zeros((4 + len(held),) * 2)
        matrix[:4, :2] = (self.inertias + lag)[:, None] * self.motions
        matrix[:4, 4:], matrix[4:, :2] = -SLIPS[held].T, SLIPS[held] @ self.motions
        for signs in dict.fromkeys([self.signs, *FORCE_SIGNS]):
            matrix[:4, 2:4] = -(arms := self.arms[rolling, signs])
            unknown: Floats = np.asarray(np.linalg.solve(matrix, np.append(known, wanted)))
            forces = unknown[2:4]
            if not rolling or (forces * signs).min() >= -1e-9 * (
                np.abs(known).max() / np.abs(arms).max() + np.abs(forces).max()
            ):
                self.signs = signs
                return arms, self.motions @ unknown[:2], forces, unknown[4:]
        return None

    def _at_rest(self, known: Floats, held: Sequence[int]) -> Floats:
        """Statics leaves open what holds the train still. It is shared by what each could hold."""
        size, rows = np.abs(known).max() or 1.0, SLIPS[held] @ self.motions
        capacity = self.dry / size + 1e-4
        capacity[ROLLING] += abs(self.rolling_friction @ self.motions[:, 0]) / size + self.mesh_loss
        capacity[self.controlled] = 1e2 * capacity.max()
        weights = capacity[held]
        return np.asarray(weights * np.linalg.lstsq(rows.T * weights, -known @ self.motions)[0])


def _candidates(senses: Floats) -> Iterator[Floats]:
    """The signs that the speeds now at zero might take next. Those in which rolling sticks come last."""
    if senses.all():
        yield senses
    elif senses.any():
        yield from (np.where(senses == 0, sense, senses) for sense in (1, -1, 0))
    else:
        yield from (sense * np.array([*order, 1.0]) for order, sense in product(_ORDERS, (1, -1)))
        yield from (sense * np.array([1.0, 1, 1, 0]) for sense in (1, -1, 0))
