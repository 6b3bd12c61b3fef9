"""A rating's safety factors as a summary, headlines and tables."""

from collections.abc import Mapping
from typing import Any

from fem import Iso6336Rating
from fem.gears.gauge import MEMBERS
from fem.ratings.iso_safety import FACTORS, Safety
from studies.output.findings import Table
from studies.output.tables import from_rows

LOAD_FACTORS = ("Kv", "KHbeta", "KFbeta", "KHalpha", "KFalpha")


def nominal_summary(rating: Iso6336Rating) -> dict[str, Any]:
    return {
        "c_single_N_per_mm_um": rating.single_stiffness * 1e-9,
        "c_gamma_alpha_N_per_mm_um": rating.mesh_stiffness * 1e-9,
        "reduced_mass_kg_per_mm": rating.reduced_mass * 1e-3,
        "resonance_mesh_frequency_Hz": rating.resonance_frequency,
        "base_pitch_deviation_um": rating.base_pitch_deviation * 1e6,
        "form_deviation_um": rating.form_deviation * 1e6,
        "ZH": rating.zone_factor,
        "ZE_sqrt_MPa": rating.elasticity_factor * 1e-3,
        "Z_epsilon": rating.contact_ratio_factor,
        "sigma_H0_MPa": rating.contact_stress * 1e-6,
    } | {
        member: {
            "YF": root.form_factor,
            "YS": root.stress_correction,
            "YB": root.rim_factor,
            "sigma_F0_MPa": root.nominal_stress * 1e-6,
        }
        for member, root in (("pinion", rating.pinion), ("wheel", rating.wheel))
    }


def safety_summary(safety: Safety) -> dict[str, Any]:
    """With the factors as they were used, be they given or computed."""
    used = {name: values for name, (values, _) in safety.factors.items()}
    summary = nominal_summary(safety.rating) | {name: used[name][0] for name in LOAD_FACTORS}
    summary |= {key: used[name][0] for key, name in {"ZH": "ZH", "ZE_sqrt_MPa": "ZE", "Z_epsilon": "Zepsilon"}.items()}
    summary["sigma_H0_MPa"] = safety.nominal_contact_stress * 1e-6
    for number, member in enumerate(MEMBERS):
        summary[member] |= {name: used[name][number] for name in ("YF", "YS", "YB")}
        summary[member] |= {"sigma_F0_MPa": safety.nominal_root_stress[number] * 1e-6} | _of_gear(safety, number)
    return summary


def safety_table(ratings: Mapping[str, Safety]) -> Table:
    """`ratings` are by their basis: "standard" or "model"."""
    return from_rows(
        {
            "gear": member,
            "basis": basis,
            **{name: safety.factors[name][0][0] for name in ("Kv", "KHbeta")},
            **_of_gear(safety, number),
        }
        for number, member in enumerate(MEMBERS)
        for basis, safety in ratings.items()
    )


def factor_table(ratings: Mapping[str, Safety]) -> Table:
    """The model's rows are only those that differ."""
    return from_rows(
        {"factor": name, "basis": basis, "pinion": values[0], "wheel": values[1], "source": source}
        for name in FACTORS
        for basis, safety in ratings.items()
        for values, source in [safety.factors[name]]
        if basis == "standard" or source == "model" or (values != ratings["standard"].factors[name][0]).any()
    )


def safety_line(safety: Safety) -> str:
    words = "SH {:.3f} and {:.3f}; SF {:.2f} and {:.2f}".format(*safety.contact_safety, *safety.bending_safety)
    return f"{words}, with Kv {safety.factors['Kv'][0][0]:.3f} and KHβ {safety.factors['KHbeta'][0][0]:.3f}"


def _of_gear(safety: Safety, number: int) -> dict[str, float]:
    return {
        "sigma_H_MPa": safety.contact_stress[number] * 1e-6,
        "sigma_F_MPa": safety.root_stress[number] * 1e-6,
        "SH": safety.contact_safety[number],
        "SF": safety.bending_safety[number],
        "sigma_HG_MPa": safety.contact_strength[number] * 1e-6,
        "sigma_FG_MPa": safety.bending_strength[number] * 1e-6,
    }
