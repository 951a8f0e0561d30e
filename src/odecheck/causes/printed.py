"""Statements as they would read if a false formula of the paper were right.

An author who has miscopied a Jacobian goes on with it. What then follows correctly from it is no further error.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations

from odecheck.causes.substitution import Rule, rewritten, swapping, with_terms
from odecheck.files.objects import Problem
from odecheck.language.syntax import (
    Bound,
    Call,
    Coordinate,
    Index,
    Matrix,
    Name,
    Node,
    Number,
    Op,
    Quantifier,
    Vector,
    conjuncts,
    unnamed,
    walk,
)
from odecheck.language.table import Trait, calls, having
from odecheck.language.trees import chained, whole

_ZERO = whole(0)
_SPECTRAL = having(Trait.SPECTRAL)
#: A key that no quantifier of a claim has.
_ROOT = Bound("eigenvalue#0")


def equations(problem: Problem) -> Iterator[tuple[Node, Node]]:
    """The sides of each equation that the statement asserts, and of each printed value."""
    for part in map(unnamed, conjuncts(problem.holds)):
        inner = conjuncts(part.body) if isinstance(part, Quantifier) and part.kind == "forall" else [part]
        for each in map(unnamed, inner):
            if isinstance(each, Op) and each.op in ("==", "~"):
                yield each.args[0], each.args[1]


def exchanges(false: Problem, problem: Problem) -> Iterator[tuple[Problem, bool]]:
    """The problem with one side of a false equation put for the other, and whether that is the model's own side."""
    for left, right in equations(false):
        for old, new in ((left, right), (right, left)):
            is_literal = all(isinstance(node, Number | Op | Vector | Matrix) for node in walk(old))
            # Eigenvalues have no order to be put in, and a count is no formula.
            is_set = isinstance(left, Quantifier) or (isinstance(left, Call) and left.function == "eigenvalues")
            if not (is_literal or is_set):
                yield with_terms(problem, (old, new)), bool(calls(Trait.MODEL, new)) and not calls(Trait.MODEL, old)


@dataclass(frozen=True)
class Printed:
    """What a paper prints of the linearisation at a point.

    That is entries of the Jacobian, by row and column, or coefficients of the characteristic polynomial, by their
    place in [1, a1, ..., an].
    """

    point: Node
    values: dict[tuple[int, ...], Node]


def points(problem: Problem) -> set[Node]:
    """The points of whose eigenvalues a statement speaks, in one way or another."""
    every = [node for node in walk(problem.holds) if isinstance(node, Call)]
    found = [
        call.args[0] if call.function in _KINDS else _point_of(call.args[0])
        for call in every
        if call.function in (*_KINDS, *_SPECTRAL)
    ]
    return {unnamed(point) for point in found if point}


def linearisations(problem: Problem) -> Iterator[Printed]:
    size = len(problem.model.states)
    for sides in equations(problem):
        for true, printed in (sides, sides[::-1]):
            if found := _printed(unnamed(true), printed, size):
                yield found


def _point_of(matrix: Node) -> Node | None:
    inner = unnamed(matrix)
    return inner.args[0] if isinstance(inner, Call) and inner.function == "jacobian" else None


def _printed(true: Node, printed: Node, size: int) -> Printed | None:
    places = range(1, size + 1)
    values: dict[tuple[int, ...], Node]
    match true:
        case Op("neg", (inner,)):
            return _printed(unnamed(inner), Op("neg", (printed,)), size)
        case Index(target, indices):
            inner = unnamed(target)
            matrix = inner.args[0] if isinstance(inner, Call) and inner.function == "charpoly" else inner
            values = {indices: printed}
        case Call("jacobian"):
            matrix, values = true, {(i, j): Index(printed, (i, j)) for i in places for j in places}
        case Call("trace", (matrix,)):
            values = {(2,): Op("neg", (printed,))}
        case Call("det", (matrix,)):
            values = {(size + 1,): _signed(printed, size)}
        case Call("charpoly", (matrix,)):
            values = {(k + 1,): Index(printed, (k + 1,)) for k in places}
        case Call("charpoly", (matrix, Name() as variable)):
            values = _coefficients(printed, variable, size)
        case Call("eigenvalues", (matrix,)) if isinstance(roots := unnamed(printed), Vector):
            sums = ((k, chained("+", (chained("*", c) for c in combinations(roots.items, k)))) for k in places)
            values = {(k + 1,): _signed(total, k) for k, total in sums} if len(roots.items) == size else {}
        case _:
            return None
    point = _point_of(matrix)
    return Printed(point, values) if point else None


