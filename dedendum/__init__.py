"""The one import for a study script: `run`, `load`, and every public name of the four packages.

Each package loads when one of its names is first used.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fem import *  # noqa: F403
    from meshes import *  # noqa: F403
    from multibody import *  # noqa: F403
    from studies import *  # noqa: F403

_PACKAGES = ("studies", "meshes", "multibody", "fem")  # the quickest to load first


def __getattr__(name: str) -> Any:
    if name == "__all__":
        return [each for package in _PACKAGES for each in import_module(package).__all__]
    if name == "__version__":
        return import_module("studies").__version__
    for package in map(import_module, () if name.startswith("_") else _PACKAGES):
        if name in package.__all__:
            return getattr(package, name)
    raise AttributeError(f"module 'dedendum' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted(__getattr__("__all__"))
