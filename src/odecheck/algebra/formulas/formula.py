"""Formulas over the reals: `and` and `or` of sign conditions on polynomials, with no quantifier and no negation.

A set of signs is a bit mask. UNKNOWN stands for a condition that could not be expressed: a proof must take it for
true and a witness for false, which is sound because the formulas are monotone.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from enum import Enum
from fractions import Fraction
from functools import reduce
from operator import mul
from typing import Any, Protocol

from odecheck.algebra.overrun import check_time
from odecheck.algebra.polynomials.poly import Poly
from odecheck.algebra.polynomials.ratio import Ratio

LT, EQ, GT = 1, 2, 4
LE, NE, GE, ANY = LT | EQ, LT | GT, GT | EQ, LT | EQ | GT


def sign_of(value: Any) -> int:
    value = value.numerator if type(value) is Fraction else value  # Fractions compare slowly.
    return GT if value > 0 else LT if value < 0 else EQ


def flipped(signs: int) -> int:
    return (signs & EQ) | (GT if signs & LT else 0) | (LT if signs & GT else 0)


def times(left: int, right: int) -> int:
    """The signs that a product can have."""
    zero = EQ if left & EQ and right else 0
    return zero | (right if left & GT else 0) | (flipped(right) if left & LT else 0)


class Truth(Enum):
    TRUE = "true"
    FALSE = "false"
    UNKNOWN = "unknown"


TRUE, FALSE, UNKNOWN = Truth.TRUE, Truth.FALSE, Truth.UNKNOWN


@dataclass(frozen=True)
class Atom:
    """The product of distinct irreducible factors has one of these signs. An equation has one factor: see `atom`."""

    factors: tuple[Poly, ...]
    signs: int


@dataclass(frozen=True)
class And:
    parts: tuple[Formula, ...]


@dataclass(frozen=True)
class Or:
    parts: tuple[Formula, ...]


class Rule(Protocol):
    """A condition on a list of real numbers."""

    def formula(self, entries: tuple[Ratio, ...], sign: SignTest, negated: bool) -> Formula: ...

    def work(self, entries: tuple[Ratio, ...]) -> int:
        """A guess at the work of writing the formula."""
        ...

    def screen(self, entries: Any) -> tuple[Any, Any]:
        """For each row of an array of floats: whether it may hold, and whether it may fail."""
        ...


@dataclass(frozen=True)
class Deferred:
    """A condition whose formula is large, left unwritten until substitutions have made its entries simple."""

    entries: tuple[Ratio, ...]
    rule: Rule
    negated: bool = False

    def written(self, sign: SignTest) -> Formula:
        return self.rule.formula(self.entries, sign, self.negated)


Formula = Truth | Atom | And | Or | Deferred
Leaf = Truth | Atom | Deferred
SignTest = Callable[[Ratio, int], Formula]


def truth(value: bool) -> Truth:
    return TRUE if value else FALSE


def atom(factors: tuple[Poly, ...], signs: int) -> Formula:
    """A product vanishes where one of its factors does."""
    if signs == EQ and len(factors) > 1:
        return Or(tuple(Atom((factor,), EQ) for factor in factors))
    return Atom(factors, signs)


def _join(kind: type[And] | type[Or], formulas: Iterable[Formula]) -> Formula:
    neutral, absorbing = (TRUE, FALSE) if kind is And else (FALSE, TRUE)
    kept: dict[object, Formula] = {}
    for formula in formulas:
        for part in formula.parts if isinstance(formula, kind) else (formula,):
            if isinstance(part, Atom):
                if isinstance(twin := kept.get(part.factors), Atom):
                    part = Atom(part.factors, part.signs & twin.signs if kind is And else part.signs | twin.signs)
                    if part.signs in (0, ANY):
                        return absorbing
                kept[part.factors] = part
            elif part is absorbing:
                return absorbing
            elif part is not neutral:
                kept[part] = part
    # Case splits multiply, so a formula can run away though each of its polynomials is small.
    check_time()
    parts = tuple(atom(p.factors, EQ) if isinstance(p, Atom) and p.signs == EQ else p for p in kept.values())
    return kind(parts) if len(parts) > 1 else next(iter(parts), neutral)


def every(formulas: Iterable[Formula]) -> Formula:
    """The conjunction; a generator is read no further than its first false part."""
    return _join(And, formulas)


def some(formulas: Iterable[Formula]) -> Formula:
    return _join(Or, formulas)


def both(*formulas: Formula) -> Formula:
    return _join(And, formulas)


def either(*formulas: Formula) -> Formula:
    return _join(Or, formulas)


def negation(formula: Formula) -> Formula:
    match formula:
        case Atom(factors, signs):
            return atom(factors, ANY ^ signs)
        case And(parts):
            return some(map(negation, parts))
        case Or(parts):
            return every(map(negation, parts))
        case Deferred():
            return replace(formula, negated=not formula.negated)
    return formula if formula is UNKNOWN else truth(formula is FALSE)


def rewritten(formula: Formula, change: Callable[[Leaf], Formula]) -> Formula:
    if isinstance(formula, And | Or):
        return _join(type(formula), (rewritten(part, change) for part in formula.parts))
    return change(formula)


def taking_unknown(formula: Formula, value: Truth) -> Formula:
    return rewritten(formula, lambda leaf: value if leaf is UNKNOWN else leaf)


def leaves(formula: Formula) -> Iterator[Leaf]:
    if isinstance(formula, And | Or):
        for part in formula.parts:
            yield from leaves(part)
    else:
        yield formula


def conjuncts(formula: Formula) -> tuple[Formula, ...]:
    return formula.parts if isinstance(formula, And) else () if formula is TRUE else (formula,)


def equation_of(formula: Formula) -> Poly | None:
    """The polynomial whose vanishing a formula states, if it states no more."""
    parts = formula.parts if isinstance(formula, Or) else (formula,)
    factors = [part.factors[0] for part in parts if isinstance(part, Atom) and part.signs == EQ]
    return reduce(mul, factors) if len(factors) == len(parts) else None


def polynomials(formula: Formula) -> list[Poly]:
    found: dict[Poly, None] = {}
    for leaf in leaves(formula):
        if isinstance(leaf, Atom):
            found |= dict.fromkeys(leaf.factors)
        elif isinstance(leaf, Deferred):
            found |= dict.fromkeys(part for entry in leaf.entries for part in (entry.top, entry.bottom))
    return list(found)


def variables(formula: Formula) -> set[int]:
    return {variable for poly in polynomials(formula) for variable in poly.degrees}


def size(formula: Formula) -> int:
    """The number of terms in its polynomials."""
    return sum(map(len, polynomials(formula)))
