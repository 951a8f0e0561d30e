"""The matrices of the next-generation method: F, V, the inverse of V, and their product."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from odecheck.language.syntax import Index, Node, Op, Vector, children, names_in, unnamed
from odecheck.reading.claims.glossary import Context
from odecheck.reading.claims.ledger import Subject
from odecheck.reading.claims.matrices import (
    Seen,
    is_plain,
    is_shifted,
    is_template,
    matches_of,
    settle_jacobian,
    size_of,
)
from odecheck.reading.claims.reader import Reader
from odecheck.reading.claims.screen import Reading
from odecheck.reading.claims.sentences import Math
from odecheck.reading.claims.symbols import head_name
from odecheck.reading.claims.trees import call, equal, identity, matrix_operation
from odecheck.reading.claims.views import View

_NEAR = 3  # Sentences.


def find_matrices(reader: Reader) -> list[Seen]:
    """Each printed matrix is one of these if it is called so, and else may be a Jacobian."""
    seen: list[Seen] = []
    latest: dict[str, tuple[Math, Node]] = {}
    roles = _roles(reader)
    for math, chain in list(reader.untaken()):
        role = roles.get(math, "")
        for side in chain.equals:
            if not side or is_template(reader, side) or is_shifted(reader, side):
                continue
            with reader.ledger.guarded(math):
                if size := size_of(side):
                    seen.append(Seen(math, side, () if role else settle_jacobian(reader, math, side, size, seen)))
                    reader.ledger.taken.add(math)
                if role and (size or isinstance(side, Vector)):
                    _settle_generation(reader, math, side, role, latest)
                    latest[role + ("" if size else " column")] = math, side
    return seen


def _roles(reader: Reader) -> dict[Math, str]:
    """An F and a V side by side need no words. A V by itself, as large as the Jacobian, is the variational matrix."""
    sizes = {
        math: max(map(size_of, sides))
        for math, chain in reader.untaken()
        if (sides := [side for side in chain.equals if side and (size_of(side) or isinstance(side, Vector))])
    }
    named = {math: role for math in sizes if (role := _role(reader, math))}
    roles = {}
    for math, role in named.items():
        near = {own for each, own in named.items() if abs(each.sentence.number - math.sentence.number) <= _NEAR}
        is_topic = reader.is_about(math.sentence, "generation", "reproduction", before=40)
        if {"F", "V"} <= near or (is_topic and (role != "V" or sizes[math] != len(reader.model.states))):
            roles[math] = role
    return roles


def _role(reader: Reader, math: Math) -> str:
    """`F`, `V`, `V^-1` or `FV^-1`, from how a formula starts."""
    tokens = math.tokens[: next((at for at, token in enumerate(math.tokens) if token.sign == "="), 0)]
    head = "".join(token.text for token in tokens if token.text in ("F", "V", "K", "G", "-", "J", "E", "M"))
    if head_name(reader.chain(math).sides[0]) == "J":
        return ""
    return {
        "F": "F",
        "FE": "F",
        "V": "V",
        "VE": "V",
        "V-": "V^-1",
        "FV-": "FV^-1",
        "KFV-": "FV^-1",
        "K": "FV^-1",
        "GFV-": "FV^-1",
    }.get(head, "")


def _settle_generation(reader: Reader, math: Math, side: Node, role: str, latest: dict[str, tuple[Math, Node]]) -> None:
    """F - V is a block of the Jacobian or the rates; the inverse and the product are multiplied back."""
    free = reader.points.described("free")
    views = [reader.views_of(free)[0], reader.anywhere]
    if isinstance(side, Vector):
        if role == "V" and (column := latest.get("F column")):
            reader.ledger.settle(
                Subject.of("f-and-v", "formula", math, column[0]), _as_rates(reader, math, column[1], side)
            )
    elif role == "V" and "F" in latest:
        _settle_difference(reader, latest["F"], (math, side), views)
    elif role == "F" and "V" in latest and "F" not in latest:
        _settle_difference(reader, (math, side), latest["V"], views)
    elif role in ("V^-1", "FV^-1") and "V" in latest and (role == "V^-1" or "F" in latest):
        target = latest["F"][1] if role == "FV^-1" else identity(size_of(side))

        def build(trees: list[Node], _: View) -> list[Node]:
            product = matrix_operation("*", trees[:2])
            return [equal(product, trees[2])] if product and size_of(product) == size_of(unnamed(trees[2])) else []

        products = reader.readings(Context(math, views[0]), [side, latest["V"][1], target], build, views)
        slug = "v-inverse" if role == "V^-1" else "next-generation-matrix"
        reader.ledger.settle(
            Subject.of(slug, "formula", math), (_sure_if_close(reader, math, each) for each in products)
        )


def _settle_difference(reader: Reader, F: tuple[Math, Node], V: tuple[Math, Node], views: list[View]) -> None:
    if matches := list(matches_of(reader, *V, views, F)):
        best = max(matches, key=lambda match: match.share)
        is_sure = best.share >= 1 / 2 and abs(V[0].sentence.number - F[0].sentence.number) <= _NEAR
        readings = [replace(each, accuses=is_sure and is_plain(reader, V[0], best)) for each in best.readings]
        reader.ledger.settle(
            Subject.of("f-and-v", "formula", V[0], F[0]), readings[::-1] if best.share < 1 else readings
        )


def _sure_if_close(reader: Reader, math: Math, reading: Reading) -> Reading:
    left, right = children(reading.holds)
    agreement = reader.screen.agreement(left, right, reading.pattern)
    return replace(
        reading, accuses=2 * sum(agreement) >= len(agreement) and reader.is_exact(math) and not reading.pattern
    )


def _as_rates(reader: Reader, math: Math, first: Node, second: Node) -> Iterator[Reading]:
    gains, losses = (
        children(reader.glossary.meaning(side, Context(math, reader.anywhere))) for side in (first, second)
    )
    rates = [Index(call("rhs", reader.anywhere.node), (row + 1,)) for row in range(len(reader.model.states))]
    if len(gains) == len(losses):
        nets = [Op("-", pair) for pair in zip(gains, losses, strict=True)]
        rows = [next((rate for rate in rates if reader.screen.agreement(net, rate, None)[0]), None) for net in nets]
        # An odd row is a slip if it has just the symbols of a rate that is left. Else it may be linearised.
        left = {rate: names_in(own) for rate, own in zip(rates, reader.model.equations.values(), strict=True)}
        alike = [
            next((rate for rate in rates if rate not in rows and left[rate] == names_in(net)), None) for net in nets
        ]
        meant = [row or other for row, other in zip(rows, alike, strict=True)]
        is_sure = rows.count(None) == 1 < len(rows) and all(meant) and reader.is_exact(math)
        yield Reading(equal(Vector(tuple(nets)), Vector(tuple(each or rates[0] for each in meant))), accuses=is_sure)
