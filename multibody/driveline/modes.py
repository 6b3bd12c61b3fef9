"""Undamped natural modes."""

from dataclasses import dataclass

import numpy as np

from multibody.checks import Floats
from multibody.driveline.model import Driveline


@dataclass(frozen=True, eq=False)
class Modes:
    """Natural modes, rising, with the rigid-body modes first. Each array has one row a mode.

    frequencies: Hz.
    shapes: the angle of each of `inertias`, scaled so that the largest is 1.
    strain_energy: the share in each of `links`; all zero for a rigid-body mode.
    """

    frequencies: Floats
    inertias: tuple[str, ...]
    shapes: Floats
    links: tuple[str, ...]
    strain_energy: Floats


def natural_modes(driveline: Driveline) -> Modes:
    """The modes with each mesh at its mean tangent stiffness under the static load."""
    model = driveline._linear
    circular, shapes = model.modes
    energy = (model.stiffness[:, None] * (model.arms @ shapes) ** 2).T
    shares = np.divide(energy, circular[:, None] ** 2, out=np.zeros_like(energy), where=circular[:, None] > 0)
    largest = shapes[np.abs(shapes).argmax(axis=0), np.arange(len(circular))]
    return Modes(circular / (2 * np.pi), tuple(model.names), (shapes / largest).T, tuple(model.link_names), shares)
