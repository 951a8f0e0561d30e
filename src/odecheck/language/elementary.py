"""The elementary functions that LaTeX and SBML name, in terms of the few that the claim language has."""

from __future__ import annotations

from odecheck.language.parser import parse
from odecheck.language.syntax import Name, Node, map_children

ELEMENTARY = {
    **{name: f"{name}(x)" for name in ("sqrt", "abs", "exp", "log", "sin", "cos", "tanh")},
    "tan": "sin(x)/cos(x)",
    "cot": "cos(x)/sin(x)",
    "sec": "1/cos(x)",
    "csc": "1/sin(x)",
    "sinh": "(exp(x) - exp(-x))/2",
    "cosh": "(exp(x) + exp(-x))/2",
    "coth": "1/tanh(x)",
    "sech": "2/(exp(x) + exp(-x))",
    "csch": "2/(exp(x) - exp(-x))",
}


def elementary(name: str, operand: Node) -> Node:
    return substitute(parse(ELEMENTARY[name]), {"x": operand})


def substitute(node: Node, bodies: dict[str, Node]) -> Node:
    if isinstance(node, Name):
        return bodies.get(node.name, node)
    return map_children(node, lambda child: substitute(child, bodies))
