"""Whether a formula has a solution: a screen and the tactics, in rounds of rising effort."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import count, islice, product

from odecheck import clock
from odecheck.algebra.formulas.facts import Facts
from odecheck.algebra.formulas.formula import (
    FALSE,
    GE,
    LE,
    NE,
    TRUE,
    UNKNOWN,
    Atom,
    Deferred,
    Formula,
    Leaf,
    conjuncts,
    every,
    rewritten,
    size,
    variables,
)
from odecheck.algebra.formulas.spectrum import Spectrum
from odecheck.algebra.overrun import Overrun
from odecheck.algebra.polynomials.ratio import Ratio
from odecheck.algebra.reals.axioms import with_axioms, with_lemmas
from odecheck.algebra.reals.radicals import without_square_roots
from odecheck.algebra.reals.roots import Algebraic
from odecheck.algebra.reals.tower import Tower
from odecheck.solving import logarithms, means, screen, smt
from odecheck.solving.cases import Case, charts, equations
from odecheck.solving.signs import Exhausted, Signs
from odecheck.solving.tactics import TACTICS, work
from odecheck.solving.witnesses import Witness

#: The most terms that are worth giving to the solver.
_SOLVER_TERMS = 5000
#: From this effort on, each piece that z3 gives up has cost seconds, and a round ends after so many of them.
_DEAR_EFFORT, PATIENCE = 2, 1


def _clear(leaf: Leaf) -> Formula:
    if isinstance(leaf, Atom) and leaf.signs in (LE, GE):
        return Atom(leaf.factors, leaf.signs & NE)
    if isinstance(leaf, Deferred) and leaf.negated and leaf.rule == Spectrum("stable"):
        return Deferred(leaf.entries, Spectrum("unstable"))
    return leaf


@dataclass(frozen=True)
class Proof:
    """That a formula has no solution."""

    method: str
    smtlib: tuple[str, ...] = ()


@dataclass
class Solver:
    """The search for solutions of one formula without UNKNOWN."""

    tower: Tower
    formula: Formula
    deadline: float
    seed: int = 0
    #: Variables that had better stay free, as they are the ones that a reader is shown.
    shown: frozenset[int] = frozenset()
    #: The signs of the variables, where they are not the tower's own.
    facts: Facts | None = None
    #: The number of points screened so far.
    screened: int = 0
    #: The formula has a solution once its functions are forgotten, so no proof will come.
    unprovable: bool = False
    _seen: set[tuple[object, ...]] = field(default_factory=set)
    _given_up: int = 0

    def __post_init__(self) -> None:
        self._facts = self.facts or self.tower.facts
        self.formula = self._facts.simplified(self.formula)
        self.free = sorted(filter(self.tower.is_free, self.tower.support(variables(self.formula))))

    @property
    def is_late(self) -> bool:
        return clock.is_past(self.deadline)

    def _whole(self, formula: Formula, locked: frozenset[int] = frozenset()) -> Case:
        return Case(formula, Facts(self.tower.facts.variables | self._facts.variables), locked=locked)

    @cached_property
    def root(self) -> Case:
        """The formula with its functions, for sampling."""
        defined = [v for v in variables(self.formula) if not self.tower.is_free(v)]
        return self._whole(self.formula, frozenset(self.tower.support(defined)))

    @cached_property
    def strict(self) -> Solver:
        """The search for solutions that lie clear of every wall: no inequality is tight, no eigenvalue on the axis."""
        return replace(self, formula=rewritten(self.formula, _clear), unprovable=False, _seen=set())

    @cached_property
    def polynomial(self) -> list[Case]:
        """The formula with each function a variable of which little is known: without square roots, and with them."""
        forms = dict.fromkeys([self.formula, without_square_roots(self.tower, self.formula)])
        lemmas = with_lemmas(self.tower, self.formula)
        wholes = [
            self._whole(with_axioms(self.tower, form)) for form in (forms if lemmas == self.formula else [lemmas])
        ]
        return sorted(wholes, key=lambda whole: size(whole.formula))

    def round(self, effort: int, patience: int = PATIENCE) -> Iterator[Proof | Witness]:
        """Solutions, each checked exactly, or a proof."""
        if self.formula is FALSE:
            yield Proof("identity")
            return
        pieces = list(islice(charts(self.root, self.shown), (limit := 40 * 4**effort) + 1))
        live = [piece for piece in pieces if piece.formula is not FALSE]
        if not live and len(pieces) <= limit:
            yield Proof("signs" if any(not step.eliminates for piece in pieces for step in piece.steps) else "identity")
            return
        for decades in (0, 3) if effort == 0 else (0, 1, 3, 8):
            for piece in live:
                yield from self._screened(piece, 300 * 8**effort // min(len(live), 8), decades)
        self._given_up = 0
        for attempt in self._attempts(effort):
            if self.unprovable or self._given_up >= patience or self.is_late:
                return
            for outcome in attempt:
                yield outcome
                if isinstance(outcome, Proof):
                    return

    def is_plainly_empty(self) -> bool:
        """Whether a little work with signs shows that there is no solution."""
        try:
            whole, signs = self._whole(with_axioms(self.tower, self.formula)), Signs(work(0) // 3)
            if len(equations(whole.formula)) > 1:
                whole = replace(whole, formula=every(p for p in conjuncts(whole.formula) if not equations(p)))
            signs.spend(whole)
            return next(signs.remainder(whole), None) is None
        except Exhausted:
            return False

    def samples(self, decades: tuple[int, ...]) -> Iterator[Witness]:
        """Solutions in no end, as long as the screen finds new ones: a few from each piece and each spread in turn."""
        live = [piece for piece in islice(charts(self.root, self.shown), 160) if piece.formula is not FALSE]
        for turn in count():
            known = len(self._seen)
            for spread, piece in product(decades, live):
                found = self._screened(piece, 3000 if turn else 300, spread, self.shown)
                yield from islice(found, None if turn else 1)
            if turn and len(self._seen) == known:
                return

    def _screened(self, case: Case, samples: int, decades: int, also: Iterable[int] = ()) -> Iterator[Witness]:
        """The variables in `also` are drawn too, though the formula may not care what they are."""
        case = logarithms.solved(self.tower, case)
        if equations(case.formula) or self.is_late:
            return
        samples = max(20, min(samples, 30_000_000 // (size(case.formula) + 1)))
        self.screened += samples
        free, seed = case.coordinates(self.tower, also), self.seed + self.screened
        for point in islice(screen.solutions(self.tower, case, free, samples, decades, seed), 3):
            yield from self._checked(Witness(self.tower, case, point))

    def _checked(self, witness: Witness) -> Iterator[Witness]:
        key = (witness.case.steps, *witness.coordinates.items())
        if key not in self._seen and witness.satisfies(self.root, self.free):
            self._seen.add(key)
            yield witness

    def _attempts(self, effort: int) -> Iterator[Iterator[Proof | Witness]]:
        for group in TACTICS:
            for whole, tactic in product(self.polynomial, group):
                for pieces in tactic.splits(whole, effort, self.shown):
                    yield self._by_pieces(pieces, effort + tactic.solver_effort)

    def _by_pieces(self, pieces: Iterator[Case], effort: int) -> Iterator[Proof | Witness]:
        """Give the solver each piece that is left, and stop at the first that it does not show to be empty."""
        problems: list[str] = []
        try:
            for piece in pieces:
                if piece.formula is FALSE:
                    continue
                if self.is_late or len(problems) > 10 * 4**effort:
                    return
                if piece.steps and not self.root.locked:
                    yield from self._screened(piece, 100, 0)
                if piece.unwritten > work(effort):
                    return
                if means.is_empty(piece := piece.written().tidied()):
                    continue
                if size(piece.formula) > _SOLVER_TERMS:
                    return
                answer = self._solve(piece, effort)
                if answer.satisfiable is TRUE:
                    yield from self._from_solver(piece, answer, effort)
                if answer.satisfiable is not FALSE:
                    return
                problems.append(answer.problem)
        except (Exhausted, Overrun):
            return
        yield Proof("smt" if problems else "signs", tuple(problems))

    def _solve(self, case: Case, effort: int) -> smt.Answer:
        # z3 does not count the work of its algebraic numbers, so it needs a limit on processor time as well.
        halfway = (clock.now() + self.deadline) / 2
        seconds = min(halfway - clock.now(), 0.5 * 3**effort)
        answer = smt.solve(case, lambda variable: self.tower.quantities[variable].name, 30_000 * 8**effort, seconds)
        self._given_up += answer.satisfiable is UNKNOWN and effort >= _DEAR_EFFORT
        if answer.satisfiable is UNKNOWN and clock.is_past(halfway):
            raise Exhausted
        return answer

    def _from_solver(self, case: Case, answer: smt.Answer, effort: int) -> Iterator[Witness]:
        """The solver's solution, made as rational as it can be by pinning one variable after another."""
        self.unprovable = True
        values = answer.values
        for variable in sorted(values, key=lambda v: (v not in self.shown, v)):
            if not any(isinstance(value, Algebraic) for value in values.values()) and not equations(case.formula):
                break
            if not self.tower.is_free(variable) or variable not in values:
                continue
            now = values[variable]
            tries = [Fraction(1), *(Fraction(f"{float(now):.{digits}g}") for digits in (1, 3, 8)), now]
            for value in dict.fromkeys(tries):
                if (
                    isinstance(value, Algebraic)
                    or case.facts.sign(Ratio.of(value), case.facts.variables[variable]) is FALSE
                ):
                    continue
                pinned = case.put(variable, Ratio.of(value))
                if (again := self._solve(pinned, effort)).satisfiable is TRUE:
                    case, values = pinned, again.values
                    break
        yield from self._checked(Witness(self.tower, case, values, "smt"))
