"""The steps of `A = B = C`, stated signs, and formulas for traces, determinants and derivatives."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

from odecheck.language.syntax import Call, Name, Named, Node, Op, children, names_in, unnamed, walk
from odecheck.language.trees import is_op
from odecheck.reading.claims.glossary import Context
from odecheck.reading.claims.ledger import Subject
from odecheck.reading.claims.polynomials import invariants
from odecheck.reading.claims.reader import Reader, says
from odecheck.reading.claims.screen import Reading
from odecheck.reading.claims.sentences import Math
from odecheck.reading.claims.signs import settle_sign
from odecheck.reading.claims.surroundings import Surroundings
from odecheck.reading.claims.symbols import head_name
from odecheck.reading.claims.thresholds import index_of
from odecheck.reading.claims.trees import equal, has_decimals, is_literal, is_number, is_zero, minus, named
from odecheck.reading.claims.views import View

#: What the model determines, so that a formula for it is a claim and no definition.
_DERIVED = ("lie", "diff", "trace", "det", "limsup", "liminf")
_OF_SOLUTIONS = ("lie", "limsup", "liminf")
_VIEWS, _MOST_SIGNS = 5, 40
_SHORT = 4  # Nodes of a formula that may equal a trace by chance.


def find_steps(reader: Reader, surroundings: Surroundings) -> None:
    for math, chain in list(reader.untaken()):
        with reader.ledger.guarded(math):
            if math in surroundings.conditions:
                continue
            if index := index_of(reader, math):
                _settle_index(reader, math, index)
                continue
            if math in reader.definitions.made_by and not _is_drafted(reader, math):
                _recognise(reader, math)
            for left, right, relation in _steps(reader, math):
                if relation == "==" or _is_of_solutions(chain.sides[0]):
                    _settle_step(reader, math, left, right, relation)
                else:
                    settle_sign(surroundings, math, left, right, relation)


def _steps(reader: Reader, math: Math) -> Iterator[tuple[int, int, str]]:
    """The places of the sides to compare. A side without a meaning is stepped over, and to define is no step."""
    chain, view = reader.chain(math), reader.views_of(reader.points.focus[math])[0]
    made, left = reader.definitions.made_by.get(math, ()), None
    is_definition = any(each.name not in reader.model.parameters for each in made) or (
        bool(made) and not any(map(reader.notation.decorated, names_in(*chain.sides)))
    )
    for right, side in enumerate(chain.sides):
        relation = chain.relations[right - 1] if right else "=="
        is_whole = bool(side and (not right or reader.meaning(side, math, view)))
        is_defining = is_definition and left == 0 and relation == "==" and not _is_restated(reader, math)
        is_step = side and relation != "~" and not is_defining and (is_whole or not is_definition)
        if is_step and left is not None and not has_decimals(side, chain.sides[left]):
            yield left, right, relation
        left = right if is_whole else left if relation == "==" else None


def _is_drafted(reader: Reader, math: Math) -> bool:
    return any(
        entry.subject.lines[0] <= math.lines[0] <= entry.subject.lines[1] and entry.subject.sentence is math.sentence
        for entry in reader.ledger.entries
    )


def _is_restated(reader: Reader, math: Math) -> bool:
    """Whether the symbol that it starts with was defined before, in other terms."""
    own = reader.definitions.made_by[math][0]
    earlier = [each for each in reader.definitions.by_name[own.name] if each.math.order < math.order]
    return bool(earlier) and not own.is_number and all(each.bodies != own.bodies for each in earlier)


def _is_derived(node: Node | None) -> bool:
    return isinstance(node, Call) and node.function in _DERIVED


def _is_of_solutions(side: Node | None) -> bool:
    return any(isinstance(node, Call) and node.function in _OF_SOLUTIONS for node in walk(side))


def _settle_index(reader: Reader, math: Math, index: Node) -> None:
    last = reader.chain(math).equals[-1]
    if last and not has_decimals(last) and not any(map(_is_derived, walk(last))):
        view = reader.views_of(reader.points.described("free"))[0]
        readings = reader.readings(
            Context(math, view), [last], lambda trees, _: [equal(index, trees[0])], [view], accuses=True
        )
        reader.ledger.settle(Subject.of("sensitivity", "formula", math), readings)


def _recognise(reader: Reader, math: Math) -> None:
    """A definition that turns out to be the Jacobian's trace, say, is confirmed as that."""
    definition, views = reader.definitions.made_by[math][0], reader.views_of(reader.points.focus[math])[:1]

    def build(trees: list[Node], view: View) -> Iterator[Node]:
        own = named(definition.name, trees[0], view.point.label if view.point else "")
        return (equal(signed, own) for each in invariants(view) for signed in (each, minus(each)) if is_number(own))

    if not definition.arguments and len(list(walk(*definition.bodies[:1]))) > _SHORT:
        readings = reader.readings(Context(math, views[0]), definition.bodies[:1], build, views)
        reader.ledger.confirm(Subject.of(definition.name, "formula", math), readings)


