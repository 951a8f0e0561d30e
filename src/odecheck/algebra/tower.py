"""A tower of real quantities: free variables, and others defined from earlier ones (roots, `exp`, `log`, ...).

A quantity that depends on no free variable is a constant, and the sign of a polynomial in constants is decided here:
by ball arithmetic where it is not zero, and by algebra where it is. No tolerance enters.
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field
from typing import Any

from flint import arb, ctx

from odecheck.algebra.facts import Facts, Product
from odecheck.algebra.formula import ANY, EQ, FALSE, GT, LT, NE, UNKNOWN, Formula, sign_of, times
from odecheck.algebra.poly import ONE, SCRATCH, Poly, to_fmpq
from odecheck.algebra.ratio import Ratio
from odecheck.algebra.scalars import Complex, Scalar, Unknown, complex_number, mapped

#: Bits of precision after which a constant that involves `exp` or `log` is no longer hoped to differ from zero.
TRANSCENDENTAL_BITS = 2048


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
    balls: dict[int, Any] = field(default_factory=dict)


class Tower:
    def __init__(self) -> None:
        self.quantities: list[Quantity] = [Quantity("scratch")]
        self.facts = Facts({})
        self._known: dict[Hashable, int] = {}
        self._signs: dict[Poly, int] = {}
        self._related: list[int] = []

    def free(self, name: str, signs: int = ANY) -> int:
        """A new free variable."""
        return self._add(Quantity(name), signs)

    def defined(self, key: Hashable, signs: int, make: Callable[[int], Quantity]) -> Ratio:
        """The quantity known by a key, made from its number if it is new."""
        if key not in self._known:
            self._known[key] = index = self._add(make(len(self.quantities)), signs)
            if self.quantities[index].enclose:
                ball = self.ball(Poly.variable(index), 64)
                self.facts.variables[index] = GT if ball > 0 else LT if ball < 0 else signs
        return Ratio.variable(self._known[key])

    def _add(self, quantity: Quantity, signs: int) -> int:
        index = len(self.quantities)
        self.quantities.append(quantity)
        self.facts.variables[index] = signs
        if quantity.relation:
            self._related.insert(0, index)
        return index

    def is_free(self, variable: int) -> bool:
        return not (self.quantities[variable].function or self.quantities[variable].enclose)

    def is_constant(self, variables: Iterable[int]) -> bool:
        return all(self.quantities[variable].enclose for variable in variables)

    def support(self, variables: Iterable[int]) -> set[int]:
        """These quantities, and all those from which they are defined."""
        found, stack = set(), list(variables)
        while stack:
            if (variable := stack.pop()) not in found:
                found.add(variable)
                quantity = self.quantities[variable] if variable < len(self.quantities) else Quantity("")
                stack += quantity.argument.variables if quantity.argument else ()
                stack += quantity.relation.degrees if quantity.relation else ()
        return found

    def reduced(self, poly: Poly) -> Poly:
        for variable in self._related if poly.degrees else ():
            relation = self.quantities[variable].relation
            if relation and variable in poly.degrees:
                poly = poly.remainder(relation, variable)
        return poly

    def tidy(self, scalar: Scalar) -> Any:
        """The same value, reduced by the relations."""
        if not self._related:
            return scalar
        if isinstance(scalar, Complex):
            return complex_number(self.tidy(scalar.re), self.tidy(scalar.im))
        if not isinstance(scalar, Ratio):
            return mapped(scalar, self.tidy)
        top, bottom = self.reduced(scalar.top), self.reduced(scalar.bottom)
        if len(bottom.degrees) == 1 and (quantity := self.quantities[only := next(iter(bottom.degrees))]).minimal:
            assert quantity.relation
            inverse = bottom.univariate().xgcd(quantity.relation.univariate())[1]
            return Ratio(self.reduced(top * Poly.from_univariate(inverse, only)))
        return scalar if top is scalar.top and bottom is scalar.bottom else Ratio(top, bottom)

    def ball(self, value: Poly | Ratio, bits: int) -> Any:
        """A ball that holds a constant, computed with this many bits."""
        with ctx.workprec(bits):
            if isinstance(value, Ratio):
                top = self.ball(value.top, bits)
                return top if value.bottom is ONE else top / self.ball(value.bottom, bits)
            total = arb(0)
            for monomial, coefficient in value.terms():
                term = arb(to_fmpq(coefficient))
                for variable, exponent in monomial:
                    quantity = self.quantities[variable]
                    if bits not in quantity.balls:
                        assert quantity.enclose
                        quantity.balls[bits] = quantity.enclose(bits)
                    term *= quantity.balls[bits] ** exponent
                total += term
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
        poly = Poly.variable(SCRATCH) * value.bottom - value.top
        while poly.degrees.keys() - {SCRATCH}:
            quantity = self.quantities[variable := max(poly.degrees)]
            relation = quantity.relation or (quantity.annihilator and quantity.annihilator())
            if not relation:
                return None
            poly = self.reduced(poly.resultant(relation, variable))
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
        nonzero = len(poly.degrees) == 1 and self.quantities[next(iter(poly.degrees))].minimal
        bits, least = 64, None
        while True:
            ball = self.ball(poly, bits)
            if ball > 0 or ball < 0:
                return sign_of(ball)
            if bits == 256 and not nonzero and (norm := self.norm(Ratio(poly))) is not None:
                coefficients = [abs(c) for c in norm.coeffs()]
                lowest = next(c for c in coefficients if c)
                # Cauchy's bound: no root of the norm other than zero is nearer to zero than this.
                least, nonzero = lowest / (lowest + max(coefficients)), bool(coefficients[0])
            if least is not None and not nonzero and abs(ball) < arb(least):
                return EQ
            if bits >= TRANSCENDENTAL_BITS and least is None and not nonzero:
                raise Unknown("a number that involves exp, log or a power could not be told from zero")
            bits *= 2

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
