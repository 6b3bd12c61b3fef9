"""Write the synthetic tables of the berry-harvest example: python scripts/synthetic_berries.py

They are drawn from the means and standard deviations of Gambella and Paschino, Int. J. Mechanics and Control 11(2),
2010. The correlation between a specimen's measurements is assumed.
"""

from pathlib import Path

import numpy as np

from fem import Material, press_sphere

FOLDER = Path(__file__).parents[1] / "studies" / "examples"
CORRELATION = 0.7
BERRIES = {  # Tables II and V(a): length, width, thickness, mass, detachment force
    "CPT 5": [(8.44, 0.89), (7.12, 0.78), (7.29, 0.96), (0.40, 0.12), (1.33, 0.43)],
    "CPT 4": [(9.79, 0.80), (6.82, 0.56), (7.16, 0.65), (0.25, 0.05), (1.41, 0.38)],
    "RUM 4": [(8.14, 0.80), (6.52, 0.33), (6.71, 0.67), (0.39, 0.08), (2.24, 0.48)],
}
LEAVES = {  # Table VIII: length, width, mass
    "CPT 5": [(30.51, 6.48), (10.07, 1.95), (0.08, 0.03)],
    "CPT 4": [(22.59, 5.78), (8.17, 1.84), (0.05, 0.02)],
    "RUM 4": [(25.13, 5.04), (10.59, 1.58), (0.06, 0.02)],
}
RANDOM = np.random.default_rng(2010)


def specimens(varieties, count):
    """Log-normal, so that none is negative."""
    for name, figures in varieties.items():
        mean, deviation = np.transpose(figures)
        spread = np.sqrt(np.log1p((deviation / mean) ** 2))
        for _ in range(count):
            normal = np.sqrt(CORRELATION) * RANDOM.normal() + np.sqrt(1 - CORRELATION) * RANDOM.normal(size=len(mean))
            yield ",".join([name, *(f"{value:.3g}" for value in mean * np.exp(spread * normal - spread**2 / 2))])


def compression():
    """A finite-element sphere of 7.6 mm and 55 kPa, which is touched at 0.2 mm."""
    forces = np.linspace(0, 1, 41)[1:] ** 1.5 * 0.06
    deflections = 0.2 + 1e3 * press_sphere(7.6e-3, Material(55e3, 0.4), forces)
    return (f"{x:.4f},{force + RANDOM.normal(0, 2e-4):.5f}" for x, force in zip(deflections, forces, strict=True))


def write(name, header, rows):
    lines = [f"Synthetic {name}: not measurements", header, *rows]
    (FOLDER / f"berry-harvest-{name}.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")


if __name__ == "__main__":
    write(
        "berries", "variety,length (mm),width (mm),thickness (mm),mass (g),detachment force (N)", specimens(BERRIES, 60)
    )
    write("leaves", "variety,length (mm),width (mm),mass (g)", specimens(LEAVES, 20))
    write("compression", "deflection (mm),force (N)", compression())
