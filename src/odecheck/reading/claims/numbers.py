"""Printed numbers: the coordinates of equilibria, eigenvalues, the values of formulas, and sensitivity indices."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from odecheck.errors import InputError
from odecheck.language.literals import printed_number
from odecheck.language.parser import parse
from odecheck.language.syntax import Call, Coordinate, Name, Node, Op, Quantifier, Vector, names_in
from odecheck.reading.claims.draft import Fixed
from odecheck.reading.claims.eigenvalues import printed_eigenvalues
from odecheck.reading.claims.examples import NEARLY, Examples, roughly, rounds, tuple_of
from odecheck.reading.claims.ledger import Subject
from odecheck.reading.claims.notation import Chain
from odecheck.reading.claims.points import Point, Printing
from odecheck.reading.claims.reader import Reader
from odecheck.reading.claims.screen import Reading
from odecheck.reading.claims.sentences import DECIMAL, Math, Sentence, text_of
from odecheck.reading.claims.symbols import head_name
from odecheck.reading.claims.thresholds import index_of, reproduction_numbers
from odecheck.reading.claims.trees import call, every, has_decimals, is_literal, is_number, is_zero
from odecheck.reading.claims.views import View
from odecheck.reading.document.notation import tokens_of
from odecheck.reading.document.pieces import Table
from odecheck.reading.document.prose import folded

#: How a value is compared with a printed number.
Near = Callable[[Node, Node], Node]
_INDICES, _OTHER_INDICES = r"sensi[tb]|elastic", r"prcc|rank|sobol"


@dataclass(frozen=True, eq=False)
class _Printed:
    """`claim` is what it comes to at some values. Numbers of one `quantity` or one `table` bear on one another."""

    subject: Subject
    claim: Callable[[Fixed, Near], Node | None]
    is_sure: bool
    quantity: str = ""
    table: Table | None = None
    place: tuple[Point, Node] | None = None
    #: It is sure if another number of its sentence is right, as `x^* = 1.2` is beside `y^* = 0.4`.
    is_coordinate: bool = False


def find_numbers(examples: Examples) -> None:
    """All that can be confirmed comes first: it shows which values the paper really used."""
    reader, printed, failed = examples.reader, list[_Printed](), []
    for sentence in reader.sentences:
        with reader.ledger.guarded(sentence):
            printed += _in_sentence(examples, sentence)
    printed += (each for table in reader.document.tables for each in _in_table(reader, table))
    for each in printed:
        with reader.ledger.guarded(each.subject.sentence):
            found = reader.ledger.confirm(each.subject, _readings(examples, each, rounds))
            if found is None or found.at is None:
                failed.append(each)
                continue
            examples.matched[each.subject.sentence] = found.at
            if each.place:
                examples.located[each.place[0], found.at] = each.place[1]
    for each in failed:
        with reader.ledger.guarded(each.subject.sentence):
            _reject(examples, each, printed, failed)


def _readings(examples: Examples, printed: _Printed, near: Near) -> Iterator[Reading]:
    candidates = examples.candidates(printed.subject.sentence)
    return (Reading(holds, at=at) for at in candidates if (holds := printed.claim(at, near)))


def _reject(examples: Examples, own: _Printed, printed: Sequence[_Printed], failed: Sequence[_Printed]) -> None:
    ledger, sentence = examples.reader.ledger, own.subject.sentence
    if near := next(filter(ledger.passes, _readings(examples, own, roughly)), None):
        examples.matched.setdefault(sentence, near.at or ())
        ledger.leave(own.subject, NEARLY)
    elif reading := next(_readings(examples, own, rounds), None):
        # Two values of one quantity, or a table that is mostly wrong: the text changes something that we did not see.
        rivals = [each for each in printed if own.quantity and each.quantity == own.quantity and each is not own]
        is_alone = all(examples.candidates(each.subject.sentence)[:1] != [reading.at] for each in rivals)
        rows = [each in failed for each in printed if own.table and each.table is own.table]
        is_told = own.is_sure or (own.is_coordinate and sentence in examples.matched)
        is_sure = is_told and is_alone and 3 * sum(rows) <= len(rows) and examples.is_trusted(sentence)
        ledger.reject(own.subject, replace(reading, accuses=is_sure))
    elif own.is_sure:
        ledger.leave(own.subject, "The values that it uses were not found, or lie outside the model's ranges.")


def _in_sentence(examples: Examples, sentence: Sentence) -> Iterator[_Printed]:
    reader = examples.reader
    eigenvalues = [(math, node) for math, node in printed_eigenvalues(reader, sentence) if is_literal(node)]
    eigenvalues *= has_decimals(*(node for _, node in eigenvalues))
    yield from _in_words(reader, sentence)
    for math in sentence.maths:
        if math in examples.rounded:
            yield _point(examples, *examples.rounded[math])
        elif math not in dict(eigenvalues) and math.formula not in reader.paper.system.formulas:
            pairs = _valued(reader.chain(math))
            yield from filter(None, (_quantity(examples, math, formula, number) for formula, number in pairs))
    for point in dict.fromkeys(reader.points.focus[math] for math, _ in eigenvalues):
        yield _spectrum(examples, point, [pair for pair in eigenvalues if reader.points.focus[pair[0]] is point])


def _point(examples: Examples, point: Point, printing: Printing) -> _Printed:
    reader, member = examples.reader, examples.member
    pairs = [(state, item) for state, item in zip(reader.model.states, printing.coordinates, strict=True) if item]

    def claim(_: Fixed, near: Near) -> Node:
        if near is rounds and all(printing.coordinates):
            return examples.some_equilibrium(near(member, tuple_of(printing)))
        return examples.some_equilibrium(*(near(Coordinate(member, state), item) for state, item in pairs))

    is_feasible = not any(isinstance(item, Op) and reader.model.states[state].low == 0 for state, item in pairs)
    is_sure = printing.is_announced and is_feasible and reader.is_firm(reader.views_of(point)[-1])
    place = (point, tuple_of(printing)) if all(printing.coordinates) else None
    return _Printed(Subject.of(f"{point.label}-value", "number", printing.math), claim, is_sure, place=place)


def _spectrum(examples: Examples, point: Point | None, printed: Sequence[tuple[Math, Node]]) -> _Printed:
    values, maths = [printed_number(node) or node for _, node in printed], [math for math, _ in printed]

    def say(near: Near, view: View) -> Node:
        spectrum = call("eigenvalues", view.node)
        if near is rounds and len(values) == len(view.coordinates):
            return near(spectrum, Vector(tuple(values)))
        return every(Quantifier("exists", "v", spectrum, near(Name("v"), value)) for value in values)

    subject = Subject.of(f"{point.label if point else ''}-eigenvalues", "number", *maths)
    is_sure = bool(point) and not examples.reader.is_about(maths[0].sentence, "generation")
    return _Printed(subject, lambda at, near: examples.at_point(point, at, partial(say, near)), is_sure)


def _valued(chain: Chain) -> Iterator[tuple[Node | None, Node]]:
    """Each decimal that a chain equates with a formula; with the first of several formulas, which is its name."""
    for at, relation in enumerate(chain.relations):
        first, second = chain.sides[at : at + 2]
        formula, number = (second, first) if is_literal(first) and not at else (first, second)
        if {*chain.relations[:at]} == {"=="} and not is_literal(formula):
            formula = next(filter(None, chain.sides[:at]), formula)
        is_decimal = is_literal(number) and has_decimals(number) and not isinstance(number, Vector)
        if relation in ("==", "~") and number and is_decimal and not is_literal(formula):
            yield formula, number


def _quantity(examples: Examples, math: Math, formula: Node | None, number: Node) -> _Printed | None:
    """`R_0 = 2.87`. A parameter's value and a start are no claims."""
    reader, name = examples.reader, head_name(formula)
    index, point = index_of(reader, math), reader.points.focus[math]
    if not index and (name in reader.model.parameters or (name in reader.model.states and isinstance(formula, Call))):
        return None

    def say(near: Near, view: View) -> Node | None:
        tree = index or reader.meaning(formula, math, view)
        return near(tree, number) if tree and is_number(tree) and names_in(tree) else None

    def claim(at: Fixed, near: Near) -> Node | None:
        return examples.at_point(point, at, partial(say, near))

    has_formula = any(not each.is_number for each in reader.definitions.by_name.get(name, ()))
    if not claim((), rounds) or (reader.notation.decorated(name) in reader.model.parameters and not has_formula):
        return None
    is_own = has_formula and (reader.definitions.is_threshold(name) or not reader.notation.decorated(name))
    is_supposed = any(item.signal in ("if", "for", "assume") for item in math.sentence.before(math)[:1])
    is_sure = bool(index or is_own or not name) and not is_supposed and not reader.chain(math).is_ambiguous
    is_coordinate = bool(point and name in point.own and reader.is_firm(reader.views_of(point)[-1])) and not is_supposed
    slug = f"sensitivity-{head_name(index.args[1])}" if index else f"{name or 'quantity'}-value"
    return _Printed(
        Subject.of(slug, "number", math), claim, is_sure, quantity=slug * bool(name), is_coordinate=is_coordinate
    )


