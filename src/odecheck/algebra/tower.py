"""A tower of real quantities: free variables, and others defined from earlier ones (roots, `exp`, `log`, ...).

A quantity that depends on no free variable is a constant, and the sign of a polynomial in constants is decided here:
by ball arithmetic where it is not zero, and by algebra where it is. No tolerance enters.

Balls are cheap and that algebra is not. So a large constant is given a name, and is expanded only if it may be zero.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from functools import cache, partial
from math import prod
from typing import Any

from flint import arb, ctx

from odecheck.algebra.facts import Facts, Product
from odecheck.algebra.formula import ANY, EQ, FALSE, GT, LT, NE, UNKNOWN, Formula, sign_of, times
from odecheck.algebra.poly import ONE, SCRATCH, Poly, to_fmpq
from odecheck.algebra.ratio import Ratio
from odecheck.algebra.scalars import Complex, Scalar, Unknown, complex_number, mapped

#: Bits of precision after which a constant that involves `exp` or `log` is no longer hoped to differ from zero.
TRANSCENDENTAL_BITS = 2048
#: Bits after which no constant is refined further.
MOST_BITS = 1 << 22
#: The most terms that a constant may have before it is named: with an opaque quantity in it, and without.
_OPAQUE_TERMS, _PLAIN_TERMS = 8, 120


@dataclass
class Quantity:
    name: str
    #: For a function of earlier quantities: `root` (of this `degree`), `exp`, `log`, `sin` or `cos`, and its argument.
    function: str | None = None
    argument: Ratio | None = None
    degree: int = 1
    #: A polynomial, monic in this quantity, that vanishes; values are kept reduced by it.
    relation: Poly | None = None
    #: Such a polynomial where it is too costly to find or to reduce by, except to tell zero from nearly zero.
    annihilator: Callable[[], Poly] | None = None
    #: For a constant: a ball that holds it, for a number of bits.
    enclose: Callable[[int], Any] | None = None
    #: The relation is irreducible over the rationals, so that a reduced polynomial in it alone is not zero.
    minimal: bool = False
    #: For a constant: exact arithmetic with it is costly, or of no use.
    opaque: bool = False
    #: For a named constant: what it stands for.
    definition: Ratio | None = None
    balls: dict[int, Any] = field(default_factory=dict)

    def ball(self, bits: int) -> Any:
        if bits not in self.balls:
            assert self.enclose
            with ctx.workprec(bits):
                self.balls[bits] = self.enclose(bits)
        return self.balls[bits]


@cache
def _generator(index: int) -> Poly:
    """A variable in a ring with room to spare. To move between two large rings takes the product of their sizes."""
    if index < 64:
        return Poly.variable(index)
    return Poly(Poly.variable((1 << index.bit_length()) - 1).raw.context().gen(index))


class Tower:
    def __init__(self) -> None:
        self.quantities: list[Quantity] = [Quantity("scratch")]
        self.facts = Facts({})
        self._known: dict[Hashable, int] = {}
        self._signs: dict[Poly, int] = {}
        self._related: set[int] = set()
        self._opaque: set[int] = set()
        self._supports: list[frozenset[int]] = [frozenset([SCRATCH])]
        self._expansions: dict[int, Ratio] = {}
        #: Each gives constants that are known to be zero: equations, at a point that was found to solve them.
        self.vanishing: list[Callable[[], list[Ratio]]] = []

    def free(self, name: str, signs: int = ANY) -> int:
        """A new free variable."""
        return self._add(Quantity(name), signs)

    def defined(self, key: Hashable, signs: int, make: Callable[[int], Quantity]) -> Ratio:
        """The quantity known by a key, made from its number if it is new."""
        if key not in self._known:
            self._known[key] = index = self._add(make(len(self.quantities)), signs)
            if self.quantities[index].enclose:
                ball = self.quantities[index].ball(64)
                self.facts.variables[index] = GT if ball > 0 else LT if ball < 0 else signs
        return Ratio(_generator(self._known[key]))

    def _add(self, quantity: Quantity, signs: int) -> int:
        index = len(self.quantities)
        self.quantities.append(quantity)
        self.facts.variables[index] = signs
        if quantity.relation:
            self._related.add(index)
        parents = {*(quantity.argument.variables if quantity.argument else ())}
        parents |= quantity.relation.degrees.keys() - {index} if quantity.relation else set()
        self._supports.append(frozenset({index, *self.support(parents)}))
        if quantity.enclose and (quantity.opaque or parents & self._opaque):
            self._opaque.add(index)
        return index

    def is_free(self, variable: int) -> bool:
        return not (self.quantities[variable].function or self.quantities[variable].enclose)

    def is_constant(self, variables: Iterable[int]) -> bool:
        return all(self.quantities[variable].enclose for variable in variables)

    def support(self, variables: Iterable[int]) -> set[int]:
        """These quantities, and all those from which they are defined."""
        found: set[int] = set()
        for variable in variables:
            found |= self._supports[variable] if variable < len(self._supports) else {variable}
        return found

    def reduced(self, poly: Poly, fully: bool = False) -> Poly:
        """By the relations; but by those of opaque constants only if `fully`."""
        if not self._related.isdisjoint(poly.degrees):
            for variable in sorted(self.support(poly.degrees) & self._related, reverse=True):
                quantity = self.quantities[variable]
                if quantity.relation and variable in poly.degrees and (fully or not quantity.opaque):
                    poly = poly.remainder(quantity.relation, variable)
        return poly

    def tidy(self, scalar: Scalar) -> Any:
        """The same value, reduced by the relations; or named, if it is a large constant."""
        if isinstance(scalar, Complex):
            return complex_number(self.tidy(scalar.re), self.tidy(scalar.im))
        if not isinstance(scalar, Ratio):
            return mapped(scalar, self.tidy)
        if not (variables := scalar.variables):
            return scalar
        is_opaque = not self._opaque.isdisjoint(variables)
        value = self._normal(scalar, fully=not is_opaque)
        if is_opaque:
            is_large = value.bottom is not ONE or len(value.top) > _OPAQUE_TERMS
        else:
            is_large = len(value.top) + len(value.bottom) > _PLAIN_TERMS
        return self.named(value) if is_large and self.is_constant(value.variables) else value

    def named(self, value: Ratio) -> Ratio:
        """A constant as a quantity of its own."""
        quantity = Quantity("constant", enclose=partial(self.ball, value), opaque=True, definition=value)
        return self.defined(("named", value), ANY, lambda _: quantity)

    def _normal(self, value: Ratio, fully: bool) -> Ratio:
        top, bottom = self.reduced(value.top, fully), self.reduced(value.bottom, fully)
        if fully and len(bottom.degrees) == 1 and (quantity := self.quantities[only := min(bottom.degrees)]).minimal:
            assert quantity.relation
            inverse = bottom.univariate().xgcd(quantity.relation.univariate())[1]
            return Ratio(self.reduced(top * Poly.from_univariate(inverse, only), fully))
        return value if top is value.top and bottom is value.bottom else Ratio(top, bottom)

    def expanded(self, value: Ratio) -> Ratio:
        """The same value, without named constants."""
        for variable in sorted(value.variables, reverse=True):
            if definition := self.quantities[variable].definition:
                if variable not in self._expansions:
                    self._expansions[variable] = self.expanded(definition)
                value = value.substitute({variable: self._expansions[variable]})
        return self._normal(value, fully=True)

    def ball(self, value: Poly | Ratio, bits: int) -> Any:
        """A ball that holds a constant, computed with this many bits."""
        with ctx.workprec(bits):
            if isinstance(value, Ratio):
                top = self.ball(value.top, bits)
                return top if value.bottom is ONE else top / self.ball(value.bottom, bits)
            if not value.degrees:
                return arb(to_fmpq(value.lead))
            total = arb(0)
            balls = [self.quantities[variable].ball(bits) for variable in value.degrees]
            for exponents, coefficient in zip(value.exponents, value.raw.coeffs(), strict=True):
                total += prod((x**e for x, e in zip(balls, exponents, strict=False) if e), start=arb(coefficient))
            return total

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
            if not relation:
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
        """A bound below which a constant is zero (Cauchy's, on its norm); 0 if it is not zero; None if none is known."""
        if (norm := self.norm(value)) is None:
            return None
        coefficients = [abs(c) for c in norm.coeffs()]
        lowest = next(c for c in coefficients if c)
        return 0 if coefficients[0] else lowest / (lowest + max(coefficients))

    def _is_known_zero(self, poly: Poly) -> bool:
        """Whether it has a common factor with a constant that is zero, and the rest of that constant is not."""
        for source in self.vanishing if not self._opaque.isdisjoint(poly.degrees) else ():
            for zero in (self.expanded(value).top for value in source()):
                if zero and (common := zero.gcd(poly)) is not ONE and abs(self.ball(zero // common, 1024)) > 0:
                    return True
        return False

    def product(self, value: Ratio) -> Product:
        """A product that has the sign of a value, with the signs of constant factors decided."""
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
        try:
            sign, factors = self.product(Ratio(value.top) if signs in (EQ, NE) else value)
        except Unknown:
            return UNKNOWN
        plain: list[tuple[Poly, int]] = []
        for factor, power in factors:
            own, rational = self._rationalised(factor)
            sign = times(sign, own if power % 2 else times(own, own))
            plain += [(part, power * inner) for part, inner in rational]
        return self.facts.condition((sign, plain), signs)

    def _rationalised(self, factor: Poly) -> Product:
        """Where a and b have opposite known signs, a + b·√D has the sign of ±(a² − b²D), which has no root in it."""
        quantity = self.quantities[variable := max(factor.degrees)]
        if quantity.function == "root" and quantity.degree == 2 and quantity.argument and factor.degrees[variable] == 1:
            a, b = map(Ratio, factor.coefficients(variable))
            known = self.facts.of(a), self.facts.of(b)
            if known in ((GT, LT), (LT, GT)):
                sign, factors = self.product(a * a - b * b * quantity.argument)
                return times(sign, known[0]), factors
        return GT, [(factor, 1)]

    def signs(self, value: Ratio) -> int:
        """The signs that a value is known to be confined to."""
        return sum(sign for sign in (LT, EQ, GT) if self.sign(value, sign) is not FALSE)
