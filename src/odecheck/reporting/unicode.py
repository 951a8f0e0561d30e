"""Formulas of the claim language as plain Unicode, which any editor, form or mail shows alike."""

from __future__ import annotations

import re

from odecheck.language.names import GREEK_LETTERS, SUPERSCRIPTS
from odecheck.language.table import TABLE

_LETTERS = {name: letter for letter, name in reversed(GREEK_LETTERS.items())}
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_RAISED = str.maketrans("0123456789", SUPERSCRIPTS)
_MARKS = {"star": "∗", "prime": "′", "bar": "\u0304", "hat": "\u0302", "tilde": "\u0303"}
_SIGNS = {"==": "=", "!=": "≠", "<=": "≤", ">=": "≥", "~": "≈", "-": "−"}
_FUNCTIONS = {name: row.sign or row.operator for name, row in TABLE.items() if row.sign or row.latex}
_TOKEN = re.compile(r"[^\W\d]\w*\(?|[\d.]+(?:e-?\d+)?|\^\d+(?![\d.])|[=!<>]=|.")


def with_signs(words: str) -> str:
    """Our own words, in which numbers and short formulas are typed in ASCII."""
    return re.sub(r"(?<![^ (\[])-(?=[ \d])|[<>]=", lambda found: _SIGNS[found[0]], words)


def in_unicode(formula: str) -> str:
    formula = re.sub(r"\blie\((\w+)\)", lambda found: f"d{_token(found[1])}/dt", formula.replace("pi()", "pi"))
    formula = re.sub(r"\bdiff\((\w+), (\w+)\)", r"∂\1/∂\2", formula)
    formula = re.sub(r"([^\W\d]\w*)\.([^\W\d]\w*)", r"\2(\1)", formula)
    formula = re.sub(r"\bsqrt\((\w+)\)", r"√\1", formula).replace("], [", "; ").replace("[[", "(").replace("]]", ")")
    formula = formula.replace("[", "(").replace("]", ")")
    tokens = [_token(token) for token in _TOKEN.findall(formula)]
    # For each open bracket, whether a denominator is being written. A product after it needs its dot.
    below = [False]
    for place, token in enumerate(_TOKEN.findall(formula)):
        if token == "*":
            before, after = tokens[place - 1], tokens[place + 1]
            is_clear = not (
                below[-1] or after[0].isdigit() or any(re.search("[A-Za-z]{2}", t) for t in (before, after))
            )
            tokens[place] = "" if is_clear else "·"
        if token.endswith("("):
            below.append(False)
        elif token == ")" and len(below) > 1:
            below.pop()
        elif token in "/*+-,; ":
            below[-1] = token == "/"
    return "".join(tokens)


def _token(token: str) -> str:
    if token.startswith("^") and len(token) > 1:
        return token[1:].translate(_RAISED)
    name, bracket = token.removesuffix("("), "(" * token.endswith("(")
    if bracket and name in _FUNCTIONS:
        return _FUNCTIONS[name] + bracket
    found = re.fullmatch(rf"([^\W\d_]+?)(\d*)((?:_[^\W_]+)*?)(?:_?({'|'.join(_MARKS)}))?", name)
    if not found:
        return _SIGNS.get(token, token)
    letter, digits, indices, mark = found.groups()
    letter, digits, mark = _LETTERS.get(letter, letter), digits.translate(_LOWERED), _MARKS.get(mark, "")
    return (letter + digits + indices + mark if mark in "∗′" else letter + mark + digits + indices) + bracket
