"""Numbers as they are printed."""

from __future__ import annotations

from fractions import Fraction

from odecheck import limits
from odecheck.errors import InputError
from odecheck.language.names import shortened
from odecheck.language.syntax import Node, Number, Op, unnamed

DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"


def read_number(text: str) -> Number:
    """The literal for a text that matches DECIMAL, perhaps with an `i` after it."""
    digits, letter, exponent = text.removesuffix("i").lower().partition("e")
    if len(digits.replace(".", "")) > limits.MAX_DIGITS:
        raise InputError(f"`{shortened(text, 20)}` has more digits than the limit of {limits.MAX_DIGITS:,}.")
    if len(exponent) > 20 or abs(int(exponent or 0)) > limits.MAX_EXPONENT:
        raise InputError(f"The exponent of `{shortened(text, 20)}` is beyond the limit of {limits.MAX_EXPONENT:,}.")
    printed = "0" * digits.startswith(".") + digits.removesuffix(".") + letter + exponent
    return Number(Fraction(printed), printed, text.endswith("i"))


def printed_number(node: Node) -> Node | None:
    """A signed or complex literal in its plainest form, without `let`s; None for anything else."""
    match unnamed(node):
        case Op("+" | "-" as sign, (left, right)):
            real, imaginary = _signed(left), _unsigned(right)
            if real and not is_imaginary(real) and imaginary and imaginary.imaginary:
                return Op(sign, (real, imaginary))
            return None
    return _signed(node)


def is_imaginary(literal: Node) -> bool:
    """Whether a printed number has an imaginary part."""
    last = literal.args[-1] if isinstance(literal, Op) else literal
    return isinstance(last, Number) and last.imaginary


def _signed(node: Node) -> Node | None:
    match unnamed(node):
        case Op("neg", (inner,)):
            number = _unsigned(inner)
        case Op("*", (Op("neg", (digits,)), power)):
            number = _unsigned(Op("*", (digits, power)))
        case _:
            return _unsigned(node)
    return number and Op("neg", (number,))


def _unsigned(node: Node) -> Number | None:
    """Papers print 8.6e-5 as 8.6 × 10⁻⁵."""
    match unnamed(node):
        case Number() as number:
            return number
        case Op("*", (Number(_, digits, imaginary), Op("^", (Number(10, _, False), power)))) if "e" not in digits:
            match power:
                case Number(_, exponent, False) if exponent.isdigit():
                    return read_number(f"{digits}e{exponent}" + "i" * imaginary)
                case Op("neg", (Number(_, exponent, False),)) if exponent.isdigit():
                    return read_number(f"{digits}e-{exponent}" + "i" * imaginary)
    return None
