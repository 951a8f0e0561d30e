"""mpmath numbers that carry a bound on their rounding error, so that a zero can be told from a tiny value.

A value smaller than its own error bound is a *tie*. It is taken to be zero, and the bound is noted, so that the caller
can start again with more digits until every tie is far too narrow for the inputs to hide anything in.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from functools import lru_cache
from math import inf
from typing import Any

import mpmath

#: A context of our own, so that the precision of a user's mpmath is never touched.
mp = mpmath.mp.clone()

EXACT = -inf
_SLACK = 4


class NoValue(Exception):
    """An expression has no value that the evaluator can give. The argument says why."""

    #: The innermost tree that has no value, and the point at which the equations were evaluated, if they were.
    culprit: Any = None
    point: Any = None


class Undefined(NoValue):
    """It divides by zero, or does what counts as that."""


class Unknown(NoValue):
    """It may have a value, but to give one would be a guess."""


class Ties:
    """What an evaluation has met that bears on the digits it needs, as binary logarithms."""

    #: The widest error bound within which a value was taken to be zero.
    widest: float = EXACT
    #: How far from 1 the largest or smallest value lay. So small a difference can hide in a tie: 1 + exp(-900) > 1.
    span: float = 0


@contextmanager
def lenient() -> Iterator[None]:
    """Ties in here ask for no more digits: they belong to a search, or their inputs have no more digits to give."""
    before = Ties.widest, Ties.span
    try:
        yield
    finally:
        Ties.widest, Ties.span = before


def magnitude(value: Any) -> float:
    """An upper bound on log2 |value|, at most two too high."""
    if hasattr(value, "_mpf_"):
        _, mantissa, exponent, bits = value._mpf_
        return exponent + bits if mantissa else EXACT
    return max(magnitude(value.real), magnitude(value.imag)) + 1


class Ball:
    """A real or complex number within 2^error of `mid`."""

    __slots__ = ("error", "mid", "size")

    def __init__(self, mid: Any, error: float = EXACT) -> None:
        self.mid = mid
        self.size = size = magnitude(mid)
        rounding = size - mp._prec
        self.error = (error if error > rounding else rounding) + 1
        if abs(size) > Ties.span and size > error + 1 + _SLACK:
            Ties.span = abs(size)

    def is_zero(self) -> bool:
        if self.size > self.error + _SLACK:
            return False
        Ties.widest = max(Ties.widest, self.error)
        return True

    def __neg__(self) -> Ball:
        return self if self is ZERO else Ball(-self.mid, self.error - 1)

    def __add__(self, other: Any) -> Any:
        if not isinstance(other, Ball):
            return self + number(other) if isinstance(other, int) else NotImplemented
        if other is ZERO or self is ZERO:
            return other if self is ZERO else self
        return Ball(self.mid + other.mid, self.error if self.error > other.error else other.error)

    def __sub__(self, other: Any) -> Any:
        if isinstance(other, Ball) and other is not ZERO:
            return Ball(self.mid - other.mid, self.error if self.error > other.error else other.error)
        return self + -other

    def __rsub__(self, other: int) -> Any:
        return -self + other

    def __mul__(self, other: Any) -> Any:
        if not isinstance(other, Ball):
            return self * number(other) if isinstance(other, int) else NotImplemented
        # Slopes are mostly exact zeros and ones, and so are many coordinates.
        if self is ZERO or other is ONE:
            return self
        if other is ZERO or self is ONE:
            return other
        error = max(self.size + other.error, other.size + self.error, self.error + other.error)
        return Ball(self.mid * other.mid, error + 1)

    def __truediv__(self, other: Any) -> Any:
        if isinstance(other, int):
            other = number(other)
        if not isinstance(other, Ball):
            return NotImplemented
        if other.is_zero():
            raise Undefined("a division by zero")
        error = max(self.error, self.size - other.size + other.error + 2) - other.size
        return Ball(self.mid / other.mid, error + 3)

    def __rtruediv__(self, other: int) -> Any:
        return number(other) / self

    __radd__ = __add__
    __rmul__ = __mul__


def number(value: int | str | Fraction) -> Ball:
    """An exact rational, at the working precision."""
    if isinstance(value, str):
        return Ball(_rounded(*Fraction(value).as_integer_ratio(), mp._prec))
    return Ball(_rounded(*value.as_integer_ratio(), mp._prec)) if value else ZERO


@lru_cache(maxsize=1024)
def _rounded(top: int, bottom: int, bits: int) -> Any:
    return mp.fdiv(top, bottom, prec=bits)


def approximate(text: str) -> Ball:
    """A seed. A fraction or a short decimal is exact; a long decimal is right to nearly its last digit."""
    ball = number(text)
    digits = 0 if "/" in text else len(text.lower().partition("e")[0].replace(".", "").lstrip("+-0"))
    return ball if digits < 40 else Ball(ball.mid, ball.size - (digits - 3) * 3.32)


ZERO, ONE = Ball(mp.zero), Ball(mp.one)
ONE.error = EXACT
