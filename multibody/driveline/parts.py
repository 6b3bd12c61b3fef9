"""Named inertias, the links between them, and the torques on them."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import TypeVar

from multibody.checks import require_known, require_not_negative
from multibody.driveline.elements import GearMesh, Ground, Hold, Link, Shaft, arms, default_name
from multibody.driveline.loads import Excitation, Load, Preload, sinks

MOST_INERTIAS = 1000  # with the inner nodes of the shafts

_Link = TypeVar("_Link", Shaft, GearMesh, Ground)


@dataclass(frozen=True, eq=False)
class DrivelineParts:
    """The arguments of a `Driveline`, whose names are checked."""

    inertias: Mapping[str, float]
    shafts: Sequence[Shaft] = ()
    meshes: Sequence[GearMesh] = ()
    _: KW_ONLY
    grounds: Sequence[Ground] = ()
    held: Sequence[str] = ()
    load: Load | Sequence[Load] | None = None
    preload: Preload | None = None
    excitations: Sequence[Excitation] = ()

    def __post_init__(self) -> None:
        if not 1 <= len(self.inertias) + sum(shaft.elements - 1 for shaft in self.shafts) <= MOST_INERTIAS:
            raise ValueError(f"inertias: give from 1 to {MOST_INERTIAS}, counting the elements of the shafts")
        require_not_negative(**{f"inertias.{name}": value for name, value in self.inertias.items()})
        taken: Counter[str] = Counter()
        object.__setattr__(self, "inertias", dict(self.inertias))
        for key in ("shafts", "meshes", "grounds"):
            object.__setattr__(self, key, self._checked(key, getattr(self, key), taken))
        for number, name in enumerate(self.held):
            require_known(f"held[{number}]", "inertia", name, self.inertias)
        joined = {name for link in self.links for name in arms(link)}
        for name in self.inertias:
            if name not in joined:
                raise ValueError(f"inertias.{name}: nothing is joined to it; add a shaft or a mesh, or remove it")
        for key, load in self.loads.items():
            require_known(f"{key}.source", "inertia", load.source, self.inertias)
            for sink in sinks(load):
                require_known(f"{key}.sink", "inertia", sink, self.inertias)
        if self.preload:
            require_known("preload.mesh", "mesh", self.preload.mesh, [mesh.name for mesh in self.meshes])
        for number, excitation in enumerate(self.excitations):
            require_known(f"excitations[{number}].at", "inertia", excitation.at, self.inertias)

    @property
    def loads(self) -> dict[str, Load]:
        """By the argument that gave each. :meta private:"""
        if isinstance(self.load, Load):
            return {"load": self.load}
        return {f"load[{number}]": load for number, load in enumerate(self.load or ())}

    @property
    def links(self) -> list[Link]:
        """Shafts, meshes, grounds and holds. :meta private:"""
        return [*self.shafts, *self.meshes, *self.grounds, *map(Hold, self.held)]

    def _checked(self, key: str, links: Sequence[_Link], taken: Counter[str]) -> tuple[_Link, ...]:
        """The links with distinct names: parallel ones that were given none are numbered."""
        checked = []
        for number, link in enumerate(links):
            for name in arms(link):
                ends = "at" if isinstance(link, Ground) else "between" if name in link.between else "carrier"
                require_known(f"{key}[{number}].{ends}", "inertia", name, self.inertias)
            taken[link.name] += 1
            if taken[link.name] > 1 and link.name != default_name(link):
                raise ValueError(f"{key}[{number}].name: {link.name!r} is used twice; give each link its own")
            checked.append(replace(link, name=f"{link.name} ({taken[link.name]})") if taken[link.name] > 1 else link)
        return tuple(checked)
