"""The hint for a refuted claim: the likeliest small edit that a decider then finds good."""

from __future__ import annotations

import sys
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from odecheck.deciders.decide import decide
from odecheck.errors import InputError
from odecheck.files.objects import Statement
from odecheck.files.statements import repose
from odecheck.hints import printed, wording
from odecheck.hints.drafts import HOLDS, Draft, Edit
from odecheck.hints.samples import floats_of, gathered
from odecheck.hints.screen import Screen
from odecheck.hints.sites import Sites
from odecheck.hints.slips import KINDS, slips_at
from odecheck.hints.subjects import hypotheses, unlikely_sites
from odecheck.hints.trivial import is_trivial
from odecheck.language.syntax import walk
from odecheck.limits import MAX_DEPTH
from odecheck.results import Result

#: The most edited claims that go to the deciders.
_MOST_DECISIONS = 3
#: The screen tries no further site once it has evaluated this many nodes.
_MOST_WORK = 100_000


@dataclass(frozen=True)
class Mend:
    """A good statement, near a refuted one. It has no edits if it differs in a parameter's value."""

    statement: Statement
    edits: tuple[Edit, ...]
    sentence: str


def hint_for(statement: Statement, result: Result, budget: float) -> str | None:
    mend = mend_for(statement, result, budget)
    return mend.sentence if mend else None


def mend_for(statement: Statement, result: Result, budget: float) -> Mend | None:
    """`result` is the statement's refutation. Counts of work end the search; `budget`, in seconds, is a last guard."""
    if result.verdict != "refuted" or result.counterexample is None:
        return None
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 40 * MAX_DEPTH))
    with np.errstate(all="ignore"):
        return _Search(Draft(statement), result, time.monotonic() + budget).mend()


class _Search:
    def __init__(self, draft: Draft, result: Result, deadline: float) -> None:
        self.draft, self.result, self.deadline = draft, result, deadline
        self.counterexample = result.counterexample or {}
        self.decisions = 0

    def mend(self) -> Mend | None:
        value = self._true_value() if HOLDS in self.draft.trees else None
        if self.result.numerical:
            return value
        if not value:
            return self._edit("It holds")
        if not all(map(printed.is_mistyped, value.edits)) and (
            cause := self._parameter() or self._edit("The printed value follows")
        ):
            return Mend(cause.statement, cause.edits, f"{value.sentence} {cause.sentence}")
        return value

    def _checked(self, statement: Statement, edits: Sequence[Edit], sentence: str) -> Mend | None:
        if self.decisions == _MOST_DECISIONS or (seconds := self.deadline - time.monotonic()) <= 0:
            return None
        self.decisions += 1
        result = decide(statement.problem, seconds)
        caveat = " This is numerical." if result.numerical else " This is supported by samples, not proved."
        return Mend(statement, tuple(edits), sentence + caveat * (result.verdict != "proved")) if result.good else None

    def _true_value(self) -> Mend | None:
        edits = printed.true_threshold(self.draft, self.counterexample)
        if not edits and printed.comparisons(self.draft):
            edits = printed.true_digits(self.draft, floats_of(self.draft, [self.counterexample]))
        return (
            self._checked(self.draft.edited(*edits), edits, wording.true_values(self.draft, edits)) if edits else None
        )

    def _parameter(self) -> Mend | None:
        if not (found := printed.explaining_value(self.draft, floats_of(self.draft, [self.counterexample]))):
            return None
        (name, value), fixed = found, self.draft.statement.problem.fixed
        new, old = (f"{Decimal(x.numerator) / x.denominator:.12g}" for x in (value, fixed[name]))
        try:
            statement = repose(self.draft.statement, fixed=fixed | {name: value})
        except InputError:
            return None
        return self._checked(statement, (), f"The printed value follows from `{name} = {new}` in place of `{old}`.")

    def _edit(self, opening: str) -> Mend | None:
        for edit in self._candidates():
            if self.decisions == _MOST_DECISIONS:
                break
            try:
                statement = self.draft.edited(edit)
            except InputError:
                continue
            if not is_trivial(self.draft.statement.problem, statement.problem):
                sentence = f"{opening} if {wording.change(self.draft, edit)}{wording.formula(self.draft, edit)}."
                if mend := self._checked(statement, [edit], sentence):
                    return mend
        return None

    def _candidates(self) -> Iterator[Edit]:
        screen = Screen(self.draft, gathered(self.draft, self.counterexample, self.deadline))
        if not screen.sees:
            return
        sites, unlikely = Sites(self.draft), unlikely_sites(self.draft)

        def rank(edit: Edit) -> tuple[bool, bool, bool, int]:
            is_conclusion = edit.kind == "strictness" and edit.place == HOLDS
            return id(edit.site) in unlikely, is_conclusion, edit.place.key == "let", len(list(walk(edit.site)))

        for kind in KINDS:
            found: list[Edit] = []
            for site in sites.all:
                if screen.work > _MOST_WORK or time.monotonic() > self.deadline:
                    break
                if screen.could_mend(site, kind) and (edits := slips_at(sites, site, kind)):
                    found += screen.survivors(edits)
            yield from sorted(found, key=rank)
        yield from (edit for edit in hypotheses(self.draft) if screen.is_enough(edit.new))
