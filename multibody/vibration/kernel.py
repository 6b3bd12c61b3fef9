"""The compiled time loop. Importing this module loads numba."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from multibody.checks import Floats
from multibody.compiled import compiled

#: The columns of a record of one mesh at one step.
DEFLECTION, SPEED, ELASTIC_FORCE = range(3)


class Step(NamedTuple):
    """One time step of the linear part. Complex arrays have their real and imaginary parts on axis -2.

    The modes are stepped exactly under a force g that varies linearly over the step. The state is
    w = z - lead · g, which needs only the force at the start of the step to advance.

    The force at the end of a step has a share of order h² in the motion that causes it. The first of
    `passes` takes the last step's force for it, which damps a free flight by a ratio of about 1e-4.
    """

    duration: float
    passes: int
    decay: Floats  # (2, modes)
    gain: Floats  # (inputs, 2, modes)
    outputs: Floats  # (outputs, 2, modes): each mesh's deflection and speed in turn, then the probes
    feedthrough: Floats  # (outputs, inputs)


class Inputs(NamedTuple):
    """The meshes' laws, padded to one size, and the excitations. The last row of a table repeats the first."""

    rows: NDArray[np.int64]
    levels: NDArray[np.int64]
    forces: Floats  # (meshes, levels)
    deflections: Floats  # (meshes, rows + 1, levels)
    errors: Floats  # (meshes, rows + 1, 2): the error and its slope against position
    ratio: Floats  # passes through the table for each cycle of the reference
    start: Floats
    gap: Floats  # negative for a spring that can pull
    static_force: Floats
    static_deflection: Floats
    stiffness: Floats
    damping: Floats
    excitations: Floats  # (excitations, 3): amplitude, cycles for each of the reference, and phase


@compiled(fastmath=True, error_model="numpy", nogil=True)
def advance(
    states: Floats,
    steps: int,
    step: Step,
    inputs: Inputs,
    position: float,
    frequency: float,
    sweep_rate: float,
    record: Floats,
    probed: Floats,
) -> None:
    """Advance each row of `states`, [Re w, Im w, g], in place.

    The reference starts at `position` with `frequency`, which rises at `sweep_rate`. If `record`
    (steps, meshes, 3) and `probed` (steps, probes) have rows, they get the values after each step.
    """
    h, passes, decay, gain, outputs, feedthrough = step
    rows, levels, forces, deflections, errors = inputs[:5]
    ratio, start, gap, static_force, static_deflection, stiffness, damping, excitations = inputs[5:]
    modes, count = decay.shape[1], len(rows)
    real, imag, g, motion = np.empty(modes), np.empty(modes), np.empty(len(gain)), np.empty(2 * count + 2)
    first = outputs[:2].reshape(4, modes) if count else np.zeros((4, modes))
    levels_now = np.zeros(count, np.int64)

    for state in states:
        real[:], imag[:], g[:] = state[:modes], state[modes : 2 * modes], state[2 * modes :]
        for n in range(steps):
            # With one input, which is usual, a single pass over the modes also gives its mesh's motion.
            x, v = 0.0, 0.0
            for i in range(modes):
                re = decay[0, i] * real[i] - decay[1, i] * imag[i] + gain[0, 0, i] * g[0]
                im = decay[0, i] * imag[i] + decay[1, i] * real[i] + gain[0, 1, i] * g[0]
                real[i], imag[i] = re, im
                x += first[0, i] * re - first[1, i] * im
                v += first[2, i] * re - first[3, i] * im
            motion[0], motion[1] = x, v
            if len(g) > 1:
                for m in range(1, len(g)):
                    for i in range(modes):
                        real[i] += gain[m, 0, i] * g[m]
                        imag[i] += gain[m, 1, i] * g[m]
                for k in range(2 * count):
                    motion[k] = _modal_part(outputs, k, real, imag)

            time = (n + 1) * h
            turned = position + (frequency + 0.5 * sweep_rate * time) * time
            for k in range(len(excitations)):
                g[count + k] = excitations[k, 0] * np.cos(2 * np.pi * excitations[k, 1] * turned + excitations[k, 2])
            for turn in range(passes * count):
                m = turn if turn < count else turn - count
                cycles = start[m] + ratio[m] * turned
                place = (cycles - np.floor(cycles)) * rows[m]
                row = min(int(place), rows[m] - 1)
                share = place - row
                x = motion[2 * m] + _direct_part(feedthrough, 2 * m, g)
                v = motion[2 * m + 1] + _direct_part(feedthrough, 2 * m + 1, g)
                depth = static_deflection[m] + x - _between(errors, m, row, 0, share)
                rate = v - _between(errors, m, row, 1, share) * ratio[m] * (frequency + sweep_rate * time)

                elastic, force, levels_now[m] = mesh_force(
                    forces, deflections, m, row, share, levels_now[m], levels[m], gap[m], damping[m], depth, rate, h
                )
                g[m] = force - static_force[m] - stiffness[m] * x - damping[m] * v
                if len(record):
                    record[n, m, DEFLECTION], record[n, m, SPEED] = static_deflection[m] + x, v
                    record[n, m, ELASTIC_FORCE] = elastic
            if len(probed):
                for k in range(2 * count, len(outputs)):
                    probed[n, k - 2 * count] = _modal_part(outputs, k, real, imag) + _direct_part(feedthrough, k, g)
        state[:modes], state[modes : 2 * modes], state[2 * modes :] = real, imag, g


