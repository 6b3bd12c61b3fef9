"""Linear algebra that the models share."""

from typing import Any

import numpy as np
from scipy.sparse import csc_array, csr_array
from scipy.sparse.linalg import splu

from meshes.arrays import Floats


def symmetric_factor(matrix: csc_array | csr_array) -> Any:
    """Without pivoting, so that the signs of the pivots are those of the eigenvalues."""
    return splu(csc_array(matrix), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})


def gyroscopic_modes(circular: Floats, shapes: Floats, coriolis: Floats) -> tuple[Floats, Floats]:
    """The modes of η'' + G η' + ω² η = 0, each at the instant of its largest motion."""
    skew = np.block([[0 * coriolis, np.diag(circular)], [-np.diag(circular), -coriolis]])
    roots, vectors = np.linalg.eigh(1j * skew)
    motions = vectors[len(circular) :, roots > 0]
    return roots[roots > 0], shapes @ (motions * np.exp(-0.5j * np.angle((motions**2).sum(axis=0)))).real
