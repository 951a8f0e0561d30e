"""Texts of the claim language, and the sentences that quote them, as HTML."""

from __future__ import annotations

import re
from collections.abc import Collection
from functools import lru_cache

from markupsafe import Markup, escape

from odecheck.errors import InputError
from odecheck.language.parser import parse
from odecheck.language.typeset import to_latex
from odecheck.reporting.mathml import mathml
from odecheck.reporting.terminal import one_line

_RELATIONS = {"<=": r"\leq", ">=": r"\geq", "!=": r"\neq", "<": "<", ">": ">"}


def formula(text: str, declared: Collection[str] = ()) -> Markup:
    """Typeset, or as code if it is not mathematics. `a = b`, `< b` and `a ± b` are allowed, as findings have them."""
    try:
        return _typeset(text, frozenset(declared if "$" in text else ()))
    except (InputError, RecursionError):
        return Markup("<code>{}</code>").format(one_line(text))


@lru_cache(maxsize=4096)
def _typeset(text: str, declared: frozenset[str]) -> Markup:
    relation, _, rest = text.partition(" ")
    head, text = (_RELATIONS[relation] + " ", rest) if relation in _RELATIONS else ("", text)
    pieces = [text] if "$" in text else re.split(r"( = | ± |^±)", text)
    latex = (
        piece.replace("±", r"\pm ") if place % 2 or not piece else to_latex(parse(piece, declared))
        for place, piece in enumerate(pieces)
    )
    return Markup('<span class="math">{}</span>').format(Markup(mathml(head + "".join(latex))))


def derivative(state: str, rate: str) -> Markup:
    """The typesetter writes `lie(x)` as dx/dt."""
    return formula(f"lie({state}) = {rate}")


def prose(sentence: str) -> Markup:
    """One of our own sentences, which have code between backticks, with true minus signs."""
    pieces = re.split(r"`([^`]+)`", one_line(sentence))
    return Markup().join(
        Markup("<code>{}</code>").format(piece) if place % 2 else escape(re.sub(r"(?<![^ (\[])-(?=\d)", "−", piece))
        for place, piece in enumerate(pieces)
    )
