"""Eigenvalues in formulas."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from odecheck.language.syntax import Call, Name, Node, Vector, names_in
from odecheck.reading.claims.critical import reject_unless_critical
from odecheck.reading.claims.glossary import Context
from odecheck.reading.claims.ledger import Subject
from odecheck.reading.claims.matrices import Seen
from odecheck.reading.claims.polynomials import LETTERS, is_of_jacobian, is_owner, is_root, other_matrices
from odecheck.reading.claims.reader import Reader
from odecheck.reading.claims.sentences import Item, Math, Sentence, Word
from odecheck.reading.claims.symbols import head_name
from odecheck.reading.claims.trees import (
    Unreadable,
    call,
    equal,
    every,
    has_decimals,
    is_number,
    is_zero,
)
from odecheck.reading.claims.views import View

#: Words for something that is computed from eigenvalues.
_OF_EIGENVALUES = re.compile(r"s[uo]ma?|product?o?|parte?s?|modul\w+|signs?|jumlah|kali|bagian|trace|determinante?")


def printed_eigenvalues(reader: Reader, sentence: Sentence) -> list[tuple[Math, Node]]:
    """`\\lambda_1 = ...`, `\\lambda = \\{...\\}`, and what is listed after `the eigenvalues are`."""
    found: list[tuple[Math, Node]] = []
    is_announced = reader.is_about(sentence, "eigenvalue", "characteristic", "root", before=2)
    for math in sentence.maths:
        chain, before = reader.chain(math), sentence.before(math)
        head = reader.notation.symbols.get(head_name(chain.sides[0]))
        is_named = (
            head is not None
            and isinstance(chain.sides[0], Name)
            and not reader.notation.knows(head)
            and len(chain.equals) > 1
        )
        if (
            is_named
            and head
            and head.base in (LETTERS[:8] if is_announced and head.subscript[:1].isdigit() else LETTERS[:1])
        ):
            is_named = not head.marks and not head.label and (is_announced or head.subscript[:1].isdigit())
        else:
            is_named = False
        words = [item for item in before if not isinstance(item, Math) and item.signal not in ("and", ",", ":")]
        is_listed = not chain.relations and _follows_eigenvalues(words) and not isinstance(chain.sides[0], Call | Name)
        if is_named or (is_listed and math not in reader.points.mentions and not is_owner(math)):
            for each in filter(None, (chain, chain.minus)):
                side = next((side for side in each.equals[::-1] if side), None) if each.equals[-1] else None
                repeats = max(1, sum(head_name(own).startswith("lambda") for own in each.equals[:-1]))
                found += [
                    (math, item) for item in (side.items if isinstance(side, Vector) else [side] * repeats) if item
                ]
    return found


def _follows_eigenvalues(words: Sequence[Item]) -> bool:
    signals = [word.signal for word in words[:10]]
    if any(isinstance(word, Word) and _OF_EIGENVALUES.fullmatch(word.text.lower()) for word in words[:14]):
        return False
    return "eigenvalue" in signals and all(
        each in ("", "filler", "for", "that_is", "jacobian", "reference", "because")
        for each in signals[: signals.index("eigenvalue")]
    )


def find_eigenvalues(reader: Reader, seen: Sequence[Seen]) -> None:
    for sentence in reader.sentences:
        printed = [pair for pair in printed_eigenvalues(reader, sentence) if not has_decimals(pair[1])]
        for focus in dict.fromkeys(reader.points.focus[math] for math, _ in printed):
            with reader.ledger.guarded(sentence):
                _settle_eigenvalues(reader, [pair for pair in printed if reader.points.focus[pair[0]] is focus], seen)


def _settle_eigenvalues(reader: Reader, printed: Sequence[tuple[Math, Node]], seen: Sequence[Seen]) -> None:
    """Those of one sentence belong to one matrix: the one that has most of them."""
    ledger, lead = reader.ledger, printed[0][0]
    options: list[tuple[View, Node, list[Node | None]]] = []
    for view in reader.views_at(lead):
        for policy in ("near", "here", "ahead"):
            values: list[Node | None] = [None] * len(printed)
            for at, (math, node) in enumerate(printed):
                with suppress(Unreadable):
                    value = reader.glossary.meaning(node, Context(math, view, policy))
                    values[at] = value if is_number(value) else None
            ours = view.node if view.point else view.jacobian
            options += [
                each
                for of in (ours, *other_matrices(reader, lead, view, seen))
                if (each := (view, of, values)) not in options
            ]

    def right(view: View, of: Node, values: list[Node | None]) -> Iterator[bool]:
        return (value is not None and any(map(ledger.passes, view.readings(is_root(of, value)))) for value in values)

    is_sure = reader.is_about(lead.sentence, "eigenvalue", "characteristic", "root", before=2) and is_of_jacobian(
        reader, lead, seen
    )
    perfect = next((option for option in options if all(right(*option))), None)
    own = [option for option in options if option[0].point is options[0][0].point]
    view, of, values = perfect or max(own, key=lambda option: sum(right(*option)))
    is_sure = is_sure and not reader.is_borrowed(filter(None, values), view.point)
    is_sure = is_sure and view is options[0][0] and view.point is not None and reader.is_firm(view)
    is_right = list(right(view, of, values))
    good = [value for value, flag in zip(values, is_right, strict=True) if flag and value]
    slug = view.slug("eigenvalues")
    if good:
        maths = [math for (math, _), flag in zip(printed, is_right, strict=True) if flag]
        complete = [equal(call("eigenvalues", of), Vector(tuple(good)))] * (
            len(good) == len(view.coordinates) and of is view.node
        )
        forms = (*complete, every(is_root(of, value) for value in dict.fromkeys(good)))
        ledger.confirm(Subject.of(slug, "formula", *maths), (each for holds in forms for each in view.readings(holds)))
    for (math, node), meant, flag in zip(printed, values, is_right, strict=True):
        is_stated = not any(item.signal in ("if", "iff", "assume", "hedge") for item in math.sentence.before(math))
        if meant and not flag and is_stated and (names_in(node) or good or not reader.model.parameters):
            accuses = (
                is_sure
                and reader.is_exact(math)
                and (bool(good) or (not is_zero(meant) and _is_numbered(reader, math)))
            )
            reading = replace(view.readings(is_root(of, meant))[-1], accuses=accuses)
            subject = Subject.of(slug.removesuffix("s"), "formula", math, *reader.glossary.defining(meant)[:3])
            reject_unless_critical(reader, subject, reading, view)


def _is_numbered(reader: Reader, math: Math) -> bool:
    """Whether it is set out as an eigenvalue. A bare `\\lambda = a` in a sentence may be a part of one, or a guess."""
    chain = reader.chain(math)
    return bool(chain.relations) and (
        head_name(chain.sides[0]) != "lambda" or math.formula.display or bool(chain.minus)
    )
