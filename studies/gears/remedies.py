"""What would make a pair that is refused fit. A remedy is offered only after it has been tried."""

import re
import warnings
from collections.abc import Callable, Iterator, Mapping
from itertools import chain, product

import numpy as np

from studies.errors import InputError
from studies.gears.pair import PairSection

#: New values by key within the pair, like `wheel.shift`.
Change = Mapping[str, float]

SIZES = ("shift", "tip_diameter", "centre_distance")
STEPS = np.array([0.03, 0.06, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.65, 0.8, 1.0, 1.3, 1.7])  # modules
CONVENTIONS = (
    "here, as in ISO 21771, a positive shift thickens a ring's teeth and moves them inwards, while many handbooks "
    "give it the other sign"
)


def with_remedy(refusal: InputError, key: str, pair: PairSection, build: Callable[[PairSection], object]) -> InputError:
    """`build` raises for a section that does not fit. `key` is that of the pair."""
    blamed, _, complaint = str(refusal).partition(": ")
    blamed, cause = blamed.removeprefix(f"{key}."), complaint.partition("; ")[0]
    if not blamed.endswith(SIZES):
        return refusal
    # A model that names the centre distance at which the teeth just fit is tried first.
    named = re.findall(r"(?:fit at|as far as) ([\d.]+) mm", complaint)
    for change in chain(
        ({blamed: float(size) * 1e-3} for size in named if blamed == "centre_distance"), _candidates(pair, blamed)
    ):
        try:
            with warnings.catch_warnings(action="ignore"):
                build(_changed(pair, change))
        except ValueError:
            continue
        (first, value), *others = change.items()
        if (
            first.endswith(".shift")
            and (gear := getattr(pair, first.partition(".")[0])).rim_diameter
            and value == -gear.shift
        ):
            return InputError(
                f"{key}.{first}: the gears do not fit with {-value:g}, and do with {value:g}; {CONVENTIONS}"
            )
        where = "" if first == blamed or "." not in blamed else f"on the {blamed.partition('.')[0]}, "
        also = "".join(f", and {key}.{name} = {_written(name, size)}" for name, size in others)
        return InputError(f"{key}.{first}: {where}{cause}; the gears fit with {_written(first, value)}{also}")
    return InputError(f"{key}.{blamed}: {cause}; no change of a shift or the tips mends that, so check the teeth")


def _candidates(pair: PairSection, blamed: str) -> Iterator[Change]:
    """The likeliest first: a ring's sign, the key that was blamed, each other one, and then both tips together."""
    gears = {name: gear for name in ("pinion", "wheel", "ring") if (gear := getattr(pair, name))}
    yield from ({f"{name}.shift": -gear.shift} for name, gear in gears.items() if gear.rim_diameter and gear.shift)
    trials: dict[str, list[float]] = {}
    either_way = np.ravel([STEPS, -STEPS], "F")
    for name, gear in gears.items():
        outwards = -pair.module if gear.rim_diameter else pair.module
        tip = (
            gear.tip_diameter
            or gear.teeth * pair.module / np.cos(pair.helix_angle) + 2 * (pair.rack.addendum + gear.shift) * outwards
        )
        trials[f"{name}.tip_diameter"] = _rounded(tip - either_way * outwards, pair.module)
        trials[f"{name}.shift"] = _rounded(gear.shift + either_way, 1)
    if pair.centre_distance:
        trials["centre_distance"] = _rounded(pair.centre_distance + either_way * pair.module, pair.module)
    for name in sorted(trials, key=lambda name: name != blamed):
        yield from ({name: value} for value in trials[name])
    tips = [name for name in trials if name.endswith("tip_diameter")]
    for values in product(*(trials[name][4 :: 2 * len(tips)] for name in tips)):
        yield dict(zip(tips, values, strict=True))


def _rounded(values: np.ndarray, scale: float) -> list[float]:
    return [float(f"{value:.6g}") for value in values.round(2 - int(np.floor(np.log10(scale))))]


def _changed(pair: PairSection, change: Change) -> PairSection:
    for key, value in change.items():
        gear, _, name = key.rpartition(".")
        pair = pair.model_copy(
            update={gear: getattr(pair, gear).model_copy(update={name: value})} if gear else {name: value}
        )
    return pair


def _written(key: str, value: float) -> str:
    return f"{value:g}" if key.endswith("shift") else f"{value * 1e3:.6g} mm"
