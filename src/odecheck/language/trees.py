"""Building and visiting trees without deep recursion."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import reduce
from typing import TypeVar

from odecheck.language.syntax import Named, Node, Number, Op, children

T = TypeVar("T")

_RUN = 64


def whole(value: int) -> Number:
    return Number(Fraction(value), str(value))


def is_op(node: Node | None, *ops: str) -> bool:
    return isinstance(node, Op) and node.op in ops


def chained(op: str, operands: Iterable[Node]) -> Node:
    """`a op b op c ...`, from the left. There must be at least one operand."""
    return reduce(lambda left, right: Op(op, (left, right)), operands)


def joined(first: Node, rest: Sequence[tuple[str, Node]]) -> Node:
    """`first op term op term ...`, from the left. A long one is bracketed in runs, which keeps its tree shallow."""
    if len(rest) < _RUN:
        return reduce(lambda left, step: Op(step[0], (left, step[1])), rest, first)
    runs = []
    for start in range(_RUN - 1, len(rest), _RUN):
        op, term = rest[start]
        if op == "-":
            op, term = "+", Op("neg", (term,))
        elif op == "/":
            op, term = "*", Op("/", (whole(1), term))
        runs.append((op, joined(term, rest[start + 1 : start + _RUN])))
    return joined(joined(first, rest[: _RUN - 1]), runs)


def fold(root: Node, combine: Callable[[Node, list[T]], T]) -> T:
    """Combine each node with what its children gave, as the tree is written: a Named has no children here."""
    done: dict[int, T] = {}
    stack: list[tuple[Node, tuple[Node, ...] | None]] = [(root, None)]
    while stack:
        node, parts = stack.pop()
        if parts is not None:
            done[id(node)] = combine(node, [done[id(part)] for part in parts])
        elif id(node) not in done:
            parts = () if isinstance(node, Named) else children(node)
            stack.append((node, parts))
            stack += [(part, None) for part in parts]
    return done[id(root)]
