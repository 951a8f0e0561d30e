"""The hint for a refuted claim: the likeliest small edit that a decider then finds good."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from decimal import Decimal
from itertools import product
from typing import Any

import numpy as np

from odecheck import clock, results
from odecheck.errors import InputError
from odecheck.files.objects import Statement
from odecheck.files.statements import repose
from odecheck.hints import printed, wording
from odecheck.hints.drafts import HOLDS, Draft, Edit
from odecheck.hints.samples import floats_of, gathered
from odecheck.hints.screen import Screen
from odecheck.hints.sites import Sites
from odecheck.hints.slips import KINDS, applies, slips_at
from odecheck.hints.subjects import hypotheses, unlikely_sites
from odecheck.hints.trivial import is_trivial
from odecheck.language.printing import to_text
from odecheck.language.syntax import Node, walk
from odecheck.limits import allow_deep_trees
from odecheck.meaning.direct.evaluate import evaluate
from odecheck.results import Result
from odecheck.verdicts.decide import decide

#: The most edited claims that go to the deciders.
_MOST_DECISIONS = 3
#: The screen tries no further site once it has evaluated this many nodes.
_MOST_WORK = 40_000
#: So many neighbouring sites are screened in one evaluation, which costs little more than that of one.
_TOGETHER = 24
#: The common kinds are screened one by one, since the search often ends there; the rest together, which costs less.
_TIERS = [*([kind] for kind in list(KINDS)[:4]), list(KINDS)[4:]]


@dataclass(frozen=True)
class Mend:
    """A good statement, near a refuted one. After true digits, the edits and the sentence go on to their cause."""

    statement: Statement
    edits: tuple[results.Edit, ...]
    sentence: str


def hint_for(statement: Statement, result: Result, budget: float) -> dict[str, Any] | None:
    """The fields of a Result that a hint fills, as JSON."""
    mend = mend_for(statement, result, budget)
    return {"hint": mend.sentence, "edits": list(map(asdict, mend.edits))} if mend else None


def mend_for(statement: Statement, result: Result, budget: float) -> Mend | None:
    """`result` is the statement's refutation. Counts of work end the search; `budget`, in seconds, is a last guard."""
    if result.verdict != "refuted" or result.counterexample is None:
        return None
    allow_deep_trees()
    # A claim with numbers beyond the range of floats cannot be screened.
    with np.errstate(all="ignore"), suppress(OverflowError):
        return _Search(Draft(statement), result, clock.now() + budget).mend()
    return None


def _size(node: Node | None) -> int:
    return len(list(walk(node)))


