"""One-way analysis of variance, with Duncan's multiple range test."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from string import ascii_lowercase

import numpy as np

from multibody.checks import Floats


@dataclass(frozen=True, eq=False)
class VarietyComparison:
    """`letters` are by group, from the highest mean down: those that share one do not differ.

    `least_ranges` are the least significant ranges of 2, 3, ... means.
    """

    f_ratio: float
    p_value: float
    letters: dict[str, str]
    least_ranges: Floats


def compare_varieties(groups: Mapping[str, Floats], significance: float = 0.05) -> VarietyComparison:
    """Groups of unequal size count with the harmonic mean of their sizes."""
    from scipy.stats import f_oneway

    counts = np.array([len(values) for values in groups.values()])
    if not 2 <= len(groups) <= len(ascii_lowercase) or counts.min() < 2:
        raise ValueError(f"groups: give from 2 to {len(ascii_lowercase)}, each with two or more values")
    if not 0.001 <= significance <= 0.2:
        raise ValueError("significance: give from 0.001 to 0.2")
    freedom = int((counts - 1).sum())
    if not any(np.ptp(values) for values in groups.values()):
        raise ValueError("groups: the values do not vary within any of them")
    variance = sum(len(values) * np.var(values) for values in groups.values()) / freedom
    critical = np.maximum.accumulate(
        [_duncans_range(span, freedom, significance) for span in range(2, len(groups) + 1)]
    )
    ranges = critical * np.sqrt(variance * np.mean(1 / counts))

    names = sorted(groups, key=lambda name: -np.mean(groups[name]))
    means, letters, reached, unused = (
        [np.mean(groups[name]) for name in names],
        dict.fromkeys(names, ""),
        -1,
        iter(ascii_lowercase),
    )
    for first in range(len(names)):
        last = max(
            n for n in range(first, len(names)) if n == first or means[first] - means[n] <= ranges[n - first - 1]
        )
        if last > reached:  # a run inside one that does not differ is not tested
            letter, reached = next(unused), last
            letters |= {name: letters[name] + letter for name in names[first : last + 1]}
    test = f_oneway(*groups.values())
    return VarietyComparison(float(test.statistic), float(test.pvalue), letters, ranges)


@cache
def _duncans_range(span: int, freedom: int, significance: float) -> float:
    from scipy.stats import studentized_range

    return float(studentized_range.ppf((1 - significance) ** (span - 1), span, freedom))
