"""One piece of mathematics as a chain of trees, with its symbols still as the paper writes them.

Besides the claim language's own calls, these trees have `lie` and `diff` for derivatives, `set` for a region, and
any symbol applied to arguments. The glossary gives them their meaning.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

from odecheck.errors import InputError
from odecheck.language.elementary import substitute
from odecheck.language.latex.formulas import read_formula
from odecheck.language.latex.symbols import Symbol, read_symbol
from odecheck.language.latex.tokens import (
    Token,
    Tokens,
    argument,
    closing,
    decimal_commas,
    outermost,
    sign_at,
    split,
    unbraced,
)
from odecheck.language.syntax import Call, Name, Node, Op, Vector, children, walk
from odecheck.language.trees import chained
from odecheck.reading.claims.sentences import Math
from odecheck.reading.claims.symbols import RELATIONS, PaperSymbols, head_name
from odecheck.reading.claims.trees import diagonal
from odecheck.reading.model.models import PaperModel

_LIMITS = {r"\limsup": "limsup", r"\liminf": "liminf", r"\lim\sup": "limsup", r"\lim\inf": "liminf"}


@dataclass(frozen=True)
class Chain:
    """`a = b < c`.

    A side that cannot be read is None, and `trouble` says why. `minus` is the chain with `-` for `±`.
    """

    sides: tuple[Node | None, ...]
    relations: tuple[str, ...] = ()
    lines: tuple[tuple[int, int], ...] = ()
    trouble: str = ""
    #: Something in it, such as `a/bc`, was read in the likelier of two ways.
    is_ambiguous: bool = False
    minus: Chain | None = None

    @property
    def equals(self) -> tuple[Node | None, ...]:
        """The sides that the first is said to equal, and itself."""
        unequal = next((at for at, sign in enumerate(self.relations) if sign not in ("==", "~")), len(self.relations))
        return self.sides[: unequal + 1]


class Notation(PaperSymbols):
    def __init__(self, paper: PaperModel, maths: Iterable[Math]) -> None:
        super().__init__(paper, maths)
        self._chains: dict[Math, Chain] = {}

    def of(self, math: Math) -> Chain:
        if math not in self._chains:
            error = math.formula.error
            self._chains[math] = Chain((None,), trouble=error.cause) if error else self._in_language(math)
        return self._chains[math]

    def _in_language(self, math: Math) -> Chain:
        """Where decimals have commas, `(1,250; 3)` has no thousands. But `(0,0, 1)` is a point in any language."""
        chain, tokens = self.chain(math.tokens), math.tokens
        is_parted = any(a.sign == ";" or (a.sign == "," and b.spaced) for a, b in pairwise(tokens))
        tuples = (node for node in walk(*chain.sides) if isinstance(node, Vector | Call))
        is_point = any(len(children(node)) == len(self.model.states) > 1 for node in tuples)
        has_brackets = any(token.sign == "(" for token in tokens)
        if math.sentence.language == "english" or (has_brackets and not chain.trouble and (is_point or not is_parted)):
            return chain
        merged = decimal_commas(tokens, may_group=False)
        return chain if len(merged) == len(tokens) else self.chain(merged)

    def chain(self, tokens: Tokens) -> Chain:
        if any(token.sign == r"\pm" for token in tokens):
            plus, minus = (
                [each._replace(text=sign) if each.sign == r"\pm" else each for each in tokens] for sign in "+-"
            )
            return replace(self.chain(plus), minus=self.chain(minus))
        self._is_ambiguous = False
        tokens = _without_interval(tokens)
        relations = tuple(RELATIONS[token.sign] for _, token in outermost(tokens) if token.sign in RELATIONS)
        sides: list[Node | None] = []
        parts, trouble = split(tokens, *RELATIONS), ""
        for part in parts:
            try:
                sides.append(self._side(part))
            except InputError as error:
                sides.append(None)
                trouble = trouble or error.cause
        lines = tuple(((part or tokens)[0].line, (part or tokens)[-1].line) for part in parts)
        return Chain(tuple(sides), relations, lines, trouble, self._is_ambiguous)

    def scripts(self, tokens: Tokens) -> list[Node]:
        """What stands above and below the first letter: R0 and beta in `S^{R_0}_\\beta`."""
        found: list[Node] = []
        at = 1
        with suppress(InputError):
            while sign_at(tokens, at) in ("^", "_"):
                inside, at = argument(tokens, at + 1)
                found += [self._side(part) for part in split(inside, ",")]
        return found * (at == len(tokens))

    def _side(self, tokens: Tokens) -> Node:
        tokens = unbraced(_without_caption(tokens))
        if [token.text for token in tokens[-2:]] in (["^", "T"], ["^", r"\top"]) and sign_at(tokens, 0) in ("(", "["):
            tokens = tokens[:-2]
        for start in (2, 1):
            if limit := _LIMITS.get("".join(token.sign for token in tokens[:start])):
                end = argument(tokens, start + 1)[1] if sign_at(tokens, start) == "_" else start
                return Call(limit, (self._side(tokens[end:]),))
        if sign_at(tokens, 0) == r"\{" and len(halves := split(tokens[1:-1], ":", "|", r"\mid", r"\colon", ";")) == 2:
            return Call("set", (self._region(halves[1]),))
        if not any(token.sign in ("(", "[", r"\{") for token in tokens):
            tokens = decimal_commas(tokens)
        elif tokens[0].text == "diag" and isinstance(entries := self._side(tokens[1:]), Vector):
            return diagonal(entries.items)
        elif (point := self._by_coordinates(tokens)) is not None:
            return point
        derivatives: dict[str, Node] = {}
        return substitute(read_formula(self._prepared(tokens, derivatives), self), derivatives)

    def _by_coordinates(self, tokens: Tokens) -> Node | None:
        """`(S = a, I = 0)`, with the states in the model's order."""
        if tokens[0].sign not in ("(", r"\{") or closing(tokens, 0) != len(tokens) - 1:
            return None
        pairs = [split(part, "=") for part in split(tokens[1:-1], ",")]
        if len(pairs) < 2 or any(len(pair) != 2 for pair in pairs):
            return None
        names = [head_name(self._side(name)) for name, _ in pairs]
        if [self.decorated(name) or name for name in names] != list(self.model.states):
            return None
        return Vector(tuple(self._side(value) for _, value in pairs), point=True)

    def _region(self, tokens: Tokens) -> Node:
        """The conditions of a set. A symbol that stands alone shares the next comparison, as in `S, I \\ge 0`."""
        cuts = [token._replace(kind="sign", text=",") if token.font == "text" else token for token in tokens]
        parts: list[Node] = []
        alone: list[Node] = []
        for chain in (self.chain(part) for part in split(cuts, ",", r"\land") if part):
            sides = [side for side in chain.sides if side]
            if chain.trouble:
                raise InputError(chain.trouble)
            alone += sides * (len(sides) == 1)
            for at, relation in enumerate(chain.relations):
                parts += [Op(relation, (left, sides[at + 1])) for left in (*alone, sides[at])]
                alone = []
        if not parts or alone:
            raise InputError("The conditions of a set cannot be read.")
        return chained("and", parts)

    def _prepared(self, tokens: Tokens, derivatives: dict[str, Node]) -> list[Token]:
        """With a word in place of each derivative, without `|_{E_1}`, and with a bare `tr` as the trace."""
        plain: list[Token] = []
        at = 0
        while at < len(tokens):
            token = tokens[at]
            if found_place := _place_of_jacobian(tokens, at):
                inside, at = found_place
                plain += [token, Token("sign", "(", token.line), *inside, Token("sign", ")", token.line)]
            elif found := self._derivative(tokens, at):
                derivatives[name := f"derivative{chr(65 + len(derivatives))}"], at = found
                plain.append(Token("word", name, token.line))
            elif token.sign in ("|", r"\rvert") and sign_at(tokens, at + 1) == "_":
                place, at = argument(tokens, at + 2)
                self._is_ambiguous |= any(each.sign == "=" for each in place)
            elif re.match(r"[Tt]r\(?[JM]", "".join(each.text for each in tokens[at : at + 4])) and len(token.text) == 1:
                plain.append(Token("sign", r"\tr", token.line))
                at += 2
            else:
                is_product = token.sign == "." and 0 < at < len(tokens) - 1 and not tokens[at + 1].spaced
                plain.append(token._replace(text=r"\cdot") if is_product else token)
                at += 1
        return plain

    def _derivative(self, tokens: Tokens, at: int) -> tuple[Node, int] | None:
        """The derivative that starts here, and the place after it."""
        if tokens[at].sign == r"\frac":
            above, end = argument(tokens, at + 1)
            below, end = argument(tokens, end)
            signs = {part[0].text for part in (above, below) if part}
            by = read_symbol(below, 1, self)
            if signs not in ({"d"}, {r"\partial"}) or not by or by.end < len(below) or by.exponent:
                return None
            is_time = by.symbol == Symbol(self.time)
            if signs == {"d"} and not is_time and self.knows(Symbol("d")):
                return None
            operand = above[1:]
            if not operand and sign_at(tokens, end) in ("(", "["):
                operand, end = tokens[end : closing(tokens, end) + 1], closing(tokens, end) + 1
            if is_time:
                return Call("lie", (self._side(operand),)), end
            return Call("diff", (self._side(operand), Name(self.name(by.symbol)))), end
        found = read_symbol(tokens, at, self) if tokens[at].sign == r"\dot" or tokens[at].kind == "letter" else None
        if not found or self.knows(found.symbol) or found.exponent or not {"dot", "prime"} & {*found.symbol.marks}:
            return None
        of = replace(found.symbol, marks=tuple(mark for mark in found.symbol.marks if mark not in ("dot", "prime")))
        following = [token.text for token in tokens[found.end : found.end + 3]]
        if following[:1] == ["("] and following != ["(", self.time, ")"] and "prime" in found.symbol.marks:
            return None
        return Call("lie", (Name(self.name(of)),)), found.end + 3 * (following == ["(", self.time, ")"])


