"""Why a statement has the truth that it has: the parts that decide it, in sentences for a referee."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from odecheck.files.objects import Rescaling
from odecheck.language.syntax import (
    COMPARISONS,
    Bound,
    Call,
    Equilibria,
    Near,
    Node,
    Op,
    Quantifier,
    unnamed,
    walk,
)
from odecheck.meaning.direct import trajectories
from odecheck.meaning.direct.balls import NoValue, number
from odecheck.meaning.direct.comparisons import literal
from odecheck.meaning.direct.describe import (
    equilibrium_text,
    feasibility_text,
    missing_text,
    named_point,
    point_text,
    spectrum_text,
    spelt,
)
from odecheck.meaning.direct.equilibria import is_interior, members, simplest
from odecheck.meaning.direct.functions import is_zero, show
from odecheck.meaning.direct.idle import note_idle
from odecheck.meaning.direct.linear import Vec
from odecheck.meaning.direct.predicates import predicate_findings
from odecheck.meaning.direct.printed import prints_as
from odecheck.meaning.direct.quantifiers import Case, at_equilibrium, cases
from odecheck.meaning.direct.rescaling import sides
from odecheck.meaning.direct.scope import Scope, attempt
from odecheck.meaning.direct.sides import comparison_findings, unmatched_finding
from odecheck.meaning.direct.thresholds import near_miss, threshold, true_values, with_parameter
from odecheck.results import Finding
from odecheck.words import listing

#: Members of a set that are shown.
_MOST = 6


def explain_claim(scope: Scope) -> list[Finding]:
    problem = scope.run.problem
    if problem.rescaling:
        try:
            return _rescaling(scope, problem.rescaling)
        except NoValue as missing:
            return [Finding(missing_text(missing))]
    assert problem.holds is not None
    return list(dict.fromkeys(why(scope, problem.holds)))


def why(scope: Scope, statement: Node) -> list[Finding]:
    node = unnamed(statement)
    try:
        truth = scope.value(node)
        match node:
            case Op(op) if op in COMPARISONS:
                return _comparison(scope, node)
            case Op():
                return _connective(scope, node, truth)
            case Call():
                return _about(spelt(node.args[0]), predicate_findings(scope, node, truth))
            case Quantifier():
                return _quantifier(scope, node, truth)
            case Near():
                return _threshold(scope, node)
    except trajectories.NoLimit as none:
        return [Finding(str(none))]
    except NoValue as missing:
        return [Finding(missing_text(missing))]
    return []


def _about(point: str, findings: list[Finding]) -> list[Finding]:
    """Those that open with the point's name say so."""
    return [replace(each, point=point) if each.text.startswith(f"{point} = ") else each for each in findings]


def _connective(scope: Scope, node: Op, truth: bool) -> list[Finding]:
    truths = [attempt(partial(scope.value, part)) for part in node.args]
    # The truth that each part must have to bear on the result; both sides of an `iff` always do.
    bearing = {"and": [truth, truth], "or": [truth, truth], "implies": [not truth, truth]}.get(node.op, truths)
    parts = [part for part, found, needed in zip(node.args, truths, bearing, strict=True) if found == needed]
    findings = [finding for part in parts for finding in why(scope, part)]
    if node.op == "iff" and not truth:
        a, b = (f"{spelt(part)} is {str(found).lower()}" for part, found in zip(node.args, truths, strict=True))
        return [Finding(f"{a}, but {b}"), *findings]
    return findings


def _comparison(scope: Scope, node: Op) -> list[Finding]:
    left, right = node.args
    if isinstance(right, Equilibria):
        point = scope.value(left)
        if not scope.feasible(point):
            return [Finding(feasibility_text(scope, left), point=spelt(left))]
        if right.interior and any(map(is_zero, point)):
            return [Finding(f"{named_point(scope, left)} has a zero coordinate", point=spelt(left))]
        return [Finding(equilibrium_text(scope, left), point=spelt(left))]
    counts = [side for side in map(unnamed, node.args) if isinstance(side, Quantifier)]
    starts = [part.args[0] for part in walk(node) if isinstance(part, Call) and part.function == "limit"]
    return [
        *comparison_findings(scope, node),
        *(finding for count in counts for finding in _members(scope, count)),
        *(Finding(trajectories.fate_of(scope, start).text) for start in starts),
    ]


def _member_text(node: Quantifier, case: Case) -> str:
    return point_text(case.member) if isinstance(node.domain, Equilibria) else show(case.member)


