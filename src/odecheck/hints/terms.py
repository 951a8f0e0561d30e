"""Sums and products as a reader sees them: signed terms, and factors above and below the line."""

from __future__ import annotations

from odecheck.language.syntax import Node, Number, Op
from odecheck.language.trees import is_op


def is_negative(term: Node) -> bool:
    """Whether it is written with a minus sign in front."""
    while isinstance(term, Op) and term.op in "*/":
        term = term.args[0]
    return is_op(term, "neg")


def negated(term: Node) -> Node:
    match term:
        case Op("*" | "/" as op, (left, right)):
            return Op(op, (negated(left), right))
        case Op("neg", (inner,)):
            return inner
    return Op("neg", (term,))


def times(factor: Node, term: Node) -> Node:
    """The term with the factor in front, after its sign and its number."""
    match term:
        case Op("*" | "/" as op, (left, right)):
            return Op(op, (times(factor, left), right))
        case Op("neg", (inner,)):
            return negated(times(factor, inner))
        case Number(value):
            return factor if value == 1 else Op("*", (term, factor))
    return Op("*", (factor, term))


def over(term: Node, factor: Node) -> Node:
    """The term with the factor in its denominator."""
    match term:
        case Op("/", (top, bottom)):
            return Op("/", (top, times(factor, bottom)))
    return Op("/", (term, factor))


def summands(node: Node, sign: int = 1) -> list[tuple[int, Node]]:
    """The terms of a sum with their signs. A sum in brackets is one term."""
    match node:
        case Op("+" | "-" as op, (left, right)):
            return [*summands(left, sign), (sign if op == "+" else -sign, right)]
    return [(sign, node)]


def factors(node: Node, power: int = 1) -> list[tuple[int, Node]]:
    """The factors of a product without its sign, each with 1 if it is above the line and -1 if it is below."""
    match node:
        case Op("*" | "/" as op, (left, right)):
            return [*factors(left, power), *factors(right, power if op == "*" else -power)]
        case Op("neg", (inner,)):
            return factors(inner, power)
    return [(power, node)]
