"""`[flutter]`: the flutter speed of a wing section, and its suppression when the servo fails."""

from typing import Any

import numpy as np
from pydantic import Field

from multibody import ControlledWing, FlutterHistory, Wing
from studies.case import Analysis, Case
from studies.errors import naming, within
from studies.machines.flutter.wing import FlapSection, LawSection, ScenarioSection, ServoSection, WingSection
from studies.output.findings import Findings, Table
from studies.output.plots import Line, Plot, bars
from studies.output.progress import Progress
from studies.output.tables import from_rows, stacked
from studies.reading.section import Angle, Speed, Time, built

AIRSPEED = "Airspeed (m/s)"
LAST_STRETCHES = 4  # of the envelope, for the figures at the end
MOST_DRAWN = 12
WAKE_NOTE = "At a reduced frequency of {:.2g} the wake matters, which is left out: the flutter speed is rough."


class FlutterAnalysis(Analysis):
    """A wing section in heave and pitch. Scenarios need all the other keys too."""

    wing: WingSection = Field(description="The section, its springs and the air.")
    scenarios: list[ScenarioSection] = Field(
        [], max_length=100, description="Runs in time, each with its own failures."
    )
    flap: FlapSection | None = Field(None, description="The control surface.")
    servo: ServoSection | None = Field(None, description="The valve and the jack that move it.")
    law: LawSection | None = Field(None, description="What the servo is asked to do.")
    airspeed: Speed | None = Field(None, description="Of the scenarios.")
    duration: Time | None = Field(None, description="The time at which each ends.")
    disturbance: Angle | None = Field(None, description="The pitch from which the wing is let go.")
    disturbance_time: Time = Field(0.0, description="When the wing is let go.")

    def check(self, case: Case) -> None:
        self._part("wing")
        if not self.scenarios:
            return
        for key in ("flap", "servo", "law", "airspeed", "duration", "disturbance"):
            if getattr(self, key) is None:
                raise ValueError(f"{key}: is missing; the scenarios need it")
        with naming("flutter", pitch="flutter.disturbance"):
            self.system().time_steps(*self._conditions(), self.disturbance_time)
        for index, scenario in enumerate(self.scenarios):
            if [each.name for each in self.scenarios].count(scenario.name) > 1:
                raise ValueError(f"scenarios[{index}].name: {scenario.name!r} is used twice; give each its own")
            if any(
                each.time >= self._conditions()[1]
                for each in built(f"flutter.scenarios[{index}].failures", scenario.failures)
            ):
                raise ValueError(f"scenarios[{index}].failures: one comes after the end of the run")

    def run(self, case: Case, progress: Progress) -> Findings:
        wing = self._part("wing")
        speed, frequency = wing.flutter()
        summary: dict[str, Any] = {"flutter_speed_m_per_s": speed, "flutter_frequency_Hz": frequency}
        outcome = (
            f"at {speed:.4g} m/s and {frequency:.4g} Hz" if frequency else f"none, but it diverges at {speed:.4g} m/s"
        )
        headlines = {"Flutter": outcome if np.isfinite(speed) else "none"}
        summary["reduced_frequency"] = reduced = np.pi * frequency * wing.chord / speed
        notes = [WAKE_NOTE.format(reduced)] if reduced > 0.2 else []
        roots = _roots(wing, 1.25 * max(speed if np.isfinite(speed) else 100.0, self.airspeed or 0))
        if (wing.incidence or wing.gravity) and np.isfinite(flying := self.airspeed or 0.99 * speed):
            heave, pitch = wing.trim(flying)
            summary |= {"trim_heave_mm": 1e3 * heave, "trim_pitch_deg": np.degrees(pitch)}
            headlines["Trim"] = f"{1e3 * heave:+.3g} mm and {np.degrees(pitch):+.3g}° at {flying:.4g} m/s"
        tables, figures = {"flutter_roots": roots}, _root_plots(roots)
        if self.scenarios:
            summary["uncontrolled_growth_rate_per_s"] = free = wing.roots(self.airspeed).real.max()
            headlines["Without control"] = f"a growth rate of {free:+.3f}/s at {self.airspeed:.4g} m/s"
            rows, envelopes = self._scenarios(progress)
            summary["scenarios"] = {row["scenario"]: {key: row[key] for key in list(row)[1:]} for row in rows}
            headlines |= {row["scenario"]: "{growth_rate_per_s:+.3f}/s, {verdict}".format(**row) for row in rows}
            tables |= {"scenarios": (table := from_rows(rows)), "envelopes": stacked(envelopes)}
            figures.append(
                Plot(
                    "Growth rates",
                    "1/s",
                    "",
                    draw=lambda axes: bars(table["scenario"], {"": table["growth_rate_per_s"]}, axes),
                )
            )
            figures += [_envelope_plot(each) for each in envelopes[:MOST_DRAWN]]
            lines = [
                Line(
                    each["time_s"],
                    each[f"{end}_heave_mm"],
                    each["scenario"] * (end == "min"),
                    colour=n,
                    style="-" if n < 10 else "--",
                )
                for n, each in enumerate(envelopes[:MOST_DRAWN])
                for end in ("min", "max")
            ]
            figures.append(Plot("Envelopes of heave", "Time (s)", "Heave (mm)", lines))
        return Findings("Flutter", summary, headlines, tables, ("scenarios",) if self.scenarios else (), figures, notes)

    def _scenarios(self, progress: Progress) -> tuple[list[dict[str, Any]], list[Table]]:
        system, tick = self.system(), progress.task("Scenarios", len(self.scenarios))
        rows, envelopes = list[dict[str, Any]](), list[Table]()
        # A scenario without failures is judged from when the first of the others has one, to compare with them.
        first = min((each.time for scenario in self.scenarios for each in scenario.failures), default=0.0)
        for scenario in self.scenarios:
            failures = [each.build() for each in scenario.failures]
            history = system.simulate(*self._conditions(), failures, start=self.disturbance_time)
            since, envelope = max((each.time for each in failures), default=first), _envelope(history)
            row = {
                "scenario": scenario.name,
                "growth_rate_per_s": history.growth_rate(since),
                "verdict": history.verdict(since),
            }
            for name, unit in (("pitch", "deg"), ("heave", "mm"), ("flap", "deg")):
                least, greatest = (envelope[f"{end}_{name}_{unit}"][-LAST_STRETCHES:] for end in ("min", "max"))
                row[f"final_{name}_{unit}"] = (greatest - least).mean() / 2
            settled = history.time >= min(since + 5 * history.period, history.time[len(history.time) // 2])
            weights = np.hanning(settled.sum())
            row |= {
                "mean_heave_mm": 1e3 * np.average(history.heave[settled], weights=weights),
                "mean_flap_deg": np.degrees(np.average(history.flap[settled], weights=weights)),
                "end_s": history.time[-1],
            }
            rows.append(row)
            envelopes.append({"scenario": scenario.name, **envelope})
            tick()
        return rows, envelopes

    def _part(self, key: str) -> Any:
        with within(key):
            return getattr(self, key).build()

    def system(self) -> ControlledWing:
        return ControlledWing(*map(self._part, ("wing", "flap", "servo", "law")))

    def _conditions(self) -> tuple[float, float, float]:
        return self.airspeed or 0.0, self.duration or 0.0, self.disturbance or 0.0


def _envelope(history: FlutterHistory) -> Table:
    table = {}
    for name, signal in {
        "pitch_deg": np.degrees(history.pitch),
        "heave_mm": 1e3 * history.heave,
        "flap_deg": np.degrees(history.flap),
    }.items():
        table["time_s"], table[f"min_{name}"], table[f"max_{name}"] = history.envelope(signal)
    return table


def _envelope_plot(envelope: Table) -> Plot:
    lines = [
        Line(envelope["time_s"], envelope[f"{end}_{name}_deg"], name * (end == "min"), colour=colour)
        for colour, name in enumerate(("pitch", "flap"))
        for end in ("min", "max")
    ]
    return Plot(f"Envelopes: {envelope['scenario']}", "Time (s)", "Angle (°)", lines, size=(7.6, 2.6))


def _roots(wing: Wing, top: float) -> Table:
    """Of each conjugate pair one is kept, and of real roots the least stable."""
    speeds = np.linspace(0, top, 201)
    roots = np.array([sorted(wing.roots(speed), key=lambda root: (root.imag, root.real))[2:] for speed in speeds])
    return {
        "airspeed_m_per_s": speeds.repeat(2),
        "mode": np.tile([1, 2], len(speeds)),
        "frequency_Hz": roots.imag.ravel() / (2 * np.pi),
        "growth_rate_per_s": roots.real.ravel(),
        "damping_ratio": -np.cos(np.angle(roots)).ravel(),
    }


def _root_plots(roots: Table) -> list[Plot]:
    def lines(column: str) -> list[Line]:
        return [Line(roots["airspeed_m_per_s"][mode::2], roots[column][mode::2], f"mode {mode + 1}") for mode in (0, 1)]

    return [
        Plot(
            "Damping with the flap held",
            AIRSPEED,
            "Damping ratio",
            lines("damping_ratio"),
            lambda axes: axes.axhline(0, color="k", linewidth=0.6),
        ),
        Plot("Frequencies with the flap held", AIRSPEED, "Frequency (Hz)", lines("frequency_Hz")),
    ]
