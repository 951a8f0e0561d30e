"""Edits that make a claim true by making it say nothing."""

from __future__ import annotations

from collections.abc import Hashable

from odecheck.files.objects import Problem
from odecheck.hints.terms import factors, summands
from odecheck.language.printing import to_text
from odecheck.language.syntax import COMPARISONS, Node, Op, children, conjuncts, unnamed, walk
from odecheck.language.trees import is_op


class _Shapes:
    """Numbers trees so that two agree if they differ only in their `let`s and in the order of terms and factors."""

    def __init__(self) -> None:
        self._numbers: dict[Hashable, int] = {}
        self._known: dict[int, int] = {}

    def __call__(self, node: Node) -> int:
        if id(node := unnamed(node)) not in self._known:
            self._known[id(node)] = self._numbers.setdefault(self._shape(node), len(self._numbers))
        return self._known[id(node)]

    def _shape(self, node: Node) -> Hashable:
        match node:
            case Op("+" | "-"):
                return "+", *sorted((sign, self(term)) for sign, term in summands(node))
            case Op("*" | "/") if not any(is_op(part, "neg") for part in walk(node)):
                return "*", *sorted((power, self(factor)) for power, factor in factors(node))
            case Op("<" | "<=", (small, large)) | Op(">" | ">=", (large, small)):
                return "<", self(small), self(large)
            case Op(op, args):
                return op, *map(self, args)
        return to_text(node)


def _emptiness(problem: Problem) -> int:
    """How often it has a term that cancels, equal sides, or a conclusion among its hypotheses."""
    shape, count = _Shapes(), 0
    for node in walk(problem.holds, problem.given):
        if is_op(node, "+", "-", "*", "/"):
            parts = [(side, shape(part)) for side, part in (summands if is_op(node, "+", "-") else factors)(node)]
            count += any((-side, part) in parts for side, part in parts)
        elif is_op(node, *COMPARISONS, "iff", "implies"):
            left, right = children(node)
            count += shape(right) in map(shape, conjuncts(left))
    assumed = list(map(shape, conjuncts(problem.given)))
    repeated = len(assumed) - len(set(assumed))
    return count + repeated + sum(shape(part) in assumed for part in conjuncts(problem.holds))


def is_trivial(before: Problem, after: Problem) -> bool:
    return _emptiness(after) > _emptiness(before)
