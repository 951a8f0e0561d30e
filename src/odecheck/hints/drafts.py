"""A statement as its author wrote it: the formulas that an edit may change, and the statement after an edit."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, NamedTuple

from odecheck.files.objects import Rescaling, Statement
from odecheck.files.statements import repose, written
from odecheck.hints.terms import is_negative, negated
from odecheck.language.syntax import Call, Name, Named, Near, Node, Op, children, map_children, walk

Kind = Literal[
    "strictness",
    "direction",
    "sign",
    "symbol",
    "exponent",
    "extra factor",
    "constant",
    "missing factor",
    "bracket",
    "symbol throughout",
    "hypothesis",
    "digits",
    "count",
    "rounding",
]


class Place(NamedTuple):
    """One formula: `holds`, `given`, a `let`, or a rescaling's `time` or an entry of its `states` or `parameters`."""

    key: str
    name: str = ""


HOLDS, GIVEN = Place("holds"), Place("given")


@dataclass(frozen=True, eq=False)
class Edit:
    """`new` takes the place of the very node `site` of a draft. Without a site, it is a further hypothesis."""

    kind: Kind
    place: Place
    site: Node | None
    new: Node


class Draft:
    """The written trees of a statement and of the `let`s that it uses. A node's `id` tells it from its equals."""

    def __init__(self, statement: Statement) -> None:
        self.statement, lets = statement, statement.definitions
        self._values = {name: Place("let", name) for name, let in lets.items() if not let.arguments}
        self._functions = {name: Place("let", name) for name, let in lets.items() if let.arguments}
        self.trees: dict[Place, Node] = {}
        for place, tree in zip((HOLDS, GIVEN), written(statement), strict=True):
            if tree:
                self._add(place, _copy(tree, {}))
        if change := statement.problem.rescaling:
            self.trees |= {place: _copy(tree, None) for place, tree in _entries(change)}

    def _add(self, place: Place, tree: Node) -> None:
        self.trees[place] = tree
        for node in walk(tree):
            if (let := self.let_of(node)) and let not in self.trees:
                self._add(let, _copy(self.statement.definitions[let.name].body, {}))

    def let_of(self, node: Node) -> Place | None:
        """The `let` that a name or a call refers to."""
        if isinstance(node, Name):
            return self._values.get(node.name)
        return self._functions.get(node.function) if isinstance(node, Call) else None

    def opened(self, node: Node) -> Node:
        """What a name stands for, through `let`s without arguments."""
        while isinstance(node, Name) and (let := self.let_of(node)):
            node = self.trees[let]
        return node

    def conjuncts(self, node: Node | None) -> list[Node]:
        if node is None:
            return []
        inner = self.opened(node)
        if isinstance(inner, Op) and inner.op == "and":
            return [part for arg in inner.args for part in self.conjuncts(arg)]
        return [node]

    def parts(self, node: Node) -> tuple[Node, ...]:
        """A node's children, and the body of the `let` that it refers to."""
        let = self.let_of(node)
        return (*children(node), self.trees[let]) if let in self.trees and let else children(node)

    def printed(self) -> set[int]:
        """The ids of the nodes in printed numbers, on the right of `~`."""
        nodes = list(walk(*self.trees.values()))
        sides = [node.args[1] for node in nodes if isinstance(node, Op) and node.op == "~"]
        return set(map(id, self.below(*sides, *(node.printed for node in nodes if isinstance(node, Near)))))

    def below(self, *roots: Node | None) -> list[Node]:
        """Every node on which the roots depend."""
        found = {id(root): root for root in roots if root}
        for node in (queue := list(found.values())):
            for part in self.parts(node):
                if id(part) not in found:
                    found[id(part)] = part
                    queue.append(part)
        return queue

    @cached_property
    def editable(self) -> list[Place]:
        """All but the `let`s of the equations, which would not follow an edit."""
        equations = walk(*self.statement.problem.model.equations.values())
        used = {node.label.partition("(")[0] for node in equations if isinstance(node, Named)}
        return [place for place in self.trees if place.key != "let" or place.name not in used]

    def edited_trees(self, edits: Iterable[Edit]) -> dict[Place, Node]:
        """The formulas that change."""
        changed: dict[Place, Node] = {}
        new = {id(edit.site): edit.new for edit in edits if edit.site}
        for edit in edits:
            if edit.site:
                changed[edit.place] = replaced(self.trees[edit.place], new)
            else:
                changed[GIVEN] = Op("and", (self.trees[GIVEN], edit.new)) if GIVEN in self.trees else edit.new
        return changed

    def edited(self, *edits: Edit) -> Statement:
        """Raises InputError if the result is not a statement: an edit may divide by a zero, or define a cycle."""
        trees, statement = self.edited_trees(edits), self.statement
        if change := statement.problem.rescaling:
            states, parameters = (
                {name: trees.get(Place(key, name), tree) for name, tree in table.items()}
                for key, table in (("states", change.states), ("parameters", change.parameters))
            )
            change = Rescaling(change.source, states, trees.get(Place("time"), change.time), parameters)
            statement = replace(statement, problem=replace(statement.problem, rescaling=change))
        lets = {place.name: tree for place, tree in trees.items() if place.key == "let"}
        return repose(statement, holds=trees.get(HOLDS), given=trees.get(GIVEN, statement.given), lets=lets)


def _entries(change: Rescaling) -> Iterator[tuple[Place, Node]]:
    yield from ((Place("parameters", name), tree) for name, tree in change.parameters.items())
    yield Place("time"), change.time
    yield from ((Place("states", name), tree) for name, tree in change.states.items())


def _copy(node: Node, shared: dict[int, Node] | None) -> Node:
    """A tree of new nodes. With `shared`, the comparisons of a chain `a < b < c` go on sharing their middle."""
    if shared is None or id(node) not in shared:
        is_leaf = isinstance(node, Named) or not children(node)
        copy = replace(node) if is_leaf else map_children(node, lambda child: _copy(child, shared))
        return copy if shared is None else shared.setdefault(id(node), copy)
    return shared[id(node)]


def replaced(node: Node, new: dict[int, Node]) -> Node:
    """The tree with the new node for each id. `new` is filled on the way."""
    if id(node) not in new:
        changed = map_children(node, lambda child: replaced(child, new))
        match node, changed:
            # A term's new minus sign joins the sign before it.
            case Op(_, (_, before)), Op("+" | "-" as sign, (left, right)) if is_negative(right) > is_negative(before):
                changed = Op("-" if sign == "+" else "+", (left, negated(right)))
        new[id(node)] = changed
    return new[id(node)]
