"""The gear test rig of Abruzzo, Beghini, Santus and Manconi, from the bundled examples."""

from studies.inputs.case import Case


def rig_gears() -> dict[str, float]:
    case = Case("test-rig")
    nominal, overload = (case.contact.cycle(150 * factor) for factor in (1, 1.36))
    swing, overload_swing = (
        float(signal.max() - signal.min())
        for signal in (cycle.gauge_signal(case.gauges["root"]).strain for cycle in (nominal, overload))
    )
    return {
        "rig.stiffness.min": nominal.secant_stiffness.min() * 1e-6,
        "rig.stiffness.max": nominal.secant_stiffness.max() * 1e-6,
        "rig.strain.peak_to_peak": swing * 1e6,
        "rig.strain.overload_ratio": overload_swing / swing,
    }


CHECKS = (rig_gears,)
