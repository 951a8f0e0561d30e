"""The table `[claim.rescaling]`: a change of variables from an old model to a new one."""

from __future__ import annotations

from collections.abc import Collection, Sequence

from odecheck.errors import InputError, did_you_mean
from odecheck.files.model import without
from odecheck.files.objects import Model, Rescaling
from odecheck.files.table import Table
from odecheck.files.values import expression_text
from odecheck.language.parser import parse
from odecheck.language.resolve import Resolver
from odecheck.language.scope import Scope, free_uses
from odecheck.language.syntax import Name, Node, names_in

KEYS = ("from", "states", "time", "parameters")


def rescaling_scope(old: Model, states: tuple[str, ...]) -> Scope:
    """The new states, the old parameters, and those `let`s of the old model that are in its parameters alone."""
    lets = {name: let for name, let in old.definitions.items() if name not in states}
    barred = {*old.states, *old.definitions.keys() - lets.keys(), "state"}
    while tainted := {
        name
        for name, let in lets.items()
        if any((use.name if isinstance(use, Name) else use.function) in barred for use, _ in free_uses(let))
    }:
        barred, lets = tainted, {name: let for name, let in lets.items() if name not in tainted}
    return Scope(states, tuple(old.parameters), (), lets)


def rescaling_given(tree: Node, scope: Scope) -> Node:
    return without(Resolver(scope).statement(tree), "the `given` of a rescaling")


def read_rescaling(tables: Sequence[Table], old: Model, new: Model) -> Rescaling:
    """`tables` holds a correction's table, if any, and then the claim's: each entry comes from the first that has it.

    A name that both models have may be left out, and then stays as it is; so may `time`.
    """
    for name in new.states:
        if name in old.parameters:
            cause = f"`{name}` is a state of the new model and a parameter of the old one."
            raise tables[0].error(None, cause, "Rename it in one of the two model files.")
    resolver = Resolver(rescaling_scope(old, tuple(new.states)))

    def expression(table: Table, key: str, constant: bool) -> Node:
        with table.at(key):
            tree = parse(expression_text(table.data[key]), resolver.scope.declared)
            try:
                node = without(resolver.number(tree), "a rescaling")
            except InputError as error:
                terms = "the old parameters" if constant else "the new states and the old parameters"
                misplaced = names_in(tree) & {*old.states, *new.parameters} - resolver.scope.declared
                raise InputError(error.cause, f"Write this in {terms}." if misplaced else error.remedy) from None
            if constant and (moving := sorted(names_in(node).intersection(new.states))):
                raise InputError(
                    f"`{key}` depends on the state `{moving[0]}`.", "Write it in the old parameters alone."
                )
        return node

    def entries(key: str, names: Collection[str], unchanged: Collection[str], role: str) -> dict[str, Node]:
        found: dict[str, Node] = {name: Name(name) for name in names if name in unchanged}
        for table in reversed([outer.table(key) for outer in tables]):
            for name, spelling in table.names().items():
                if name not in names:
                    remedy = did_you_mean(name, names) or f"The keys of `{key}` are: {', '.join(names)}."
                    raise table.error(spelling, f"`{spelling}` is not {role}.", remedy)
                found[name] = expression(table, spelling, constant=key == "parameters")
        if missing := [name for name in names if name not in found]:
            raise tables[0].error(key, f"`{key}` does not give `{missing[0]}`, which is {role}.", "Add it.")
        return {name: found[name] for name in names}

    states = entries("states", old.states, new.states, "a state of the old model")
    time = next((expression(table, "time", constant=True) for table in tables if "time" in table), parse("1"))
    parameters = entries("parameters", new.parameters, old.parameters, "a parameter of the new model")
    return Rescaling(old, states, time, parameters)
