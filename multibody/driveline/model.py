"""A driveline in its static state."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

from multibody.checks import require_known
from multibody.driveline.linear import LinearModel
from multibody.driveline.parts import DrivelineParts


@dataclass(frozen=True, eq=False)
class Driveline(DrivelineParts):
    """Any graph of inertias (kg·m², by name), shafts and meshes: chains, branches and closed loops.

    A link's damper is c = 2 ζ √(k m), with its mean stiffness and the reduced mass of the inertias it
    joins. An inertia may be zero. The mean speed is imposed, and all inertias vibrate freely about it,
    but for those that are `held`, like the ring of an epicyclic stage.
    """

    def __post_init__(self) -> None:
        super().__post_init__()
        _ = self.linear_model  # refuses loops that lock and loads that nothing resists

    def static_load(self, link: str) -> float:
        """The steady torque in a shaft, or on the first gear of a mesh, N·m."""
        require_known("link", "shaft or mesh", link, self.linear_model.link_names)
        index = self.linear_model.link_names.index(link)
        return float(self.linear_model.static_forces[index] * self.linear_model.first_arm(index))

    def with_torque(self, torque: float) -> Self:
        """A copy whose preload, or else whose load, is `torque`."""
        if self.preload:
            return replace(self, preload=replace(self.preload, torque=torque))
        if self.load:
            return replace(self, load=replace(self.load, torque=torque))
        raise ValueError("torque: the driveline has no load or preload to change; add one")

    @cached_property
    def linear_model(self) -> LinearModel:
        """Its matrices and static forces. :meta private:"""
        return LinearModel(self)
