"""A driveline as a linear system. Its freedoms are the undamped modes, which honour its rigid meshes."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property

import numpy as np

from multibody.checks import Floats, require_known
from multibody.driveline.elements import GearMesh
from multibody.driveline.linear import LinearModel
from multibody.driveline.model import Driveline
from multibody.vibration.force_table import at_force
from multibody.vibration.system import Forcing, LinearForce, LinearSystem, MeshRow


class TorsionalSystem:
    """Speeds are given as the frequency of `reference`: a mesh's cycles, or an inertia's turns.

    The meshes of `linear` are the reference, first, if it is an elastic one, and all that vary or have backlash.
    With `complete` the other elastic ones follow. The nodes' angles are `shapes` times the freedoms.
    """

    def __init__(self, driveline: Driveline, reference: str, *, complete: bool = False) -> None:
        self.model = model = driveline.linear_model
        self._meshes = {mesh.name: mesh for mesh in driveline.meshes}
        require_known("reference", "mesh or inertia", reference, [*self._meshes, *driveline.inertias])
        self._reference = self._meshes.get(reference, reference)
        first = [index for index in model.laws if model.links[index] is self._reference]
        needed = first + [i for i, law in model.laws.items() if i not in first and (law.varies or law.gap is not None)]
        self._active = needed + [index for index in model.laws if complete and index not in needed]
        pushed = [(model.link_names[index], model.arms[index]) for index in needed]
        for name, row in pushed + [(each.at, model.node(each.at)) for each in driveline.excitations]:
            if not model.has_mass(row):
                raise ValueError(f"reference: the force of {name!r} acts where there is no inertia; give that some")
        circular, self.shapes = model.modes
        stretch = model.arms @ self.shapes
        torques = model.stiffness[:, None] * stretch
        self.linear = LinearSystem(
            np.eye(len(circular)),
            (stretch.T * model.damping) @ stretch,
            np.diag(circular**2),
            meshes=[mesh_row(model, index, self.shapes, self._mesh_ratio(index)) for index in self._active],
            forcings=[
                Forcing(
                    model.node(each.at) @ self.shapes,
                    each.amplitude,
                    self._ratio(each.at, each.order) if each.amplitude else Fraction(0),
                    each.phase,
                )
                for each in driveline.excitations
            ],
            shafts=[
                LinearForce(shaft.name, float(model.static_forces[index]), torques[model.owner == index])
                for index, shaft in enumerate(driveline.shafts)
            ],
            plain_meshes=[
                LinearForce(
                    model.link_names[index], abs(model.static_forces[index]), model.sense(index) * torques[[index]]
                )
                for index in model.laws
                if index not in self._active
            ],
            watches_mesh=bool(first),
        )
        self.highest_frequency = float(circular.max(initial=0)) / (2 * np.pi)

    @property
    def angles(self) -> dict[str, Floats]:
        return dict(zip(self.model.driveline.inertias, self.shapes, strict=False))

    def first_gear(self, mesh: str) -> str:
        return self._meshes[mesh].between[0]

    def disturbed(self, angles: Mapping[str, float], speeds: Mapping[str, float]) -> tuple[Floats, Floats]:
        start = self.angles_at_rest() + self._by_node("initial_angles", angles)
        return self.freedoms(start), self.freedoms(self._by_node("initial_speeds", speeds))

    def _by_node(self, argument: str, given: Mapping[str, float]) -> Floats:
        for name in given:
            if name in self.model.driveline.held or not self.model.has_mass(self.model.node(name)):
                raise ValueError(f"{argument}: {name!r} is held or has no inertia, so it cannot be disturbed")
        return np.array([given.get(name, 0.0) for name in self.model.names])

    def freedoms(self, angles: Floats) -> Floats:
        """With which the nodes have these angles, as nearly as rigid meshes allow."""
        return np.asarray(self.shapes.T @ self.model.mass @ angles)

    def angles_at_rest(self) -> Floats:
        """The deviations with which the meshes are in equilibrium at their starting positions."""
        model = self.model
        stiffness, slack = model.stiffness.copy(), np.zeros(len(model.stiffness))
        for index, mesh in zip(self._active, self.linear.meshes, strict=True):
            row = mesh.law.row(mesh.position)
            deflection, stiffness[index] = (each[row] for each in at_force(mesh.law.table, mesh.static_force))
            slack[index] = model.sense(index) * (mesh.law.error[row] + deflection - mesh.static_deflection)
        circular, shapes = model.modes_with(stiffness)
        elastic = shapes[:, circular > 0] / circular[circular > 0]
        return np.asarray(elastic @ (elastic.T @ ((stiffness * slack) @ model.arms)))

    @cached_property
    def _mean_speeds(self) -> dict[str, float]:
        ends = [self._reference] if isinstance(self._reference, str) else self._reference.between
        turning = next((name for name in ends if (self.model.node(name) @ self.model.rigid_motions).any()), ends[-1])
        return dict(zip(self.model.names, self.model.speeds(turning), strict=True))

    def _mesh_ratio(self, index: int) -> Fraction:
        mesh = self._meshes[self.model.link_names[index]]
        if not self.model.laws[index].varies:
            return Fraction(0)
        return Fraction(1) if mesh is self._reference else self._ratio(mesh, 1)

    def _ratio(self, part: str | GearMesh, order: float) -> Fraction:
        # An inertia that is the reference need not turn: its frequency is then that of its excitation.
        if part != self._reference and not self._frequency(self._reference):
            raise ValueError("reference: its gears do not turn, so it has no frequency; check what is held")
        ratio = 1 if part == self._reference else self._frequency(part) / self._frequency(self._reference)
        return Fraction(order * ratio).limit_denominator(100_000)

    def _frequency(self, part: str | GearMesh) -> float:
        """An inertia's turns or a mesh's cycles, to some common scale."""
        speeds = self._mean_speeds
        if isinstance(part, str):
            return float(abs(speeds[part]))
        if part.teeth is None:
            raise ValueError(f"reference: give the mesh {part.name!r} its teeth, to relate its frequency to the others")
        return float(abs(speeds[part.between[0]] - (speeds[part.carrier] if part.carrier else 0)) * part.teeth[0])


def mesh_row(model: LinearModel, index: int, shapes: Floats, frequency_ratio: Fraction) -> MeshRow:
    """The link of that index, turned so that its static force is positive."""
    mesh, sense, force = model.links[index], model.sense(index), abs(model.static_forces[index])
    assert isinstance(mesh, GearMesh)
    law = model.laws[index] if sense > 0 else model.laws[index].mirrored()
    return MeshRow(
        name=mesh.name,
        row=sense * model.arms[index] @ shapes,
        law=law,
        static_force=force,
        # Winding up a preload takes up the mean error too.
        static_deflection=law.mean_deflection(force) + (law.error.mean() if model.driveline.preload else 0.0),
        stiffness=model.stiffness[index],
        damping=model.damping[index],
        frequency_ratio=frequency_ratio,
        position=mesh.position,
    )
