"""Virtual strain gauges in a tooth's fillet."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from meshes import Gear
from meshes.checks import mm

Member = Literal["pinion", "wheel"]

MEMBERS: tuple[Member, Member] = ("pinion", "wheel")

OVERHANG = 0.3  # modules of flank that a grid may cover; higher up it would be in the path of contact


@dataclass(frozen=True)
class Gauge:
    """A gauge on tooth 0, centred on the fillet at `diameter`. It reads the mean strain over `length`.

    On a solid gear it sits at `z`, and its grid lies square to the tooth's trace. Lengths are in metres.
    """

    diameter: float
    length: float = 0.0
    gear: Member = "pinion"
    side: Literal["loaded", "back"] = "loaded"
    z: float = 0.0

    def __post_init__(self) -> None:
        if not self.length >= 0:
            raise ValueError("length: must not be negative")
        member_index(self.gear)
        if self.side not in ("loaded", "back"):
            raise ValueError(f"side: write 'loaded' or 'back', not {self.side!r}")


def member_index(gear: Member) -> int:
    if gear not in MEMBERS:
        raise ValueError(f"gear: write 'pinion' or 'wheel', not {gear!r}")
    return int(gear == "wheel")


def grid_span(gauge: Gauge, gear: Gear) -> tuple[float, float]:
    """Where the grid starts and ends, as lengths along the surface from mid-gap."""
    profile, (low, high) = gear.profile, sorted([2 * gear.root_radius, 2 * gear.form_radius])
    if not low < gauge.diameter <= high:
        raise ValueError(
            f"diameter: {mm(gauge.diameter)} is off the fillet; give a diameter between {mm(low)} and {mm(high)}"
        )
    fillet = profile.fillet(np.linspace(0, 1, 2000))
    arcs = np.cumsum(np.abs(np.diff(fillet, prepend=fillet[0])))
    centre = float(
        np.interp(profile.sense * gauge.diameter / 2, np.maximum.accumulate(profile.sense * np.abs(fillet)), arcs)
    )
    room = min(centre, arcs[-1] + OVERHANG * gear.module - centre)
    if gauge.length / 2 > room:
        raise ValueError(f"length: the grid runs off the fillet; give {mm(2 * room)} or less, or move the gauge")
    return centre - gauge.length / 2, centre + gauge.length / 2