@compiled(fastmath=True, error_model="numpy", inline="always")
def mesh_force(
    forces: Floats,
    deflections: Floats,
    m: int,
    row: int,
    share: float,
    level: int,
    levels: int,
    gap: float,
    damping: float,
    depth: float,
    rate: float,
    h: float,
) -> tuple[float, float, int]:
    """The backlash law: mesh m's elastic and whole force, positive on the drive flanks, and its level in the table.

    The mesh is `share` past a `row` of its table, and pressed in by `depth` at `rate`. The search starts at `level`.
    """
    side = 1.0
    if gap >= 0 and depth < -0.5 * gap:
        side, depth, rate = -1.0, -gap - depth, -rate
    while level > 0 and depth < _between(deflections, m, row, level, share):
        level -= 1
    while level < levels - 2 and depth > _between(deflections, m, row, level + 1, share):
        level += 1
    low = _between(deflections, m, row, level, share)
    slope = (forces[m, level + 1] - forces[m, level]) / (_between(deflections, m, row, level + 1, share) - low)
    elastic = forces[m, level] + slope * (depth - low)
    force = elastic + damping * rate
    if gap >= 0:
        # In a step h that sees the flanks meet, the damper acts for its share of the step.
        # That keeps the method second-order and the step a continuous map.
        overlap, travel = depth - _between(deflections, m, row, 0, share), abs(rate) * h
        if overlap < 0.5 * travel:
            elastic = max(elastic, 0.0)
            touching = 0.5 + overlap / travel if overlap > -0.5 * travel else 0.0
            force = elastic + touching * damping * rate
        force = max(force, 0.0)
    return side * elastic, side * force, level


@compiled(fastmath=True, forceinline=True)
def _modal_part(outputs: Floats, k: int, real: Floats, imag: Floats) -> float:
    total = 0.0
    for i in range(len(real)):
        total += outputs[k, 0, i] * real[i] - outputs[k, 1, i] * imag[i]
    return total


@compiled(fastmath=True, forceinline=True)
def _direct_part(feedthrough: Floats, k: int, g: Floats) -> float:
    total = 0.0
    for m in range(len(g)):
        total += feedthrough[k, m] * g[m]
    return total


@compiled(fastmath=True, forceinline=True)
def _between(table: Floats, m: int, row: int, column: int, share: float) -> float:
    return float(table[m, row, column] + share * (table[m, row + 1, column] - table[m, row, column]))
