"""A gearbox's shafts, gears and discs as a surface, which moves with its nodes."""

from collections.abc import Iterator

import numpy as np

from fem.shafts.gearbox import Gearbox
from fem.shafts.parts import Disc
from meshes.arrays import Floats
from studies.fields.shapes import Shape

AROUND = 24


class GearboxSurface:
    """Bodies of revolution. A gear is drawn at its reference circle, and a disc about as large as it is."""

    def __init__(self, structure: Gearbox) -> None:
        self._structure, circle = structure, np.exp(2j * np.pi * np.arange(AROUND) / AROUND)
        rings, quads, count, self._of_shafts = [], [], 0, list[bool]()
        for outline in self._outlines():
            rings += outline
            self._of_shafts += [all(at == z for _, at, z, _ in outline)] * len(outline)
            corners = count + np.arange(len(outline) * AROUND).reshape(-1, AROUND)
            turned = np.roll(corners, -1, axis=1)
            quads.append(np.stack([corners[:-1], turned[:-1], turned[1:], corners[1:]], axis=-1).reshape(-1, 4))
            count += corners.size
        self._rings, self._quads = rings, np.vstack(quads)
        shafts, at, z, radii = zip(*rings, strict=True)
        self._freedoms = np.repeat([structure.freedom(*each) for each in zip(shafts, at, strict=True)], AROUND)
        across, centres = np.outer(radii, circle), np.array([structure.layout.centres[name] for name in shafts])
        self._arms = np.column_stack([across.real.ravel(), across.imag.ravel(), np.repeat(np.subtract(z, at), AROUND)])
        self._points = self._arms + np.column_stack([centres.real, centres.imag, at]).repeat(AROUND, axis=0)

    def displacement(self, motion: Floats) -> Floats:
        nodes = motion[self._freedoms[:, None] + np.arange(6)]
        return np.asarray(nodes[:, :3] + np.cross(nodes[:, 3:], self._arms))

    def largest(self, motion: Floats) -> float:
        return float(np.linalg.norm(self.displacement(motion), axis=1).max())

    def shape(self, name: str, motion: Floats, stresses: dict[str, Floats] | None = None) -> Shape:
        """`stresses` (Pa) are at each shaft's nodes."""
        meshes, colours = self._structure.meshes, None
        if stresses:  # gears and discs are rigid, and have none
            rings = [
                stresses[on][meshes[on].node(at)] * own
                for (on, at, *_), own in zip(self._rings, self._of_shafts, strict=True)
            ]
            colours = {"von_mises_MPa": 1e-6 * np.repeat(rings, AROUND)}
        return Shape(name, self._points, self._quads, self.displacement(motion), colours, view=(-1, 0.8, -0.7, 0, 1, 0))

    def _outlines(self) -> Iterator[list[tuple[str, float, float, float]]]:
        """Each point has its shaft, the z of its node, its own z, and its radius."""
        structure = self._structure
        for name, mesh in structure.meshes.items():
            z, radii = mesh.z.repeat(2), np.array([mesh.inner[0], *mesh.outer.repeat(2), mesh.inner[-1]]) / 2
            yield [(name, at, at, radius) for at, radius in zip(z, radii, strict=True)]
            for disc in structure.parts.shafts[name].discs:
                if size := disc_size(disc):
                    yield _ring(name, disc.at, (disc.at - size[1] / 2, disc.at + size[1] / 2), 0, size[0])
        for each in structure.layout.gears:
            inner, outer = sorted([each.gear.pitch_radius, each.gear.profile.held_radius * each.gear.internal])
            yield _ring(each.shaft, each.disc.at, each.z, inner, outer)


def disc_size(disc: Disc) -> tuple[float, float] | None:
    """The radius and the width of a steel disc with its mass, and with its inertia if that is not too slender."""
    if not disc.mass:
        return None
    volume = disc.mass / 7850
    radius = float(
        np.clip(np.sqrt(2 * disc.polar_inertia / disc.mass), 0.5 * volume ** (1 / 3), 1.1 * volume ** (1 / 3))
    )
    return radius, volume / (np.pi * radius**2)


def _ring(
    shaft: str, at: float, z: tuple[float, float], inner: float, outer: float
) -> list[tuple[str, float, float, float]]:
    return [(shaft, at, z[end], radius) for end, radius in ((0, inner), (0, outer), (1, outer), (1, inner), (0, inner))]
