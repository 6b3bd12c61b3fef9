"""A folder of results that changes whole or not at all, and never at the cost of someone else's file.

`run.json` lists the files that the last run wrote. Only those are ever replaced or removed.
"""

import json
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from studies.errors import InputError
from studies.output.tables import write_json
from studies.reading.files import sha256
from studies.version import FORMAT, VERSION

RECORD = "run.json"


@contextmanager
def results_folder(out: Path, about: Mapping[str, Any]) -> Iterator[Path]:
    """An empty folder to write into. Its files move to `out` if the block ends without an error."""
    created = [folder for folder in (out, *out.parents) if not folder.exists()]
    try:
        out.mkdir(parents=True, exist_ok=True)
        scratch = Path(tempfile.mkdtemp(prefix=".unfinished-", dir=out))
    except OSError as error:
        raise InputError(f"--out: cannot write to {out} ({error.strerror}); name another folder") from error
    try:
        new = scratch / "new"
        new.mkdir()
        # These are sure to be written, so a clash is found before the work rather than after it.
        _refuse_foreign(out, [RECORD, "summary.json"], _own_files(out))
        yield new
        files = {path.relative_to(new).as_posix(): sha256(path) for path in sorted(new.rglob("*")) if path.is_file()}
        write_json(new / RECORD, {"program": "dedendum", "version": VERSION, "format": FORMAT, **about, "files": files})
        _swap(out, new, scratch / "old", [*files, RECORD])
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        for folder in created:
            with suppress(OSError):
                folder.rmdir()  # succeeds only if the run left it empty


def _own_files(out: Path) -> dict[str, str]:
    """The files that an earlier run wrote, with their digests."""
    try:
        record = json.loads((out / RECORD).read_text(encoding="utf-8"))
        files = dict(record["files"]) if record["program"] == "dedendum" else None
    except (OSError, ValueError, KeyError, TypeError):
        return {}
    if files is None:
        return {}
    inside = {name: digest for name, digest in files.items() if (out / name).resolve().is_relative_to(out.resolve())}
    return inside | {RECORD: ""}


def _refuse_foreign(out: Path, names: list[str], own: Mapping[str, str]) -> None:
    for name in names:
        path = out / name
        taken = (path.exists() or path.is_symlink()) and not (name in own and path.is_file())
        if taken or path.parent.is_file():
            clash = path if taken else path.parent
            raise InputError(
                f"--out: {clash} is in the way and is not from an earlier run; move it, or name another folder"
            )


def _swap(out: Path, new: Path, old: Path, names: list[str]) -> None:
    own = _own_files(out)
    _refuse_foreign(out, names, own)
    # A result that this run does not replace goes too, unless someone has changed it since.
    leaving = [name for name in own if (out / name).is_file() and (name in names or sha256(out / name) == own[name])]
    moves = [(out / name, old / name) for name in leaving] + [(new / name, out / name) for name in names]
    done = []
    with _uninterrupted():
        try:
            for source, target in moves:
                target.parent.mkdir(parents=True, exist_ok=True)
                source.replace(target)
                done.append((source, target))
        except OSError:
            for source, target in reversed(done):
                target.replace(source)
            raise
    for folder in sorted({out / each for name in leaving for each in Path(name).parents[:-1]}, reverse=True):
        with suppress(OSError):
            folder.rmdir()


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and a request to terminate until the block is over."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []
    numbers = (signal.SIGINT, signal.SIGTERM)
    handlers = [signal.signal(number, lambda received, _: held.append(received)) for number in numbers]
    try:
        yield
    finally:
        for number, handler in zip(numbers, handlers, strict=True):
            signal.signal(number, handler)
        if held:
            signal.raise_signal(held[0])
