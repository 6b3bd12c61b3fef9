"""Find which tooth pairs touch at one position, and where."""

from collections.abc import Collection
from dataclasses import dataclass
from math import ceil, floor

import numpy as np

from fem.gears.band import Band, Window
from fem.gears.engagement import Engagement
from fem.gears.wheel import Wheel
from fem.plane import half_plane
from fem.plane.unilateral import Closure, close_gaps
from meshes import GearPair
from meshes.arrays import Floats, Mask

PASSES = 40
SURVEY_POINTS = 240
SURVEY_ERROR = 1e-4  # modules by which the survey may miss the least gap
SHALLOW = 0.9  # of the greatest overlap: the flanks' own flattening is the small rest of a tooth's deflection
NEGLIGIBLE_SHARE = 1e-4  # of the load: a band that carries less need not be resolved


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """The loaded bands with their cells' forces per metre of face width, and the closure they came from."""

    loaded: list[tuple[Band, Floats]]
    closure: Closure


class ContactSearch:
    """Solves the contact on wide windows first, then on windows fitted to the bands that it found."""

    def __init__(self, pair: GearPair, wheels: tuple[Wheel, Wheel], friction: float, cells: int) -> None:
        """`friction` is negative if the wheel drives, since the flanks then slide the other way."""
        self.pair, self.wheels, self.friction, self.cells = pair, wheels, friction, cells
        self._spreads = [pair.face_width / width for width in pair.face_widths]
        self._survey_arcs = [np.linspace(wheel.foot, wheel.top, SURVEY_POINTS) for wheel in wheels]
        self._single_pair_compliance = sum(
            map(_compliance_at, wheels, pair.roll_lengths(sum(pair.path_of_contact) / 2))
        )

    def unloaded_gap(self, position: float) -> float:
        """How far the pinion turns freely before any flanks touch, along the line of action."""
        least = np.inf
        for engagement, arcs, gaps in self._survey(position):
            nearest = int(gaps.argmin())
            arcs = np.linspace(arcs[max(nearest - 1, 0)], arcs[min(nearest + 1, len(arcs) - 1)], 50)
            points = engagement.contact_points(arcs, gaps[nearest])
            least = min(least, gaps[nearest] + points.gaps.min(where=points.on_flank, initial=np.inf))
        return float(least)

    def solve(self, line_load: float, position: float, only: Collection[int] | None) -> Equilibrium:
        """`line_load` is the pinion's torque over its base radius and the face width."""
        survey = [each for each in self._survey(position) if only is None or each[0].index in only]
        if not survey:
            raise ValueError(f"pairs: none of them is in mesh at position {position:g}")
        free = min(gaps.min() for _, _, gaps in survey)
        elastic = line_load * self._single_pair_compliance
        for _ in range(PASSES):
            # Flanks can only touch where rigid teeth would overlap.
            reach = free + 1.5 * elastic + SURVEY_ERROR * self.pair.pinion.module
            windows = {
                engagement: _around(arcs, gaps < reach) for engagement, arcs, gaps in survey if gaps.min() < reach
            }
            equilibrium = self._zoom(windows, line_load, free + elastic, elastic)
            if equilibrium.closure.approach < reach:
                return equilibrium
            elastic = equilibrium.closure.approach - free
        raise RuntimeError("the contact did not converge: the deflection keeps growing")

    def _survey(self, position: float) -> list[tuple[Engagement, Floats, Floats]]:
        """Unloaded gaps along the flanks of each pair within a pitch of the path of contact."""
        first, last = self.pair.path_of_contact
        survey = []
        for index in range(ceil(first - 1 - position), floor(last + 1 - position) + 1):
            engagement = Engagement(self.pair, position, index)
            arcs = self._survey_arcs[engagement.slave]
            points = engagement.contact_points(arcs, 0.0)
            # Far from the mesh a point can lie behind the mate's flank without being in its tooth.
            facing_each_other = points.on_flank & (points.gaps > -0.25 * self.pair.pinion.module)
            if facing_each_other.any():
                survey.append((engagement, arcs, np.where(facing_each_other, points.gaps, np.inf)))
        return survey

    def _zoom(
        self, windows: dict[Engagement, Window], line_load: float, deflection: float, scale: float
    ) -> Equilibrium:
        touched: dict[Engagement, Window] = {}
        for _ in range(PASSES):
            bands = [
                Band(engagement, self.wheels, self._spreads, window, self.cells, deflection, self.friction)
                for engagement, window in windows.items()
            ]
            closure = _close(bands, line_load, _likely_cells(bands, touched, deflection))
            forces, gaps = closure.forces.reshape(len(bands), -1), closure.gaps.reshape(len(bands), -1)
            settled = abs(closure.approach - deflection) < 0.02 * scale + 1e-6 * self.pair.pinion.module
            deflection = closure.approach
            touched = {band.engagement: band.extent(force > 0) for band, force in zip(bands, forces, strict=True)}
            for band, force, gap in zip(bands, forces, gaps, strict=True):
                if better := self._better_window(band, force / line_load, gap, scale):
                    windows[band.engagement], settled = better, False
            if settled:
                return Equilibrium([each for each in zip(bands, forces, strict=True) if each[1].any()], closure)
        raise RuntimeError("the contact did not converge: the bands of contact keep moving")

    @staticmethod
    def _better_window(band: Band, shares: Floats, gaps: Floats, scale: float) -> Window | None:
        if shares.sum() > NEGLIGIBLE_SHARE:
            return band.refocus(shares > 0)
        # Between the centres of coarse cells, or at a corner, the flanks may touch unseen.
        nearest = int(gaps.argmin())
        neighbours = gaps[max(nearest - 1, 0) : nearest + 2]
        step = (
            neighbours[band.contact_points.on_flank[max(nearest - 1, 0) : nearest + 2]].max(initial=0) - gaps[nearest]
        )
        if step > max(gaps[nearest], 10 * NEGLIGIBLE_SHARE * scale):
            return band.refocus(np.arange(len(gaps)) == nearest)
        return None


