"""Whether a claim fails somewhere, by the mpmath evaluator at points that no decider chose. Runs in a worker."""

from __future__ import annotations

import time
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice
from random import Random

from odecheck.files.objects import Problem, Range, Values
from odecheck.language.syntax import conjuncts, names_in, unnamed, walk
from odecheck.language.trees import is_op
from odecheck.meaning.direct.evaluate import evaluate
from odecheck.meaning.formal.question import ranges_of
from trust.arithmetic import solved

#: The judge stops after so many points that meet `given`, or so many in all.
ADMITTED, DRAWN = 60, 400


def failure(problem: Problem, seconds: float) -> tuple[dict[str, str] | None, int]:
    """Values that meet `given` and at which `holds` is false, if any; and at how many such values it was true."""
    deadline, agreed = time.monotonic() + seconds, 0
    for values in islice(points(problem), DRAWN):
        texts = {name: str(value) for name, value in values.items()}
        found = evaluate(problem, texts)
        if found.given == "true" and found.holds == "false":
            return texts, agreed
        agreed += found.given == found.holds == "true"
        if agreed == ADMITTED or time.monotonic() > deadline:
            break
    return None, agreed


def points(problem: Problem) -> Iterator[Values]:
    """The scenarios, then random values. The equations in `given` are met, and every other point is on some border."""
    random = Random(0)
    free = {name: allowed for name, allowed in ranges_of(problem).items() if name not in problem.fixed}
    if not free:
        yield problem.fixed
        return
    assume = problem.source.assume
    equations = [part for part in map(unnamed, conjuncts(assume) + conjuncts(problem.given)) if is_op(part, "==")]
    borders = [node for node in walk(problem.given, problem.holds) if is_op(node, "==", "!=", "<", "<=", ">", ">=")]
    scenarios = list(problem.scenarios.values())
    while True:
        decades = random.choice((0, 1, 1, 3))
        values = {name: _drawn(random, allowed, decades) for name, allowed in free.items()}
        scenario = scenarios.pop() if scenarios else {}
        values |= {name: scenario[name] for name in free if name in scenario} | problem.fixed
        border = [random.choice(borders)] if borders and not scenario and random.random() < 0.5 else []
        movable = set(free)
        for comparison in equations + border:
            names = sorted(movable & names_in(comparison))
            for name in random.sample(names, len(names)):
                if (root := solved(comparison, name, values)) is not None and root in free[name]:
                    values[name], movable = root, movable - names_in(comparison)
                    break
        yield values


def _drawn(random: Random, allowed: Range, decades: int) -> Fraction:
    """With no decades, a round value, such as may tie with another."""
    ends = [end for end in (allowed.low, allowed.high) if end is not None and end in allowed]
    if ends and random.random() < 0.1:
        return random.choice(ends)
    if decades:
        size = Fraction(random.randint(11, 99), 31) * Fraction(10) ** random.randint(-decades, decades)
    else:
        size = Fraction(random.choice((1, 2, 2, 4, 6)), 2)
    if allowed.low is None:
        return size * random.choice((-1, 1)) if allowed.high is None else allowed.high - size
    return allowed.low + (size if allowed.high is None else (allowed.high - allowed.low) * size / (1 + size))
