"""`[modes]`: natural frequencies, mode shapes, strain energy and the Campbell diagram."""

from functools import partial

import numpy as np
from pydantic import Field

from multibody import Modes, natural_modes
from studies.case import Analysis, Case
from studies.drivelines.campbell import Source, Whirl, campbell_plot, crossings, sources_of
from studies.drivelines.model import driveline_of
from studies.drivelines.speeds import speeds_run
from studies.errors import naming
from studies.output.findings import Findings, Table
from studies.output.plots import Line, Plot, heat_map
from studies.output.progress import Progress
from studies.output.tables import stacked
from studies.reading.section import AngularSpeed, Torque


class ModesAnalysis(Analysis):
    """Undamped natural modes of `[driveline]` or `[gearbox]`, with each mesh at its mean tangent stiffness."""

    orders: int = Field(4, ge=1, le=50, description="Harmonics of the mesh frequency in the Campbell diagram.")
    torques: list[Torque] = Field(
        [], max_length=100, description="Other loads or preloads at which to find the frequencies."
    )

    speed: AngularSpeed | None = Field(
        None,
        ge=0,
        description="Of a gearbox's input shaft, for its gyroscopic terms. By default it is at rest.",
        examples=["3000 rpm"],
    )
    count: int | None = Field(
        None,
        ge=2,
        le=100,
        description="Of a gearbox's modes: by default 30, or all in the range that is swept.",
        examples=[20],
    )

    def check(self, case: Case) -> None:
        if "gearbox" in case.tables:
            case.tables["gearbox"].model(case).check_torques("modes.torques", self.torques)
            return
        if extra := {"speed", "count"} & self.model_fields_set:
            raise ValueError(f"{min(extra)}: is for a [gearbox]; remove it")
        _ = driveline_of(case).draft
        for index, torque in enumerate(self.torques):
            with naming("modes", torque=f"modes.torques[{index}]"):
                if not torque:
                    raise ValueError("torque: must not be zero")
                driveline_of(case).check_torque(torque)

    def run(self, case: Case, progress: Progress) -> Findings:
        if "gearbox" in case.tables:
            found: Findings = case.tables["gearbox"].modes(case, self, progress)
            return found
        driveline = driveline_of(case).solved(progress)
        modes, softest, stiffest = (natural_modes(driveline, each) for each in ("mean", "least", "greatest"))
        by_torque = [natural_modes(driveline_of(case).solved(progress, each)).frequencies for each in self.torques]
        sources = sources_of(driveline, self.orders, speeds_run(case)[0])
        whirl = Whirl(np.zeros(1), modes.frequencies[None])
        return self.findings(
            case, modes, (softest.frequencies, stiffest.frequencies), np.array(by_torque), sources, whirl
        )

    def findings(
        self,
        case: Case,
        modes: Modes,
        bounds: tuple[np.ndarray, np.ndarray],
        by_torque: np.ndarray,
        sources: list[Source],
        whirl: Whirl,
    ) -> Findings:
        """`bounds` are the frequencies at the least and the greatest mesh stiffness."""
        numbers = np.arange(len(modes.frequencies)) + 1
        elastic = modes.frequencies > 0
        own = modes_table(modes)
        table = {name: own[name] for name in ("mode", "frequency_Hz")}
        table |= {"least_stiffness_Hz": bounds[0], "greatest_stiffness_Hz": bounds[1], **own}
        reference, swept = speeds_run(case)
        lowest = ", ".join(f"{frequency:.5g}" for frequency in modes.frequencies[elastic][:6])
        figures = [*_maps(modes), campbell_plot(whirl, sources, reference, swept)] if lowest else []
        more: dict[str, Table] = {}
        if self.torques:
            rows = zip(self.torques, by_torque, strict=True)
            more["modes_by_torque"] = stacked({"torque_Nm": t, "mode": numbers, "frequency_Hz": row} for t, row in rows)
            moving = np.argsort(-np.ptp(by_torque, axis=0) / np.maximum(modes.frequencies, 1e-9))[
                : min(elastic.sum(), 6)
            ]
            lines = [Line(self.torques, by_torque[:, mode], f"mode {mode + 1}", "o-") for mode in sorted(moving)]
            figures.append(
                Plot("The frequencies that change most with torque", "Torque (N·m)", "Frequency (Hz)", lines)
            )
        return Findings(
            title="Natural modes",
            summary={"frequencies_Hz": modes.frequencies, "rigid_body_modes": (~elastic).sum()},
            headlines={"Modes": f"{elastic.sum()} elastic, {(~elastic).sum()} rigid-body"}
            | ({"Lowest": f"{lowest} Hz", "Highest": f"{modes.frequencies[-1]:.5g} Hz"} if lowest else {}),
            tables={
                "modes": table,
                "mode_shapes": _by_mode(modes.shapes, "inertia", modes.inertias, "relative_angle"),
                "strain_energy": _by_mode(modes.strain_energy, "link", modes.links, "share"),
                "campbell": crossings(whirl, sources),
                **more,
            },
            shown=("modes",),
            figures=figures,
        )


def modes_table(modes: Modes) -> Table:
    links = np.array(modes.links)[modes.strain_energy.argmax(axis=1)]
    return {
        "mode": np.arange(len(modes.frequencies)) + 1,
        "frequency_Hz": modes.frequencies,
        "most_strained_link": np.where(modes.frequencies > 0, links, ""),
        "strain_energy_share": modes.strain_energy.max(axis=1),
    }


def _by_mode(values: np.ndarray, kind: str, names: tuple[str, ...], column: str) -> Table:
    return stacked({"mode": number, kind: names, column: row} for number, row in enumerate(values, 1))


def _maps(modes: Modes) -> list[Plot]:
    numbers = [str(number + 1) for number in range(len(modes.frequencies))]
    shapes = partial(
        heat_map,
        values=modes.shapes.T,
        columns=numbers,
        rows=modes.inertias,
        label="Angle, relative to the largest",
        cmap="RdBu_r",
        vmin=-1,
        vmax=1,
    )
    energy = partial(
        heat_map,
        values=100 * modes.strain_energy.T,
        columns=numbers,
        rows=modes.links,
        label="Share of the strain energy (%)",
        cmap="Blues",
        vmin=0,
    )
    return [
        *[Plot("Mode shapes", "Mode", "Inertia", draw=shapes, size=(7.6, 4.8))] * bool(modes.inertias),
        Plot("Where each mode stores its strain energy", "Mode", "Link", draw=energy, size=(7.6, 4.8)),
    ]
