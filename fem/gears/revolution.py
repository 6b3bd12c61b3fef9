"""The force table of a pair whose teeth differ, over all the mesh cycles after which it repeats."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from fem.gears.engagement import Engagement
from meshes import Gear, GearPair
from meshes.arrays import Floats
from meshes.gears.gear import teeth_differ

MOST_ROWS = 100_000

#: The rows of a pair's table over its own period.
Rows = Callable[[GearPair], Floats]


def period_rows(pair: GearPair, positions: int, rows: Rows) -> Floats:
    """Runout moves all the flanks alike along the line of action, so it is added without solving."""
    parts = _parts(pair)
    tables = [(weight, rows(part)) for weight, part in parts]
    count = pair.period * positions
    total = np.sum([weight * np.tile(table, (count // len(table), 1)) for weight, table in tables], axis=0)
    eccentric = with_gears(pair, *(replace(gear, pitch_errors=()) for gear in (pair.pinion, pair.wheel)))
    runout = [Engagement(eccentric, row / positions, 0).spacing_deviation for row in range(count)]
    # Superposed errors could make the deflection fall for a moment as the force rises.
    rising = np.maximum.accumulate(total, axis=1) * (1 + 1e-12 * np.sign(total) * np.arange(total.shape[1]))
    return np.asarray(rising - np.array(runout)[:, None])


def turn_cycles(pair: GearPair) -> int:
    """The mesh cycles in a turn of the larger gear whose teeth differ; 1 if neither's do."""
    return max(gear.teeth if teeth_differ(gear) else 1 for gear in (pair.pinion, pair.wheel))


def solved_positions(pair: GearPair, positions: int) -> int:
    if pair.period * positions > MOST_ROWS:
        raise ValueError(
            f"positions: these gears repeat only after {pair.period} mesh cycles; give at most "
            f"{MOST_ROWS // pair.period} positions, or errors on one gear only"
        )
    return positions * sum(part.period for _, part in _parts(pair))


def with_gears(pair: GearPair, pinion: Gear, wheel: Gear) -> GearPair:
    if (pinion, wheel) == (pair.pinion, pair.wheel):
        return pair
    along = {"misalignment": pair.misalignment, "axial_offset": pair.axial_offset}
    return GearPair(pinion, wheel, pair.face_widths, pair.centre_distance, **along)


def _parts(pair: GearPair) -> list[tuple[int, GearPair]]:
    """Pairs whose tables add up to this one's.

    If both gears are faulty and every tooth meets every other, each gear's effect is solved against a sound mate.
    """
    pinion, wheel = (replace(gear, runout=None) for gear in (pair.pinion, pair.wheel))
    centred = with_gears(pair, pinion, wheel)
    if centred.period <= pinion.teeth + wheel.teeth:
        return [(1, centred)]
    sound = [replace(gear, pitch_errors=(), crack=None) for gear in (pinion, wheel)]
    return [
        (1, with_gears(pair, pinion, sound[1])),
        (1, with_gears(pair, sound[0], wheel)),
        (-1, with_gears(pair, *sound)),
    ]
