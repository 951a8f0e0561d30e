"""Reproduction numbers, and their sensitivity indices."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from odecheck.language.syntax import Call, Name, Named, Node, Op, Vector, map_children, names_in
from odecheck.language.trees import whole
from odecheck.reading.claims.definitions import Definition
from odecheck.reading.claims.glossary import Context
from odecheck.reading.claims.ledger import Subject
from odecheck.reading.claims.reader import Reader
from odecheck.reading.claims.screen import Reading
from odecheck.reading.claims.sentences import Math
from odecheck.reading.claims.symbols import head_name
from odecheck.reading.claims.trees import (
    ONE,
    ZERO,
    Unreadable,
    call,
    equal,
    is_number,
    named,
    positive,
    terms_of,
    total,
)
from odecheck.reading.claims.views import View


def reproduction_numbers(reader: Reader) -> list[Definition]:
    """Formulas that are called so or, being R with an index, look so."""
    found = []
    for math in reader.maths:
        for each in reader.definitions.made_by.get(math, ()):
            symbol = reader.notation.symbols.get(each.name)
            is_letter = symbol is not None and symbol.base == "R" and bool(symbol.subscript or symbol.marks == ("cal",))
            is_letter = is_letter and not any(
                each.name in point.own for point in reader.points.all if reader.definitions.is_marked(each.name)
            )
            is_called = any(item.signal == "reproduction" for item in math.sentence.before(math)[:4])
            if (is_letter or is_called) and each.bodies and not each.is_number and all(map(is_number, each.bodies)):
                found.append(each)
    return found


def find_reproduction_numbers(reader: Reader) -> None:
    """What counts as a new infection is a choice, so only a number with the wrong threshold is wrong."""
    numbers, ledger = reproduction_numbers(reader), reader.ledger
    if not numbers:
        return
    view = reader.views_of(reader.points.described("free"))[0]
    radius = _radius(reader, view)

    def readings(definition: Definition) -> Iterator[Reading]:
        for (body,) in reader.glossary.meanings(definition.bodies[:1], Context(definition.math, view)):
            R = named(definition.name, body)
            squares: list[tuple[Node, Node]] = (
                [(R, radius), (R, Op("^", (radius, whole(2)))), (Op("^", (R, whole(2))), radius)] if radius else []
            )
            yield from (Reading(equal(*pair), view.exists * bool(view.pattern), view.pattern) for pair in squares)
            yield Reading(Op("iff", (call("unstable", view.node), Op(">", (R, ONE)))), view.exists, view.pattern)

    def subject(each: Definition) -> Subject:
        return Subject.of(each.name, "formula", each.math)

    right = [each for each in numbers if ledger.confirm(subject(each), readings(each))]
    reader.threshold = next(iter(right[::-1] or [each for each in numbers if each.name == "R0"]), numbers[-1])
    for each in numbers:
        # Beside a right number, one under another name is a part of it, or holds without some control.
        is_main = each.name in {other.name for other in right} or (
            not right and len({other.name for other in numbers}) == 1
        )
        if each not in right and is_main:
            sentence = each.math.sentence
            is_called = reader.is_about(sentence, "reproduction", "generation", before=6)
            is_sure = is_called and not sentence.has("vague", "variant", "if") and reader.is_exact(each.math)
            is_sure = is_sure and reader.is_firm(view) and _is_threshold(reader, radius, view)
            with suppress(Unreadable), ledger.guarded(each.math):
                is_sure = is_sure and not (radius and _is_a_part(reader, each, view, radius))
                ledger.reject(subject(each), replace(next(readings(each)), accuses=is_sure))


def _is_threshold(reader: Reader, radius: Node | None, view: View) -> bool:
    """Whether the point has a threshold at all, and our own choice of new infections, if any, gives it."""
    unstable = call("unstable", view.node)
    tally = reader.screen.tally(Reading(unstable, view.exists, view.pattern))
    holds = Op("iff", (unstable, Op(">", (radius, ONE)))) if radius else positive(ONE)
    return bool(tally.true and tally.false) and reader.ledger.passes(Reading(holds, view.exists, view.pattern))


def _is_a_part(reader: Reader, definition: Definition, view: View, radius: Node) -> bool:
    """Whether it is the radius at some values, as that of one of two strains is."""
    body = reader.meaning(definition.bodies[0], definition.math, view)
    return body is not None and reader.screen.tally(Reading(equal(body, radius), view.exists, view.pattern)).true > 0


def _radius(reader: Reader, view: View) -> Node | None:
    """`r0(...)`, where a new infection is a gain of an absent state that needs a state that is present."""
    model, screen = reader.model, reader.screen
    absent = [state for state, item in view.coordinates.items() if item == ZERO or getattr(item, "body", None) == ZERO]
    present = model.states.keys() - absent

    def is_new(term: Node) -> bool:
        names = names_in(term)
        return bool(names & present and names & {*absent}) and reader.ledger.passes(Reading(Op(">", (term, ZERO))))

    gains = {state: total(filter(is_new, terms_of(model.equations[state]))) for state in absent}
    J, states = screen.value(view.jacobian, view.pattern), list(model.states)
    infected = list(absent)
    for _ in absent:  # Those that lead to no other infected state, such as the recovered, are left out.
        acts = [
            state
            for state in infected
            if any(J[states.index(other)][states.index(state)].any() for other in infected if other != state)
        ]
        infected = [
            state for state in infected if state in acts or (gains[state] != ZERO and state in names_in(gains[state]))
        ]
    if all(gains[state] == ZERO for state in infected):
        return None
    return call(
        "r0", view.node, Vector(tuple(map(Name, infected))), Vector(tuple(_written(gains[state]) for state in infected))
    )


def _written(node: Node) -> Node:
    """A part of the model's equations, without the labels of `let`s with arguments, which are no names."""
    if isinstance(node, Named) and not node.label.isidentifier():
        return _written(node.body)
    return map_children(node, _written)


def index_of(reader: Reader, math: Math) -> Call | None:
    """The sensitivity index that a formula starts with, in a symbol such as `\\Upsilon^{R_0}_\\beta`."""
    head = math.tokens[: next((at for at, token in enumerate(math.tokens) if token.sign in ("=", r"\approx")), 0)]
    if not head or not reader.is_about(math.sentence, "sensitivity", before=30):
        return None
    names = list(map(head_name, reader.notation.scripts(head)))
    parameters = [name for name in names if name in reader.model.parameters]
    quantities = [name for name in names if name in reader.definitions.by_name and name not in parameters]
    if len(names) == 1 and head_name(reader.chain(math).sides[0]) not in reader.notation.declared:
        quantities = [each.name for each in filter(None, [reader.threshold]) if head[0].text != "R"]
    view = reader.views_of(reader.points.described("free"))[0]
    quantity = reader.meaning(Name(quantities[0]), math, view) if quantities and len(parameters) == 1 else None
    is_explicit = quantity and names_in(quantity) <= reader.model.parameters.keys()
    return call("sensitivity", quantity, Name(parameters[0])) if quantity and is_explicit else None
