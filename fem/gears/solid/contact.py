"""The contact of solid gears: one line load on each slice of each tooth pair, all coupled through the wheels."""

from collections.abc import Collection
from dataclasses import dataclass
from itertools import pairwise
from math import ceil, cos, floor, pi

import numpy as np

from fem.gears.engagement import Engagement
from fem.gears.solid.loaded import LoadedSolid
from fem.gears.solid.slices import slice_table
from fem.gears.solid.wheel import HELD_DEPTH, solid_wheel
from fem.gears.state import ContactLine, ContactState, FaceLoad, PairContact
from fem.material import Material
from fem.plane.unilateral import Closure, close_gaps
from fem.solid.polynomials import lobatto
from meshes import GearPair
from meshes.arrays import Floats, Indices

SLICES = 41  # across the face at fineness 1, and for each pitch of overlap
FINEST, WIDEST, MOST_OVERLAP = 3, 100, 8  # fineness; modules of face; overlap ratio
PASSES = 60
TOLERANCE = 3e-5  # of the elastic approach
_ACROSS = np.linspace(-1, 1, 33)


def require_solid(pair: GearPair, plane: str, fineness: float) -> None:
    """Refuse what the solid model does not have."""
    for name, gear in (("pinion", pair.pinion), ("wheel", pair.wheel)):
        if gear.crack:
            raise ValueError(f"{name}.crack: needs a plane model: spur gears, with no lead deviation")
    if plane != "strain":
        raise ValueError("plane: has no meaning in three dimensions; remove it")
    if fineness > FINEST:
        raise ValueError(f"fineness: give at most {FINEST} in three dimensions")
    if max(pair.face_widths) > WIDEST * pair.pinion.module or pair.overlap_ratio > MOST_OVERLAP:
        raise ValueError(f"face_width: give at most {WIDEST} modules, and an overlap ratio of {MOST_OVERLAP}")


@dataclass(frozen=True, eq=False)
class Cells:
    """Each is the slice `slices` of the tooth pair `pairs`, at its own `positions`. See `Slices` for the rest."""

    pairs: Indices
    slices: Indices
    positions: Floats
    gaps: Floats
    rolls: Floats

    def only(self, chosen: np.ndarray) -> "Cells":
        pairs, slices, positions, gaps = (each[chosen] for each in (self.pairs, self.slices, self.positions, self.gaps))
        return Cells(pairs, slices, positions, gaps, self.rolls[:, chosen])

    def by_pair(self) -> list[tuple[int, slice]]:
        breaks = [0, *(np.flatnonzero(np.diff(self.pairs)) + 1), len(self.pairs)]
        return [(int(self.pairs[start]), slice(start, end)) for start, end in pairwise(breaks)]


