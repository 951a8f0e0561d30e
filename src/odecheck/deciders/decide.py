"""The verdict on one claim: look for a counterexample, and for a proof that there is none, with rising effort."""

from __future__ import annotations

import sys
import time
import zlib
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from itertools import chain, islice

from odecheck.algebra.formula import both
from odecheck.deciders.boundary import is_boundary_only
from odecheck.deciders.evidence import advice, left_out
from odecheck.deciders.point import Oracle, Point
from odecheck.deciders.probe import Probe
from odecheck.deciders.proofs import concluded
from odecheck.deciders.sampling import Sampler
from odecheck.deciders.satisfy import ROUNDS, Hunt, Proof, Search
from odecheck.files.objects import Problem
from odecheck.language.printing import to_text
from odecheck.limits import MAX_DEPTH
from odecheck.meaning.formal.question import Question, strengthened
from odecheck.meaning.formal.scope import Want
from odecheck.results import Result

#: The share of the budget after which no new search is begun, and a further share that is kept for samples.
_SHARE, _SPARE = 0.7, 0.15
#: Points tried before the heavy work, and in all; with simulations, in all.
_FIRST_SAMPLES, _SAMPLES, _SIMULATED = 5, 120, 8
#: Exact solutions that may fail to be confirmed before the search is given up.
_MOST_UNCONFIRMED = 4


def decide(problem: Problem, budget: float = 20.0, provisional: Callable[[Result], None] | None = None) -> Result:
    """`provisional` is told what would stand if the work were cut short from outside, as it may have to be."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), 40 * MAX_DEPTH))
    return _Decision(problem, budget, provisional or (lambda _: None)).result()


class _Decision:
    def __init__(self, problem: Problem, budget: float, provisional: Callable[[Result], None]) -> None:
        deadline, spare = time.monotonic() + _SHARE * budget, _SPARE * budget
        trees = [*problem.model.equations.values(), problem.given, problem.holds]
        seed = zlib.crc32(" ".join(to_text(tree) for tree in trees if tree).encode()) % 1_000_000
        self.oracle, self.provisional = Oracle(deadline, seed), provisional
        self.question = question = Question.of(problem, self.oracle)
        self.since = len(question.scope.space.divisors) if question.admitted else 0
        failing = question.being(Want.FALSE)
        self.until = len(question.scope.space.divisors)
        self.hunt = Hunt(question.scope.tower, failing, deadline, seed, question.variables.values())
        at_points = Oracle(deadline + spare, seed, rounds=2)
        self.probe, self.sampler = Probe(question, at_points), Sampler(question, at_points)
        self.unconfirmed: list[Result | None] = []

    def is_late(self) -> bool:
        return time.monotonic() > self.sampler.oracle.deadline

    def result(self) -> Result:
        for effort in range(ROUNDS):
            if found := self._round(effort):
                return found
            self._suspect()
            if self.hunt.is_over or len(self.unconfirmed) >= _MOST_UNCONFIRMED:
                break
            if effort < 2 and not self.sampler.simulated:
                if found := self.sampler.extend(_SAMPLES if effort else _FIRST_SAMPLES, self.is_late):
                    return self._refuted(found)
                self.provisional(self._open(is_out_of_time=True))
            elif effort:
                break
        is_out_of_time = time.monotonic() > self.oracle.deadline
        for count in range(1, 1 + (_SIMULATED if self.sampler.simulated else _SAMPLES)):
            if found := self.sampler.extend(count, self.is_late):
                return self._refuted(found)
            if count == 1:
                self.provisional(self._open(is_out_of_time))
        return self._open(is_out_of_time)

    def _round(self, effort: int) -> Result | None:
        outcomes = self.hunt.round(effort)
        outcome = next(outcomes, None)
        if not effort and not isinstance(outcome, Proof) and (found := self.probe.from_scenarios()):
            return self._refuted(found)
        while outcome and len(self.unconfirmed) < _MOST_UNCONFIRMED:
            if isinstance(outcome, Proof):
                return self._noted(concluded(self.question, outcome, self.oracle))
            if (found := self.probe.from_witness(self.hunt, outcome)) and found.verdict == "refuted":
                return self._refuted(found)
            self.unconfirmed.append(found)
            outcome = next(outcomes, None)
        if self.stronger and not self.stronger.unprovable:
            if isinstance(outcome := next(self.stronger.round(effort), None), Proof):
                return self._noted(concluded(self.question, outcome, self.oracle))
            self.stronger.unprovable |= outcome is not None
        return None

    @cached_property
    def stronger(self) -> Search | None:
        """The search for a counterexample to a stronger claim, which may be easier to prove."""
        holds = self.question.variables and strengthened(self.question.problem.holds)
        if not holds:
            return None
        # The scope remembers its work by a node's identity, so the tree has to stay alive.
        self._stronger_holds = holds
        failing = both(self.question.admitted, self.question.scope.truth(holds, Want.FALSE))
        return Hunt(self.question.scope.tower, failing, self.oracle.deadline, self.oracle.seed).possible

    def _suspect(self) -> None:
        """Have the sampler look where the formula allows a counterexample but cannot vouch for it."""
        search, suspects = self.hunt.possible, self.hunt.suspects
        if suspects and self.question.variables and not self.sampler.simulated:
            near = chain([suspects.pop()], islice(search.samples((0, 1, 3)), _SAMPLES // 2))
            self.sampler.consider(filter(None, (Point.of(self.question, own, search.free) for own in near)))

    def _refuted(self, result: Result) -> Result:
        if result.numerical or not self.question.variables:
            return result
        self.provisional(result)
        return replace(result, boundary_only=is_boundary_only(self.question, self.oracle.deadline))

    def _open(self, is_out_of_time: bool) -> Result:
        """The verdict without a proof or a counterexample. An unconfirmed exact solution bars `supported`."""
        if doubt := next(filter(None, self.unconfirmed), None):
            return doubt
        return self._noted(self.sampler.result(self.hunt.sure.screened, advice(self.question, is_out_of_time)))

    def _noted(self, result: Result) -> Result:
        if not result.good:
            return result
        divisors = self.question.scope.space.divisors[self.since : self.until]
        return replace(result, notes=[*result.notes, *left_out(self.question, divisors)])
