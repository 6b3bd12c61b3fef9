"""The contact pattern: what each point of the pinion's flank meets as it passes through the mesh."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fem.gears.state import ContactState
from meshes import GearPair
from meshes.arrays import Floats
from meshes.brief import brief


@brief
@dataclass(frozen=True, eq=False)
class ContactPattern:
    """A row for each line of contact, in rising position, and a column for each `z` (m).

    position: of each line's tooth pair.
    roll: the pinion's roll length, m. Beyond the path of contact it is that of its end.
    load, pressure: as in `ContactLine`. Where teeth differ they are the greatest that any pair has.
    """

    z: Floats
    position: Floats
    roll: Floats
    load: Floats
    pressure: Floats


def contact_pattern(pair: GearPair, states: Sequence[ContactState], step: float) -> ContactPattern:
    """Of solid states that are `step` apart."""
    lines = [(state.position + each.index, each.line) for state in states for each in state.pairs if each.line]
    if not (face := states[0].face):
        raise ValueError("dimensions: a contact pattern needs 3")
    rows = np.rint(np.array([position for position, _ in lines]) / step).astype(int)
    first, position = rows.min() - 1, step * np.arange(rows.min() - 1, rows.max() + 2)
    both = np.zeros((len(position), 2, len(face.z)))
    np.maximum.at(both, rows - first, [(line.load, line.pressure) for _, line in lines])
    local = (position[:, None] + pair.advance * face.z).clip(*pair.path_of_contact)
    return ContactPattern(
        face.z, position, pair.roll_lengths(0)[0] + pair.pinion.base_pitch * local, *both.swapaxes(0, 1)
    )
