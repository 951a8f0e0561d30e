"""Rational arithmetic on resolved trees, apart from odecheck's algebra: to solve an equation, and to compare claims."""

from __future__ import annotations

import operator
from collections.abc import Callable
from fractions import Fraction
from functools import partial
from hashlib import blake2b

from odecheck.files.objects import Problem, Values
from odecheck.language.syntax import Name, Named, Node, Number, Op, children, map_children
from odecheck.language.trees import fold

_OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv, "neg": operator.neg}
_MIRRORED = {">": "<", ">=": "<="}
_HOLE = Name("")


def _rational(node: Node, other: Callable[[Node, list[Fraction]], Fraction]) -> Fraction:
    """The value of a tree; `other` gives that of each node that is not rational arithmetic, from its children's."""

    def combine(own: Node, parts: list[Fraction]) -> Fraction:
        match own:
            case Named(_, body):
                return fold(body, combine)
            case Number(value, _, False):
                return value
            case Op(op) if op in _OPERATIONS:
                return _OPERATIONS[op](*parts)
            case Op("^") if parts[1].denominator == 1 and abs(parts[1]) < 100:
                return parts[0] ** parts[1]
        return other(own, parts)

    return fold(node, combine)


def _gap(comparison: Node, values: Values) -> Fraction:
    def named(node: Node, _: list[Fraction]) -> Fraction:
        if isinstance(node, Name) and node.name in values:
            return values[node.name]
        raise ArithmeticError("not rational")

    return _rational(Op("-", children(comparison)), named)


def solved(comparison: Node, name: str, values: Values) -> Fraction | None:
    """The value of `name` that makes the two sides equal, if they differ by a quotient of terms linear in it."""
    try:
        f1, f2, f3 = (_gap(comparison, values | {name: Fraction(t, 7)}) for t in (1, 2, 3))
        # Such a quotient keeps cross-ratios: (t, 1; 2, 3) = (0, f1; f2, f3).
        ratio = f2 * (f1 - f3) / (2 * f3 * (f1 - f2))
        root = (2 - 3 * ratio) / (1 - ratio) / 7
        return root if _gap(comparison, values | {name: root}) == 0 else None
    except ArithmeticError:
        return None


def _hashed(*parts: object) -> Fraction:
    return Fraction(int.from_bytes(blake2b(repr(parts).encode(), digest_size=8).digest()), 2**61 - 1)


def _opaque(node: Node, parts: list[Fraction]) -> Fraction:
    match node:
        case Op("==" | "!=" as op):
            return _hashed(op, abs(parts[0] - parts[1]))
        case Op("<" | "<=" | ">" | ">=" as op):
            return _hashed(_MIRRORED.get(op, op), (parts[0] - parts[1]) * (-1 if op in _MIRRORED else 1))
    return _hashed(map_children(node, lambda _: _HOLE), parts)


def fingerprint(problem: Problem) -> object:
    """The same for two claims that differ only in how their arithmetic is arranged: each name has a random value."""
    trees = [problem.holds, problem.given]
    if change := problem.rescaling:
        trees += [change.time, *change.states.values(), *change.parameters.values()]
    value = partial(_rational, other=_opaque)
    return problem.fixed, [tree and value(tree) for tree in trees]
