"""Loaded tooth contact of a spur gear pair."""

from collections.abc import Callable, Collection, Sequence
from functools import cached_property, partial
from math import isfinite

import numpy as np

from fem.gears.band import Band
from fem.gears.calculix import write_deck
from fem.gears.cycle import MeshCycle
from fem.gears.force_table import deflection_curve, table_torques
from fem.gears.search import ContactSearch, Equilibrium
from fem.gears.state import ContactState, PairContact
from fem.gears.wheel import LoadedWheel, wheel_model
from fem.material import STEEL, Material
from fem.plane.elasticity import Plane, PlaneSolid
from fem.plane.half_plane import hertz_pressure
from meshes import GearPair
from meshes.arrays import Floats, cross
from meshes.checks import require_between, require_count, require_positive
from meshes.gear_mesh import require_fineness

CELLS = 32  # across the window of each band, at fineness 1
MOST_POSITIONS = 10_000
# The greatest line load, over Young's modulus times the module. It bends solid teeth by about a
# quarter of a module, and no linear elastic model means anything beyond that.
HEAVIEST_LOAD = 0.015


class ToothContact:
    """The finite-element contact model of a gear pair.

    The pinion drives, and both bores are rigid: the wheel's is held, and the pinion's turns about a
    fixed centre. `friction` is Coulomb's coefficient. Element sizes scale as 1 / `fineness`. The
    gears are meshed and factored at the first solve; each further one takes milliseconds.
    """

    def __init__(
        self,
        pair: GearPair,
        material: Material = STEEL,
        *,
        friction: float = 0.0,
        plane: Plane = "strain",
        fineness: float = 1.0,
    ) -> None:
        require_between("friction", friction, 0, 1)
        require_fineness(fineness)
        self._pair, self._friction, self._fineness = pair, friction, fineness
        self._solid = PlaneSolid(material, plane)

    @property
    def pair(self) -> GearPair:
        return self._pair

    def solve(self, torque: float, position: float, *, pairs: Collection[int] | None = None) -> ContactState:
        """Equilibrium under `torque` on the pinion (N·m) at `position` (base pitches past the pitch point).

        `pairs` lets only the tooth pairs with those indices touch, as in a test of single-pair stiffness.
        """
        self.check_torque(torque)
        if not isfinite(position):
            raise ValueError("position: must be a finite number")
        line_load = torque / self._pair.pinion.base_radius / self._pair.face_width
        try:
            equilibrium = self._search.solve(line_load, position, pairs)
        except RuntimeError as error:
            raise RuntimeError(f"at {torque:g} N·m and position {position:g}, {error}") from error
        return self._state(torque, position, equilibrium)

    def cycle(self, torque: float, positions: int = 40, *, progress: Callable[[], None] = lambda: None) -> MeshCycle:
        """Solve one mesh cycle at evenly spaced positions. `progress` is called after each."""
        states = []
        for position in _positions(positions):
            states.append(self.solve(torque, position))
            progress()
        return MeshCycle(tuple(states))

    def force_table(
        self,
        torque: float,
        positions: int = 40,
        *,
        include: Sequence[float] = (),
        progress: Callable[[], None] = lambda: None,
    ) -> tuple[Floats, Floats]:
        """Mesh forces (N), and the transmission error (m) at each position (rows) and force (columns).

        The forces run from zero to four times that of the nominal `torque`, and include those of the
        torques in `include`. `progress` is called after each position.
        """
        for given in (torque, *include):
            self.check_torque(given)
        torques, rows = table_torques(torque, include, self._heaviest_torque), []
        for position in _positions(positions):
            loaded = deflection_curve(partial(self.solve, position=position), torques, [torque, *include])
            rows.append([self._search.unloaded_gap(position), *loaded])
            progress()
        return np.array([0, *torques]) / self._pair.pinion.base_radius, np.array(rows)

    def calculix_deck(self, torque: float, position: float) -> str:
        """The text of an input deck that solves this position in CalculiX, in the Abaqus format."""
        return write_deck(self._pair, self._solid, self._friction, self.solve(torque, position))

    @cached_property
    def _search(self) -> ContactSearch:
        pair = self._pair
        pinion, wheel = (wheel_model(gear, self._solid, self._fineness) for gear in (pair.pinion, pair.wheel))
        return ContactSearch(pair, (pinion, wheel), self._friction, max(round(CELLS * self._fineness), 16))

    @property
    def _heaviest_torque(self) -> float:
        pinion = self._pair.pinion
        return HEAVIEST_LOAD * self._solid.modulus * pinion.module * self._pair.face_width * pinion.base_radius

    def check_torque(self, torque: float) -> None:
        """Refuse a torque that the model cannot carry, without meshing."""
        require_positive(torque=torque)
        if torque > self._heaviest_torque:
            raise ValueError(
                f"torque: {torque:g} N·m bends these teeth beyond any linear elastic model; give less than "
                f"{self._heaviest_torque:.4g} N·m, and check the units of face width and Young's modulus"
            )

    def _state(self, torque: float, position: float, equilibrium: Equilibrium) -> ContactState:
        pair, loaded, error = self._pair, equilibrium.loaded, equilibrium.closure.approach
        width, distance, base_radius = pair.face_width, pair.centre_distance, pair.pinion.base_radius
        pinion_angle, wheel_angle = pair.angles(position)
        places = ((0.0, pinion_angle + error / base_radius), (distance, wheel_angle))
        total = sum(forces.sum() for _, forces in loaded)
        return ContactState(
            torque=torque,
            position=position,
            transmission_error=error,
            secant_stiffness=torque / base_radius / error,
            tangent_stiffness=width * equilibrium.closure.stiffness,
            wheel_torque=width * sum(float(f @ cross(b.facing.points - distance, b.traction)) for b, f in loaded),
            sliding_loss=width * sum(band.sliding_power(forces, distance) for band, forces in loaded) / torque,
            pairs=tuple(self._pair_contact(band, forces, total) for band, forces in loaded),
            _gears=tuple(
                LoadedWheel(wheel, *places[gear], tuple(band.flank_load(gear, forces) for band, forces in loaded))
                for gear, wheel in enumerate(self._search.wheels)
            ),
        )

    def _pair_contact(self, band: Band, forces: Floats, total: float) -> PairContact:
        line_load, touching, pressure = float(forces.sum()), forces > 0, forces / band.width
        peak = float(pressure.max())
        if on_edge := band.on_edge(touching):
            radius = 1 / sum(line_load / float(forces @ rolls) for rolls in band.facing.rolls)
            peak = hertz_pressure(line_load, radius, band.wheels[0].solid, band.wheels[1].solid)
        return PairContact(
            index=band.engagement.index,
            force=line_load * self._pair.face_width,
            load_share=line_load / total,
            distance=band.centres - band.centres[touching].mean(),
            pressure=pressure,
            edge_contact=on_edge,
            max_pressure=peak,
        )


def _positions(count: int) -> list[float]:
    require_count("positions", count, 1, MOST_POSITIONS)
    return [index / count for index in range(int(count))]
