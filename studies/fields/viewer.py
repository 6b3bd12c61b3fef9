"""Pictures, films and the window: by PyVista where OpenGL works, and otherwise by matplotlib."""

import io
import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from studies.errors import InputError
from studies.fields.flat import draw_frame
from studies.fields.series import Series


def pictures(series: Series, frames: Sequence[int]) -> list[bytes]:
    """A PNG of each frame, drawn without a screen."""
    with tempfile.TemporaryDirectory() as folder:
        if _run_scene(series, folder, frames, timeout=60 + 5 * len(frames)):
            return [Path(folder, f"{frame}.png").read_bytes() for frame in frames]
    return [draw_frame(series, frame) for frame in frames]


def save_screenshot(series: Series, path: Path, position: float) -> None:
    _check_target("--screenshot", path, ".png")
    path.write_bytes(pictures(series, [series.nearest(position)])[0])


def save_movie(series: Series, path: Path) -> None:
    from PIL import Image

    _check_target("--movie", path, ".gif")
    first, *rest = (
        Image.open(io.BytesIO(png)).convert("RGB") for png in pictures(series, range(len(series.positions)))
    )
    film = io.BytesIO()
    first.save(film, "GIF", save_all=True, append_images=rest, duration=max(4000 // (len(rest) + 1), 60), loop=0)
    path.write_bytes(film.getvalue())


def open_window(series: Series, position: float) -> None:
    cure = "save a picture with --screenshot FILE.png or a film with --movie FILE.gif"
    if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
        raise InputError(f"there is no screen to open a window on; {cure}")
    if not _run_scene(series, "window", [series.nearest(position)], timeout=None):
        raise RuntimeError(f"PyVista could not open a window, for which it needs OpenGL; {cure}")


def _check_target(option: str, path: Path, suffix: str) -> None:
    if path.suffix.lower() != suffix:
        raise InputError(f"{option}: end the file's name in {suffix}")
    if not path.parent.is_dir():
        raise InputError(f"{option}: there is no folder {path.parent}; create it first")


def _run_scene(series: Series, target: str, frames: Sequence[int], timeout: float | None) -> bool:
    # -P keeps the working folder off the path, where a user's own `studies` or `meshes` might be.
    command = [sys.executable, "-P", "-m", "studies.fields.scene", str(series.folder.parent), target, *map(str, frames)]
    try:
        return subprocess.run(command, capture_output=True, timeout=timeout, check=False).returncode == 0
    except subprocess.TimeoutExpired:
        return False
