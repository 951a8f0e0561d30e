"""The value of each kind of node."""

from __future__ import annotations

import operator
from collections.abc import Callable
from functools import partial
from typing import Any, TypeGuard

from odecheck.language import syntax
from odecheck.language.printing import to_text
from odecheck.language.syntax import Call, Node, Op
from odecheck.meaning.direct.balls import Ball, Undefined, Unknown, mp, number
from odecheck.meaning.direct.comparisons import compare
from odecheck.meaning.direct.functions import power, whole_power
from odecheck.meaning.direct.meanings import FUNCTIONS, arguments_of
from odecheck.meaning.direct.printed import every, some
from odecheck.meaning.direct.quantifiers import INFINITE, quantify
from odecheck.meaning.direct.scope import Scope, attempt
from odecheck.meaning.direct.theory import PORTABLE, portable_arguments, takes_field
from odecheck.meaning.direct.thresholds import threshold

_OPERATORS: dict[str, Callable[..., Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": power,
    "neg": operator.neg,
    "not": operator.not_,
    "iff": operator.eq,
}


def interpret(node: Node, scope: Scope) -> Any:
    if isinstance(node, syntax.Name):
        return scope.lookup(node.name)
    if isinstance(node, (Op, Call)):
        try:
            return _operation(node, scope) if isinstance(node, Op) else _call(node, scope)
        except (Undefined, Unknown) as missing:
            missing.culprit = missing.culprit or node
            raise
    match node:
        case syntax.Number(value, _, imaginary):
            return number(value) * Ball(mp.mpc(0, 1)) if imaginary else number(value)
        case syntax.Named(_, body):
            return scope.value(body)
        case syntax.Bound(key):
            return scope.remember(key, lambda: scope.bound[key](scope))
        case syntax.Vector(items):
            return [scope.value(item) for item in items]
        case syntax.Matrix(rows):
            return [[scope.value(entry) for entry in row] for row in rows]
        case syntax.Coordinate(point, state):
            return _item(scope, point, [list(scope.model.states).index(state)])
        case syntax.Index(target, indices):
            return _item(scope, target, [index - 1 for index in indices])
        case syntax.Quantifier():
            return quantify(scope, node)
        case syntax.Near():
            return threshold(scope, node) is not None
    raise Unknown(f"{to_text(node)}, which has no value of its own")


def _operation(node: Op, scope: Scope) -> Any:
    if operate := _OPERATORS.get(node.op):
        values = _finite(list(map(scope.value, node.args)))
        if operate is power and _is_low_power(exponent := node.args[1]):
            return whole_power(values[0], int(exponent.value))
        return operate(*values)
    return compare(scope, node) if node.op in syntax.COMPARISONS else _connect(scope, node.op, *node.args)


def _is_low_power(exponent: Node) -> TypeGuard[syntax.Number]:
    """Nearly all exponents are, and need no test of whether they are whole."""
    return isinstance(exponent, syntax.Number) and not exponent.imaginary and exponent.value in (2, 3, 4)


def _call(node: Call, scope: Scope) -> Any:
    name = node.function
    if name in FUNCTIONS:
        return FUNCTIONS[name](scope, *arguments_of(node))
    if name not in PORTABLE:
        raise Unknown(f"`{name}`, which it has no way to evaluate")
    states = list(scope.model.states)
    values = portable_arguments(name, node.args, states, scope.value, lambda tree: lambda P: scope.at(P).value(tree))
    return PORTABLE[name](*[scope.rates] * takes_field(name), *_finite(values))


def _finite(values: list[Any]) -> list[Any]:
    if INFINITE in values:
        raise Unknown("arithmetic on an infinite count")
    return values


def _connect(scope: Scope, connective: str, first: Node, second: Node) -> bool:
    a, b = partial(scope.value, first), partial(scope.value, second)
    if scope.run.watched is not None:
        # A scan has to see both parts, even where one settles the question.
        attempt(a)
        attempt(b)
    return every([a, b]) if connective == "and" else some([a if connective == "or" else lambda: not a(), b])


def _item(scope: Scope, target: Node, indices: list[int]) -> Any:
    """One entry. Where the entries are written out, the others need not have a value."""
    match syntax.unnamed(target):
        case syntax.Vector(items):
            return scope.value(items[indices[0]])
        case syntax.Matrix(rows) if len(indices) == 2:
            return scope.value(rows[indices[0]][indices[1]])
    value = scope.value(target)
    for index in indices:
        value = value[index]
    return value
