"""Which edits are worth a decision: those that mend the claim at every sample, and not by chance.

Many edits make a false inequality true, simply by saying less. The edit that undoes a slip is *tight*: the claim
fails again if the edited term is a little larger, and also if it is a little smaller. A theorem "if H then C" is tight
in H only where H is necessary too, so it is also read as "H iff C", for each of its hypotheses in turn.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, reduce
from itertools import compress, groupby

import numpy as np

from odecheck.hints.drafts import GIVEN, HOLDS, Draft, Edit, Kind, replaced
from odecheck.hints.floats import Floats, Trial
from odecheck.hints.samples import Samples, chosen, jiggled
from odecheck.hints.sites import Site
from odecheck.hints.subjects import closed_nodes, points_in
from odecheck.hints.terms import factors
from odecheck.language.syntax import Call, Equilibria, Name, Node, Number, Op, Quantifier, names_in, walk
from odecheck.language.trees import chained, is_op, whole
from odecheck.meaning.direct.arrays import Array, equal
from odecheck.meaning.direct.linear import flat

TRUE, FALSE = Op("==", (whole(0), whole(0))), Op("!=", (whole(0), whole(0)))
#: A number without a value.
_ANY = Op("/", (whole(0), whole(0)))
#: The first sieve has this many of the samples at which the claim fails.
_FIRST = 8
#: How far an edited term is nudged: across the gaps between samples; and at fixed values, by the fifth digit.
_NUDGE, _NUDGE_AT_A_POINT = Fraction(7, 4), Fraction(10001, 10000)
#: A mended claim must be true, with its hypothesis met, at so many samples; nudged, it must fail at so many.
_WITNESSES, _FAILURES = 4, 3
#: The share of the samples at which floats may mislead: by cancellation, and by missing one of the equilibria counted.
_NOISE, _NOISE_IN_COUNTS = 0.003, 0.09


def _implication(hypotheses: Sequence[Node], conclusion: Node) -> Node:
    return reduce(lambda rest, part: Op("implies", (part, rest)), hypotheses, conclusion)


def _trials(edits: Sequence[Edit]) -> list[Trial]:
    return [(edit.site, edit.new) for edit in edits]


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
        self._met = self._truth(self.all, _implication(self.hypotheses, FALSE))[0] == 0
        self._nearby = Floats(draft, jiggled(samples))
        self._matters: dict[int, bool] = {}

    @property
    def sees(self) -> bool:
        """Whether the claim fails anywhere in floating point. If not, no edit can be told from another."""
        return bool(self.fails.any())

    def _truth(self, floats: Floats, root: Node, trials: Sequence[Trial] = ()) -> Array:
        """A row for each trial, and a column for each sample."""
        return floats.value(root, trials) + np.zeros((len(trials) or 1, self.size if floats is self.all else 1))

    def _failures(self, root: Node, site: Node | None, *new: Node) -> Array:
        return (self._truth(self.all, root, [(site, each) for each in new]) == 0).sum(axis=1)

    @property
    def work(self) -> int:
        return self.first.work + self.all.work

    def hopeful(self, sites: Sequence[Site], kind: Kind) -> list[Site]:
        """Not one at which the claim fails whatever its value. And only a sign turns one equilibrium into another."""
        if self._is_loose:
            return list(sites) if kind == "strictness" else []
        if kind == "sign":
            return list(sites)
        sites = [site for site in sites if not (site.is_number and id(site.node) in self._in_equilibria)]
        if new := [site.node for site in sites if site.is_number and id(site.node) not in self._matters]:
            truths = self._truth(self.first, self.claim, [(node, _ANY) for node in new])
            self._matters |= zip(map(id, new), truths.min(axis=1) > 0, strict=True)
        return [site for site in sites if self._matters.get(id(site.node), True)]

    def survivors(self, edits: list[Edit]) -> list[Edit]:
        """Of edits in which those of one site and kind follow one another."""
        passed = groupby(self._keeping(self.first, self.claim, edits), lambda edit: (id(edit.site), edit.kind))
        return [edit for _, alike in passed for edit in self._convincing(list(alike))]

    def _convincing(self, edits: list[Edit]) -> list[Edit]:
        site, kind = edits[0].site, edits[0].kind
        if kind == "strictness":
            # If the two sides are equal wherever they are compared, `<=` would say nothing.
            is_ever_true = self.size == 1 or (self._truth(self.all, self._witnessed) == 1).any()
            return self._keeping(self.all, self.claim, edits) if is_ever_true else []
        if kind == "direction" and not (self.size > 1 and self._failures(self.claim, site, TRUE)):
            return []  # It would only say the opposite of the conclusion.
        if self._counts:
            edits = [edit for edit in edits if edit.new != whole(0)]  # "There is none" only denies "there is one".
        if self.size == 1 and (kind != "sign" or names_in(site)):
            # At one set of round values many formulas agree, so the edit must hold close by too.
            edits = self._keeping(self._nearby, self._unprinted, edits)
        edits = self._keeping(self.all, self.claim, edits)
        if edits:
            witnesses = (self._truth(self.all, self._witnessed, _trials(edits)) == 1).sum(axis=1)
            edits = list(compress(edits, witnesses >= min(_WITNESSES, self.size)))
        readings = [reading for reading, sites in self._readings if id(site) in sites]
        edits = list(dict.fromkeys(edit for reading in readings for edit in self._tight(reading, edits)))
        for test, fact in self._facts.items():
            # A point whose formula was wrong may have been feasible by mistake.
            if edits and (test.function == "equilibrium" or id(site) not in self._under(test)):
                edits = self._keeping(self.all, fact, edits)
        return edits

    def _under(self, *roots: Node) -> set[int]:
        return set(map(id, self.draft.below(*roots)))

    def leaves_out_counterexample(self, edit: Edit) -> bool:
        return bool(self._truth(self.all, _implication(self.hypotheses, FALSE), _trials([edit]))[0, 0] == 1)

    def _keeping(self, floats: Floats, root: Node, edits: list[Edit]) -> list[Edit]:
        """The edits with which a statement fails neither at the first sample nor at more than rounding explains."""
        if not edits:
            return []
        fails = self._truth(floats, root, _trials(edits)) == 0
        return list(compress(edits, ~fails[:, 0] & (fails.sum(axis=1) <= self._noise.get(floats, 0))))

    def _tight(self, reading: Node, edits: list[Edit]) -> list[Edit]:
        if not (edits := self._keeping(self.all, reading, edits)):
            return []
        tried = [new for edit in edits for new in (edit.new, *self._nudged(edit))]
        own, *nudged = self._failures(reading, edits[0].site, *tried).reshape(-1, 3).T
        return list(compress(edits, np.minimum(*nudged) >= min(_FAILURES, self.size) + 5 * own // 4))

    def _nudged(self, edit: Edit) -> list[Node]:
        if edit.kind == "direction":
            return [TRUE, FALSE]
        if edit.new == whole(0):
            return [whole(1), Op("neg", (whole(1),))]
        factor = _NUDGE if self.size > 1 else _NUDGE_AT_A_POINT
        return [Op(op, (edit.new, Number(factor, ""))) for op in "*/"]

    @cached_property
    def _counts(self) -> bool:
        """Whether the claim needs every equilibrium to be found."""
        problem = self.draft.statement.problem
        quantifiers = [node for node in walk(problem.holds, problem.given) if isinstance(node, Quantifier)]
        return any(node.kind != "forall" and isinstance(node.domain, Equilibria) for node in quantifiers)

    @cached_property
    def _noise(self) -> dict[Floats, int]:
        """How many failures to overlook: never more than a part of those that the edit is to mend."""
        share, failures = _NOISE_IN_COUNTS if self._counts else _NOISE, self.fails.sum()
        # Samples that mislead are more common among the failures, of which the first sieve is made.
        in_first = 3 * share * min(_FIRST, failures)
        return {self.all: int(share * min(self._met.sum(), 5 * failures)), self.first: int(in_first)}

    @cached_property
    def _witnessed(self) -> Node:
        """The hypothesis is met, and the conclusion is true of something."""
        inhabited = [replace(self.holds, kind="exists")] if isinstance(self.holds, Quantifier) else []
        return chained("and", [*self.hypotheses, self.holds, *inhabited])

    @cached_property
    def _unprinted(self) -> Node:
        """The claim without its printed numbers, which belong to one set of values."""
        parts = self.draft.conjuncts(self.holds)
        exact = [part for part in parts if not any(is_op(node, "~") for node in self.draft.below(part))]
        return _implication(self.hypotheses, chained("and", [TRUE, *exact]))

    @cached_property
    def _readings(self) -> list[tuple[Node, set[int]]]:
        """The claim as it stands, and with each hypothesis taken to be necessary: each with the sites that it tests."""
        readings = [(self.claim, self._under(self.claim))]
        if self.size == 1:
            return readings
        for part in self.hypotheses:
            others = [other for other in self.hypotheses if other is not part]
            readings.append((_implication(others, Op("iff", (part, self.holds))), self._under(part)))
        inner = self.holds.body if isinstance(self.holds, Quantifier) else self.holds
        if isinstance(inner, Op) and inner.op == "implies":
            converse = replaced(self.holds, {id(inner): Op("iff", inner.args)})
            readings.append((_implication(self.hypotheses, converse), self._under(inner.args[0])))
        return readings

    @cached_property
    def _facts(self) -> dict[Call, Node]:
        """A point that is an equilibrium, or feasible, must stay one: else a claim could be mended by losing it."""
        tests = [Call(test, (point,)) for point in points_in(self.draft) for test in ("equilibrium", "feasible")]
        return {
            test: _implication(self.hypotheses, test)
            for test in tests
            if self._met.any() and (self._truth(self.all, test)[0] == 1)[self._met].all()
        }

    @cached_property
    def _is_loose(self) -> bool:
        """At fixed values only an equation can be tight, and one that is met already needs no edit."""
        tests = [Call("equilibrium", (point,)) for point in points_in(self.draft)]
        has_equation = any(is_op(node, "==", "~", "in") for node in self.draft.below(self.claim))
        return self.size == 1 and not has_equation and all(test in self._facts for test in tests)

    @cached_property
    def _in_equilibria(self) -> set[int]:
        return self._under(*(test for test in self._facts if test.function == "equilibrium"))

    @cached_property
    def in_doubtful_points(self) -> set[int]:
        """The sites in points that have names, as equilibria do, and are none."""
        named = [point for point in points_in(self.draft) if isinstance(point, Name)]
        return self._under(*(point for point in named if Call("equilibrium", (point,)) not in self._facts))

    @cached_property
    def in_entries(self) -> set[int]:
        """The factors of those products that are, but for sign, entries of the Jacobian at a point: they are right."""
        entries = flat([self.first.value(Call("jacobian", (point,))) for point in points_in(self.draft)])
        products = [node for node in closed_nodes(self.draft) if is_op(node, "*")]
        right = (p for p in products if any((equal(abs(self.first.value(p)), abs(x)) == 1).all() for x in entries))
        return {id(factor) for product in right for _, factor in factors(product)}

    def is_enough(self, hypothesis: Node) -> bool:
        """Whether the claim holds with this further hypothesis, and still speaks of something."""
        left = self._met & (self._truth(self.all, hypothesis)[0] == 1)
        return bool(not (left & self.fails).any() and left.sum() >= _WITNESSES)
