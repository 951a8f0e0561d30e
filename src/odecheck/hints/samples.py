"""The values at which edits are screened: the counterexample first, then random ones within the ranges."""

from __future__ import annotations

import zlib
from fractions import Fraction
from itertools import islice

import numpy as np

from odecheck.deciders.point import Oracle
from odecheck.deciders.sampling import admitted, points_of
from odecheck.files.objects import Range
from odecheck.hints.arrays import Array
from odecheck.hints.drafts import GIVEN, Draft
from odecheck.hints.floats import Floats
from odecheck.language.parser import parse
from odecheck.language.syntax import conjuncts, names_in
from odecheck.meaning.formal.question import Question, ranges_of

Samples = dict[str, Array]

_DRAWN = 500
#: If fewer than this meet `given`, as none will where it has an equation, the deciders find as many more.
_FEWEST = 4


def floats_of(draft: Draft, points: list[dict[str, str]]) -> Samples:
    """From the exact strings of counterexamples."""
    constants = Floats(draft, {})
    return {name: np.concatenate([constants.value(parse(point[name])) for point in points]) for name in points[0]}


def chosen(samples: Samples, rows: Array) -> Samples:
    return {name: column[rows] if len(column) > 1 else column for name, column in samples.items()}


def gathered(draft: Draft, counterexample: dict[str, str], deadline: float) -> Samples:
    """A name that the claim fixes has a column of one value."""
    problem = draft.statement.problem
    free = {name: allowed for name, allowed in ranges_of(problem).items() if name not in problem.fixed}
    samples = floats_of(draft, [counterexample])
    if not free:
        return samples
    drawn = samples | {name: _drawn(name, allowed) for name, allowed in free.items()}
    floats, is_admitted = Floats(draft, drawn), np.ones(_DRAWN, bool)
    for part in conjuncts((problem.rescaling.source if problem.rescaling else problem.model).assume):
        if names_in(part) <= samples.keys():
            is_admitted &= floats.value(part) == 1
    is_met = is_admitted & (floats.value(draft.trees[GIVEN]).ravel() == 1 if GIVEN in draft.trees else True)
    if is_met.sum() < _FEWEST:
        oracle = Oracle(deadline, rounds=1)
        question = Question.of(problem, oracle)
        points = islice(points_of(question, admitted(question, oracle), (1,)), _FEWEST)
        samples |= floats_of(draft, [counterexample, *(point.text for point in points)])
    fixed = {name: column[:1] for name, column in samples.items()}
    return fixed | {name: np.concatenate([samples[name], drawn[name][is_admitted]]) for name in free}


def _drawn(name: str, allowed: Range) -> Array:
    """A name has the same values in every claim, so that claims can share their equilibria."""
    random = np.random.default_rng(zlib.crc32(name.encode()))
    if allowed.low is not None and allowed.high is not None:
        return random.uniform(float(allowed.low), float(allowed.high), _DRAWN) + 0j
    offsets = 10 ** (random.uniform(-1, 1, _DRAWN) * np.resize([0.5, 1, 1.5], _DRAWN)) + 0j
    if allowed.low is not None:
        return float(allowed.low) + offsets
    return offsets * random.choice((-1, 1), _DRAWN) if allowed.high is None else float(allowed.high) - offsets


def jiggled(samples: Samples) -> Samples:
    """Each value moved a little, so that round numbers no longer coincide."""
    return {
        name: column * (1 - 0.01 * _drawn(name, Range(Fraction(0), Fraction(1)))[0]) for name, column in samples.items()
    }
