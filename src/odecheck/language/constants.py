"""Exact arithmetic on rational constants, which refuses what would grow beyond the limits."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from odecheck import limits
from odecheck.errors import InputError
from odecheck.language.printing import quoted
from odecheck.language.syntax import Name, Named, Node, Number, Op
from odecheck.language.trees import fold

_MOST_BITS = limits.MAX_CONSTANT_DIGITS * math.log2(10)
_ARITHMETIC: dict[str, Callable[..., Fraction]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": operator.pow,
    "neg": operator.neg,
}
_RELATIONS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def computed(node: Op, operands: Sequence[Fraction | None]) -> Fraction | None:
    """The value of one arithmetical operation; None if it is not plainly rational, or divides by zero."""
    if node.op == "^" and operands[1] is not None and abs(operands[1]) > limits.MAX_EXPONENT:
        raise InputError(f"The exponent in {quoted(node)} is beyond the limit of {limits.MAX_EXPONENT:,}.")
    values = [value for value in operands if value is not None]
    if len(values) < len(operands):
        return None
    if node.op == "^":
        _check_size(node, (bit_length(values[0]) - 1) * abs(values[1]))
        if values[1].denominator != 1:
            return None
    try:
        result = _ARITHMETIC[node.op](*values)
    except ZeroDivisionError:
        return None
    _check_size(node, bit_length(result))
    return result


def bit_length(value: Fraction) -> int:
    return max(value.numerator.bit_length(), value.denominator.bit_length())


def _check_size(node: Node, bits: Fraction | int) -> None:
    if bits > _MOST_BITS:
        raise InputError(f"{quoted(node)} has more digits than the limit of {limits.MAX_CONSTANT_DIGITS:,}.")


def constant(root: Node, values: Mapping[str, Fraction]) -> Fraction | bool | None:
    """The value of plain arithmetic, or the truth of a comparison of such; None for anything else."""
    lets: dict[int, Any] = {}

    def combine(node: Node, parts: list[Any]) -> Any:
        match node:
            case Number(value, _, False):
                return value
            case Name(name):
                return values.get(name)
            case Named(_, body):
                if id(body) not in lets:
                    lets[id(body)] = fold(body, combine)
                return lets[id(body)]
            case Op(op) if op in _ARITHMETIC and not any(isinstance(part, bool) for part in parts):
                return computed(node, parts)
            case Op(op) if op in _RELATIONS and None not in parts:
                return _RELATIONS[op](*parts)
        return None

    result: Fraction | bool | None = fold(root, combine)
    return result
