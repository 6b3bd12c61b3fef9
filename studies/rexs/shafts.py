"""A model's shafts, bearings and couplings as those of a case."""

from itertools import pairwise

import numpy as np

from studies.rexs.assembly import GEARS, Assembly, Joint
from studies.rexs.draft import Assumed, Keys, written
from studies.rexs.model import Component
from studies.rexs.own_keys import carried

CONE_STEPS = 4
GAP = 1e-5  # m: sections this near are taken to meet
#: From these up a stiffness only says "rigid": N/m, and N·m/rad.
RIGID, RIGID_TILT = 1e14, 1e11
#: The order of a bearing's radial stiffness, N/m for each metre of its bore. These are rules of thumb.
BALL, ROLLER = 5e9, 15e9
#: A word in the model's `bearing_type`, and the type that it means. The first that is found counts.
BEARING_TYPES = {
    "grooved_ball": "deep-groove ball",
    "tapered": "tapered roller",
    "spherical_roller": "spherical roller",
    "angular": "angular-contact ball",
    "roller": "cylindrical roller",
}
_UNREAD = ("preload", "misalignment", "clearance", "backlash")


def outline(assembly: Assembly, shaft: Component) -> list[tuple[float, float, float, float]]:
    """The first z, the last z, the diameter and the bore of each segment. A cone becomes steps."""
    pieces = []
    for section in assembly.parts(shaft, "shaft_section"):
        start, length = section.required("u_coordinate_on_shaft", "mm"), section.required("length", "mm")
        begin = np.array([section.size("outer_diameter_begin"), section.number("inner_diameter_begin", "mm") or 0])
        ends = [section.number(f"{side}_diameter_end", "mm") for side in ("outer", "inner")]
        end = np.array([own if given is None else given for own, given in zip(begin, ends, strict=True)])
        for shares in pairwise(np.linspace(0, 1, 2 if (begin == end).all() else CONE_STEPS + 1)):
            span = sorted(assembly.z(shaft, start + share * length) for share in shares)
            pieces.append((*span, *(begin + np.mean(shares) * (end - begin))))
    steps = np.unique([z for piece in pieces for z in piece[:2]])
    segments = []
    for first, last in pairwise(steps[np.diff(steps, prepend=-np.inf) > GAP]):
        if not (there := [piece[2:] for piece in pieces if piece[0] < (first + last) / 2 < piece[1]]):
            raise shaft.fault(f"its sections leave a gap of {written(last - first, 'mm')}")
        segments.append((first, last, *np.max(there, axis=0)))
    if not segments:
        raise shaft.fault("has no shaft_section with a length")
    return segments


def diameter_at(assembly: Assembly, shaft: Component, z: float) -> float:
    return float(min(outline(assembly, shaft), key=lambda each: max(each[0] - z, z - each[1], 0))[2])


def shaft_keys(assembly: Assembly, shaft: Component) -> Keys:
    segments, start = outline(assembly, shaft), written(outline(assembly, shaft)[0][0], "mm")
    listed = [
        {
            "length": written(last - first, "mm"),
            "diameter": written(outer, "mm"),
            "bore": written(bore, "mm") if bore else None,
        }
        for first, last, outer, bore in segments
    ]
    if len(segments) > len(assembly.parts(shaft, "shaft_section")):
        assembly.left_out.append(f"The taper of {shaft}: each cone is {CONE_STEPS} steps")
    return {
        "start": Assumed(start, "where its gear faces its mate") if shaft in assembly.unplaced else start,
        "material": assembly.material(shaft),
        "segments": listed,
        "discs": [],
        "forces": [],
        "bearings": [],
    }


def add_joints(assembly: Assembly, shafts: dict[Component, Keys]) -> list[Keys]:
    """Give the shafts their bearings, and return the couplings."""
    couplings, located = [], set[Component]()
    for joint in assembly.joints:
        on = [side for side in joint[1:] if side in shafts]
        if any(side.type in GEARS for side in joint[1:]):
            continue  # the fit of a gear, which is rigid on its shaft
        if "bearing" in joint.part.type and on:
            shafts[on[0]]["bearings"].append(keys := _bearing(assembly, joint, on))
            located.update(on if keys.get("axial") or keys.get("geometry") else ())
        elif len(on) == 2 and joint.part.flag("is_engaged") is not False:
            couplings.append(keys := _coupling(assembly, joint))
            located.update(on if keys.get("axial") else ())
        else:
            assembly.left_out.append(f"{joint.part}, which joins no two shafts")
    for shaft, keys in shafts.items():
        if shaft not in located and keys["bearings"]:
            keys["bearings"][0]["axial"] = Assumed("100 MN/m", "no bearing of this shaft takes thrust in the model")
    return couplings


