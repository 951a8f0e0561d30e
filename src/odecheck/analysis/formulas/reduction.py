"""Conditions without the parts that follow from what is known.

Source: Dillig, Dillig and Aiken, "Small formulas for large programs" (SAS 2010). A part is dropped only on a proof, so
where time runs out a condition is longer than it need be, and still exact.
"""

from __future__ import annotations

from dataclasses import dataclass, field

from odecheck import clock
from odecheck.algebra.formulas.formula import (
    ANY,
    FALSE,
    GT,
    LT,
    TRUE,
    And,
    Atom,
    Formula,
    Or,
    both,
    every,
    negation,
    size,
    some,
)
from odecheck.algebra.reals.tower import Tower
from odecheck.verdicts.point import Oracle

#: The share of the time left that one question may take.
_SHARE = 0.15


@dataclass
class Prover:
    tower: Tower
    deadline: float
    _answers: dict[Formula, bool] = field(default_factory=dict)

    @property
    def is_late(self) -> bool:
        return clock.is_past(self.deadline)

    def never(self, *formulas: Formula) -> bool:
        """Whether it is proved that no values meet all the formulas."""
        formula = self.tower.facts.simplified(both(*formulas))
        if formula is FALSE or self.is_late:
            return formula is FALSE
        if formula not in self._answers:
            now = clock.now()
            oracle = Oracle(now + _SHARE * (self.deadline - now))
            self._answers[formula] = oracle(self.tower, formula)[0] is FALSE
        return self._answers[formula]

    def reduced(self, formula: Formula, known: Formula) -> Formula:
        """A formula that says the same wherever `known` holds."""
        formula = self.tower.facts.given(known).simplified(formula)
        if isinstance(formula, Atom):
            return self._atom(formula, known)
        if not isinstance(formula, And | Or):
            return formula
        parts, is_and = sorted(formula.parts, key=size, reverse=True), isinstance(formula, And)
        for k, part in enumerate(parts):
            others = [*parts[:k], *parts[k + 1 :]]
            parts[k] = self.reduced(part, both(known, every(others) if is_and else negation(some(others))))
        shorter = every(parts) if is_and else some(parts)
        return shorter if _shape(shorter) == _shape(formula) else self.reduced(shorter, known)

    def _atom(self, atom: Atom, known: Formula) -> Formula:
        if self.never(known, negation(atom)):
            return TRUE
        if self.never(known, atom):
            return FALSE
        for factor in atom.factors if len(atom.factors) > 1 else ():
            for sign in (GT, LT):
                if self.never(known, atom, Atom((factor,), ANY ^ sign)):
                    own = Atom((factor,), sign)
                    return self.reduced(both(own, self.tower.facts.given(own).simplified(atom)), known)
        return atom


def _shape(formula: Formula) -> object:
    """The polynomials of a formula and how they are joined, in no order."""
    if isinstance(formula, And | Or):
        return type(formula), frozenset(map(_shape, formula.parts))
    return formula.factors if isinstance(formula, Atom) else formula
