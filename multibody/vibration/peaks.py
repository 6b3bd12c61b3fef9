"""Find the peaks that lie between the speeds of a sweep.

Linear theory says where the resonances are and which matter. The true steady state is solved there, and the
highest peaks are then narrowed down by halving, which also follows a rattling branch to where it jumps.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

import numpy as np

from multibody.vibration.crossings import Crossings
from multibody.vibration.steady_state import SteadyState
from multibody.vibration.system import LinearSystem

UNDAMPED = 1e-5  # a damping ratio under which a resonance has no peak to find
WORTH_SOLVING = 0.15  # of the highest peak
MOST_RESONANCES = 10  # for the meshes, and again for the shafts
MOST_SUMMITS = 3
HALVINGS = 8
FLAT = 0.01  # with both neighbours this near to a peak, it is within a quarter of that of the true one
NARROWEST = 2e-4  # of the frequency


def overload(state: SteadyState) -> float:
    """Kv - 1 of the reference or, if that is no mesh, of the worst one."""
    if np.isfinite(state.kv):
        return state.kv - 1
    return max(
        (max(most, -least) / static - 1 for static, least, most in state.mesh_forces.values() if static), default=0
    )


def shaft_amplitude(state: SteadyState) -> float:
    return max(((most - least) / 2 for least, most in state.shaft_torques.values()), default=0)


def missed_resonances(system: LinearSystem, states: Sequence[SteadyState]) -> list[tuple[float, float]]:
    """The frequency and damping ratio of each one within their range that matters beside them."""
    low, high = min(state.frequency for state in states), max(state.frequency for state in states)
    rows = []
    for start, stop in pairwise(np.linspace(low, high, 2 if system.gyroscopic is None else 5)):
        crossings = Crossings(system, (start + stop) / 2)
        inside = (start < crossings.frequency) & (crossings.frequency <= stop)
        columns = crossings.frequency, crossings.damping_ratio, crossings.mesh_share, crossings.shaft_torque
        rows.append(np.column_stack([column[inside] for column in columns]))
    table, found = np.vstack(rows), {}
    for sizes, measure in zip(table.T[2:], (overload, shaft_amplitude), strict=True):
        top = max([*sizes[table[:, 1] > UNDAMPED], *map(measure, states)])
        for index in np.argsort(-sizes)[:MOST_RESONANCES]:
            if sizes[index] > WORTH_SOLVING * top:
                found[float(table[index, 0])] = float(table[index, 1])
    return sorted(found.items())


def find_peaks(
    system: LinearSystem, states: Sequence[SteadyState], solve: Callable[[float], SteadyState]
) -> tuple[SteadyState, ...]:
    """The further states that it takes. Motion that does not repeat is too costly and too noisy to narrow down."""
    if 2 * sum(state.period is None for state in states) > len(states):
        return ()
    known = {state.frequency: state for state in states}
    asked, low, high = set(known), min(known), max(known)
    for centre, width in missed_resonances(system, states):
        for frequency in centre * (1 + min(width, 0.1) * np.array([-1, 0, 1])):
            if width > UNDAMPED and low < frequency < high and min(abs(frequency / f - 1) for f in known) > width / 2:
                known[frequency] = solve(frequency)
    for _ in range(HALVINGS):
        settled = [known[frequency] for frequency in sorted(known) if not known[frequency].failure]
        measures = overload, shaft_amplitude, lambda state: state.dte_rms if system.watches_mesh else 0.0
        for frequency in sorted(
            {each for measure in measures for each in _beside_summits(settled, measure)} - set(known)
        ):
            known[frequency] = solve(frequency)
    return tuple(known[frequency] for frequency in sorted(known.keys() - asked))


def _beside_summits(states: Sequence[SteadyState], measure: Callable[[SteadyState], float]) -> Iterator[float]:
    """Halfway to the neighbours of the highest maxima, unless those are flat already."""
    values = np.array([measure(state) for state in states])
    around = np.pad(values, 1, "reflect")
    summits = np.flatnonzero((values >= around[:-2]) & (values >= around[2:]) & (values > 0.6 * values.max() + 1e-12))
    for index in summits[np.argsort(-values[summits])][:MOST_SUMMITS]:
        own = states[index]
        if own.period is None or min(around[index], around[index + 2]) > (1 - FLAT) * values[index]:
            continue
        for other in states[max(index - 1, 0) : index + 2]:
            if abs(other.frequency / own.frequency - 1) > NARROWEST:
                yield (own.frequency + other.frequency) / 2
