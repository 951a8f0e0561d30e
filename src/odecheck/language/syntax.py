"""The syntax tree.

A tree comes in two stages. A *written* tree mirrors the text. A *resolved* tree has its names looked up, its `let`s
put in place and its types checked, so that code which gives it a meaning need not check anything. Resolved trees share
the subtree of a `let` between its uses: remember work by `id(node)`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import ClassVar

ARITHMETIC = ("+", "-", "*", "/", "^", "neg")
COMPARISONS = ("==", "!=", "<", "<=", ">", ">=", "~", "in")
CONNECTIVES = ("not", "and", "or", "implies", "iff")


class _Node:
    __slots__ = ()
    __match_args__: ClassVar[tuple[str, ...]]

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """Trees travel to workers all the time, and a dataclass's own way to be pickled is slow."""
        return type(self), tuple([getattr(self, name) for name in self.__match_args__])


@dataclass(frozen=True, slots=True)
class Number(_Node):
    """A literal, never negative. `text` is as printed, with a decimal point and without its `i`."""

    value: Fraction
    text: str
    imaginary: bool = False

    @property
    def unit(self) -> Fraction:
        """The worth of the last printed digit; zero for a bare `0`, which is exact."""
        digits, _, exponent = self.text.lower().partition("e")
        if self.value == 0 and "." not in digits and not exponent:
            return Fraction(0)
        return Fraction(10) ** (int(exponent or 0) - len(digits.partition(".")[2]))


@dataclass(frozen=True, slots=True)
class Name(_Node):
    """A name in its canonical spelling. Once resolved, it is a parameter, a state or a symbol."""

    name: str


@dataclass(frozen=True, slots=True)
class Bound(_Node):
    """Resolved only: a quantifier's variable. `key` is `NAME#n`, and no quantifier inside its scope reuses it."""

    key: str


@dataclass(frozen=True, slots=True)
class Op(_Node):
    """An operator of ARITHMETIC, COMPARISONS or CONNECTIVES. `neg` and `not` take one argument, the others two.

    A chain `a < b < c` is an `and` of comparisons. Once resolved: the right side of `~` is literals (a Number, its
    `neg`, a real plus or minus an imaginary one, or a Vector or Matrix of those; no Named); `eigenvalues(...)` stands
    on the left of `==`, `!=` and `~`; arithmetic is on numbers alone; the right side of `in` is as a domain below.
    """

    op: str
    args: tuple[Node, ...]


@dataclass(frozen=True, slots=True)
class Call(_Node):
    """`function(args)`. Once resolved, the function is built in and has its canonical name (`log`, not `ln`).

    Also once resolved: `charpoly` and `eigenvalues` take a matrix (a point P has become `jacobian(P)`); the second
    argument of `diff` and of a bifurcation is a Name; that of `r0` is a Vector of Names of states; the argument of
    `bounded` is a Vector of numbers; a function that the table defines by others has become a Named.

    A resolved call with a `relation` (`<`, `<=`, `==`, `>=` or `>`) is a statement: it compares the function of its
    other arguments with its last, which is free of states. `K >= limsup(x)` is `Call("limsup", (x, K), "<=")`, and
    `count(orbits) == 0` is `Call("count", (0,), "==")`. Resolved statements hold these three functions in no other way.
    """

    function: str
    args: tuple[Node, ...]
    relation: str = ""


@dataclass(frozen=True, slots=True)
class Vector(_Node):
    """A point `(a, b)` or a list `[a, b]`.

    Once resolved, its items are numbers, `state` is the point of the states' Names, and in a model with one state a
    number that serves as a point has been wrapped in one.
    """

    items: tuple[Node, ...]
    point: bool = False


@dataclass(frozen=True, slots=True)
class Matrix(_Node):
    """`[[a, b], [c, d]]`."""

    rows: tuple[tuple[Node, ...], ...]


