"""Written trees in floating point, at many samples, with alternatives for their nodes. It only picks candidates."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce
from typing import Any

import numpy as np

from odecheck.hints.calls import NO_TRUTH, as_number, called
from odecheck.hints.drafts import Draft, Place
from odecheck.hints.dynamics import Frame
from odecheck.hints.equilibria import equilibria
from odecheck.hints.numerals import fits, printed_items
from odecheck.language import syntax
from odecheck.language.printing import to_text
from odecheck.language.syntax import Call, Name, Node, Op, Quantifier
from odecheck.language.table import ALIASES
from odecheck.meaning.direct import arrays
from odecheck.meaning.direct.arrays import UNKNOWN, Array, every, number, on_arrays
from odecheck.meaning.direct.linear import flat
from odecheck.meaning.direct.printed import RELATIONS

#: A node of the draft, and what is put in its place.
Trial = tuple[Node | None, Node]

_CANCELLING: dict[str, Callable[..., Array]] = {"+": arrays.add, "-": arrays.subtract}
_OPERATORS: dict[str, Callable[..., Array]] = {
    **arrays.OPERATORS,
    **{op: on_arrays(RELATIONS[op]) for op in ("<", "<=", ">", ">=")},
    "not": lambda a: 1 - a,
    "and": np.minimum,
    "or": np.maximum,
    "implies": lambda a, b: np.maximum(1 - a, b),
    "iff": lambda a, b: np.minimum(np.maximum(1 - a, b), np.maximum(a, 1 - b)),
}


class Floats:
    """Evaluates a draft's trees, and trees made of their nodes. What an alternative leaves unchanged is kept."""

    def __init__(self, draft: Draft, samples: dict[str, Array]) -> None:
        self.draft = draft
        self.frame = Frame(self._value, draft.statement.problem.model, samples)
        #: The number of nodes evaluated so far, each counted for every site that it waited on.
        self.work = 0
        #: For each `~`, by its id: the values that its left side took.
        self.compared: dict[int, Any] = {}
        self._parents: dict[int, list[int]] = {}
        self._roots: dict[int, Node] = {}
        self._trials: Sequence[Trial] = ()
        #: The trials at each site, by their places.
        self._rows: dict[int, list[int]] = {}
        #: For each node, the number of sites on which it depends.
        self._changed: Counter[int] = Counter()
        self._passing: dict[Frame, dict[Any, Any]] = {}

    def value(self, root: Node, trials: Sequence[Trial] = ()) -> Any:
        """An axis before the samples' one runs through the trials, if they make a difference."""
        if trials and id(root) not in self._roots:
            self._roots[id(root)] = root
            for node in self.draft.below(root):
                for part in self.draft.parts(node):
                    self._parents.setdefault(id(part), []).append(id(node))
        self._trials, self._rows, self._changed, self._passing = trials, {}, Counter(), {}
        for row, (site, _) in enumerate(trials):
            self._rows.setdefault(id(site), []).append(row)
        for key in self._rows:
            self._changed.update(self._above(key))
        with np.errstate(all="ignore"):
            return self.frame.value(root)

    def _above(self, key: int) -> set[int]:
        found, stack = set(), [key]
        while stack:
            if (key := stack.pop()) not in found:
                found.add(key)
                stack += self._parents.get(key, ())
        return found

    def _memory(self, frame: Frame, *nodes: Node) -> dict[Any, Any]:
        is_kept = self._changed.keys().isdisjoint(map(id, nodes))
        return frame.memory if is_kept else self._passing.setdefault(frame, {})

    def _value(self, node: Node, frame: Frame) -> Any:
        key = id(node)
        memory = self._passing.setdefault(frame, {}) if key in self._changed else frame.memory
        if key not in memory:
            self.work += self._changed.get(key, 1)
            # The node is held, so that its id is not given to another.
            memory[key] = self._tried(node, frame) if key in self._rows else self._meaning(node, frame), node
        return memory[key][0]

    def _tried(self, site: Node, frame: Frame) -> Array:
        """Its alternatives in the rows of its own trials, and itself in the others."""
        rows, count = self._rows[id(site)], len(self._trials)
        own = as_number(self._meaning(site, frame)) if len(rows) < count else UNKNOWN
        # An alternative may have the site as a part. Its own values are not worth keeping.
        state, self._rows, self._changed = (self._rows, self._changed), {}, Counter()
        try:
            values = [as_number(self._meaning(self._trials[row][1], frame)) for row in rows]
        finally:
            self._rows, self._changed = state
        shape = np.broadcast_shapes((count, 1), own.shape, *{value.shape for value in values})
        tried = np.empty(shape, values[0].dtype)
        if len(rows) < count:
            tried[...] = own
        for row, value in zip(rows, values, strict=True):
            tried[..., row, :] = value[..., row % value.shape[-2], :] if value.ndim > 1 else value
        return tried

    def _meaning(self, node: Node, frame: Frame) -> Any:
        match node:
            case Op():
                return self._operation(node, frame)
            case Name(name):
                if name in frame.local:
                    return frame.local[name]
                if name in frame.names:
                    return frame.names[name]
                if let := self.draft.let_of(node):
                    return self._let(let, (), frame)
                return [frame.names[state] for state in frame.model.states] if name == "state" else UNKNOWN
            case syntax.Number(value, _, imaginary):
                return number(float(value) * (1j if imaginary else 1))
            case syntax.Bound(key):
                return frame.local[key]
            case syntax.Named(_, body):
                return frame.value(body)
            case Call(_, args) if let := self.draft.let_of(node):
                return self._let(let, args, frame)
            case Call("count", (domain,), "") if self.draft.let_of(domain) or domain != Name("orbits"):
                return self._quantified(Quantifier("count", "", domain, None), frame)
            case Call(function, args, ""):
                return called(self.draft, ALIASES.get(function, function), args, frame)
            case syntax.Vector(items):
                return [as_number(frame.value(item)) for item in items]
            case syntax.Matrix(rows):
                return [[as_number(frame.value(entry)) for entry in row] for row in rows]
            case syntax.Coordinate(point, state):
                return _item(flat(frame.value(point)), list(frame.model.states).index(state) + 1)
            case syntax.Index(target, indices):
                return reduce(_item, indices, frame.value(target))
            case Quantifier():
                return self._quantified(node, frame)
        return NO_TRUTH

    def _let(self, let: Place, args: tuple[Node, ...], frame: Frame) -> Any:
        values = [frame.value(arg) for arg in args]
        if values or frame.local:
            names = self.draft.statement.definitions[let.name].arguments
            inner = replace(frame, local=dict(zip(names, values, strict=True)), memory={})
            frame = self._memory(frame, *args).setdefault((names, *map(id, values)), inner)
        return frame.value(self.draft.trees[let])

    def _operation(self, node: Op, frame: Frame) -> Array:
        op, args = node.op, node.args
        if function := (frame.cancels and _CANCELLING.get(op)) or _OPERATORS.get(op):
            return function(*[as_number(self._value(arg, frame)) for arg in args])
        if op != "in":
            holds = self._compared(node, op, args[0], args[1], frame)
            return 1 - holds if op == "!=" else holds
        members, is_member = self._members(args[1], frame)
        return frame.padded(np.minimum(is_member, arrays.equal(members, frame.value(args[0]))), 1).max(axis=0)

    def _compared(self, node: Node, op: str, left: Node, right: Node, frame: Frame) -> Array:
        value = flat(frame.value(left))
        wanted: list[Any] = printed_items(self.draft, right) if op == "~" else flat(frame.value(right))
        if op == "~":
            self.compared[id(node)] = value
        test = fits if op == "~" else arrays.equal
        if is_spectrum(self.draft, left) or is_spectrum(self.draft, right):
            return arrays.in_some_order(value, wanted, test)
        return every([test(a, b) for a, b in zip(value, wanted, strict=True)])

    def _members(self, domain: Node, frame: Frame) -> tuple[Any, Array]:
        """The members along a new axis, and whether each is one."""
        if (name := to_text(self.draft.opened(domain))) in ("equilibria", "interior"):
            if name not in self.frame.memory:
                self.frame.memory[name] = equilibria(self.frame, name == "interior")
            points = [frame.spread(list(coordinate)) for coordinate in self.frame.memory[name]]
            return points, np.isfinite(points[0]) * 1.0
        return frame.spread(frame.value(domain)), frame.padded(np.ones(1), 1)

    def _quantified(self, node: Quantifier, frame: Frame) -> Array:
        memory = self._memory(frame, node.domain)
        if (key := (node.variable, id(node.domain))) not in memory:
            members, is_member = self._members(node.domain, frame)
            inner = replace(frame, local=frame.local | {node.variable: members}, axes=frame.axes + 1, memory={})
            memory[key] = inner, is_member + np.zeros(flat(members)[0].shape)
        inner, is_member = memory[key]
        body = inner.value(node.body) if node.body else 1
        if node.kind == "forall":
            return np.maximum(1 - is_member, body).min(axis=0)
        met = np.minimum(is_member, body)
        return met.max(axis=0) if node.kind == "exists" else np.where(met == 0.5, np.nan, met).sum(axis=0) + 0j


def _item(items: Any, place: int) -> Any:
    """Counted from 1. A list or a point that cannot be screened is one number without a value."""
    return items[place - 1] if isinstance(items, list) and place <= len(items) else UNKNOWN


def is_spectrum(draft: Draft, node: Node) -> bool:
    while let := draft.let_of(node):
        node = draft.trees[let]
    return isinstance(node, Call) and node.function == "eigenvalues"
