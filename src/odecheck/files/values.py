"""Exact numbers and ranges, as files and command lines give them."""

from __future__ import annotations

import numbers
import re
from fractions import Fraction

from odecheck.errors import InputError, did_you_mean
from odecheck.files.objects import Range
from odecheck.files.toml import Decimal
from odecheck.language.constants import constant
from odecheck.language.names import shortened
from odecheck.language.parser import parse
from odecheck.language.tokens import plain

RANGES = {"positive": Range(Fraction(0)), "nonnegative": Range(Fraction(0), low_closed=True), "real": Range()}
_RANGE_FORMS = 'A range is "positive", "nonnegative", "real" or an interval such as "[0, 1)" or "(1, inf)".'


def expression_text(value: object) -> str:
    """The text of an expression. A plain number needs no quotes; a Python float is the decimal that it prints as."""
    if isinstance(value, str):
        return value
    if isinstance(value, bool) or not isinstance(value, Decimal | numbers.Number):
        raise InputError("This must be a number, or an expression in quotes.", 'A point is written as in "(K, 0)".')
    try:
        text = value.text.replace("_", "") if isinstance(value, Decimal) else str(value)
    except ValueError:  # Python refuses to print so long an integer.
        raise InputError("This number has too many digits.") from None
    if text.lstrip("+-").lower() in ("inf", "nan"):
        raise InputError(f"`{text}` is not a finite number.")
    return text


def exact_number(value: object) -> Fraction:
    """A number, or a text such as "1/3", "9,8" or "2.5 × 10⁻³"."""
    if isinstance(value, Fraction):
        return value
    text = plain(expression_text(value)).strip()
    if found := re.search(r"(?<![0-9.,])([1-9][0-9]{0,2}),([0-9]{3})(?![0-9eE])", text):
        several = re.match(r"[.,][0-9]", text[found.end() :])
        raise InputError(
            f"`{shortened(text)}` has a comma that may mark thousands or decimals.",
            "Leave out the marks of thousands." if several else f"Write {found[1]}{found[2]} or {found[1]}.{found[2]}.",
        )
    result = constant(parse(re.sub(r"(?<=[0-9]),(?=[0-9])", ".", text)), {})
    if not isinstance(result, Fraction):
        raise InputError(f"`{shortened(text)}` is not a rational number.", 'Write a decimal such as 0.25, or "1/3".')
    return result


def read_range(value: object) -> Range:
    if not isinstance(value, str):
        is_number = isinstance(value, Decimal | numbers.Number)
        raise InputError(
            "A range belongs here, in quotes.", _RANGE_FORMS + " Values go in a `[scenario.NAME]` table." * is_number
        )
    text = plain(value).strip()
    if text in RANGES:
        return RANGES[text]
    inside = text[1:-1]
    ends = inside.split(";" if ";" in inside else ",")
    if len(ends) != 2 or text[0] not in "([" or text[-1] not in ")]":
        raise InputError(f"`{shortened(text)}` is not a range.", did_you_mean(shortened(text), RANGES) or _RANGE_FORMS)
    low, high = (
        None if re.fullmatch(rf"\s*{sign}\s*(inf|infinity|∞)\s*", end, re.IGNORECASE) else exact_number(end)
        for sign, end in zip(("-", r"\+?"), ends, strict=True)
    )
    interval = Range(low, high, text[0] == "[" and low is not None, text[-1] == "]" and high is not None)
    if low is not None and high is not None and low >= high and low not in interval:
        raise InputError(f"The range `{shortened(text)}` holds no number.", "Put its lower end first.")
    return interval
