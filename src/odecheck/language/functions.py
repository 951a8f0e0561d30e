"""The built-in functions: what each takes, and what it gives."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple

from odecheck.errors import InputError
from odecheck.language.printing import quoted
from odecheck.language.syntax import Call, Name, Vector, unnamed
from odecheck.language.terms import Kind, Term, as_list, as_number, as_point, as_statement, built, mismatch
from odecheck.words import counted


class Signature(NamedTuple):
    """`takes` has a word for each argument (see `_argument`). The last `optional` ones may be left out."""

    takes: tuple[str, ...]
    gives: Kind
    example: str
    of_model: bool = True
    optional: int = 0


_OF_NUMBER = ("sqrt", "abs", "exp", "log", "sin", "cos", "tanh", "re", "im")
_OF_POINT = ("feasible", "positive", "equilibrium", "stable", "unstable", "saddle", "node", "spiral", "center")
SIGNATURES = {
    **dict.fromkeys(_OF_NUMBER, Signature(("number",), "number", "x", of_model=False)),
    **dict.fromkeys(("min", "max"), Signature(("number", "number"), "number", "a, b", of_model=False)),
    **dict.fromkeys(("trace", "det"), Signature(("matrix",), "number", "jacobian(P)", of_model=False)),
    "charpoly": Signature(("linearisation", "number"), "list", "P", of_model=False, optional=1),
    "eigenvalues": Signature(("linearisation",), "spectrum", "P", of_model=False),
    "hurwitz": Signature(("list",), "statement", "[1, a1, a2]", of_model=False),
    "diff": Signature(("number", "variable"), "number", "xs, beta", of_model=False),
    "rhs": Signature(("point",), "list", "P"),
    "jacobian": Signature(("point",), "matrix", "P"),
    **dict.fromkeys((*_OF_POINT, "globally_stable"), Signature(("point",), "statement", "P")),
    **dict.fromkeys(("hopf", "fold", "transcritical"), Signature(("point", "parameter"), "statement", "P, K")),
    "r0": Signature(("point", "states", "list"), "number", "P, [E, I], [beta*S*I, 0]"),
    "lie": Signature(("number",), "number", "V"),
    "invariant": Signature(("statement",), "statement", "x + y <= 1"),
    "converges": Signature(("point", "point"), "statement", "START, P"),
    "limit": Signature(("point",), "point", "START"),
    "cycles": Signature(("point",), "statement", "START"),
}
ALIASES = {"ln": "log"}
FUNCTIONS = frozenset({*SIGNATURES, *ALIASES, "count"})
#: These follow one solution, so they need every parameter's value.
SIMULATIONS = frozenset({"converges", "limit", "cycles"})


def call(function: str, parts: Sequence[Term], states: Sequence[str], parameters: Collection[str]) -> Term:
    function = ALIASES.get(function, function)
    signature = SIGNATURES[function]
    if function in ("min", "max") and len(parts) > 2:
        halves = parts[: len(parts) // 2], parts[len(parts) // 2 :]
        parts = [call(function, half, states, parameters) if len(half) > 1 else half[0] for half in halves]
    most = len(signature.takes)
    if not most - signature.optional <= len(parts) <= most:
        raise InputError(
            f"`{function}` takes {f'{most - signature.optional} or ' * signature.optional}{counted(most, 'argument')}, "
            f"not {len(parts)}.",
            f"Write it as in `{function}({signature.example})`."
            + " A point has brackets of its own: `(K, 0)`." * (signature.takes[0] in ("point", "linearisation")),
        )
    parts = [_argument(role, part, states, parameters) for role, part in zip(signature.takes, parts, strict=False)]
    if function == "r0" and parts[1].shape != parts[2].shape:
        raise mismatch(parts[2], f"a list of {counted(parts[1].shape[0], 'term')}", "Give one for each infected state.")
    kind: Kind = "number" if function == "charpoly" and len(parts) == 2 else signature.gives
    n = parts[0].shape[0] + (function == "charpoly") if parts[0].shape else 0
    shape = () if kind in ("number", "statement") else (n, n) if kind == "matrix" else (n,)
    node = Call(function, tuple(part.node for part in parts))
    return built(node, kind, parts, shape, function if signature.of_model else None)


def _argument(role: str, term: Term, states: Sequence[str], parameters: Collection[str]) -> Term:
    match role:
        case "number":
            return as_number(term, states)
        case "point":
            return as_point(term, states)
        case "list":
            return as_list(term)
        case "statement":
            return as_statement(term)
        case "linearisation" if term.kind != "matrix":
            return call("jacobian", [term], states, parameters)
        case "matrix" | "linearisation":
            if term.kind != "matrix" or term.shape[0] != term.shape[1]:
                raise mismatch(term, "a square matrix", "At a point P, the matrix is `jacobian(P)`.")
            return term
        case "states":
            return _states(term, states)
    node = unnamed(term.node)
    if isinstance(node, Name) and (role == "variable" or node.name in parameters):
        return term._replace(node=node)
    wanted = "a parameter" if role == "parameter" else "a parameter or a state"
    raise InputError(
        f"{quoted(term.node)} is not the name of {wanted}.",
        f"Name one of: {', '.join([*parameters, *(states if role == 'variable' else ())]) or 'the model has none'}.",
    )


def _states(term: Term, states: Sequence[str]) -> Term:
    node = unnamed(term.node)
    items = tuple(map(unnamed, node.items)) if isinstance(node, Vector) else ()
    if not items or len({item.name for item in items if isinstance(item, Name) and item.name in states}) < len(items):
        raise InputError(
            f"{quoted(term.node)} is not a list of different states.",
            f"List the infected ones, in square brackets, from: {', '.join(states)}.",
        )
    return term._replace(node=Vector(items))
