"""Every edit of one slip's size. The same edits mend a slip and plant one: `draft.edited(edit)` for any of them."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from odecheck.hints.drafts import Draft, Edit, Kind
from odecheck.hints.sites import Site, Sites
from odecheck.hints.terms import factors, is_negative, negated, over, summands, times
from odecheck.language.syntax import (
    ARITHMETIC,
    COMPARISONS,
    Call,
    Coordinate,
    Name,
    Node,
    Number,
    Op,
    map_children,
    walk,
)
from odecheck.language.trees import is_op, whole

_STRICTNESS = {"<": "<=", "<=": "<", ">": ">=", ">=": ">"}
_DIRECTION = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
#: A whole number up to this is a coefficient, which may be one out, or doubled or halved. Others are measurements.
_SMALL = 9


def slips(draft: Draft) -> Iterator[Edit]:
    """All of them, kind by kind. A few give no statement (one may divide by a zero), and some change no value."""
    sites = Sites(draft)
    return (edit for kind in KINDS for site in sites.all for edit in slips_at(sites, site, kind))


def applies(kind: Kind, site: Site) -> bool:
    return site.is_number != (kind in ("strictness", "direction"))


def slips_at(sites: Sites, site: Site, kind: Kind) -> list[Edit]:
    return [Edit(kind, site.place, site.node, new) for new in KINDS[kind](sites, site)] if applies(kind, site) else []


def _is_term(site: Site) -> bool:
    """A whole product, or a whole sum that is no factor."""
    node, parent = site.node, site.parent
    if isinstance(node, Number) and not node.value:
        return False
    if isinstance(parent, Op) and parent.op in ("+", "-", "^") and node is parent.args[0]:
        return parent.op != "^" and not is_op(node, "+", "-")
    return not is_op(parent, "*", "/", "neg")


def _is_symbol(node: Node) -> bool:
    return isinstance(node.point if isinstance(node, Coordinate) else node, Name)


def _relation(table: dict[str, str]) -> Callable[[Sites, Site], Iterator[Node]]:
    def edits(_: Sites, site: Site) -> Iterator[Node]:
        if isinstance(site.node, Op) and site.node.op in table:
            yield Op(table[site.node.op], site.node.args)

    return edits


def _sign(_: Sites, site: Site) -> Iterator[Node]:
    if _is_term(site):
        yield negated(site.node)


def _symbol(sites: Sites, site: Site) -> Iterator[Node]:
    if _is_symbol(site.node):
        yield from sites.lookalikes(site, site.node)


def _exponent(_: Sites, site: Site) -> Iterator[Node]:
    match site.node:
        case Op("^", (base, Number(power))):
            for other in (int(power) - 1, int(power) + 1) if power.denominator == 1 and power else ():
                yield from [base] if other == 1 else [Op("^", (base, whole(other)))] * bool(other)
        case Call("sqrt", (radicand,)):
            yield radicand
        case Number() | Op("*" | "/" | "neg" | "^"):
            pass
        case node if not is_op(site.parent, "^") and (_is_term(site) or not is_op(site.parent, "+", "-")):
            yield Op("^", (node, whole(2)))


def _extra_factor(_: Sites, site: Site) -> Iterator[Node]:
    match site.node:
        case Op("*" | "/" as op, (left, right)):
            if not is_op(right, "*", "/"):
                yield left
            if op == "*" and not is_op(left, "*", "/"):
                yield negated(right) if is_negative(left) else right
            elif op == "/" and len(factors(left)) == 1 and not isinstance(factors(left)[0][1], Number):
                yield Op("/", (negated(whole(1)) if is_negative(left) else whole(1), right))


def _constant(_: Sites, site: Site) -> Iterator[Node]:
    if isinstance(site.node, Number) and site.node.text.isdigit() and not site.node.imaginary:
        n = int(site.node.value)
        least = 0 if is_op(site.parent, *COMPARISONS) else 2 if is_op(site.parent, "*") else 1
        near = dict.fromkeys([n - 1, n + 1, 2 * n, n if n % 2 else n // 2]) if n <= _SMALL else {}
        yield from (whole(other) for other in near if least <= other != n)


def _missing_factor(sites: Sites, site: Site) -> Iterator[Node]:
    if _is_term(site):
        present = [factor for _, factor in factors(site.node)]
        for symbol in [*sites.symbols(site), whole(2)]:
            if symbol not in present:
                yield times(symbol, site.node)
                yield over(site.node, symbol)


def _bracket(_: Sites, site: Site) -> Iterator[Node]:
    """`-(a + b - c)` for `(-a + b - c)`: a minus sign in front of a bracket reaches only its first term."""
    if is_op(site.parent, "neg") and len(terms := summands(site.node)) > 2:
        total = terms[0][1]
        for sign, term in terms[1:]:
            total = Op("-" if sign > 0 else "+", (total, term))
        yield total


def _symbol_throughout(sites: Sites, site: Site) -> Iterator[Node]:
    """One symbol for another, wherever it stands in a `let`, an entry or one side of a comparison."""

    def swapped(node: Node, old: Node, new: Node) -> Node:
        if node == old:
            return new
        return map_children(node, lambda child: swapped(child, old, new)) if is_op(node, *ARITHMETIC) else node

    if is_op(site.node, *ARITHMETIC) and not is_op(site.parent, *ARITHMETIC):
        used = [node for node in walk(site.node) if _is_symbol(node)]
        for old in (symbol for symbol in sites.symbols(site) if used.count(symbol) > 1):
            yield from (swapped(site.node, old, new) for new in sites.lookalikes(site, old))


#: The commonest and smallest slips first.
KINDS: dict[Kind, Callable[[Sites, Site], Iterator[Node]]] = {
    "strictness": _relation(_STRICTNESS),
    "direction": _relation(_DIRECTION),
    "sign": _sign,
    "symbol": _symbol,
    "extra factor": _extra_factor,
    "constant": _constant,
    "exponent": _exponent,
    "missing factor": _missing_factor,
    "bracket": _bracket,
    "symbol throughout": _symbol_throughout,
}
