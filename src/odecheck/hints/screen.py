"""Which edits are worth a decision: those that mend the claim at every sample, and not by chance.

Many edits make a false inequality true, simply by saying less. The edit that undoes a slip is *tight*: the claim
fails again if the edited term is a little larger, and also if it is a little smaller. A theorem "if H then C" is tight
in H only where H is necessary too, so it is also read as "H iff C", for each of its hypotheses in turn.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property, reduce
from itertools import groupby

import numpy as np

from odecheck.hints.arrays import Array
from odecheck.hints.drafts import GIVEN, HOLDS, Draft, Edit
from odecheck.hints.floats import Floats
from odecheck.hints.samples import Samples, chosen
from odecheck.hints.subjects import points_in
from odecheck.hints.terms import is_op, whole
from odecheck.language.syntax import Call, Node, Number, Op, Quantifier, map_children

TRUE, FALSE = Op("==", (whole(0), whole(0))), Op("!=", (whole(0), whole(0)))
#: The first sieve has this many of the samples at which the claim fails.
_FIRST = 8
#: How far an edited term is nudged: across the gaps between samples; and at fixed values, by the fifth digit.
_NUDGE, _NUDGE_AT_A_POINT = Fraction(3, 2), Fraction(10001, 10000)
#: A further hypothesis must leave this many of the samples that met the others, or else this share of them.
_LEFT, _SHARE_LEFT = 10, 0.1
#: The most nodes that one search evaluates.
_MOST_WORK = 150_000


def _implication(hypotheses: Sequence[Node], conclusion: Node) -> Node:
    return reduce(lambda rest, part: Op("implies", (part, rest)), hypotheses, conclusion)


class Screen:
    def __init__(self, draft: Draft, samples: Samples) -> None:
        self.draft, self.size = draft, max(map(len, samples.values()), default=1)
        self.all = Floats(draft, samples)
        entries = tuple(tree for place, tree in draft.trees.items() if place.key not in ("given", "let"))
        self.holds = draft.trees.get(HOLDS) or Call("rescaling", entries)
        self.hypotheses = draft.conjuncts(draft.trees.get(GIVEN))
        self.claim = _implication(self.hypotheses, self.holds)
        self.fails = self._truth(self.all, self.claim)[0] == 0
        self.first = Floats(draft, chosen(samples, np.flatnonzero(self.fails)[:_FIRST])) if self.sees else self.all

    @property
    def sees(self) -> bool:
        """Whether the claim fails anywhere in floating point. If not, no edit can be told from another."""
        return bool(self.fails.any())

    def _truth(self, floats: Floats, root: Node, site: Node | None = None, new: Sequence[Node] = ()) -> Array:
        """A row for each alternative, and a column for each sample."""
        value = floats.value(root, site, new)
        return np.broadcast_to(value, (len(new) or 1, self.size if floats is self.all else value.shape[-1]))

    def _breaks(self, root: Node, site: Node | None, *new: Node) -> Array:
        return (self._truth(self.all, root, site, new) == 0).any(axis=1)

    def survivors(self, edits: Iterable[Edit]) -> Iterator[Edit]:
        """Edits of one site should follow one another, as they are tried together."""
        for _, group in groupby(edits, lambda edit: id(edit.site)):
            if self.first.work + self.all.work > _MOST_WORK:
                return
            left = list(group)
            for floats in (self.first, self.all) if self.size > 1 else (self.first,):
                if left:
                    truth = self._truth(floats, self.claim, left[0].site, [edit.new for edit in left])
                    left = [edit for edit, row in zip(left, truth, strict=True) if row.min() > 0]
            yield from self._convincing(left) if left else ()

    def _convincing(self, edits: list[Edit]) -> list[Edit]:
        site = edits[0].site
        if edits[0].kind == "strictness":
            return edits
        if edits[0].kind == "direction" and not (self.size > 1 and self._breaks(self.claim, site, TRUE)):
            return []  # It would only say the opposite of the conclusion.
        found: list[Edit] = []
        for reading in self._readings:
            is_broken = self._breaks(reading, site, *(edit.new for edit in edits))
            for edit in (edit for edit, broken in zip(edits, is_broken, strict=True) if not broken):
                if edit not in found and self._breaks(reading, site, *self._nudged(edit)).all():
                    found.append(edit)
        return [edit for edit in found if not any(self._breaks(fact, site, edit.new) for fact in self._facts)]

    def _nudged(self, edit: Edit) -> list[Node]:
        if edit.kind == "direction":
            return [TRUE, FALSE]
        factor = _NUDGE if self.size > 1 else _NUDGE_AT_A_POINT
        return [Op(op, (edit.new, Number(factor, ""))) for op in "*/"]

    @cached_property
    def _readings(self) -> list[Node]:
        def reversible(node: Node) -> Node:
            if is_op(node, "implies") and isinstance(node, Op):
                return Op("iff", node.args)
            return map_children(node, reversible) if isinstance(node, Quantifier) else node

        readings = [self.claim]
        for part in self.hypotheses if self.size > 1 else ():
            others = [other for other in self.hypotheses if other is not part]
            readings.append(_implication(others, Op("iff", (part, self.holds))))
        if self.size > 1 and (inner := reversible(self.holds)) != self.holds:
            readings.append(_implication(self.hypotheses, inner))
        return readings

    @cached_property
    def _facts(self) -> list[Node]:
        """A point that is an equilibrium, or feasible, must stay one: else a claim could be mended by losing it."""
        tests = [Call(test, (point,)) for point in points_in(self.draft) for test in ("equilibrium", "feasible")]
        facts = [_implication(self.hypotheses, test) for test in tests]
        return [fact for fact in facts if not self._breaks(fact, None)]

    def is_enough(self, hypothesis: Node) -> bool:
        """Whether the claim holds with this further hypothesis, on a fair part of what it spoke of."""
        met = self._truth(self.all, _implication(self.hypotheses, FALSE))[0] == 0
        left = met & (self._truth(self.all, hypothesis)[0] == 1)
        return bool(not (left & self.fails).any() and left.sum() >= min(_LEFT, _SHARE_LEFT * met.sum()) and left.any())

    def is_same(self, first: Node, second: Node) -> bool:
        """Whether two statements agree at every sample."""
        return not self._breaks(Op("iff", (first, second)), None)