def _settle_step(reader: Reader, math: Math, left: int, right: int, relation: str) -> None:
    chain = reader.chain(math)
    head, sides = chain.sides[0], (chain.sides[left], chain.sides[right])
    defined = [Name(each.name) for each in reader.definitions.made_by.get(math, ())]
    if all(isinstance(side, Name) or is_literal(side) for side in sides) or sides[1] in defined:
        return
    is_sure = relation == "==" and _is_sure(reader, math, left, right)
    readings = _readings(reader, math, sides, relation, is_sure)
    name = (
        f"{head_name(head.args[0])}-{head.function}"
        if isinstance(head, Call) and _is_derived(head)
        else head_name(head)
    )
    subject = Subject.of(f"{name}-{'step' if relation == '==' else 'sign'}", "formula", math)
    subject = replace(subject, lines=(chain.lines[left][0], chain.lines[right][1]))
    if head_name(sides[0]) in ("limsup", "liminf"):
        reader.ledger.propose(subject, readings)
    elif is_sure:
        reader.ledger.settle(subject, (_near_miss(reader, each) for each in readings))
    else:
        reader.ledger.confirm(subject, readings)


def _readings(
    reader: Reader, math: Math, sides: Sequence[Node | None], relation: str, is_sure: bool
) -> Iterator[Reading]:
    """Along a solution a plain `x` is the state, and elsewhere it is first taken for the point's coordinate."""
    head, views = reader.chain(math).sides[0], reader.views_at(math)[:_VIEWS]
    guessed = [view.guessed for view in views]

    def build(trees: list[Node], _: View) -> list[Node]:
        says_something = unnamed(trees[0]) != unnamed(trees[1]) and (
            names_in(*trees) or any(map(_is_derived, walk(*trees)))
        )
        return [Op(relation, tuple(trees))] if says_something and all(map(is_number, trees)) else []

    moving, fixed = (Context(math, views[0], states="moving"), Context(math, views[0], states="fixed"))
    if _is_of_solutions(head):
        ways = [(moving, views), (fixed, guessed)]
    else:
        is_placed = (
            math in reader.definitions.made_by or _is_derived(head) or reader.definitions.is_made_of_defined(head)
        )
        ways = [(fixed, views if is_placed else guessed), (moving, views if is_placed else guessed)]
    yield from reader.readings(ways[0][0], sides, build, ways[0][1], is_sure)
    if names_in(*sides) & reader.model.states.keys():
        yield from reader.readings(ways[1][0], sides, build, ways[1][1])


def _is_sure(reader: Reader, math: Math, left: int, right: int) -> bool:
    """Whether the step is offered as a calculation, and not as an equation to solve or a condition."""
    chain = reader.chain(math)
    first, second = chain.sides[left], chain.sides[right]
    is_equation = is_literal(first) or is_literal(second) or any(map(is_zero, chain.equals))
    if is_equation or math.sentence.has("if", "assume", "vague", "transformed"):
        return False
    if isinstance(first, Op) and first.op == "+" and not left and _is_of_solutions(first.args[0]):
        # `dW/dt + mW = ...` is a calculation if it gives a function of the states, and not of W.
        first = first.args[0] if names_in(second) & reader.model.states.keys() else first
    if not (isinstance(first, Call) and _is_derived(first)):
        is_index = isinstance(first, Op) and first.op in ("*", "/") and "diff" in map(head_name, walk(first))
        is_combined = not left and is_op(first, "-", "^") and reader.definitions.is_made_of_defined(first)
        return (
            is_index
            or (is_combined and not reader.definitions.is_made_of_defined(second))
            or (left > 0 and (math in reader.definitions.made_by or any(map(_is_derived, walk(chain.sides[0])))))
        )
    own = reader.definitions.by_name.get(operand := head_name(first.args[0]), [])
    if first.function in ("trace", "det"):
        is_planar = not own and len(reader.model.states) == 2 and reader.notation.is_jacobian(first.args[0])
        return any(each.size for each in own) or (is_planar and math in reader.points.mentions)
    if operand.startswith("N") and _is_of_another_flow(reader, math):
        return False
    # The prime of a function `f(x)` is more often a derivative by x than by time.
    is_function = first.function == "lie" and any(len(each.arguments) == 1 for each in own)
    return operand not in reader.model.states and not is_function and not first.function.startswith("lim")


def _is_of_another_flow(reader: Reader, math: Math) -> bool:
    """Whether the equation of the total may be the one that it is compared with, or the one at some point."""
    sentence = math.sentence
    return says(sentence, "compar|(per)?banding") or any(item in reader.points.mentions for item in sentence.items)


def _near_miss(reader: Reader, reading: Reading) -> Reading:
    """A step that is wrong by a slip keeps all its symbols but one, or is mended by one sign.

    Any other may use a fact that we missed.
    """
    assert isinstance(reading.holds, Op)
    rates = list(reader.model.equations.values())
    left, right = (names_in(side, *rates * any(map(_is_derived, walk(side)))) for side in reading.holds.args)
    # Symbols cancel in a derivative, and in `a_1 a_2 - a_3`.
    first = reading.holds.args[0]
    may_cancel = any(map(_is_derived, walk(reading.holds))) or (
        is_op(first, "-") and isinstance(children(first)[1], Named) and len(reader.glossary.defining(first)) > 2
    )
    is_near = len(right - left) <= 1 and (len(left - right) <= 1 or may_cancel)
    mends = (replace(reading, holds=each) for each in islice(_with_a_sign_changed(reading.holds), _MOST_SIGNS))
    return replace(reading, accuses=reading.accuses and (is_near or any(map(reader.ledger.passes, mends))))


def _with_a_sign_changed(node: Node) -> Iterator[Node]:
    """In the formula itself, and not in the definitions of its names."""
    if isinstance(node, Op):
        if node.op in ("+", "-"):
            yield Op("-" if node.op == "+" else "+", node.args)
        for at, part in enumerate(node.args):
            yield from (
                Op(node.op, (*node.args[:at], each, *node.args[at + 1 :])) for each in _with_a_sign_changed(part)
            )
