"""Comparing values: with each other, with printed numbers, and as unordered lists. Scripts embed these functions."""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal
from typing import Any

from odecheck.meaning.direct.balls import number
from odecheck.meaning.direct.duals import Num
from odecheck.meaning.direct.functions import im, is_real, is_zero, re, sign


def equal(a: Any, b: Any) -> bool:
    if isinstance(a, list):
        return len(a) == len(b) and all(map(equal, a, b))
    return is_zero(a - b)


def less(a: Num, b: Num) -> bool:
    return is_real(a) and is_real(b) and sign(b - a) > 0


def at_most(a: Num, b: Num) -> bool:
    return is_real(a) and is_real(b) and sign(b - a) >= 0


def rounds_to(x: Num, printed: str) -> bool:
    """Whether the real x, rounded or cut at the last printed digit, gives the printed number. A bare 0 is exact."""
    if not printed.strip("-0"):
        return is_zero(x)
    p, unit = number(printed), number(f"1e{Decimal(printed).as_tuple().exponent}")
    if is_zero(p):
        return sign(unit - x) > 0 and sign(unit + x) > 0
    excess = (x - p) * sign(p)
    return sign(excess + unit / 2) >= 0 and sign(unit - excess) > 0


def prints_as(value: Any, printed: Any) -> bool:
    """`value ~ printed`, where printed is a text, a pair of texts (real and imaginary part), or a list of those."""
    if isinstance(printed, list):
        return len(value) == len(printed) and all(map(prints_as, value, printed))
    real, imaginary = (printed, "0") if isinstance(printed, str) else printed
    return rounds_to(re(value), real) and rounds_to(im(value), imaginary)


def pairing(values: list[Any], wanted: list[Any], fits: Callable[[Any, Any], bool]) -> dict[int, int]:
    """As many values as possible, each paired with a wanted item of its own that it fits (by augmenting paths)."""
    pairs: dict[int, int] = {}

    def place(item: int, tried: set[int]) -> bool:
        for i, value in enumerate(values):
            if i not in tried and fits(value, wanted[item]):
                tried.add(i)
                if i not in pairs or place(pairs[i], tried):
                    pairs[i] = item
                    return True
        return False

    for item in range(len(wanted)):
        place(item, set())
    return pairs


def in_some_order(values: list[Any], wanted: list[Any], fits: Callable[[Any, Any], bool]) -> bool:
    return len(values) == len(wanted) == len(pairing(values, wanted, fits))
