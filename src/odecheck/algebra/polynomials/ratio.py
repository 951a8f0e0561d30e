"""Rational functions in lowest terms."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from fractions import Fraction
from functools import cache
from typing import Any, TypeVar

from odecheck.algebra.polynomials.poly import ONE, Poly, horner

T = TypeVar("T")
#: Claims on one model do much the same arithmetic. Results with up to so many short terms in all are kept.
_MOST_TERMS_KEPT = 300_000
_kept: dict[Hashable, Ratio] = {}
_terms_kept = 0


def _remembered(operation: Callable[[Ratio, T], Ratio]) -> Callable[[Ratio, T], Ratio]:
    """The very same result each time, so that its degrees, its signs and its factors are found once too."""

    def remembering(first: Ratio, second: T) -> Ratio:
        global _terms_kept
        if (result := _kept.get(key := (operation, first, second))) is None:
            if _terms_kept > _MOST_TERMS_KEPT:
                _kept.clear()
                _terms_kept = 0
            result = _kept[key] = operation(first, second)
            length = 1 + result.top.raw.leading_coefficient().height_bits() // 256
            _terms_kept += 10 + int(length) * (len(first.top) + len(result.top) + len(result.bottom))
        return result

    return remembering


class Ratio:
    """`top/bottom`, where the two share no factor and `bottom` is `ONE` itself or has leading coefficient 1.

    Operators give way to richer scalars (complex numbers, jets), hence their loose types.
    """

    __slots__ = ("_hash", "bottom", "top")

    def __init__(self, top: Poly, bottom: Poly = ONE, *, coprime: bool = False) -> None:
        if bottom is not ONE:
            if not bottom:
                raise ZeroDivisionError
            if not coprime and (common := top.gcd(bottom)) is not ONE:
                top, bottom = top // common, bottom // common
            is_needed = top and bottom.degrees
            if (lead := bottom.raw.leading_coefficient()) != 1:
                top, bottom = top.over(lead), bottom.over(lead)
            bottom = bottom if is_needed else ONE
        self.top, self.bottom, self._hash = top, bottom, 0

    @staticmethod
    def of(value: Fraction | int) -> Ratio:
        return Ratio(Poly.constant(value))

    @staticmethod
    @cache
    def variable(index: int) -> Ratio:
        return Ratio(Poly.variable(index))

    @property
    def variables(self) -> set[int]:
        return {*self.top.degrees, *self.bottom.degrees}

    @property
    def rational(self) -> Fraction | None:
        return None if self.top.degrees or self.bottom is not ONE else self.top.lead

    @property
    def as_variable(self) -> int | None:
        return self.top.as_variable if self.bottom is ONE else None

    def __add__(self, other: Any) -> Any:
        if not isinstance(other, Ratio):
            return NotImplemented
        return self._sum(other)

    @_remembered
    def _sum(self, other: Ratio) -> Ratio:
        if self.bottom is ONE or other.bottom is ONE:
            top = self.top * other.bottom + other.top * self.bottom
            return Ratio(top, self.bottom * other.bottom, coprime=True)
        common = self.bottom.gcd(other.bottom)
        left, right = self.bottom // common, other.bottom // common
        return Ratio(self.top * right + other.top * left, left * other.bottom, coprime=common is ONE)

    def __sub__(self, other: Any) -> Any:
        return self + -other

    def __mul__(self, other: Any) -> Any:
        if not isinstance(other, Ratio):
            return NotImplemented
        return self._product(other)

    @_remembered
    def _product(self, other: Ratio) -> Ratio:
        if self.bottom is ONE and other.bottom is ONE:
            return Ratio(self.top * other.top)
        left, right = Ratio(self.top, other.bottom), Ratio(other.top, self.bottom)
        return Ratio(left.top * right.top, left.bottom * right.bottom, coprime=True)

    def __truediv__(self, other: Any) -> Any:
        return self * other.inverse()

    def __neg__(self) -> Ratio:
        return self._product(_MINUS_ONE)

    @_remembered
    def __pow__(self, exponent: int) -> Ratio:
        top, bottom = (self.top, self.bottom) if exponent >= 0 else (self.bottom, self.top)
        return Ratio(top ** abs(exponent), bottom ** abs(exponent), coprime=True)

    def inverse(self) -> Ratio:
        return self**-1

    def __bool__(self) -> bool:
        return bool(self.top)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Ratio) and self.top == other.top and self.bottom == other.bottom

    def __hash__(self) -> int:
        if not self._hash:
            self._hash = hash((self.top, self.bottom))
        return self._hash

    def __repr__(self) -> str:
        return f"({self.top})/({self.bottom})"

    def substitute(self, values: Mapping[int, Ratio]) -> Ratio:
        """Put values for variables, one after another: no value may mention a variable that has one."""
        result = self
        if self.bottom is ONE:
            # FLINT puts in all the numbers at once. With a denominator, the order might decide whether it vanishes.
            result = Ratio(self.top.at({v: number for v, x in values.items() if (number := x.rational) is not None}))
        for variable, value in values.items():
            if variable in result.top.degrees or variable in result.bottom.degrees:
                result = result._with((variable, value))
        return result

    @_remembered
    def _with(self, change: tuple[int, Ratio]) -> Ratio:
        variable, value = change
        top, bottom = (horner(part.coefficients(variable), value.top, value.bottom) for part in (self.top, self.bottom))
        excess = self.top.degrees.get(variable, 0) - self.bottom.degrees.get(variable, 0)
        return Ratio(top * value.bottom ** max(-excess, 0), bottom * value.bottom ** max(excess, 0))


def cleared(ratios: Iterable[Ratio]) -> list[Poly]:
    """The ratios times their least common denominator."""
    ratios, common = list(ratios), ONE
    for ratio in ratios:
        if ratio.bottom is not ONE:
            common = common * (ratio.bottom // common.gcd(ratio.bottom))
    return [ratio.top if common is ONE else ratio.top * (common // ratio.bottom) for ratio in ratios]


NOUGHT = Ratio.of(0)
UNIT = Ratio(ONE)
TWO = Ratio.of(2)
_MINUS_ONE = Ratio.of(-1)
