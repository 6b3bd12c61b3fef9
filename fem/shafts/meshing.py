"""How a stage's teeth answer the shafts: their force and moment, averaged over the mesh cycle."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Protocol

import numpy as np

from fem.gears.contact import ToothContact
from fem.gears.cycle import MeshCycle
from fem.gears.revolution import with_gears
from meshes import Gear, GearPair
from meshes.arrays import Floats


@dataclass(frozen=True, eq=False)
class MeshState:
    """A stage under `force` (N), when the shafts close its gap by `tilt` along each metre of z.

    approach: the mean transmission error, m.
    moment: about the pitch point, N·m.
    stiffness, centre, tilt_stiffness: more force acts at the z `centre`; the last is about that, N·m/rad.
    contact, cycle: the model of these flanks at this misalignment, and its solution; None for a spring.
    """

    force: float
    tilt: float
    approach: float
    moment: float
    stiffness: float
    centre: float = 0.0
    tilt_stiffness: float = 0.0
    contact: ToothContact | None = None
    cycle: MeshCycle | None = None

    @property
    def matrix(self) -> Floats:
        """The slopes of force and moment against approach and tilt."""
        arm = np.array([1, self.centre])
        return np.asarray(self.stiffness * np.outer(arm, arm) + np.diag([0, self.tilt_stiffness]))


class Teeth(Protocol):
    def __call__(self, force: float, tilt: float, flank: int) -> MeshState: ...


@dataclass(frozen=True)
class Spring:
    """Its force acts at `arm` along z from the middle of the face, whatever the tilt."""

    stiffness: float
    arm: float = 0.0

    @classmethod
    def like(cls, mesh: MeshState) -> "Spring":
        """One that carries that force as the mesh does."""
        if mesh.force and mesh.approach > 0:
            return cls(mesh.force / mesh.approach, mesh.moment / mesh.force)
        return cls(mesh.stiffness, mesh.moment / (mesh.force or 1))

    def __call__(self, force: float, tilt: float, flank: int) -> MeshState:
        return MeshState(force, tilt, force / self.stiffness, self.arm * force, self.stiffness)


@dataclass(frozen=True)
class SolidTeeth:
    """From a model in three dimensions, at that many positions."""

    contact: ToothContact
    positions: int

    def __call__(self, force: float, tilt: float, flank: int) -> MeshState:
        pair = self.contact.pair if flank > 0 else _other_flanks(self.contact.pair)
        contact = self.contact.like(pair.misaligned(pair.misalignment + tilt * pair.face_width), same_wheels=False)
        cycle = contact.cycle(force * pair.pinion.base_radius, self.positions)
        faces = [state.face for state in cycle.states if state.face]
        (direct, crossed), (_, turning) = np.stack([face.stiffness for face in faces], axis=-1)
        return MeshState(
            force,
            tilt,
            approach=float(cycle.transmission_error.mean()),
            moment=force * float(np.mean([face.tilting_moment / (face.load @ face.widths) for face in faces])),
            stiffness=float(1 / np.mean(1 / direct)),
            centre=float(np.mean(crossed / direct)),
            tilt_stiffness=float(np.mean(turning - crossed**2 / direct)),
            contact=contact,
            cycle=cycle,
        )


@lru_cache(maxsize=8)
def _other_flanks(pair: GearPair) -> GearPair:
    """They are the drive flanks of the pair's mirror image."""
    return with_gears(pair, _mirrored(pair.pinion), _mirrored(pair.wheel))


def _mirrored(gear: Gear) -> Gear:
    return replace(gear, hand="left" if gear.hand == "right" else "right") if gear.helix_angle else gear
