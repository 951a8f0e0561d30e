"""Every edit of one slip's size. The same edits mend a slip and plant one: `draft.edited(edit)` for any of them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

from odecheck.errors import InputError
from odecheck.files.statements import Setting
from odecheck.hints.drafts import Draft, Edit, Kind, Place
from odecheck.hints.terms import factors, is_negative, is_op, negated, over, summands, times, whole
from odecheck.language.functions import SIGNATURES
from odecheck.language.syntax import (
    ARITHMETIC,
    COMPARISONS,
    Call,
    Coordinate,
    Index,
    Matrix,
    Name,
    Named,
    Near,
    Node,
    Number,
    Op,
    Quantifier,
    Vector,
    children,
    map_children,
    walk,
)
from odecheck.meaning.formal.question import ranges_of

_STRICTNESS = {"<": "<=", "<=": "<", ">": ">=", ">=": ">"}
_DIRECTION = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}
#: A whole number up to this is a coefficient, which may be one out, or doubled or halved. Others are measurements.
_SMALL = 9


@dataclass(frozen=True)
class Site:
    """A node of a formula, with the arguments and quantifiers' variables that are in reach there."""

    place: Place
    node: Node
    parent: Node | None
    local: frozenset[str]
    is_number: bool


class Slips:
    """The edits of a draft, by kind. Printed numbers, on the right of `~`, are left alone."""

    def __init__(self, draft: Draft) -> None:
        self.draft, self.problem = draft, draft.statement.problem
        self.variables = list(ranges_of(self.problem))
        self.sites: list[Site] = []
        for place in draft.editable:
            local = draft.statement.definitions[place.name].arguments if place.key == "let" else ()
            self._visit(place, draft.trees[place], None, frozenset(local), set())

    def __iter__(self) -> Iterator[Edit]:
        return (edit for kind in KINDS for edit in self.of_kind(kind))

    def of_kind(self, kind: Kind) -> Iterator[Edit]:
        for site in self.sites:
            if site.is_number != (kind in ("strictness", "direction")):
                yield from (Edit(kind, site.place, site.node, new) for new in KINDS[kind](self, site))

    def _visit(self, place: Place, node: Node, parent: Node | None, local: frozenset[str], seen: set[int]) -> None:
        if id(node) in seen or id(node) in self._printed:
            return
        seen.add(id(node))
        self.sites.append(Site(place, node, parent, local, self._is_number(node, parent, local)))
        match node:
            case Named() | Coordinate(Name()) | Op("^", (_, Number())):
                parts = node.args[:1] if isinstance(node, Op) else ()
            case Call("r0", args):
                parts = args[::2]
            case Call("diff" | "hopf" | "fold" | "transcritical", args):
                parts = args[:1]
            case _:
                parts = children(node)
        for part in parts:
            inside = local | {node.variable} if isinstance(node, Quantifier) and part is node.body else local
            self._visit(place, part, node, inside, seen)

    @cached_property
    def _printed(self) -> set[int]:
        nodes = list(walk(*self.draft.trees.values()))
        literals = [node.args[1] for node in nodes if isinstance(node, Op) and node.op == "~"]
        literals += [node.printed for node in nodes if isinstance(node, Near)]
        return set(map(id, self.draft.below(*literals)))

    @cached_property
    def _number_lets(self) -> list[str]:
        statement = self.draft.statement
        resolver = Setting.of(self.problem.model, self.problem.symbols, statement.definitions, {}).resolver

        def is_number(name: str) -> bool:
            try:
                return resolver.term(Name(name)).kind == "number"
            except InputError:
                return False

        return [place.name for place in self.draft.trees if place.key == "let" and is_number(place.name)]

    def _is_number(self, node: Node, parent: Node | None, local: frozenset[str]) -> bool:
        if is_op(parent, *ARITHMETIC, *_DIRECTION) or isinstance(parent, Vector | Matrix):
            return True
        match node:
            case Name(name):
                return name not in local and name in (*self.variables, *self._number_lets)
            case Call(function) if not self.draft.let_of(node):
                return function in SIGNATURES and SIGNATURES[function].gives == "number"
        return isinstance(node, Number | Coordinate | Index | Named) or is_op(node, *ARITHMETIC)

    def symbols(self, site: Site) -> list[Node]:
        """What could have been meant here: the model's names, the formula's own, and the coordinates of its points."""
        return self._symbols.setdefault((site.place, site.local), []) or self._gather(site)

    @cached_property
    def _symbols(self) -> dict[tuple[Place, frozenset[str]], list[Node]]:
        return {}

    def _gather(self, site: Site) -> list[Node]:
        states = self.problem.model.states
        is_constant = site.place.key in ("time", "parameters")
        names = [name for name in self.variables if not (is_constant and name in states)]
        for name in self._number_lets:
            if not any(node is site.node for node in self.draft.below(self.draft.trees[Place("let", name)])):
                names.append(name)
        found: list[Node] = [Name(name) for name in names if name not in site.local]
        for other in self.sites:
            if other.place == site.place and other.local <= site.local and other.is_number:
                if isinstance(other.node, Coordinate) and isinstance(other.node.point, Name):
                    found += [Coordinate(other.node.point, state) for state in states]
                elif isinstance(other.node, Name) and other.node.name in other.local:
                    found.append(other.node)
        self._symbols[site.place, site.local] = list(dict.fromkeys(found))
        return self._symbols[site.place, site.local]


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


