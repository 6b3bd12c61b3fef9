"""The strain field in PyVista.

Without OpenGL, VTK takes the whole process down, so this module runs as a process of its own:

    python -m studies.fields.scene RESULTS window FRAME
    python -m studies.fields.scene RESULTS FOLDER_FOR_PICTURES FRAME...
"""

import sys
from pathlib import Path

import pyvista

from studies.fields.series import STRAIN, STRAIN_LABEL, Series, read_series

OPENING = 1e-3  # mm for each µm: true scale


class Scene:
    def __init__(self, series: Series, *, off_screen: bool) -> None:
        self.series = series
        self.plotter = pyvista.Plotter(off_screen=off_screen, window_size=[1100, 680], title="Dedendum")
        self.plotter.set_background("white")
        self.plotter.enable_parallel_projection()
        # Turned so that the line of centres is upright, and kept a little high to clear the colour bar.
        focus = series.centre - 0.1 * series.half_height
        self.plotter.camera_position = [(focus, 0, 10 * series.half_height), (focus, 0, 0), (1, 0, 0)]
        self.plotter.camera.parallel_scale = series.half_height

    def show(self, frame: int) -> None:
        surface = pyvista.read(self.series.path(frame)).extract_surface(algorithm="dataset_surface")
        limit = self.series.strain_limit
        bar = {"title": f"{STRAIN_LABEL}\n", "color": "black", "fmt": "%.0f", "position_x": 0.25, "width": 0.5}
        bar |= {"n_labels": 4, "title_font_size": 18, "label_font_size": 16}
        common = {"lighting": False, "reset_camera": False, "render": False}
        self.plotter.add_mesh(
            surface, name="field", scalars=STRAIN, cmap="coolwarm", clim=(-limit, limit), scalar_bar_args=bar, **common
        )
        # Neighbouring sectors have nodes of their own, as have a crack's faces. Under load only the crack opens.
        opened = surface.warp_by_vector("displacement_um", factor=OPENING)
        outline = opened.clean(tolerance=1e-6, absolute=False).extract_feature_edges(
            feature_edges=False, manifold_edges=False, non_manifold_edges=False
        )
        self.plotter.add_mesh(outline, name="outline", color="black", line_width=1.5, **common)
        self.plotter.add_text(self.series.caption(frame), name="caption", font_size=11, color="black")
        self.plotter.reset_camera_clipping_range()

    def interact(self, frame: int) -> None:
        positions = self.series.positions
        self.show(frame)
        if len(positions) > 1:
            self.plotter.add_slider_widget(
                lambda position: self.show(self.series.nearest(position)),
                (positions[0], positions[-1]),
                value=positions[frame],
                title="Position (base pitches)",
                pointa=(0.62, 0.92),
                pointb=(0.96, 0.92),
                color="black",
                fmt="%.3f",
                interaction_event="always",
            )
        self.plotter.enable_image_style()
        self.plotter.show()


def main(results: str, target: str, *frames: str) -> None:
    scene = Scene(read_series(Path(results)), off_screen=target != "window")
    if target == "window":
        scene.interact(int(frames[0]))
        return
    for frame in frames:
        scene.show(int(frame))
        scene.plotter.render()
        scene.plotter.screenshot(Path(target, f"{frame}.png"))


if __name__ == "__main__":
    main(*sys.argv[1:])
