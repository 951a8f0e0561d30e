"""Which code computes results: all our own files, the libraries and the interpreter."""

from __future__ import annotations

import functools
import hashlib
import json
import platform
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

PACKAGE = Path(__file__).parents[1]
LIBRARIES = (
    "cvc5",
    "gmpy2",
    "hypothesis",
    "lark",
    "matplotlib",
    "mpmath",
    "numpy",
    "python-flint",
    "scipy",
    "sympy",
    "z3-solver",
)


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size


def _files(folder: Path) -> Iterator[Path]:
    """All but what Python, editors and other tools leave behind."""
    for path in folder.iterdir():
        if not path.name.startswith((".", "__pycache__")):
            yield from _files(path) if path.is_dir() else [path]


_STAMPS = {path: _stamp(path) for path in _files(PACKAGE)}


def is_as_loaded() -> bool:
    """False once odecheck is upgraded or edited under this process, whose workers may then run either version."""
    return all(_stamp(path) == stamp for path, stamp in _STAMPS.items())


@functools.cache
def versions() -> dict[str, str]:
    """The versions of those libraries, among the ones that can bear on a result, that are installed."""
    from importlib.metadata import PackageNotFoundError, version

    found = {}
    for library in LIBRARIES:
        with suppress(PackageNotFoundError):
            found[library] = version(library)
    return found


@functools.cache
def digest() -> str:
    """The same for two installations only if they compute the same results."""
    sources = {}
    for path in _STAMPS:
        with suppress(OSError):
            sources[path.relative_to(PACKAGE).as_posix()] = hashlib.sha256(path.read_bytes()).hexdigest()
    parts = [sources, versions(), sys.version, sys.platform, platform.machine()]
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:32]
