"""The tables that declare names: ranges (`[parameters]`, `[states]`, `[symbols]`) and `[let]`."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from odecheck.errors import InputError
from odecheck.files.objects import Definition, Range
from odecheck.files.table import Table
from odecheck.files.values import expression_text, read_range
from odecheck.language.names import declared_name, shortened
from odecheck.language.parser import parse
from odecheck.language.resolve import Resolver
from odecheck.language.scope import Scope, free_uses
from odecheck.language.syntax import Name, Op

_CLASHES = {
    "a state": "For its value at an equilibrium, choose a name such as `{}_star`.",
    "a parameter": "Its value goes in a `[scenario.NAME]`. If a formula defines it, take it out of `[parameters]`.",
}


def read_ranges(table: Table, default: Range | None = None) -> tuple[dict[str, Range], dict[str, str]]:
    """Each name's range, and what the names that say so are about."""
    ranges, about = {}, {}
    for name, key in table.names().items():
        value = table.data[key]
        if isinstance(value, Mapping):
            entry = table.table(key)
            entry.allow(("range", "about"), f"`{name}`", {"value": "Values go in a `[scenario.NAME]` table."})
            if said := entry.text("about"):
                about[name] = said
            value = entry.data.get("range", default and str(default))
        with table.at(key):
            ranges[name] = read_range(value)
    return ranges, about


def role_of(name: str, scope: Scope) -> str | None:
    """What a plain name stands for already, if anything."""
    roles = {"a state": scope.states, "a parameter": scope.parameters, "a symbol": scope.symbols}
    found = next((role for role, names in roles.items() if name in names), None)
    return found or ("a `let` of the model" if scope.let_for(Name(name)) else None)


def check_new(table: Table, scope: Scope) -> None:
    for name, key in table.names().items():
        if role := role_of(name, scope):
            raise table.error(key, f"`{key}` is {role} already.", "Remove or rename one of them.")


def read_lets(table: Table, outer: Scope) -> tuple[dict[str, Definition], Resolver]:
    """The table's `let`s, all checked whether they are used or not, and a resolver that knows them too."""
    heads: dict[str, tuple[str, tuple[str, ...]]] = {}
    for key in table.data:
        with table.at(key):
            name, arguments = _head(key)
            if name in heads:
                raise InputError(f"`{key}` and `{heads[name][0]}` are the same name.", "Remove or rename one.")
            if role := "a `let` of the model" if name in outer.lets else not arguments and role_of(name, outer):
                remedy = _CLASHES.get(role, "Remove or rename one of them.").format(name)
                raise InputError(f"`{name}` is {role} already.", remedy)
        heads[name] = key, arguments
    declared = outer.declared | set(heads)
    lets = {}
    for name, (key, arguments) in heads.items():
        with table.at(key):
            text = expression_text(table.data[key])
            lets[name] = Definition(name, arguments, parse(text, declared.union(arguments) if "$" in text else ()))
            if isinstance(body := lets[name].body, Op) and body.op == "==" and body.args[0] == Name(name):
                raise InputError(f"`{name}` is defined by itself, in a cycle.", "Give only what stands right of `=`.")
    resolver = Resolver(replace(outer, lets={**outer.lets, **lets}))
    for name in _in_order(table, {name: key for name, (key, _) in heads.items()}, resolver.scope):
        if name in lets and not lets[name].arguments:
            with table.at(heads[name][0]):
                resolver.term(Name(name))
    return lets, resolver


def _head(key: str) -> tuple[str, tuple[str, ...]]:
    call = re.fullmatch(r"([^()]*)\(([^()]*)\)\s*", key)
    if not call:
        return declared_name(key), ()
    arguments = tuple(map(declared_name, re.split("[,;]", call[2])))
    if len(set(arguments)) < len(arguments):
        raise InputError(f"`{shortened(key)}` has the same argument twice.")
    return declared_name(call[1]), arguments


def _in_order(table: Table, keys: dict[str, str], scope: Scope) -> list[str]:
    """Each `let` after those that it uses, so that an error is met in the very one that has it."""
    needs: dict[str, list[str]] = {name: [] for name in keys}
    for name, key in keys.items():
        for use, local in free_uses(scope.lets[name]):
            if scope.let_for(use):
                needs[name].append(use.name if isinstance(use, Name) else use.function)
            elif not scope.knows(use):
                error = scope.unknown(use, local)
                raise table.error(key, error.cause, error.remedy)
    try:
        return list(TopologicalSorter(needs).static_order())
    except CycleError as error:
        cycle = error.args[1][::-1]
        raise table.error(
            keys[cycle[0]],
            f"`{cycle[0]}` is defined by itself, in a cycle: {shortened(' uses '.join(cycle), 200)}.",
            "Write one of these without the others.",
        ) from None
