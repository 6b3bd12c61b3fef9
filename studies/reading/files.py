"""The files that a case names, which are part of its input."""

import hashlib
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any


def named_files(document: Any, folder: Path, known: Mapping[str, str] | None = None) -> dict[str, str]:
    """The SHA-256 of each text in the document that is a file's path. `known` ones are not read again."""
    digests = {
        text: (known or {}).get(text) or _digest(split_sheet(folder / text)[0]) for text in set(_texts(document))
    }
    return {text: digest for text, digest in sorted(digests.items()) if digest}


def split_sheet(path: Path) -> tuple[Path, str]:
    """A workbook's path, and the name of the sheet that follows it, as in `motors.xlsx#Servo`."""
    named = re.fullmatch(r"(?i)(.*\.xls[xm])#(.+)", path.name)
    return (path.with_name(named[1]), named[2]) if named else (path, "")


def sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, Mapping | list):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _texts(item)


def _digest(path: Path) -> str:
    """Empty for text that names no file."""
    try:
        return sha256(path) if path.is_file() else ""
    except OSError:
        return ""