def _relation(table: dict[str, str]) -> Callable[[Slips, Site], Iterator[Node]]:
    def edits(_: Slips, site: Site) -> Iterator[Node]:
        if isinstance(site.node, Op) and site.node.op in table:
            yield Op(table[site.node.op], site.node.args)

    return edits


def _sign(_: Slips, site: Site) -> Iterator[Node]:
    if _is_term(site):
        yield negated(site.node)


def _symbol(slips: Slips, site: Site) -> Iterator[Node]:
    if _is_symbol(site.node):
        yield from (symbol for symbol in slips.symbols(site) if symbol != site.node)


def _exponent(_: Slips, site: Site) -> Iterator[Node]:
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


def _extra_factor(_: Slips, site: Site) -> Iterator[Node]:
    match site.node:
        case Op("*" | "/" as op, (left, right)):
            if not is_op(right, "*", "/"):
                yield left
            if op == "*" and not is_op(left, "*", "/"):
                yield negated(right) if is_negative(left) else right
            elif op == "/" and len(factors(left)) == 1 and not isinstance(factors(left)[0][1], Number):
                yield Op("/", (negated(whole(1)) if is_negative(left) else whole(1), right))


def _constant(_: Slips, site: Site) -> Iterator[Node]:
    if isinstance(site.node, Number) and site.node.text.isdigit() and not site.node.imaginary:
        n = int(site.node.value)
        least = 0 if is_op(site.parent, *COMPARISONS) else 2 if is_op(site.parent, "*") else 1
        near = dict.fromkeys([n - 1, n + 1, 2 * n, n if n % 2 else n // 2]) if n <= _SMALL else {}
        yield from (whole(other) for other in near if least <= other != n)


def _missing_factor(slips: Slips, site: Site) -> Iterator[Node]:
    if _is_term(site):
        present = [factor for _, factor in factors(site.node)]
        for symbol in [*slips.symbols(site), whole(2)]:
            if symbol not in present:
                yield times(symbol, site.node)
                yield over(site.node, symbol)


def _bracket(_: Slips, site: Site) -> Iterator[Node]:
    """`-(a + b - c)` for `(-a + b - c)`: a minus sign in front of a bracket reaches only its first term."""
    if is_op(site.parent, "neg") and len(terms := summands(site.node)) > 2:
        total = terms[0][1]
        for sign, term in terms[1:]:
            total = Op("-" if sign > 0 else "+", (total, term))
        yield total


def _symbol_throughout(slips: Slips, site: Site) -> Iterator[Node]:
    """One symbol for another, wherever it stands in a `let`, an entry or one side of a comparison."""

    def swapped(node: Node, old: Node, new: Node) -> Node:
        if node == old:
            return new
        return map_children(node, lambda child: swapped(child, old, new)) if is_op(node, *ARITHMETIC) else node

    if is_op(site.node, *ARITHMETIC) and not is_op(site.parent, *ARITHMETIC):
        used = [node for node in walk(site.node) if _is_symbol(node)]
        for old in (symbol for symbol in slips.symbols(site) if used.count(symbol) > 1):
            yield from (swapped(site.node, old, new) for new in slips.symbols(site) if new != old)


#: The commonest and smallest slips first.
KINDS: dict[Kind, Callable[[Slips, Site], Iterator[Node]]] = {
    "strictness": _relation(_STRICTNESS),
    "direction": _relation(_DIRECTION),
    "sign": _sign,
    "symbol": _symbol,
    "exponent": _exponent,
    "extra factor": _extra_factor,
    "constant": _constant,
    "missing factor": _missing_factor,
    "bracket": _bracket,
    "symbol throughout": _symbol_throughout,
}
