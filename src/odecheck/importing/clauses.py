"""A display, whatever its layout, as the list of equations, inequalities and remarks in it."""

from __future__ import annotations

import re
from dataclasses import dataclass

from odecheck.language.latex_tokens import (
    Token,
    Tokens,
    argument,
    closing,
    nesting,
    outermost,
    sign_at,
    split,
)

INEQUALITIES = frozenset(("<", "<=", ">", ">=", "!=", r"\in", r"\approx", r"\to"))
_RELATIONS = INEQUALITIES | {"="}
_OPERATORS = frozenset(("+", "-", r"\cdot", "*", "/", r"\pm"))
_STOPS = frozenset((",", ";", ".", ":", r"\forall", r"\implies", r"\iff", r"\land", "。", "，"))
_GAPS = frozenset((r"\\", "&", r"\quad", r"\dots"))
_ARGUMENTS = {"array": 1, "alignat": 1, "alignedat": 1, "IEEEeqnarray": 1, "empheq": 1, "numcases": 1, "subnumcases": 1}
_SMALL_WORDS = frozenset(
    ("where", "with", "and", "for", "if", "when", "otherwise", "in", "on", "all", "here", "dengan", "dan", "dimana")
)
_EQUATION_NUMBER = re.compile(r"[(\[][A-Z]?\.?[0-9]+([.-][0-9]+)*\.?[a-z]?[)\]]|\((i+|iv|vi*|[A-Z*]|[A-Z]_?[0-9])\)")


@dataclass(frozen=True)
class Clause:
    """`cue` is the prose that stands just before it in the display, such as `if`."""

    tokens: Tokens
    cue: str = ""

    @property
    def line(self) -> int:
        return self.tokens[0].line

    @property
    def sides(self) -> list[Tokens]:
        return split(self.tokens, "=")

    @property
    def relations(self) -> set[str]:
        return {token.sign for _, token in outermost(self.tokens)} & _RELATIONS


def clauses_of(tokens: Tokens) -> list[Clause]:
    tokens = _without_layout(tokens)
    clauses: list[Clause] = []
    current: list[Token] = []
    cue, depth, parted = "", 0, ""

    def finish() -> None:
        nonlocal current, cue
        if current and not _EQUATION_NUMBER.fullmatch("".join(token.text for token in current)):
            clauses.append(Clause(current, cue))
            cue = ""
        current = []

    for place, token in enumerate(tokens):
        sign, waiting = token.sign, sign_at(current, len(current) - 1) in _OPERATORS | _RELATIONS
        if depth > 0 or (sign == r"\dots" and waiting):
            depth += nesting(token)
            if sign not in _GAPS or sign == r"\dots":
                current.append(token)
        elif sign in _GAPS:
            parted = sign if parted != r"\\" else parted
        elif sign in _STOPS and not _within_number(tokens, place):
            if not waiting:
                finish()
        elif _is_prose(tokens, place, opens=not current or (bool(parted) and not waiting)):
            if not waiting and sign_at(tokens, _next(tokens, place)) not in _OPERATORS:
                finish()
                cue = token.text.strip().lower()
        else:
            continues = waiting or sign in _OPERATORS or sign in _RELATIONS
            if current and (parted or _starts_equation(tokens, place)) and _ends_here(tokens, place, parted, continues):
                finish()
            current.append(token)
            depth, parted = max(0, nesting(token)), ""
    finish()
    return clauses


def _ends_here(tokens: Tokens, place: int, parted: str, continues: bool) -> bool:
    """After a gap, a sign continues the equation, unless its row is one of its own: `-\\dot{S} = ...`."""
    if not continues:
        return True
    return parted == r"\\" and tokens[place].sign == "-" and _starts_equation(tokens, place + 1, anywhere=True)


def _starts_equation(tokens: Tokens, place: int, anywhere: bool = False) -> bool:
    """Whether a line of the source starts with a derivative and `=`, as where Markdown has eaten the `\\\\`."""
    if not anywhere and (place == 0 or tokens[place].line == tokens[place - 1].line):
        return False
    ahead = "".join(token.text for token in tokens[place : place + 24])
    before = "".join(token.text for token in tokens[max(0, place - 40) : place])
    head = r"(\\frac\{d[^=+-]*\}\{dt\}|\\dot[^=+-]{1,16}|\w+(_\w|_\{\w+\})?'(\(t\))?)&?="
    return (
        bool(re.match(head, ahead))
        and (anywhere or not re.search(r"\\\\[^=]*$", before))
        and (anywhere or any(token.sign == "=" for token in tokens[max(0, place - 400) : place]))
    )


def _next(tokens: Tokens, place: int) -> int:
    place += 1
    while sign_at(tokens, place) in _GAPS:
        place += 1
    return place


