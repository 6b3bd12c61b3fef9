"""Which support stiffness would give the test rig its unexplained resonance at 7467 Hz? This is no prediction."""

import numpy as np

import dedendum

# Published: the inertias (kg·m²) outwards from each test gear, and the springs between them (MN·m/rad).
INERTIAS = [0.0063, 0.0036, 0.0017, 0.0017, 0.0095, 0.016]
SPRINGS = [0.5263, 0.1567, 0.5295, 0.1567, 2.4913]
MESH = "40 MN/m"  # the tangent stiffness of `test-rig`, rounded
# Assumed: both lines are like the pinion's, each inertia sits on a rigid stub, and only the gears' supports give.
STUB = {"youngs_modulus": "1e5 GPa", "poisson_ratio": 0.3, "density": "1 kg/m^3"}


def line(side, mass, support):
    for number, inertia in enumerate(INERTIAS):
        name, radial = f"{side}_{number}", f"{support if number == 0 else 1e7} MN/m"
        yield (
            name,
            {
                "start": f"{50 * number - 20} mm",
                "segments": [{"length": "40 mm", "diameter": "30 mm"}],
                "discs": [
                    {
                        "name": name,
                        "at": f"{50 * number} mm",
                        "mass": f"{mass} kg",
                        "polar_inertia": f"{inertia} kg*m^2",
                    }
                ],
                "bearings": [
                    {
                        "name": name,
                        "at": f"{50 * number} mm",
                        "radial": radial,
                        "axial": "1e7 MN/m",
                        "tilt": "1e4 MN*m/rad",
                    }
                ],
            },
        )


def highest_mesh_mode(mass, support):
    """In Hz: that of the gears against each other, on their supports."""
    none = {"mass": "0 kg", "polar_inertia": "0 kg*m^2", "diametral_inertia": "0 kg*m^2"}
    gearbox = {
        "material": STUB,
        "element_length": "20 mm",
        "shafts": dict([*line("pinion", mass, support), *line("wheel", mass, support)]),
        "stages": [
            {
                "name": "test",
                "between": ["pinion_0", "wheel_0"],
                "at": "0 mm",
                "stiffness": MESH,
                "pinion": none,
                "wheel": none,
            }
        ],
        "couplings": [
            {
                "between": [f"{side}_{n}", f"{side}_{n + 1}"],
                "at": [f"{50 * n} mm", f"{50 * n + 50} mm"],
                "torsional": f"{spring} MN*m/rad",
            }
            for side in ("pinion", "wheel")
            for n, spring in enumerate(SPRINGS)
        ],
    }
    gear = {"teeth": 28, "bore": "31.6 mm"}
    pair = {"module": "5.08 mm", "pressure_angle": "25 deg", "face_width": "3 mm", "material": STUB, "pinion": gear}
    tables = dedendum.run({"pair": pair, "gearbox": gearbox, "modes": {"count": 16}}).tables
    shares = tables["strain_energy"].pivot(index="mode", columns="link", values="share")
    sideways = shares[shares["pinion_0"] + shares["wheel_0"] > 0.5]
    return tables["modes"].set_index("mode")["frequency_Hz"][sideways["test"].idxmax()]


ranges = {}
for mass in (1.5, 2.5, 4.0):  # kg, assumed: a solid disc with the gear's inertia has 2.5
    supports = mass * np.array([2000, 2400])  # MN/m
    ranges[mass] = np.interp(
        (7467 * np.array([0.98, 1.02])) ** 2, [highest_mesh_mode(mass, each) ** 2 for each in supports], supports
    )
    print(f"Gears of {mass} kg: within 2 % on supports of {ranges[mass][0]:.0f} to {ranges[mass][1]:.0f} MN/m")
