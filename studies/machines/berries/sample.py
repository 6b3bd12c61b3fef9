"""`[berries]`: size, shape and detachment of a sample, variety by variety."""

from itertools import pairwise
from typing import Any

import numpy as np
from pydantic import Field

from multibody import Berries, compare_varieties, detaching_acceleration, leaf_terminal_speed
from multibody.constants import GRAVITY
from studies.case import Analysis, Case
from studies.machines.berries.specimens import Specimens
from studies.output.findings import Findings, Table
from studies.output.plots import Line, Plot
from studies.output.progress import Progress
from studies.output.tables import from_rows
from studies.reading.section import FORCE, LENGTH, MASS, SHARE, Frequency, Length, Mass
from studies.reading.sheet import Sheet

SIZES = {"length": LENGTH, "width": LENGTH, "thickness": LENGTH}
OPTIONAL = {"mass": MASS, "detachment force": FORCE, "moisture": SHARE, "dry mass": MASS}
COMPARED = ("diameter_mm", "sphericity_percent", "surface_mm2", "mass_g", "detachment_force_N", "moisture_percent")
CLASSES = 5


class BerriesAnalysis(Analysis):
    """A sample, with a row for each berry."""

    file: str = Field(
        description="A table of `length`, `width`, `thickness`, and any `variety`, `mass`, `detachment force`, "
        "and `moisture` or `dry mass`."
    )
    leaves: str | None = Field(None, description="A table of `length`, `width` and `mass`.")
    comb_gap: Length | None = Field(None, gt=0, description="Between the comb's teeth, for the share that it retains.")
    comb_frequency: Frequency | None = Field(
        None, description="To give the amplitude that detaches the berries.", examples=["20 Hz"]
    )
    share: float = Field(0.9, gt=0, le=1, description="Of the berries that are to be detached.")
    size_classes: list[Length] = Field([], description="Bounds of the mean diameter. By default five even classes.")
    mass_classes: list[Mass] = Field([], description="Bounds of the mass. By default five even classes.")
    significance: float = Field(0.05, ge=0.001, le=0.2, description="The level at which varieties count as different.")

    def check(self, case: Case) -> None:
        sample, leaves = self._read(case)
        if (leaves or sample.has("detachment force") or sample.has("dry mass")) and not sample.has("mass"):
            raise ValueError("file: needs a column `mass`, for the detachment, the moisture and the air speeds")

    def run(self, case: Case, progress: Progress) -> Findings:
        sample, leaves = self._read(case)
        berries, groups, notes = Berries(*(sample[name] for name in SIZES)), sample.groups, list[str]()
        each = {
            "diameter_mm": 1e3 * berries.diameter,
            "sphericity_percent": 100 * berries.sphericity,
            "surface_mm2": 1e6 * berries.surface,
        }
        if sample.has("mass"):
            each |= {"mass_g": 1e3 * sample["mass"], "terminal_speed_m_per_s": berries.terminal_speed(sample["mass"])}
        if sample.has("detachment force"):
            each["detachment_force_N"] = sample["detachment force"]
        if sample.has("moisture") or sample.has("dry mass"):
            wet = sample["moisture"] if sample.has("moisture") else 1 - sample["dry mass"] / sample["mass"]
            each["moisture_percent"] = 100 * wet
        rows = [
            {"variety": name, "berries": mask.sum()} | self._variety(sample, each, mask)
            for name, mask in groups.items()
        ]
        tables = {
            "berries": {"variety": sample.varieties, **each},
            "varieties": from_rows(rows),
            "classes": self._classes(each, groups),
        }
        summary: dict[str, Any] = {
            "varieties": {row["variety"]: {key: row[key] for key in list(row)[1:]} for row in rows}
        }
        headlines = {row["variety"]: _headline(row) for row in rows}
        if len(groups) > 1:
            tests = [row for name in COMPARED if name in each and (row := self._test(name, each[name], groups, notes))]
            tables |= {"anova": from_rows(tests)} if tests else {}
            summary["anova"] = {
                row["quantity"]: {"f_ratio": row["f_ratio"], "p_value": row["p_value"]} for row in tests
            }
        figures = [
            _distribution("Mean diameter", "mm", {name: each["diameter_mm"][mask] for name, mask in groups.items()})
        ]
        figures.append(self._retention(sample))
        if sample.has("detachment force"):
            needed = sample["detachment force"] / sample["mass"] / GRAVITY
            figures.append(
                _distribution("Acceleration that detaches", "g", {name: needed[mask] for name, mask in groups.items()})
            )
        if leaves:
            floating = {
                "leaves": leaf_terminal_speed(leaves["length"], leaves["width"], leaves["mass"]),
                "berries": each["terminal_speed_m_per_s"],
            }
            summary["air_speeds_m_per_s"] = low, high = floating["leaves"].max(), floating["berries"].min()
            headlines["Air speed"] = f"over {low:.3g} m/s lifts every leaf, and under {high:.3g} m/s no berry"
            figures.append(_distribution("Terminal speed", "m/s", floating))
        shown = tuple(name for name in ("varieties", "anova", "classes") if name in tables)
        return Findings("Berries", summary, headlines, tables, shown, figures, notes)

    def _read(self, case: Case) -> tuple[Specimens, Specimens | None]:
        sample = Specimens(Sheet(case.folder / self.file), SIZES, OPTIONAL)
        if not self.leaves:
            return sample, None
        return sample, Specimens(Sheet(case.folder / self.leaves), {"length": LENGTH, "width": LENGTH, "mass": MASS})

    def _variety(self, sample: Specimens, each: Table, mask: np.ndarray) -> dict[str, Any]:
        row: dict[str, Any] = {}
        for name, values in each.items():
            own = values[mask & np.isfinite(values)]
            row |= {name: own.mean() if len(own) else np.nan, f"sd_{name}": own.std(ddof=1) if len(own) > 1 else np.nan}
        if self.comb_gap:
            row["retained_percent"] = 100 * Berries(*(sample[name][mask] for name in SIZES)).retained(self.comb_gap)
        if sample.has("detachment force") and (pulled := mask & np.isfinite(sample["detachment force"])).any():
            needed = detaching_acceleration(sample["detachment force"][pulled], sample["mass"][pulled], self.share)
            row["comb_acceleration_m_per_s2"] = needed
            if self.comb_frequency:
                row["comb_amplitude_mm"] = 1e3 * needed / (2 * np.pi * self.comb_frequency) ** 2
        return row

    def _classes(self, each: Table, groups: dict[str, np.ndarray]) -> Table:
        """Each class holds its lower bound."""
        rows = []
        for name, given in (("diameter_mm", self.size_classes), ("mass_g", self.mass_classes)):
            if name in each:
                even = np.linspace(each[name].min(), each[name].max(), CLASSES + 1)[1:-1]
                bounds = [-np.inf, *np.unique(np.round(1e3 * np.array(given) if given else even, 9)), np.inf]
                for low, high in pairwise(bounds):
                    inside = (low <= each[name].round(9)) & (each[name].round(9) < high)
                    shares = {f"{variety}_percent": 100 * inside[mask].mean() for variety, mask in groups.items()}
                    rows.append({"quantity": name, "from": low, "below": high} | shares)
        return from_rows(rows)

    def _test(self, name: str, values: np.ndarray, groups: dict[str, np.ndarray], notes: list[str]) -> dict[str, Any]:
        try:
            found = compare_varieties(
                {variety: values[mask & np.isfinite(values)] for variety, mask in groups.items()}, self.significance
            )
        except ValueError as error:
            notes.append(f"The varieties were not compared in {name}. Of the {error}.")
            return {}
        letters = {f"{variety}_group": found.letters[variety] for variety in groups}
        return {"quantity": name, "f_ratio": found.f_ratio, "p_value": found.p_value} | letters

    def _retention(self, sample: Specimens) -> Plot:
        gaps, lines = np.linspace(0.5, 1.1, 121) * sample["width"].max(), []
        for variety, mask in sample.groups.items():
            berries = Berries(*(sample[name][mask] for name in SIZES))
            lines.append(Line(1e3 * gaps, [100 * berries.retained(gap) for gap in gaps], variety))
        if self.comb_gap:
            lines.append(Line([1e3 * self.comb_gap] * 2, [0, 100], "the comb", "k--"))
        return Plot("Berries that a comb retains", "Gap (mm)", "Retained (%)", lines)


def _headline(row: dict[str, Any]) -> str:
    parts = {
        "diameter_mm": "{:.2f} mm",
        "sphericity_percent": "{:.1f} % round",
        "moisture_percent": "{:.1f} % water",
        "retained_percent": "{:.0f} % retained",
        "comb_acceleration_m_per_s2": "{:.0f} m/s² to detach",
    }
    return ", ".join(text.format(row[key]) for key, text in parts.items() if key in row)


def _distribution(title: str, unit: str, groups: Table) -> Plot:
    shares = np.linspace(0, 1, 201)
    lines = [
        Line(np.nanquantile(values, shares), 100 * shares, name)
        for name, values in groups.items()
        if np.isfinite(values).any()
    ]
    return Plot(title, f"{title} ({unit})", "Below that (%)", lines)
