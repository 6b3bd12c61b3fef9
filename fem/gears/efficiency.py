"""A gear pair's efficiency, from the friction on its flanks."""

from fem.gears.contact import ToothContact
from fem.gears.gauge import MEMBERS


def mesh_efficiencies(contact: ToothContact, torque: float, positions: int = 40) -> tuple[float, float]:
    """With the pinion driving and with the wheel driving, at that torque on the pinion."""
    forward, reverse = (contact.driven_by(gear).cycle(torque, positions).sliding_loss.mean() for gear in MEMBERS)
    return float(1 - forward), float(1 / (1 + reverse))
