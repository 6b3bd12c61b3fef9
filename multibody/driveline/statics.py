"""The steady force in every link, from the load and the preload."""

import numpy as np

from multibody.checks import Floats
from multibody.driveline.loads import sinks
from multibody.driveline.network import Network


def link_forces(model: Network) -> Floats:
    """Forces in equilibrium with the load. Where loops leave them open, they minimise the strain energy."""
    # In rows of unit length every link's force is a torque, so the rank is plain to see.
    size = np.linalg.norm(model.arms, axis=1)
    equations, targets = (model.arms / size[:, None]).T, applied_torques(model)
    # A spring to the ground acts on vibration alone.
    equations = np.vstack([equations, np.eye(len(size))[model.grounded]])
    targets = np.append(targets, np.zeros(model.grounded.sum()))
    if preload := model.driveline.preload:
        index = model.link_names.index(preload.mesh)
        arm = model.first_arm(index)
        wound = np.vstack([equations, np.eye(len(size))[index]])
        if np.linalg.matrix_rank(wound, tol=1e-9) == np.linalg.matrix_rank(equations, tol=1e-9):
            raise ValueError(f"preload.mesh: {preload.mesh!r} is in no closed loop to wind up; give a load instead")
        equations, targets = wound, np.append(targets, preload.torque / arm * size[index])
    if not targets.any():
        return np.zeros(len(size))

    left, values, right = np.linalg.svd(equations)
    rank = int((values > 1e-9).sum())
    forces = right[:rank].T @ (left[:, :rank].T @ targets / values[:rank]) / size
    loops = right[rank:].T / size[:, None]
    for _ in range(100):
        root = np.sqrt(_secant_compliance(model, forces))
        # Loops of rigid links alone store no energy, and share their load evenly.
        root = np.maximum(root, 1e-6 * (root * np.abs(1 / size)).max() * size)
        change = loops @ np.linalg.lstsq(root[:, None] * loops, -root * forces)[0]
        forces = forces + change
        if np.abs(change * size).max() <= 1e-9 * np.abs(targets).max():
            return np.where(np.abs(forces * size) > 1e-9 * np.abs(targets).max(), forces, 0.0)
    raise RuntimeError("the static load did not converge on a split between the parallel paths")


def applied_torques(model: Network) -> Floats:
    torques, first = np.zeros(len(model.names)), running_motion(model)
    for key, load in model.driveline.loads.items():
        source = model.names.index(load.source)
        # Each source drives the way that the first one turns it, if their torques have one sign.
        torque = load.torque * (np.sign(first[source]) or 1)
        torques[source] += torque
        for name in sinks(load):
            at_source, at_sink = model.rigid_motions[[source, sink := model.names.index(name)]]
            if not at_source.any() and name in model.driveline.held and load.source not in model.driveline.held:
                continue  # the brake takes whatever reaches it
            if not (at_source.any() and at_sink.any()):
                raise ValueError(
                    f"{key}.sink: the torque must enter and leave at inertias that turn or, if a brake stops them all, "
                    "leave at the one that is held"
                )
            ratio = at_source @ at_sink / (at_sink @ at_sink)
            if not np.allclose(at_source, ratio * at_sink, atol=1e-12 * np.abs(at_source).max()):
                raise ValueError(
                    f"{key}.sink: {name!r} does not turn with {load.source!r}; join them, or put a member in `held`"
                )
            torques[sink] -= torque * ratio / len(sinks(load))
    return torques


def running_motion(model: Network) -> Floats:
    """The nodes' speeds, to some scale, as the first load's source turns forwards. Zeros if there is none."""
    sources = [model.names.index(load.source) for load in model.driveline.loads.values()]
    return np.asarray(model.rigid_motions @ model.rigid_motions[sources[:1]].sum(axis=0))


def _secant_compliance(model: Network, forces: Floats) -> Floats:
    compliance: Floats = np.divide(1, model.stiffness, out=np.zeros(len(forces)), where=model.stiffness > 0)
    for index, law in model.laws.items():
        force = max(abs(forces[index]), 1e-6)
        compliance[index] = (law.mean_deflection(force) - law.mean_deflection(0.0)) / force
    return compliance
