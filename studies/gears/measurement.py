"""`[measurement]`: Kv from strain gauge recordings, beside the finite-element signal."""

import re
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import Field

from multibody import ToothPass, average_passes
from multibody.checks import require_known
from studies.case import Analysis, Case
from studies.errors import InputError
from studies.gears.pairs import pairs_of
from studies.output.findings import Findings
from studies.output.plots import Line, Plot
from studies.output.progress import Progress
from studies.output.tables import from_rows, stacked
from studies.reading.power import Powered
from studies.reading.section import STRAIN, TIME, Frequency, Torque
from studies.reading.sheet import Sheet

NOISY = 0.01  # of the peak-to-peak strain
SHOWN = 3  # base pitches on each side of the pulse


class Overlay(Powered):
    gauge: str = Field(description="The name of one of `[[gauges]]`.", examples=["root"])
    torque: Torque = Field(description="On the pinion, during the recordings.", examples=["150 N*m"])


class MeasurementAnalysis(Analysis):
    """Kv as the ratio of peak-to-peak root strain at speed to that at low speed, under one torque."""

    low_speed: str = Field(
        description="A table with a `time` column and one column for each gauge.", examples=["slow.csv"]
    )
    at_speed: list[str] = Field(min_length=1, description="Such tables, one for each speed.", examples=[["fast.csv"]])
    teeth: int | None = Field(None, ge=5, description="Of the gauged gear; by default from `overlay`.", examples=[28])
    channels: list[str] | None = Field(
        None, description="The gauges' columns; by default all but the time.", examples=[["root"]]
    )
    unit: str | None = Field(None, description='Of columns that name none, like "µε".', examples=["µε"])
    sample_rate: Frequency | None = Field(None, description="For tables without a `time` column.", examples=["200 kHz"])
    overlay: Overlay | None = Field(None, description="Compare with the contact model's signal.")

    def check(self, case: Case) -> None:
        if self.overlay:
            require_known("overlay.gauge", "gauge", self.overlay.gauge, pairs_of(case).gauges)
            pair, gauge = pairs_of(case).gauges[self.overlay.gauge]
            pair.contact.check_torque(self.overlay.torque)
            if self.teeth not in (None, own := pair.gear(gauge.gear).teeth):
                raise ValueError(f"teeth: the gauged gear of [{pair.key}] has {own}; remove it")
        elif self.teeth is None:
            raise ValueError("teeth: is missing; give the teeth of the gauged gear")
        for key, name in [("low_speed", self.low_speed), *(("at_speed", name) for name in self.at_speed)]:
            if not (case.folder / name).is_file():
                raise ValueError(f"{key}: there is no file {case.folder / name}")

    def run(self, case: Case, progress: Progress) -> Findings:
        teeth = self.teeth or 0
        if self.overlay:
            pair, gauge = pairs_of(case).gauges[self.overlay.gauge]
            teeth = pair.gear(gauge.gear).teeth
        tick, recordings = progress.task("Recordings", 1 + len(self.at_speed)), {}
        for name in (self.low_speed, *self.at_speed):
            recordings[name] = self._average(case.folder / name, teeth)
            if recordings[name].keys() != recordings[self.low_speed].keys():
                raise InputError(f"{name}: has other channels than {self.low_speed}; choose some with `channels`")
            tick()
        static = recordings[self.low_speed]
        rows: list[dict[str, Any]] = [
            {
                "file": name,
                "channel": channel,
                "mesh_frequency_Hz": mean.mesh_frequency,
                "passes": mean.passes,
                "peak_to_peak_ue": mean.peak_to_peak * 1e6,
                "scatter_ue": mean.scatter * 1e6,
                "kv": mean.peak_to_peak / static[channel].peak_to_peak,
                "speed_rpm": 60 * mean.mesh_frequency / teeth,
            }
            for name, channels in recordings.items()
            for channel, mean in channels.items()
        ]
        speeds: list[dict[str, Any]] = [
            {"file": name}
            | {
                key: np.mean([row[key] for row in rows if row["file"] == name])
                for key in ("mesh_frequency_Hz", "kv", "speed_rpm")
            }
            for name in self.at_speed
        ]
        slowest = next(iter(static.values())).mesh_frequency
        notes = [
            f"{each['file']} is slower than low_speed." for each in speeds if each["mesh_frequency_Hz"] < 0.99 * slowest
        ]
        if any(row["scatter_ue"] / np.sqrt(row["passes"]) > NOISY * row["peak_to_peak_ue"] for row in rows):
            notes.append("Noise that the average has not removed adds to the peak-to-peak strain; record more turns.")
        swing = np.mean([mean.peak_to_peak for mean in static.values()]) * 1e6
        summary = {"low_speed_peak_to_peak_ue": swing, "speeds": speeds}
        headlines = {"At low speed": f"{swing:.0f} µε peak to peak, the mean of {len(static)} channels"}
        headlines |= {
            "At {mesh_frequency_Hz:.5g} Hz ({speed_rpm:.5g} rpm)".format(**each): f"Kv {each['kv']:.3f}"
            for each in speeds
        }
        model = []
        if self.overlay:
            signal = pair.contact.cycle(self.overlay.torque, pair.settings.positions).gauge_signal(gauge)
            summary["model_peak_to_peak_ue"] = np.ptp(signal.strain) * 1e6
            headlines["Contact model"] = f"{summary['model_peak_to_peak_ue']:.0f} µε peak to peak"
            in_time = slice(None, None, sense := pair.contact.direction)
            model = [_model_line(sense * signal.position[in_time], signal.strain[in_time], next(iter(static.values())))]
        return Findings(
            title="Strain gauge recordings",
            summary=summary,
            headlines=headlines,
            tables={
                "measurement": from_rows(rows),
                "tooth_pass": stacked(
                    {"file": name, "channel": channel, "position": mean.position, "strain_ue": mean.strain * 1e6}
                    for name, channels in recordings.items()
                    for channel, mean in channels.items()
                ),
            },
            shown=("measurement",),
            figures=[_plot(name, channels, model) for name, channels in recordings.items()],
            notes=notes,
        )

    def _average(self, path: Path, teeth: int) -> dict[str, ToothPass]:
        sheet = Sheet(path)
        clock = sheet.find("time", "t")
        rate = self._sample_rate(sheet, clock)
        others = [sheet.name_of(header) for header in sheet.headers if not re.match(r"(?i)(time|t)(?![a-z\d])", header)]
        averages = {}
        for channel in self.channels or [re.sub(r"_[uµμ][eε]$", "", name) for name in others]:
            strain = sheet.numbers(channel, STRAIN, unit=self.unit)
            try:
                averages[channel] = average_passes(strain, rate, teeth)
            except ValueError as error:
                raise InputError(f"{path}, column {channel!r}: {str(error).removeprefix('strain: ')}") from error
        if not averages:
            raise InputError(f"{path}: has no column but the time")
        return averages

    def _sample_rate(self, sheet: Sheet, clock: str | None) -> float:
        if self.sample_rate and not clock:
            return self.sample_rate
        time = sheet.numbers(clock or "time", TIME)
        step = (time[-1] - time[0]) / max(len(time) - 1, 1)
        uneven = np.abs(np.diff(time, prepend=time[0] - step) - step) >= 0.5 * step
        if uneven.any():
            remedy = "record without gaps or, if the times are only rounded, give `sample_rate`"
            raise sheet.blame(int(uneven.argmax()), clock or "time", f"the samples are not evenly spaced; {remedy}")
        return float(1 / step)


def _model_line(position: np.ndarray, strain: np.ndarray, measured: ToothPass) -> Line:
    """The model's signal, moved to where it best matches the measured one, whose position has no origin."""
    shifts = np.linspace(-1.5, 1.5, 301)
    match = [np.interp(measured.position, position + shift, strain) @ measured.strain for shift in shifts]
    return Line(position + shifts[np.abs(match).argmax()], strain * 1e6, "contact model, static", "k--")


def _plot(name: str, channels: dict[str, ToothPass], model: list[Line]) -> Plot:
    lines = [Line(mean.position, mean.strain * 1e6, channel) for channel, mean in channels.items()]
    title = f"Mean tooth pass of {name}, at {next(iter(channels.values())).mesh_frequency:.5g} Hz"
    label = "Position (base pitches from the centre of the pulse)"
    return Plot(title, label, "Strain (µε)", lines + model, lambda axes: axes.set_xlim(-SHOWN, SHOWN))
