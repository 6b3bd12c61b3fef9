"""Time whole processes, as a user meets them."""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from statistics import median


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float

    def __str__(self):
        return f"{self.seconds:.2f} s, {self.megabytes:.0f} MB"


def measure(command, **options):
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, **options)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise SystemExit(f"failed: {command}")
    return Cost(time.perf_counter() - start, usage.ru_maxrss / 1024)


def dedendum(*arguments, repeats=3, source=None):
    """The median cost of a command, run in a scratch folder. `source` is that of another version."""
    environment = os.environ | ({"PYTHONPATH": str(source)} if source else {})
    with tempfile.TemporaryDirectory() as folder:
        costs = [
            measure([sys.executable, "-m", "studies", *map(str, arguments)], cwd=folder, env=environment)
            for _ in range(repeats)
        ]
    return Cost(median(cost.seconds for cost in costs), max(cost.megabytes for cost in costs))


def run(case, *settings, repeats=3):
    return dedendum("run", case, "--no-report", *(f"--set={setting}" for setting in settings), repeats=repeats)
