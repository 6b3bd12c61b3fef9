"""Case files, the command and its results."""

from studies.errors import InputError
from studies.runner import run_case, sweep_case
from studies.version import VERSION

__version__ = VERSION
__all__ = ["InputError", "run_case", "sweep_case"]
