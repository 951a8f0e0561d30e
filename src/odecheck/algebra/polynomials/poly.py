"""Polynomials over the rationals in numbered variables: FLINT's, made hashable and free of a fixed ring."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterator, Mapping
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any, Generic, TypeVar

from flint import fmpq, fmpq_mpoly_ctx, fmpq_poly

from odecheck.algebra.overrun import allow

#: The variable kept free for an indeterminate of the moment, such as the λ of a characteristic polynomial.
SCRATCH = 0

#: Of a larger polynomial in many variables only repeated factors, and those that lack a variable, are split off. To
#: show that the rest is irreducible takes seconds, and no proof rests on it.
_MOST_TERMS_FACTORED = 1000

_NOUGHT = fmpq(0)
T = TypeVar("T")
Monomial = tuple[tuple[int, int], ...]


@cache
def _ring(size: int) -> Any:
    return fmpq_mpoly_ctx.get(("v", size), "lex")


def _ring_with(variable: int) -> Any:
    # FLINT's gcd and factorisation slow down with every variable of the ring, used or not.
    # But large rings grow by doubling: to move between two of them takes the product of their sizes.
    return _ring(8 * (variable // 8 + 1) if variable < 64 else 1 << variable.bit_length())


def to_fraction(value: Any) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def to_fmpq(value: Fraction | int) -> Any:
    return fmpq(value.numerator, value.denominator)


class _kept(Generic[T]):
    """`functools.cached_property` without the lock that Python 3.11 takes for each of millions of polynomials."""

    def __init__(self, compute: Callable[[Poly], T]) -> None:
        self._compute, self._name = compute, compute.__name__

    def __get__(self, poly: Poly, _: object = None) -> T:
        value = poly.__dict__[self._name] = self._compute(poly)
        return value


class Poly:
    """An immutable polynomial."""

    def __init__(self, raw: Any) -> None:
        self.raw = raw

    @staticmethod
    @lru_cache(maxsize=1024)
    def constant(value: Fraction | int) -> Poly:
        return Poly(_ring(8).constant(to_fmpq(value)))

    @staticmethod
    @cache
    def variable(index: int) -> Poly:
        return Poly(_ring_with(index).gen(index))

    @staticmethod
    def monomial(powers: Monomial) -> Poly:
        result = ONE
        for variable, exponent in powers:
            result = result * Poly.variable(variable) ** exponent
        return result

    @staticmethod
    def from_univariate(poly: Any, variable: int) -> Poly:
        ring = _ring_with(variable)
        before, after = (0,) * variable, (0,) * (ring.nvars() - variable - 1)
        return Poly(ring.from_dict({(*before, k, *after): c for k, c in enumerate(poly.coeffs()) if c}))

    def _pair(self, other: Poly) -> tuple[Any, Any]:
        a, b = self.raw, other.raw
        left, right = a.context(), b.context()
        if left is right:
            return a, b
        return (self._in(right), b) if left.nvars() < right.nvars() else (a, other._in(left))

    def _in(self, ring: Any) -> Any:
        lifts: dict[int, Any] = self.__dict__.setdefault("lifts", {})
        size = ring.nvars()
        if size not in lifts:
            lifts[size] = self.raw.project_to_context(ring, {v: v for v in self.degrees})
        return lifts[size]

    def __add__(self, other: Poly) -> Poly:
        a, b = self._pair(other)
        return Poly(a + b)

    def __sub__(self, other: Poly) -> Poly:
        a, b = self._pair(other)
        return Poly(a - b)

    def __mul__(self, other: Poly) -> Poly:
        if self is ONE or other is ONE:
            return other if self is ONE else self
        allow(max(len(self), len(other), len(self) * len(other) // 100))
        a, b = self._pair(other)
        return Poly(a * b)

    def __floordiv__(self, other: Poly) -> Poly:
        a, b = self._pair(other)
        return Poly(a // b)

    def __neg__(self) -> Poly:
        return self._multiple(-self.raw)

    def _multiple(self, raw: Any) -> Poly:
        """A multiple by a number other than zero has the same degrees, which are slow to read from FLINT."""
        multiple = Poly(raw)
        multiple.degrees = self.degrees
        return multiple

    def __pow__(self, exponent: int) -> Poly:
        return self if exponent == 1 or self is ONE else Poly(self.raw**exponent)

    def __bool__(self) -> bool:
        return not self.raw.is_zero()

    def __len__(self) -> int:
        return len(self.raw)

    def __eq__(self, other: object) -> bool:
        if self is other:
            return True
        if not isinstance(other, Poly) or self._hash != other._hash:
            return False
        a, b = self._pair(other)
        return bool(a == b)

    def __hash__(self) -> int:
        return self._hash

    def __repr__(self) -> str:
        return str(self.raw)

    @_kept
    def _hash(self) -> int:
        lead = self.raw.leading_coefficient()
        return hash((len(self), tuple(self.degrees.items()), int(lead.p), int(lead.q)))

    @_kept
    def degrees(self) -> dict[int, int]:
        """The degree in each variable that occurs."""
        return {} if self.raw.is_constant() else {v: int(d) for v, d in enumerate(self.raw.degrees()) if d}

    @_kept
    def lead(self) -> Fraction:
        """The leading coefficient; of a constant, its value."""
        return to_fraction(self.raw.leading_coefficient())

    @_kept
    def common_sign(self) -> int:
        """The sign that all coefficients share, or 0."""
        raw = self.raw
        if raw.is_zero():
            return 0
        is_positive = raw.coefficient(0) > 0
        for place in range(1, len(raw)):
            if (raw.coefficient(place) > 0) != is_positive:
                return 0
        return 1 if is_positive else -1

    @_kept
    def as_variable(self) -> int | None:
        """The variable that this polynomial is, if it is one."""
        single = len(self) == 1 and sum(self.degrees.values()) == 1 and self.lead == 1
        return next(iter(self.degrees)) if single else None

    @_kept
    def exponents(self) -> list[tuple[int, ...]]:
        """For each term, the exponents of the variables in `degrees`."""
        return [tuple(map(int, monomial)) for monomial in self._compact().monoms()]

    def _compact(self) -> Any:
        return self.raw.project_to_context(_ring(len(self.degrees)), {v: k for k, v in enumerate(self.degrees)})

    def _spread(self, compact: Any) -> Poly:
        """The inverse of `_compact`."""
        return Poly(compact.project_to_context(_ring_with(max(self.degrees)), dict(enumerate(self.degrees))))

    def terms(self) -> Iterator[tuple[Monomial, Fraction]]:
        if not self.degrees:
            yield from [((), self.lead)] if self else []
            return
        for exponents, coefficient in zip(self.exponents, self.raw.coeffs(), strict=True):
            yield tuple((v, e) for v, e in zip(self.degrees, exponents, strict=True) if e), to_fraction(coefficient)

    def collected(self, variables: Container[int]) -> dict[Monomial, Poly]:
        """The coefficient of each monomial in these variables."""
        if not any(v in variables for v in self.degrees):
            return {(): self} if self else {}
        found: dict[Monomial, dict[tuple[int, ...], Any]] = {}
        for exponents, coefficient in zip(self.exponents, self.raw.coeffs(), strict=True):
            powers = list(zip(self.degrees, exponents, strict=True))
            key = tuple((v, e) for v, e in powers if e and v in variables)
            found.setdefault(key, {})[tuple(0 if v in variables else e for v, e in powers)] = coefficient
        return {key: self._spread(_ring(len(self.degrees)).from_dict(terms)) for key, terms in found.items()}

    def scaled(self, factor: Fraction | int) -> Poly:
        return self if factor == 1 else Poly(self.raw * to_fmpq(factor))

    def over(self, coefficient: Any) -> Poly:
        """Divided by one of FLINT's rationals."""
        return self._multiple(self.raw / coefficient)

    def gcd(self, other: Poly) -> Poly:
        if not self.degrees.keys() & other.degrees.keys():
            return ONE
        allow(len(self) + len(other))
        a, b = self._pair(other)
        divisor = a.gcd(b)
        return ONE if divisor.is_one() else Poly(divisor)

    def derivative(self, variable: int) -> Poly:
        return Poly(self.raw.derivative(variable)) if variable in self.degrees else ZERO

    def resultant(self, other: Poly, variable: int) -> Poly:
        a, b = self._pair(other)
        return Poly(a.resultant(b, variable))

    def at(self, values: Mapping[int, Fraction | int]) -> Poly:
        used = {v: to_fmpq(value) for v, value in values.items() if v in self.degrees}
        if len(used) < len(self.degrees) or not used:
            return Poly(self.raw.subs(used)) if used else self
        # To evaluate is many times quicker than to substitute.
        return Poly(_ring(8).constant(self.raw(*[used.get(v, _NOUGHT) for v in range(self.raw.context().nvars())])))

    def coefficients(self, variable: int) -> list[Poly]:
        """The coefficients of the powers of a variable, lowest first."""
        if variable not in self.degrees:
            return [self]
        known: dict[int, list[Poly]] = self.__dict__.setdefault("splits", {})
        if variable not in known:
            rest, generator, found = self.raw, self.raw.context().gen(variable), []
            for _ in range(self.degrees[variable]):
                rest, low = divmod(rest, generator)
                found.append(Poly(low))
            known[variable] = [*found, Poly(rest)]
        return [*known[variable]]

    def univariate(self) -> Any:
        """This polynomial in one variable, as FLINT's univariate kind."""
        coefficients = [fmpq(0)] * (sum(self.degrees.values()) + 1)
        for monomial, coefficient in self.raw.terms():
            coefficients[int(sum(monomial))] = coefficient
        return fmpq_poly(coefficients)

    def remainder(self, divisor: Poly, variable: int) -> Poly:
        """The pseudo-remainder in a variable: the true one where the divisor is monic in it."""
        degree = divisor.degrees[variable]
        if self.degrees.get(variable, 0) < degree:
            return self
        *lower, lead = divisor.coefficients(variable)
        if len(divisor.degrees) == 1:
            a, b = self._pair(divisor)
            return Poly(a % b)
        rest = self.coefficients(variable)
        while len(rest) > degree:
            top = rest.pop()
            if top:
                rest = rest if lead == ONE else [c * lead for c in rest]
                rest[-degree:] = [c - top * d for c, d in zip(rest[-degree:], lower, strict=True)]
        return horner(rest, Poly.variable(variable), ONE)

    def factors(self) -> tuple[Fraction, tuple[tuple[Poly, int], ...]]:
        """A constant and the irreducible factors, each primitive with a positive leading coefficient."""
        return _factors(self) if self.degrees else (self.lead, ())


@lru_cache(maxsize=20_000)
def _factors(poly: Poly) -> tuple[Fraction, tuple[tuple[Poly, int], ...]]:
    allow(len(poly))
    compact = poly._compact()
    is_huge = len(poly) > _MOST_TERMS_FACTORED and len(poly.degrees) > 5
    constant, factors = compact.factor_squarefree() if is_huge else compact.factor()
    found = [(poly._spread(factor), int(power)) for factor, power in factors]
    return to_fraction(constant), tuple(sorted(found, key=lambda pair: (len(pair[0]), tuple(pair[0].degrees.items()))))


def horner(coefficients: list[Poly], top: Poly, bottom: Poly) -> Poly:
    """The polynomial with these coefficients, lowest first, at top/bottom, times bottom to its degree."""
    result, power = coefficients[-1], ONE
    for coefficient in reversed(coefficients[:-1]):
        power = power * bottom
        result = result * top + coefficient * power
    return result


ZERO, ONE = Poly(_ring(8).constant(0)), Poly(_ring(8).constant(1))
