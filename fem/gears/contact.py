"""Loaded tooth contact of a spur gear pair."""

from collections.abc import Callable, Collection, Sequence
from copy import copy
from functools import cached_property, partial
from math import isfinite

import numpy as np

from fem.gears import revolution
from fem.gears.band import Band
from fem.gears.calculix import require_exportable, write_deck
from fem.gears.cycle import MeshCycle
from fem.gears.extremes import CycleSearch
from fem.gears.force_table import deflection_curve, table_torques
from fem.gears.gauge import Member, member_index
from fem.gears.search import ContactSearch, Equilibrium
from fem.gears.state import ContactState, PairContact
from fem.gears.wheel import LoadedWheel, wheel_model
from fem.material import STEEL, Material, for_each_gear
from fem.plane.elasticity import Plane, PlaneSolid
from fem.plane.half_plane import hertz_pressure
from meshes import GearPair
from meshes.arrays import Floats, cross
from meshes.checks import require_between, require_count
from meshes.gears.gear_mesh import require_fineness

CELLS = 32  # across the window of each band, at fineness 1
MOST_POSITIONS = 10_000
# The greatest line load, over Young's modulus times the module. It bends solid teeth by about a
# quarter of a module, and no linear elastic model means anything beyond that.
HEAVIEST_LOAD = 0.015


