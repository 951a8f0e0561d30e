"""Text to tokens. Pasted symbols, decimal commas and brackets that do not match are all dealt with here."""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

from odecheck import limits
from odecheck.errors import InputError
from odecheck.language.literals import DECIMAL
from odecheck.language.names import NAME, RESERVED, SUPERSCRIPTS, canonical, is_name, shortened


class Token(NamedTuple):
    """`kind` is number, name, raised (`²`), latex, or the operator, bracket or reserved word itself."""

    kind: str
    text: str
    start: int
    end: int


MINUS_SIGNS = "−–‐‑‒﹣－"
INVISIBLE = "\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff"
CURLY_QUOTES = "“”„‟‘’‚‛«»"

_PLAIN = str.maketrans(dict.fromkeys(MINUS_SIGNS, "-") | dict.fromkeys(INVISIBLE, "") | {"∆": "Δ"})
_LOWERED = str.maketrans(SUPERSCRIPTS + "⁺⁻", "0123456789+-")
_SPELLINGS = {
    "*": "·×⋅∙∗•",
    "/": "÷∕⁄",
    "<=": "≤⩽≦",
    ">=": "≥⩾≧",
    "!=": "≠",
    "~": "≈≃∼",
    "in": "∈",
    "not": "¬",
    "and": "∧",
    "or": "∨",
    "implies": "⇒⟹",
    "iff": "⇔⟺",
    "forall": "∀",
    "exists": "∃",
}
_SIGNS = {sign: sign for sign in (*"+-*/^<>~()[],;:.√", "==", "!=", "<=", ">=")} | {"**": "^"}
_SIGNS |= {spelling: sign for sign, spellings in _SPELLINGS.items() for spelling in spellings}
_TOKEN = re.compile(
    rf"(?P<number>{DECIMAL}(?:i(?!\w))?)|(?P<name>{NAME})|(?P<raised>[⁺⁻]?[{SUPERSCRIPTS}]+)"
    r"|(?P<latex>\$\$[^$]*\$\$|\$[^$]*\$)|(?P<sign><=>|<->|[-=]>|=<|<>|~=|&&|\|\||\*\*|[=!<>]=|\S)"
)
_REMEDIES = {
    sign: remedy
    for signs, remedy in {
        "=": "To say that two things are equal, write `==`.",
        "=>": "Write `implies`, or `>=`.",
        "-> →": "Write `implies`; for where a solution goes, `converges(START, P)`.",
        "<=> <->": "Write `iff`.",
        "=<": "Write `<=`.",
        "<> ~=": "Write `!=` for unequal, and `~` for a printed number.",
        "& &&": "Write `and`.",
        "||": "Write `or`.",
        "|": "Write `abs(x)` for |x|, and `or` between statements.",
        "!": "Write `not` before a statement, and `!=` for unequal.",
        "{ }": "Group with round brackets and list with square ones, or put LaTeX between dollars: `$x^{2}$`.",
        "\\": r"LaTeX goes between dollars, and in single quotes: '$\alpha x$'.",
        "$": "LaTeX needs a dollar at each end.",
        "± ∓": "Write out both values: `[-1 + 2i, -1 - 2i]`.",
        "' ′": "For a time derivative write `lie(x)`. A name cannot hold a prime.",
        "%": "Write a share as a decimal: 0.05 for 5%.",
        "#": "A comment goes after the closing quote.",
        "∞": "Leave out a bound that is infinite.",
        "—": "For a minus sign, write `-`.",
        " ".join(CURLY_QUOTES): "Take out the curly quotes.",
    }.items()
    for sign in signs.split()
}
_CLOSERS = {"(": ")", "[": "]"}


def plain(text: str) -> str:
    """The text without typographic minus signs and invisible characters."""
    return text if text.isascii() else unicodedata.normalize("NFC", text).translate(_PLAIN)


