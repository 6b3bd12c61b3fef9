"""Strain fields and shapes in matplotlib, for machines without OpenGL."""

from pathlib import Path
from typing import Any

import numpy as np

from studies.errors import InputError
from studies.fields.series import STRAIN, STRAIN_LABEL, Series
from studies.fields.shapes import COLOURS, MOTION, Gallery
from studies.output.plots import Plot

_QUARTERS = [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]
_VIEW = np.array([[0.574, 0.819, 0.0], [-0.361, 0.253, 0.898], [0.735, -0.515, 0.441]])  # across, up, towards the eye


def _read(path: Path, cells: str, *data: str) -> list[np.ndarray]:
    import meshio

    try:
        mesh = meshio.vtu.read(path)  # meshio.read would exit on a bad file
        return [mesh.points, mesh.cells_dict[cells], *(mesh.point_data[name] for name in data)]
    except Exception as error:  # the reader raises whatever its parsers do
        raise InputError(f"{path}: is damaged; run the case again") from error


def draw_shape(gallery: Gallery, frame: int) -> bytes:
    entry = gallery.entries[frame]
    points, quads, motion, values = _read(gallery.path(frame), "quad", MOTION, entry["colour"])

    def draw(axes: Any) -> None:
        from matplotlib.collections import PolyCollection

        across, up, near = ((points + entry["scale"] * motion) @ _VIEW.T)[quads].transpose(2, 0, 1)
        order = near.mean(axis=1).argsort()
        faces = PolyCollection(
            np.dstack([across, up])[order], array=values[quads].mean(axis=1)[order], edgecolors="face"
        )
        axes.add_collection(faces)
        axes.set(aspect="equal", title=gallery.caption(frame))
        axes.autoscale()
        axes.axis("off")
        axes.figure.colorbar(faces, label=COLOURS[entry["colour"]], shrink=0.8)

    return Plot("", "", "", draw=draw, size=(9, 5.2)).png(gallery.folder)


def draw_frame(series: Series, frame: int) -> bytes:
    points, triangles, strain = _read(series.path(frame), "triangle6", STRAIN)

    def draw(axes: Any) -> None:
        half, centre = series.half_height, series.centre
        axes.set(xlim=(1.6 * half, -1.6 * half), ylim=(centre - half, centre + half), title=series.caption(frame))
        axes.set_aspect("equal")
        paint(axes, points[:, ::-1][:, 1:], triangles, strain, series.strain_limit)

    return Plot("", "y (mm)", "x (mm)", draw=draw, size=(9, 5.2)).png(series.folder)


def paint(axes: Any, points: np.ndarray, triangles: np.ndarray, strain: np.ndarray, limit: float) -> None:
    """Colour six-node triangles by their nodal strain, in µε."""
    quarters = triangles[:, _QUARTERS].reshape(-1, 3)
    colours = axes.tripcolor(*points.T, quarters, strain, shading="gouraud", cmap="coolwarm", vmin=-limit, vmax=limit)
    axes.grid(False)
    axes.figure.colorbar(colours, label=STRAIN_LABEL, extend="both", shrink=0.8)
