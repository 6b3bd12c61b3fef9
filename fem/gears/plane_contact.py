"""The states of a plane pair."""

from collections.abc import Collection

import numpy as np

from fem.gears.band import Band
from fem.gears.search import ContactSearch
from fem.gears.state import ContactState, PairContact
from fem.gears.wheel import LoadedWheel
from fem.plane.half_plane import hertz_pressure
from meshes.arrays import Floats, cross


class PlaneContact:
    """`direction` is 1 if the positions rise in time."""

    def __init__(self, search: ContactSearch, direction: int) -> None:
        self._search, self._pair, self.direction = search, search.pair, direction

    def unloaded_gap(self, position: float) -> float:
        return self._search.unloaded_gap(position)

    def solve(self, torque: float, position: float, only: Collection[int] | None) -> ContactState:
        line_load = torque / self._pair.pinion.base_radius / self._pair.face_width
        equilibrium = self._search.solve(line_load, position, only)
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
