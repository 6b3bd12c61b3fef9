"""How a table gives speeds: as the frequency of a mesh or of an inertia, in a list or a range."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

import numpy as np
from pydantic import Discriminator, Field, Tag

from multibody import Driveline
from multibody.checks import require_known
from studies.errors import naming
from studies.reading.section import Frequency, Section

MOST_SPEEDS = 100_000
MESH_FREQUENCY = "Mesh frequency (Hz)"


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


class SpeedReference(Section):
    """The keys that say what a frequency counts."""

    mesh: str | None = Field(None, description="The mesh whose frequency is given, and whose figures are reported.")
    inertia: str | None = Field(None, description="Instead of a mesh: the inertia whose speed is given.")

    @property
    def column(self) -> str:
        return "mesh_frequency_Hz" if self.mesh else "rotation_frequency_Hz"

    @property
    def axis(self) -> str:
        return MESH_FREQUENCY if self.mesh else f"Speed of {self.inertia} (Hz)"

    @contextmanager
    def reference(self, table: str, driveline: Driveline) -> Iterator[str]:
        """The name to give the models. Their complaints about it are put down to the key that gave it."""
        if (self.mesh is None) == (self.inertia is None):
            raise ValueError("mesh: name the mesh whose frequency is given, or else an `inertia`, but not both")
        key, name = ("mesh", self.mesh) if self.mesh is not None else ("inertia", str(self.inertia))
        require_known(key, key, name, [mesh.name for mesh in driveline.meshes] if self.mesh else driveline.inertias)
        with naming(table, reference=f"{table}.{key}"):
            yield name