def _place_of_jacobian(tokens: Tokens, at: int) -> tuple[Tokens, int] | None:
    """The `E_1` of `J_{E_1}`, `J|_{E_1}` or `J(x, y)|_{E_1}`, and the place after it. `J_{12}` is an entry."""
    if (tokens[at].kind, tokens[at].text) != ("letter", "J"):
        return None
    end = closing(tokens, at + 1) + 1 if sign_at(tokens, at + 1) == "(" else at + 1
    end = end + 1 if sign_at(tokens, end) in ("|", r"\rvert") else at + 1
    if sign_at(tokens, end) != "_":
        return None
    inside, end = argument(tokens, end + 1)
    is_index = all(token.kind == "number" or token.sign == "," for token in inside) or len(inside[0].text) == len(
        inside
    )
    return None if is_index else (split(inside, "=")[-1], end)


def _without_caption(tokens: Tokens) -> Tokens:
    """A matrix without the size or the point that stands below its bracket."""
    *_, before, last = [(), *split(tokens, "_")]
    is_matrix = any(token.sign.startswith(r"\end{") for token in before[-2:])
    return tokens[: -len(last) - 1] if is_matrix and last and argument(last, 0)[1] == len(last) else tokens


def _without_interval(tokens: Tokens) -> Tokens:
    """`x \\in (a, b]` as `a < x \\le b`."""
    parts = split(tokens, r"\in")
    if len(parts) != 2 or sign_at(parts[1], 0) not in ("(", "[") or len(ends := split(parts[1][1:-1], ",")) != 2:
        return tokens
    low, high = (Token("sign", "<" if end.sign in "()" else "<=", end.line) for end in (parts[1][0], parts[1][-1]))
    finite = [all(token.sign != r"\infty" for token in end) for end in ends]
    return [*[*ends[0], low] * finite[0], *parts[0], *[high, *ends[1]] * finite[1]]
