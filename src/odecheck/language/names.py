"""Names, and the one spelling that each is known by: `β₁`, `beta_1` and `beta1` are the same name."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

from odecheck import limits
from odecheck.errors import InputError

RESERVED = frozenset({"and", "or", "not", "implies", "iff", "forall", "exists", "in"})
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
#: To `\w`, raised digits, raised letters and vulgar fractions are all parts of a word.
NAME = rf"(?!\d|[₀-₉])[^\W{SUPERSCRIPTS}ⁱⁿªº¼-¾⅐-⅟ʰ-˿ᴬ-ᵡᶛ-ᶿ]+"

_SMALL = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi omicron pi rho sigma tau upsilon"
GREEK_LETTERS = dict(zip("αβγδεζηθικλμνξοπρστυφχψω", f"{_SMALL} phi chi psi omega".split(), strict=True))
GREEK_LETTERS |= {letter.upper(): name.title() for letter, name in GREEK_LETTERS.items()}
_SPELT_OUT = str.maketrans(GREEK_LETTERS | {"ς": "sigma", "ɛ": "epsilon"})


@lru_cache(maxsize=4096)
def canonical(name: str) -> str:
    if not name.isascii():
        name = re.sub(r"_?([ₐ-ₜᵢ-ᵪⱼ]+)", r"_\1", name)
        name = unicodedata.normalize("NFKC", name).translate(_SPELT_OUT)
    return re.sub(r"(?<=[^_])_+(?=[0-9])", "", name)


def is_name(text: str) -> bool:
    return bool(re.fullmatch(NAME, text) and re.fullmatch(NAME, canonical(text)))


def declared_name(text: str) -> str:
    """The canonical spelling of a name that a file declares."""
    text = text.strip()
    if len(text) > limits.MAX_NAME:
        raise InputError(f"`{shortened(text, 20)}` is longer than the limit of {limits.MAX_NAME} for a name.")
    if not is_name(text):
        raise InputError(
            f"`{shortened(text)}` cannot be a name.",
            "A name has letters, digits and `_`, and starts with no digit. For x*, write `xs` or `x_star`.",
        )
    name = canonical(text)
    if name in RESERVED:
        raise InputError(f"`{name}` is a word of the claim language, so it cannot be a name.", "Choose another name.")
    return name


def shortened(text: str, length: int = 60) -> str:
    """A piece of a user's text that is fit to quote in a message: short, on one line, with no control characters."""
    text = " ".join(text.split())
    text = text if len(text) <= length else text[: length - 1] + "…"
    return "".join(character if character.isprintable() else ascii(character)[1:-1] for character in text)
