"""The rate at which a crew harvests. Areas are in m², and times in seconds."""

from dataclasses import dataclass

from multibody.checks import require_not_negative, require_positive


@dataclass(frozen=True, kw_only=True)
class Worksite:
    """The times are the crew's, for each area: combing is effective, and moving nets and machines is accessory."""

    yield_per_plant: float
    plant_density: float
    workers: int
    effective_time: float
    accessory_time: float

    def __post_init__(self) -> None:
        require_not_negative(**vars(self))
        require_positive(**{name: value for name, value in vars(self).items() if name != "accessory_time"})

    @property
    def operating_time(self) -> float:
        """Effective and accessory together, s/m²."""
        return self.effective_time + self.accessory_time

    @property
    def efficiency(self) -> float:
        """The effective share of the operating time."""
        return self.effective_time / self.operating_time

    @property
    def time_per_plant(self) -> float:
        """The crew's operating time for each, s."""
        return self.operating_time / self.plant_density

    def plant_rate(self, *, effective: bool = False) -> float:
        """Plants in each second of operating time, or of `effective` time."""
        return self.plant_density / (self.effective_time if effective else self.operating_time)

    def capacity(self, *, effective: bool = False) -> float:
        """kg/s."""
        return self.yield_per_plant * self.plant_rate(effective=effective)

    def productivity(self, *, effective: bool = False) -> float:
        """kg/s for each worker."""
        return self.capacity(effective=effective) / self.workers
