"""The torsional solver beside SciPy, and how its cost grows: python benchmarks/dynamics.py"""

import math
import tempfile
import time
from pathlib import Path

from timing import run

from studies.drivelines.model import driveline_of

DURATION, SLICE = 240.0, 1.0  # s
RANGE = 'sweep.frequencies={start="1400 Hz", stop="9800 Hz", points=500}'


def scipy_survey():
    """Seconds for the whole survey by LSODA, scaled from slices at its start, middle and end."""
    import numpy as np
    from scipy.integrate import odeint

    from studies.case import Case

    model = driveline_of(Case.read("rig-survey")).draft.linear_model
    size, mesh, mobility = len(model.names), model.link_names.index("test"), np.linalg.inv(model.mass)
    springs, dampers = (mobility @ (model.arms.T * values) @ model.arms for values in (model.stiffness, model.damping))
    matrix = np.block([[np.zeros((size, size)), np.eye(size)], [-springs, -dampers]])
    arm = np.append(model.arms[mesh], np.zeros(size))
    matrix = np.column_stack([matrix, np.append(np.zeros(size), -mobility @ model.arms[mesh])])
    rest, extended = model.static_forces[mesh] / 30.8e6, np.zeros(2 * size + 1)

    def slope(state, t, circular):
        extended[:-1], extended[-1] = state, 2.25e6 * math.cos(circular * t) * (rest + arm.dot(state))
        return matrix.dot(extended)

    # The loosest tolerances that keep Kv within 0.002 at the resonance; those of angles and of speeds differ.
    start, options = time.perf_counter(), {"rtol": 1e-4, "atol": np.repeat([1e-9, 1e-5], size), "mxstep": 10**8}
    for frequency in (1400, 5600, 9800):
        odeint(slope, np.zeros(2 * size), [0, SLICE], (2 * math.pi * frequency,), **options)
    return (time.perf_counter() - start) * DURATION / (3 * SLICE)


def larger_rig(folder, table, parts):
    """The rig with its 13 shafts given inertia and divided into elements."""
    shaft = (
        'length = "0.2 m", diameter = "45 mm", shear_modulus = "80 GPa", density = "7830 kg/m^3", damping_ratio = 0.001'
    )
    from studies.case.document import find_case, read_document

    shafts = [each["between"] for each in read_document(find_case("rig-harmonic"))["driveline"]["shafts"]]
    items = ", ".join(f"{{between = {ends}, {shaft}, elements = {parts}}}" for ends in shafts)
    path = Path(folder, "larger.toml")
    path.write_text(f'base = "rig-harmonic"\n[set]\n"driveline.shafts" = [{items}]\n{table}')
    return path


if __name__ == "__main__":
    run("rig-harmonic", repeats=1)  # compiles the loop, if this is the first run
    survey = run("rig-survey")
    print(f"240 s survey: {survey}")
    print(f"500-speed sweep: {run('rig-harmonic', RANGE, repeats=1)}")
    with tempfile.TemporaryDirectory() as scratch:
        for elements in (1, 13):
            table = '[survey]\nmesh = "test"\nstart = "1400 Hz"\nstop = "9800 Hz"\nduration = "240 s"'
            long = run(larger_rig(scratch, table, elements), repeats=1)
            sweep = run(larger_rig(scratch, '[sweep]\nmesh = "test"', elements), RANGE, repeats=1)
            print(f"{17 + 13 * (elements - 1)} inertias: survey {long}; sweep {sweep}")
    baseline = scipy_survey()
    print(f"LSODA: {baseline / DURATION:.2f} s a simulated second, so {baseline / survey.seconds:.0f} times slower")
