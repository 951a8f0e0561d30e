"""A refutation's findings, sorted into those that make a table of claimed beside computed values, and sentences."""

from __future__ import annotations

import re
from dataclasses import dataclass

from odecheck.reporting.records import Record


@dataclass(frozen=True)
class Row:
    """`place` is the member of a set at which it is so. `holds` is None where only the sentence can tell."""

    place: str
    subject: str
    claimed: str
    computed: str
    holds: bool | None


def rows(record: Record) -> list[Row]:
    return [_row(finding) for finding in record["findings"] if finding["subject"]]


def sentences(record: Record) -> list[str]:
    """All but those of which a row says everything."""
    return [each["text"] for each in record["findings"] if not each["subject"] or _row(each).holds is None]


def _row(finding: Record) -> Row:
    subject, claimed, computed = finding["subject"], finding["claimed"], finding["computed"]
    found = re.match(r"(?:at [^:]+: )*", finding["text"])
    place = found[0] if found else ""
    text = finding["text"].removeprefix(place)
    mismatches = [f"{subject} is {computed}, {word} {claimed}" for word in ("not", "but")]
    fails = text in mismatches or text.endswith((" is false", f"none of them prints as {claimed}"))
    holds = False if fails else True if text.endswith(" holds") else None
    return Row(place.removesuffix(": "), subject, claimed, computed, holds)
