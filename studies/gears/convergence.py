"""The convergence study of `[contact]`: the same cycle on a coarser and a finer mesh."""

from collections.abc import Mapping, Sequence
from math import log2
from typing import Any

from studies.output.plots import Line, Plot

SCALES = (0.5, 1.0, 2.0)  # times the case's fineness
QUANTITIES = ("ste_mean_um", "ste_peak_to_peak_um", "max_pressure_MPa", "tension_ue", "compression_ue")
ELEMENT_ORDER = 2
SAFETY = 1.25


def error_estimate(coarse: float, medium: float, fine: float) -> tuple[float, float | None]:
    """A bound on the error of `medium`, and the observed order of convergence if there is one.

    Where the differences shrink steadily this is Richardson's extrapolation, at no more than the
    elements' order, with Roache's factor of safety. Otherwise it is the spread of the three values.
    """
    first, second = medium - coarse, fine - medium
    if second == 0 or first / second < 2:
        return max(coarse, medium, fine) - min(coarse, medium, fine), None
    order = log2(first / second)
    return SAFETY * abs(second) / (1 - 0.5 ** min(order, ELEMENT_ORDER)), order


def convergence_rows(results: Sequence[Mapping[str, float]]) -> list[dict[str, Any]]:
    rows = []
    for name in (*QUANTITIES, *["face_load_factor"] * ("face_load_factor" in results[0])):
        coarse, medium, fine = (result[name] for result in results)
        error, order = error_estimate(coarse, medium, fine)
        rows.append(
            {
                "quantity": name,
                "coarse": coarse,
                "as_run": medium,
                "fine": fine,
                "observed_order": order,
                "error_percent": 100 * error / abs(medium) if medium else 0.0,
            }
        )
    return rows


def convergence_plot(rows: Sequence[Mapping[str, Any]], fineness: float) -> Plot:
    lines = [
        Line(
            [fineness * scale for scale in SCALES],
            [100 * (row[mesh] / row["fine"] - 1) for mesh in ("coarse", "as_run", "fine")],
            row["quantity"],
            "o-",
        )
        for row in rows
        if row["fine"]
    ]
    return Plot("Convergence", "Fineness", "Difference from the finest mesh (%)", lines)
