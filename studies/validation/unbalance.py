"""Tyre defects and resonance capture."""

from dataclasses import replace
from math import radians

from multibody import (
    CentringDefect,
    DepositionDefect,
    JunctionDefect,
    LocalDefect,
    OverlapDefect,
    ShiftDefect,
    SpreadingDefect,
    TensioningDefect,
    TyreLayer,
    TyreSize,
    Unbalance,
    UnbalancedRotor,
)


def tyre_defects() -> dict[str, float]:
    """Table I mixes its inputs, so its rows need three different layers. It gives masses without their sign."""
    light, thin, heavy = (
        TyreLayer(0.307, 0.195, h, rho) for h, rho in ((1.2e-3, 1e3 / 1.2), (1e-3, 1e3), (1.2e-3, 1.2e3))
    )
    defects = {
        "overlap": OverlapDefect(light, 0.01, 0.005, shift=1e-3),
        "junction": JunctionDefect(light, 0.8e-3, shift=0.1e-3),
        "local": LocalDefect(thin, 0.01, 0.01, 0.01),
        "tensioning": TensioningDefect(thin, 0.05, -1e-3),
        "spreading": SpreadingDefect(thin, 0.1, 0.1e-3),
        "shift": ShiftDefect(thin, 0.1, 0.01),
        "deposition": DepositionDefect(heavy, 0.025, radians(10), 1e-3),
        "centring": CentringDefect(heavy, 0.025, 0.01),
    }
    found = {f"tyre.{name}.mass": 1e3 * abs(defect.mass) for name, defect in defects.items()}
    found |= {f"tyre.{name}.axial": 1e3 * (defects[name].axial + 0.195 / 2) for name in ("overlap", "junction")}
    found["tyre.deposition.axial"] = (
        1e3 * DepositionDefect(TyreLayer(0.307, 0.2, 1.2e-3, 1.2e3), 0.025, radians(10), 1e-3).axial
    )

    size, thickness = TyreSize.from_marking("195/60R15"), 6.65e-3
    tread = TyreLayer(size.radius - thickness, 0.192, thickness, 2.686 / (1.832 * 0.192 * thickness))
    rise = abs(Unbalance.of(OverlapDefect(tread, 0.02).lumps).static) / (size.rim_diameter / 2)
    return found | {"tyre.tread_overlap.static_rise": 1e3 * rise}


def rotor_capture() -> dict[str, float]:
    rotor = UnbalancedRotor(coupling=0.001, damping_ratio=0.01, torque=0.0065)
    return {
        "rotor.limit_torque": rotor.limit_torque,
        "rotor.capture_threshold": rotor.threshold(),
        "rotor.captured_at_0.0065": rotor.captured,
        "rotor.passes_at_0.008": not replace(rotor, torque=0.008).captured,
    }


CHECKS = (tyre_defects, rotor_capture)
