"""What names stand for while a tree is translated, and what all parts of one translation share."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import Enum
from typing import Any, Protocol, TypeVar

from odecheck.algebra.formulas.formula import (
    ANY,
    EQ,
    GE,
    GT,
    LE,
    LT,
    UNKNOWN,
    Formula,
    Truth,
    both,
    every,
    negation,
    variables,
)
from odecheck.algebra.polynomials.ratio import Ratio
from odecheck.algebra.polynomials.scalars import Scalar, Unknown, derivatives, parts
from odecheck.algebra.reals.tower import Tower
from odecheck.files.objects import Model, Range
from odecheck.language.syntax import Name, Node, Op, conjuncts, names_in, unnamed
from odecheck.meaning.formal.paths import Case, Paths, Undefined

T = TypeVar("T")
Point = list[Any]


class Want(Enum):
    """The three things that a statement can be."""

    TRUE = "true"
    FALSE = "false"
    VOID = "undefined"

    @property
    def opposite(self) -> Want:
        return {Want.TRUE: Want.FALSE, Want.FALSE: Want.TRUE}.get(self, self)


#: Decides a formula whose variables are all existential; with TRUE come values, constants of the tower, that meet it.
Oracle = Callable[[Tower, Formula], tuple[Truth, Mapping[int, Ratio]]]
#: Linear totals that are conserved: for one state of each, the weights of all states, its own being 1.
Totals = dict[int, list[Node]]


class Laws(Protocol):
    """What the flow keeps."""

    @property
    def totals(self) -> Totals: ...

    @property
    def ties(self) -> list[Op]:
        """Equations among the states, from `assume`."""


@dataclass
class Space:
    """One translation."""

    evaluate: Callable[[Scope, Node], Any]
    judge: Callable[[Scope, Node, Want], Formula]
    oracle: Oracle
    #: Takes a scope's `released` and `varied`.
    laws: Callable[[frozenset[str], str | None], Laws]
    tower: Tower = field(default_factory=Tower)
    #: Equilibria, thresholds and points of exit that were spoken of, by name.
    points: list[dict[str, Ratio]] = field(default_factory=list)
    #: The values that the oracle gave, for each of `points` that it had a part in.
    witnessed: list[tuple[dict[str, Ratio], Mapping[int, Ratio]]] = field(default_factory=list)
    #: What must not vanish, in the tree or in words, with the condition that it does.
    divisors: list[tuple[Node | str, Formula]] = field(default_factory=list)
    #: Why parts of the formula are UNKNOWN.
    obstacles: list[str] = field(default_factory=list)
    #: Variables that stand for long sums, of which formulas know no more than the sign.
    letters: set[int] = field(default_factory=set)
    #: Whether some equilibria were the roots of a cubic, and whether such roots are to be taken one by one.
    has_cubic: bool = False
    by_roots: bool = False
    #: Scopes remember their work by a node's id, which must not pass to another node.
    held: list[Node] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.paths = Paths(self.tower)

    def unknown(self, reason: str) -> Formula:
        self.obstacles.append(reason)
        return UNKNOWN

    def is_closed(self, formula: Formula, first_variable: int) -> bool:
        return not any(v < first_variable and self.tower.is_free(v) for v in self.tower.support(variables(formula)))

    def existential(self, build: Callable[[], Formula]) -> Formula:
        """A formula in new variables, read as "for some values of them"; decided at once if it has no others."""
        first_variable, first_point = len(self.tower.quantities), len(self.points)
        formula = self.tower.facts.simplified(build())
        if not self.is_closed(formula, first_variable):
            return formula
        verdict, values = self.oracle(self.tower, formula)
        if verdict is Truth.TRUE:
            self.witnessed += [(point, values) for point in self.points[first_point:]]
        return verdict


class Member(list[Any]):
    """A point known to be a feasible equilibrium at the parameter values of `scope`."""

    def __init__(self, point: Sequence[Scalar], scope: Scope) -> None:
        super().__init__(point)
        self.system = scope.system


def signs_of(allowed: Range) -> int:
    above = ANY if allowed.low is None or allowed.low < 0 else GE if 0 in allowed else GT  # type: ignore[operator]
    below = ANY if allowed.high is None or allowed.high > 0 else LE if 0 in allowed else LT  # type: ignore[operator]
    return above & below


@dataclass(eq=False)
class Scope:
    space: Space
    model: Model
    names: dict[str, Scalar]
    bound: dict[str, Any] = field(default_factory=dict)
    #: The parameters that `exists K ~` has taken from the scenario.
    released: frozenset[str] = frozenset()
    #: The parameter in which a bifurcation or a branch is followed. Only what the flow keeps as it varies counts.
    varied: str | None = None
    #: For the tag of each derivative that is being taken: that its name is at the low end of its range, and the high.
    ends: dict[int, tuple[Formula, Formula]] = field(default_factory=dict)
    #: Work remembered for these very names, and for these values of the parameters.
    memory: dict[Hashable, Any] = field(default_factory=dict)
    system: dict[Hashable, Any] = field(default_factory=dict)

    @property
    def tower(self) -> Tower:
        return self.space.tower

    @property
    def laws(self) -> Laws:
        return self.space.laws(self.released, self.varied)

    @property
    def totals(self) -> Totals:
        return self.laws.totals

    def has_member(self, point: Point) -> bool:
        return isinstance(point, Member) and point.system is self.system

    def where(self, changes: Mapping[str, Scalar]) -> Scope:
        system = self.system if self.model.parameters.keys().isdisjoint(changes) else {}
        return replace(self, names={**self.names, **changes}, memory={}, system=system)

    def at(self, point: Sequence[Scalar]) -> Scope:
        return self.where(dict(zip(self.model.states, point, strict=True)))

    def binding(self, changes: Mapping[str, Any]) -> Scope:
        return replace(self, bound={**self.bound, **changes}, memory={})

    def cases(self, node: Node) -> list[Case[Any]]:
        if id(node) not in self.memory:
            self.space.held.append(node)
            self.memory[id(node)] = self.space.paths.explore(lambda: self.space.evaluate(self, node))
        return self.memory[id(node)]  # type: ignore[no-any-return]

    def value(self, node: Node) -> Any:
        if isinstance(node, Name):
            return self.names[node.name]
        return self.space.paths.choose(self.cases(node))

    def truth(self, node: Node, want: Want) -> Formula:
        """A condition that some values of its new variables meet wherever the statement is as wanted.

        Without UNKNOWN in it, the converse holds too.
        """
        if (id(node), want) not in self.memory:
            self.space.held.append(node)
            self.memory[id(node), want] = self.space.judge(self, node, want)
        return self.memory[id(node), want]  # type: ignore[no-any-return]

    def of_system(self, key: Hashable, compute: Callable[[], T]) -> T:
        if key not in self.system:
            self.system[key] = self.space.paths.explore(compute)
        return self.space.paths.choose(self.system[key])  # type: ignore[no-any-return]

    def holds(self, formula: Formula) -> bool:
        return self.space.paths.holds(formula)

    def sign(self, value: Ratio, signs: int) -> Formula:
        formula = self.tower.sign(value, signs)
        return self.space.unknown("a number could not be told from zero") if formula is UNKNOWN else formula

    def zero(self, *values: Scalar) -> Formula:
        return every(self.sign(part, EQ) for value in values for part in parts(value))

    def require(self, formula: Formula, what: Node | str) -> None:
        """Go on where a formula holds. Elsewhere `what` vanishes, and the value is undefined."""
        if formula is not Truth.TRUE:
            failure = negation(formula)
            self.space.divisors.append((what, both(self.space.paths.condition, failure)))
            self.space.paths.choose([Case(formula, None), Case(failure, Undefined())])

    def nonzero(self, value: Scalar, what: Node | str) -> None:
        self.require(negation(self.zero(value)), what)

    def inside(self, value: Ratio, allowed: Range) -> Formula:
        ends = ((allowed.low, GE if allowed.low_closed else GT), (allowed.high, LE if allowed.high_closed else LT))
        return every(self.sign(value - Ratio.of(end), signs) for end, signs in ends if end is not None)

    def assumptions(self, on_states: bool) -> list[Node]:
        """The parts of `assume` that speak of states, or those that do not."""
        return [
            part for part in conjuncts(self.model.assume) if bool(names_in(part) & {*self.model.states}) == on_states
        ]

    def ties(self, on_states: bool) -> list[Op]:
        """Those of them that are equations."""
        return [tie for tie in map(unnamed, self.assumptions(on_states)) if isinstance(tie, Op) and tie.op == "=="]

    def gaps(self, ties: Sequence[Op]) -> Point:
        """The differences between the sides of equations, item by item."""

        def gaps(left: Any, right: Any) -> Point:
            if isinstance(left, Scalar):
                return [left - right]
            if not isinstance(left, list):
                raise Unknown("an equation in `assume` speaks of eigenvalues")
            return [gap for pair in zip(left, right, strict=False) for gap in gaps(*pair)]

        return [gap for tie in ties for gap in gaps(*map(self.value, tie.args))]

    def feasibility(self, point: Sequence[Ratio]) -> Formula:
        """That a real point is feasible."""
        ranges, there = every(map(self.inside, point, self.model.states.values())), self.at(point)
        return both(ranges, every(there.truth(part, Want.TRUE) for part in self.assumptions(on_states=True)))

    def new_point(self, signs: Sequence[int]) -> list[Ratio]:
        point = {
            name: Ratio.variable(self.tower.free(name, s)) for name, s in zip(self.model.states, signs, strict=True)
        }
        self.space.points.append(point)
        return list(point.values())

    def rates(self, point: Sequence[Scalar]) -> Point:
        def compute() -> Point:
            there = self.at(point)
            return [there.value(equation) for equation in self.model.equations.values()]

        return self.of_system(("rates", *point), compute)

    def jacobian(self, point: Sequence[Scalar]) -> list[Point]:
        return self.of_system(("jacobian", *point), lambda: derivatives(self.rates, point))

    def real(self, values: Sequence[Scalar], what: str) -> list[Ratio]:
        """The values without their derivatives, where they are real."""
        if not self.holds(every(self.sign(parts(value)[1], EQ) for value in values)):
            raise Unknown(f"{what} is not real")
        return [parts(value)[0] for value in values]
