"""A short repr for dataclasses that hold arrays. `meshes` has the same, which this package may not import."""

from dataclasses import fields
from typing import Any, TypeVar

_Class = TypeVar("_Class", bound=type)


def brief(cls: _Class) -> _Class:
    """Arrays are shown by their shapes, and collections by their lengths."""

    def show(self: Any) -> str:
        public = [each.name for each in fields(self) if each.repr and not each.name.startswith("_")]
        return f"{type(self).__name__}({', '.join(f'{name}={_short(getattr(self, name))}' for name in public)})"

    cls.__repr__ = show  # type: ignore[assignment,method-assign]
    return cls


def _short(value: Any) -> str:
    if getattr(value, "ndim", 0):
        return f"<array {' × '.join(map(str, value.shape))}>"
    if isinstance(value, tuple | list | dict) and (len(value) > 4 or len(repr(value)) > 60):
        return f"<{len(value)} items>"
    return f"{value:.6g}" if isinstance(value, float) else repr(value)
