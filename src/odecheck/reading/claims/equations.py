"""`... = 0`, where that is a rate of the model or an equation that an equilibrium solves."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from odecheck.language.syntax import Call, Index, Name, Node, Op, names_in, walk
from odecheck.reading.claims.equilibria import views_by_zeros
from odecheck.reading.claims.glossary import Context
from odecheck.reading.claims.ledger import Subject
from odecheck.reading.claims.reader import Reader
from odecheck.reading.claims.screen import Reading
from odecheck.reading.claims.sentences import Math
from odecheck.reading.claims.symbols import head_name
from odecheck.reading.claims.trees import (
    ZERO,
    call,
    coefficients,
    equal,
    has_decimals,
    is_number,
    is_zero,
    minus,
)
from odecheck.reading.claims.views import View


def find_equations(reader: Reader) -> None:
    left: list[tuple[Math, Node]] = []
    matched: dict[Math, int] = {}
    for math, chain in reader.untaken():
        # The head of `dS/dt = ... = 0` or of `f(I) = ... = 0` is only a name.
        is_headed = isinstance(chain.sides[0], Call) and (
            _is_rate(chain.sides[0]) or math in reader.definitions.made_by
        )
        sides = [side for side in chain.sides[is_headed:] if side and not is_zero(side) and not _is_rate(side)]
        is_solved = any(map(is_zero, chain.sides)) or (
            is_headed and math in reader.definitions.made_by and math.sentence.has("root")
        )
        if {*chain.relations} != {"=="} or len(sides) != 1 or not is_solved or isinstance(sides[0], Name):
            continue
        if not any(_is_coordinate(reader, name) for name in names_in(sides[0])):
            continue
        found = reader.ledger.confirm(Subject.of("rates-vanish", "formula", math), _as_rate(reader, math, sides[0]))
        if found:
            matched[math] = next(node.indices[0] for node in walk(found.holds) if isinstance(node, Index))
            reader.ledger.taken.add(math)
        else:
            left.append((math, sides[0]))
    for math, side in left:
        others = {row for each, row in matched.items() if each.formula is math.formula}
        missing = {*range(1, len(reader.model.states) + 1)} - others
        is_odd_one = len(missing) == 1 and bool(others) and sum(each.formula is math.formula for each, _ in left) == 1
        with reader.ledger.guarded(math):
            _settle_equation(reader, math, side, missing.pop() if is_odd_one else 0)
    for math, _ in list(reader.untaken()):
        for each in reader.definitions.made_by.get(math, ()):
            let = reader.notation.decorated(each.name) or ""
            if let in reader.model.definitions and _is_coordinate(reader, each.name) and not each.is_number:
                with reader.ledger.guarded(math):
                    _settle_let(reader, math, let, each.bodies[:1])


def _settle_let(reader: Reader, math: Math, let: str, bodies: Sequence[Node]) -> None:
    """`\\lambda^* = ...`, the value of a force of infection or a total at an equilibrium."""

    def build(trees: list[Node], _: View) -> list[Node]:
        return [equal(*trees)] if len(trees) == 2 and is_number(trees[1]) and not has_decimals(trees[1]) else []

    views = [*views_by_zeros(reader, math)[:1], *reader.views_of(reader.points.described("free"))]
    readings = reader.readings(Context(math, reader.anywhere), [Name(let), *bodies], build, views)
    reader.ledger.confirm(Subject.of(f"{let}-value", "formula", math), readings)


def _is_coordinate(reader: Reader, name: str) -> bool:
    """Whether it is a state, or a force of infection or the like, perhaps with a star."""
    is_own = any(name in point.own for point in reader.points.all)
    plain = reader.notation.decorated(name) if is_own or reader.definitions.is_marked(name) else name
    let = reader.model.definitions.get(plain or "")
    return plain in reader.model.states or bool(let and names_in(let.body) & reader.model.states.keys())


def _is_rate(node: Node) -> bool:
    return isinstance(node, Call) and node.function == "lie"


def _as_rate(reader: Reader, math: Math, side: Node, rows: Sequence[int] = ()) -> Iterator[Reading]:
    context = Context(math, reader.anywhere, "here")
    tree = reader.glossary.meaning(side, context)
    for row, state in enumerate(reader.model.states, 1):
        rate = Index(call("rhs", reader.anywhere.node), (row,))
        if is_number(tree) and (not rows or row in rows):
            yield from (Reading(equal(tree, each)) for each in (rate, minus(rate), Op("/", (rate, Name(state)))))


def _settle_equation(reader: Reader, math: Math, side: Node, row: int) -> None:
    """It accuses if it stands among the model's other rates, or is a polynomial whose root is to be a coordinate."""
    ledger, views = reader.ledger, views_by_zeros(reader, math)
    marked = [name for name in names_in(side) if _is_coordinate(reader, name)]
    own = (coefficients(side, marked[0]) or []) if len(marked) == 1 else []
    is_polynomial = len(own) > 2 or (
        len(own) == 2 and all(head_name(each) in reader.definitions.by_name for each in own)
    )
    is_polynomial = is_polynomial and any(map(is_zero, reader.chain(math).sides))
    near = (item for each in reader.nearby(math.sentence, 3) for item in each.items)
    is_polynomial = is_polynomial and any(
        item.signal == "equilibrium" or item in reader.points.mentions for item in near
    )
    focus = reader.points.focus[math]
    is_sure = bool(row) or (
        is_polynomial and bool(focus) and any(each.has("root") for each in reader.nearby(math.sentence, 0, 1))
    )
    is_sure = is_sure and not math.sentence.has("if", "eigenvalue", "characteristic")
    if row:
        views.sort(key=lambda view: not all(view.pattern or ()))

    def build(trees: list[Node], view: View) -> list[Node]:
        is_about_point = is_number(trees[0]) and bool(names_in(trees[0]) & view.unknowns)
        return [equal(trees[0], ZERO)] * is_about_point

    readings = reader.readings(Context(math, reader.anywhere), [side], build, views[:1] if row else views, is_sure)
    defining = [each.math for name in names_in(side) if (each := reader.definitions.find(name, math, "ahead"))]
    subject = Subject.of(f"{focus.label if focus and not row else 'equilibrium'}-equation", "formula", math, *defining)
    if (ledger.settle if is_sure else ledger.confirm)(subject, readings) or is_sure:
        ledger.taken.add(math)