def _members(scope: Scope, node: Quantifier) -> list[Finding]:
    """The set, and why each member does or does not meet the body."""
    found = cases(scope, node)
    if isinstance(node.domain, Equilibria):
        what = "interior" if node.domain.interior else "feasible"
        points = listing([_member_text(node, case) for case in found[:_MOST]] + ["more"] * (len(found) > _MOST))
        if curves := [case for case in found if case.neighbours]:
            return _on_curve(scope, node, curves, True) or _on_curve(scope, node, curves, False)
        text = f"the {what} equilibria are {points}" if len(found) > 1 else f"the only {what} equilibrium is {points}"
        if not found:
            others = listing([point_text(member.point) for member in members(scope, False)[:_MOST]])
            text = f"there is no {what} equilibrium" + f", only {others} on the boundary" * bool(others)
    else:
        text = f"{spelt(node.domain)} are {spectrum_text([case.member for case in found])}"
    return [Finding(text)] + [finding for case in found[:_MOST] for finding in _in_case(node, case)]


def _truth_in(node: Quantifier, case: Case) -> bool | None:
    return node.body is None or attempt(partial(case.scope.value, node.body))


def _on_curve(scope: Scope, node: Quantifier, curves: list[Case], truth: bool) -> list[Finding]:
    """A simple point of a curve of equilibria at which the body has this truth, if there is one."""
    assert isinstance(node.domain, Equilibria)
    interior = node.domain.interior

    def serves(point: Vec) -> bool:
        return (not interior or is_interior(point)) and _truth_in(node, at_equilibrium(scope, node, point)) == truth

    # A neighbour lies within the curve, where a member may be one of its ends.
    near = [other for case in curves for other in case.neighbours]
    for point in filter(serves, (case.member for case in near + curves)):
        case = at_equilibrium(scope, node, simplest(scope, point, serves))
        note_idle(scope, "the equilibria form a curve")
        text = (
            f"a curve of {'interior' if interior else 'feasible'} equilibria passes through {point_text(case.member)}"
        )
        return [Finding(text), *_in_case(node, case)]
    return []


def _in_case(node: Quantifier, case: Case) -> list[Finding]:
    """The body's findings, each of which says which member it is about."""
    if node.body is None:
        return []
    name, value = spelt(Bound(node.variable)), _member_text(node, case)
    return [f if f"{name} = {value}" in f.text else _at(name, value, f) for f in why(case.scope, node.body)]


def _at(name: str, value: str, finding: Finding) -> Finding:
    places = f"{name} = {value}" + f", {finding.place}" * bool(finding.place)
    text = f"at {places}: {finding.text.removeprefix(f'at {finding.place}: ')}"
    return replace(finding, text=text, place=places, member=name, point=None)


def _quantifier(scope: Scope, node: Quantifier, truth: bool) -> list[Finding]:
    assert node.body is not None
    if truth == (node.kind == "exists"):
        found = cases(scope, node)
        if isolated := [case for case in found if not case.neighbours and _truth_in(node, case) == truth]:
            return _in_case(node, isolated[0])
        return _on_curve(scope, node, [case for case in found if case.neighbours], truth)
    match node.kind, unnamed(node.body):
        case "exists", Op("~", (Bound(node.variable), printed)) if not isinstance(node.domain, Equilibria):
            return [unmatched_finding(node.domain, scope.value(node.domain), printed)]
    return _members(scope, node)


def _threshold(scope: Scope, node: Near) -> list[Finding]:
    name, printed, body = node.parameter, literal(node.printed), spelt(node.body)
    if (value := threshold(scope, node)) is not None:
        return [Finding(f"{body} holds at {name} = {show(value)}")]
    text = f"{body} holds at no {name} that prints as {printed}"
    findings = [Finding(text)]
    if values := true_values(scope, node):
        nears = [part for part in walk(node) if isinstance(part, Near)][: len(values)]
        texts = {near.parameter: literal(near.printed) for near in nears}
        shown = {own: show(value, max(6, len(texts[own]) + 2)) for own, value in values.items()}
        wrong = next((own for own, value in values.items() if not prints_as(value, texts[own])), name)
        where = listing([f"{own} = {value}" for own, value in shown.items()])
        does = "it does" if len(nears) == 1 else f"{spelt(nears[-1].body)} holds"
        text = f"{text}; {does} at {where}"
        findings = [Finding(text, wrong, texts[wrong], shown[wrong], is_formula=True, value=texts[wrong])]
    if (value := near_miss(scope, node, is_anywhere=not values)) is None and values:
        return findings
    there = why(with_parameter(scope, node, number(printed) if value is None else value), node.body)
    return findings + [_at(name, printed if value is None else show(value), finding) for finding in there]


def _rescaling(scope: Scope, change: Rescaling) -> list[Finding]:
    findings = []
    for state, old, new in zip(change.source.states, *sides(scope, change), strict=True):
        if not is_zero(old - new):
            subject = f"the rate of the original {state} (now {spelt(change.states[state])}) in the new time"
            text = f"{subject} is {show(old)} by the original equations, but {show(new)} by the rescaled ones"
            findings.append(Finding(text, subject, show(new), show(old)))
    return findings
