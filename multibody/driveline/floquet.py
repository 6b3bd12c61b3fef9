"""Parametric stability of a driveline whose flanks stay in contact."""

from collections.abc import Callable, Iterable

import numpy as np

from multibody.checks import Floats, require_positive
from multibody.driveline.model import Driveline
from multibody.driveline.system import TorsionalSystem
from multibody.vibration.state_space import Complexes


def floquet_multipliers(
    driveline: Driveline, reference: str, frequencies: Iterable[float], *, progress: Callable[[], None] = lambda: None
) -> Complexes:
    """The multipliers of small vibrations about the static load, largest first: one row for each frequency.

    Each mesh is a spring with its tangent stiffness through the cycle, which never lets go. A disturbance is
    multiplied by these over each period that the meshes have in common, so it grows if one exceeds 1 in size.
    """
    from multibody.vibration.orbit import OrbitFinder
    from multibody.vibration.stepper import Stepper

    frequencies = list(frequencies)
    require_positive(frequencies=frequencies)
    stepper, rows = Stepper(TorsionalSystem(driveline, reference).linear.linearised()), []
    for frequency in frequencies:
        rows.append(OrbitFinder(stepper, frequency).multipliers_at_rest())
        progress()
    return np.array(rows)


def parametric_frequencies(driveline: Driveline, reference: str) -> Floats:
    """Those of the reference about which a varying mesh may drive its own modes: their sums, over 1 to 4."""
    system = TorsionalSystem(driveline, reference).linear
    (circular, shapes), found = system.modes, []
    for mesh in system.meshes:
        energy = mesh.stiffness * (mesh.row @ shapes) ** 2
        own = circular[(circular > 0) & (energy > 0.05 * circular**2)] / (2 * np.pi)
        if mesh.frequency_ratio:
            found += list(np.ravel((own + own[:, None])[..., None] / np.arange(1, 5) / float(mesh.frequency_ratio)))
    return np.unique(found)
