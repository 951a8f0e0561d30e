"""What a paper's symbols stand for at each place. It may define one symbol many times, and after using it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from odecheck.language.elementary import substitute
from odecheck.language.syntax import (
    Call,
    Matrix,
    Name,
    Node,
    Op,
    Vector,
    children,
    map_children,
    names_in,
    unnamed,
    walk,
)
from odecheck.language.table import FUNCTIONS
from odecheck.reading.claims.definitions import Definition, Definitions, Policy
from odecheck.reading.claims.points import Point, Points
from odecheck.reading.claims.sentences import Math
from odecheck.reading.claims.symbols import head_name
from odecheck.reading.claims.trees import Unreadable, call, identity, is_number, matrix_operation, named, rows_of
from odecheck.reading.claims.views import View

_MOST_STEPS = 20_000
_DEEPEST = 12


@dataclass(frozen=True, eq=False)
class Context:
    """How to take the symbols of one formula.

    `states` is `fixed` where a plain `x` is the point's coordinate, as `x^*` is. `variable` is that of a polynomial.
    """

    math: Math
    view: View
    policy: Policy = "near"
    states: Literal["fixed", "moving"] = "fixed"
    variable: tuple[str, str] = ("", "")
    #: The definitions that are being put in place, from the outermost.
    within: tuple[Definition, ...] = ()


class Glossary:
    def __init__(self, definitions: Definitions, points: Points, aliases: dict[str, Node]) -> None:
        self.definitions, self.points, self.aliases = definitions, points, aliases
        self.notation = points.notation
        self.model = self.notation.model
        #: By the id of a Named: the formula that defines it. The node is held, so that the id stays its own.
        self.origins: dict[int, tuple[Node, Math]] = {}
        #: Definitions that have been put in place, each with its size. To be cleared when a point gets its formula.
        self.known: dict[object, tuple[Node, int]] = {}
        self._views: dict[tuple[Point, int], View] = {}
        self._steps = 0

    def meaning(self, node: Node | None, context: Context) -> Node:
        """A tree of the claim language. A symbol that nothing defines stays in it as a Name."""
        if node is None:
            raise Unreadable(self.notation.of(context.math).trouble)
        self._steps = 0
        return self._meaning(node, context)

    def defining(self, *roots: Node) -> list[Math]:
        """The formulas that define the names in these trees."""
        return [self.origins[id(node)][1] for node in walk(*roots) if id(node) in self.origins]

    def _meaning(self, node: Node, context: Context) -> Node:
        self._steps += 1
        if self._steps > _MOST_STEPS or len(context.within) > _DEEPEST:
            raise Unreadable("With its definitions put in place, the formula is too long.")
        if isinstance(node, Name):
            return self._symbol(node.name, context)
        if isinstance(node, Call) and node.function == "set":
            return call("set", self._meaning(node.args[0], replace(context, states="moving")))
        if isinstance(node, Call) and (node.function in self.notation.symbols or node.function not in FUNCTIONS):
            return self._applied(node, context)
        if isinstance(node, Call) and node.function in ("lie", "diff", "limsup", "liminf"):
            return self._derivative(node, context)
        if isinstance(node, Op) and node.op in ("+", "-") and (shifted := self._shifted(node, context)):
            return shifted
        tree = map_children(node, lambda child: self._meaning(child, context))
        match tree:
            case Matrix() | Vector() if not all(map(is_number, children(tree))):
                raise Unreadable("A matrix of blocks is not read.")
            case Op(op, operands) if any(map(_is_matrix, operands)):
                if matrix := matrix_operation(op, operands):
                    return matrix
                raise Unreadable("This arithmetic on matrices is not read.")
            case Op("*", parts) if all(head_name(unnamed(part)) == "set" for part in parts):
                return call("set", Op("and", tuple(children(unnamed(part))[0] for part in parts)))
            case Call("abs", (operand,)) if _is_matrix(operand):
                return call("det", operand)
            case Call("det" | "trace", (operand,)) if not _is_matrix(operand):
                raise Unreadable("It is not clear which matrix is meant.")
            case Call("det" | "trace") | Vector():
                return tree
            case Op(_, parts) | Call(_, parts) if not all(map(is_number, parts)):
                raise Unreadable("Arithmetic on points and lists is not read.")
        return tree

    def _shifted(self, node: Op, context: Context) -> Node | None:
        """`M - \\lambda I`, where I is no state."""
        for at, side in enumerate(node.args):
            last = side.args[1] if isinstance(side, Op) and side.op == "*" else None
            if head_name(last) in ("I", "I2", "I3", "I4", "I_n") and isinstance(side, Op):
                other = node.args[1 - at]
                if isinstance(other, Matrix) and (rows := rows_of(matrix := self._meaning(other, context))):
                    scaled = matrix_operation("*", (self._meaning(side.args[0], context), identity(len(rows))))
                    return scaled and matrix_operation(node.op, (matrix, scaled) if at else (scaled, matrix))
        return None

    def _derivative(self, node: Call, context: Context) -> Node:
        operand = self._meaning(node.args[0], replace(context, states="moving"))
        if node.function == "diff" and head_name(node.args[1]) not in (*self.model.states, *self.model.parameters):
            raise Unreadable(f"`{head_name(node.args[1])}` is not a state or a parameter.")
        is_of_states = bool(names_in(operand) & self.model.states.keys())
        if is_of_states != (node.function != "diff" or head_name(node.args[1]) in self.model.states) or (
            is_of_states and context.states == "fixed" and context.view.point
        ):
            raise Unreadable("It is not clear what this is the derivative of.")
        return Call(node.function, (operand, *node.args[1:]))

    def _symbol(self, name: str, context: Context) -> Node:
        model, view = self.model, context.view
        if name == context.variable[0]:
            return Name(context.variable[1])
        is_local = name in self.definitions.by_name and name in self.notation.declared and context.policy != "here"
        if (
            is_local
            and (local := self.definitions.local(name, self._place(name, context)))
            and local not in context.within
        ):
            return self._defined(local, context)
        if name in model.states:
            return view.coordinate(name) if context.states == "fixed" else Name(name)
        if name in model.definitions:
            return self._let(name, (), context)
        if name in model.parameters:
            return Name(name)
        plain = self.notation.decorated(name)
        is_marked = plain is not None and self.definitions.is_marked(name)
        if plain in model.states and not self.definitions.is_threshold(name):
            is_own = view.point is not None and name in view.point.own
            if is_own or (is_marked and context.policy == "here"):
                return view.coordinate(plain, name)
            owners = [each for each in self.points.all if name in each.own and each.formula]
            if owners and not (view.point and is_marked and len(owners) > 1):
                if (key := (owners[0], id(owners[0].formula))) not in self._views:
                    self._views[key] = View.by_formula(owners[0], model)
                return self._views[key].coordinate(plain, name)
        if plain in model.parameters and is_marked and context.policy == "here":
            return Name(plain)
        definition = self.definitions.find(name, self._place(name, context), context.policy, context.within)
        if self.notation.is_jacobian(Name(name)) and (not definition or definition.size == len(model.states)):
            return view.jacobian
        if definition and not definition.arguments:
            return self._defined(definition, context)
        if definition:
            return self._applied(Call(name, tuple(map(Name, definition.arguments))), context)
        if plain in model.states:
            return view.coordinate(plain, name)
        if plain in model.definitions and is_marked:
            return self._let(plain, (), replace(context, states="fixed"))
        return named(name, self.aliases[name], "as_read") if name in self.aliases else Name(name)

    def _place(self, name: str, context: Context) -> Math:
        is_inner = context.policy == "near" or name in self.notation.declared
        return context.within[-1].math if context.within and is_inner else context.math

    def _defined(self, definition: Definition, context: Context, arguments: Sequence[Node] = ()) -> Node:
        """From the last side of its chain that has a meaning, as the paper goes on from there."""
        outer = context.math if context.policy != "near" and not self.definitions.is_settled(definition) else None
        key = (definition, context.view, context.policy, context.states, context.variable, outer, *arguments)
        if key not in self.known:
            before = self._steps
            self.known[key] = self._named(definition, context, arguments), self._steps - before
            self._steps = before
        self._steps += self.known[key][1]
        return self.known[key][0]

    def _named(self, definition: Definition, context: Context, arguments: Sequence[Node]) -> Node:
        inner, bodies = replace(context, within=(*context.within, definition)), []
        for body in definition.bodies:
            try:
                bodies.append(
                    self._meaning(substitute(body, dict(zip(definition.arguments, arguments, strict=False))), inner)
                )
            except Unreadable:
                continue
            if len(definition.bodies) == 1 or not self.strays(bodies[-1], context):
                bodies = bodies[-1:]
                break
        if not bodies:
            raise Unreadable(f"The definition of `{definition.name.rstrip('^')}` could not be read.")
        point = context.view.point
        node = named(definition.name, bodies[0], point.label if point else "")
        self.origins[id(node)] = node, definition.math
        return node

    def _let(self, name: str, arguments: Sequence[Node], context: Context) -> Node:
        """One of the model's own, which may be meant at a point."""
        let = self.model.definitions[name]
        if len(arguments) != len(let.arguments):
            raise Unreadable(f"`{name}` has other arguments here than in the model.")
        body = self._meaning(substitute(let.body, dict(zip(let.arguments, arguments, strict=True))), context)
        return body if arguments else named(name, body, context.view.point.label if context.view.point else "")

    def _applied(self, node: Call, context: Context) -> Node:
        """`f(a)` is a call, or f at a point, or a product."""
        name, arguments = node.function, node.args
        let = self.model.definitions.get(name)
        if let and let.arguments:
            return self._let(name, arguments, context)
        definition = self.definitions.find(name, self._place(name, context), context.policy, context.within)
        if definition and len(definition.arguments) == len(arguments) and not definition.size:
            is_same = definition.arguments == tuple(map(head_name, arguments))
            return self._defined(definition, context, () if is_same else arguments)
        first = head_name(arguments[0])
        is_place = len(arguments) > 1 or any(first == each.name for each in self.points.all if first)
        if self.notation.is_jacobian(node) or is_place:
            return self._symbol(name, context)
        if name in self.model.states and not first:
            raise Unreadable(f"`{name}` at a given time is not read.")
        if not (definition or name in self.notation.declared or self.notation.decorated(name)):
            raise Unreadable(f"The function `{name}` has no definition that could be read.")
        return self._meaning(Op("*", (Name(name), arguments[0])), context)

    def strays(self, node: Node, context: Context) -> set[str]:
        """The symbols that have no meaning."""
        return names_in(node) - {*self.notation.declared, *context.view.unknowns, context.variable[1], "state"}

    def meanings(self, nodes: Sequence[Node | None], context: Context) -> Iterator[list[Node]]:
        """The different meanings of these trees under each policy. Raises what went wrong if there is none."""
        found: list[list[Node]] = []
        trouble = None
        for policy in ("near", "here", "ahead"):
            try:
                trees = [self.meaning(node, replace(context, policy=policy)) for node in nodes]
            except Unreadable as error:
                trouble = trouble or error
                continue
            if trees not in found:
                found.append(trees)
                yield trees
        if trouble and not found:
            raise trouble


def _is_matrix(node: Node) -> bool:
    return isinstance(inner := unnamed(node), Matrix) or (isinstance(inner, Call) and inner.function == "jacobian")
