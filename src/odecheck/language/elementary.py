"""The elementary functions that LaTeX and SBML name, in terms of the few that the claim language has."""

from __future__ import annotations

from fractions import Fraction

from odecheck.language.syntax import Call, Name, Node, Number, Op, map_children
from odecheck.language.table import Trait, having

_X, _ONE = Name("x"), Number(Fraction(1), "1")
_OWN: dict[str, Node] = {name: Call(name, (_X,)) for name in sorted({*having(Trait.ELEMENTARY), "abs"})}
_RECIPROCALS = {"sec": "cos", "csc": "sin", "coth": "tanh", "sech": "cosh", "csch": "sinh"}
#: Each as a tree in x.
ELEMENTARY: dict[str, Node] = {
    **_OWN,
    **{name: Op("/", (_ONE, _OWN[other])) for name, other in _RECIPROCALS.items()},
    "cot": Op("/", (_OWN["cos"], _OWN["sin"])),
}


def elementary(name: str, operand: Node) -> Node:
    return substitute(ELEMENTARY[name], {"x": operand})


def substitute(node: Node, bodies: dict[str, Node]) -> Node:
    if isinstance(node, Name):
        return bodies.get(node.name, node)
    return map_children(node, lambda child: substitute(child, bodies))
