"""A paper's checked claims as the search for causes takes them, and with what it found."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from odecheck.files.objects import Statement
from odecheck.results import DISCREPANCIES
from odecheck.running.checked import Checked


def cases_of(checked: Sequence[Checked], bare: Callable[[Statement], Statement]) -> list[tuple[object, ...]]:
    def case(each: Checked) -> tuple[object, ...]:
        correction = each.claim.erratum and each.claim.erratum.correction
        good = bare(correction) if correction and each.correction and each.correction.good else None
        return each.claim.id, bare(each.claim.statement), replace(each.result, tried=[]), good, _declared(each)

    return [case(each) for each in checked if each.result.verdict in DISCREPANCIES]


def explained(checked: Sequence[Checked], causes: dict[str, Any] | None) -> list[Checked]:
    """If the search gave nothing, the causes are those that the errata declare."""
    wrong = {each.claim.id for each in checked if each.result.verdict in DISCREPANCIES}

    def with_cause(each: Checked) -> Checked:
        declared = _declared(each) if _declared(each) in wrong else None
        cause, link, is_mended = causes[each.claim.id] if causes else (declared, declared and "declared", False)
        return replace(each, follows_from=cause, link=link, is_mended=is_mended)

    return [with_cause(each) if each.claim.id in wrong else each for each in checked]


def _declared(checked: Checked) -> str | None:
    return checked.claim.erratum.follows_from if checked.claim.erratum else None
