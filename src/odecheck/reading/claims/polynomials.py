"""Characteristic polynomials, their factors and their coefficients."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import combinations, islice

from odecheck.language.syntax import Call, Index, Matrix, Name, Named, Node, Op, children, names_in, walk
from odecheck.language.trees import chained, whole
from odecheck.reading.claims.critical import reject_unless_critical
from odecheck.reading.claims.glossary import Context
from odecheck.reading.claims.ledger import Subject
from odecheck.reading.claims.matrices import Seen, block, is_shifted
from odecheck.reading.claims.reader import Reader
from odecheck.reading.claims.screen import Reading
from odecheck.reading.claims.sentences import Math, Word
from odecheck.reading.claims.symbols import head_name
from odecheck.reading.claims.trees import (
    ONE,
    Unreadable,
    call,
    coefficients,
    equal,
    has_decimals,
    is_zero,
    minus,
    plus,
    times,
)
from odecheck.reading.claims.views import View

LETTERS = (
    "lambda",
    "xi",
    "mu",
    "eta",
    "zeta",
    "rho",
    "sigma",
    "omega",
    "psi",
    "chi",
    "nu",
    "Lambda",
    "s",
    "z",
    "m",
    "X",
    "x",
)
_MOST_BLOCKS = 40


@dataclass(frozen=True)
class _Target:
    """A monic polynomial that a printed one may be: that of a matrix or a point, without the `known` roots."""

    of: Node
    known: tuple[Node, ...] = ()


def is_owner(math: Math) -> bool:
    """Whether it is the M of `the eigenvalues of M`."""
    words = [item for item in math.sentence.before(math)[:4] if isinstance(item, Word)]
    of = next((at for at, word in enumerate(words) if word.text in ("of", "de", "da", "do", "dari")), len(words))
    return (
        any(word.signal == "eigenvalue" for word in words[of:])
        and all(word.text in ("the", "matrix", "matriz", "matriks", "la") for word in words[:of])
        and math.sentence.before(math)[0] is words[0]
    )


def is_of_jacobian(reader: Reader, math: Math, seen: Sequence[Seen]) -> bool:
    """Whether the matrix in hand is the Jacobian, and not one made from it or a next-generation matrix."""
    last = next((each for each in reversed(seen) if each.math.order < math.order), None)
    if reader.is_about(math.sentence, "generation", "transformed", before=2):
        return False
    blocks = {head_name(reader.chain(each.math).sides[0]) for each in seen if each.rows} - {""}
    for other in (each for each in math.sentence.maths if is_owner(each) and each not in reader.points.mentions):
        head = reader.chain(other).sides[0]
        if not reader.notation.is_jacobian(head) and head_name(head) not in blocks:
            return False
    return (
        last is None
        or bool(last.rows)
        or last.math.sentence.section != math.sentence.section
        or math.sentence.has("jacobian")
    )


def other_matrices(reader: Reader, math: Math, view: View, seen: Sequence[Seen]) -> list[Node]:
    """The last printed matrix, if it is no Jacobian."""
    last = [each for each in seen if each.math.order <= math.order][-1:]
    return [tree for each in last if not each.rows and (tree := reader.meaning(each.node, each.math, view))]


def find_polynomials(reader: Reader, seen: Sequence[Seen]) -> None:
    for math, chain in list(reader.untaken()):
        is_announced = reader.is_about(math.sentence, "characteristic", "eigenvalue", before=2)
        is_set = any(map(is_zero, chain.equals)) or isinstance(chain.sides[0], Call) or chain.sides[0] is None
        for at, printed in enumerate(chain.equals):
            side = call("det", printed) if printed and is_shifted(reader, printed) else printed
            if not side or not (is_set or side is not printed or (is_announced and math.formula.display)):
                continue
            letter = _variable(reader, side, is_announced or side is not printed)
            if letter and _degree(side, letter) > 1:
                side = _on_one_side(side, chain.equals, letter)
                context = Context(math, reader.anywhere, variable=(letter, reader.screen.variable))
                with reader.ledger.guarded(math):
                    _settle_polynomial(reader, context, side, chain.lines[at], seen, is_announced or letter == "lambda")
                reader.ledger.taken.add(math)


def _on_one_side(side: Node, sides: Sequence[Node | None], letter: str) -> Node:
    """`(\\lambda + a)(\\lambda + b) = c` has the polynomial's last terms on the right."""
    other = sides[-1]
    is_rest = other is not None and not isinstance(other, Call) and 0 <= _degree(other, letter) < _degree(side, letter)
    return Op("-", (side, other)) if other and is_rest and not is_zero(other) and isinstance(side, Op) else side


