"""Results kept between runs, as JSON with a checksum, under a key made from the content of all they depend on.

The cache lies in the user's own cache folder, so that someone else's claims cannot bring verdicts with them. It is an
economy and no more: an entry that cannot be read is computed again, and one that cannot be written is dropped.
"""

from __future__ import annotations

import functools
import hashlib
import json
import os
import re
import shutil
import time
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import fields, is_dataclass, replace
from fractions import Fraction
from pathlib import Path, PurePath
from typing import Any

from odecheck.files.objects import Model, Problem, Statement
from odecheck.files.statements import written
from odecheck.language.syntax import Call, Name, Node, Op, walk
from odecheck.running import edition
from odecheck.running.tasks import bottom_up

VARIABLE = "ODECHECK_CACHE_DIR"
#: Entries of another version of the code are deleted when none has been added for this long.
KEEP_SECONDS = 30 * 24 * 3600
#: The text of a value is hashed once it is longer than this.
_LONGEST = 200
_PLAIN = (str, int, float, complex, PurePath, type(None))


def folder() -> Path:
    if chosen := os.environ.get(VARIABLE):
        return Path(chosen).absolute()
    import platformdirs

    return platformdirs.user_cache_path("odecheck", appauthor=False)


def bare_model(model: Model) -> Model:
    """The model without what is only for show: its title, its file, its descriptions and its `let`s by name."""
    return replace(model, title="", definitions={}, about={}, path=None)


def bare_problem(problem: Problem) -> Problem:
    """The problem as workers get it. They see nothing that the key leaves out, so no verdict can depend on it."""
    rescaling = problem.rescaling and replace(problem.rescaling, source=bare_model(problem.rescaling.source))
    return replace(problem, model=bare_model(problem.model), rescaling=rescaling)


def bare_statement(statement: Statement) -> Statement:
    """Likewise, with only the `let`s that it uses, so that an edit of another does not renew its hint."""
    lets, trees, used = statement.definitions, list(written(statement)), set()
    while trees:
        for node in walk(trees.pop()):
            name = node.name if isinstance(node, Name) else node.function if isinstance(node, Call) else ""
            if name in lets and name not in used:
                used.add(name)
                trees.append(lets[name].body)
    definitions = {name: let for name, let in lets.items() if name in used}
    return replace(statement, problem=bare_problem(statement.problem), definitions=definitions)


class Keys:
    """Makes keys from plain values, Fractions, dataclasses and syntax trees. What many keys share is hashed once."""

    def __init__(self) -> None:
        # Each object is held, so that its id is not given to another.
        self._known: dict[int, tuple[object, str]] = {}

    def __call__(self, *parts: object) -> str:
        return _digest(self._text(parts))

    def _text(self, value: Any) -> str:
        if isinstance(value, _PLAIN):
            return ascii(value)
        if known := self._known.get(id(value)):
            return known[1]
        if isinstance(value, (tuple, list)):
            return f"[{','.join(map(self._text, value))}]"
        if isinstance(value, Fraction):
            return f"{value.numerator:x}/{value.denominator:x}"
        if isinstance(value, dict):
            return self._remember(value, self._text([*value, *value.values()]))
        if not is_dataclass(value):
            raise TypeError(f"A cache key cannot be made from {type(value).__name__}.")
        items: Iterable[Any] = bottom_up(value, self._known) if isinstance(value, Node) else (value,)
        for item in items:
            if isinstance(item, Op):  # Most nodes are.
                self._remember(item, repr(item.op) + ",".join([self._known[id(part)][1] for part in item.args]))
            else:
                self._remember(item, self._text([getattr(item, name) for name in _field_names(item.__class__)]))
        # Not the last text made here: another thread may have got to the value first.
        return self._known[id(value)][1]

    def _remember(self, value: object, content: str) -> str:
        text = f"{type(value).__name__}({content})"
        if len(text) > _LONGEST:
            text = "#" + _digest(text)
        self._known[id(value)] = value, text
        return text


@functools.cache
def _field_names(kind: Any) -> tuple[str, ...]:
    return tuple(field.name for field in fields(kind))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def key(*parts: object) -> str:
    """The key of a piece of work: give a name for its kind, then everything that it depends on."""
    return Keys()(*parts)


class Cache:
    """`get` and `put` of JSON data. When not `enabled` it holds nothing."""

    def __init__(self, enabled: bool = True) -> None:
        self._folder = folder() / f"results-{edition.digest()}" if enabled else None

    def get(self, key: str) -> Any:
        """What was put under the key, or None."""
        if self._folder:
            with suppress(OSError, ValueError, LookupError, TypeError, RecursionError):
                entry = json.loads((self._folder / f"{key}.json").read_bytes())
                if entry["checksum"] == _checksum(key, entry["data"]):
                    return entry["data"]
        return None

    def has_missed(self, paths: Iterable[Path]) -> bool:
        """Whether one of these files was written since the last entry, or the last asking. That is only a guess."""
        with suppress(OSError):
            if self._folder:
                last = self._folder.stat().st_mtime
                os.utime(self._folder)
                return any(path.stat().st_mtime > last for path in paths)
        return True

    def put(self, key: str, data: Any) -> None:
        if not (self._folder and edition.is_as_loaded()):
            return
        # Another run sees the old entry or the new one; after a power cut, the checksum tells.
        draft = self._folder / f"{os.urandom(8).hex()}.tmp"
        try:
            if not self._folder.is_dir():
                self._folder.mkdir(mode=0o700, parents=True, exist_ok=True)
                _forget_old_editions(self._folder.parent)
            draft.write_text(json.dumps({"checksum": _checksum(key, data), "data": data}), encoding="ascii")
            draft.replace(self._folder / f"{key}.json")
        except OSError:
            with suppress(OSError):
                draft.unlink()


def _checksum(key: str, data: Any) -> str:
    return _digest(edition.digest() + key + json.dumps(data))


def _forget_old_editions(root: Path) -> None:
    for old in root.iterdir():
        with suppress(OSError):
            if re.fullmatch("results-[0-9a-f]{32}", old.name) and old.stat().st_mtime < time.time() - KEEP_SECONDS:
                shutil.rmtree(old)
