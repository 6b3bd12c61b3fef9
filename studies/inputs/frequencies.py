"""Mesh frequencies, as a list or as a range."""

from typing import Annotated

import numpy as np
from pydantic import Discriminator, Field, Tag

from studies.inputs.section import Frequency, Section

MOST_SPEEDS = 100_000


class FrequencyRange(Section):
    start: Frequency
    stop: Frequency
    points: int = Field(ge=2, le=MOST_SPEEDS, description="Evenly spaced, with both ends.")


Frequencies = Annotated[
    Annotated[list[Frequency], Field(min_length=1, max_length=MOST_SPEEDS), Tag("<list>")]
    | Annotated[FrequencyRange, Tag("<range>")],
    Discriminator(lambda value: "<range>" if isinstance(value, dict) else "<list>"),
]


def rising(frequencies: list[float] | FrequencyRange) -> list[float]:
    if isinstance(frequencies, FrequencyRange):
        frequencies = np.linspace(frequencies.start, frequencies.stop, frequencies.points).tolist()
    return sorted(frequencies)
