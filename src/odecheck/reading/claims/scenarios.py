"""The sets of values that a paper's examples use, and which of them a sentence may mean."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from contextlib import suppress
from fractions import Fraction
from itertools import groupby, islice
from typing import NamedTuple

from odecheck.errors import InputError
from odecheck.files.scenarios import check_admitted
from odecheck.reading.arithmetic import value_of
from odecheck.reading.claims.draft import Fixed
from odecheck.reading.claims.reader import Reader
from odecheck.reading.claims.sentences import Math, Sentence
from odecheck.reading.claims.symbols import head_name

_MOST = 10


class Values(NamedTuple):
    """Values that are printed together, from this line of the running text."""

    line: int
    values: dict[str, Fraction]


class Scenarios:
    def __init__(self, reader: Reader) -> None:
        self.reader, self.model = reader, reader.model
        printed = [each for each in reader.paper.printed if each.name in self.model.parameters]
        groups = [
            list(group) for _, group in groupby(sorted(printed, key=lambda each: each.group), lambda each: each.group)
        ]
        self.sets = sorted(
            (Values(group[0].line, {each.name: each.value for each in group}) for group in groups),
            key=lambda each: each.line,
        )
        #: Those that give most parameters, and so start afresh; the others change the last of these.
        self.full = [each for each in self.sets if 2 * len(each.values) >= len(self.model.parameters)]

    def assignments(self, sentence: Sentence) -> list[tuple[Math, str, Fraction]]:
        """`\\beta = 0.3` in this very sentence."""
        found = []
        for math in sentence.maths:
            *lefts, right = self.reader.chain(math).equals
            value = right and value_of(right, lambda _: None)
            names = [name for name in map(head_name, lefts) if name in self.model.parameters]
            found += [(math, name, value) for name in names if isinstance(value, Fraction)]
        return found

    def is_in_example(self, sentence: Sentence) -> bool:
        """Whether values are given in its section, before it."""
        first = self.reader.nearby(sentence, len(self.reader.sentences))[0].lines[0]
        return any(first <= each.line <= sentence.lines[1] for each in self.sets)

    def candidates(self, sentence: Sentence, first: Fixed | None = None, without: Collection[str] = ()) -> list[Fixed]:
        """The likeliest first. The sentence's own values bind, and several for one parameter are alternatives."""
        own = [(name, value) for _, name, value in self.assignments(sentence) if name not in without]
        changes = [dict(own) | {name: value} for name, value in own] or [{}]
        bases = [
            *[self.model.scenarios.get("default", {}) | dict(first or ())] * (first is not None),
            *self._bases(sentence.lines[1]),
        ] or [{}]
        found = (self._admitted(base | change) for base in bases for change in changes)
        return list(islice(dict.fromkeys(each for each in found if each is not None), _MOST))

    def bases(self, sentence: Sentence, varied: Collection[str]) -> list[Fixed]:
        """For a parameter that is varied: the full sets, the last before the sentence first, and then the others."""
        line = sentence.lines[1]
        full = sorted(self.full, key=lambda each: (each.line > line, abs(each.line - line)))
        firsts: list[Fixed | None] = [tuple(each.values.items()) for each in full]
        return list(
            dict.fromkeys(at for first in firsts or [None] for at in self.candidates(sentence, first, varied)[:1])
        )

    def _bases(self, line: int) -> Iterator[dict[str, Fraction]]:
        before = [each for each in self.sets if each.line <= line]
        order = [*before[::-1], *self.sets[len(before) :]]
        last = [each for each in order if each in self.full][:1]
        for each in (*order[:2], *last, *(each for each in order if each in self.full), *order[2:]):
            place = self.sets.index(each)
            base = next(
                (full for full in (*self.sets[: place + 1][::-1], *self.sets[place:]) if full in self.full), each
            )
            earlier = {name: value for other in self.sets[: place + 1] for name, value in other.values.items()}
            default = self.model.scenarios.get("default", {})
            yield default | earlier | base.values | each.values
            if base is not each:
                yield default | base.values | earlier

    def _admitted(self, values: Mapping[str, Fraction]) -> Fixed | None:
        with suppress(InputError):
            if all(value in self.model.parameters[name] for name, value in values.items()):
                check_admitted(dict(values), self.model)
                return tuple((name, values[name]) for name in self.model.parameters if name in values)
        return None
