"""Deflected beams and mode shapes on disk: a VTU file each, and a list of them for each analysis."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from studies.errors import InputError
from studies.version import FORMAT

if TYPE_CHECKING:
    from fem import BeamState

FOLDER = "shapes"
MOTION = "displacement_mm"
COLOURS = {"von_mises_MPa": "Von Mises stress (MPa)", "amplitude": "Relative amplitude"}
LARGEST_MOTION = 0.08  # as drawn, of the body's size


@dataclass(frozen=True, eq=False)
class Shape:
    """A surface of quadrilaterals, in metres. Without `stresses` (MPa, by name) it is a mode."""

    caption: str
    points: np.ndarray
    quads: np.ndarray
    displacement: np.ndarray
    stresses: Mapping[str, np.ndarray] | None = None

    @classmethod
    def of_beams(cls, caption: str, beams: Sequence[BeamState], *, stressed: bool) -> Shape:
        points, quads, motion = zip(*(beam.surface() for beam in beams), strict=True)
        starts = np.cumsum([0, *map(len, points)])
        stresses = {
            f"{name}_MPa": 1e-6 * np.concatenate([getattr(beam, name).ravel() for beam in beams])
            for name in ("von_mises", "tresca", "normal_stress", "shear_stress") * stressed
        }
        joined = np.vstack([each + start for each, start in zip(quads, starts, strict=False)])
        return cls(caption, np.vstack(points), joined, np.vstack(motion), stresses or None)


@dataclass(frozen=True)
class Gallery:
    """The shapes of a results folder. A shape's position is its number, from 0."""

    folder: Path
    entries: list[dict[str, Any]]

    @property
    def positions(self) -> list[float]:
        return [float(number) for number in range(len(self.entries))]

    def path(self, frame: int) -> Path:
        return self.folder / Path(self.entries[frame]["file"]).name

    def nearest(self, position: float) -> int:
        return int(np.abs(np.array(self.positions) - position).argmin())

    def caption(self, frame: int) -> str:
        return str(self.entries[frame]["caption"])


def write_shapes(results: Path, name: str, shapes: Sequence[Shape]) -> None:
    import meshio

    folder, entries = results / FOLDER, []
    folder.mkdir(exist_ok=True)
    for number, shape in enumerate(shapes):
        sizes = np.linalg.norm(shape.displacement, axis=1)
        largest = sizes.max() or 1.0
        scale = float(f"{LARGEST_MOTION * np.linalg.norm(np.ptp(shape.points, axis=0)) / largest:.2g}")
        colours = shape.stresses or {"amplitude": sizes / largest}
        data = {**colours, MOTION: 1e3 * shape.displacement * (1 if shape.stresses else scale)}
        mesh = meshio.Mesh(
            (1e3 * shape.points).astype(np.float32),
            [("quad", shape.quads.astype(np.int32))],
            point_data={key: values.astype(np.float32) for key, values in data.items()},
        )
        mesh.write(folder / (file := f"{name}_{number:03}.vtu"))
        caption = f"{shape.caption}; deflection x {scale:g}" if shape.stresses else shape.caption
        entries.append(
            {"file": file, "caption": caption, "colour": next(iter(colours)), "scale": scale if shape.stresses else 1}
        )
    (folder / f"{name}.json").write_text(json.dumps({"format": FORMAT, "shapes": entries}, indent=2))


def read_gallery(results: Path) -> Gallery:
    entries = []
    for path in sorted((results / FOLDER).glob("*.json")):
        try:
            index = json.loads(path.read_text(encoding="utf-8-sig"))
            newer = index["format"] > FORMAT
            entries += [{key: each[key] for key in ("file", "caption", "colour", "scale")} for each in index["shapes"]]
        except (ValueError, KeyError, TypeError) as error:
            raise InputError(f"{path}: is damaged; run the case again") from error
        if newer:
            raise InputError(f"{path}: format {index['format']} is newer than this Dedendum reads; upgrade it")
    if not entries:
        raise InputError(f"{results}: holds no shapes; run a case with beams or a tyre's ring, without --no-report")
    gallery = Gallery(results / FOLDER, entries)
    for path in map(gallery.path, range(len(entries))):
        if not path.is_file():
            raise InputError(f"{path}: is missing; run the case again")
    return gallery