class SolidContact:
    """`friction` is negative if the wheel drives."""

    def __init__(self, pair: GearPair, materials: tuple[Material, Material], friction: float, fineness: float) -> None:
        self._pair, self._gears, self._table = pair, (pair.pinion, pair.wheel), slice_table(pair)
        self._helix = cos(pair.pinion.base_helix_angle)
        self._friction = friction / self._helix
        self._wheels = [
            solid_wheel(*own, fineness, bool(friction))
            for own in zip(self._gears, pair.face_widths, materials, strict=True)
        ]
        count = max(fineness * SLICES * max(pair.overlap_ratio, 1), 2 * max(each.face.count for each in self._wheels))
        self._z, self._widths = (pair.face_width * each for each in lobatto(2 * int(count / 2) + 1))
        self._mirrors = [-1 if gear.twist < 0 else 1 for gear in self._gears]
        self._polynomials = [
            wheel.face(mirror * (self._z - middle))
            for wheel, mirror, middle in zip(self._wheels, self._mirrors, pair.face_middles, strict=True)
        ]
        self._flattening = sum(wheel.flattening for wheel in self._wheels)
        self._corners = [profile.arc(np.array(profile.edges())) for profile in pair.profiles]
        ends = np.array(pair.face_middles)[:, None] + np.outer(pair.face_widths, [-0.5, 0.5])
        self._overhung = np.zeros(len(self._z), bool)
        self._overhung[[0, -1]] = np.ptp(ends, axis=0) > 1e-3 * pair.pinion.module

    def unloaded_gap(self, position: float) -> float:
        return float(self._cells(position, None).gaps[:, 0].min())

    def solve(self, torque: float, position: float, only: Collection[int] | None) -> ContactState:
        every, force = self._cells(position, only), torque / self._pair.pinion.base_radius
        free = every.gaps[:, 0].min()
        elastic = 12 * self._flattening * force / self._pair.face_width  # about that of one tooth pair
        for _ in range(PASSES):
            # Flanks can only touch where rigid teeth would overlap.
            cells = every.only(every.gaps[:, 0] < free + 1.3 * elastic)
            smooth, loads = self._compliance(cells)
            closure, matrix = self._close(cells, smooth, force)
            if closure.approach < free + 1.3 * elastic:
                return self._state(torque, position, cells, closure, matrix, loads)
            elastic = min(closure.approach - free, 2 * elastic)
        raise RuntimeError("the contact did not converge: the deflection keeps growing")

    def _cells(self, position: float, only: Collection[int] | None) -> Cells:
        pair, (first, last), half = self._pair, self._table.positions[[0, -1]], self._pair.overlap_ratio / 2
        indices = np.arange(ceil(first - half - position), floor(last + half - position) + 1)
        indices = indices if only is None else np.intersect1d(indices, list(only))
        positions = position + indices[:, None] + pair.advance * self._z
        rows, slices = np.nonzero((first <= positions) & (positions <= last))
        gaps, rolls = self._table.at(positions[rows, slices])
        if not (gaps[:, 0] < pair.pinion.module / 2).any():
            raise ValueError(f"pairs: none of them is in mesh at position {position:g}")
        z = self._z[slices]
        more = -pair.misalignment * z / pair.face_width
        for gear, middle, width, roll in zip(self._gears, pair.face_middles, pair.face_widths, rolls, strict=True):
            more += gear.lead_depth(z - middle, width, roll)
        if pair.period > 1:
            more -= np.array([Engagement(pair, position, index).spacing_deviation for index in indices])[rows]
        return Cells(indices[rows], slices, positions[rows, slices], gaps + more[:, None], rolls)

    def _sliding(self, cells: Cells) -> Floats:
        """The friction for each unit of load. It reverses within the slice that holds the pitch point."""
        half = abs(self._pair.advance) * self._widths[cells.slices] / 2 + 1e-9
        return np.asarray(self._friction * (cells.positions / half).clip(-1, 1))

    def _compliance(self, cells: Cells) -> tuple[Floats, list[Floats]]:
        """The smooth part of how the gaps open under the cells' forces; and for each gear, those as its loads."""
        total, loads, groups = np.zeros((len(cells.pairs),) * 2), [], cells.by_pair()
        for sign, wheel, rolls, polynomials in zip((1, -1), self._wheels, cells.rolls, self._polynomials, strict=True):
            probes = wheel.expand(wheel.gear.profile.arc(rolls), polynomials[cells.slices])
            loads.append(np.hstack([probes, self._sliding(cells)[:, None] * probes]) if self._friction else probes)
            for moved, rows in groups:
                for loaded, columns in groups:
                    influence = wheel.compliances[sign * (moved - loaded) % wheel.gear.teeth]
                    total[rows, columns] += probes[rows] @ influence @ loads[-1][columns].T
        return total, loads

    def _close(self, cells: Cells, smooth: Floats, force: float) -> tuple[Closure, Floats]:
        """Newton's method on the flattening, each step a linear contact problem. With it comes the last compliance."""
        widths, ones = self._widths[cells.slices], np.ones(len(cells.pairs))
        arms = 1 + self._sliding(cells) * cells.rolls[0] / self._pair.pinion.base_radius
        gaps, local = self._linearised(cells, force / widths.sum() * ones)
        touching = ones > 0
        for _ in range(PASSES):
            matrix = smooth + np.diag(local / widths)
            closure = close_gaps(matrix, gaps, ones, arms, force, touching)
            load = closure.forces / widths
            assumed = gaps + local * load
            gaps, local = self._linearised(cells, load)
            error = assumed - (gaps + local * load) - closure.gaps
            if error.max() < TOLERANCE * force / closure.stiffness:
                return closure, matrix
            touching = error > -1e-10 * force / closure.stiffness
        raise RuntimeError("the contact did not converge: the bands of contact keep changing")

    def _linearised(self, cells: Cells, load: Floats) -> tuple[Floats, Floats]:
        """The approach of each slice's flanks, as a gap plus a compliance times the line load, about this one."""
        half_width, gaps, _ = self._table.band(cells.gaps, self._flattening * load)
        return gaps, self._flattening * np.log(2 * HELD_DEPTH * self._pair.pinion.module / half_width)

    def _state(
        self, torque: float, position: float, cells: Cells, closure: Closure, matrix: Floats, loads: list[Floats]
    ) -> ContactState:
        pair, forces, error = self._pair, closure.forces, closure.approach
        radii = np.array([profile.base_radius for profile in pair.profiles])
        friction = cells.rolls @ (self._sliding(cells) * forces)  # its moment on each gear
        groups = [(index, own) for index, own in cells.by_pair() if forces[own].any()]
        places = np.vstack([self._z[cells.slices], cells.rolls])
        angles = np.add(pair.angles(position), [error / radii[0], 0])
        wheels = tuple(
            LoadedSolid(
                self._wheels[gear],
                pair.centres[gear],
                middle,
                angles[gear] + self._gears[gear].twist * middle,
                self._mirrors[gear],
                {(1 - 2 * gear) * index: forces[own] @ loads[gear][own] for index, own in groups},
                {(1 - 2 * gear) * index: places[[0, 1 + gear], own][:, forces[own] > 0] for index, own in groups},
            )
            for gear, middle in enumerate(pair.face_middles)
        )
        return ContactState(
            torque=torque,
            position=position,
            transmission_error=error,
            secant_stiffness=torque / radii[0] / error if error > 0 else np.nan,
            tangent_stiffness=closure.stiffness,
            wheel_torque=pair.profiles[1].sense * (radii[1] * forces.sum() + friction[1]),
            sliding_loss=float(np.sign(self._friction) * (friction[0] - friction[1] * radii[0] / radii[1]) / torque),
            pairs=self._pair_contacts(cells, forces, groups),
            wheels=wheels,
            face=self._face_load(cells, forces, matrix),
        )

    def _face_load(self, cells: Cells, forces: Floats, matrix: Floats) -> FaceLoad:
        pinion, z, touching = self._pair.pinion, self._z[cells.slices], np.flatnonzero(forces)
        thrust, motions = pinion.twist * pinion.base_radius, np.array([np.ones(len(touching)), z[touching]])
        return FaceLoad(
            z=self._z,
            widths=self._widths,
            load=np.bincount(cells.slices, forces, len(self._z)) / self._widths,
            centre=float(forces @ z / forces.sum()),
            axial_force=float(thrust * forces.sum()),
            tilting_moment=float(forces @ (z + thrust * pinion.base_pitch * cells.positions)),
            stiffness=motions @ np.linalg.solve(matrix[touching[:, None], touching], motions.T),
        )

    def _pair_contacts(self, cells: Cells, forces: Floats, groups: list[tuple[int, slice]]) -> tuple[PairContact, ...]:
        load = forces / self._widths[cells.slices]
        half_width, _, curvature = self._table.band(cells.gaps, self._flattening * load)
        edge = self._overhung[cells.slices]
        for profile, rolls, corners in zip(self._pair.profiles, cells.rolls, self._corners, strict=True):
            edge |= np.abs(profile.arc(rolls)[:, None] - corners).min(axis=1) < 1.5 * half_width
        in_band = 2 * load / (pi * half_width)
        curvature = np.where(edge, (1 / cells.rolls).sum(axis=0), curvature)
        pressure = np.sqrt(2 * load * np.abs(curvature) / self._flattening) / pi
        contacts = []
        for index, own in groups:
            line = np.zeros((5, len(self._z)))
            line[:, cells.slices[own]] = np.array([load, pressure, cells.rolls[0], edge & (load > 0), in_band])[:, own]
            load_there, peak = line[:2, line[1].argmax()]
            contacts.append(
                PairContact(
                    index=index,
                    force=float(forces[own].sum()),
                    load_share=float(forces[own].sum() / forces.sum()),
                    distance=2 * load_there / (pi * peak) * _ACROSS,
                    pressure=peak * np.sqrt(1 - _ACROSS**2),
                    edge_contact=bool(line[3].any()),
                    max_pressure=float(peak),
                    line=ContactLine(line[0], line[1], np.where(line[0] > 0, line[2], np.nan), line[3] > 0, line[4]),
                )
            )
        return tuple(contacts)
