"""`[contact]`: transmission error, stiffness, pressure and root strain over a mesh cycle."""

from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import Field

from fem import Gauge, MeshCycle
from fem.gears.calculix import require_exportable
from fem.gears.revolution import turn_cycles
from meshes import GearPair, mesh_gear
from studies.case import Analysis, Case
from studies.case.registry import ANALYSES
from studies.errors import InputError, naming
from studies.fields.series import read_series, write_series
from studies.fields.viewer import pictures
from studies.gears.convergence import SCALES, convergence_plot, convergence_rows
from studies.gears.pair import POSITION, ContactSettings, PairChoice
from studies.gears.pairs import Pair, pairs_of
from studies.output.findings import Findings, Table
from studies.output.plots import Line, Picture, Plot
from studies.output.progress import Progress
from studies.output.tables import from_rows, stacked
from studies.reading.power import Powered
from studies.reading.section import Some, Torque

EDGE_NOTE = (
    "A corner of the flank carries load at {count} of {total} solved points (edge_contact in contact.csv). "
    "Its pressure is singular, so the figure given for that pair is Hertz's for smooth flanks: a lower bound."
)


class ContactAnalysis(Powered, ContactSettings, PairChoice, Analysis):
    """Loaded tooth contact of a pair over a mesh cycle."""

    torques: Some[Torque] = Field(
        [], description="On the pinion; the largest gives the fields. Without any, this is settings only."
    )
    convergence: bool = Field(False, description="Estimate the error, from half and twice the fineness.")
    export_positions: list[float] = Field(
        [], max_length=100, description="Write a CalculiX input deck for each of these, at each torque."
    )

    def is_requested(self, case: Case) -> bool:
        if self.torques:
            return True
        if idle := {"pair", "convergence", "export_positions"} & self.model_fields_set:
            raise InputError(f"contact.{min(idle)}: needs contact.torques; add them")
        if case.tables.keys() & ANALYSES.keys() == {"contact"}:
            raise InputError('contact.torques: is missing; add it, like ["150 N*m"]')
        return False

    def check(self, case: Case) -> None:
        pair = pairs_of(case)[self.pair]
        _ = pairs_of(case).gauges
        if self.convergence and not 0.5 <= self.fineness <= 4:
            raise ValueError("fineness: the convergence study halves and doubles it; give a value from 0.5 to 4")
        pair.check_torques("contact.torques", self.torques)
        if self.export_positions:
            with naming("contact", pair="contact.export_positions"):
                require_exportable(pair.geometry)

    def run(self, case: Case, progress: Progress) -> Findings:
        pair = pairs_of(case)[self.pair]
        cycles = pair.cycles(self.torques, progress)
        contact, roots = [_contact_table(cycle) for cycle in cycles], [_root_table(cycle) for cycle in cycles]
        gauges = [
            _gauge_table(cycle, name, gauge)
            for name, gauge in pairs_of(case).gauges_on(pair).items()
            for cycle in cycles
        ]
        rows = [_figures_of(cycle) for cycle in cycles]
        heaviest = int(np.argmax(self.torques))
        edges = np.concatenate([table["edge_contact"] for table in contact])
        tables = {"contact": stacked(contact), "root_strain": stacked(roots), "stiffness": from_rows(rows)}
        findings = Findings(
            title=pair.titled("Tooth contact"),
            summary=_geometry(pair.geometry) | {"torques": rows, "gauges": _gauge_summary(gauges)},
            headlines=_headlines(pair.geometry, rows[heaviest], self.friction),
            tables=tables | ({"gauges": stacked(gauges)} if gauges else {}),
            shown=("stiffness",),
            figures=[
                Picture("Strain in the teeth", _field_picture),
                *_cycle_plots(contact, self.friction),
                *_root_plots(roots, heaviest),
                *_gauge_plots(gauges),
            ],
            notes=[EDGE_NOTE.format(count=edges.sum(), total=len(edges))] * bool(edges.any()) + pair.limit_notes,
            files=[partial(self._write_decks, pair)],
            report_files=[
                partial(write_series, cycle=cycles[heaviest], pair=pair.geometry),
                partial(_write_meshes, pair=pair.geometry, fineness=self.fineness),
            ],
            folder=pair.folder,
        )
        return findings + self._convergence(pair, progress) if self.convergence else findings

    def _convergence(self, pair: Pair, progress: Progress) -> Findings:
        tick = progress.task("Convergence", len(SCALES) * self.positions * turn_cycles(pair.geometry))
        models = [pair.contact_model(pair.geometry, pair.materials, scale) for scale in SCALES]
        cycles = [model.cycle(max(self.torques), self.positions, progress=tick) for model in models]
        rows = convergence_rows([_figures_of(cycle) for cycle in cycles])
        errors = {row["quantity"]: row["error_percent"] for row in rows}
        line = "STE {ste_mean_um:.2g} %, pressure {max_pressure_MPa:.2g} %, root strain {tension_ue:.2g} %"
        return Findings.of(
            summary={"error_percent": errors},
            headlines={"Estimated mesh error": line.format(**errors)},
            tables={"convergence": from_rows(rows)},
            shown=("convergence",),
            figures=[convergence_plot(rows, self.fineness)],
        )

    def _write_decks(self, pair: Pair, folder: Path) -> None:
        for torque, position in product(self.torques, self.export_positions):
            (folder / "calculix").mkdir(exist_ok=True)
            name = f"torque_{torque:g}_position_{position:g}"
            (folder / "calculix" / f"{name}.inp").write_text(pair.contact.calculix_deck(torque, position))


