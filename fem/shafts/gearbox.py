"""A gearbox's freedoms and matrices, and its joints as rows over them."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import block_diag, csr_array

from fem.shafts.layout import Layout
from fem.shafts.parts import Bearing, Coupling, GearboxParts, Stage
from fem.shafts.shaft_mesh import ShaftMesh
from meshes.arrays import Floats

_WAYS = ("along x", "along y", "along z", "by tilting about x", "by tilting about y")


class Joint(NamedTuple):
    """A bearing of `shaft`, or a coupling. `rows` give its six deflections."""

    part: Bearing | Coupling
    shaft: str
    rows: csr_array


class Gearbox:
    """Speeds are shares of that of the shaft `first`. `element_length` is the longest that one may be."""

    def __init__(self, parts: GearboxParts, layout: Layout, element_length: float | None = None) -> None:
        layout.check()
        self.parts, self.layout = parts, layout
        self.meshes = {
            name: ShaftMesh(
                shaft, layout.marks(name), [g.disc for g in layout.gears if g.shaft == name], element_length
            )
            for name, shaft in parts.shafts.items()
        }
        ends = np.cumsum([6 * len(mesh.z) for mesh in self.meshes.values()])
        self.size = int(ends[-1])
        self.spans = {
            name: slice(end - 6 * len(mesh.z), end) for (name, mesh), end in zip(self.meshes.items(), ends, strict=True)
        }
        self.shaft_stiffness = csr_array(block_diag([mesh.stiffness for mesh in self.meshes.values()]))
        self.mass = csr_array(block_diag([mesh.mass for mesh in self.meshes.values()]))
        self.bearings = [
            Joint(each, name, self._bearing_rows(name, each))
            for name, shaft in parts.shafts.items()
            for each in shaft.bearings
        ]
        self.joints = self.bearings + [self._coupling(each) for each in parts.couplings]
        self.bodies = layout.bodies
        self.require_held(joint.part.stiffness for joint in self.joints)
        self._check_thrust()

    @cached_property
    def gyroscopic(self) -> csr_array:
        """When the first shaft turns at 1 rad/s."""
        return csr_array(
            block_diag([float(self.layout.speeds[name]) * each.gyroscopic for name, each in self.meshes.items()])
        )

    @cached_property
    def rotation(self) -> Floats:
        """The one rigid motion, in which the first shaft turns by 1 rad."""
        motion = np.zeros(self.size)
        for name, span in self.spans.items():
            motion[span][5::6] = self.layout.speeds[name]
        return motion

    def freedom(self, shaft: str, at: float) -> int:
        """The first of that node's six."""
        return int(self.spans[shaft].start + 6 * self.meshes[shaft].node(at))

    def rows(self, shaft: str, at: float, arm: Sequence[float] = (0, 0, 0)) -> csr_array:
        """The six motions of a point that is fixed to that node by an `arm`."""
        block = np.eye(6)
        block[:3, 3:] = np.cross(np.eye(3), arm).T
        columns = np.tile(self.freedom(shaft, at) + np.arange(6), 6)
        return csr_array((block.ravel(), (np.arange(6).repeat(6), columns)), shape=(6, self.size))

    def mesh_rows(self, stage: Stage, flank: int) -> csr_array:
        """How far the flanks are pressed together along the transverse line of action, and the slope of that along z.

        `flank` is 1 for those of the pinion that face the way of a positive rotation, and -1 for the others.
        """
        pair, angle = stage.pair, stage.pair.working_pressure_angle
        towards = pair.profiles[1].sense * np.exp(1j * stage.direction)  # the pitch point, from the pinion's centre
        normal = towards * (np.sin(angle) + 1j * flank * np.cos(angle))
        weights = np.zeros((2, 6))
        weights[0, :3] = normal.real, normal.imag, -flank * pair.pinion.twist * pair.pinion.base_radius
        weights[1, 3:5] = -normal.imag, normal.real
        arms = [
            sign * towards * each.base_radius / np.cos(angle) for sign, each in zip((1, -1), pair.profiles, strict=True)
        ]
        pinion, wheel = (
            self.rows(on, stage.at, (arm.real, arm.imag, 0)) for on, arm in zip(stage.between, arms, strict=True)
        )
        return csr_array(weights) @ (pinion - wheel)

    def require_held(self, stiffness: Iterable[Floats], cause: str = "") -> None:
        """Refuse a shaft that joints of this stiffness leave free to do anything but turn."""
        motions = np.zeros((self.size, 5 * len(self.meshes)))
        for number, (name, mesh) in enumerate(self.meshes.items()):
            own, length = motions[self.spans[name], 5 * number : 5 * number + 5].reshape(-1, 6, 5), np.ptp(mesh.z)
            own[:, :5] = np.diag([1, 1, 1, 1 / length, 1 / length])
            own[:, 0, 4], own[:, 1, 3] = (mesh.z - mesh.z.mean()) / length, (mesh.z.mean() - mesh.z) / length
        held = np.zeros((motions.shape[1],) * 2)
        for joint, own in zip(self.joints, stiffness, strict=True):
            moved = joint.rows @ motions
            held += moved.T @ own @ moved
        sizes = np.sqrt(np.diag(held)) + 1e-300
        values, vectors = np.linalg.eigh(held / sizes / sizes[:, None])
        if values[0] > 1e-10:
            return
        number, way = divmod(int(np.abs(vectors[:, 0]).argmax()), 5)
        name = list(self.meshes)[number]
        if way != 2 and sizes[5 * number + way] > 1e-100:
            way = 4 if way in (0, 4) else 3  # it pivots about its one bearing
        remedy = "give a bearing an `axial` stiffness" if way == 2 else "give it two bearings, or one with `tilt`"
        raise ValueError(f"shafts.{name}.bearings: the shaft is free to move {_WAYS[way]}; {cause or remedy}")

    def _bearing_rows(self, shaft: str, bearing: Bearing) -> csr_array:
        inner = self.rows(shaft, bearing.at)
        return inner - self.rows(bearing.outer, bearing.at) if bearing.outer else inner

    def _coupling(self, coupling: Coupling) -> Joint:
        first, second = (
            self.rows(name, at, (0, 0, sum(coupling.at) / 2 - at))
            for name, at in zip(coupling.between, coupling.at, strict=True)
        )
        return Joint(coupling, coupling.between[0], first - second)

    def _check_thrust(self) -> None:
        for name, span in self.spans.items():
            ways = {
                getattr(joint.part, "thrust", 0) * (1 if joint.shaft == name else -1)
                for joint in self.joints
                if joint.part.stiffness[2, 2] and joint.rows[:, span].count_nonzero()
            }
            if ways in ({1}, {-1}):
                raise ValueError(
                    f"shafts.{name}.bearings: the shaft is free to move along {'-z' if 1 in ways else '+z'}; "
                    "oppose its bearings, by giving one the other `thrust`"
                )
