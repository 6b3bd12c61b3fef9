"""The strain field in matplotlib, for machines without OpenGL."""

from typing import Any

import numpy as np

from studies.errors import InputError
from studies.fields.series import STRAIN, STRAIN_LABEL, Series
from studies.output.plots import Plot

_QUARTERS = [[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]]


def draw_frame(series: Series, frame: int) -> bytes:
    import meshio

    try:
        mesh = meshio.vtu.read(series.path(frame))  # meshio.read would exit on a bad file
        triangles, strain = mesh.cells_dict["triangle6"], mesh.point_data[STRAIN]
    except Exception as error:  # the reader raises whatever its parsers do
        raise InputError(f"{series.path(frame)}: is damaged; run the case again") from error

    def draw(axes: Any) -> None:
        half, centre = series.half_height, series.centre
        axes.set(xlim=(1.6 * half, -1.6 * half), ylim=(centre - half, centre + half), title=series.caption(frame))
        axes.set_aspect("equal")
        paint(axes, mesh.points[:, ::-1][:, 1:], triangles, strain, series.strain_limit)

    return Plot("", "y (mm)", "x (mm)", draw=draw, size=(9, 5.2)).png(series.folder)


def paint(axes: Any, points: np.ndarray, triangles: np.ndarray, strain: np.ndarray, limit: float) -> None:
    """Colour six-node triangles by their nodal strain, in µε."""
    quarters = triangles[:, _QUARTERS].reshape(-1, 3)
    colours = axes.tripcolor(*points.T, quarters, strain, shading="gouraud", cmap="coolwarm", vmin=-limit, vmax=limit)
    axes.grid(False)
    axes.figure.colorbar(colours, label=STRAIN_LABEL, extend="both", shrink=0.8)