def _within_number(tokens: Tokens, place: int) -> bool:
    """Whether this is the comma of `0,5`."""
    if tokens[place].sign != "," or not 0 < place < len(tokens) - 1 or sign_at(tokens, place - 2) in ("^", "_"):
        return False
    before, comma, after = tokens[place - 1 : place + 2]
    return before.text.isdigit() and after.text.isdigit() and not comma.spaced and not after.spaced


def _is_prose(tokens: Tokens, place: int, opens: bool) -> bool:
    """`\\text{where}` is prose; `\\text{Prey}` among the factors, or before `=`, is a name."""
    token = tokens[place]
    if sign_at(tokens, place - 1) in ("_", "^"):
        return False
    if token.kind == "text" or (token.kind == "word" and token.text.lower() in _SMALL_WORDS):
        return True
    following = sign_at(tokens, _next(tokens, place))
    return token.kind == "word" and token.font == "text" and opens and following not in ("=", "'", "_", "(")


def _without_layout(tokens: Tokens) -> list[Token]:
    """Environments that only lay equations out become line breaks. One that is part of a formula stays."""
    plain: list[Token] = []
    dropped: set[int] = set()
    at = 0
    while at < len(tokens):
        token, place = tokens[at], at
        at += 1
        before = next((earlier.sign for earlier in reversed(plain) if earlier.sign not in _GAPS), ",")
        if place in dropped or token.sign == "\\":
            continue
        if token.sign.startswith(r"\begin{"):
            name, end = token.sign[7:-1], _end_of(tokens, place)
            equations = any(inner.sign == "=" for inner in tokens[place:end])
            value = before in _OPERATORS | {"=", "("} or not equations
            if value and re.search("cases|matrix|array", name):
                plain += tokens[place : end + 1]
                at = end + 1
                continue
            dropped.add(end)
            if sign_at(tokens, at) == "[" and ("ed" in name or name in _ARGUMENTS):
                at = next((after + 1 for after in range(at, end) if tokens[after].sign == "]"), at)
            at = argument(tokens, at)[1] if name in _ARGUMENTS else at
            plain.append(token._replace(text=r"\\"))
        elif _is_big_brace(tokens, place, before, plain):
            continue
        elif token.sign == "{" and _holds_equations(tokens, place, plain):
            dropped.add(closing(tokens, place))
        else:
            plain.append(token)
    return plain


def _end_of(tokens: Tokens, start: int) -> int:
    depth = 0
    for place in range(start, len(tokens)):
        depth += tokens[place].sign.startswith(r"\begin{") - tokens[place].sign.startswith(r"\end{")
        if depth == 0:
            return place
    return len(tokens)


def _is_big_brace(tokens: Tokens, place: int, before: str, plain: Tokens) -> bool:
    """Whether this is the brace in front of a system, or behind it."""
    if tokens[place].sign == r"\}":
        return sum((part.sign == r"\{") - (part.sign == r"\}") for part in plain) <= 0
    at = place + 1
    while sign_at(tokens, at) in ("{", r"\quad"):
        at += 1
    opens = tokens[place].sign == r"\{" and before not in _OPERATORS | _RELATIONS
    return opens and sign_at(tokens, at).startswith(r"\begin{")


def _holds_equations(tokens: Tokens, place: int, plain: Tokens) -> bool:
    """Equation editors wrap each row, or the whole system, in braces; authors wrap signs: `{}+{}`."""
    if sign_at(plain, len(plain) - 1) in ("_", "^", r"\frac"):
        return False
    inside = tokens[place + 1 : closing(tokens, place)]
    if not inside:
        return sign_at(tokens, place + 2) not in ("^", "_")
    return any(token.sign == "=" for token in inside[:2000]) and not any(token.sign == r"\sum" for token in inside)


def with_concentrations(tokens: Tokens) -> list[Token]:
    """`[ES]` as one name, for a document whose states are written so."""
    named: list[Token] = []
    at = 0
    while at < len(tokens):
        end = next((place for place in range(at, min(at + 16, len(tokens))) if tokens[place].sign == "]"), at)
        inside = tokens[at + 1 : end] if tokens[at].sign == "[" else ()
        name = "".join(token.text for token in inside if token.kind != "sign")
        simple = all(token.sign in ("", "_", "^", "*") for _, token in outermost(inside))
        if simple and name.isalnum() and name[0].isalpha() and sign_at(tokens, at - 1)[:6] not in (r"\sqrt", r"\begin"):
            name += "_star" * any(token.sign == "*" for token in inside)
            named.append(Token("word", name, tokens[at].line))
            at = end + 1
        else:
            named.append(tokens[at])
            at += 1
    return named
