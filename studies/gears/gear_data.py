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
        "Overlap ratio": pair.overlap_ratio and f"{pair.overlap_ratio:.3f}",
        "Misalignment (µm)": pair.misalignment and f"{pair.misalignment * 1e6:.3g}",
        "Axial offset (mm)": pair.axial_offset and _mm(pair.axial_offset),
        "Backlash (µm)": f"{pair.backlash * 1e6:.1f}",
    }
    return from_rows(rows + [{"quantity": label, "pinion": text} for label, text in (together or {}).items() if text])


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
        "Helix angle (°), hand": gear.helix_angle and f"{degrees(gear.helix_angle):.6g}, {gear.hand}",
        "Transverse module (mm)": gear.helix_angle and f"{gear.transverse_module * 1e3:.6g}",
        "Transverse pressure angle (°)": gear.helix_angle and f"{degrees(gear.transverse_pressure_angle):.4f}",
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
        "Lead crowning (µm)": gear.lead_crowning and f"{gear.lead_crowning * 1e6:.3g}",
        "Lead slope (µm)": gear.lead_slope and f"{gear.lead_slope * 1e6:.3g}",
        "End relief": gear.end_relief
        and f"{gear.end_relief.amount * 1e6:.3g} µm, {gear.end_relief.shape}, over {_mm(gear.end_relief.length)} mm",
        "Measured lead": gear.measured_lead and f"{len(gear.measured_lead.z)} places along the face",
        "Pitch errors (µm)": gear.pitch_errors
        and f"{min(gear.pitch_errors) * 1e6:.3g} to {max(gear.pitch_errors) * 1e6:.3g}",
        "Runout (µm)": gear.runout and f"{gear.runout.amount * 1e6:.3g}",
        "Crack (mm)": gear.crack and _mm(gear.crack.depth),
        "Young's modulus (GPa), Poisson's ratio": f"{material.youngs_modulus * 1e-9:.4g}, {material.poisson_ratio:g}",
    }
    return {label: str(text or "") for label, text in rows.items()}


def _mm(length: float) -> str:
    return f"{length * 1e3:.3f}"
