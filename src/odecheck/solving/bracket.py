"""A formula with parts that could not be expressed, held between a weaker and a stronger one that have none."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from odecheck.algebra.formulas.formula import FALSE, TRUE, UNKNOWN, Formula, leaves, taking_unknown
from odecheck.algebra.reals.tower import Tower
from odecheck.solving.solver import PATIENCE, Proof, Solver
from odecheck.solving.witnesses import Witness

ROUNDS = 4


class Bracket:
    """The search for solutions of a formula that may hold UNKNOWN: a solution must not need it, nor a proof deny it."""

    def __init__(self, tower: Tower, formula: Formula, deadline: float, seed: int, shown: Iterable[int] = ()) -> None:
        self.possible = Solver(tower, taking_unknown(formula, TRUE), deadline, seed, frozenset(shown))
        self.sure = self.possible
        if UNKNOWN in leaves(formula):
            self.sure = Solver(tower, taking_unknown(formula, FALSE), deadline, seed, frozenset(shown))
        self._has_no_sure = False
        #: Solutions that need UNKNOWN: the places at which a closer look is most likely to pay.
        self.suspects: list[Witness] = []

    @property
    def is_over(self) -> bool:
        return self.possible.is_late or (self._has_no_sure and self.possible.unprovable)

    def round(self, effort: int, patience: int = PATIENCE) -> Iterator[Proof | Witness]:
        if self.sure is self.possible:
            yield from self.sure.round(effort, patience)
            return
        if not self.possible.unprovable:
            if isinstance(outcome := next(self.possible.round(effort, patience), None), Proof):
                yield outcome
                return
            if outcome:
                self.possible.unprovable = True
                self.suspects.append(outcome)
        for outcome in () if self._has_no_sure else self.sure.round(effort, patience):
            if isinstance(outcome, Proof):
                self._has_no_sure = True
            else:
                yield outcome

    def first(self, rounds: int = ROUNDS) -> Proof | Witness | None:
        for effort in range(rounds):
            if (outcome := next(self.round(effort), None)) or self.is_over:
                return outcome
        return None
