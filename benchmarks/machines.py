"""The other models, each beside a tenth of its size in the same process: python benchmarks/machines.py"""

import tempfile
import time
from pathlib import Path

import numpy as np

from fem import Beam, Frame, LineLoad, Rectangle, Support
from multibody import UnbalancedRotor
from studies import run_case
from studies.case import Case


def beam(elements):
    angles = np.linspace(0, 3, 20)
    line = np.column_stack([np.cos(angles), np.sin(angles), angles / 5])
    options = {"end_section": Rectangle(0.03, 0.01), "twist": 1.0, "curved": True, "elements": elements}
    frame = Frame([Beam(line, Rectangle(0.08, 0.03), **options)], [Support(line[0])])
    return frame.solve([LineLoad((0, 0, -100))]).beams[0].von_mises.max(), frame.modes(6)


def tyres(count):
    return Case.read("tyre-balance").analyses["tyre"].production(max_static=0.04).sample(count)


def capture_map(runs):
    return UnbalancedRotor(0.001, 0.01, 0.005).capture_map(
        np.linspace(0.002, 0.05, runs // 100), np.linspace(0.003, 0.01, 100)
    )


def pairings(count):
    """From synthetic catalogues on disk to the tables of results."""
    size, random = round(count**0.5), np.random.default_rng(0)
    torques, ratios = random.uniform(5, 80, size), random.uniform(3, 20, size)
    motors = [f"M{n},{t**2 / 15:.1f},{t:.1f},{4 * t:.1f},5000,3000,{t:.1f},{40 * t:.0f}" for n, t in enumerate(torques)]
    reducers = [
        f"R{n},{i:.2f},0.95,6,{random.uniform(100, 900):.0f},900,6000,{50 * i:.0f}" for n, i in enumerate(ratios)
    ]
    shared = "rated_torque_Nm,peak_torque_Nm,max_speed_rpm"
    tables = {
        "motors": [f"name,inertia_kgcm2,{shared},corner_speed_rpm,torque_at_max_speed_Nm,cost", *motors],
        "reducers": [f"name,ratio,efficiency,input_inertia_kgcm2,{shared},cost", *reducers],
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, lines in tables.items():
            Path(folder, name).write_text("\n".join(lines))
        settings = {f"drive.{name}": str(Path(folder, name)) for name in tables}
        return run_case("wire-bender", Path(folder, "out"), settings=settings, report=False)


def flutter(duration):
    return run_case("flutter-failures", settings={"flutter.duration": f"{duration} s"})


def seconds(work, size):
    start = time.perf_counter()
    work(size)
    return time.perf_counter() - start


if __name__ == "__main__":
    for work, size in [(beam, 10_000), (tyres, 1_000_000), (capture_map, 10_000), (pairings, 1_000_000), (flutter, 60)]:
        work(size // 10)  # imports and compiles
        small, whole = seconds(work, size // 10), seconds(work, size)
        print(f"{work.__name__}, {size:,}: {whole:.2f} s, {whole / small:.1f} times a tenth of it")
