"""The first run's report and a rattling sweep, beside commit 13cd987: python benchmarks/first_release.py"""

import io
import subprocess
import tarfile
import tempfile
from pathlib import Path

from timing import dedendum

ROOT = Path(__file__).parents[1]
SWEEP = '[sweep]\ninertia = "rotor_5"\nfrequencies = ["447.6 rpm"]\n'


def costs(source, folder):
    dedendum("run", "rattling-pair", "--no-report", repeats=1, source=source)  # compiles the loop
    report = dedendum("run", "test-rig", f"--out={folder / 'rig'}", source=source)
    written = sum(path.stat().st_size for path in (folder / "rig").rglob("*") if path.is_file())
    harrow, seconds = (ROOT / "studies" / "examples" / "rotary-harrow.toml").read_text().split("[tine]")[0], []
    for table in ("[modes]\n", SWEEP):  # both need the same force tables
        (folder / "harrow.toml").write_text(harrow + table)
        seconds.append(dedendum("run", folder / "harrow.toml", "--no-report", repeats=1, source=source).seconds)
    rattling = f"force tables {seconds[0]:.1f} s, and a speed {seconds[1] - seconds[0]:.1f} s"
    return f"test-rig {report}, {written / 1e6:.1f} MB written; {rattling}"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as old, tempfile.TemporaryDirectory() as new:
        packed = subprocess.run(["git", "archive", "13cd987"], cwd=ROOT, capture_output=True, check=True).stdout
        with tarfile.open(fileobj=io.BytesIO(packed)) as archive:
            archive.extractall(Path(old, "source"), filter="data")
        print(f"now: {costs(None, Path(new))}")
        print(f"13cd987: {costs(Path(old, 'source'), Path(old))}")