def _bearing(assembly: Assembly, joint: Joint, on: list[Component]) -> Keys:
    part, shaft, inside = joint.part, on[0], on[0] is joint.inner
    z = assembly.place(part, shaft, f"u_coordinate_on_shaft_{'inner' if inside else 'outer'}_side")
    named, own = part.text("bearing_type"), carried(part, "bearing")
    kind = own.get("type") or next((each for word, each in BEARING_TYPES.items() if word in named), None)
    keys: Keys = {
        "name": assembly.link_names(part.name or "bearing", part.id),
        "at": written(z, "mm"),
        "outer": assembly.names[on[1]] if len(on) == 2 else None,
        "type": None if named.startswith("axial") else kind,
    }
    takes = part.text("axial_force_absorption")
    if takes in ("positive", "negative") and keys["type"] in ("tapered roller", "angular-contact ball"):
        along = assembly.frame(part).axes[2, 0] if "u_axis_vector" in part.attributes else assembly.sense(shaft)
        keys["thrust"] = "+z" if along * (1 if inside == (takes == "positive") else -1) > 0 else "-z"
    if "geometry" not in own:
        bore = part.number("inner_diameter", "mm") or diameter_at(assembly, shaft, z)
        alone = sum(shaft in each[1:] and "bearing" in each.part.type for each in assembly.joints) == 1
        keys |= _stiffness(assembly, part, (BALL if "ball" in named else ROLLER) * bore, alone)
    for key in part.attributes:
        if any(word in key for word in _UNREAD) and part.text(key).strip("-0."):
            assembly.left_out.append(f"{key!r} of {part}")
    return keys | {"catalogue": _catalogue(part)} | own


def _stiffness(assembly: Assembly, part: Component, typical: float, alone: bool) -> Keys:
    def given_or(key: str, share: float) -> str | Assumed:
        if 0 < (value := part.number(key, "N / m") or 0) < RIGID:
            return written(value, "MN/m")
        cause = "the model calls it rigid" if value else "the model gives none"
        return Assumed(written(share * typical, "MN/m", 2), f"usual for a bearing of this size; {cause}")

    keys: Keys = {}
    if part.flag("radial_force_absorption") is not False:
        keys["radial"] = given_or("radial_stiffness", 1)
    takes = part.text("axial_force_absorption")
    if takes != "no_direction" and (takes or part.number("axial_stiffness", "N / m")):
        keys["axial"] = given_or("axial_stiffness", 1 / 3)
        if takes in ("positive", "negative"):
            assembly.left_out.append(f"The axial play of {part}: it takes thrust both ways, as if preloaded")
    if 0 < (tilt := part.number("bending_stiffness", "N mm / rad") or 0) < RIGID_TILT:
        keys["tilt"] = written(tilt, "N*m/rad")
    elif tilt and alone:
        keys["tilt"] = Assumed("1e9 N*m/rad", "for rigid, as the model calls it")
    elif tilt:
        assembly.left_out.append(f"The rigid bending_stiffness of {part}: it is free to tilt")
    return keys


def _catalogue(part: Component) -> Keys | None:
    def rating(*keys: str) -> str | None:
        return next((written(value, "kN") for key in keys if (value := part.number(key, "kN"))), None)

    if not (dynamic := rating("radial_dynamic_load_rating", "dynamic_capacity")):
        return None
    keys: Keys = {"dynamic_rating": dynamic, "static_rating": rating("radial_static_load_rating", "static_capacity")}
    factors = {"e": "catalogue_value_e", "X": "radial_factor_x_2", "Y": "axial_factor_y_2", "Y1": "axial_factor_y_1"}
    if all(part.number(factors[key]) for key in "eXY"):  # a ball bearing may come with zeros
        keys |= {key: part.number(name) for key, name in factors.items()}
    diameters = [part.number(f"{side}_diameter", "mm") or 0 for side in ("inner", "outer")]
    if all(diameters) and (limit := rating("fatigue_limit_load")):
        keys |= {"fatigue_limit": limit, "pitch_diameter": written(sum(diameters) / 2, "mm")}
    return keys


def _coupling(assembly: Assembly, joint: Joint) -> Keys:
    part, sides = joint.part, {"inner": joint.inner, "outer": joint.outer}
    at = [assembly.place(part, shaft, f"u_coordinate_on_shaft_{side}_side") for side, shaft in sides.items()]
    keys = {
        "name": assembly.link_names(part.name or "coupling", part.id),
        "between": [assembly.names[each] for each in sides.values()],
        "at": [written(z, "mm") for z in at],
    }
    if own := carried(part, "coupling"):
        return keys | own
    stiffness: Keys = {}
    for key, attribute, unit, shown, rigid, stand_in in (
        ("torsional", "torsional_stiffness", "N mm / rad", "N*m/rad", RIGID_TILT, "1e8 N*m/rad"),
        ("radial", "radial_stiffness", "N / m", "MN/m", RIGID, "100 GN/m"),
        ("axial", "axial_stiffness", "N / m", "MN/m", RIGID, "100 GN/m"),
        ("tilt", "bending_stiffness", "N mm / rad", "N*m/rad", RIGID_TILT, "1e8 N*m/rad"),
    ):
        value = part.number(attribute, unit)
        if value != 0 and part.text(f"{key}_force_absorption").lower() not in ("false", "no_direction"):
            stiffness[key] = written(value, shown) if value and value < rigid else Assumed(stand_in, "nearly rigid")
    return keys | stiffness
