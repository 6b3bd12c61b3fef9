"""A gearbox's small vibrations about an equilibrium: its modes, and a few freedoms that stand for all."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.linalg import eigh
from scipy.sparse import csc_array, csr_array
from scipy.sparse.linalg import eigsh, splu

from fem.shafts.equilibrium import Equilibrium, joined, pinned
from fem.shafts.gearbox import Gearbox
from meshes.arrays import Floats

MOST_DENSE = 700  # freedoms
MOST_MODES = 150
SHIFT = (2 * np.pi * 20) ** 2  # makes the stiffness regular


class GearboxModes:
    """`stiffness` is that of each stage's mesh, N/m. `links` has the rows and the stiffness of each joint and stage."""

    def __init__(self, gearbox: Gearbox, state: Equilibrium, stiffness: Sequence[float]) -> None:
        gearbox.require_held(state.stiffness, "its rolling bearings carry no load that way, so preload them")
        self._gearbox = gearbox
        #: The deflection of each mesh, where a further force acts.
        self.mesh_rows = [
            np.array([1, mesh.centre]) @ rows for mesh, rows in zip(state.meshes, state.mesh_rows, strict=True)
        ]
        self.links = {
            each.part.name: (each.rows, own) for each, own in zip(gearbox.joints, state.stiffness, strict=True)
        }
        for stage, mesh, rows, own in zip(gearbox.parts.stages, state.meshes, state.mesh_rows, stiffness, strict=True):
            self.links[stage.name] = rows, replace(mesh, stiffness=own).matrix
        self._springs = joined(*zip(*self.links.values(), strict=True))

    @cached_property
    def modes(self) -> tuple[Floats, Floats]:
        """The lowest circular frequencies, and mass-normalised shapes (freedoms, modes). The first is rigid."""
        gearbox, mass = self._gearbox, self._gearbox.mass
        stiffness, count = gearbox.shaft_stiffness + self._springs, min(MOST_MODES, gearbox.size)
        if gearbox.size <= MOST_DENSE:  # the inverse problem keeps the low modes exact beside very stiff parts
            shapes = eigh(mass.toarray(), (stiffness + SHIFT * mass).toarray())[1][:, ::-1][:, :count]
        else:
            start = np.random.default_rng(0).normal(size=gearbox.size)
            shapes = eigsh(csc_array(stiffness), count, csc_array(mass), sigma=-SHIFT, v0=start)[1]
        shapes = shapes / np.sqrt((shapes * (mass @ shapes)).sum(axis=0))
        rigid = gearbox.rotation / np.sqrt(gearbox.rotation @ mass @ gearbox.rotation)
        shapes = np.delete(shapes, np.abs(rigid @ mass @ shapes).argmax(), axis=1)
        shapes -= np.outer(rigid, rigid @ mass @ shapes)
        squares = (shapes * (stiffness @ shapes)).sum(axis=0)
        return np.sqrt([0, *np.sort(squares)]), np.column_stack([rigid, shapes[:, squares.argsort()]])

    def reduced(self, highest: float) -> tuple[Floats, Floats]:
        """Like `modes`: those up to `highest` (rad/s), and then the rest's static answer to meshes and dampers."""
        gearbox, mass, (circular, shapes) = self._gearbox, self._gearbox.mass, self.modes
        kept = max(int(np.searchsorted(circular, highest)), 2)
        circular, shapes = circular[:kept], shapes[:, :kept]
        damped = [joint.rows.toarray()[np.diag(joint.part.damping) > 0] for joint in gearbox.joints]
        loads = np.vstack([*self.mesh_rows, *damped]).T
        rest = splu(csc_array(pinned(gearbox) + self._springs)).solve(loads - mass @ shapes @ (shapes.T @ loads))
        for _ in range(2):
            rest -= shapes @ (shapes.T @ (mass @ rest))
        sizes = np.sqrt((rest * (mass @ rest)).sum(axis=0))
        rest = rest[:, sizes > 1e-9 / circular[-1] ** 2] / sizes[sizes > 1e-9 / circular[-1] ** 2]
        weights, mixes = np.linalg.eigh(rest.T @ (mass @ rest))
        rest = rest @ (mixes[:, weights > 1e-8] / np.sqrt(weights[weights > 1e-8]))
        squares, mixes = np.linalg.eigh(rest.T @ ((gearbox.shaft_stiffness + self._springs) @ rest))
        return np.append(circular, np.sqrt(squares)), np.hstack([shapes, rest @ mixes])

    def strain_energy(self, shapes: Floats) -> dict[str, Floats]:
        """Twice that of each shaft, joint and stage, in each of these shapes."""
        springs: dict[str, tuple[Floats, csr_array | Floats]] = {
            name: (shapes[span], self._gearbox.meshes[name].stiffness) for name, span in self._gearbox.spans.items()
        }
        springs = {f"shaft {name}": each for name, each in springs.items()}
        springs |= {name: (rows @ shapes, own) for name, (rows, own) in self.links.items()}
        return {name: np.abs((moved * (own @ moved)).sum(axis=0)) for name, (moved, own) in springs.items()}