@dataclass(frozen=True, slots=True)
class Coordinate(_Node):
    """`point.state`. Once resolved, a one-state point that serves as a number has been wrapped in one."""

    point: Node
    state: str


@dataclass(frozen=True, slots=True)
class Index(_Node):
    """`target[i]` or `target[i, j]`, counted from 1."""

    target: Node
    indices: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Equilibria(_Node):
    """Resolved only: the set `equilibria`, or `interior`."""

    interior: bool


@dataclass(frozen=True, slots=True)
class Quantifier(_Node):
    """`forall`, `exists` or `count` of `variable in domain: body`.

    Once resolved, `variable` is a Bound's key, the domain is Equilibria, a call of `eigenvalues` or anything else whose
    value is a list of numbers (never wrapped in Named), and `count(S)` is a Quantifier without a body.
    """

    kind: str
    variable: str
    domain: Node
    body: Node | None


@dataclass(frozen=True, slots=True)
class Near(_Node):
    """`exists parameter ~ printed: body`. The parameter changes everywhere: in `let`s and in the equations too."""

    parameter: str
    printed: Node
    body: Node


@dataclass(frozen=True, slots=True)
class Named(_Node):
    """Resolved only: what a `let` stands for, with the label (`E2`, `a1(E)`) by which evidence speaks of it.

    It never wraps Equilibria or a call of `eigenvalues` or `limit`.
    """

    label: str
    body: Node


Node = Number | Name | Bound | Op | Call | Vector | Matrix | Coordinate | Index | Equilibria | Quantifier | Near | Named


def children(node: Node) -> tuple[Node, ...]:
    # Most nodes are of these kinds, and `match` is slow to find them.
    if isinstance(node, Op):
        return node.args
    if isinstance(node, (Name, Number)):
        return ()
    match node:
        case Call(_, parts) | Vector(parts):
            return parts
        case Matrix(rows):
            return tuple(entry for row in rows for entry in row)
        case Coordinate(part) | Index(part) | Named(_, part):
            return (part,)
        case Quantifier(_, _, domain, body):
            return (domain,) if body is None else (domain, body)
        case Near(_, printed, body):
            return (printed, body)
    return ()


def map_children(node: Node, change: Callable[[Node], Node]) -> Node:
    """The same node with each child changed, in the order of `children`."""
    match node:
        case Op():
            return Op(node.op, tuple(map(change, node.args)))
        case Call():
            return replace(node, args=tuple(map(change, node.args)))
        case Vector():
            return replace(node, items=tuple(map(change, node.items)))
        case Matrix():
            return Matrix(tuple(tuple(map(change, row)) for row in node.rows))
        case Coordinate():
            return replace(node, point=change(node.point))
        case Index():
            return replace(node, target=change(node.target))
        case Named():
            return replace(node, body=change(node.body))
        case Quantifier():
            return replace(node, domain=change(node.domain), body=node.body and change(node.body))
        case Near():
            return replace(node, printed=change(node.printed), body=change(node.body))
    return node


def walk(*roots: Node | None) -> Iterator[Node]:
    """Every node under the roots, parents first; a shared subtree once."""
    seen: set[int] = set()
    stack = [root for root in reversed(roots) if root is not None]
    while stack:
        node = stack.pop()
        if id(node) not in seen:
            seen.add(id(node))
            yield node
            stack += children(node)[::-1]


def names_in(*roots: Node | None) -> set[str]:
    return {node.name for node in walk(*roots) if isinstance(node, Name)}


def unnamed(node: Node) -> Node:
    while isinstance(node, Named):
        node = node.body
    return node


def conjuncts(node: Node | None) -> list[Node]:
    """The parts of an `and`, through `let`s."""
    if node is None:
        return []
    inner = unnamed(node)
    if isinstance(inner, Op) and inner.op == "and":
        return [part for arg in inner.args for part in conjuncts(arg)]
    return [node]
