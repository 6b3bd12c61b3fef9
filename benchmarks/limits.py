"""Each example at ten times its usual size, and how soon too much is refused: python benchmarks/limits.py [CASE...]"""

import subprocess
import sys
import time

from timing import run

LARGER = {
    "harrow-pair": ["contact.fineness=3.2"],  # ten times the elements
    "drill-string": ["driveline.shafts.0.elements=500"],
    "bent-bracket": ["frame.beams.0.elements=400", "frame.beams.1.elements=400"],
    "tyre-balance": ["tyre_production.tyres=10000000"],
    "rotor-capture": ["rotor_capture.map.points=316"],
    "epicyclic-train": ["epicyclic.run.steps=40000"],
    "flutter-failures": ["flutter.duration=200 s"],
    "rotary-harrow": ["simulation.duration=10 s", "strike.duration=800 ms"],
    "rig-survey": ["survey.duration=2400 s"],
    "helical-pair": ["contact.positions=240"],
    "misaligned-spur": ["contact.fineness=2.2"],  # about ten times the freedoms
    "two-stage-gearbox": ["gearbox.element_length=0.9 mm"],
    "floating-sun": ["planetary.planets=30", "planetary.teeth=[300, 15, 330]", "planetary.tangential_errors=[]"],
    "overhung-pinion": ["tolerances.accuracy_grade=6", "tolerances.samples=300"],
}
TOO_MUCH = [
    ("helical-pair", "contact.fineness=30"),
    ("helical-pair", "pair.face_width=3 m"),
    ("two-stage-gearbox", "gearbox.element_length=1 um"),
    ("two-stage-gearbox", "modes.count=100000"),
    ("floating-sun", "planetary.planets=1000"),
    ("reducer-life", "tolerances.samples=100000000"),
    ("harrow-pair", "pair.module=9**9**9**9 mm"),
    ("harrow-pair", "pair.pinion.teeth=1000000000"),
    ("test-rig", "contact.positions=1000000000"),
    ("rig-survey", "survey.duration=1e9 s"),
    ("drill-string", "driveline.shafts.0.elements=1000000"),
    ("rotary-harrow", "strike.duration=1e6 s"),
    ("flutter-failures", "flutter.airspeed=nan m/s"),
]


def refusal(case, setting):
    start = time.perf_counter()
    done = subprocess.run(
        [sys.executable, "-m", "studies", "run", case, f"--set={setting}"], capture_output=True, check=False
    )
    if done.returncode != 2:
        raise SystemExit(f"not refused: {setting}")
    return time.perf_counter() - start


if __name__ == "__main__":
    print(f"the slowest refusal: {max(refusal(*each) for each in TOO_MUCH):.2f} s")
    for case, settings in LARGER.items():
        if case not in (sys.argv[1:] or LARGER):
            continue
        usual, large = run(case, repeats=1), run(case, *settings, repeats=1)
        print(
            f"{case}: {usual}; with {', '.join(settings)}: {large}, {large.seconds / usual.seconds:.1f} times the time"
        )
