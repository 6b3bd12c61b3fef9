"""The gear data table of a drawing."""

from collections.abc import Mapping
from math import degrees

from fem import Material
from meshes import Gear, GearPair
from studies.output.findings import Table
from studies.output.tables import from_rows


def gear_data(gears: Mapping[str, tuple[Gear, float, Material]], pair: GearPair | None) -> Table:
    """A column for each gear, which comes with its face width. A row that no gear has is left out."""
    columns = {name: _column(*own) for name, own in gears.items()}
    rows = [
        {"quantity": label} | {name: own[label] for name, own in columns.items()}
        for label in next(iter(columns.values()))
    ]
    rows = [row for row in rows if any(row[name] for name in columns)]
    together = pair and {
        "Centre distance (mm)": _mm(pair.centre_distance),
        "Working pressure angle (°)": f"{degrees(pair.working_pressure_angle):.4f}",
        "Transverse contact ratio": f"{pair.contact_ratio:.3f}",
        "Backlash (µm)": f"{pair.backlash * 1e6:.1f}",
    }
    return from_rows(rows + [{"quantity": label, "pinion": text} for label, text in (together or {}).items()])


def _column(gear: Gear, face_width: float, material: Material) -> dict[str, str]:
    reliefs = {
        f"{name} relief": relief
        and f"{relief.amount * 1e6:.3g} µm, {relief.shape}, from Ø {_mm(relief.start_diameter)} mm"
        for name, relief in (("Tip", gear.tip_relief), ("Root", gear.root_relief))
    }
    rack = gear.rack.addendum, gear.rack.dedendum, gear.cutter_radius / gear.module
    rows = {
        "Number of teeth": f"{gear.teeth}{', internal' * gear.internal}",
        "Normal module (mm)": f"{gear.module * 1e3:.6g}",
        "Normal pressure angle (°)": f"{degrees(gear.pressure_angle):.6g}",
        "Profile shift coefficient": f"{gear.shift:.4g}",
        "Rack: addendum, dedendum, tip radius": ", ".join(f"{size:.4g}" for size in rack),
        "Face width (mm)": _mm(face_width),
        "Reference diameter (mm)": _mm(2 * gear.pitch_radius),
        **{
            f"{name.capitalize()} diameter (mm)": _mm(2 * getattr(gear, f"{name}_radius"))
            for name in ("base", "tip", "root")
        },
        "Held at diameter (mm)": _mm(2 * gear.profile.held_radius),
        **reliefs,
        "Profile crowning (µm)": gear.crowning and f"{gear.crowning * 1e6:.3g}",
        "Profile slope (µm)": gear.profile_slope and f"{gear.profile_slope * 1e6:.3g}",
        "Tip rounding (mm)": gear.tip_rounding and _mm(gear.tip_rounding),
        "Measured profile": gear.measured_profile and f"{len(gear.measured_profile.diameters)} points",
        "Pitch errors (µm)": gear.pitch_errors
        and f"{min(gear.pitch_errors) * 1e6:.3g} to {max(gear.pitch_errors) * 1e6:.3g}",
        "Runout (µm)": gear.runout and f"{gear.runout.amount * 1e6:.3g}",
        "Crack (mm)": gear.crack and _mm(gear.crack.depth),
        "Young's modulus (GPa), Poisson's ratio": f"{material.youngs_modulus * 1e-9:.4g}, {material.poisson_ratio:g}",
    }
    return {label: str(text or "") for label, text in rows.items()}


def _mm(length: float) -> str:
    return f"{length * 1e3:.3f}"
