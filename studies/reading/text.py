"""Text files as editors and spreadsheets save them."""

import codecs
import warnings
from pathlib import Path

from studies.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def encoding_of(path: Path, start: bytes) -> str:
    """The encoding of a file that starts with these bytes.

    What is not Unicode is taken as Windows-1252. The signs that units need (µ, °, ·) have the same
    codes in the other Windows code pages for Europe.
    """
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    if b"\0" in start[:2]:
        return "utf-16-be" if start[0] == 0 else "utf-16-le"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeDecodeError:
        warnings.warn(
            f"{path} is not Unicode and was read as Windows-1252; if names look wrong, save it as UTF-8", stacklevel=2
        )
        return "cp1252"
    return "utf-8"


def read_text(path: Path, limit: int) -> str:
    """The text of a file of at most `limit` bytes, with plain line ends and spaces."""
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from error
    if len(data) > limit:
        raise InputError(f"{path}: is larger than the limit of {limit / 1e6:g} MB")
    try:
        text = data.decode(encoding_of(path, data))
    except UnicodeDecodeError as error:
        raise InputError(f"{path}: is not text in a known encoding; save it as UTF-8") from error
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\u00a0", " ")
