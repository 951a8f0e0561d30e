"""`diff` and `lie`."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from odecheck.language.syntax import Call, Name, Node, names_in, walk
from odecheck.meaning.direct.duals import Num, derivative
from odecheck.meaning.direct.scope import Scope


def _slope(scope: Scope, expression: Node, direction: dict[str, Num]) -> Num:
    def shifted(t: Num) -> Num:
        there = scope.where({name: scope.lookup(name) + t * rate for name, rate in direction.items()})
        there.order += 1
        return there.value(expression)

    return derivative(shifted)


def _diff(scope: Scope, expression: Node, by: Name) -> Num:
    return _slope(scope, expression, {by.name: 1} if by.name in scope.names else {})


def moving_states(states: list[str], expression: Node) -> list[str]:
    """The states on which the expression can depend."""
    nested = any(isinstance(part, Call) and part.function == "lie" for part in walk(expression))
    return [name for name in states if nested or name in names_in(expression)]


def _lie(scope: Scope, expression: Node) -> Num:
    states = [name for name in moving_states(list(scope.model.states), expression) if name in scope.names]
    return _slope(scope, expression, {name: scope.value(scope.model.equations[name]) for name in states})


FUNCTIONS: dict[str, Callable[..., Any]] = {"diff": _diff, "lie": _lie}
