"""Slips of typing that TeX prints without complaint, though hardly as they were meant: `k1`, `x^10`, `beta`, `Km`."""

from __future__ import annotations

import re
from collections.abc import Iterator

from odecheck.importing.vocabulary import OpenVocabulary
from odecheck.language.latex_tokens import GREEK, Token, Tokens, closing, show, sign_at, tokenize

# Short names such as `mu` may well be products of two parameters, so they are left to the rule for those.
_SPELT_OUT = re.compile("|".join(sorted((name for name in GREEK if len(name) > 3 or name == "rho"), key=len)[::-1]))
_Slip = tuple[int, list[str]]  # Where it ends, and its readings in LaTeX, the likeliest first.


def mended(tokens: Tokens, vocabulary: OpenVocabulary, words: set[str]) -> list[Token]:
    """The formula with each slip spelt out as it is to be read. `words` are runs of letters that may be one name."""
    result: list[Token] = []
    at, label_end = 0, 0
    while at < len(tokens):
        token = tokens[at]
        if token.sign == "_" and sign_at(tokens, at + 1) == "{":
            label_end = max(label_end, closing(tokens, at + 1))
        in_label = at < label_end or sign_at(tokens, at - 1) == "_"
        slip = None if in_label else _script(tokens, at) or _run(tokens, at, vocabulary, words)
        if slip is None:
            result.append(token)
            at += 1
            continue
        end, readings = slip
        before = show(tokens[at - 1 : at]) if token.sign and at else ""
        shown = [before + reading for reading in readings]
        chosen = vocabulary.choose(before + show(tokens[at:end]), shown, "", token.line)
        result += tokenize(readings[chosen], token.line)
        at = end
    return result


def _script(tokens: Tokens, at: int) -> _Slip | None:
    """TeX raises or lowers one character only."""
    sign = tokens[at].sign
    if sign not in ("^", "_") or at + 1 == len(tokens):
        return None
    first = tokens[at + 1]
    if first.kind == "number" and first.text.isdigit() and len(first.text) > 1:
        return at + 2, [f"{sign}{{{first.text}}}", rf"{sign}{first.text[0]} \cdot {first.text[1:]}"]
    return None


def _run(tokens: Tokens, at: int, vocabulary: OpenVocabulary, words: set[str]) -> _Slip | None:
    if tokens[at].kind != "letter":
        return None
    run = _letters(tokens, at)
    spelt = _SPELT_OUT.match(run)
    name = spelt[0] if spelt else run[:4] if run[1:4] in ("max", "min") else None
    name = name or next((word for word in sorted(words, key=len)[::-1] if run.startswith(word)), None)
    end = at + len(name or "x")
    if name and sign_at(tokens, end) == "(" and name[1:] in ("max", "min"):
        return None
    digits = "".join(token.text for token in tokens[end : end + 1] if token.text.isdigit() and not token.spaced)
    if any(state.endswith(f"{tokens[at].text}{digits}") for state in vocabulary.words) or name in vocabulary.words:
        return None
    if name:
        index = f"_{{{digits}}}" if digits else ""
        one = (f"\\{name}" if name in GREEK else rf"\mathit{{{name}}}") + index
        readings = [one, " ".join(name) + index]
        return end + bool(digits), readings[::-1] if name in words and name not in GREEK else readings
    if digits and sign_at(tokens, at - 1) != "^":
        letter = show(tokens[at : at + 1])
        return end + 1, [f"{letter}_{{{digits}}}", f"{letter}^{{{digits}}}", rf"{letter} \cdot {digits}"]
    return None


def _letters(tokens: Tokens, at: int) -> str:
    """The Latin letters that stand here with no space between them."""
    run = ""
    for token in tokens[at : at + 30]:
        if token.kind != "letter" or len(token.text) > 1 or (run and token.spaced):
            break
        run += token.text
    return run


def inseparable(formulas: list[Tokens], vocabulary: OpenVocabulary) -> set[str]:
    """Runs of parameters' letters that never occur apart, as in `Km`: two such parameters could not be told apart."""
    runs = {run for tokens in formulas for run in _parameter_runs(tokens, vocabulary)}
    return {
        run
        for run in runs
        if len(run) > 1 and (run in GREEK or not any(set(run) & set(other) for other in runs - {run}))
        if not _SPELT_OUT.search(run) and not re.search("ln|exp|log|sin|cos|tan|sqrt|m[ai][xn]", run)
    }


def _parameter_runs(tokens: Tokens, vocabulary: OpenVocabulary) -> Iterator[str]:
    text, at = "", 0
    while at < len(tokens):
        token = tokens[at]
        if token.sign == "_":
            at = closing(tokens, at + 1) if sign_at(tokens, at + 1) == "{" else at + 1
        plain = token.kind == "letter" and len(token.text) == 1 and sign_at(tokens, at + 1) not in ("_", "^")
        text += " " * token.spaced + (token.text if plain else " ")
        at += 1
    states = [*sorted(vocabulary.words, key=len)[::-1], *(name for name in vocabulary.states if len(name) == 1)]
    yield from re.sub("|".join(map(re.escape, states)) or "$", " ", text).split()
