"""Computations that branch on the signs of values that are not known yet.

`sqrt(u)` is one thing where u ≥ 0 and another where u < 0. Code here is written as if it could ask, and is run once for
each answer. With every parameter fixed there is only ever one answer, so one translation serves both kinds of claim.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from odecheck.algebra.formulas.formula import FALSE, TRUE, Formula, both, negation, some
from odecheck.algebra.polynomials.scalars import Unknown
from odecheck.algebra.reals.tower import Tower

T = TypeVar("T")


class Undefined(Exception):
    """A division by zero, or what the language counts as one."""


class _Impossible(Exception):
    """The answers given so far contradict each other."""


@dataclass(slots=True)
class Case(Generic[T]):
    condition: Formula
    outcome: T | Undefined | Unknown


@dataclass
class _Exploration:
    #: The answers, each with all conditions up to it, that the present run repeats and then extends.
    script: list[Case[Any]]
    asked: int
    pending: list[list[Case[Any]]]
    failures: list[Case[Any]]

    @property
    def condition(self) -> Formula:
        return self.script[self.asked - 1].condition if self.asked else TRUE


class Paths:
    def __init__(self, tower: Tower) -> None:
        self.tower = tower
        self._current = _Exploration([], 0, [], [])

    @property
    def condition(self) -> Formula:
        """The answers that the innermost computation has been given so far."""
        return self._current.condition

    def explore(self, compute: Callable[[], T]) -> list[Case[T]]:
        """Every outcome of a computation, with its condition. Together the conditions leave nothing out."""
        outer, own = self._current, _Exploration([], 0, [[]], [])
        found: list[Case[T]] = []
        self._current = own
        try:
            while own.pending:
                own.script, own.asked = own.pending.pop(), 0
                try:
                    outcome = compute()
                    found.append(Case(own.condition, outcome))
                except (Undefined, Unknown) as failure:
                    own.failures.append(Case(own.condition, failure.with_traceback(None)))
                except _Impossible:
                    pass
        finally:
            self._current = outer
        for kind in (Undefined, Unknown) if own.failures else ():
            if alike := [case for case in own.failures if isinstance(case.outcome, kind)]:
                found.append(Case(some(case.condition for case in alike), alike[0].outcome))
        return found

    def choose(self, cases: Sequence[Case[T]]) -> T:
        """The outcome of one case in this run; other runs take the others."""
        if len(cases) == 1 and cases[0].condition is TRUE and not isinstance(cases[0].outcome, Exception):
            return cases[0].outcome
        own = self._current
        if own.asked == len(own.script):
            live: list[Case[Any]] = []
            for case in cases:
                if (condition := self.tower.facts.simplified(both(own.condition, case.condition))) is not FALSE:
                    (own.failures if isinstance(case.outcome, Exception) else live).append(
                        Case(condition, case.outcome)
                    )
            if not live:
                raise _Impossible
            own.pending += [[*own.script, case] for case in reversed(live[1:])]
            own.script.append(live[0])
        own.asked += 1
        return own.script[own.asked - 1].outcome  # type: ignore[return-value]

    def holds(self, formula: Formula) -> bool:
        if formula is TRUE or formula is FALSE:
            return formula is TRUE
        return self.choose([Case(formula, True), Case(negation(formula), False)])
