"""Tables of values: `[scenario.NAME]` and `[initial]`."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from contextlib import suppress

from odecheck.errors import InputError, did_you_mean
from odecheck.files.objects import Model, Range, Values
from odecheck.files.table import Table
from odecheck.files.values import exact_number
from odecheck.language.constants import constant
from odecheck.language.names import shortened
from odecheck.language.printing import quoted
from odecheck.language.syntax import conjuncts


def read_values(table: Table, ranges: Mapping[str, Range], role: str, besides: Collection[str] = ()) -> Values:
    values = {}
    for name, key in table.names(besides).items():
        with table.at(key):
            if name not in ranges:
                listing = f"Its {role}s are: {', '.join(ranges)}." if ranges else f"It has no {role}s."
                raise InputError(
                    f"`{key}` is not a {role} of the model.", did_you_mean(name, {*ranges, *besides}) or listing
                )
            values[name] = exact_number(table.data[key])
            _check_range(name, values, ranges)
    return values


def _check_range(name: str, values: Values, ranges: Mapping[str, Range]) -> None:
    if values[name] not in ranges[name]:
        raise InputError(
            f"`{name}` = {shortened(str(values[name]))} is outside its range, which is {ranges[name]}.",
            "Correct the value, or widen the range in the model file.",
        )


def check_admitted(values: Values, model: Model) -> None:
    """Refuse values outside their ranges, and those that plainly break the model's `assume`."""
    for name in values:
        _check_range(name, values, model.parameters)
    for part in conjuncts(model.assume):
        truth = None
        with suppress(InputError):  # Too large to compute here: the deciders will see.
            truth = constant(part, values)
        if truth is False:
            raise InputError(
                f"These values are outside the model's range: it assumes {quoted(part)}.",
                "Correct the values, or change `assume` in the model file.",
            )


def no_scenario(name: str, known: Collection[str]) -> InputError:
    listing = f"The scenarios are: {', '.join(known)}." if known else "Add a table `[scenario.NAME]` with its values."
    if "=" in name:
        listing = "Put the values in a table `[scenario.NAME]`, and give its name here."
    return InputError(f"There is no scenario `{shortened(name)}`.", did_you_mean(shortened(name), known) or listing)


def read_scenarios(tables: Table, model: Model, others: Mapping[str, Range] | None = None) -> dict[str, Values]:
    """The scenarios under `[scenario]`, with `extends` applied. One may extend, or take the place of, the model's.

    `others` are the parameters of further models that the file's claims name.
    """
    ranges = {**(others or {}), **model.parameters}
    own = {}
    for name, value in tables.data.items():
        if not isinstance(value, Mapping):
            raise tables.error(name, "A scenario needs a name.", "Begin it with a line such as `[scenario.base]`.")
        for state, key in tables.table(name).names(("extends",)).items():
            if state in model.states and state not in ranges:
                remedy = "A start goes in the model's `[initial]`, or in the claim: `converges(START, P)`."
                raise tables.table(name).error(key, f"`{key}` is a state, not a parameter.", remedy)
        own[name] = read_values(tables.table(name), ranges, "parameter", besides=("extends",))
    done: dict[str, Values] = {}
    for name in own:
        line: dict[str, None] = {}  # The scenario, the one that it extends, and so on.
        current: str | None = name
        while current in own and current not in done and current is not None:
            table = tables.table(current)
            line[current] = None
            parent = table.text("extends")
            if parent == current and parent in model.scenarios:
                break
            if parent in line:
                cycle = shortened(" extends ".join([*line, str(parent)]), 200)
                raise table.error("extends", f"Scenarios extend one another in a cycle: {cycle}.")
            if parent is not None and parent not in own and parent not in model.scenarios:
                with table.at("extends"):
                    raise no_scenario(parent, [known for known in {**model.scenarios, **own} if known != current])
            current = parent
        values = {} if current is None else done[current] if current in done else model.scenarios[current]
        for member in reversed(line):
            merged = values | own[member]
            done[member] = values = {name: merged[name] for name in ranges if name in merged}
            with tables.at(member):
                check_admitted(restricted(values, model), model)
    return {name: done[name] for name in own}


def restricted(values: Values, model: Model) -> Values:
    return {name: values[name] for name in model.parameters if name in values}
