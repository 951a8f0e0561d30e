"""Formulas at a bifurcation: the critical value of a parameter, and what is computed there without saying so again."""

from __future__ import annotations

from dataclasses import replace

from odecheck.language.syntax import Name, Node, children, names_in
from odecheck.reading.claims.glossary import Context
from odecheck.reading.claims.ledger import Subject
from odecheck.reading.claims.reader import Reader, says
from odecheck.reading.claims.screen import Reading
from odecheck.reading.claims.sentences import Math, Sentence
from odecheck.reading.claims.symbols import head_name
from odecheck.reading.claims.trees import ONE, ZERO, call, equal, is_number
from odecheck.reading.claims.views import View

_BIFURCATIONS = ("hopf", "transcritical", "fold", "pitchfork", "bogdanov_takens")
_NEAR, _FAR = 3, 40  # Sentences.


def _is_critical(reader: Reader, sentence: Sentence) -> bool:
    """Whether it speaks of a bifurcation, or supposes one, as `c = c_H` and `a_1 a_2 = a_3` do."""
    chains = (reader.chain(math) for math in sentence.maths if math not in reader.definitions.made_by)
    if any(
        each.relations == ("==",)
        and not isinstance(each.sides[0], Name)
        and reader.definitions.is_made_of_defined(*each.sides)
        for each in chains
    ):
        return True
    equations = (list(map(head_name, reader.chain(math).equals)) for math in sentence.maths)
    return (
        sentence.has(*_BIFURCATIONS)
        or says(sentence, "bifur")
        or any(
            name in reader.model.parameters and name in map(reader.notation.decorated, own) for name, *own in equations
        )
    )


def reject_unless_critical(reader: Reader, subject: Subject, reading: Reading, view: View) -> bool:
    """For a statement about the Jacobian that fails in general. Gives whether it was drafted as false.

    Where bifurcations are the topic, it may be meant for a singular Jacobian, or one with a pair of imaginary roots.
    """
    near, far = (
        any(_is_critical(reader, each) for each in reader.nearby(subject.sentence, reach)) for reach in (_NEAR, _FAR)
    )
    if far and view.point:
        ties = [
            equal(call(function, view.jacobian), ZERO)
            for function in ("det", "trace")[: 1 + (len(view.coordinates) == 2)]
        ]
        within = (replace(reading, given=(*reading.given, tie)) for tie in ties)
        if not view.pattern and reader.ledger.confirm(subject, within):
            return False
    return reader.ledger.reject(subject, replace(reading, accuses=reading.accuses and not (near and view.point)))


def find_critical_values(reader: Reader) -> None:
    """`R_0 = 1` gives `\\beta^* = ...`."""
    for math, _ in list(reader.untaken()):
        for each in reader.definitions.made_by.get(math, ()):
            parameter = reader.notation.decorated(each.name)
            if parameter in reader.model.parameters and each.bodies and not each.is_number:
                with reader.ledger.guarded(math):
                    _settle_value(reader, math, Name(parameter), each.bodies[0])


def _settle_value(reader: Reader, math: Math, parameter: Name, value: Node) -> None:
    said = [
        (other, sides[0])
        for sentence in reader.nearby(math.sentence, 1)
        for other in sentence.maths
        if (sides := reader.chain(other).equals)[1:] == (ONE,) and reader.definitions.is_threshold(head_name(sides[0]))
    ]
    if not said:
        return
    view = reader.views_of(reader.points.described("free"))[0]

    def build(trees: list[Node], _: View) -> list[Node]:
        is_solved = parameter.name in names_in(trees[0]) - names_in(trees[1])
        return [equal(*trees)] * (is_solved and all(map(is_number, trees)))

    # Another threshold may follow in the next sentence, as that of a backward bifurcation does.
    is_sure = said[-1][0].sentence is math.sentence and said[-1][0].order < math.order and len(math.sentence.maths) < 5
    pairs = reader.readings(Context(math, view), [said[-1][1], value], build, [view], is_sure and not view.pattern)
    readings = (
        Reading(equal(number, ONE), (equal(parameter, there),), accuses=each.accuses)
        for each in pairs
        for number, there in [children(each.holds)]
    )
    (reader.ledger.settle if is_sure else reader.ledger.confirm)(
        Subject.of(f"critical-{parameter.name}", "formula", math), readings
    )
