"""A whole mesh cycle at one torque, and what one tooth sees as it passes through the mesh."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from fem.gears.extremes import CycleSearch
from fem.gears.gauge import Gauge, Member, member_index
from fem.gears.state import ContactState
from meshes.arrays import Floats, Indices
from meshes.brief import brief
from meshes.checks import require_count


@brief
@dataclass(frozen=True, eq=False)
class ToothHistory:
    """Tooth 0's share of the load and its peak root strains, against position. `tension_stress` is in Pa."""

    position: Floats
    load_share: Floats
    tension: Floats
    compression: Floats
    tension_stress: Floats


@brief
@dataclass(frozen=True, eq=False)
class GaugeSignal:
    """What a gauge reads, against position."""

    position: Floats
    strain: Floats


@brief
@dataclass(frozen=True, eq=False)
class MeshCycle:
    """The states at the positions 0, 1/N, ... (N-1)/N. Each array has one entry of each state.

    If the teeth differ, the positions go on over a whole turn, with the reference pair in the middle.
    The peaks and ranges are those of the whole cycle: more positions are solved to find them, on first use.
    """

    states: tuple[ContactState, ...]
    _search: CycleSearch[ContactState] | None = field(default=None, repr=False)

    @property
    def torque(self) -> float:
        return self.states[0].torque

    @property
    def position(self) -> Floats:
        return np.array([state.position for state in self.states])

    @property
    def transmission_error(self) -> Floats:
        return np.array([state.transmission_error for state in self.states])

    @property
    def secant_stiffness(self) -> Floats:
        return np.array([state.secant_stiffness for state in self.states])

    @property
    def tangent_stiffness(self) -> Floats:
        return np.array([state.tangent_stiffness for state in self.states])

    @property
    def max_pressure(self) -> Floats:
        return np.array([state.max_pressure for state in self.states])

    @property
    def sliding_loss(self) -> Floats:
        return np.array([state.sliding_loss for state in self.states])

    @property
    def peak_pressure(self) -> float:
        """The greatest at any position, Pa."""
        return self.greatest(lambda state: state.max_pressure)

    @property
    def transmission_error_range(self) -> tuple[float, float]:
        """The least and the greatest at any position, m."""
        return -self.greatest(lambda state: -state.transmission_error), self.greatest(
            lambda state: state.transmission_error
        )

    def greatest(self, measure: Callable[[ContactState], float]) -> float:
        """Of any figure of a state. :meta private:"""
        return self._search.greatest(measure) if self._search else max(map(measure, self.states))

    def harmonics(self, orders: int) -> Floats:
        """Amplitudes of the transmission error at 1, 2, ... `orders` times the mesh frequency, m."""
        require_count("orders", orders, 1, (len(self.states) // self._cycles - 1) // 2)
        waves = np.exp(-2j * np.pi * np.outer(np.arange(1, orders + 1), self.position))
        return np.asarray(2 * np.abs(waves @ self.transmission_error) / len(self.states))

    def tooth_history(self, gear: Member = "pinion") -> ToothHistory:
        """Follow tooth 0 from position -2 to 2, or further if its contact lasts longer."""
        if self._cycles > 1:
            strains = np.transpose([state.root_strain(gear) for state in self.states])
            modulus = self.states[0].wheels[member_index(gear)].wheel.solid.modulus
            share = np.array([state.load_share() for state in self.states])
            return ToothHistory(self.position, share, strains[0], strains[1], modulus * strains[0])
        reach = max(2, 1 + max(abs(pair.index + 0.5) for state in self.states for pair in state.pairs))
        pairs = np.arange(-int(reach), int(reach) + 1)
        position, strains = self._passage(gear, pairs)
        shares = np.array([state.load_share(int(index)) for index in pairs for state in self.states])
        wheel = self.states[0].wheels[member_index(gear)].wheel
        tension, compression = wheel.root.peaks(strains)
        shown = position <= pairs[-1]
        return ToothHistory(
            position[shown], shares[shown], tension[shown], compression[shown], wheel.solid.modulus * tension[shown]
        )

    def peak_root_strain(self, gear: Member = "pinion") -> tuple[float, float]:
        """The greatest tension and compression in the fillets of any tooth."""
        peaks = cache(lambda state: state.peak_root_strain(gear))
        return self.greatest(lambda state: peaks(state)[0]), -self.greatest(lambda state: -peaks(state)[1])

    def peak_root_stress(self, gear: Member = "pinion") -> float:
        """The greatest tensile stress there, Pa."""
        modulus = self.states[0].wheels[member_index(gear)].wheel.solid.modulus
        return modulus * self.greatest(lambda state: state.peak_root_strain(gear)[0])

    def gauge_signal(self, gauge: Gauge) -> GaugeSignal:
        """Over one turn of its gear or, if the teeth differ, over this cycle's positions."""
        if self._cycles > 1:
            return GaugeSignal(self.position, np.array([state.gauge_strain(gauge) for state in self.states]))
        wheel = self.states[0].wheels[member_index(gauge.gear)].wheel
        position, strains = self._passage(gauge.gear, np.arange(wheel.gear.teeth) - wheel.gear.teeth // 2)
        return GaugeSignal(position, wheel.root.reading(strains, gauge))

    @property
    def _cycles(self) -> int:
        return int(np.floor(self.states[-1].position) - self.states[0].position) + 1

    def _passage(self, gear: Member, pairs: Indices) -> tuple[Floats, Floats]:
        """Tooth 0 at position p + k is strained as the tooth of pair k is at position p."""
        member = member_index(gear)
        teeth = -pairs if member else pairs
        strains = np.stack([state.wheels[member].surface_strain(teeth) for state in self.states], axis=1)
        return (pairs[:, None] + self.position).ravel(), strains.reshape(-1, strains.shape[-1])
