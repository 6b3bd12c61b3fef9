"""A gear pair in equilibrium at one torque and position."""

from dataclasses import dataclass, field

import numpy as np

from fem.gears.field import StrainField, strain_field
from fem.gears.gauge import Gauge, Member, member_index
from fem.gears.wheel import LoadedWheel
from meshes.arrays import Floats
from meshes.brief import brief


@brief
@dataclass(frozen=True, eq=False)
class PairContact:
    """The band of contact of one tooth pair.

    index: 0 for the reference pair, 1 for the pair ahead of it; it joins pinion tooth `index` and
        wheel tooth `-index`.
    force: the normal force, N.
    load_share: its share of the normal force of all pairs.
    distance, pressure: the pressure (Pa) across the band, against distance (m) from its middle.
    edge_contact: the band reaches a corner: a tip, an undercut, or the start of linear relief.
    max_pressure: the peak of `pressure`. At a corner that peak is singular and grows with
        refinement, so there this is Hertz's pressure for the same force on the smooth involutes.
    """

    index: int
    force: float
    load_share: float
    distance: Floats
    pressure: Floats
    edge_contact: bool
    max_pressure: float


@brief
@dataclass(frozen=True, eq=False)
class ContactState:
    """The solution at one torque (N·m, on the pinion) and position (base pitches).

    transmission_error: the pinion's extra rotation times its base radius, m.
    secant_stiffness: torque / base radius / transmission error, N/m; NaN if excess material
        makes that error negative.
    tangent_stiffness: the slope of that force against transmission error, N/m.
    wheel_torque: the torque that holds the wheel, N·m.
    sliding_loss: the power spent on friction, as a share of the pinion's.
    pairs: the tooth pairs that carry load.
    """

    torque: float
    position: float
    transmission_error: float
    secant_stiffness: float
    tangent_stiffness: float
    wheel_torque: float
    sliding_loss: float
    pairs: tuple[PairContact, ...]
    wheels: tuple[LoadedWheel, ...] = field(repr=False, metadata={"private": True})

    @property
    def max_pressure(self) -> float:
        return max(pair.max_pressure for pair in self.pairs)

    @property
    def edge_contact(self) -> bool:
        return any(pair.edge_contact for pair in self.pairs)

    def load_share(self, index: int = 0) -> float:
        """The share of the load on a tooth pair; zero if it does not touch."""
        return sum((pair.load_share for pair in self.pairs if pair.index == index), 0.0)

    def root_strain(self, gear: Member = "pinion", tooth: int = 0) -> tuple[float, float]:
        """The largest surface strain in a tooth's loaded fillet, and the most negative in its back one."""
        loaded = self.wheels[member_index(gear)]
        tension, compression = loaded.wheel.root.peaks(loaded.surface_strain(np.array([tooth])))
        return tension.item(), compression.item()

    def peak_root_strain(self, gear: Member) -> tuple[float, float]:
        """The same for any of the teeth that bear, or their neighbours. :meta private:"""
        loaded = self.wheels[member_index(gear)]
        teeth = [load.tooth for load in loaded.loads]
        tension, compression = loaded.wheel.root.peaks(loaded.surface_strain(np.arange(min(teeth) - 1, max(teeth) + 2)))
        return float(tension.max()), float(compression.min())

    def gauge_strain(self, gauge: Gauge) -> float:
        loaded = self.wheels[member_index(gauge.gear)]
        return loaded.wheel.root.reading(loaded.surface_strain(np.array([0])), gauge).item()

    def field(self, teeth: int | None = 5) -> StrainField:
        """Displacement and strain in the `teeth` of each gear nearest the mesh, or with None in all."""
        nearest = -int(np.floor(self.position))
        return strain_field(self.wheels, (nearest, -nearest), teeth)
