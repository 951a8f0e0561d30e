"""A tower of real quantities, and the signs of polynomials in them.

The sign of a constant is decided by ball arithmetic where it is not zero, and by algebra where it is.
No tolerance enters.
"""

from __future__ import annotations

from collections.abc import Callable
from math import prod
from typing import Any

from flint import arb

from odecheck.algebra.formulas.facts import Product
from odecheck.algebra.formulas.formula import EQ, FALSE, GT, LT, NE, UNKNOWN, Formula, sign_of, times, truth
from odecheck.algebra.polynomials.poly import ONE, SCRATCH, Poly
from odecheck.algebra.polynomials.ratio import Ratio
from odecheck.algebra.polynomials.scalars import Unknown
from odecheck.algebra.reals.binomials import of_same_sign
from odecheck.algebra.reals.quantities import Quantities, height

#: Bits of precision after which a constant that involves `exp` or `log` is no longer hoped to differ from zero.
TRANSCENDENTAL_BITS = 2048
#: Bits after which no constant is refined further.
MOST_BITS = 1 << 22
#: A resultant cannot be interrupted, and one that is larger than this takes many seconds, or minutes.
_MOST_RESULTANT_WORK = 4 * 10**12


def _resultant_work(first: Poly, second: Poly, variable: int) -> int:
    """A guess, from bounds on its terms and on their bits, and the order of Sylvester's matrix."""
    m, n = first.degrees[variable], second.degrees[variable]
    others = (first.degrees.keys() | second.degrees.keys()) - {variable}
    terms = prod(first.degrees.get(v, 0) * n + second.degrees.get(v, 0) * m + 1 for v in others)
    return terms**2 * (height(first) * n + height(second) * m) * (m + n)


