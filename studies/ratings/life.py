"""`[life]`: every gear and bearing over the duty, ranked by how long it lasts."""

from functools import partial
from typing import Any

import numpy as np
from pydantic import Field

from studies.case import Analysis, Case
from studies.errors import InputError, naming
from studies.gearboxes.model import gearbox_of, solid_gearbox_of
from studies.gears.pair import PairChoice
from studies.output.findings import Findings, Table
from studies.output.plots import Line, Plot, bars, logarithmic
from studies.output.progress import Progress
from studies.output.tables import from_rows, stacked
from studies.ratings.bearing_life import RatedBearings
from studies.ratings.duty import Duty, duty_of
from studies.ratings.gear_life import MOST_DYNAMIC_BINS, Loading, loadings
from studies.ratings.iso6336 import MODEL_NOTE, Iso6336Analysis
from studies.ratings.levels import over_torques
from studies.ratings.rated import rated_meshes
from studies.reading.section import HOUR, Viscosity

LONGEST = 1e7  # hours, in the figure and the headlines
RELIABILITY_NOTE = (
    "A gear's life is that which 99 in 100 reach, with no margin on the stress; a bearing's that of 90 in 100."
)
REVERSAL_NOTE = "The torque reverses. Each side of a tooth is rated alone; if it reverses often, give the factor YM."


class LifeAnalysis(PairChoice, Analysis):
    """Over `[duty]`: the gears, with the steels of `[iso6336]`, and each bearing that has a `catalogue`."""

    model: bool | None = Field(
        None, description="Rank the gears with the model's KHβ and Kv, not the standard's. By default a gearbox's are."
    )
    viscosity: Viscosity | None = Field(
        None, gt=0, description="Of the oil as it runs, for the bearings' modified life.", examples=["40 mm^2/s"]
    )
    contamination: float = Field(0.5, ge=0, le=1, description="With that: eC of ISO 281.")

    def check(self, case: Case) -> None:
        duty, meshes, bearings = duty_of(case), rated_meshes(case, self.pair), self._bearings(case)
        keys: Any = case.tables.get("iso6336")
        if not keys and not bearings:
            raise InputError(
                "iso6336: is missing; [life] needs the gears' steels from it, or bearings with a `catalogue`"
            )
        if bearings:
            bearings.check()
            gearbox_of(case).check_torques("duty", [max(duty.torques, key=abs)])
        for mesh in meshes if keys else ():
            with naming("iso6336"):
                keys.check_stages(meshes)
                if given := {"ZNT", "YNT"} & keys.of(mesh).factors.keys():
                    raise ValueError(f"factors.{min(given)}: [life] follows the whole curve of this factor; remove it")
                keys.of(mesh).safety(mesh.pair, abs(mesh.torque(duty.working.torques[0])), duty.working.speeds[0])
            if self._models(case):
                mesh.check("duty", duty.torques)

    def run(self, case: Case, progress: Progress) -> Findings:
        duty, keys = duty_of(case), case.tables.get("iso6336")
        bins = {"bin": np.arange(len(duty.torques)) + 1, "torque_Nm": duty.torques, "speed_rpm": 60 * duty.speeds}
        found = Findings.of(tables={"duty": bins | {"share_percent": 100 * duty.shares}})
        parts = [self._of_gears(case, keys, duty, progress)] if keys else []
        parts += [self._of_bearings(case, bearings, duty)] if (bearings := self._bearings(case)) else []
        ranked = sorted((row for rows, _ in parts for row in rows), key=lambda row: row["life_h"])
        names, hours = [f"{row['part']}, {row['failure']}" for row in ranked], [row["life_h"] for row in ranked]
        lines = {
            f"{rank}. {name}": f"{_hours(row['life_h'])}; "
            f"bin {row['worst_bin']} ({duty.torques[row['worst_bin'] - 1]:.4g} N·m) does most harm"
            for rank, (name, row) in enumerate(zip(names[:5], ranked, strict=False), 1)
        }
        draw = partial(_draw_lives, names, hours, keys.life / HOUR if keys else None)
        ranking = Findings(
            title="Life",
            summary={"shortest": names[0] if names else None, "life_h": hours[0] if names else np.nan, "parts": ranked},
            headlines=lines,
            tables={"life": from_rows(ranked)} if ranked else {},
            shown=("life",) * bool(ranked),
            figures=[Plot("Life of each part", "Hours", "", draw=draw, size=(7.6, 1.5 + 0.25 * len(names)))]
            * bool(ranked),
            notes=[RELIABILITY_NOTE],
        )
        return sum((more for _, more in parts), ranking) + found + Findings.of(shown=("duty",))

    def _models(self, case: Case) -> bool:
        return ("gearbox" in case.tables and self.pair is None) if self.model is None else self.model

    def _bearings(self, case: Case) -> RatedBearings | None:
        return RatedBearings(gearbox_of(case)) if "gearbox" in case.tables and self.pair is None else None

    def _of_gears(
        self, case: Case, keys: Iso6336Analysis, duty: Duty, progress: Progress
    ) -> tuple[list[dict[str, Any]], Findings]:
        meshes, life, modelled = rated_meshes(case, self.pair), (keys.life or 0) / HOUR, self._models(case)
        standard = loadings(meshes, keys, duty, None)
        used = loadings(meshes, keys, duty, progress) if modelled else standard
        rows = [
            {
                "part": gear,
                "failure": failure,
                "life_h": life / own.damages.sum(),
                "worst_bin": int(np.bincount(own.rows[:, 0].astype(int), own.damages).argmax()) + 1,
                "damage": own.damages.sum(),
                "safety": own.safety,
                "life_by_standard_h": life / standard[gear, failure].damages.sum(),
            }
            for (gear, failure), own in used.items()
        ]
        notes = [MODEL_NOTE] * modelled + [REVERSAL_NOTE] * bool(
            duty.working.torques.min() < 0 < duty.working.torques.max()
        )
        if modelled and (len(duty.working.torques) > MOST_DYNAMIC_BINS or "gearbox" not in case.tables):
            notes.append(f"Kv is the standard's: the model's needs a gearbox, and at most {MOST_DYNAMIC_BINS} bins.")
        notes += [f"{mesh.name}: {note}" for mesh in meshes for note in keys.of(mesh).rating(mesh.pair, 1.0).notes]
        worst = max(used, key=lambda key: used[key].damages.sum(), default=None)
        figures = [_spectrum_plot(*worst, used[worst])] if worst else []
        return rows, Findings.of(tables={"gear_damage": _damage_table(used)}, figures=figures, notes=notes)

    def _of_bearings(self, case: Case, bearings: RatedBearings, duty: Duty) -> tuple[list[dict[str, Any]], Findings]:
        model = solid_gearbox_of(case) if "iso6336" in case.tables and self._models(case) else gearbox_of(case)
        count, life = len(model.structure.bearings), getattr(case.tables.get("iso6336"), "life", None) or np.nan
        forces = over_torques(
            lambda torque: model.equilibrium(torque, draft=not torque).forces[:count, :3], duty.torques
        )
        table = list(bearings.rows(forces, duty, self.viscosity, self.contamination))
        rows = [
            {
                "part": row["bearing"],
                "failure": "bearing L10",
                "life_h": row["L10_h"],
                "worst_bin": row["worst_bin"],
                "damage": life / HOUR / row["L10_h"],
            }
            for row in table
        ]
        notes = [f"These bearings have no `catalogue`, and so no life: {', '.join(bearings.unrated)}."] * bool(
            bearings.unrated
        )
        return rows, Findings.of(
            tables={"bearing_life": from_rows(table)} if table else {},
            shown=("bearing_life",) * bool(table),
            notes=notes,
        )


