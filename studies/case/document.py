"""A case as plain data: found, parsed and changed by `--set`, but not yet checked."""

import re
import tomllib
from collections.abc import Iterable, Mapping
from math import isfinite
from os import PathLike
from pathlib import Path
from typing import Any

from studies.case.registry import MACHINE
from studies.errors import InputError
from studies.reading.numbers import require_sane
from studies.reading.text import read_text

EXAMPLES = Path(__file__).parents[1] / "examples"
DEEPEST = 12
LARGEST_CASE = 1_000_000  # bytes


def examples() -> dict[str, Path]:
    return {path.stem: path for path in sorted(EXAMPLES.glob("*.toml"))}


def find_case(case: str | Path) -> Path:
    """A file of that name, or else the bundled example."""
    if Path(case).is_file() or Path(case).is_fifo():
        return Path(case)
    if str(case) in examples():
        return examples()[str(case)]
    raise InputError(f"{case}: there is no such file or example; `dedendum examples` lists the examples")


def read_document(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(read_text(path, LARGEST_CASE))
    except RecursionError as error:
        raise InputError(f"{path}: its lists or tables are nested too deeply") from error
    except InputError:
        raise
    except ValueError as error:
        hint = 'values with units go in straight quotes, like "20 mm", and plain numbers take a decimal point'
        raise InputError(f"{path}: is not valid TOML: {error}; {hint}") from error


def read_case(path: Path) -> dict[str, Any]:
    return worked_in(read_document(path), path)


def worked_in(document: dict[str, Any], path: Path) -> dict[str, Any]:
    """A case's document, with the machine of its `base` and the changes of its `[set]`."""
    require_plain(document)
    if (base := document.pop("base", None)) is not None:
        if not isinstance(base, str) or Path(base).name != base:
            raise InputError("base: name an example, or a case file in the same folder")
        inherited = read_document(path.parent / base if (path.parent / base).is_file() else find_case(base))
        if "base" in inherited:
            raise InputError(f"base: {base} has a base of its own; name that one")
        _apply_changes(inherited)
        document = {key: inherited[key] for key in MACHINE if key in inherited} | document
    _apply_changes(document)
    return document


def _apply_changes(document: dict[str, Any]) -> None:
    changes = document.pop("set", {})
    if not isinstance(changes, dict):
        raise InputError('set: write a table, like [set] "pair.face_width" = "20 mm"')
    for key, value in changes.items():
        if isinstance(value, dict) and "." not in key:  # TOML has made a table of a dotted key
            raise InputError(f'set.{key}: put the whole key in quotes, like "pair.face_width" = "20 mm"')
        assign(document, key, value)


def require_plain(value: Any, key: str = "", depth: int = 0) -> None:
    """Refuse deep nesting, and bare numbers of no physical size."""
    if depth > DEEPEST:
        raise InputError(f"{key[:60]}: its lists or tables are nested more than {DEEPEST} deep")
    if isinstance(value, dict):
        for name, item in value.items():
            require_plain(item, f"{key}.{name}".lstrip("."), depth + 1)
    elif isinstance(value, list):
        for index, item in enumerate(value):
            require_plain(item, f"{key}[{index}]", depth + 1)
    elif isinstance(value, int) or (isinstance(value, float) and isfinite(value)):
        try:
            require_sane(value)
        except ValueError as error:
            raise InputError(f"{key}: {error}") from error


def parse_settings(settings: Iterable[str]) -> dict[str, Any]:
    """Settings written as KEY=VALUE. A value is read as TOML if it can be, and is otherwise text."""
    parsed = {}
    for setting in settings:
        key, equals, text = setting.partition("=")
        if not equals or not key.strip():
            raise InputError(f'--set {setting}: write KEY=VALUE, like pair.face_width="20 mm"')
        parsed[key.strip()] = parse_value(text.strip())
    return parsed


def parse_value(text: str) -> Any:
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (ValueError, RecursionError):
        # The shell strips the quotes from ["100 N*m", "200 N*m"].
        if re.fullmatch(r"\[[^\[\]{}]+\]", text):
            return [parse_value(item.strip()) for item in re.split(r"(?<!\d),|,(?!\d)", text[1:-1])]
        return text


def assign(document: dict[str, Any], key: str, value: Any) -> None:
    """Set a dotted key. An item of a list is picked by its index from 0, or by its name."""
    *parents, last = re.findall(r"[^.\[\]]+", key) or [key]
    node: Any = document
    for part in parents:
        place = _place(node, part, key)
        node = node.setdefault(place, {}) if isinstance(node, dict) else node[place]
    node[_place(node, last, key)] = as_toml(value)


def as_toml(value: Any, depth: int = 0) -> Any:
    """A script's value in the types that a case file has: NumPy's numbers and arrays, tuples and paths are not."""
    if depth > DEEPEST:  # which `require_plain` refuses
        return value
    if isinstance(value, PathLike) or hasattr(value, "magnitude"):  # a quantity of pint's
        return str(value)
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, Mapping):
        return {key: as_toml(item, depth + 1) for key, item in value.items()}
    return [as_toml(item, depth + 1) for item in value] if isinstance(value, list | tuple | range) else value


def _place(node: Any, part: str, key: str) -> Any:
    if isinstance(node, dict):
        return part
    if not isinstance(node, list):
        raise InputError(f"{key}: what comes before {part!r} is a value, not a table")
    for index, item in enumerate(node):
        if part == str(index) or (isinstance(item, dict) and item.get("name") == part):
            return index
    raise InputError(f"{key}: the list has no item {part!r}; give a name, or an index from 0 to {len(node) - 1}")
