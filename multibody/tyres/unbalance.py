"""The unbalance of a rigid rotor, and its correction.

A vector in the plane of rotation is a complex number. Its angle runs from the rotor's mark, in the sense of rotation.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Protocol, Self

import numpy as np
from numpy.typing import ArrayLike

from multibody.checks import require_finite, require_positive

GRADES = (0.4, 1, 2.5, 6.3, 16, 40, 100, 250, 630, 1600, 4000)  # of ISO 21940-11, mm/s


class Eccentric(Protocol):
    @property
    def moment(self) -> Any: ...
    @property
    def axial(self) -> Any: ...


@dataclass(frozen=True)
class Unbalance:
    """`static` is Σ m r (kg·m), and `couple` is Σ m r z (kg·m²) about the plane z = 0. They may be arrays."""

    static: Any = 0j
    couple: Any = 0j

    @classmethod
    def of(cls, masses: Iterable[Eccentric]) -> Self:
        """The sum of that of each mass."""
        moments = [(each.moment, each.axial) for each in masses]
        return cls(sum((moment for moment, _ in moments), 0j), sum((moment * axial for moment, axial in moments), 0j))

    @classmethod
    def from_planes(cls, moments: tuple[Any, Any], planes: tuple[float, float]) -> Self:
        """From m r (kg·m, complex) in each of two planes, at those z (m)."""
        return cls(moments[0] + moments[1], moments[0] * planes[0] + moments[1] * planes[1])

    @classmethod
    def from_load_cells(cls, angle: ArrayLike, forces: ArrayLike, planes: tuple[float, float], speed: float) -> Self:
        """From a hard-bearing machine at `speed` (rad/s), with a row of `forces` for the cell in each of the `planes`.

        `angle` is how far the mark has turned past the cells' direction, and a force is positive if the rotor pulls
        that way. The wave that repeats each turn is fitted beside an offset and a drift.
        """
        _require_apart(planes)
        require_positive(speed=speed)
        require_finite(angle=angle, forces=forces)
        turned = np.unwrap(np.asarray(angle, float))
        if turned.size < 8 or np.ptp(turned) < 1.8 * np.pi or np.abs(np.diff(turned)).max() > 0.51 * np.pi:
            raise ValueError("angle: the signals must cover a whole turn or more, with at least four samples a turn")
        waves = np.column_stack(
            [np.cos(turned), -np.sin(turned), np.ones_like(turned), np.linspace(-1, 1, len(turned))]
        )
        first, second = [1, 1j] @ np.linalg.lstsq(waves, np.transpose(forces))[0][:2] / speed**2
        return cls.from_planes((first, second), planes)

    def __add__(self, other: "Unbalance") -> "Unbalance":
        return Unbalance(self.static + other.static, self.couple + other.couple)

    def in_planes(self, planes: tuple[float, float]) -> tuple[Any, Any]:
        """The dynamic unbalance: the two moments (kg·m) in those planes that are equivalent to it."""
        _require_apart(planes)
        second = (self.couple - self.static * planes[0]) / (planes[1] - planes[0])
        return self.static - second, second

    def corrections(self, planes: tuple[float, float], radius: float) -> tuple[Any, Any]:
        """The masses to add at `radius` in those planes, with their angles, as complex numbers."""
        require_positive(radius=radius)
        first, second = self.in_planes(planes)
        return -first / radius, -second / radius

    def hub_loads(self, speed: Any) -> tuple[Any, Any]:
        """The sizes of the turning force (N), and of the moment (N·m) about the plane z = 0, at `speed` (rad/s)."""
        return abs(self.static) * speed**2, abs(self.couple) * speed**2

    def grade(self, mass: float, speed: float) -> float:
        """The finest grade of ISO 21940-11 that the static unbalance meets at `speed`; infinite beyond them all."""
        require_positive(mass=mass, speed=speed)
        return min((grade for grade in GRADES if 1e3 * abs(self.static) / mass * speed <= grade), default=np.inf)


def _require_apart(planes: tuple[float, float]) -> None:
    require_finite(planes=planes)
    if abs(planes[1] - planes[0]) < 1e-4:
        raise ValueError("planes: the two coincide, so they can take no couple; move them apart")