def _contact_table(cycle: MeshCycle) -> Table:
    return {
        "torque_Nm": cycle.torque,
        "position": cycle.position,
        "ste_um": cycle.transmission_error * 1e6,
        "secant_stiffness_N_per_um": cycle.secant_stiffness * 1e-6,
        "tangent_stiffness_N_per_um": cycle.tangent_stiffness * 1e-6,
        "max_pressure_MPa": cycle.max_pressure * 1e-6,
        "edge_contact": [state.edge_contact for state in cycle.states],
        "pairs_in_contact": [len(state.pairs) for state in cycle.states],
        "wheel_torque_Nm": [state.wheel_torque for state in cycle.states],
        "sliding_loss_percent": cycle.sliding_loss * 100,
    }


def _root_table(cycle: MeshCycle) -> Table:
    pinion, wheel = cycle.tooth_history("pinion"), cycle.tooth_history("wheel")
    return {
        "torque_Nm": cycle.torque,
        "position": pinion.position,
        "load_share": pinion.load_share,
        "tension_ue": pinion.tension * 1e6,
        "compression_ue": pinion.compression * 1e6,
        "wheel_tension_ue": wheel.tension * 1e6,
        "wheel_compression_ue": wheel.compression * 1e6,
    }


def _gauge_table(cycle: MeshCycle, name: str, gauge: Gauge) -> Table:
    signal = cycle.gauge_signal(gauge)
    return {"gauge": name, "torque_Nm": cycle.torque, "position": signal.position, "strain_ue": signal.strain * 1e6}


def _figures_of(cycle: MeshCycle) -> dict[str, float]:
    contact, pinion, wheel = _contact_table(cycle), cycle.peak_root_strain("pinion"), cycle.peak_root_strain("wheel")
    least, most = 1e6 * np.array(cycle.transmission_error_range)
    secant = contact["secant_stiffness_N_per_um"]  # NaN where excess material makes the error negative
    force = secant[0] * contact["ste_um"][0] if least > 0 else np.nan
    return {
        "torque_Nm": contact["torque_Nm"],
        "ste_mean_um": contact["ste_um"].mean(),
        "ste_peak_to_peak_um": most - least,
        "secant_min_N_per_um": force / most,
        "secant_mean_N_per_um": secant.mean(),
        "secant_max_N_per_um": force / least,
        "tangent_mean_N_per_um": contact["tangent_stiffness_N_per_um"].mean(),
        "max_pressure_MPa": cycle.peak_pressure * 1e-6,
        "tension_ue": pinion[0] * 1e6,
        "compression_ue": pinion[1] * 1e6,
        "wheel_tension_ue": wheel[0] * 1e6,
        "wheel_compression_ue": wheel[1] * 1e6,
        "sliding_loss_percent": contact["sliding_loss_percent"].mean(),
    }


def _gauge_summary(tables: list[Table]) -> dict[str, Any]:
    summary: dict[str, Any] = {}
    for table in tables:
        strain = table["strain_ue"]
        figures = {"min_ue": strain.min(), "max_ue": strain.max(), "peak_to_peak_ue": np.ptp(strain)}
        summary.setdefault(table["gauge"], []).append({"torque_Nm": table["torque_Nm"], **figures})
    return summary