class Tower(Quantities):
    def __init__(self) -> None:
        super().__init__()
        self._signs: dict[Poly, int] = {}
        self._products: dict[Ratio, Product] = {}
        #: For a constant that was found to solve equations, what gives their left sides there, which are zero.
        self.vanishing: dict[int, Callable[[], list[Ratio]]] = {}

    def accurate(self, value: Ratio, bits: int) -> Any:
        """A ball that holds a constant and has this many correct bits, as far as the constant is known."""
        if self.constant_sign(value.top) == EQ:
            return arb(0)
        working = 64
        while (ball := self.ball(value, working)).rel_accuracy_bits() < bits and working < 1 << 16:
            working *= 2
        return ball

    def norm(self, value: Ratio) -> Any:
        """A non-zero polynomial over the rationals that has this constant as a root, or None if none is known."""
        value = self.expanded(value)
        poly = Poly.variable(SCRATCH) * value.bottom - value.top
        while poly.degrees.keys() - {SCRATCH}:
            quantity = self.quantities[variable := max(poly.degrees)]
            relation = quantity.relation or (quantity.annihilator and quantity.annihilator())
            if not relation or _resultant_work(poly, relation, variable) > _MOST_RESULTANT_WORK:
                return None
            poly = self.expanded(Ratio(poly.resultant(relation, variable))).top
        return poly.univariate() if poly else None

    def constant_sign(self, poly: Poly) -> int:
        """LT, EQ or GT."""
        poly = self.reduced(poly)
        if not poly.degrees:
            return sign_of(poly.lead)
        if poly not in self._signs:
            self._signs[poly] = self._decide(poly)
        return self._signs[poly]

    def _decide(self, poly: Poly) -> int:
        bits, gap, is_costly = 64, None, not self._opaque.isdisjoint(poly.degrees)
        while True:
            ball = self.ball(poly, bits)
            if ball > 0 or ball < 0:
                return sign_of(ball)
            if gap is None and bits == (1024 if is_costly else 256):
                whole = self.expanded(Ratio(poly))
                if not whole or self._is_known_zero(whole.top):
                    return EQ
                gap = 0 if self._is_minimal(whole.top) else self._gap(whole)
            if gap and abs(ball) < arb(gap):
                return EQ
            if bits >= (TRANSCENDENTAL_BITS if gap is None else MOST_BITS):
                raise Unknown("a number that involves exp, log or a power could not be told from zero")
            bits *= 2

    def _is_minimal(self, poly: Poly) -> bool:
        return len(poly.degrees) <= 1 and all(self.quantities[variable].minimal for variable in poly.degrees)

    def _gap(self, value: Ratio) -> Any:
        """Cauchy's bound, below which a constant is zero; 0 if it is not zero; None if it has no known norm."""
        if (norm := self.norm(value)) is None:
            return None
        coefficients = [abs(c) for c in norm.coeffs()]
        lowest = next(c for c in coefficients if c)
        return 0 if coefficients[0] else lowest / (lowest + max(coefficients))

    def _is_known_zero(self, poly: Poly) -> bool:
        """Whether division shows it to be a combination of constants that are known to be zero."""
        for variable in sorted(self.support(poly.degrees) & self.vanishing.keys(), reverse=True):
            for zero in filter(None, (self.expanded(value).top for value in self.vanishing[variable]())):
                common = zero.gcd(poly)
                if common is not ONE and abs(self.ball(zero // common, 1024)) > 0:
                    return True
                if not (poly := poly - poly // zero * zero):
                    return True
        return False

    def product(self, value: Ratio) -> Product:
        """A product that has the sign of a value, with the signs of constant factors decided."""
        if (rational := value.rational) is not None:
            return sign_of(rational), []
        top, bottom = self.reduced(value.top), self.reduced(value.bottom)
        if self.is_constant([*top.degrees, *bottom.degrees]):
            return times(self.constant_sign(top), self.constant_sign(bottom)), []
        sign, factors = self.facts.product(value if top is value.top and bottom is value.bottom else Ratio(top, bottom))
        kept = []
        for factor, power in factors:
            if self.is_constant(factor.degrees):
                own = self.constant_sign(factor)
                sign = times(sign, own if power % 2 else times(own, own))
            else:
                kept.append((factor, power))
        return sign, kept

    def sign(self, value: Ratio, signs: int) -> Formula:
        """The formula that says that a value, whose denominator is not zero, has one of these signs."""
        if (rational := value.rational) is not None:
            return truth(bool(sign_of(rational) & signs))
        value = Ratio(value.top) if signs in (EQ, NE) and value.bottom is not ONE else value
        if value not in self._products:
            try:
                self._products[value] = self._plain_product(value)
            except Unknown:
                return UNKNOWN
        return self.facts.condition(self._products[value], signs)

    def _plain_product(self, value: Ratio) -> Product:
        sign, factors = self.product(value)
        plain: list[tuple[Poly, int]] = []
        for factor, power in factors:
            own, rational = self._rationalised(factor)
            sign = times(sign, own if power % 2 else times(own, own))
            plain += [(part, power * inner) for part, inner in rational]
        return sign, plain

    def _rationalised(self, factor: Poly) -> Product:
        """Where a and b have opposite known signs, a + b·√D has the sign of ±(a² − b²D), which has no root in it."""
        quantity = self.quantities[variable := max(factor.degrees)]
        if quantity.function == "root" and quantity.degree == 2 and quantity.argument and factor.degrees[variable] == 1:
            a, b = map(Ratio, factor.coefficients(variable))
            known = self.facts.of(a), self.facts.of(b)
            if known in ((GT, LT), (LT, GT)):
                sign, factors = self.product(a * a - b * b * quantity.argument)
                return times(sign, known[0]), factors
        if (plain := of_same_sign(self, factor)) is not None:
            return self.product(plain)
        return GT, [(factor, 1)]

    def signs(self, value: Ratio) -> int:
        """The signs that a value is known to be confined to."""
        return sum(sign for sign in (LT, EQ, GT) if self.sign(value, sign) is not FALSE)