def _variable(reader: Reader, side: Node, is_announced: bool) -> str:
    names = names_in(side)
    free = names - reader.notation.declared - reader.definitions.by_name.keys()
    plain = sorted(name for name in free if len(name) == 1 and _degree(side, name) > 1)
    letters = [name for name in (*LETTERS, *plain) if name in free and is_announced]
    return (
        "lambda"
        if "lambda" in names and ("lambda" not in reader.notation.declared or (is_announced and not letters))
        else next(iter(letters), "")
    )


def _degree(side: Node, letter: str) -> int:
    if isinstance(side, Call) and side.function in ("det", "abs"):
        return max((len(node.rows) for node in walk(side) if isinstance(node, Matrix)), default=0)
    return len(coefficients(side, letter) or ()) - 1


def _targets(reader: Reader, view: View, degree: int) -> Iterator[_Target]:
    """The whole Jacobian; or the blocks and the quotients that plain eigenvalues leave."""
    screen, count = reader.screen, len(view.coordinates)
    if degree == count:
        yield _Target(view.jacobian if view.point is None else view.node)
    if degree >= count:
        return
    J = screen.value(view.jacobian, view.pattern)
    reach = [{j for j in range(count) if i == j or J[i][j].any()} for i in range(count)]
    for _ in range(count):
        reach = [{k for j in own for k in reach[j]} for own in reach]
    parts = sorted({tuple(j for j in sorted(reach[i]) if i in reach[j]) for i in range(count)})
    unions = (sorted(sum(some, ())) for size in range(1, len(parts)) for some in combinations(parts, size))
    yield from islice((_Target(block(view, rows)) for rows in unions if len(rows) == degree), _MOST_BLOCKS)
    diagonal = [Index(view.jacobian, (part[0] + 1,) * 2) for part in parts if len(part) == 1]
    rates = [minus(Name(name)) for name in reader.model.parameters]
    plain = [
        *diagonal,
        *(root for root in rates if reader.ledger.passes(view.readings(is_root(view.jacobian, root))[-1])),
    ]
    yield from islice(
        (_Target(view.jacobian, some) for some in combinations(plain, count - degree) if some[-1] not in diagonal),
        _MOST_BLOCKS,
    )


def is_root(of: Node, value: Node) -> Node:
    return Op("in", (value, call("eigenvalues", of)))


