"""A power and a speed, instead of a torque."""

from typing import Any, ClassVar

from pydantic import Field, model_validator

from studies.reading.messages import KeyFault
from studies.reading.section import AngularSpeed, OneOrMore, Power, Section
from studies.reading.units import SPEED, parse_quantity, torque_of


class Powered(Section):
    """For a table with a `torque`, or with `torques`."""

    #: Whether the table has a use of its own for the speed.
    uses_speed: ClassVar[bool] = False

    power: OneOrMore[Power] | None = Field(
        None, exclude=True, description="With `speed`, instead of the torque.", examples=["15 kW"]
    )
    speed: AngularSpeed | None = Field(
        None, exclude=True, description="Of the shaft that has that torque.", examples=["1450 rpm"]
    )

    @model_validator(mode="before")
    @classmethod
    def _torque_from_power(cls, table: Any) -> Any:
        if not isinstance(table, dict):
            return table
        if "power" not in table:
            if "speed" in table and not cls.uses_speed:
                raise KeyFault("speed", "only turns a `power` into a torque; give that instead of one, or remove this")
            return table
        key, powers = "torques" if "torques" in cls.model_fields else "torque", table["power"]
        if key in table or (isinstance(powers, list) and key == "torque"):
            raise KeyFault("power", f"give either one power or the {key}")
        if "speed" not in table:
            raise KeyFault("speed", 'is missing; a power needs it, like "1500 rpm"')
        with KeyFault.of("speed"):
            parse_quantity(table["speed"], SPEED)
        with KeyFault.of("power"):
            torques = [
                f"{torque_of(each, table['speed'])!r} N*m"
                for each in (powers if isinstance(powers, list) else [powers])
            ]
        return table | {key: torques if key == "torques" else torques[0]}
