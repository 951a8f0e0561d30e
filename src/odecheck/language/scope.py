"""The names in reach of an expression, and what to say of one that is not."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Protocol

from odecheck.errors import InputError, did_you_mean
from odecheck.language.names import shortened
from odecheck.language.syntax import Call, Name, Node, Quantifier, children
from odecheck.language.table import FUNCTIONS, TABLE

#: Built-in names that are not functions. A file that declares one of them hides it.
BUILT_IN = ("state", "equilibria", "interior", "orbits")

_ADVICE = {
    "t": "The equations cannot depend on time, and a state is written `x`, not `x(t)`.",
    "e": "For a power of Euler's number write `exp(x)`. If `e` is a parameter, declare it.",
    "i": "An imaginary number has digits before its `i`, with no `*`: `1i`, `0.21i`, `sqrt(3)*1i`.",
    "pi": "For the number π write `pi()`. If `pi` is a parameter, declare it.",
    "inf": "Leave out a bound that is infinite.",
}
_SYNONYMS = {other: name for name, row in TABLE.items() for other in row.mistaken.split()}
# By its spelling, `locally_stable` is nearest to `globally_stable`, which says far more.
_LOCAL = re.compile(r"(is|local(ly)?|asymptotic(ally)?|linear(ly)?|_)+(?=(un)?stable$)")


class Let(Protocol):
    """A named expression; `body` is a written tree."""

    @property
    def arguments(self) -> tuple[str, ...]: ...

    @property
    def body(self) -> Node: ...


@dataclass(frozen=True)
class Scope:
    """A call and a plain name never clash: the parameter `beta` may stand beside the `let` `beta(I)`."""

    states: tuple[str, ...]
    parameters: tuple[str, ...] = ()
    symbols: tuple[str, ...] = ()
    lets: Mapping[str, Let] = field(default_factory=dict)

    @property
    def variables(self) -> tuple[str, ...]:
        return self.states + self.parameters + self.symbols

    @property
    def declared(self) -> frozenset[str]:
        return frozenset((*self.variables, *self.lets))

    def let_for(self, use: Name | Call) -> Let | None:
        """The `let` that a name or a call refers to, if any."""
        let = self.lets.get(use.name if isinstance(use, Name) else use.function)
        return let if let and bool(let.arguments) == isinstance(use, Call) else None

    def knows(self, use: Name | Call) -> bool:
        built_in = use.function in FUNCTIONS if isinstance(use, Call) else use.name in self.variables + BUILT_IN
        return built_in or self.let_for(use) is not None

    def unknown(self, use: Name | Call, local: Collection[str] = ()) -> InputError:
        functions = {*FUNCTIONS, *(name for name, let in self.lets.items() if let.arguments)}
        values = {*self.variables, *local, *(name for name, let in self.lets.items() if not let.arguments)}
        if isinstance(use, Call):
            return _unknown_function(use, functions, values)
        name = shortened(use.name)
        if name in functions and name not in _ADVICE:
            return InputError(f"`{name}` is a function, and is used without its arguments.", f"Write `{name}(...)`.")
        if name[:1] == "d" and name[1:] in self.states:
            advice = f"For the time derivative write `lie({name[1:]})`; for a product, `d*{name[1:]}`."
            return InputError(f"`{name}` is not declared.", advice)
        # To difflib, `E3` is no nearer to `E1` than to any other word.
        siblings = sorted(known for known in values if known[:-1] == name[:-1] != "")
        offer = did_you_mean(name, {*values, *BUILT_IN}) or (f"Did you mean `{siblings[0]}`?" if siblings else "")
        if factors := _factors(name, values):
            offer += f" A product needs its `*`: `{'*'.join(factors)}`."
        if re.fullmatch("lambda[0-9]", name):
            offer += " If it is an eigenvalue, write `VALUE in eigenvalues(P)`."
        remedy = f"{offer} A new name is declared in the model's `[parameters]`, or defined in `[let]`.".strip()
        return InputError(
            f"`{name}` is not declared.", f"{offer} {_ADVICE[name]}".strip() if name in _ADVICE else remedy
        )


def _unknown_function(use: Call, functions: set[str], values: set[str]) -> InputError:
    name = shortened(use.function)
    if name in values:
        return InputError(
            f"`{name}(` reads as a call, but `{name}` is not a function.",
            _ADVICE["t"] if use.args == (Name("t"),) else f"A product needs its `*`: write `{name}*(...)`.",
        )
    meant = _LOCAL.sub("", name.lower()) if _LOCAL.match(name.lower()) else _SYNONYMS.get(name.lower(), name)
    return InputError(
        f"There is no function `{name}`.",
        did_you_mean(meant, functions) or f'Define it in `[let]`: "{name}(x)" = "...".',
    )


def _factors(word: str, names: set[str]) -> list[str] | None:
    """The declared names that make up a word such as `betaSI`."""
    ways: dict[int, list[str]] = {0: []}
    for end in range(1, len(word) + 1):
        for start in range(end):
            if start in ways and word[start:end] in names:
                ways.setdefault(end, [*ways[start], word[start:end]])
    return ways.get(len(word))


def free_uses(let: Let) -> Iterator[tuple[Name | Call, frozenset[str]]]:
    """The calls in a `let`, and the names that it does not bind itself, each with the names that are bound there."""
    stack = [(let.body, frozenset(let.arguments))]
    seen = set()
    while stack:
        node, local = stack.pop()
        if isinstance(node, Call) or (isinstance(node, Name) and node.name not in local):
            yield node, local
        if (id(node), local) in seen:
            continue
        seen.add((id(node), local))
        if isinstance(node, Quantifier) and node.body:
            stack += [(node.body, local | {node.variable}), (node.domain, local)]
        else:
            stack += [(child, local) for child in reversed(children(node))]