def _settle_polynomial(
    reader: Reader, context: Context, side: Node, lines: tuple[int, int], seen: Sequence[Seen], is_announced: bool
) -> None:
    math, ledger, variable = context.math, reader.ledger, Name(reader.screen.variable)
    degree, views = _degree(side, context.variable[0]), reader.views_at(math)
    first: list[tuple[View, Node, list[Node] | None]] = []

    def build(trees: list[Node], view: View) -> Iterator[Node]:
        own = coefficients(trees[0], variable.name)
        first.append((view, trees[0], own))
        lead = own[-1] if own else ONE
        for target in (*_targets(reader, view, degree), *map(_Target, other_matrices(reader, math, view, seen))):
            printed = chained("*", [*(plus(variable, minus(root)) for root in target.known), trees[0]])
            for factor in [lead] if own else [ONE, minus(ONE)]:
                yield equal(times(factor, call("charpoly", target.of, variable)), printed)

    subject = replace(Subject.of("polynomial", "formula", math), lines=lines)
    try:
        found = next(filter(ledger.passes, reader.readings(context, [side], build, views)), None)
    except Unreadable as error:
        return ledger.leave(subject, str(error))
    if not first:
        return None
    view, tree, own = first[-1] if found else first[0]
    defining = [
        each for each in reader.glossary.defining(tree) if each.order > math.order or each.sentence is math.sentence
    ]
    subject = replace(
        subject,
        slug=view.slug("polynomial"),
        lines=(lines[0], max(lines[1], Subject.of("", "", math, *defining).lines[1] * bool(defining))),
    )
    is_borrowed = reader.is_borrowed([tree], view.point)
    reader.attach(own or (), view.point)
    if found:
        reader.points.refocus(math, view.point)
        return ledger.draft(subject, found)
    is_sure = is_announced and not is_borrowed and view.point is not None and is_of_jacobian(reader, math, seen)
    is_sure = is_sure and reader.is_exact(math) and reader.is_firm(view) and not has_decimals(tree)
    # Without some power it is rather the equation of a frequency, or of the next-generation matrix.
    is_sure = is_sure and (context.variable[0] == "lambda" or not any(map(is_zero, own or ())))
    return _reject_polynomial(reader, subject, view, tree, own, degree, is_sure)


def _reject_polynomial(
    reader: Reader, subject: Subject, view: View, tree: Node, own: list[Node] | None, degree: int, is_sure: bool
) -> None:
    """Coefficients with names of their own are judged one by one, each at its definition."""
    ledger, variable = reader.ledger, Name(reader.screen.variable)
    lead = (
        own[-1]
        if own
        else ONE
        if degree % 2 == 0
        or variable in children(next(node for node in walk(tree) if isinstance(node, Matrix)).rows[0][0])[:1]
        else minus(ONE)
    )

    def by_coefficient(target: _Target) -> list[Reading]:
        ours = (times(lead, Index(call("charpoly", target.of), (k,))) for k in range(degree + 1, 1, -1))
        return [view.readings(equal(pair[1], pair[0]))[-1] for pair in zip(own or (), ours, strict=False)]

    targets = [target for target in _targets(reader, view, degree) if not target.known]
    if not targets:
        return ledger.leave(subject, "It is not clear which factor of the characteristic polynomial this is.")
    target = max(targets, key=lambda each: sum(map(ledger.passes, by_coefficient(each))))
    parts = by_coefficient(target)
    is_sure = is_sure and (degree == len(view.coordinates) or len(targets) == 1 or any(map(ledger.passes, parts)))
    places = [reader.glossary.defining(each)[:1] if isinstance(_bare(each), Named) else [] for each in (own or ())[:-1]]
    if not places or not all(places) or any(map(ledger.strays, parts)):
        holds = equal(times(lead, call("charpoly", target.of, variable)), tree)
        reject_unless_critical(reader, subject, replace(view.readings(holds)[-1], accuses=is_sure), view)
        return None
    for reading, (math,) in zip(parts[::-1], places[::-1], strict=True):
        part = Subject.of(view.slug("coefficient"), "formula", math)
        if not ledger.confirm(part, [reading]):
            reject_unless_critical(reader, part, replace(reading, accuses=is_sure and reader.is_exact(math)), view)
    return None


def _bare(node: Node) -> Node:
    return node.args[0] if isinstance(node, Op) and node.op == "neg" else node


@lru_cache(maxsize=32)  # The screen remembers the value of a tree that it has met.
def invariants(view: View) -> list[Node]:
    """What a paper may define under a letter of its own, on the way to the Routh-Hurwitz conditions."""
    of = view.node if view.point else view.jacobian
    own: list[Node] = [Index(call("charpoly", of), (k,)) for k in range(2, len(view.coordinates) + 2)]
    found: list[Node] = [call("trace", view.jacobian), call("det", view.jacobian), *own]
    if len(own) == 2:
        found.append(Op("-", (Op("^", (own[0], whole(2))), times(whole(4), own[1]))))
    if len(own) == 3:
        found.append(Op("-", (times(own[0], own[1]), own[2])))
    return found