class ToothContact:
    """The finite-element contact model of a gear pair.

    Both bores are rigid: the wheel's is held, and the pinion's turns about a fixed centre. `material` may be
    given as those of pinion and wheel. `friction` is Coulomb's coefficient. With `driver` "wheel" the same flanks
    carry the load while the positions run backwards, which mirrors a reversal of the torque. Element sizes scale
    as 1 / `fineness`. The gears are meshed and factored at the first solve; each further one takes milliseconds.
    """

    def __init__(
        self,
        pair: GearPair,
        material: Material | tuple[Material, Material] = STEEL,
        *,
        friction: float = 0.0,
        plane: Plane = "strain",
        fineness: float = 1.0,
        driver: Member = "pinion",
    ) -> None:
        require_between("friction", friction, 0, 1)
        require_fineness(fineness)
        self._pair, self._meshed_pair, self._fineness = pair, pair, fineness
        #: 1 if the positions rise in time, and -1 if they fall.
        self.direction = 1 - 2 * member_index(driver)
        self._friction = self.direction * friction
        materials = for_each_gear(material)
        self._solids = PlaneSolid(materials[0], plane), PlaneSolid(materials[1], plane)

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
        """Solve one mesh cycle at evenly spaced positions or, if the teeth differ, a whole turn of the larger gear
        whose teeth do. `progress` is called after each position.
        """
        states, cycles = [], revolution.turn_cycles(self._pair)
        for position in _positions(positions, -(cycles // 2), cycles):
            states.append(self.solve(torque, position))
            progress()
        return MeshCycle(tuple(states), CycleSearch(partial(self.solve, torque), states, -(cycles // 2), cycles))

    def unloaded_error(self, position: float) -> float:
        """The transmission error of rigid teeth, m."""
        return self._search.unloaded_gap(position)

    def force_table(
        self,
        torque: float,
        positions: int = 40,
        *,
        include: Sequence[float] = (),
        progress: Callable[[], None] = lambda: None,
    ) -> tuple[Floats, Floats, int]:
        """Mesh forces (N); the transmission error (m) at each position (rows) and force (columns); and the mesh
        cycles that the rows cover, in the order in which the driver meets them. They are the arguments of a
        `multibody.ForceTable`.

        The forces run from zero to four times that of the nominal `torque`, and include those of the
        torques in `include`. `progress` is called after each position solved.
        """
        for given in (torque, *include):
            self.check_torque(given)
        revolution.solved_positions(self._pair, positions)
        torques, radius = table_torques(torque, include, self._heaviest_torque), self._pair.pinion.base_radius

        def rows(pair: GearPair) -> Floats:
            model, table = self.like(pair, same_wheels=False), []
            for position in _positions(positions, 0, pair.period):
                loaded = deflection_curve(partial(model.solve, position=position), torques, [torque, *include], radius)
                table.append([model.unloaded_error(position), *loaded])
                progress()
            return np.array(table)

        table = revolution.period_rows(self._pair, positions, rows)
        return np.array([0, *torques]) / radius, table[self.direction * np.arange(len(table))], self._pair.period

    def calculix_deck(self, torque: float, position: float) -> str:
        """The text of an input deck that solves this position in CalculiX, in the Abaqus format."""
        require_exportable(self._pair)
        return write_deck(self._pair, self._friction, self.solve(torque, position))

    def driven_by(self, driver: Member) -> "ToothContact":
        """This model with that gear driving. :meta private:"""
        materials, plane = (self._solids[0].material, self._solids[1].material), self._solids[0].plane
        return ToothContact(
            self._pair, materials, friction=abs(self._friction), plane=plane, fineness=self._fineness, driver=driver
        )

    def like(self, pair: GearPair, *, same_wheels: bool) -> "ToothContact":
        """This model for another pair. With `same_wheels` only its gaps are new. :meta private:"""
        other = copy(self)
        vars(other).pop("_search", None)
        vars(other).update(_pair=pair, _meshed_pair=self._meshed_pair if same_wheels else pair)
        return other

    @cached_property
    def _search(self) -> ContactSearch:
        gears = (self._meshed_pair.pinion, self._meshed_pair.wheel)
        pinion, wheel = (
            wheel_model(gear, solid, self._fineness) for gear, solid in zip(gears, self._solids, strict=True)
        )
        return ContactSearch(self._pair, (pinion, wheel), self._friction, max(round(CELLS * self._fineness), 16))

    @property
    def _heaviest_torque(self) -> float:
        pinion, modulus = self._pair.pinion, 2 / sum(1 / solid.modulus for solid in self._solids)
        return HEAVIEST_LOAD * modulus * pinion.module * self._pair.face_width * pinion.base_radius

    def check_torque(self, torque: float) -> None:
        """Refuse a torque that the model cannot carry, without meshing."""
        if not torque > 0:
            raise ValueError('torque: must be greater than zero; for a reversed load, give driver = "wheel"')
        if torque > self._heaviest_torque:
            raise ValueError(
                f"torque: {torque:g} N·m bends these teeth beyond any linear elastic model; give less than "
                f"{self._heaviest_torque:.4g} N·m, and check the units of face width and Young's modulus"
            )

    def _state(self, torque: float, position: float, equilibrium: Equilibrium) -> ContactState:
        pair, loaded, error = self._pair, equilibrium.loaded, equilibrium.closure.approach
        width, distance, base_radius = pair.face_width, pair.centres[1], pair.pinion.base_radius
        pinion_angle, wheel_angle = pair.angles(position)
        places = ((0.0, pinion_angle + error / base_radius), (distance, wheel_angle))
        total = sum(forces.sum() for _, forces in loaded)
        return ContactState(
            torque=torque,
            position=position,
            transmission_error=error,
            secant_stiffness=torque / base_radius / error if error > 0 else np.nan,
            tangent_stiffness=width * equilibrium.closure.stiffness,
            wheel_torque=pair.profiles[1].sense
            * width
            * sum(float(f @ cross(b.contact_points.points - distance, b.traction)) for b, f in loaded),
            sliding_loss=self.direction
            * width
            * sum(band.sliding_power(forces, distance) for band, forces in loaded)
            / torque,
            pairs=tuple(self._pair_contact(band, forces, total) for band, forces in loaded),
            wheels=tuple(
                LoadedWheel(wheel, *places[gear], tuple(band.flank_load(gear, forces) for band, forces in loaded))
                for gear, wheel in enumerate(self._search.wheels)
            ),
        )

    def _pair_contact(self, band: Band, forces: Floats, total: float) -> PairContact:
        line_load, touching, pressure = float(forces.sum()), forces > 0, forces / band.width
        peak = float(pressure.max())
        if on_edge := band.on_edge(touching):
            radius = 1 / sum(line_load / float(forces @ rolls) for rolls in band.contact_points.rolls)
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


def _positions(count: int, first: int, cycles: int) -> list[float]:
    require_count("positions", count, 1, min(MOST_POSITIONS, revolution.MOST_ROWS // cycles))
    return [index / count for index in range(first * int(count), (first + cycles) * int(count))]
