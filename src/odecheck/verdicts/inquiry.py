"""One claim on its way to a verdict: what the deciders share, and the form that each of them has."""

from __future__ import annotations

import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

from odecheck import clock
from odecheck.algebra.formulas.formula import Formula
from odecheck.algebra.overrun import Overrun, until
from odecheck.files.objects import Problem
from odecheck.language.printing import to_text
from odecheck.language.syntax import Node
from odecheck.meaning.formal.question import Question
from odecheck.meaning.formal.scope import Want
from odecheck.results import Probing, Result
from odecheck.solving.bracket import Bracket
from odecheck.verdicts.evidence import advice, left_out
from odecheck.verdicts.point import Oracle
from odecheck.verdicts.refutations import Refuter
from odecheck.verdicts.sampling import Sampler

T = TypeVar("T")
#: Shares of the budget. By the first, the translation and the first searches give way to samples; after the second no
#: search goes on; and by the third the samples end.
FIRST, SEARCH, SAMPLES = 0.3, 0.7, 0.85


class Translation:
    """The search for values at which a claim fails. With `by_roots`, the roots of a cubic are taken one by one."""

    def __init__(self, question: Question, oracle: Oracle, deadline: float, by_roots: bool = False) -> None:
        self.question, space = question, question.scope.space
        space.by_roots = by_roots
        #: What `holds` divides by.
        self.divisors: list[tuple[Node | str, Formula]] = []
        try:
            with until(deadline):
                since = len(space.divisors) if question.admitted else 0
                failing = question.being(Want.FALSE)
            self.divisors = space.divisors[since:]
        except Overrun:
            question.abandon()
            failing = question.being(Want.FALSE)
        self.bracket: Bracket = oracle.bracket(question, failing)


@dataclass
class Inquiry:
    problem: Problem
    budget: float
    probing: Probing = field(default_factory=Probing)
    #: Is told what would stand if the work were cut short from outside, as it may have to be.
    provisional: Callable[[Result], None] = lambda _: None
    #: Verdicts on exact solutions that the direct evaluator did not confirm. Any of them bars `supported`.
    unconfirmed: list[Result | None] = field(default_factory=list)
    _known: dict[object, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.start, self._strikes = clock.now(), clock.strikes()
        trees = [*self.problem.model.equations.values(), self.problem.given, self.problem.holds]
        seed = zlib.crc32(" ".join(to_text(tree) for tree in trees if tree).encode()) % 1_000_000
        self.oracle = Oracle(self.start + SEARCH * self.budget, seed)
        self.at_points = Oracle(self.start + SAMPLES * self.budget, seed, rounds=2)
        self.question = Question.of(self.problem, self.oracle)

    def once(self, compute: Callable[[Inquiry], T | None]) -> T | None:
        """What a decider keeps between its turns. Work that was given up is not begun again."""
        if compute not in self._known:
            self._known[compute] = None
            self._known[compute] = compute(self)
        return self._known[compute]  # type: ignore[no-any-return]

    def deadline(self, share: float) -> float:
        """With nothing free there are no samples to make way for."""
        return self.start + self.budget * (share if self.question.variables else max(share, SEARCH))

    @property
    def probing_deadline(self) -> float:
        return self.deadline(1) + self.probing.seconds

    @property
    def is_cut_short(self) -> bool:
        return clock.strikes() > self._strikes

    @cached_property
    def translation(self) -> Translation:
        return Translation(self.question, self.oracle, self.deadline(FIRST))

    @property
    def translated(self) -> Question | None:
        """The question, if some decider has had `holds` translated. That may take long, and not all of them need it."""
        return self.translation.question if "translation" in vars(self) else None

    def retranslate(self, translation: Translation) -> None:
        self.translation = translation
        vars(self).pop("refuter", None)

    @cached_property
    def refuter(self) -> Refuter:
        return Refuter(self.translation.question, self.at_points)

    @cached_property
    def sampler(self) -> Sampler:
        return Sampler(self.translation.question, self.at_points)

    @cached_property
    def left_out(self) -> list[str]:
        return left_out(self.translated, self.translation.divisors) if self.translated else []

    def open_verdict(self) -> Result:
        """The verdict without a proof or a counterexample."""
        if doubt := next(filter(None, self.unconfirmed), None):
            return doubt
        why = advice(self.translation.question, self.is_cut_short)
        return self.sampler.tally.result(self.translation.bracket.sure.screened, why)


class Decider(NamedTuple):
    """A way to a verdict. `attempt` takes an effort, and gives None, or raises Overrun, where it reaches none."""

    name: str
    attempt: Callable[[Inquiry, int], Result | None]
    applies: Callable[[Inquiry], object] = lambda _: True