def _hours(hours: float) -> str:
    return f"over {LONGEST:,.0f} h" if hours > LONGEST else f"{float(f'{hours:.3g}'):,.10g} h"


def _damage_table(used: dict[tuple[str, str], Loading]) -> Table:
    return stacked(
        {
            "gear": gear,
            "failure": failure,
            "bin": own.rows[:, 0].astype(int) + 1,
            "cycles": own.rows[:, 1],
            "stress_MPa": own.rows[:, 2] * 1e-6,
            "cycles_to_failure": own.rows[:, 1] / own.damages,
            "damage": own.damages,
        }
        for (gear, failure), own in used.items()
    )


def _spectrum_plot(gear: str, failure: str, loading: Loading) -> Plot:
    _, cycles, stress, limit = loading.rows[np.argsort(-loading.rows[:, 2])].T
    ends, known = np.append(min(cycles[0] / 10, 1e4), np.cumsum(cycles)), np.geomspace(1e3, 1e10, 100)
    lines = [
        Line(ends.repeat(2)[1:-1], stress.repeat(2) * 1e-6, "the duty"),
        Line(known, [1e-6 * limit[0] * loading.curve.factor(each) for each in known], "what it can bear"),
    ]
    return Plot(f"{failure.capitalize()} of {gear}", "Cycles", "Stress (MPa)", lines, partial(logarithmic, axis="x"))


def _draw_lives(names: list[str], hours: list[float], asked: float | None, axes: Any) -> None:
    bars(names, {"": np.minimum(hours, LONGEST)}, axes)
    axes.set_xlim(min(*hours, asked or np.inf, LONGEST) / 5, LONGEST)
    logarithmic(axes, "x")
    if asked:
        axes.axvline(asked, color="black", linestyle="--", label="asked for")
