"""A cross-section of any shape, solved by sectionproperties."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from fem.beams.section import CrossSection, Properties
from meshes.arrays import Floats, Points

MOST_CORNERS = 500
ELEMENTS = 300
RIM_POINTS = 100

Polygon = Sequence[tuple[float, float]]


@dataclass(frozen=True, eq=False)
class Outline(CrossSection):
    """A polygon of points (y, z), less its `holes`. The beam's centre line passes through its centroid.

    It warps freely, and its shear areas are those for a Poisson's ratio of zero. It can taper to a copy of itself
    at another scale. The shear stress in a sharp inner corner is infinite, so round such corners.
    """

    points: Polygon
    holes: Sequence[Polygon] = ()

    def __post_init__(self) -> None:
        try:
            import sectionproperties  # noqa: F401
            import shapely
        except ImportError as error:
            raise ValueError('points: an outline needs the extra, as in pip install ".[sections]"') from error
        for key, polygons in {"points": [self.points], "holes": self.holes}.items():
            if not all(np.shape(each)[1:] == (2,) and len(each) > 2 and np.isfinite(each).all() for each in polygons):
                raise ValueError(f"{key}: give three or more finite points (y, z)")
        if len(_corners(self)) > MOST_CORNERS:
            raise ValueError(f"points: give at most {MOST_CORNERS}, with those of the holes")
        shape = shapely.Polygon(self.points, self.holes)
        if not shape.is_valid or shape.area < 1e-4 * shape.length**2:
            raise ValueError("points: the outline must enclose an area, not cross itself, and have its holes inside")

    def sizes(self, start: Self) -> list[float]:
        own, first = (each - each.mean(axis=0) for each in map(_corners, (self, start)))
        scale = float(np.linalg.norm(own) / np.linalg.norm(first))
        if own.shape != first.shape or not np.allclose(own, scale * first, atol=1e-3 * np.abs(own).max()):
            raise ValueError("end_section: an outline can taper only to a copy of itself at another scale")
        return [scale]

    @cached_property
    def _unit(self) -> float:
        """The section is solved in this length, because sectionproperties has absolute tolerances."""
        return float(np.ptp(_corners(self), axis=0).max()) / 100

    @cached_property
    def _solved(self) -> Any:
        import shapely
        from sectionproperties.analysis import Section
        from sectionproperties.pre import Geometry

        shape = shapely.transform(shapely.Polygon(self.points, self.holes), lambda points: points / self._unit)
        section = Section(Geometry(shape).create_mesh(shape.area / ELEMENTS))
        section.calculate_geometric_properties()
        section.calculate_warping_properties()
        return section

    def properties(self, sizes: Floats, poisson_ratio: float) -> Properties:
        section, length = self._solved, sizes[:, 0] * self._unit
        (about_y, about_z, product), (along_y, along_z) = section.get_ic(), section.get_as()
        return Properties(
            section.get_area() * length**2,
            (about_y * length**4, about_z * length**4, product * length**4),
            section.get_j() * length**4,
            (along_y * length**2, along_z * length**2),
            np.asarray((complex(*section.get_sc()) - complex(*section.get_c())) * length),
        )

    @cached_property
    def _rim_nodes(self) -> list[np.ndarray]:
        """The mesh's nodes nearest to the corners, and to even steps between them."""
        from scipy.spatial import KDTree

        shape, nodes = self._solved.geometry.geom, KDTree(self._solved.mesh["vertices"])
        shape = shape.segmentize(shape.length / RIM_POINTS)
        return [nodes.query(np.array(rim.coords)[:-1])[1] for rim in (shape.exterior, *shape.interiors)]

    def rims(self, sizes: Floats) -> list[Points]:
        points = (self._solved.mesh["vertices"] - self._solved.get_c()) @ [1, 1j]
        return [sizes * self._unit * points[nodes] for nodes in self._rim_nodes]

    @cached_property
    def _unit_shears(self) -> Points:
        """At the rims, under unit shear forces through the shear centre and a unit torque."""
        stresses = [self._solved.calculate_stress(**{load: 1.0}).get_stress()[0] for load in ("vx", "vy", "mzz")]
        return np.array([each["sig_zx"] + 1j * each["sig_zy"] for each in stresses])[:, np.concatenate(self._rim_nodes)]

    def _shear(self, sizes: Floats, properties: Properties, forces: Floats) -> Floats:
        length, torque = sizes * self._unit, (properties.twisting * forces).sum(axis=1, keepdims=True)
        return np.asarray(np.abs(np.hstack([forces[:, 1:3], torque / length]) / length**2 @ self._unit_shears))


def _corners(outline: Outline) -> Floats:
    return np.vstack([outline.points, *outline.holes])
