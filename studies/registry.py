"""The analyses, in the order in which they run. Each loads only when a case asks for it."""

from importlib import import_module

from studies.analysis import Analysis

#: A table's name, and its class in the module of that name in `studies.analyses`.
ANALYSES = {
    "contact": "ContactAnalysis",
    "tooth_load": "ToothLoadAnalysis",
    "harris": "HarrisAnalysis",
    "optimise_relief": "ReliefAnalysis",
    "frame": "FrameAnalysis",
    "harrow": "HarrowAnalysis",
    "tine": "TineAnalysis",
    "modes": "ModesAnalysis",
    "sweep": "SweepAnalysis",
    "survey": "SurveyAnalysis",
    "simulation": "SimulationAnalysis",
    "strike": "StrikeAnalysis",
    "stability": "StabilityAnalysis",
    "measurement": "MeasurementAnalysis",
    "iso6336": "Iso6336Analysis",
    "agma2101": "Agma2101Analysis",
    "epicyclic": "EpicyclicAnalysis",
    "drive": "DriveAnalysis",
    "tyre": "TyreAnalysis",
    "balancer": "BalancerAnalysis",
    "tyre_ring": "TyreRingAnalysis",
    "tyre_production": "TyreProductionAnalysis",
    "tyre_experiment": "TyreExperimentAnalysis",
    "rotor_capture": "RotorCaptureAnalysis",
    "flutter": "FlutterAnalysis",
    "berries": "BerriesAnalysis",
    "compression": "CompressionAnalysis",
    "harvest": "HarvestAnalysis",
    "compare": "CompareAnalysis",
}  # fmt: skip


def analysis_class(name: str) -> type[Analysis]:
    found: type[Analysis] = getattr(import_module(f"studies.analyses.{name}"), ANALYSES[name])
    return found
