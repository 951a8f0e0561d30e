"""Counts as a sentence has them."""

from __future__ import annotations


def counted(number: int, one: str, many: str | None = None) -> str:
    """`1 claim`, `2 claims`. `many` is for a plural that takes more than an s."""
    return f"{number} {one if number == 1 else many or one + 's'}"
