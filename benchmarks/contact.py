"""Tooth contact beside CalculiX, and how its cost grows: python benchmarks/contact.py"""

import os
import re
import tempfile
from pathlib import Path

from timing import dedendum, measure, run

POSITIONS = [0.0, 0.1, 0.25, 0.5]


def calculix():
    """Mean seconds and nodes of a position. Meshing is left out, which favours CalculiX."""
    with tempfile.TemporaryDirectory() as folder:
        dedendum(
            "run",
            "harrow-pair",
            "--no-report",
            f"--out={folder}",
            f"--set=contact.export_positions={POSITIONS}",
            repeats=1,
        )
        decks = sorted(Path(folder, "calculix").glob("*.inp"))
        nodes = sum(len(re.findall(r"^\d+, [^,\n]+, [^,\n]+$", deck.read_text(), re.MULTILINE)) for deck in decks)
        environment = os.environ | {"OMP_NUM_THREADS": "2"}
        seconds = sum(measure(["ccx", deck.stem], cwd=deck.parent, env=environment).seconds for deck in decks)
    return seconds / len(decks), nodes / len(decks)


if __name__ == "__main__":
    baseline, nodes = calculix()
    usual = run("harrow-pair", repeats=7)
    print(f"CalculiX: {baseline:.1f} s a position on {nodes:.0f} nodes")
    print(f"harrow-pair, 40 positions: {usual}, {40 * baseline / usual.seconds:.0f} times faster")
    torques = run("harrow-pair", f"contact.torques=[{', '.join(f'{200 * n} Nm' for n in range(1, 12))}]")
    print(f"each further torque: {(torques.seconds - usual.seconds) / 10:.2f} s")
    for label, settings in {
        "400 positions": ["contact.positions=400"],
        "400 teeth": [f"pair.{gear}.{key}" for gear in ("pinion", "wheel") for key in ("teeth=400", "bore=800 mm")],
    }.items():
        cost = run("harrow-pair", *settings)
        print(f"{label}: {cost}, {cost.seconds / usual.seconds:.1f} times the time")
