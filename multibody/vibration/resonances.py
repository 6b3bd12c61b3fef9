"""Tie the peaks of a survey's envelope to the modes and harmonics that cause them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from multibody.checks import Floats
from multibody.vibration.system import LinearSystem

PROMINENCE = 0.05  # of the highest peak's overload, and at least 0.005
HARMONICS = (0.5, *range(1, 13))  # a half is parametric resonance
MISMATCH = 0.06
SOFTENING = 0.5  # flanks that part take a resonance down to as little as this share of its frequency


@dataclass(frozen=True)
class Resonance:
    """A peak of Kv at `mesh_frequency`, where `order` times that excites a mode.

    `mode` counts from 1, as in `natural_modes`. The last three are None if no mode is near any order.
    """

    mesh_frequency: float
    kv: float
    mode: int | None
    order: float | None
    natural_frequency: float | None


def find_resonances(
    system: LinearSystem, frequencies: Floats, kv: Floats, snapshots: Mapping[float, Floats]
) -> tuple[Resonance, ...]:
    """Of the modes that lie near a harmonic of some excitation, each peak goes to the one with most energy.

    `snapshots` holds the modes' energies, by frequency.
    """
    natural, ratios = system.modes[0] / (2 * np.pi), [each.frequency_ratio for each in system.inputs]
    orders = np.unique([float(ratio) * harmonic for ratio in ratios if ratio for harmonic in HARMONICS])
    resonances = []
    for peak in prominent_peaks(kv, max(PROMINENCE * (kv.max() - 1), 0.005)) if len(orders) else ():
        frequency = float(frequencies[peak])
        nearest = sorted(snapshots, key=lambda at: abs(at - frequency))[:3]
        energy = np.max([snapshots[at] for at in nearest], axis=0)
        tuning = frequency * orders[:, None] / np.maximum(natural, 1e-9)
        near = (tuning < 1 + MISMATCH) & (tuning > (SOFTENING if kv[peak] > 2 else 1 - MISMATCH))
        if not near.any():
            resonances.append(Resonance(frequency, float(kv[peak]), None, None, None))
            continue
        mode = int(np.where(near.any(axis=0), energy, -1).argmax())
        order = orders[np.where(near[:, mode], np.abs(tuning[:, mode] - 1), np.inf).argmin()]
        resonances.append(Resonance(frequency, float(kv[peak]), mode + 1, float(order), float(natural[mode])))
    return tuple(resonances)


def prominent_peaks(values: Floats, prominence: float) -> list[int]:
    """The maxima from which the curve falls by `prominence` on both sides before it rises higher.

    `scipy.signal` does this too, but importing it would add an eighth to the time of a long survey.
    """
    peaks, low, top = [], values[0], None
    for index, value in enumerate(values):
        if top is None:
            low, top = min(low, value), index if value > low + prominence else None
        elif value > values[top]:
            top = index
        elif value < values[top] - prominence:
            peaks.append(top)
            low, top = value, None
    return peaks