class _Search:
    def __init__(self, draft: Draft, result: Result, deadline: float) -> None:
        self.draft, self.result, self.deadline = draft, result, deadline
        self.counterexample = result.counterexample or {}
        self.point = floats_of(draft, [self.counterexample])
        self.decisions = 0

    def mend(self) -> Mend | None:
        if rounded := self._rounded():
            return rounded
        edits = self._true_values() if HOLDS in self.draft.trees else []
        value = self._edited(edits, wording.true_values(edits))
        if self.result.numerical:
            return value
        if not value:
            return self._edit("It holds")
        if not printed.comparisons(self.draft) or all(map(printed.is_mistyped, edits)):
            return value
        cause = self._parameter() or self._edit("The printed value follows")
        return (
            Mend(cause.statement, value.edits + cause.edits, f"{value.sentence} {cause.sentence}") if cause else value
        )

    def _edited(self, edits: Sequence[Edit], sentence: str) -> Mend | None:
        if not edits:
            return None
        try:
            statement = self.draft.edited(*edits)
        except InputError:
            return None
        if is_trivial(self.draft.statement.problem, statement.problem):
            return None
        formulas = {place: to_text(tree) for place, tree in self.draft.edited_trees(edits).items()}
        data = [
            results.Edit(e.kind, *e.place, to_text(e.site) if e.site else None, to_text(e.new), formulas[e.place])
            for e in edits
        ]
        return self._checked(statement, data, sentence)

    def _checked(self, statement: Statement, edits: Sequence[results.Edit], sentence: str) -> Mend | None:
        if self.decisions == _MOST_DECISIONS or (seconds := self.deadline - clock.now()) <= 0:
            return None
        self.decisions += 1
        result = decide(statement.problem, seconds)
        if result.notes and evaluate(statement.problem, self.counterexample, self.result.seeds).holds == "undefined":
            # It is good only because the values at which it failed now divide by zero.
            return None
        is_probed = result.probed or self.counterexample.keys() <= statement.problem.fixed.keys()
        if result.verdict == "supported" and (result.cut_short or not is_probed):
            return None
        caveat = " This is numerical." if result.numerical else " This is supported by samples, not proved."
        return Mend(statement, tuple(edits), sentence + caveat * (result.verdict != "proved")) if result.good else None

    def _rounded(self) -> Mend | None:
        sentence = "The printed number is right to its digits: write `~` for `==`, which asks for exact equality."
        return self._edited(printed.roundings(self.draft), sentence)

    def _true_values(self) -> list[Edit]:
        edits = printed.true_threshold(self.draft, self.counterexample)
        if not edits and printed.comparisons(self.draft):
            edits = printed.true_digits(self.draft, self.point)
        if not edits and self.counterexample.keys() <= self.draft.statement.problem.fixed.keys():
            edits = printed.true_fractions(self.draft, self.point)
        return edits

    def _parameter(self) -> Mend | None:
        if not (found := printed.explaining_value(self.draft, self.point)):
            return None
        (name, value), fixed = found, self.draft.statement.problem.fixed
        new, old = (f"{Decimal(x.numerator) / x.denominator:.12g}" for x in (value, fixed[name]))
        try:
            statement = repose(self.draft.statement, fixed=fixed | {name: value})
        except InputError:
            return None
        edit = results.Edit("value", "value", name, old, new, str(value))
        return self._checked(statement, [edit], f"The printed value follows from `{name} = {new}` in place of `{old}`.")

    def _edit(self, opening: str) -> Mend | None:
        for edit in self._candidates():
            if self.decisions == _MOST_DECISIONS:
                break
            sentence = f"{opening} if {wording.change(self.draft, edit)}{wording.formula(self.draft, edit)}."
            if mend := self._edited([edit], sentence):
                return mend
        return None

    def _candidates(self) -> Iterator[Edit]:
        screen = Screen(self.draft, gathered(self.draft, self.counterexample, self.deadline))
        sites = Sites(self.draft)
        if self.result.boundary_only:
            # On a boundary equilibria meet and eigenvalues vanish, and floats cannot be relied on to see the failure.
            strict = (edit for site in sites.all for edit in slips_at(sites, site, "strictness"))
            yield from filter(screen.leaves_out_counterexample, strict)
        if not screen.sees:
            return
        doubtful = screen.in_doubtful_points
        unlikely = unlikely_sites(self.draft) - doubtful
        for kinds, is_unlikely in product(_TIERS, (False, True)):
            found: list[Edit] = []
            chosen = [site for site in sites.all if (id(site.node) in unlikely) == is_unlikely]
            chosen = [site for site in chosen if any(applies(kind, site) for kind in kinds)]
            for start in range(0, len(chosen), _TOGETHER):
                if screen.work > _MOST_WORK or clock.is_past(self.deadline):
                    break
                hopeful = screen.hopeful(chosen[start : start + _TOGETHER], kinds[0])
                found += screen.survivors([e for site in hopeful for k in kinds for e in slips_at(sites, site, k)])
            found = sorted(found, key=lambda edit: id(edit.site) in screen.in_entries)
            yield from sorted(found, key=lambda e: (kinds.index(e.kind), id(e.site) not in doubtful, self._rank(e)))
        yield from (edit for edit in hypotheses(self.draft) if screen.is_enough(edit.new))

    def _rank(self, edit: Edit) -> tuple[int, ...]:
        """Keep the conclusion strong, add nothing, edit the statement before its `let`s, and edit little."""
        is_weaker = edit.kind == "strictness" and edit.place == HOLDS
        is_longer = _size(self.draft.edited_trees([edit])[edit.place]) > _size(self.draft.trees[edit.place])
        is_longer |= edit.kind == "missing factor"
        is_in_let, size = edit.place.key == "let", _size(edit.site)
        # What `R0 < 1` lacks is lacking in the formula for R0.
        return is_weaker, is_longer, is_longer and size == 1 and not is_in_let, is_in_let, size
