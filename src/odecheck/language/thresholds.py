"""The shape of a printed threshold: `exists K ~ 4.67: ...` whose body can hold only at isolated values."""

from __future__ import annotations

from dataclasses import dataclass

from odecheck.language.syntax import Bound, Call, Equilibria, Near, Node, Op, Quantifier, conjuncts, unnamed, walk
from odecheck.language.table import Trait, has, having

OF_PAIR = having(Trait.PAIR)


@dataclass(frozen=True)
class Threshold:
    """`exists K ~ p: OUTER and exists E in SET: INNER`, with one or more parameters, and with or without the set."""

    nears: tuple[Near, ...]
    #: The conjunct that confines the parameters: a bifurcation of E or of a given point, or an equation that E meets.
    condition: Call | Op
    outer: tuple[Node, ...]
    quantifier: Quantifier | None = None
    inner: tuple[Node, ...] = ()


def _bifurcations(parts: list[Node]) -> list[Call]:
    calls = [part for part in map(unnamed, parts) if isinstance(part, Call)]
    return [call for call in calls if has(call.function, Trait.BIFURCATION | Trait.PAIR)]


def threshold_of(node: Near) -> Threshold | None:
    nears = [node]
    while isinstance(inner := unnamed(nears[-1].body), Near):
        nears.append(inner)
    if len({near.parameter for near in nears}) < len(nears):
        return None
    parts = conjuncts(nears[-1].body)
    for call in _bifurcations(parts):
        return Threshold(tuple(nears), call, tuple(parts))
    for part in parts:
        match quantifier := unnamed(part):
            case Quantifier("exists", variable, Equilibria(), body):
                own, member = conjuncts(body), Bound(variable)
                conditions: list[Call | Op] = [call for call in _bifurcations(own) if unnamed(call.args[0]) == member]
                equations = [each for each in map(unnamed, own) if isinstance(each, Op) and each.op == "=="]
                for condition in conditions + [each for each in equations if member in walk(each)]:
                    outer = tuple(other for other in parts if other is not part)
                    return Threshold(tuple(nears), condition, outer, quantifier, tuple(own))
    return None
