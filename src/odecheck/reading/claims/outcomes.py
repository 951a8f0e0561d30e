"""What an example says in words: that a point is stable at its values, where a solution goes, where it bifurcates."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import takewhile

from odecheck.language.syntax import Name, Near, Node, Op, Vector
from odecheck.reading.arithmetic import value_of
from odecheck.reading.claims.assertions import Assertion
from odecheck.reading.claims.conclusions import character
from odecheck.reading.claims.conditions import BIFURCATIONS
from odecheck.reading.claims.draft import Fixed
from odecheck.reading.claims.examples import NEARLY, SLACK, Examples, last_digit, literal
from odecheck.reading.claims.ledger import Subject
from odecheck.reading.claims.points import Point
from odecheck.reading.claims.screen import Reading
from odecheck.reading.claims.sentences import Math, Sentence
from odecheck.reading.claims.symbols import head_name
from odecheck.reading.claims.theorems import subject_of
from odecheck.reading.claims.trees import ONE, call, every, has_decimals, is_literal
from odecheck.reading.claims.views import View

_AT_A_VALUE = ("hopf", "transcritical", "fold", "pitchfork")
_REMEMBERED = 8  # Sentences.
_MOST_SETS = 3


def is_example(examples: Examples, assertion: Assertion) -> bool:
    """Whether it speaks of the values in hand, and not of all that meet a condition."""
    sentence = assertion.sentence
    is_among = examples.scenarios.is_in_example(sentence)
    is_among = is_among or any(each in examples.matched for each in examples.reader.nearby(sentence, 4))
    is_general = (_has_condition(assertion) and not (is_among and _is_illustrated(examples, assertion))) or (
        sentence.block is not None and sentence.block.kind in ("theorem", "proof")
    )
    return bool(examples.reader.model.parameters) and (
        _has_numbers(examples, sentence) or (is_among and not is_general)
    )


def _is_illustrated(examples: Examples, assertion: Assertion) -> bool:
    """Whether the values in hand meet its conditions and bear it out, as in `the figure shows a focus for R_0 > 1`."""
    reader, parts = examples.reader, [part for each in assertion.conditions for part in each.parts]
    if len(assertion.points) != 1:
        return False

    def say(view: View) -> Node | None:
        trees = [character(assertion, view.node), *(reader.meaning(part.node, part.math, view) for part in parts)]
        return every(filter(None, trees)) if all(trees) else None

    found = ((at, examples.at_point(assertion.points[0], at, say)) for at in examples.candidates(assertion.sentence))
    return any(holds and reader.ledger.passes(Reading(holds, at=at)) for at, holds in found)


def _has_condition(assertion: Assertion) -> bool:
    parts = (part.node for each in assertion.conditions if each.signal != "because" for part in each.parts)
    return any(node.op != "==" or not is_literal(node.args[1]) for node in parts)


def _has_numbers(examples: Examples, sentence: Sentence) -> bool:
    has_values = any(value.denominator > 1 for _, _, value in examples.scenarios.assignments(sentence))
    return has_values or any(math in examples.rounded for math in sentence.maths)


def settle_outcome(examples: Examples, assertion: Assertion, point: Point | None) -> None:
    reader, sentence, said = examples.reader, assertion.sentence, assertion.properties[0]
    own = examples.scenarios.assignments(sentence)
    candidates = examples.candidates(sentence)[: None if _has_condition(assertion) else len(own) + 1]
    if said == "cycles" and own and not assertion.is_negated:
        has_cycle = Op(">=", (call("count", Name("orbits")), ONE))
        complete = (Reading(has_cycle, at=at) for at in candidates if len(at) == len(reader.model.parameters))
        reader.ledger.propose(subject_of(assertion, None), complete)
    is_unclear = any(each.trouble and each.signal == "if" for each in assertion.conditions) and not own
    if not point or said in BIFURCATIONS or is_unclear:
        return

    def say(view: View) -> Node | None:
        is_existence = said == "exists" and not assertion.is_negated
        return call("feasible", view.node) if is_existence else character(assertion, view.node)

    readings = [Reading(holds, at=at) for at in candidates if (holds := examples.at_point(point, at, say))]
    subject = subject_of(assertion, point)
    if readings and said != "exists" and _is_sure(examples, assertion, point, readings[0].at or ()):
        found = reader.ledger.settle(subject, [replace(readings[0], accuses=True), *readings[1:]])
    else:
        found = reader.ledger.confirm(subject, readings)
    if found and found.at is not None and said == "converges" and (start := _start(examples, sentence)):
        tends = examples.at_point(point, found.at, lambda view: call("converges", start, view.node))
        reader.ledger.propose(replace(subject, slug=f"{point.label}-from-start"), [Reading(tends or ONE, at=found.at)])


def _is_sure(examples: Examples, assertion: Assertion, point: Point, at: Fixed) -> bool:
    reader, sentence = examples.reader, assertion.sentence
    # A point that was just computed shows which values are in hand, unless a later number is at odds with them.
    since = list(takewhile(lambda each: each not in examples.matched, reader.nearby(sentence, _REMEMBERED)[::-1]))
    is_quiet = not any(has_decimals(*reader.chain(math).sides) for each in since for math in each.maths)
    is_located = (point, at) in examples.located and is_quiet and len(since) <= _REMEMBERED and point.kind != "free"
    is_set = any(value > 1 for _, _, value in examples.scenarios.assignments(sentence))
    is_shown = _has_numbers(examples, sentence) or is_set or sentence in examples.matched or is_located
    is_used = at in examples.matched.values() or not examples.matched or examples.scenarios.assignments(sentence)
    if not (assertion.is_plain and is_shown and is_used and examples.is_trusted(sentence)) or _has_condition(assertion):
        return False
    views = reader.views_of(point)
    return reader.is_firm(views[-1]) and not reader.screen.is_neutral(views[0].node, views[0].pattern)


def _start(examples: Examples, sentence: Sentence) -> Node | None:
    """The one start that the sentence gives."""
    (first, last), states = sentence.lines, examples.reader.model.states
    own = [each for each in examples.reader.paper.printed if each.name in states and first <= each.line <= last]
    values = {each.name: literal(each.value) for each in own}
    return (
        Vector(tuple(values[state] for state in states), point=True) if len(own) == len(values) == len(states) else None
    )


def find_thresholds(examples: Examples) -> None:
    """`A Hopf bifurcation occurs at K = 4.67`. The sentences that follow may give further values, with `\\approx`."""
    reader = examples.reader
    for math in reader.maths:
        items = (item for each in reader.nearby(math.sentence, _REMEMBERED) for item in each.items)
        for said in [item.signal for item in items if item.signal in _AT_A_VALUE][-1:]:
            with reader.ledger.guarded(math):
                for name, printed, is_marked in _thresholds(examples, math, said):
                    _settle_threshold(examples, math, name, printed, said, is_marked and math.sentence.has(said))


def _thresholds(examples: Examples, math: Math, said: str) -> Iterator[tuple[str, Node, bool]]:
    """A parameter, a value, and whether that is marked as a threshold: `K_H = 4.67` or `K \\approx 4.67`."""
    reader, chain = examples.reader, examples.reader.chain(math)
    head, last = head_name(chain.sides[0]), chain.equals[-1]
    name = head if head in reader.model.parameters else reader.notation.decorated(head)
    is_marked = "~" in chain.relations or name != head
    is_at = [item.signal for item in math.sentence.before(math)[:1]] == ["for"] and math.sentence.has(said)
    if (
        name
        and name in reader.model.parameters
        and last
        and is_literal(last)
        and has_decimals(last)
        and (is_marked or is_at)
    ):
        yield from ((name, each, is_marked) for each in (last.items if isinstance(last, Vector) else [last]))


def _settle_threshold(examples: Examples, math: Math, name: str, printed: Node, said: str, is_sure: bool) -> None:
    reader, sentence, subject = examples.reader, math.sentence, Subject.of(f"{said}-{name}", "number", math)
    varied = {
        name,
        *(head_name(chain.sides[0]) for chain in map(reader.chain, sentence.maths) if "~" in chain.relations),
    }
    bases = examples.scenarios.bases(sentence, varied)
    candidates = [at for at in bases if {*dict(at), name} == reader.model.parameters.keys()][:_MOST_SETS]
    value = value_of(printed, lambda _: None)
    if not isinstance(value, Fraction) or not candidates:
        return reader.ledger.leave(subject, "The values of the other parameters were not found.")
    widths = (last_digit(printed), last_digit(printed) + abs(value) * SLACK)
    ends = [value + side * width for width in widths for side in (-1, 1)]

    def changes(is_rough: bool, at: Fixed) -> bool:
        """Whether the equilibria or their stability change across the value; at a Hopf point, by two eigenvalues."""
        low, high = reader.screen.instabilities(at, name, ends)[2 * is_rough :][:2]
        pairs = [(a == b, abs(m - n)) for a, m in low - high or low for b, n in high - low or high]
        return low != high and (said != "hopf" or (True, 2) in pairs)

    kind = next((each for each in ("supercritical", "subcritical") if said == "hopf" and sentence.has(each)), said)
    holds = Near(name, printed, examples.some_equilibrium(call(kind, examples.member, Name(name))))
    if at := next(filter(partial(changes, False), candidates), None):
        reader.ledger.draft(subject, Reading(holds, at=at))
    elif any(changes(True, each) for each in candidates):
        reader.ledger.leave(subject, NEARLY)
    elif is_sure and examples.is_trusted(sentence):
        reader.ledger.draft(subject, Reading(holds, at=candidates[0], accuses=True))
    elif sentence.has(said):
        reader.ledger.leave(subject, "No such bifurcation was found there, but the other values are not certain.")
    return None