def _signed(node: Node, power: int) -> Node:
    return Op("neg", (node,)) if power % 2 else node


def _coefficients(polynomial: Node, variable: Name, degree: int) -> dict[tuple[int, ...], Node]:
    """By Lagrange's interpolation at 0, 1, ..., degree."""
    sums: list[list[Node]] = [[] for _ in range(degree + 1)]
    for place in range(degree + 1):
        zero, basis = Fraction(0), [Fraction(1)]
        for other in set(range(degree + 1)) - {place}:
            basis = [(a - other * b) / (place - other) for a, b in zip([*basis, zero], [zero, *basis], strict=True)]
        value = rewritten(polynomial, swapping((variable, whole(place))))
        for terms, weight in zip(sums, basis, strict=True):
            number = Op("/", (whole(abs(weight.numerator)), whole(weight.denominator)))
            terms.append(_signed(Op("*", (number, value)), weight < 0))
    return {(k + 1,): chained("+", sums[k]) for k in range(1, degree + 1)}


def believing(printed: Sequence[Printed], states: Sequence[str]) -> Rule:
    """The rule by which each statement about a linearisation comes to speak of the printed one."""
    size = len(states)
    places = range(1, size + 1)

    def values_at(point: Node) -> dict[tuple[int, ...], Node]:
        # What is printed for this very point goes before what is printed for all.
        ordered = sorted(printed, key=lambda each: unnamed(each.point) == unnamed(point))
        return {key: value for each in ordered for key, value in _moved(each, point, states).items()}

    def entries(point: Node) -> Node | None:
        known, true = values_at(point), Call("jacobian", (point,))
        rows = tuple(tuple(known.get((i, j)) or Index(true, (i, j)) for j in places) for i in places)
        return Matrix(rows) if any(len(key) == 2 for key in known) else None

    def spectral(point: Node) -> Node | None:
        """A matrix with the printed characteristic polynomial: its companion, if coefficients are printed."""
        known = values_at(point)
        if all(len(key) == 2 for key in known):
            return entries(point)
        true = Call("charpoly", (entries(point) or Call("jacobian", (point,)),))
        first = tuple(Op("neg", (known.get((k + 1,)) or Index(true, (k + 1,)),)) for k in places)
        return Matrix((first, *(tuple(whole(i == j) for j in places) for i in places[:-1])))

    def rule(node: Node) -> Node | None:
        match node:
            case Call("jacobian", (point,)):
                return entries(point)
            case Call(function, (first, *rest)) if function in _SPECTRAL:
                matrix = (at := _point_of(first)) and spectral(at)
                return matrix and Call(function, (matrix, *rest))
            case Call(function, (point,)) if function in _KINDS and (matrix := spectral(point)):
                return _KINDS[function](matrix)
        return None

    return rule


def _moved(printed: Printed, point: Node, states: Sequence[str]) -> dict[tuple[int, ...], Node]:
    """The printed values at a point: their own, or another's if they are printed for all states or each equilibrium."""
    own = unnamed(printed.point)
    if own == unnamed(point):
        return printed.values
    if isinstance(own, Bound) and isinstance(point, Bound):
        rule = swapping((own, point))
    elif isinstance(own, Vector) and own.items == tuple(map(Name, states)):
        rule = swapping(*((Name(state), Coordinate(point, state)) for state in states))
    else:
        return {}
    return {key: rewritten(value, rule) for key, value in printed.values.items()}


def _some(matrix: Node, *parts: tuple[str, str], kind: str = "exists") -> Node:
    """Some eigenvalue has a real or imaginary part that compares so with zero."""
    body = chained("and", (Op(relation, (Call(part, (_ROOT,)), _ZERO)) for part, relation in parts))
    return Quantifier(kind, _ROOT.key, Call("eigenvalues", (matrix,)), body)


def _is_node(matrix: Node) -> Node:
    return chained("or", (_some(matrix, ("im", "=="), ("re", sign), kind="forall") for sign in "<>"))


#: The kinds of equilibrium, as statements about a matrix.
_KINDS: dict[str, Callable[[Node], Node]] = {
    "stable": lambda matrix: Call("hurwitz", (Call("charpoly", (matrix,)),)),
    "unstable": lambda matrix: _some(matrix, ("re", ">")),
    "saddle": lambda matrix: Op("and", (_some(matrix, ("re", ">")), _some(matrix, ("re", "<")))),
    "node": _is_node,
    "spiral": lambda matrix: _some(matrix, ("im", "!="), ("re", "!=")),
    "center": lambda matrix: _some(matrix, ("im", "!="), ("re", "==")),
}
