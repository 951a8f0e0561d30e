"""The names and numbers of a LaTeX formula."""

from __future__ import annotations

import re
from dataclasses import replace

from odecheck import limits
from odecheck.language.elementary import ELEMENTARY
from odecheck.language.latex.cursor import Cursor
from odecheck.language.latex.symbols import Scripted, Symbol, Vocabulary, read_symbol, script
from odecheck.language.latex.tokens import (
    GREEK,
    Token,
    Tokens,
    closing,
    show,
    sign_at,
    split,
    unbraced,
)
from odecheck.language.literals import read_number
from odecheck.language.syntax import Call, Name, Node, Op
from odecheck.language.table import ALIASES, TABLE

FUNCTIONS = {name: name for name in ELEMENTARY} | ALIASES
FUNCTIONS |= {row.operator: name for name, row in TABLE.items() if row.latex and row.gives == "number"}
FUNCTIONS |= {"trace": "trace", "Tr": "trace", "Trace": "trace", "Det": "det"}
# Authors forget the backslash. The two-letter names are left out, for `Re(...)` may well be a product.
_BARE_FUNCTION = re.compile("(" + "|".join(name for name in FUNCTIONS if len(name) > 2 or name == "ln") + ")$")


def group_letters(cursor: Cursor) -> None:
    """Turn the run of letters that starts here into one token for each name in it."""
    tokens, start, first = cursor.tokens, cursor.at, cursor.tokens[cursor.at]
    if start < cursor.settled or first.kind not in ("letter", "word") or first.text in GREEK:
        return
    end = start + 1
    while first.kind == "letter" and end < len(tokens) and not tokens[end].spaced:
        if tokens[end].text in GREEK or not (tokens[end].kind == "letter" or tokens[end].text.isdigit()):
            break
        end += 1
    run = "".join(token.text for token in tokens[start:end])
    if len(run) == 1 or (first.kind == "word" and run in FUNCTIONS):
        return
    if len(run) > limits.MAX_NESTING:
        raise cursor.error(f"`{run[:20]}…` is too long for a name or a product of names.")
    stem = [Token("letter", "x"), *tokens[end : end + 200]]
    last = (read_symbol(stem, 0, Vocabulary(())) or Scripted(Symbol("x"), None, 0)).symbol
    call, whole = sign_at(tokens, end) == "(", cursor.vocabulary.knows(replace(last, base=run))
    function = _BARE_FUNCTION.search(run)
    if function and not whole and (call or function[0] == run):
        before = run[: function.start()]
        pieces = [*(cursor.vocabulary.factors(before, Symbol(""), False) if before else ()), function[0]]
    else:
        pieces = cursor.vocabulary.factors(run, last, first.kind == "word")
    tokens[start:end] = [
        Token("letter" if len(piece) == 1 else "word", piece, first.line, first.spaced and not place, first.font)
        for place, piece in enumerate(pieces)
    ]
    cursor.settled = start + len(pieces)


def named(cursor: Cursor, found: Scripted) -> Node:
    symbol, exponent, vocabulary = found.symbol, found.exponent, cursor.vocabulary
    upright = any(token.font in ("upright", "text") for token in cursor.tokens[cursor.at : found.end][:2])
    cursor.at = found.end
    if symbol == Symbol("e") and exponent and (upright or vocabulary.is_euler(exponent)):
        return Call("exp", (cursor.inner(exponent),))
    if symbol == Symbol("i") and vocabulary.imaginary_unit():
        node: Node = replace(read_number("1"), imaginary=True)
    else:
        node = _applied(cursor, vocabulary.name(symbol))
    return Op("^", (node, cursor.inner(exponent))) if exponent else node


def _applied(cursor: Cursor, name: str) -> Node:
    """`a(b + c)` is a product. Brackets that a product would not need make a call, which must then be defined."""
    if cursor.sign != "(":
        return Name(name)
    end = closing(cursor.tokens, cursor.at)
    inside = unbraced(cursor.tokens[cursor.at + 1 : end])
    time = cursor.vocabulary.time
    if [token.text for token in inside] == [time] and not cursor.vocabulary.knows(Symbol(time)):
        cursor.vocabulary.of_time(name)
        cursor.at = end + 1
        return Name(name)
    parts = split(inside, ",", ";")
    call = cursor.vocabulary.takes_arguments(name)
    if len(parts) > 1 or call or (call is None and _is_single(cursor, inside)):
        cursor.at = end + 1
        return Call(name, tuple(map(cursor.inner, parts)))
    return Name(name)


def _is_single(cursor: Cursor, tokens: Tokens) -> bool:
    found = read_symbol(tokens, 0, cursor.vocabulary)
    if found and found.end < len(tokens) and [token.sign for token in tokens[found.end :]] == ["(", "", ")"]:
        return found.exponent is None
    return len(tokens) == 1 or bool(found and found.end == len(tokens) and found.exponent is None)


def power_of_ten(cursor: Cursor) -> tuple[str, int] | None:
    """The exponent of a `\\times 10^{-3}` that stands here, and the place after it."""
    texts = [token.text for token in cursor.tokens[cursor.at : cursor.at + 3]]
    if texts not in ([r"\cdot", "10", "^"], ["*", "10", "^"]):
        return None
    exponent, end = script(cursor.tokens, cursor.at + 2)
    digits = "".join(token.text for token in exponent)
    return (digits, end) if re.fullmatch(r"[-+]?[0-9]+", digits) else None


def literal(cursor: Cursor, scientific: bool) -> Node:
    start, text = cursor.at, cursor.tokens[cursor.at].text
    cursor.at += 1
    if "e" in text.lower():
        if cursor.vocabulary.knows(Symbol("e" if "e" in text else "E")):
            raise cursor.two_ways(start, r"Write `2 \times 10^{-3}` for the number, or `2 e - 3` with spaces.")
    elif scientific and (power := power_of_ten(cursor)):
        text, cursor.at = f"{text}e{power[0]}", power[1]
    elif text.isdigit() and re.match(r"\\frac\{[0-9]+\}\{[0-9]+\}", show(cursor.tokens[cursor.at : cursor.at + 7])):
        raise cursor.two_ways(start, r"Write `+` or `\cdot` between the number and the fraction.")
    following = cursor.tokens[cursor.at : cursor.at + 2]
    unit = [token.text for token in following[:1]] == ["i"] and sign_at(following, 1) not in ("_", "^")
    if unit and cursor.vocabulary.imaginary_unit() and (len(following) < 2 or following[1].kind == "sign"):
        cursor.at += 1
        return replace(read_number(text), imaginary=True)
    return read_number(text)
