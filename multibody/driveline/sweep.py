"""A driveline's steady vibration over a range of speeds."""

from collections.abc import Callable, Iterable

from multibody.driveline.model import Driveline
from multibody.driveline.system import TorsionalSystem
from multibody.vibration.steady import steady_states
from multibody.vibration.steady_state import Sweep


def steady_sweep(
    driveline: Driveline,
    reference: str,
    frequencies: Iterable[float],
    *,
    peaks: bool = False,
    progress: Callable[[], None] = lambda: None,
) -> Sweep:
    """The steady state at each frequency (Hz) of the mesh or inertia named `reference`, in the order given.

    The first starts from the static state and each other from the one before, so a sweep up and a
    sweep down can differ. `progress` is called after each. With `peaks` the resonances between the frequencies are
    solved too. A speed that does not settle is marked, with a warning; if none does, that is an error.
    """
    return steady_states(TorsionalSystem(driveline, reference).linear, frequencies, progress, peaks=peaks)
