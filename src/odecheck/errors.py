"""The one error that bad input raises."""

from __future__ import annotations

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """Something that the user wrote cannot be used: where, why, and how to mend it."""

    def __init__(self, cause: str, remedy: str | None = None, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, remedy, file, line)
        self.cause, self.remedy, self.file, self.line = cause, remedy, file, line

    def at(self, file: str | None, line: int | None = None) -> InputError:
        """This error placed in a file, unless it has a place already."""
        return self if self.file else InputError(self.cause, self.remedy, file, line)

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line) if part)
        return (f"{place}: " if place else "") + self.cause + (f"\n  {self.remedy}" if self.remedy else "")


def did_you_mean(word: str, known: Iterable[str]) -> str | None:
    """A sentence that offers the known word nearest to a misspelt one, if any is near."""
    choices = sorted(known)
    near = [choice for choice in choices if choice.lower() == word.lower()] or get_close_matches(word, choices, 1)
    return f"Did you mean `{near[0]}`?" if near else None
