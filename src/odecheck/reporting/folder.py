"""Put a report into its folder, and clear away the evidence files of earlier reports."""

from __future__ import annotations

import hashlib
import os
import re
import sys
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from odecheck.errors import InputError
from odecheck.reporting.atomic import write_files
from odecheck.reporting.document import EVIDENCE

_COMMENTS = {".py": "#", ".smt2": ";"}


def prepare(folder: Path) -> None:
    """Make the folder. This comes before the work, so that a bad choice of it costs no time."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        cause = f"This cannot be the report's folder: {error.strerror or error}."
        raise InputError(cause, "Choose another with --out.", str(folder)) from None


def write_report(folder: Path, views: Mapping[str, str], evidence: Mapping[str, str]) -> None:
    """Both map paths within the folder to texts."""
    files = {name: _signed(name, text) for name, text in evidence.items()} | dict(views)
    with _turn(folder):
        write_files({folder / name: text for name, text in files.items()})
        for path in (folder / EVIDENCE).glob("paper-*/claim-*"):
            name = path.relative_to(folder).as_posix()
            with suppress(OSError, UnicodeError):
                if name not in files and _is_ours(name, path):
                    path.unlink()
                    path.parent.rmdir()
                    path.parent.parent.rmdir()


def _signed(name: str, text: str) -> str:
    """The last line tells a later run that nobody has edited or renamed the file since we wrote it."""
    text = text.rstrip("\n") + "\n"
    checksum = hashlib.sha256((name + text).encode(errors="backslashreplace")).hexdigest()[:16]
    return f"{text}{_COMMENTS[Path(name).suffix]} Written by odecheck report; checksum {checksum}\n"


def _is_ours(name: str, path: Path) -> bool:
    if path.suffix not in _COMMENTS or path.is_symlink() or not path.is_file():
        return False
    text = path.read_bytes().decode()
    return text == _signed(name, re.sub(r"(?m)^.*\n\Z", "", text))


@contextmanager
def _turn(folder: Path) -> Iterator[None]:
    """Two runs at once take turns, so that all the files are of one. Without locks, each file is still whole."""
    with ExitStack() as stack:
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):
                handle = os.open(folder, os.O_RDONLY)
                stack.callback(os.close, handle)
                fcntl.flock(handle, fcntl.LOCK_EX)
        yield