def _likely_cells(bands: list[Band], touched: dict[Engagement, Window], deflection: float) -> Mask:
    """Those where the last pass found contact or, before any, where rigid teeth would overlap most. It saves pivots."""
    if touched:
        cells = [band.within(touched[band.engagement]) for band in bands]
    else:
        overlaps = [band.closing * deflection - band.gaps for band in bands]
        cells = [overlap > SHALLOW * overlap.max() for overlap in overlaps]
    on_flank = np.concatenate([band.contact_points.on_flank for band in bands])
    likely = np.concatenate(cells) & on_flank
    return likely if likely.any() else on_flank


def _close(bands: list[Band], line_load: float, guess: Mask) -> Closure:
    compliance = np.vstack([np.hstack([band.compliance(loaded) for loaded in bands]) for band in bands])
    return close_gaps(
        compliance,
        gaps=np.concatenate([band.gaps for band in bands]),
        closing=np.concatenate([band.closing for band in bands]),
        arms=np.concatenate([band.arms for band in bands]),
        load=line_load,
        guess=guess,
    )


def _around(arcs: Floats, chosen: np.ndarray) -> Window:
    first, last = np.flatnonzero(chosen)[[0, -1]]
    return arcs[max(first - 1, 0)], arcs[min(last + 1, len(arcs) - 1)]


def _compliance_at(wheel: Wheel, roll: float) -> float:
    """Deflection of a flank under a unit line load on a band of typical width: only a first guess."""
    rolls = np.array([roll])
    push = wheel.expand(wheel.profile.arc(rolls), wheel.profile.normal(rolls))[0]
    local = -half_plane.direct_compliance(wheel.solid) * np.log(0.02 * wheel.gear.module)
    return float(push @ wheel.compliance(1, 1) @ push + local)