def tokenize(text: str) -> list[Token]:
    """The tokens of a `plain` text."""
    tokens = []
    for match in _TOKEN.finditer(text):
        kind, word = match.lastgroup or "", match[0]
        if kind == "name" and (word.isascii() or is_name(word)):
            word = canonical(word)
            kind = word if word in RESERVED else kind
        elif kind == "raised":
            word = word.translate(_LOWERED)
        elif kind in ("sign", "name"):
            if word not in _SIGNS:
                raise _stray(text, match)
            kind = word = _SIGNS[word]
        tokens.append(Token(kind, word, match.start(), match.end()))
    openers = _openers(text, tokens)
    return _with_decimal_commas(text, tokens, openers) if ";" in text else tokens


def around(text: str, start: int, end: int) -> str:
    """A place in the text, with enough of its surroundings to find it by."""
    before, after = max(0, start - 25), min(end, start + 25) + 15
    return "…" * (before > 0) + shortened(text[before:after], 70) + "…" * (after < len(text))


def _stray(text: str, match: re.Match[str]) -> InputError:
    sign = match[0]
    named = "" if sign.isascii() else f" ({unicodedata.name(sign[0], 'an unknown character').lower()})"
    return InputError(
        f"`{shortened(sign)}`{named} has no meaning in `{around(text, *match.span())}`.", _REMEDIES.get(sign)
    )


def _openers(text: str, tokens: list[Token]) -> list[int]:
    """For each token, the place of the innermost bracket that is open after it, or -1."""
    stack, openers = [-1], []
    for place, token in enumerate(tokens):
        if token.kind in _CLOSERS:
            stack.append(place)
            if len(stack) > limits.MAX_NESTING + 1:
                raise InputError(
                    f"Brackets are nested deeper than the limit of {limits.MAX_NESTING}.", "Name some parts in `[let]`."
                )
        elif token.kind in (")", "]"):
            opener = tokens[stack.pop()].kind if len(stack) > 1 else None
            if opener is None or _CLOSERS[opener] != token.kind:
                raise InputError(
                    f"`{token.kind}` closes {f'a `{opener}`' if opener else 'nothing'} "
                    f"in `{around(text, token.start, token.end)}`.",
                    opener and "Match the brackets. For an interval, write a chain such as `0 <= m < 1`.",
                )
        openers.append(stack[-1])
    if len(stack) > 1:
        token = tokens[stack[-1]]
        raise InputError(
            f"`{token.kind}` is never closed in `{around(text, token.start, token.end)}`.",
            f"Add the missing `{_CLOSERS[token.kind]}`.",
        )
    return openers


def _with_decimal_commas(text: str, tokens: list[Token], openers: list[int]) -> list[Token]:
    """Where `;` separates items, and in round brackets within such items, a comma between digits is a point."""
    separated = {opener for token, opener in zip(tokens, openers, strict=True) if token.kind == ";"}
    decimal = set(separated)
    for place, token in enumerate(tokens):
        if token.kind == "(" and place and openers[place - 1] in decimal:
            decimal.add(place)
    result: list[Token] = []
    places = iter(range(len(tokens)))
    for place in places:
        token = tokens[place]
        if token.kind == "," and openers[place] in decimal:
            if is_between_digits(result[-1:], token, tokens[place + 1 : place + 2]):
                whole, part = result.pop(), tokens[next(places)]
                token = Token("number", f"{whole.text}.{part.text}", whole.start, part.end)
            elif openers[place] in separated:
                raise InputError(
                    f"Both `,` and `;` separate items in `{around(text, token.start, token.end)}`.",
                    "Write `(0,5; 0,27)` or `(0.5, 0.27)`, with no space after a decimal comma. "
                    "A matrix is `[[a, b], [c, d]]`.",
                )
        result.append(token._replace(kind=",") if token.kind == ";" else token)
    return result


def is_between_digits(before: list[Token], comma: Token, after: list[Token]) -> bool:
    """Whether the comma could be a decimal one. `before` and `after` hold its neighbours, where it has any."""
    return any(
        whole.kind == part.kind == "number"
        and (whole.end, part.start) == (comma.start, comma.end)
        and whole.text.isdigit()
        and "." not in part.text
        for whole in before
        for part in after
    )
