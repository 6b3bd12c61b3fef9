"""The models' results in pandas and PyVista, with the names and units of the files that a run writes."""

from typing import Any


def to_dataframe(result: Any) -> Any:
    """A pandas DataFrame of a `MeshCycle`, `Sweep`, `Modes`, `FrameModes` or `StrainField`.

    It has a row for each position, speed, mode or node, and each column's name ends in its unit.
    """
    import pandas

    from fem import FrameModes, MeshCycle, StrainField
    from multibody import Modes, Sweep
    from studies.drivelines.modes import modes_table
    from studies.drivelines.sweep_tables import sweep_table
    from studies.fields.datasets import node_table
    from studies.gears.cycle_tables import contact_table

    tables: dict[type, Any] = {
        MeshCycle: contact_table,
        Sweep: lambda sweep: sweep_table(sweep, "frequency_Hz"),
        Modes: modes_table,
        FrameModes: lambda modes: {"mode": range(1, len(modes.frequencies) + 1), "frequency_Hz": modes.frequencies},
        StrainField: node_table,
    }
    return pandas.DataFrame(_converted(result, tables))


def to_pyvista(result: Any) -> Any:
    """A PyVista dataset, in millimetres, of a `StrainField`, a `ContactState`, a `LoadedTooth` or a `FrameState`.

    A `TriangleMesh` or a `WedgeMesh` gives the bare mesh, and `FrameModes` a block for each mode.
    """
    import pyvista

    from fem import ContactState, FrameModes, FrameState, LoadedTooth, StrainField
    from meshes import TriangleMesh, WedgeMesh
    from studies.fields.datasets import as_pyvista, bare_mesh, field_mesh
    from studies.fields.shapes import Shape

    def beams(states: Any, *, stressed: bool) -> Any:
        return as_pyvista(Shape.of_beams("", states, stressed=stressed).mesh())

    datasets: dict[type, Any] = {
        StrainField: lambda field: as_pyvista(field_mesh(field)),
        ContactState: lambda state: to_pyvista(state.field()),
        LoadedTooth: lambda tooth: to_pyvista(tooth.field()),
        TriangleMesh: lambda mesh: as_pyvista(bare_mesh(mesh)),
        WedgeMesh: lambda mesh: as_pyvista(bare_mesh(mesh)),
        FrameState: lambda state: beams(state.beams, stressed=True),
        FrameModes: lambda modes: pyvista.MultiBlock([beams(shape, stressed=False) for shape in modes.shapes]),
    }
    return _converted(result, datasets)


def _converted(result: Any, ways: dict[type, Any]) -> Any:
    for kind, convert in ways.items():
        if isinstance(result, kind):
            return convert(result)
    raise TypeError(
        f"cannot convert a {type(result).__name__}; give one of {', '.join(kind.__name__ for kind in ways)}"
    )
