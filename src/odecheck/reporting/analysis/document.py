"""The findings as JSON data. Formulas are text in the claim language."""

from __future__ import annotations

import sys

from odecheck.analysis.formulas.found import Condition, Family
from odecheck.language.printing import to_text, to_texts
from odecheck.language.syntax import Matrix
from odecheck.reporting.analysis.subject import Found, Subject
from odecheck.reporting.records import Record
from odecheck.results import Census


def document(subject: Subject, found: Found) -> Record:
    if isinstance(found, Census):
        own: Record = {}
        equilibria: list[Record] = [
            {
                "point": {state: _finite(value) for state, value in each.point.items()},
                "stability": each.stability,
                "kind": each.kind,
                "eigenvalues": [[_finite(value.real), _finite(value.imag)] for value in each.eigenvalues],
            }
            for each in found.equilibria
        ]
    else:
        own, equilibria = {"jacobian": found.jacobian and _rows(found.jacobian)}, list(map(_family, found.families))
    return {
        "format": 1,
        "fixed": {name: str(value) for name, value in subject.values.items()},
        "free": subject.free,
        **own,
        "complete": found.complete,
        "equilibria": [{"name": subject.name(k), **each} for k, each in enumerate(equilibria, 1)],
        "notes": found.notes,
    }


def _finite(value: float) -> float:
    """JSON has no infinity."""
    return max(-sys.float_info.max, min(value, sys.float_info.max))


def _family(family: Family) -> Record:
    linear = family.linearisation
    return {
        "point": to_texts(family.point),
        "where": to_texts(family.where | (linear.where if linear else {})),
        "unknowns": list(family.unknowns),
        "equations": list(map(to_text, family.equations)),
        "feasible": _condition(family.feasible),
        "provided": _condition(linear.provided) if linear else None,
        "jacobian": linear and _rows(linear.jacobian),
        "charpoly": linear and to_text(linear.charpoly),
        "stable": _condition(linear.stable) if linear else None,
    }


def _rows(matrix: Matrix) -> list[list[str]]:
    return [list(map(to_text, row)) for row in matrix.rows]


def _condition(condition: Condition) -> str | bool:
    return condition if isinstance(condition, bool) else to_text(condition)
