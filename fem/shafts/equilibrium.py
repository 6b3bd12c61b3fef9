"""The static state in which shafts, bearings and teeth agree."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.sparse import block_diag, csc_array, csr_array, vstack
from scipy.sparse.linalg import splu

from fem.shafts.gearbox import Gearbox
from fem.shafts.meshing import MeshState, Spring, Teeth
from meshes.arrays import Floats

TYPICAL_STIFFNESS = 2e10  # of a mesh, N/m for each metre of face width
TOLERANCE = 2e-4  # of a mesh's force, and of its approach for the misalignment
PASSES, BEARING_STEPS = 40, 200


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """flanks, meshes, mesh_rows: for each stage; see `Gearbox.mesh_rows`.

    forces, stiffness: for each joint, the six that the shaft puts on it, and their slopes.
    """

    motion: Floats
    flanks: list[int]
    meshes: list[MeshState]
    mesh_rows: list[csr_array]
    forces: Floats
    stiffness: Floats


def nominal_forces(gearbox: Gearbox, loads: Floats) -> Floats:
    """That of each stage on typical springs, signed like its flank. Where there is one path it is exact."""
    stages, joints = gearbox.parts.stages, [joint.part.stiffness for joint in gearbox.joints]
    rows = [gearbox.mesh_rows(stage, 1)[[0]] for stage in stages]
    springs = np.array([TYPICAL_STIFFNESS * stage.pair.face_width for stage in stages])
    matrix = pinned(gearbox) + joined(
        [joint.rows for joint in gearbox.joints] + rows, joints + list(springs[:, None, None])
    )
    motion = splu(csc_array(matrix)).solve(loads)
    forces = springs * np.ravel([row @ motion for row in rows])
    return np.where(np.abs(forces) > 1e-7 * np.abs(loads).max(), forces, 0.0)


def solve_gearbox(
    gearbox: Gearbox, loads: Floats, teeth: Sequence[Teeth], start: Equilibrium | None = None
) -> Equilibrium:
    """Newton's method on the stages' forces and tilts. A `start` under the same loads saves a step or two."""
    stages, nominal = gearbox.parts.stages, nominal_forces(gearbox, loads)
    flanks = [-1 if force < 0 else 1 for force in nominal]
    rows = [gearbox.mesh_rows(*each) for each in zip(stages, flanks, strict=True)]
    first = zip(stages, np.abs(nominal), strict=True)
    states = start.meshes if start else [Spring(TYPICAL_STIFFNESS * each.pair.face_width)(f, 0, 1) for each, f in first]
    motion = start.motion if start else None
    for number in range(PASSES):
        offsets = [[each.force, each.moment] - each.matrix @ [each.approach, each.tilt] for each in states]
        matrix = pinned(gearbox) + (joined(rows, [each.matrix for each in states]) if stages else 0 * gearbox.mass)
        known = loads - sum(row.T @ offset for row, offset in zip(rows, offsets, strict=True))
        motion, forces, stiffness = _settle_bearings(gearbox, matrix, known, motion)
        moved, settled, share = [], number > 0, 1.0 if number < 8 else 0.5
        for stage, row, state, offset, carried in zip(stages, rows, states, offsets, nominal, strict=True):
            force, tilt = (offset + state.matrix @ row @ motion)[0] * bool(carried), (row @ motion)[1]
            turned = abs(tilt - state.tilt) * stage.pair.face_width
            settled &= abs(force - state.force) <= TOLERANCE * state.force
            settled &= turned <= TOLERANCE * max(state.force / state.stiffness, 1e-9)
            force = max(state.force + share * (force - state.force), state.force / 4)
            moved.append((force, state.tilt + share * (tilt - state.tilt)))
        if settled:
            return Equilibrium(motion, flanks, states, rows, forces, stiffness)
        states = [law(*own, flank) for law, own, flank in zip(teeth, moved, flanks, strict=True)]
    raise RuntimeError(
        "the shafts and the tooth contact did not converge on one state; "
        "a stage in a loop may carry no load, or a shaft be too soft for its teeth"
    )


def centring_slopes(gearbox: Gearbox, loads: Floats, teeth: Sequence[Teeth], state: Equilibrium) -> list[float]:
    """The lead slope to add to each stage (m), with which all the loads would act in the middle of their faces."""
    centred = []
    for law, found, flank, stage in zip(teeth, state.meshes, state.flanks, gearbox.parts.stages, strict=True):
        mesh = law(found.force, -stage.pair.lead_error / stage.pair.face_width, flank)
        for _ in range(PASSES):
            if not mesh.cycle or abs(centre := mesh.cycle.load_centre.mean()) < 1e-5:
                break
            mesh = law(mesh.force, mesh.tilt - centre * mesh.force / mesh.tilt_stiffness, flank)
        else:
            raise RuntimeError("the search for the lead slope that centres the load did not converge")
        centred.append(mesh)
    tilted = solve_gearbox(gearbox, loads, [Spring.like(each) for each in centred]).meshes
    return [
        (own.tilt - wanted.tilt) * stage.pair.face_width
        for stage, own, wanted in zip(gearbox.parts.stages, tilted, centred, strict=True)
    ]


def joined(rows: Sequence[csr_array], blocks: Sequence[Floats]) -> csr_array:
    """The matrix of springs or dampers on those deflections."""
    stacked = vstack(rows)
    return csr_array(stacked.T @ block_diag(blocks) @ stacked)


def pinned(gearbox: Gearbox) -> csr_array:
    """The shafts' stiffness, with a spring against the rigid rotation. Loads that balance leave it slack."""
    spring = gearbox.shaft_stiffness[5, 5]
    return gearbox.shaft_stiffness + csr_array(([spring], ([5], [5])), shape=gearbox.mass.shape)


def _settle_bearings(gearbox: Gearbox, matrix: csr_array, loads: Floats, motion: Floats | None) -> tuple[Floats, ...]:
    """The motion, and the joints' forces and stiffness. Their energy is convex, so each step descends it."""
    joints = gearbox.joints
    rows, typical = (
        csr_array(vstack([each.rows for each in joints])),
        np.array([each.part.stiffness for each in joints]),
    )
    laws = {number: law for number, each in enumerate(joints) if (law := getattr(each.part, "law", None))}

    def state(motion: Floats) -> tuple[Floats, Floats, Floats]:
        moved, stiffness = (rows @ motion).reshape(-1, 6), typical.copy()
        forces = np.einsum("jab,jb->ja", typical, moved)
        for number, law in laws.items():
            forces[number, :5], stiffness[number, :5, :5] = law(moved[number, :5])
        return loads - matrix @ motion - rows.T @ forces.ravel(), forces, stiffness

    def step(stiffness: Floats, unbalanced: Floats) -> Floats:
        return np.asarray(splu(csc_array(matrix + joined([rows], list(stiffness)))).solve(unbalanced))

    if motion is None or not laws:
        motion = step(typical, loads)
    for _ in range(BEARING_STEPS):
        unbalanced, forces, stiffness = state(motion)
        # A trace of stiffness carries a shaft across its clearance.
        way = step(stiffness + 1e-6 * typical, unbalanced) if laws else 0 * motion
        if (slope := way @ unbalanced) <= 1e-13 * abs(loads @ motion) + 1e-16:
            return motion, forces, stiffness
        while way @ state(motion + way)[0] < -0.5 * slope:
            way, slope = way / 2, slope / 2
        motion = motion + way
    raise RuntimeError("the loads on the rolling elements did not converge; check the bearings' thrust and clearance")
