"""A driveline: named inertias, the links between them, and the steady load."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import TypeVar

from multibody.checks import require_known, require_not_negative
from multibody.driveline.elements import GearMesh, Link, Load, Preload, Shaft
from multibody.driveline.linear import LinearModel

MOST_INERTIAS = 2000

_Link = TypeVar("_Link", Shaft, GearMesh)


@dataclass(frozen=True, eq=False)
class Driveline:
    """Any graph of inertias (kg·m², by name), shafts and meshes: chains, branches and closed loops.

    A link's damper is c = 2 ζ √(k m), with its mean stiffness and the reduced mass of the inertias it
    joins. An inertia may be zero. The mean speed is imposed, and all inertias vibrate freely about it.
    """

    inertias: Mapping[str, float]
    shafts: Sequence[Shaft] = ()
    meshes: Sequence[GearMesh] = ()
    _: KW_ONLY
    load: Load | None = None
    preload: Preload | None = None

    def __post_init__(self) -> None:
        if not 1 <= len(self.inertias) <= MOST_INERTIAS:
            raise ValueError(f"inertias: give from 1 to {MOST_INERTIAS}")
        require_not_negative(**{f"inertias.{name}": value for name, value in self.inertias.items()})
        taken: Counter[str] = Counter()
        object.__setattr__(self, "inertias", dict(self.inertias))
        object.__setattr__(self, "shafts", self._checked("shafts", self.shafts, taken))
        object.__setattr__(self, "meshes", self._checked("meshes", self.meshes, taken))
        joined = {name for link in self._links for name in link.between}
        for name in self.inertias:
            if name not in joined:
                raise ValueError(f"inertias.{name}: nothing is joined to it; add a shaft or a mesh, or remove it")
        if self.load:
            require_known("load.source", "inertia", self.load.source, self.inertias)
            require_known("load.sink", "inertia", self.load.sink, self.inertias)
        if self.preload:
            require_known("preload.mesh", "mesh", self.preload.mesh, [mesh.name for mesh in self.meshes])
        _ = self._linear  # refuses loops that lock and loads that nothing resists

    def static_load(self, link: str) -> float:
        """The steady torque in a shaft, or on the first gear of a mesh, N·m."""
        require_known("link", "shaft or mesh", link, self._linear.link_names)
        index = self._linear.link_names.index(link)
        first = self._linear.names.index(self._links[index].between[0])
        return float(self._linear.static_forces[index] * self._linear.arms[index, first])

    @property
    def _links(self) -> list[Link]:
        return [*self.shafts, *self.meshes]

    @cached_property
    def _linear(self) -> LinearModel:
        return LinearModel(self)

    def _checked(self, key: str, links: Sequence[_Link], taken: Counter[str]) -> tuple[_Link, ...]:
        """The links with distinct names: parallel ones that were given none are numbered."""
        checked = []
        for number, link in enumerate(links):
            for name in link.between:
                require_known(f"{key}[{number}].between", "inertia", name, self.inertias)
            taken[link.name] += 1
            if taken[link.name] > 1 and link.name != "-".join(link.between):
                raise ValueError(f"{key}[{number}].name: {link.name!r} is used twice; give each link its own")
            checked.append(replace(link, name=f"{link.name} ({taken[link.name]})") if taken[link.name] > 1 else link)
        return tuple(checked)
