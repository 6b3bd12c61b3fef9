"""Contact in three dimensions beside CalculiX: python benchmarks/solid_contact.py. The baseline takes minutes."""

import os
import re
import tempfile
from pathlib import Path
from time import perf_counter

from timing import dedendum, measure, run

os.environ["OPENBLAS_NUM_THREADS"] = "1"


def calculix():
    """The cost of position 0, and its transmission error in µm. Meshing is left out, which favours CalculiX."""
    with tempfile.TemporaryDirectory() as folder:
        dedendum(
            "run", "helical-pair", "--no-report", f"--out={folder}", "--set=contact.export_positions=[0.0]", repeats=1
        )
        (deck,) = Path(folder, "calculix").glob("*.inp")
        cost = measure(["ccx", deck.stem], cwd=deck.parent, env=os.environ | {"OMP_NUM_THREADS": "2"})
        return cost, 1e3 * float(re.findall(r"PINION_HUB.*\s+\d+\s+(\S+)", deck.with_suffix(".dat").read_text())[-1])


def again(**settings):
    """Seconds for the whole analysis, in a process that has made the wheels."""
    from studies import run_case

    run_case("helical-pair")
    start = perf_counter()
    run_case("helical-pair", settings=settings)
    return perf_counter() - start


if __name__ == "__main__":
    baseline, error = calculix()
    usual = run("helical-pair", repeats=5)
    print(f"CalculiX, one position: {baseline}, {error:.2f} µm")
    print(f"helical-pair, 24 positions: {usual}, {24 * baseline.seconds / usual.seconds:.0f} times faster")
    for key, value in {
        "contact.torques": ["300 N*m"],
        "pair.pinion.lead_crowning": "8 um",
        "pair.wheel.crowning": "3 um",
    }.items():
        print(f"another {key}: {again(**{key: value}):.2f} s")
