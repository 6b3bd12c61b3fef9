"""Case files, the command and its results."""

from studies.errors import InputError
from studies.runner import run_case, sweep_case
from studies.scripting.conversions import to_dataframe, to_pyvista
from studies.scripting.opening import load, run
from studies.scripting.results import Results
from studies.version import VERSION

__version__ = VERSION
__all__ = ["InputError", "Results", "load", "run", "run_case", "sweep_case", "to_dataframe", "to_pyvista"]
