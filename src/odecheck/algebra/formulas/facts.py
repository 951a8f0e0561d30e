"""What is known of signs, and the simplification of formulas by it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from math import comb
from operator import and_, or_

from odecheck.algebra.formulas.formula import (
    ANY,
    EQ,
    FALSE,
    GE,
    GT,
    LE,
    LT,
    NE,
    TRUE,
    UNKNOWN,
    And,
    Atom,
    Deferred,
    Formula,
    Leaf,
    Or,
    atom,
    both,
    conjuncts,
    either,
    every,
    flipped,
    rewritten,
    sign_of,
    some,
    times,
)
from odecheck.algebra.polynomials.poly import ONE, ZERO, Poly
from odecheck.algebra.polynomials.ratio import Ratio
from odecheck.algebra.polynomials.scalars import Unknown

#: A product: the sign of its constant, and its irreducible factors with their powers.
Product = tuple[int, list[tuple[Poly, int]]]


class OutsideDomain(ArithmeticError):
    """A substitution put a value where a function, or a division, has none."""


class Facts:
    """The signs that variables can have, and those that some products of irreducible polynomials are known to have."""

    def __init__(
        self,
        variables: dict[int, int],
        products: dict[tuple[Poly, ...], int] | None = None,
        ceilings: dict[int, tuple[Fraction, bool]] | None = None,
    ) -> None:
        self.variables, self.products = variables, products or {}
        #: Positive numbers that some variables do not pass, as a share does not pass 1; and if they may reach them.
        self.ceilings = ceilings or {}

    def given(self, formula: Formula) -> Facts:
        """These facts and the atoms that a conjunction asserts."""
        variables, products, ceilings = dict(self.variables), dict(self.products), dict(self.ceilings)
        for part in conjuncts(formula):
            if not isinstance(part, Atom):
                continue
            first = part.factors[0]
            if len(part.factors) == 1 and (variable := first.as_variable) is not None:
                variables[variable] = variables.get(variable, ANY) & part.signs
                continue
            products[part.factors] = products.get(part.factors, ANY) & part.signs
            if (
                len(part.factors) == 1
                and part.signs in (LT, LE)
                and sum(first.degrees.values()) == 1
                and first.lead > 0
            ):
                (variable,) = first.degrees
                if (ceiling := (-first.at({variable: 0}).lead / first.lead, part.signs == LE))[0] > 0:
                    ceilings[variable] = min(ceiling, ceilings.get(variable, ceiling))
        return Facts(variables, products, ceilings)

    def evident(self, poly: Poly) -> int:
        """The signs that a polynomial can have, to judge by the signs of its terms."""
        if not poly.degrees:
            return sign_of(poly.lead)
        kinds = set(map(self.variables.get, poly.degrees))
        if kinds <= {GT, GE} and not (poly.common_sign and GE in kinds):
            return sign_of(poly.common_sign) if poly.common_sign else ANY
        signs = {variable: self.variables.get(variable, ANY) for variable in poly.degrees}
        if kinds <= {GT, GE}:
            strict = poly.at({variable: 0 for variable, sign in signs.items() if sign & EQ})
            return sign_of(poly.common_sign) | (0 if strict else EQ)
        seen, zero = 0, EQ
        for monomial, coefficient in poly.terms():
            term = sign_of(coefficient)
            for variable, exponent in monomial:
                term = times(term, signs[variable] if exponent % 2 else _squared(signs[variable]))
            seen, zero = seen | term & NE, zero & term
            if seen == NE:
                return ANY if len(poly) > 1 else term
        return seen | zero

    def of_factor(self, factor: Poly) -> int:
        signs = self.evident(factor) & self.products.get((factor,), ANY)
        if signs & NE == NE and not self.ceilings.keys().isdisjoint(factor.degrees):
            signs &= self._under_ceilings(factor)
        return signs

    def _under_ceilings(self, poly: Poly) -> int:
        """Below a ceiling a polynomial is a mean of its Bernstein coefficients; at either end, the outer one."""
        variable = next((v for v in poly.degrees if v in self.ceilings and not self.variables.get(v, ANY) & LT), None)
        if variable is None or (poly.common_sign and self.evident(poly) in (LT, GT)):
            return self.evident(poly)
        (ceiling, is_reached), degree = self.ceilings[variable], poly.degrees[variable]
        scaled, signs = [own.scaled(ceiling**k) for k, own in enumerate(poly.coefficients(variable))], list[int]()
        for k in range(degree + 1):
            signs.append(
                self._under_ceilings(sum((scaled[j].scaled(comb(degree - j, k - j)) for j in range(k + 1)), ZERO))
            )
            if (seen := reduce(or_, signs)) & NE == NE:
                return ANY
        ends = (signs[0] & self.variables[variable]) | (signs[-1] if is_reached else 0)
        return seen & NE | (reduce(and_, signs) | ends) & EQ

    def product(self, value: Ratio) -> Product:
        """A product with the sign of a value. What is evidently of one sign is not factored."""
        sign, factors = GT, []
        for poly in (value.top,) if value.bottom is ONE else (value.top, value.bottom):
            if (evident := self.evident(poly)) in (LT, EQ, GT):
                sign = times(sign, evident)
                continue
            constant, found = poly.factors()
            sign = times(sign, sign_of(constant))
            factors += [(factor, power) for factor, power in found if poly is value.top or power % 2]
        return sign, factors

    def of(self, value: Ratio) -> int:
        """The signs that a value can have."""
        sign, factors = self.product(value)
        for factor, power in factors:
            sign = times(sign, self.of_factor(factor) if power % 2 else _squared(self.of_factor(factor)))
        return sign

    def sign(self, value: Ratio, signs: int) -> Formula:
        """The formula that says that a value, whose denominator is not zero, has one of these signs."""
        return self.condition(self.product(Ratio(value.top) if signs in (EQ, NE) else value), signs)

    def condition(self, product: Product, signs: int) -> Formula:
        sign, factors = product
        odd: dict[Poly, int] = {}
        may_vanish: dict[Poly, None] = {}
        for factor, power in factors:
            known = self.of_factor(factor)
            if power % 2 and known & NE == NE and signs & NE in (LT, GT):
                if odd.pop(factor, None) is None:
                    odd[factor] = known
                    continue
            elif power % 2 and known & NE == LT:
                sign = flipped(sign)
            if not known & NE:
                sign = EQ
            elif known & EQ:
                may_vanish[factor] = None
        if sign == EQ:
            return TRUE if signs & EQ else FALSE
        core = self._atom(odd, signs if sign == GT else flipped(signs))
        if not may_vanish:
            return core
        if signs & EQ:
            return either(core, *(Atom((factor,), EQ) for factor in may_vanish))
        return both(core, *(Atom((factor,), NE) for factor in may_vanish))

    def _atom(self, factors: dict[Poly, int], signs: int) -> Formula:
        ordered = tuple(sorted(factors, key=lambda poly: (len(poly), hash(poly))) if len(factors) > 1 else factors)
        possible = GT
        for known in factors.values():
            possible = times(possible, known)
        possible &= self.products.get(ordered, ANY)
        if not possible & signs:
            return FALSE
        return TRUE if not possible & ~signs else atom(ordered, signs & possible)

    def _again(self, leaf: Atom) -> Formula:
        return self.condition((GT, [(factor, 1) for factor in leaf.factors]), leaf.signs)

    def simplified(self, formula: Formula) -> Formula:
        """An equivalent formula where these facts hold. Each part of a conjunction is read in the light of the rest."""
        if isinstance(formula, Atom):
            return self._again(formula)
        if isinstance(formula, Or):
            return some(map(self.simplified, formula.parts))
        while isinstance(formula, And):
            # An atom is simplified only by atoms that come before it, so that none is used to drop itself.
            facts, kept = self, []
            for part in sorted(formula.parts, key=_weight):
                kept.append(simple := facts.simplified(part))
                if simple is FALSE:
                    return FALSE
                if isinstance(simple, Atom | And):
                    facts = facts.given(simple)
            before, formula = _atoms(formula), every(kept)
            if _atoms(formula) == before:
                break
        return formula


def _atoms(formula: Formula) -> set[Atom]:
    return {part for part in conjuncts(formula) if isinstance(part, Atom)}


def _weight(formula: Formula) -> tuple[int, int]:
    return (len(formula.factors), len(formula.factors[0])) if isinstance(formula, Atom) else (1_000, 0)


def _squared(signs: int) -> int:
    return signs & EQ | (GT if signs & NE else 0)


def changed(
    formula: Formula,
    affected: Iterable[int],
    change: Callable[[Ratio], Ratio],
    product: Callable[[Ratio], Product],
    facts: Facts,
) -> Formula:
    """The formula after a substitution, `change`, for the affected variables."""
    affected = set(affected)
    products: dict[Poly, Product] = {}

    def anew(leaf: Leaf) -> Formula:
        if isinstance(leaf, Deferred):
            return replace(leaf, entries=tuple(map(change, leaf.entries)))
        if not isinstance(leaf, Atom) or all(affected.isdisjoint(factor.degrees) for factor in leaf.factors):
            return leaf
        sign = GT
        factors: list[tuple[Poly, int]] = []
        for factor in leaf.factors:
            if factor not in products:
                value = change(Ratio(factor))
                products[factor] = product(value)
            sign, factors = times(sign, products[factor][0]), factors + products[factor][1]
        return facts.condition((sign, factors), leaf.signs)

    def guarded(leaf: Leaf) -> Formula:
        try:
            return anew(leaf)
        except (OutsideDomain, ZeroDivisionError):
            # A leaf stands beside the condition that it is defined, so its own truth no longer matters.
            return FALSE
        except Unknown:
            return UNKNOWN

    return rewritten(formula, guarded)


RELATIONS = {"<": LT, "<=": LE, "==": EQ, "!=": NE, ">=": GE, ">": GT}
