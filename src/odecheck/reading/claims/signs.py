"""A stated sign or inequality, such as `clearly a_1 > 0`, or `\\lambda_2 < 0 if R_0 < 1`."""

from __future__ import annotations

from dataclasses import replace

from odecheck.language.syntax import Name, Node, Op, names_in
from odecheck.language.trees import chained
from odecheck.reading.claims.conditions import PROPERTIES, Condition
from odecheck.reading.claims.ledger import Subject
from odecheck.reading.claims.screen import Reading
from odecheck.reading.claims.sentences import Math
from odecheck.reading.claims.surroundings import Surroundings
from odecheck.reading.claims.symbols import head_name
from odecheck.reading.claims.trees import is_literal, is_number, is_zero


def settle_sign(surroundings: Surroundings, math: Math, left: int, right: int, relation: str) -> None:
    """Most inequalities in a paper are conditions.

    So one that fails is called wrong only where it is plainly a claim.
    """
    reader, sentence = surroundings.reader, math.sentence
    chain, ledger, point = reader.chain(math), reader.ledger, reader.points.focus[math]
    name = head_name(chain.sides[0])
    is_defined = (
        name in reader.definitions.by_name
        and name not in reader.notation.declared
        and not reader.notation.decorated(name)
    )
    is_defined = is_defined or reader.definitions.is_threshold(name)
    sides = [chain.sides[left], chain.sides[right]]
    is_long = not all(isinstance(side, Name) or is_literal(side) for side in sides)
    if not (is_defined or (is_long and (is_zero(sides[1]) or math.formula.display))):
        return None
    view, condition = reader.views_of(point)[0], _condition(surroundings, math)
    supposed = [reader.meaning(part.node, part.math, view) for part in condition.parts] if condition else []
    is_read = not (condition and condition.trouble) and None not in supposed
    trees = [reader.meaning(side, math, view) for side in sides]
    if not is_read or not all(tree and is_number(tree) for tree in trees) or not names_in(*trees):
        return None
    holds: Node = Op(relation, tuple(filter(None, trees)))
    given = [chained(condition.joiner, filter(None, supposed))] if condition and supposed else []
    subject = replace(
        Subject.of(f"{name}-sign" if is_defined else "sign", "conclusion", math),
        lines=(chain.lines[right if left else 0][0], chain.lines[right][1]),
    )
    plain = Reading(holds, tuple(given))
    reading = Reading(holds, (*view.exists, *given), view.pattern)
    if holds in given or ledger.confirm(subject, [plain, reading]):
        return None
    context = surroundings.context(sentence, point, math)
    earlier = [part for part in context if part.math.order < math.order and part.math in surroundings.conditions]
    wide = surroundings.added(reading, [*earlier, *surroundings.standing(sentence)], view)
    if ledger.passes(wide):
        return ledger.draft(subject, surroundings.trimmed(wide, len(reading.given)))
    is_claimed = bool(condition) or any(item.signal in ("clearly", "always") for item in sentence.before(math))
    is_plain = (
        is_defined
        and is_zero(sides[1])
        and not sentence.has("hedge", "vague", "or", "not", "iff", "only_if")
        and reader.is_exact(math)
    )
    is_plain = is_plain and not reader.is_borrowed([holds], point)
    if (
        is_claimed
        and is_plain
        and reader.is_firm(view)
        and not ledger.passes(
            surroundings.added(wide, [part for part in context if part.math.sentence is not sentence], view)
        )
    ):
        ledger.reject(subject, replace(wide, accuses=True))
    return None


def _condition(surroundings: Surroundings, math: Math) -> Condition | None:
    """The one that follows it at once; or else the one with which its sentence opens, if nothing else is concluded."""
    items = math.sentence.items
    at, own = items.index(math), surroundings.of[math.sentence]
    if following := [
        each
        for each in own
        if 0 < each.start - at <= 3
        and each.signal in ("if", "iff", "for", "because")
        and not any(isinstance(item, Math) for item in items[at + 1 : each.start])
    ]:
        return following[0]
    before = [each for each in own if each.end <= at and not each.is_suffix and each.signal in ("if", "because")][-1:]
    is_conclusion = not any(item.signal in PROPERTIES for item in items[:at])
    return (
        before[0]
        if before and is_conclusion and any(item.signal in ("then", ",") for item in items[before[0].end : at])
        else None
    )
