"""Textbook drivelines and the ratings of the standards."""

from fem import rate_iso6336
from multibody import natural_modes
from studies.case import Case
from studies.drivelines.model import driveline_of
from studies.gears.pairs import pairs_of


def textbook_drivelines() -> dict[str, float]:
    found: dict[str, float] = {}
    for label, case, last in (("rollers", "geared-rollers", 4), ("tube", "drill-string", 5)):
        frequencies = natural_modes(driveline_of(Case.read(case)).draft).frequencies
        found |= {f"torsion.{label}.mode.{mode}": frequencies[mode - 1] for mode in range(2, last + 1)}
    return found


def nrel_gearbox() -> dict[str, float]:
    rating = rate_iso6336(
        pairs_of(Case.read("iso-rating"))[None].geometry, 333217.0, accuracy_grade=6, application_factor=1.25
    )
    found = {"iso.nrel.sigma_H0": rating.contact_stress * 1e-6}
    for member, root in (("pinion", rating.pinion), ("wheel", rating.wheel)):
        figures = {"YF": root.form_factor, "YS": root.stress_correction, "sigma_F0": root.nominal_stress * 1e-6}
        found |= {f"iso.nrel.{member}.{name}": value for name, value in figures.items()}
    return found


CHECKS = (textbook_drivelines, nrel_gearbox)
