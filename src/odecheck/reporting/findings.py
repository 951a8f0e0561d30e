"""A verdict's findings, sorted into those that make a table of claimed beside computed values, and sentences."""

from __future__ import annotations

import re
from dataclasses import dataclass

from odecheck.reporting.records import Record

#: So many words only join a finding's values, as "is not greater than" does. More than that explain something.
_JOINING_WORDS = 6


@dataclass(frozen=True)
class Row:
    """`place` is the member of a set at which it is so. The row `is_all` if its sentence would add nothing."""

    place: str
    subject: str
    claimed: str
    computed: str
    is_all: bool


def rows(record: Record) -> list[Row]:
    return [row for row in map(_row, record["findings"]) if row]


def sentences(record: Record) -> list[str]:
    return [_as_sentence(each["text"]) for each in record["findings"] if not ((row := _row(each)) and row.is_all)]


def _row(finding: Record) -> Row | None:
    """None unless the finding is about a formula."""
    subject, claimed, computed = finding["subject"], finding["claimed"], finding["computed"]
    if not subject or subject.startswith("the "):
        return None
    found = re.match(r"(?:at [^:]+: )*", finding["text"])
    place = found[0] if found else ""
    rest = finding["text"].removeprefix(place)
    for part in sorted((subject, claimed.lstrip("<>!= "), computed), key=len, reverse=True):
        rest = rest.replace(part, "", 1)
    return Row(place.removesuffix(": "), subject, claimed, computed, len(re.findall("[a-z]+", rest)) <= _JOINING_WORDS)


def _as_sentence(text: str) -> str:
    """A name keeps its case, so only the words that findings begin with get a capital."""
    is_word = text.partition(" ")[0] in ("the", "there", "at", "no")
    return (text[0].upper() + text[1:] if is_word else text).removesuffix(".") + "."
