"""The types of operators, coordinates and entries."""

from __future__ import annotations

from collections.abc import Sequence

from odecheck import limits
from odecheck.errors import InputError, did_you_mean
from odecheck.language.constants import computed
from odecheck.language.literals import printed_number
from odecheck.language.printing import quoted
from odecheck.language.syntax import ARITHMETIC, CONNECTIVES, Coordinate, Index, Matrix, Name, Node, Op, Vector, unnamed
from odecheck.language.terms import Term, as_number, as_point, as_statement, built, described, mismatch, vector

INTERVAL = "For an interval, write a chain such as `0 < m <= 1`; for a choice of two values, `m == 0 or m == 1`."


def operation(op: str, parts: Sequence[Term], states: Sequence[str]) -> Term:
    if op in ARITHMETIC:
        return _arithmetic(op, [as_number(part, states) for part in parts])
    if op in CONNECTIVES:
        parts = [as_statement(part) for part in parts]
    elif op == "in":
        parts = _membership(parts[0], as_domain(parts[1]), states)
    elif op == "~":
        parts = _alike(parts[0], _printed(parts[1]), states)
    elif op in ("==", "!="):
        left, right = sorted(parts, key=lambda part: part.kind != "spectrum")
        parts = _alike(left, right, states)
    else:
        parts = [as_number(part, states) for part in parts]
    return built(Op(op, tuple(part.node for part in parts)), "statement", parts)


def _arithmetic(op: str, parts: Sequence[Term]) -> Term:
    node = Op(op, tuple(part.node for part in parts))
    term = built(node, "number", parts)
    if parts[-1].value is None:
        return term
    term = term._replace(value=computed(node, [part.value for part in parts]))
    if op == "^":
        term = term._replace(power=parts[0].power * float(abs(parts[-1].value)))
        if term.power > limits.MAX_POWER:
            raise InputError(
                f"The exponents in {quoted(node)} multiply to more than the limit of {limits.MAX_POWER:,}."
            )
    return term


def as_domain(term: Term) -> Term:
    """What may follow `in`."""
    if term.kind not in ("set", "spectrum", "list"):
        remedy = INTERVAL if term.shape == (2,) else "Use `equilibria`, `interior`, `eigenvalues(P)` or `[a, b, c]`."
        raise mismatch(term, "a set or a list", remedy)
    return term._replace(node=unnamed(term.node))


def looks_like_interval(domain: Node) -> bool:
    return isinstance(domain, Vector) and len(domain.items) == 2 and all(map(printed_number, domain.items))


def _membership(member: Term, domain: Term, states: Sequence[str]) -> list[Term]:
    if isinstance(member.node, Name) and looks_like_interval(domain.node):
        raise InputError(f"{quoted(domain.node)} after `in` may be an interval or two values.", INTERVAL)
    return [as_point(member, states) if domain.kind == "set" else as_number(member, states), domain]


def _alike(left: Term, right: Term, states: Sequence[str]) -> list[Term]:
    """The two sides of `==`, `!=` or `~`, brought to one shape."""
    for side in (left, right):
        if side.kind == "statement":
            raise mismatch(side, "a value", "To say that two statements are equivalent, write `iff`.")
        if side.kind == "set":
            raise mismatch(side, "a value", "Write `count(equilibria) == 2`, or `E in equilibria`.")
    if left.shape == right.shape:
        return [left, right]
    if left.shape == (1,) and right.kind == "number" and left.kind == "spectrum":
        return [left, vector([right], point=False)]
    if len(states) == 1 and {*left.shape, *right.shape} == {1}:
        return [as_number(left, states), as_number(right, states)]
    remedy = None
    if left.kind == "spectrum" and right.kind == "number":
        remedy = "For one of them, write `v in eigenvalues(P)` or `exists v in eigenvalues(P): v ~ -0.38`."
    elif isinstance(right.node, Vector) and len(right.node.items) > (left.shape or (1,))[0]:
        remedy = "Where numbers have decimal commas, put `;` between them: `(0,5; 0,27)`. A lone one takes a point."
    raise InputError(
        f"{quoted(left.node)} is {described(left)}, but {quoted(right.node)} is {described(right)}.", remedy
    )


def _printed(term: Term) -> Term:
    match unnamed(term.node):
        case Vector(items, point):
            return term._replace(node=Vector(tuple(map(literal, items)), point))
        case Matrix(rows):
            return term._replace(node=Matrix(tuple(tuple(map(literal, row)) for row in rows)))
    return term._replace(node=literal(term.node))


def literal(node: Node) -> Node:
    if number := printed_number(node):
        return number
    raise InputError(
        f"{quoted(node)} stands on the right of `~`, but is not a number as a paper prints it.",
        "Put the printed digits on the right, as in `xs ~ 0.55` or `v ~ -0.06 + 0.21i`. For an exact value use `==`.",
    )


def coordinate(point: Term, state: str, states: Sequence[str]) -> Term:
    if state not in states:
        raise InputError(
            f"`{state}` is not a state, so it names no coordinate of {quoted(point.node)}.",
            did_you_mean(state, states) or f"The states are {', '.join(states)}. For a product, write `*`.",
        )
    point = as_point(point, states)
    return built(Coordinate(point.node, state), "number", [point])


def entry(target: Term, indices: tuple[int, ...]) -> Term:
    if target.kind not in ("point", "list", "matrix"):
        remedy = (
            "Write `exists v in eigenvalues(P): ...`." if target.kind == "spectrum" else "For a product, write `*`."
        )
        raise mismatch(target, "a point, a list or a matrix", remedy)
    node = Index(target.node, indices)
    if len(indices) != len(target.shape) or not all(1 <= i <= n for i, n in zip(indices, target.shape, strict=True)):
        first, last = Index(target.node, (1,) * len(target.shape)), Index(target.node, target.shape)
        raise InputError(
            f"There is no {quoted(node)}: {quoted(target.node)} is {described(target)}.",
            f"Its entries run from {quoted(first)} to {quoted(last)}.",
        )
    return built(node, "number", [target])
