"""Assertions for all values that meet a hypothesis: their readings, and whether a false one may accuse."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from odecheck.language.syntax import (
    Name,
    Node,
    Op,
    children,
    names_in,
    walk,
)
from odecheck.language.trees import chained, is_op
from odecheck.reading.claims.assertions import Assertion
from odecheck.reading.claims.conclusions import conclusions, region_of
from odecheck.reading.claims.conditions import BIFURCATIONS, KINDS, Condition, has_bound, strict
from odecheck.reading.claims.definitions import Policy
from odecheck.reading.claims.glossary import Context
from odecheck.reading.claims.ledger import Subject
from odecheck.reading.claims.points import Point
from odecheck.reading.claims.reader import Reader
from odecheck.reading.claims.screen import Reading
from odecheck.reading.claims.surroundings import Surroundings
from odecheck.reading.claims.symbols import head_name
from odecheck.reading.claims.trees import ONE, ZERO, Unreadable, call, is_literal, terms_of
from odecheck.reading.claims.views import View

_OPPOSITE = {"<": ">", "<=": ">", ">": "<", ">=": "<"}


def subject_of(assertion: Assertion, point: Point | None) -> Subject:
    said = [each for each in assertion.properties if each != "either"][-1:]
    slug = "-".join([*[point.label if point else ""] * bool(point), *["not"] * assertion.is_negated, *said])
    return Subject(slug.replace("global", "globally-stable"), "conclusion", assertion.sentence, assertion.lines)


def settle_theorem(surroundings: Surroundings, assertion: Assertion, point: Point | None) -> None:
    reader, sentence, subject = surroundings.reader, assertion.sentence, subject_of(assertion, point)
    ledger = reader.ledger
    if assertion.properties == ["converges"] and sentence.in_theorem and sentence.has("solutions"):
        assertion = replace(assertion, properties=["global"], is_plain=False)
    if assertion.properties[0] in ("forward", "backward"):
        point = reader.points.described("free")
        subject = subject_of(assertion, point)
    conditions = [*assertion.conditions, *assertion.unless]
    is_stated = (
        sentence.in_theorem
        or any(each.parts and each.signal != "because" for each in conditions)
        or "always" in assertion.neighbours
    )
    if trouble := next((each.trouble for each in conditions if each.trouble and each.signal != "because"), ""):
        if is_stated:
            ledger.leave(subject, f"Part of its hypothesis could not be read. {trouble}")
        return None
    failed: list[tuple[Reading, View]] = []
    try:
        for view in reader.views_of(point):
            for reading in _readings(surroundings, assertion, view):
                if ledger.passes(reading):
                    is_last = sentence.in_theorem and not failed and _is_sure(reader, assertion, view)
                    return ledger.draft(subject, replace(reading, accuses=is_last))
                failed.append((reading, view))
            if view.point and view.point.is_sound:
                break
    except Unreadable as error:
        if is_stated:
            ledger.leave(subject, f"Part of it could not be read. {error}")
        return None
    return _settle_failed(surroundings, assertion, subject, *failed[0], is_stated) if failed else None


def _settle_failed(
    surroundings: Surroundings, assertion: Assertion, subject: Subject, reading: Reading, view: View, is_stated: bool
) -> None:
    """In running text, a conclusion rests on what came before it."""
    reader, sentence = surroundings.reader, assertion.sentence
    ledger, accuses = reader.ledger, is_stated
    accuses = accuses and not reader.is_borrowed([reading.holds, *reading.given], view.point)
    if ledger.strays(reading):
        if is_stated:
            ledger.reject(subject, reading)
        return None
    tally = reader.screen.tally(reading)
    is_failed = bool(tally.false)
    accuses = accuses and (
        _is_sure(reader, assertion, view, is_failed) or _is_misplaced(reader, assertion, reading, view)
    )
    if is_failed and _is_promising(reader, signed := surroundings.with_positive_denominators(reading)):
        return ledger.draft(subject, signed)
    if tally.false and not (sentence.in_theorem and assertion.is_plain) and not sentence.in_table:
        wide = surroundings.added(reading, surroundings.context(sentence, view.point), view)
        if _is_promising(reader, wide):
            return ledger.draft(subject, surroundings.trimmed(wide, len(reading.given)))
        reading = wide if wide.given != reading.given and reader.screen.tally(wide).false else reading
    is_worth_trying = is_stated or (assertion.is_plain and not view.point)
    if is_worth_trying and not tally.false and (tally.unknown or sentence.in_theorem) and not _is_void(reader, view):
        if not sentence.in_theorem:
            reading = surroundings.added(reading, surroundings.context(sentence, view.point), view)
        ledger.draft(subject, replace(reading, accuses=accuses))
    elif is_stated:
        ledger.reject(subject, replace(reading, accuses=accuses))
    return None


def _is_misplaced(reader: Reader, assertion: Assertion, reading: Reading, view: View) -> bool:
    """Whether a theorem puts a Hopf point, by a formula, where the eigenvalues are never imaginary.

    A side condition that we missed would leave the claim true at some values.
    """
    is_said = head_name(reading.holds) == "hopf" and assertion.is_plain and assertion.sentence.in_theorem
    ties = [part for each in assertion.conditions for part in each.parts if part.node.op == "=="]
    if not is_said or len(ties) != 1 or not isinstance(ties[0].node.args[0], Name) or view.pattern:
        return False
    tally = reader.screen.tally(reading)
    return (
        reader.is_exact(ties[0].math)
        and not is_literal(ties[0].node.args[1])
        and not tally.true
        and tally.false > tally.unknown
    )


def _is_promising(reader: Reader, reading: Reading) -> bool:
    tally = reader.screen.tally(reading)
    return not tally.false and bool(tally.true)


def _is_void(reader: Reader, view: View) -> bool:
    """Whether the equations have no value at the point, or it was never found."""
    return view.point is not None and not reader.screen.admits([call("equilibrium", view.node)], view.pattern)


def _is_sure(reader: Reader, assertion: Assertion, view: View, is_failed: bool = False) -> bool:
    """Whether the paper is wrong if this reading is. `is_failed`: the screen has shown that it is."""
    point, sentence, said = view.point, assertion.sentence, assertion.properties
    is_ambiguous = any(reader.chain(part.math).is_ambiguous for each in assertion.conditions for part in each.parts)
    # `Stable for K < 4.67` speaks of an example's values, wherever they stand.
    is_ambiguous |= not sentence.in_theorem and any(map(has_bound, assertion.conditions))
    if not assertion.is_plain or is_ambiguous or sentence.in_table or said[0] in (*BIFURCATIONS, "persistent"):
        return False
    is_long_run = not point or "global" in said
    # Only what the screen can test has been tried in the paper's special cases.
    if not is_failed and (is_long_run or said == ["exists"]) and reader.has_special_case(sentence):
        return False
    if is_long_run and not is_failed and (not sentence.in_theorem or _may_be_confined(reader, assertion)):
        return False
    parts = [part for each in assertion.conditions for part in each.parts]
    if not point or said == ["exists"]:
        # Without a condition, `has an endemic equilibrium` may speak of its formula, whatever the sign.
        return not point or bool(parts) or not all(point.pattern)
    if any(part.node.op == "==" and part.node.args[1] != ZERO for part in parts):
        return False  # At a threshold the linearisation is silent.
    has_twin = any(each.pattern == point.pattern and each.name and each is not point for each in reader.points.all)
    is_hyperbolic = reader.screen.is_isolated(view.node, view.pattern) and not reader.screen.is_neutral(
        view.node, view.pattern
    )
    return is_hyperbolic and not (view.pattern and has_twin)


def _may_be_confined(reader: Reader, assertion: Assertion) -> bool:
    """Whether a claim about all solutions may be meant for a region that was not read, such as `S + I \\le 1`."""
    said = assertion.properties
    if (said == ["invariant"] or "global" in said) and region_of(reader, assertion):
        return False
    bare = [math for math in assertion.sentence.maths if not reader.chain(math).relations]
    is_named = assertion.sentence.has("aside") or any(math not in reader.points.mentions for math in bare)
    # What is left of a total, as in `1 - S - I`, is negative outside the region that the model is meant for.
    rests = (node for node in walk(*reader.model.equations.values()) if is_op(node, "-"))
    return is_named or any(_is_rest(reader, node, 1 if said == ["nonnegative"] else 2) for node in rests)


def _is_rest(reader: Reader, node: Node, count: int) -> bool:
    """Whether it is a constant less at least so many bare states."""
    first, *terms = terms_of(node)
    states = [term for term in terms if is_op(term, "neg") and head_name(children(term)[0]) in reader.model.states]
    return len(states) == len(terms) >= count and not names_in(first) & reader.model.states.keys()


def _readings(surroundings: Surroundings, assertion: Assertion, view: View) -> Iterator[Reading]:
    reader, seen = surroundings.reader, []
    inherited = [part for each in assertion.inherited if not each.is_reversed for part in each.parts]
    policies: tuple[Policy, ...] = ("near", "here")
    for policy in policies:

        def tree(condition: Condition, policy: Policy = policy) -> Node | None:
            parts = [reader.glossary.meaning(part.node, Context(part.math, view, policy)) for part in condition.parts]
            parts = [_opposite(each) for each in parts] if condition.is_reversed else parts
            others = [each for each in condition.points if each.formula and each is not view.point]
            parts += [part for each in others for part in View.by_formula(each, reader.model).exists]
            if any(not each.formula and each is not view.point for each in condition.points):
                raise Unreadable("It supposes that a point exists which has no formula.")
            return chained(condition.joiner, parts) if parts else None

        usable = [each for each in assertion.conditions if not each.trouble]
        is_local = "global" not in assertion.properties and assertion.properties[0] in KINDS
        trees = {each: strict(own) if is_local else own for each in usable if (own := tree(each))}
        given = [own for each, own in trees.items() if each.signal not in ("iff", "only_if")]
        given += [_opposite(own) for own in map(tree, assertion.unless) if own]
        for holds, needs in conclusions(reader, assertion, view, given):
            own_given = list(given)
            for each, own in trees.items():
                if each.signal == "iff" and not (is_local or assertion.properties == ["exists"]):
                    own_given.append(own)
                elif each.signal in ("iff", "only_if"):
                    holds = Op("iff", (holds, strict(own))) if each.signal == "iff" else Op("implies", (holds, own))
            uses_unknowns = bool(view.pattern) and bool(names_in(*own_given, holds) & view.unknowns)
            if uses_unknowns and assertion.properties == ["exists"]:
                raise Unreadable("Its conditions are on the point's own coordinates, which have no formula.")
            exists = view.exists * (needs or uses_unknowns)
            # `E is unstable if R_0 < 1` may speak of a point outside the feasible set.
            is_outside = bool(exists) and not view.pattern and is_local and not _admits(reader, (*exists, *own_given))
            exists = (call("equilibrium", view.node),) if is_outside else exists
            reading = Reading(holds, (*exists, *own_given), view.pattern if exists else None)
            if reading not in seen:
                seen.append(reading)
                yield (
                    reading
                    if reader.ledger.strays(reading)
                    else surroundings.added(reading, [*inherited, *surroundings.standing(assertion.sentence)], view)
                )


def _admits(reader: Reader, given: tuple[Node, ...]) -> bool:
    return bool(reader.ledger.strays(Reading(ONE, given))) or reader.screen.admits(given, None)


def _opposite(node: Node) -> Node:
    if isinstance(node, Op) and node.op in ("and", "or"):
        return Op("or" if node.op == "and" else "and", tuple(map(_opposite, node.args)))
    return Op(_OPPOSITE[node.op], node.args) if isinstance(node, Op) and node.op in _OPPOSITE else Op("not", (node,))
