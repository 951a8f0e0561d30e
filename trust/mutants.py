"""Our true claims, each with one slip planted in it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from random import Random

from odecheck.errors import InputError
from odecheck.hints.drafts import Draft, Edit
from odecheck.hints.slips import slips
from odecheck.language.syntax import Number, walk
from trust.arithmetic import fingerprint
from trust.trials import Trial


def mutants(originals: Sequence[Trial], seed: int) -> Iterator[tuple[Trial, Trial]]:
    """Pairs of a mutant and its original. The claims take turns, in a random order, until they have no more."""
    turns = [(trial, _mutants_of(trial, Random(f"{seed} {trial.name}"))) for trial in originals]
    Random(seed).shuffle(turns)
    for original, own in turns:
        if mutant := next(own, None):
            turns.append((original, own))
            yield mutant, original


def _mutants_of(trial: Trial, random: Random) -> Iterator[Trial]:
    """The kind of slip is drawn first, or missing factors would outnumber all the rest. No two are the same claim."""
    draft, by_kind = Draft(trial.statement), defaultdict[str, list[Edit]](list)
    for edit in (*slips(draft), *_wrong_digits(draft)):
        by_kind[edit.kind].append(edit)
    seen = [fingerprint(trial.statement.problem)]
    while kinds := [kind for kind, edits in by_kind.items() if edits]:
        edits = by_kind[random.choice(kinds)]
        edit = edits.pop(random.randrange(len(edits)))
        try:
            statement = draft.edited(edit)
            mark = fingerprint(statement.problem)
        except (InputError, ZeroDivisionError):
            continue
        if mark not in seen:
            seen.append(mark)
            yield Trial(f"{trial.name}.slip-{len(seen) - 1}", statement, edit.kind)


def _wrong_digits(draft: Draft) -> Iterator[Edit]:
    """A printed number, one or two out in its last digit or with its decimal point moved."""
    printed = draft.printed()
    for place in draft.editable:
        for node in walk(draft.trees[place]):
            if id(node) in printed and isinstance(node, Number) and node.value:
                old = Decimal(node.text)
                unit = Decimal(1).scaleb(int(old.as_tuple().exponent))
                for new in (old - unit, old + unit, old + 2 * unit, old.scaleb(1)):
                    text = str(new).lower().replace("+", "")
                    yield Edit("digits", place, node, Number(Fraction(new), text, node.imaginary))
