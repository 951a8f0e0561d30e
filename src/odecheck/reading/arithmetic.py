"""The little arithmetic on written trees that reading a source needs."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from fractions import Fraction
from hashlib import sha256

from odecheck.errors import InputError
from odecheck.language.constants import bit_length
from odecheck.language.literals import read_number
from odecheck.language.syntax import Call, Name, Named, Node, Number, Op, children
from odecheck.language.table import Trait, having

Value = Fraction | float  # A float is a value that has been rounded.

_MOST_BITS = 4000
_OPERATIONS: dict[str, Callable[..., Value]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "neg": operator.neg,
    "abs": abs,
    "min": min,
    "max": max,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "==": operator.eq,
    "!=": operator.ne,
    "and": lambda *parts: all(parts),
    "or": lambda *parts: any(parts),
    "not": operator.not_,
    **{name: getattr(math, name) for name in having(Trait.ELEMENTARY)},
    "pi": lambda: math.pi,
}


def value_of(node: Node, lookup: Callable[[str], Value | None]) -> Value | None:
    """None where a name has no value, or the formula is undefined, not real or huge. A statement gives a bool."""
    match node:
        case Number(imaginary=False):
            return node.value
        case Name(name):
            return lookup(name)
        case Named(_, body):
            return value_of(body, lookup)
        case Op(name, arguments) | Call(name, arguments) if name in _OPERATIONS or name == "^":
            values = [value for argument in arguments if (value := value_of(argument, lookup)) is not None]
            if len(values) < len(arguments):
                return None
            try:
                result = _power(*values) if name == "^" else _OPERATIONS[name](*values)
                if isinstance(result, float) or bit_length(result) > _MOST_BITS:
                    return float(result) if math.isfinite(result) else None
            except (ArithmeticError, ValueError, TypeError):
                return None
            return result
    return None


def _power(base: Value, exponent: Value) -> Value:
    exact = isinstance(base, Fraction) and isinstance(exponent, Fraction) and exponent.denominator == 1
    if exact and bit_length(Fraction(base)) * abs(int(exponent)) <= _MOST_BITS:
        return base ** int(exponent)
    return math.pow(base, exponent)


def exact(value: Value) -> Fraction:
    """A float as the shortest decimal that gives it back."""
    return Fraction(repr(value)) if isinstance(value, float) else Fraction(value)


def generic_point(seed: int) -> Callable[[str], Fraction]:
    """Positive values for all names, at which a rational function is zero only if it is zero everywhere.

    That fails with a chance of about its degree in 2^48 (Schwartz and Zippel).
    """
    return lambda name: Fraction(1 + int.from_bytes(sha256(f"{seed} {name}".encode()).digest()[:6]), 2**47)


def derivative(node: Node, rate: Callable[[str], Node | None]) -> Node | None:
    """By the chain rule, from the derivatives of the names. None stands for zero."""
    if isinstance(node, Name):
        return rate(node.name)
    rates = [derivative(child, rate) for child in children(node)]
    if not any(rates):
        return None
    one = read_number("1")
    partials: list[Node]
    match node:
        case Op("+"):
            partials = [one, one]
        case Op("-" | "neg"):
            partials = [*[one] * (len(rates) - 1), Op("neg", (one,))]
        case Op("*", (left, right)):
            partials = [right, left]
        case Op("/", (_, right)):
            partials = [Op("/", (one, right)), Op("neg", (Op("/", (node, right)),))]
        case Op("^", (base, exponent)):
            lower = Op("^", (base, Op("-", (exponent, one))))
            partials = [Op("*", (exponent, lower)), Op("*", (node, Call("log", (base,))))]
        case Call("exp"):
            partials = [node]
        case Call("log", (operand,)):
            partials = [Op("/", (one, operand))]
        case Call("sqrt"):
            partials = [Op("/", (one, Op("*", (read_number("2"), node))))]
        case _:
            raise InputError("A compartment's size changes by a formula that odecheck cannot differentiate.")
    terms: list[Node] = [Op("*", (partial, each)) for partial, each in zip(partials, rates, strict=True) if each]
    return terms[0] if len(terms) == 1 else Op("+", tuple(terms))
