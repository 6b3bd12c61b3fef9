"""A folder of results that changes whole or not at all, and never at the cost of someone else's file.

`run.json` lists the files that the last run wrote. Only those are ever replaced or removed.
"""

import json
import os
import shutil
import signal
import tempfile
import threading
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from studies.errors import STOPS, InputError
from studies.output.tables import write_json
from studies.reading.files import sha256
from studies.version import FORMAT, VERSION

RECORD = "run.json"
UNFINISHED = ".unfinished-"


@contextmanager
def results_folder(out: Path, about: Mapping[str, Any]) -> Iterator[Path]:
    """An empty folder to write into. Its files move to `out` if the block ends without an error."""
    created = [folder for folder in (out, *out.parents) if not folder.exists()]
    claim = ExitStack()
    try:
        out.mkdir(parents=True, exist_ok=True)
        with _locked(out, wait=True):
            _clear_abandoned(out)
            scratch = Path(tempfile.mkdtemp(prefix=UNFINISHED, dir=out))
            claim.enter_context(_locked(scratch, wait=True))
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
        claim.close()
        for folder in created:
            with suppress(OSError):
                folder.rmdir()  # succeeds only if the run left it empty


@contextmanager
def _locked(folder: Path, *, wait: bool) -> Iterator[bool]:
    """Whether this process now has the folder to itself. The system frees the lock however the process ends."""
    with ExitStack() as stack:
        try:
            import fcntl

            stack.callback(os.close, handle := os.open(folder, os.O_RDONLY))
            fcntl.flock(handle, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
            held = True
        except (ImportError, OSError):  # another run has it, or the system has no such locks
            held = False
        yield held


def _clear_abandoned(out: Path) -> None:
    """What killed runs left. One that was killed while it moved its results in is finished, so nothing is lost."""
    for scratch in out.glob(f"{UNFINISHED}*"):
        if (
            scratch.is_symlink()
            or not scratch.is_dir()
            or not {each.name for each in scratch.iterdir()} <= {"new", "old"}
        ):
            continue
        with _locked(scratch, wait=False) as abandoned:
            if abandoned:
                new = scratch / "new"
                for file in [each for each in new.rglob("*") if each.is_file() and (scratch / "old").exists()]:
                    (target := out / file.relative_to(new)).parent.mkdir(parents=True, exist_ok=True)
                    file.replace(target)
                shutil.rmtree(scratch, ignore_errors=True)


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
    handlers = [signal.signal(number, lambda received, _: held.append(received)) for number in STOPS]
    try:
        yield
    finally:
        for number, handler in zip(STOPS, handlers, strict=True):
            signal.signal(number, handler)
        if held:
            signal.raise_signal(held[0])
