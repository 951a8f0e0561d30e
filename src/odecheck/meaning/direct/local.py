"""The functions of the language that speak of one point: its rates, its Jacobian, its stability and bifurcations."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from itertools import combinations
from math import prod
from typing import Any

from odecheck.language.syntax import Name, Node, Vector
from odecheck.meaning.direct import dynamics
from odecheck.meaning.direct.balls import Undefined, number
from odecheck.meaning.direct.duals import Num
from odecheck.meaning.direct.functions import is_real, is_zero, re, sign
from odecheck.meaning.direct.linear import Mat, Vec, companion
from odecheck.meaning.direct.scope import Scope
from odecheck.meaning.direct.spectra import eigenvalues
from odecheck.meaning.direct.totals import count_totals, note_totals, totals_along


def _once(compute: Callable[[Scope, Vec], Any]) -> Callable[[Scope, Node], Any]:
    """A function of a point's tree that is worked out once for each point."""

    def function(scope: Scope, tree: Node) -> Any:
        point = scope.value(tree)
        return scope.remember((compute, id(point)), partial(compute, scope, point), point)

    return function


rhs = _once(Scope.rates)
jacobian = _once(lambda scope, point: dynamics.jacobian(scope.rates, point))


def equilibrium(scope: Scope, tree: Node) -> bool:
    if not all(map(is_real, scope.value(tree))):
        return False
    for rate in rhs(scope, tree):
        scope.watch(tree, partial(re, rate))
    return all(map(is_zero, rhs(scope, tree)))


def spectrum(scope: Scope, tree: Node) -> Vec:
    """The eigenvalues by which stability is judged."""
    J = jacobian(scope, tree)
    values = scope.remember(("spectrum", id(J)), partial(eigenvalues, J), J)
    # A total needs a zero eigenvalue, and to look for one costs less than to look for totals.
    if any(map(is_zero, values)) and (count := count_totals(scope)):
        note_totals(scope)
        values = dynamics.within_totals(values, count)
    # One of these changes sign where a real eigenvalue crosses the axis, the other where a pair does.
    scope.watch(tree, lambda: prod(values, start=number(1)))
    scope.watch(tree, lambda: prod((a + b for a, b in combinations(values, 2)), start=number(1)))
    return values


def _is_kind(kind: Callable[[Vec], bool], scope: Scope, tree: Node) -> bool:
    return equilibrium(scope, tree) and kind(spectrum(scope, tree))


def why_no_bifurcation(kind: str, scope: Scope, tree: Node, parameter: Node) -> str | None:
    """What keeps an equilibrium from being a bifurcation point of that kind, if anything."""
    assert isinstance(parameter, Name)
    name = parameter.name

    def family(extended: Vec) -> Vec:
        return scope.where({name: extended[-1]}).rates(extended[:-1])

    if all(map(sign, spectrum(scope, tree))):
        return "none lies on the imaginary axis"
    field: dynamics.Field = family
    point = [*map(re, scope.value(tree)), scope.lookup(name)]
    if weights := totals_along(scope, name):
        field, point = dynamics.restricted(field, point, weights)
    return dynamics.BIFURCATIONS[kind](field, point)


def _bifurcates(kind: str, scope: Scope, tree: Node, parameter: Node) -> bool:
    return equilibrium(scope, tree) and why_no_bifurcation(kind, scope, tree, parameter) is None


def hurwitz(coefficients: Vec) -> bool:
    return dynamics.stable(roots(coefficients))


def roots(coefficients: Vec) -> Vec:
    if is_zero(coefficients[0]):
        raise Undefined("a leading coefficient of zero")
    return eigenvalues(companion(coefficients))


def _r0(scope: Scope, tree: Node, infected: Vector, terms: Node) -> Num:
    states = list(scope.model.states)
    indices = [states.index(item.name) for item in infected.items if isinstance(item, Name)]

    def new_infections(point: Vec) -> Mat:
        return list(scope.at(point).value(terms))

    return dynamics.r0(scope.rates, scope.value(tree), indices, new_infections)


FUNCTIONS: dict[str, Callable[..., Any]] = {
    "rhs": rhs,
    "jacobian": jacobian,
    "equilibrium": equilibrium,
    "feasible": lambda scope, tree: scope.feasible(scope.value(tree)),
    "positive": lambda scope, tree: all(is_real(x) and sign(x) > 0 for x in scope.value(tree)),
    "r0": _r0,
    **{name: partial(_is_kind, kind) for name, kind in dynamics.KINDS.items()},
    **{name: partial(_bifurcates, name) for name in dynamics.BIFURCATIONS},
}
