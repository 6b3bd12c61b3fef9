"""The rigid-body motions that a frame's supports leave free."""

import numpy as np

from fem.beams.mesh import FrameMesh
from meshes.arrays import Floats, Mask


def free_motions(mesh: FrameMesh, held: Mask) -> tuple[Floats, str]:
    """Those motions as columns over all freedoms, and the first of them in words. `held` is (nodes, 6)."""
    parts, columns, words = mesh.parts(), [np.empty((held.size, 0))], ""
    for part in np.unique(parts):
        points = mesh.points[parts == part]
        size = np.ptp(points, axis=0).max()
        rigid = np.tile(np.eye(6), (len(points), 1, 1))
        rigid[:, :3, 3:] = np.cross(np.eye(3), (points - points.mean(axis=0))[:, None] / size).mT
        restraints = rigid[held[parts == part]]
        sizes, motions = np.linalg.eigh(restraints.T @ restraints)
        if not (free := motions[:, sizes < 1e-10]).size:
            continue
        rigid[:, 3:] /= size
        whole = np.zeros((*held.shape, free.shape[1]))
        whole[parts == part] = rigid @ free
        columns.append(whole.reshape(held.size, -1))
        beam = next(n for n, span in enumerate(mesh.spans) if parts[mesh.nodes[span.start, 0]] == part)
        slides = [f"move along {axis}" for axis, own in zip("xyz", restraints.T, strict=False) if not own.any()]
        axis = np.round(np.abs(free[3:, 0]) / max(np.abs(free[3:, 0]).max(), 1e-30), 2)
        how = slides[0] if slides else "turn about the axis ({:g}, {:g}, {:g})".format(*axis)
        words = words or f"beams[{beam}] is free to {how}"
    return np.hstack(columns), words
