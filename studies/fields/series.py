"""A mesh cycle's fields on disk: one VTU file a position, a ParaView series, and how to show them."""

from __future__ import annotations

import json
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from studies.errors import InputError
from studies.version import FORMAT

if TYPE_CHECKING:
    from fem import MeshCycle, StrainField
    from meshes import GearPair

FOLDER = "fields"
MOST_FRAMES = 60
STRAIN = "principal_strain_ue"
STRAIN_LABEL = "Principal strain (microstrain)"


@dataclass(frozen=True)
class Series:
    """`centre` and `half_height` (mm) frame the mesh. Colours run to ± `strain_limit` (µε)."""

    folder: Path
    torque: float
    positions: list[float]
    centre: float
    half_height: float
    strain_limit: float

    def path(self, frame: int) -> Path:
        return self.folder / _file_name(frame)

    def nearest(self, position: float) -> int:
        return int(np.abs((np.array(self.positions) - position + 0.5) % 1 - 0.5).argmin())

    def caption(self, frame: int) -> str:
        return f"{self.torque:g} Nm, position {self.positions[frame]:.3f}; the pinion is below"


def write_series(results: Path, cycle: MeshCycle, pair: GearPair) -> None:
    """Write the teeth near the mesh, in millimetres."""
    folder = results / FOLDER
    folder.mkdir()
    states = [state for state in cycle.states if 0 <= state.position < 1]
    states = states[:: -(-len(states) // MOST_FRAMES)]
    for frame, state in enumerate(states):
        write_field(folder / _file_name(frame), state.field(teeth=2 * int(pair.contact_ratio) + 3))
    steps = "".join(
        f'<DataSet timestep="{state.position}" file="{_file_name(frame)}"/>\n' for frame, state in enumerate(states)
    )
    (folder / "contact.pvd").write_text(
        f'<?xml version="1.0"?>\n<VTKFile type="Collection">\n<Collection>\n{steps}</Collection>\n</VTKFile>\n'
    )
    index = {
        "format": FORMAT,
        "torque_Nm": cycle.torque,
        "positions": [state.position for state in states],
        "centre_mm": 1e3 * pair.pinion.base_radius / np.cos(pair.working_pressure_angle),
        "half_height_mm": 1e3 * 3.2 * pair.pinion.module,
        "strain_limit_ue": -1e6 * min(cycle.tooth_history(gear).compression.min() for gear in ("pinion", "wheel")),
    }
    (folder / "series.json").write_text(json.dumps(index, indent=2))


def write_field(path: Path, field: StrainField) -> None:
    import meshio

    def spatial(vectors: np.ndarray) -> np.ndarray:
        return np.pad(vectors, ((0, 0), (0, 1))).astype(np.float32)

    scalars = {
        STRAIN: 1e6 * field.principal_strain,
        **{f"strain_{name}_ue": 1e6 * part for name, part in zip(("xx", "yy", "xy"), field.strain.T, strict=True)},
        "von_mises_MPa": 1e-6 * field.von_mises,
    }
    data = {name: values.astype(np.float32) for name, values in scalars.items()}
    data["displacement_um"] = spatial(1e6 * field.displacement)
    cells = [("triangle6", field.mesh.triangles.astype(np.int32))]
    meshio.Mesh(spatial(1e3 * field.mesh.points), cells, point_data=data).write(path)


def read_series(results: Path) -> Series:
    path = results / FOLDER / "series.json"
    if not path.is_file():
        raise InputError(f"{results}: holds no strain fields; run a case with a [contact] table, without --no-report")
    try:
        index = json.loads(path.read_text(encoding="utf-8-sig"))
        if index["format"] > FORMAT:
            raise InputError(f"{path}: format {index['format']} is newer than this Dedendum reads; upgrade it")
        numbers = (float(index[key]) for key in ("centre_mm", "half_height_mm", "strain_limit_ue"))
        series = Series(path.parent, float(index["torque_Nm"]), [float(each) for each in index["positions"]], *numbers)
    except InputError:
        raise
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path}: is damaged; run the case again") from error
    for frame in range(max(len(series.positions), 1)):
        if not series.path(frame).is_file():
            raise InputError(f"{series.path(frame)}: is missing; run the case again")
    return series


def _file_name(frame: int) -> str:
    return f"position_{frame:03}.vtu"
