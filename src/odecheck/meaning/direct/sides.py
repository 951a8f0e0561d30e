"""Findings for a comparison: both sides of the very entry that decides it."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from typing import Any

from odecheck.language.syntax import (
    Call,
    Coordinate,
    Index,
    Matrix,
    Node,
    Number,
    Op,
    Vector,
    unnamed,
    walk,
)
from odecheck.meaning.direct.comparisons import is_spectrum, literal
from odecheck.meaning.direct.describe import point_text, spectrum_text, spelt, value_text
from odecheck.meaning.direct.functions import is_real, is_zero, show
from odecheck.meaning.direct.linear import flat
from odecheck.meaning.direct.printed import equal, pairing, prints_as
from odecheck.meaning.direct.quantifiers import INFINITE
from odecheck.meaning.direct.scope import Scope
from odecheck.results import Finding
from odecheck.words import listing

#: Entries of one comparison that are shown.
_MOST = 6
#: How the sides stand where a comparison is false, and where it is true.
_IN_WORDS = {
    "<": ("is not less than", "is less than"),
    ">": ("is not greater than", "is greater than"),
    "<=": ("is greater than", "is at most"),
    ">=": ("is less than", "is at least"),
    "!=": ("equals", "differs from"),
}


def comparison_findings(scope: Scope, node: Op) -> list[Finding]:
    left, right = node.args
    a, holds = scope.value(left), scope.value(node)
    b = literal(right) if node.op == "~" else scope.value(right)
    if node.op == "in":
        text = f"{spelt(right)} {'are' if is_spectrum(right) else 'holds'} {spectrum_text(b, _digits(a, *b))}"
        return [Finding(f"{text}, and {_is(left, value_text(a))} is {'' if holds else 'not '}among them")]
    if is_spectrum(left):
        return [_spectrum(node, a, b)]
    if not isinstance(a, list):
        return [_scalar(node.op, left, right, a, b, holds)]
    fits = prints_as if node.op == "~" else equal
    wrong = [entry for entry in _entries(scope, left, right, a, b) if not fits(*entry[2:])]
    if not wrong:
        whole = point_text(a) if _is_point(scope, left, right) else show(a)
        return [Finding(f"{_is(left, whole)}, so {spelt(node)} is {str(holds).lower()}", point=spelt(left))]
    return [_scalar("~" if node.op == "~" else "==", *entry, False) for entry in wrong[:_MOST]]


def unmatched_finding(domain: Node, values: list[Any], printed: Node) -> Finding:
    """For `exists v in domain: v ~ printed`, which is false."""
    digits = _printed_digits(literal(printed))
    computed, claimed = spectrum_text(values, digits), spelt(printed)
    text = f"{spelt(domain)} {'are' if is_spectrum(domain) else 'holds'} {computed}: none of them prints as {claimed}"
    finding = _failure(text, spelt(domain), computed, claimed)
    return _with_eigenvalues(finding, [claimed], values, digits) if is_spectrum(domain) else finding


def _failure(
    text: str, subject: str, computed: str, value: str, relation: str = "==", expression: str | None = None
) -> Finding:
    said = f"{expression} {'is' if value == 'infinite' else '='} {value}" if expression else value
    claimed = said if relation == "==" else f"{relation} {said}"
    finding = Finding(text, subject, claimed, computed, is_formula=True, is_all=True)
    return replace(finding, relation=relation, expression=expression, value=value)


def _with_eigenvalues(finding: Finding, claimed: list[str], values: list[Any], digits: int) -> Finding:
    return replace(finding, eigenvalues={"claimed": claimed, "computed": sorted(show(z, digits) for z in values)})


def _is_constant(node: Node) -> bool:
    return all(isinstance(part, Number | Op | Vector) for part in walk(node))


def _is(node: Node, value: str) -> str:
    text = spelt(node)
    return text if text == value else f"{text} {'is' if value == 'infinite' else '='} {value}"


def _digits(a: Any, *others: Any) -> int:
    """Enough digits for values that differ to look different."""
    if INFINITE in (a, *others):
        return 6
    distinct = [b for b in others if not is_zero(a - b)]
    return next((n for n in range(6, 60, 3) if all(show(a, n) != show(b, n) for b in distinct)), 60)


def _printed_digits(printed: Any) -> int:
    """A few more digits than were printed."""
    texts = [text for item in flat(printed) for text in ([item] if isinstance(item, str) else item)]
    return max(6, *(len(Decimal(text).as_tuple().digits) + 3 for text in texts))


def _scalar(op: str, left: Node, right: Node, a: Any, b: Any, holds: bool) -> Finding:
    subject, claimed = spelt(left), spelt(right)
    if op == "~":
        computed = value_text(a, _printed_digits(b))
        text = f"{subject} is {computed}, {'which prints as' if holds else 'not'} {claimed}"
        return Finding(text) if holds else _failure(text, subject, computed, claimed)
    digits = _digits(a, b)
    computed, other = value_text(a, digits), value_text(b, digits)
    this, that = _is(left, computed), claimed if _is_constant(right) else _is(right, other)
    is_ordered = op in ("==", "!=") or all(side is INFINITE or is_real(side) for side in (a, b))
    if op == "==" and not holds:
        text = f"{subject} is {computed}, {'not' if _is_constant(right) else 'but'} {that}"
    elif op == "==":
        text = f"{subject} is {computed}" + f", and so is {claimed}" * (not _is_constant(right))
    elif not is_ordered:
        imaginary, beside = (that, this) if a is INFINITE or is_real(a) else (this, that)
        text = f"{imaginary} is not real, so it is neither less nor greater than {beside}"
    else:
        text = f"{this}{', which' * (a is INFINITE)} {_IN_WORDS[op][holds]} {that}"
    if holds:
        return Finding(text)
    expression, value = (None, claimed) if that == claimed else (claimed, other)
    return replace(_failure(text, subject, computed, value, op, expression), is_all=is_ordered)


def _is_point(scope: Scope, *sides: Node) -> bool:
    inner = [unnamed(side) for side in sides]
    lists = any(isinstance(side, Call | Matrix) and getattr(side, "function", "") != "limit" for side in inner)
    return (
        not lists
        and all(side.point for side in inner if isinstance(side, Vector))
        and len(scope.value(sides[0])) == len(scope.model.states)
    )


def _entries(
    scope: Scope, left: Node, right: Node, a: list[Any], b: list[Any]
) -> Iterator[tuple[Node, Node, Any, Any]]:
    states = list(scope.model.states) if _is_point(scope, left, right) else []

    def entry(side: Node, *indices: int) -> Node:
        if isinstance(side, Vector):
            return side.items[indices[0]]
        if isinstance(side, Matrix):
            return side.rows[indices[0]][indices[1]]
        return Coordinate(side, states[indices[0]]) if states else Index(side, tuple(i + 1 for i in indices))

    for i, (x, y) in enumerate(zip(a, b, strict=False)):
        if isinstance(x, list):
            for j, pair in enumerate(zip(x, y, strict=False)):
                yield entry(left, i, j), entry(right, i, j), *pair
        else:
            yield entry(left, i), entry(right, i), x, y


def _spectrum(node: Op, values: list[Any], wanted: list[Any]) -> Finding:
    left, right = node.args
    printed = node.op == "~"
    digits = _printed_digits(wanted) if printed else max(_digits(value, *wanted) for value in values)
    computed = spectrum_text(values, digits)
    texts = (
        [spelt(item) for item in right.items]
        if printed and isinstance(right, Vector)
        else [show(z, digits) for z in wanted]
    )
    paired = set(pairing(values, wanted, prints_as if printed else equal).values())
    unmatched = [text for index, text in enumerate(texts) if index not in paired]
    text = f"{spelt(left)} {'are' if len(values) > 1 else 'is'} {computed}"
    if len(unmatched) == len(wanted):
        text += f", not {listing(unmatched)}"
    elif unmatched:
        text += f", which leaves the claimed {listing(unmatched)} without a match"
    elif len(values) != len(wanted):
        text += f": {len(values)} of them, not {len(wanted)}"
    finding = _failure(text, spelt(left), computed, f"[{', '.join(texts)}]")
    return _with_eigenvalues(replace(finding, is_all=len(unmatched) == len(wanted)), texts, values, digits)
