"""Verdicts and their evidence, as plain data. Every view renders these and computes nothing of its own."""

from __future__ import annotations

from dataclasses import asdict, dataclass, field
from typing import Any, Literal

Verdict = Literal["proved", "supported", "refuted", "vacuous", "undefined", "undecided"]
GOOD = ("proved", "supported")
DISCREPANCIES = ("refuted", "vacuous", "undefined")


@dataclass(frozen=True)
class Finding:
    """One thing that is so at a counterexample.

    `text` is a sentence that stands alone. Where a comparison fails, `subject` is the very entry or conjunct, in the
    claim language; `claimed` is what the claim says of it and `computed` what it is.
    """

    text: str
    subject: str | None = None
    claimed: str | None = None
    computed: str | None = None
    #: The member or value that it is about, as in "E = (0.5, 1)". `text` then begins with "at PLACE: ".
    place: str | None = None
    #: `subject` is in the claim language, and not in words.
    is_formula: bool = False
    #: `text` says no more than the other fields do.
    is_all: bool = False
    #: The parts of `claimed`: how the subject is to compare, with what formula (unless with a number), and its value.
    relation: str = "=="
    expression: str | None = None
    value: str | None = None
    #: The name with which `place` begins; and that of the point with which `text` begins, as in "E2 = (1, 0) is ...".
    member: str | None = None
    point: str | None = None
    #: Where eigenvalues are compared: those that are "claimed" and those "computed", one by one.
    eigenvalues: dict[str, list[str]] | None = field(default=None, hash=False)


@dataclass(frozen=True)
class Edit:
    """One change that a hint proposes, in the claim language."""

    #: The kind of slip; `digits` for the true printed number, `value` for a parameter's value.
    kind: str
    #: holds, given, let, value, time, states or parameters.
    place: str
    #: That of the `let`, the parameter or the rescaling's entry, if it is one of those.
    name: str
    #: None for a further hypothesis.
    old: str | None
    new: str
    #: The whole of that place after the change.
    formula: str


@dataclass(frozen=True)
class Probing:
    """At how many sets of values the direct evaluator is to confirm a good verdict, and which sets."""

    asked: int | None = None
    seed: int = 0

    @property
    def count(self) -> int:
        return self.asked or 3

    @property
    def seconds(self) -> float:
        """Sets that the user asks for have time of their own, beside the budget."""
        return float(self.asked or 0)


@dataclass(frozen=True)
class Attempt:
    """One step of the schedule: the decider, its effort, what came of it, and the processor time that it took."""

    decider: str
    effort: int
    outcome: str
    seconds: float


@dataclass(frozen=True)
class Sampling:
    """How a claim was sampled: the number of samples that met `given`, the range of each variable, the seed."""

    count: int
    ranges: dict[str, str]
    seed: int


@dataclass(frozen=True)
class Argument:
    """A proof that a reader can follow. `script` is a stand-alone program that derives its identities again."""

    #: Sentences, with formulas of the claim language between backquotes.
    steps: list[str]
    script: str = ""


@dataclass(frozen=True)
class Result:
    """A verdict with its evidence."""

    verdict: Verdict
    #: point, identity, probe, signs, smt, certificate or trajectory; `none` where nothing reached a verdict.
    method: str
    #: One sentence on how the verdict was reached and checked; for `undecided`, what was tried.
    how: str = ""
    #: Exact values of every parameter and each free state or symbol.
    counterexample: dict[str, str] | None = None
    #: The scenario whose values the counterexample has.
    scenario: str | None = None
    boundary_only: bool = False
    #: The verdict rests on a simulation.
    numerical: bool = False
    findings: list[Finding] = field(default_factory=list)
    #: Sentences that qualify the verdict: conserved totals, denominators left out, eigenvalues on the axis.
    notes: list[str] = field(default_factory=list)
    #: For `supported` and `undecided`: why there is no proof, and what the user can try.
    advice: str | None = None
    sampling: Sampling | None = None
    #: Decimal values of names at which a re-check can start its search: equilibria, and the states where a solution
    #: leaves a region (every state); the threshold of an `exists K ~` (that parameter).
    seeds: list[dict[str, str]] = field(default_factory=list)
    #: The SMT-LIB problems, each unsatisfiable, on which a proof rests.
    smtlib: list[str] = field(default_factory=list)
    #: The certificates on which a proof about the long run rests.
    arguments: list[Argument] = field(default_factory=list)
    hint: str | None = None
    edits: list[Edit] = field(default_factory=list)
    #: The number of sets of values, drawn by Hypothesis, at which the direct evaluator confirmed a good verdict.
    probed: int | None = None
    #: The clock ended work that might have changed the verdict or its evidence. No such result is cached.
    cut_short: bool = False
    #: What the second solver made of the proof, if it was asked.
    second_opinion: Literal["confirms", "disputes", "unsure"] | None = None
    tried: list[Attempt] = field(default_factory=list, compare=False)

    @property
    def good(self) -> bool:
        return self.verdict in GOOD

    @property
    def is_settled(self) -> bool:
        """More work could not change the verdict."""
        return self.verdict not in ("supported", "undecided")

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Result:
        kinds = {"findings": Finding, "arguments": Argument, "edits": Edit, "tried": Attempt}
        lists = {name: [kind(**item) for item in data[name]] for name, kind in kinds.items()}
        return cls(**{**data, **lists, "sampling": data["sampling"] and Sampling(**data["sampling"])})


@dataclass(frozen=True)
class Equilibrium:
    """A feasible equilibrium at fixed parameters, rounded for display from exact or certified values."""

    point: dict[str, float]
    #: Those of the full system, by rising real part; none where the Jacobian does not exist.
    eigenvalues: list[complex]
    #: stable, unstable or nonhyperbolic; judged within conserved totals.
    stability: str
    #: In words: "stable spiral", "saddle".
    kind: str


@dataclass(frozen=True)
class Census:
    """The feasible equilibria at fixed parameters, in rising order. `complete`: it is proved that there are no more."""

    equilibria: list[Equilibrium]
    complete: bool
    notes: list[str] = field(default_factory=list)
