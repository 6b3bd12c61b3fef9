"""`[strike]`: the peak tooth forces when the running driveline meets an obstacle, with and without its limiter."""

from typing import Any

import numpy as np
from pydantic import Field

from multibody import Driveline, Obstacle, StrikeHistory, TorqueLimiter
from multibody.driveline.strike import Collision
from studies.case import Analysis, Case
from studies.drivelines.model import driveline_of
from studies.errors import naming
from studies.output.findings import Findings, Table
from studies.output.histories import readable
from studies.output.plots import Line, Plot
from studies.output.progress import Progress
from studies.reading.section import RPM, AngularSpeed, Section, Time, Torque, TorsionalStiffness

TIME = "Time (ms)"


class LimiterSection(Section):
    """A friction clutch."""

    shaft: str = Field(description="The name of the one that it sits in.")
    torque: Torque = Field(description="At which it slips.")


class StrikeAnalysis(Analysis):
    """An inertia of the driveline runs into an obstacle, as a harrow's rotor does into a stone."""

    at: str = Field(description="The inertia.")
    speed: AngularSpeed | None = Field(
        None, description="Its own. By default that of the harrow's rotors.", examples=["450 rpm"]
    )
    stiffness: TorsionalStiffness | None = Field(
        None, description="Of the obstacle. By default that of `[tine]`.", examples=["20 kN*m/rad"]
    )
    yield_torque: Torque | None = Field(None, description="At which the obstacle gives way. By default it never does.")
    limiter: LimiterSection | None = Field(None, description="A slip clutch that protects the driveline.")
    duration: Time = Field(description="How long to follow the blow.")

    def check(self, case: Case) -> None:
        self._collisions(case, driveline_of(case).draft)

    def run(self, case: Case, progress: Progress) -> Findings:
        driveline = driveline_of(case).solved(progress)
        collisions = self._collisions(case, driveline)
        tick = progress.task("Strike", 100 * len(collisions))
        runs = {label: collision.run(tick) for label, collision in collisions.items()}
        strike, *unlimited = runs.values()
        summary: dict[str, Any] = {"peak_obstacle_torque_Nm": strike.peak_obstacle_torque}
        headlines = {"Obstacle": f"up to {strike.peak_obstacle_torque:.5g} N·m on {self.at}"}
        tables, figures = {"strike": _history(strike)}, []
        if peaks := strike.peak_mesh_force:
            worst = max(peaks, key=lambda name: peaks[name])
            summary |= {"mesh": worst, "peak_mesh_force_N": peaks[worst]}
            headlines["Peak tooth force"] = f"{peaks[worst] * 1e-3:.4g} kN along the line of action, in {worst}"
            tables["strike_peaks"] = {"mesh": list(peaks), "peak_force_N": list(peaks.values())}
            for other in unlimited:
                summary["unlimited_peak_mesh_force_N"] = most = max(other.peak_mesh_force.values())
                headlines["Without the limiter"] = f"{most * 1e-3:.4g} kN"
                tables["strike_peaks"] = {
                    **tables["strike_peaks"],
                    "unlimited_peak_force_N": list(other.peak_mesh_force.values()),
                }
            lines = [Line(run.time * 1e3, run.mesh_force[worst] * 1e-3, label) for label, run in runs.items()]
            figures.append(Plot(f"Tooth force in {worst}", TIME, "Force (kN)", lines))
        torques = [Line(strike.time * 1e3, strike.obstacle_torque, "obstacle", "k-")]
        if self.limiter:
            summary["slip_rad"] = strike.slip.max()
            headlines["Limiter"] = (
                f"slips by {np.degrees(strike.slip.max()):.3g}°" if strike.slip.max() > 1e-9 else "holds"
            )
            shaft = self.limiter.shaft
            torques += [
                Line(run.time * 1e3, run.shaft_torque[shaft], f"{shaft}, {label}") for label, run in runs.items()
            ]
        watched = dict.fromkeys([self.at, *(load.source for load in driveline.loads.values())])
        speeds = [
            Line(run.time * 1e3, run.speeds[name] * np.sign(run.speeds[name][0]) * RPM, f"{name}, {label}")
            for label, run in runs.items()
            for name in watched
        ]
        figures += [Plot("Torques", TIME, "Torque (N·m)", torques), Plot("Speeds", TIME, "Speed (rpm)", speeds)]
        figures = [each for plot in figures for each in readable(plot)]
        late = [label for label, run in runs.items() if run.obstacle_torque.argmax() == len(run.time) - 1]
        notes = [f"The torque on the obstacle is still rising at the end, {label}; run for longer." for label in late]
        if any(force.min() <= 0 for run in runs.values() for force in run.mesh_force.values()):
            notes.append("The teeth rattle, so the peaks hang on small details: try a few nearby speeds.")
        return Findings("Strike", summary, headlines, tables, ("strike_peaks",) if peaks else (), figures, notes)

    def _collisions(self, case: Case, driveline: Driveline) -> dict[str, Collision]:
        stiffness = case.given_or_default("strike.stiffness", self.stiffness, "a [tine] table")
        obstacle = Obstacle(self.at, stiffness, self.yield_torque)
        speed = case.given_or_default("strike.speed", self.speed, "a [harrow] table")
        limiters: dict[str, TorqueLimiter | None] = {"no limiter": None}
        if self.limiter:
            with naming("strike.limiter"):
                limiters = {"with the limiter": TorqueLimiter(**self.limiter.model_dump())} | limiters
        with naming("strike", obstacle="strike", driveline="driveline"):
            return {
                label: Collision(driveline, obstacle, speed, self.duration, each) for label, each in limiters.items()
            }


def _history(strike: StrikeHistory) -> Table:
    return {
        "time_s": strike.time,
        "obstacle_torque_Nm": strike.obstacle_torque,
        "slip_rad": strike.slip,
        **{f"{name}_force_N": values for name, values in strike.mesh_force.items()},
        **{f"{name}_torque_Nm": values for name, values in strike.shaft_torque.items()},
        **{f"{name}_speed_rad_per_s": values for name, values in strike.speeds.items()},
    }
