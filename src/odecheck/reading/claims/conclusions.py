"""What an assertion concludes, as a statement of the claim language."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace

from odecheck.language.syntax import (
    Call,
    Coordinate,
    Name,
    Named,
    Node,
    Op,
    Quantifier,
    unnamed,
    walk,
)
from odecheck.language.trees import whole
from odecheck.reading.claims.assertions import Assertion
from odecheck.reading.claims.conditions import BIFURCATIONS, KINDS
from odecheck.reading.claims.points import Point
from odecheck.reading.claims.reader import Reader
from odecheck.reading.claims.sentences import text_of
from odecheck.reading.claims.symbols import head_name
from odecheck.reading.claims.trees import ONE, ZERO, call, equal, every, positive
from odecheck.reading.claims.views import View

_ORTHANT = r"\S{0,9}R\}?(\^\{?[0-9]\}?|_\{?(\+|>=0)\}?){2}"


def character(assertion: Assertion, node: Node) -> Node | None:
    """What the linearisation must show. A global claim implies a local one."""
    names = {"global": "stable", "converges": "stable"}
    kinds = [names.get(each, each) for each in assertion.properties if each in (*KINDS, "converges")]
    kinds = [each for each in dict.fromkeys(kinds) if each != "unstable" or "saddle" not in kinds]
    if not kinds or {"stable", "unstable"} <= {*kinds}:
        return None
    holds = every(call(kind, node) for kind in kinds)
    return Op("not", (holds,)) if assertion.is_negated else holds


def has_pattern(reader: Reader, point: Point) -> tuple[Name, list[Node]]:
    """The set to look in, and what tells the member of a quantifier for this point."""
    member = Name(reader.screen.member)
    tests = [
        Op("!=" if is_free else "==", (Coordinate(member, state), ZERO))
        for state, is_free in zip(reader.model.states, point.pattern, strict=True)
    ]
    return (Name("interior"), []) if all(point.pattern) else (Name("equilibria"), list(tests))


def region_of(reader: Reader, assertion: Assertion) -> Node | None:
    """The set that the sentence prints or names, or has just before it.

    A global claim that names none means the last invariant one.
    """
    sentence = assertion.sentence
    earlier = [each for each in reader.sentences if each.number < sentence.number and each.has("invariant")]
    before = reader.nearby(sentence, 1)[:-1] * (assertion.properties == ["invariant"] and not sentence.maths)
    for math in (
        *(math for each in (sentence, *before) for math in each.maths),
        *(math for each in earlier[-1:] for math in each.maths if "global" in assertion.properties),
    ):
        for side in reader.chain(math).sides[::-1]:
            tree = (
                reader.meaning(side, math)
                if head_name(side) == "set" or head_name(side) in reader.definitions.by_name
                else None
            )
            if tree and isinstance(inner := unnamed(tree), Call) and inner.function == "set":
                return replace(tree, body=inner.args[0]) if isinstance(tree, Named) else inner.args[0]
    return None


def conclusions(reader: Reader, assertion: Assertion, view: View, given: list[Node]) -> Iterator[tuple[Node, bool]]:
    """Each with whether it supposes that the point exists."""
    said, point, state, sentence = assertion.properties[0], view.point, reader.anywhere.node, assertion.sentence
    is_of_solutions = sentence.has("solutions") or sentence.in_theorem
    if "global" in assertion.properties and point and not assertion.is_negated:
        yield call("globally_stable", view.node, *filter(None, [region_of(reader, assertion)])), True
    elif (
        said in KINDS and point and "global" not in assertion.properties and (holds := character(assertion, view.node))
    ):
        yield holds, True
    elif said == "exists" and point:
        yield _existence(reader, assertion, view), False
    elif said in BIFURCATIONS and not assertion.is_negated:
        yield from _bifurcation(reader, assertion, view, given)
    elif said == "cycles" and assertion.is_negated:
        yield equal(call("count", Name("orbits")), ZERO), False
    elif assertion.is_negated:
        return
    elif said == "bounded" and is_of_solutions:
        yield call("bounded", state), False
    elif (
        _is_positivity(reader, assertion)
        and not sentence.has("root", "equilibrium")
        and all(own.low == 0 for own in reader.model.states.values())
    ):
        yield call("invariant", call("feasible", state)), False
    elif said == "invariant" and (region := region_of(reader, assertion)):
        yield call("invariant", region), False
    elif said == "persistent":
        yield every(positive(call("liminf", Name(each))) for each in reader.model.states), False


def _is_positivity(reader: Reader, assertion: Assertion) -> bool:
    """Whether it says that the solutions, or the states by name, stay in the orthant."""
    sentence, said = assertion.sentence, assertion.properties[0]
    if said == "invariant":
        is_printed = any(re.fullmatch(_ORTHANT, text_of(math)) for math in sentence.maths)
        return is_printed or (sentence.has("orthant") and not sentence.maths)
    listed = {head_name(reader.chain(math).sides[0]) for math in sentence.maths if not reader.chain(math).relations}
    return said == "nonnegative" and (sentence.has("solutions") or listed >= reader.model.states.keys())


def _existence(reader: Reader, assertion: Assertion, view: View) -> Node:
    point, words = view.point, assertion.neighbours
    assert point
    if view.pattern is None and not words & {"unique", "two"} and not assertion.is_negated:
        is_exact = any(each.signal != "if" for each in assertion.conditions)
        free = [
            positive(Coordinate(view.node, state))
            for state, own in zip(reader.model.states, point.pattern, strict=True)
            if own
        ]
        return (
            every(free) if is_exact and free else every([call("equilibrium", view.node), call("feasible", view.node)])
        )
    domain, tests = has_pattern(reader, point)
    count = Quantifier("count", reader.screen.member, domain, every(tests)) if tests else call("count", domain)
    if assertion.is_negated or words & {"unique", "two"}:
        return equal(count, whole(0 if assertion.is_negated else 2 if "two" in words else 1))
    return Op(">=", (count, ONE))


def _bifurcation(reader: Reader, assertion: Assertion, view: View, given: list[Node]) -> Iterator[tuple[Node, bool]]:
    """At an equation among the parameters. If that is `R_0 = 1`, the first parameter in it is the one that varies."""
    ties = [node for node in walk(*given) if isinstance(node, Op) and node.op == "=="]
    names = [node.name for node in walk(*ties) if isinstance(node, Name) and node.name in reader.model.parameters]
    said = assertion.properties[0]
    said = next(iter(assertion.neighbours & {"supercritical", "subcritical"}), said) if said == "hopf" else said
    if names and view.point:
        name = next((each for each in names if each.startswith("beta")), names[0]) if ONE in ties[0].args else names[0]
        yield call(said, view.node, *[Name(name)] * (said != "bogdanov_takens")), True