def _geometry(pair: GearPair) -> dict[str, Any]:
    return {
        "centre_distance_mm": pair.centre_distance * 1e3,
        "working_pressure_angle_deg": np.degrees(pair.working_pressure_angle),
        "contact_ratio": pair.contact_ratio,
        "backlash_um": round(pair.backlash * 1e6, 6),
    } | {
        name: {
            **{
                f"{circle}_diameter_mm": 2e3 * getattr(gear, f"{circle}_radius")
                for circle in ("base", "root", "form", "tip")
            },
            "rack_tip_radius": gear.cutter_radius / gear.module,
            "undercut": gear.undercut,
        }
        for name, gear in (("pinion", pair.pinion), ("wheel", pair.wheel))
    }


def _headlines(pair: GearPair, row: dict[str, float], friction: float) -> dict[str, str]:
    lines = {
        "Contact ratio": f"{pair.contact_ratio:.3f} at {pair.centre_distance * 1e3:.6g} mm centres",
        "Torque": "{torque_Nm:.5g} N·m",
        "Transmission error": "{ste_mean_um:.4g} µm mean, {ste_peak_to_peak_um:.3g} µm peak to peak",
        "Secant stiffness": "{secant_min_N_per_um:.4g} to {secant_max_N_per_um:.4g} N/µm",
        "Tangent stiffness": "{tangent_mean_N_per_um:.4g} N/µm mean",
        "Peak pressure": "{max_pressure_MPa:.4g} MPa",
        "Root strain, pinion": "{tension_ue:+.0f} and {compression_ue:+.0f} µε",
        "Root strain, wheel": "{wheel_tension_ue:+.0f} and {wheel_compression_ue:+.0f} µε",
    } | ({"Sliding loss": "{sliding_loss_percent:.3g} % of the power"} if friction else {})
    return {label: text.format(**row) for label, text in lines.items()}


def _by_torque(tables: list[Table], column: str, style: str = "-", suffix: str | None = "") -> list[Line]:
    """A line for each torque; with `suffix` None they stay out of the legend."""
    return [
        Line(
            table["position"], table[column], "" if suffix is None else f"{table['torque_Nm']:g} N·m{suffix}", style, n
        )
        for n, table in enumerate(tables)
    ]


def _cycle_plots(tables: list[Table], friction: float) -> list[Plot]:
    stiffness = _by_torque(tables, "secant_stiffness_N_per_um", "-", ", secant")
    stiffness += _by_torque(tables, "tangent_stiffness_N_per_um", "--", ", tangent")
    pressure = _by_torque(tables, "max_pressure_MPa")
    whole = {name: np.array(values) for name, values in stacked(tables).items()}
    if (edge := whole["edge_contact"]).any():
        pressure.append(Line(whole["position"][edge], whole["max_pressure_MPa"][edge], "edge contact", "kx"))
    plots = [
        Plot("Static transmission error", POSITION, "Transmission error (µm)", _by_torque(tables, "ste_um")),
        Plot("Mesh stiffness", POSITION, "Stiffness (N/µm)", stiffness),
        Plot("Peak contact pressure", POSITION, "Pressure (MPa)", pressure),
    ]
    if friction:
        plots.append(Plot("Sliding loss", POSITION, "Loss (% of power)", _by_torque(tables, "sliding_loss_percent")))
    return plots


def _root_plots(tables: list[Table], heaviest: int) -> list[Plot]:
    table = tables[heaviest]
    strains = [
        Line(table["position"], table[f"{prefix}{column}_ue"], f"{gear}, {side} side", style, colour)
        for colour, (gear, prefix) in enumerate((("pinion", ""), ("wheel", "wheel_")))
        for side, column, style in (("loaded", "tension", "-"), ("back", "compression", "--"))
    ]
    return [
        Plot("Load share of the reference pair", POSITION, "Share of the load", _by_torque(tables, "load_share")),
        Plot(f"Root strain of the reference teeth at {table['torque_Nm']:g} N·m", POSITION, "Strain (µε)", strains),
    ]


def _gauge_plots(tables: list[Table]) -> list[Plot]:
    plots = []
    for name in dict.fromkeys(table["gauge"] for table in tables):
        lines = _by_torque([table for table in tables if table["gauge"] == name], "strain_ue")
        plots.append(Plot(f"Gauge {name} over one turn", POSITION, "Strain (µε)", lines))
    return plots


def _field_picture(folder: Path) -> bytes:
    series = read_series(folder)
    return pictures(series, [series.nearest(0.3)])[0]


def _write_meshes(folder: Path, pair: GearPair, fineness: float) -> None:
    for name, gear in (("pinion", pair.pinion), ("wheel", pair.wheel)):
        mesh_gear(gear, fineness).write(folder / f"{name}.msh")
