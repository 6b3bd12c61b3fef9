import pytest

from multibody import Driveline, GearMesh, Load


@pytest.fixture
def single_pair():
    """Two gears with a reduced mass of 1 kg on 400 MN/m, which resonate at 3183 Hz, under 4000 N."""

    def build(torque=200.0, **changes):
        given = {"stiffness": 4e8, "base_radii": (0.05, 0.05), "damping_ratio": 0.05} | changes
        mesh = GearMesh(("pinion", "wheel"), name="pair", **given)
        return Driveline({"pinion": 0.005, "wheel": 0.005}, meshes=[mesh], load=Load(torque, "pinion", "wheel"))

    return build
