"""What can be proved of a model's long run. Each theorem is a claim, and has the verdict `proved` from the checker."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import suppress

from odecheck import clock
from odecheck.analysis.pins import Pin, Theorem, attractors, pins_of
from odecheck.analysis.subject import Found, Subject
from odecheck.certificates.claims import certified
from odecheck.certificates.findings import long_run
from odecheck.errors import InputError
from odecheck.files.objects import Problem
from odecheck.limits import allow_deep_trees
from odecheck.results import Census
from odecheck.verdicts.decide import decide
from odecheck.verdicts.point import Oracle

_SAYS = {
    "bounded": "Each solution from a positive start exists for all time, and is bounded.",
    "limsup": "A bound in the long run.",
    "count": "There is no periodic orbit of positive starts.",
}


def theorems(
    subject: Subject, found: Found, seconds: float, provisional: Callable[[list[Theorem]], None] = lambda _: None
) -> list[Theorem]:
    allow_deep_trees()
    deadline, pins = clock.now() + seconds, pins_of(subject, found)
    proved: dict[str, Theorem] = {}
    for pin in _candidates(subject, found, deadline):
        if pin.id in proved or clock.is_past(deadline):
            continue
        with suppress(InputError):
            problem = pins.posed(subject, pin).problem
            # Without a certificate, the checker would go on to simulate.
            if pin.id.endswith("-global") and not certified(problem, Oracle(deadline), deadline):
                continue
            if (result := decide(problem, 2 * seconds)).verdict == "proved":
                proved[pin.id] = Theorem(pin, [step for argument in result.arguments for step in argument.steps])
                provisional(list(proved.values()))
    return list(proved.values())


def _candidates(subject: Subject, found: Found, deadline: float) -> Iterator[Pin]:
    """Global stability comes first, as it is worth the most."""
    stable = list(attractors(subject, found))
    if not isinstance(found, Census):
        yield from stable
    general = [
        each.holds for each in long_run(Problem(subject.model, None, fixed=subject.values), Oracle(deadline), deadline)
    ]
    if isinstance(found, Census):
        explicit = [holds for holds in general if holds.startswith("globally_stable")]
        yield from (Pin(pin.id, pin.says, holds) for pin in stable for holds in [*explicit, pin.holds])
    for number, holds in enumerate(general):
        if (function := holds.partition("(")[0]) in _SAYS:
            yield Pin(
                {"limsup": f"bound-{number}", "count": "no-cycles"}.get(function, function), _SAYS[function], holds
            )