def _in_words(reader: Reader, sentence: Sentence) -> Iterator[_Printed]:
    """`The reproduction number is 2.5`. Such a sentence is often about other values, so it accuses nobody."""
    items, known = sentence.items, reader.threshold
    for cue, verb, number in zip(items, items[1:], items[2:], strict=False):
        if known and (cue.signal, verb.signal) == ("reproduction", "filler") and DECIMAL.fullmatch(text_of(number)):
            view = reader.views_of(reader.points.described("free"))[0]
            if tree := reader.meaning(Name(known.name), known.math, view):
                subject = Subject(f"{known.name}-value", "number", sentence, number.lines)
                yield _Printed(subject, partial(_compared, tree, parse(text_of(number).replace(",", "."))), False)


def _in_table(reader: Reader, table: Table) -> Iterator[_Printed]:
    """A table of sensitivity indices has a parameter in each row, and its index."""
    numbers, heads = reproduction_numbers(reader), [folded(cell) for row in table.rows[:1] for cell in row.cells]
    heading = " ".join([folded(table.caption), *heads])
    if not reader.threshold or not re.search(_INDICES, heading) or re.search(_OTHER_INDICES, heading):
        return
    column = next((at for at, cell in enumerate(heads) if at and re.search(f"{_INDICES}|ind[ei]", cell)), -1)
    sentences = {each.lines[0]: each for each in reader.sentences if each.in_table and each.maths}
    view = reader.views_of(reader.points.described("free"))[0]
    for row in (row for row in table.rows if row.line in sentences):
        sentence = sentences[row.line]
        name, number = (_cell(reader, row.cells, at) for at in (0, column))
        quantity = reader.meaning(Name(reader.threshold.name), sentence.maths[0], view)
        if head_name(name) in reader.model.parameters and name and quantity and number and is_literal(number):
            index = call("sensitivity", quantity, name)
            subject = Subject(f"sensitivity-{head_name(name)}", "number", sentence, (row.line, row.line))
            is_sure = len({each.name for each in numbers}) == 1 and not is_zero(number)
            yield _Printed(subject, partial(_compared, index, number), is_sure, table=table)


def _compared(value: Node, number: Node, _: Fixed, near: Near) -> Node:
    return near(value, number)


def _cell(reader: Reader, cells: Sequence[str], at: int) -> Node | None:
    with suppress(InputError, IndexError):
        return reader.notation.chain(tokens_of(re.sub(r"\\[()]|\$", "", cells[at]).lstrip("+ "))).sides[0]
    return None
