"""What a claim speaks of: its points, the conditions under which they exist, and the side that the paper printed."""

from __future__ import annotations

from collections.abc import Iterator

from odecheck.hints.drafts import GIVEN, HOLDS, Draft, Edit
from odecheck.hints.terms import factors
from odecheck.language.syntax import Call, Coordinate, Name, Node, Number, Op, Quantifier, Vector, children, walk
from odecheck.language.table import TABLE, Trait, has
from odecheck.language.trees import is_op, whole
from odecheck.meaning.formal.question import ranges_of


def closed_nodes(draft: Draft) -> list[Node]:
    """The nodes under `holds` that mention no argument, quantifier's variable or further state: `given` could."""
    nodes = draft.below(draft.trees.get(HOLDS))
    local = {node.variable for node in nodes if isinstance(node, Quantifier)}
    local |= {name for let in draft.statement.definitions.values() for name in let.arguments}
    problem = draft.statement.problem
    local |= {"state", *problem.model.states.keys() - ranges_of(problem).keys()}
    mentions = {id(node) for node in nodes if isinstance(node, Name) and node.name in local}
    return [node for node in nodes if mentions.isdisjoint(map(id, walk(node)))]


def points_in(draft: Draft) -> list[Node]:
    """The points of the conclusion, each by its name if it has one."""
    found, closed = [], closed_nodes(draft)
    for node in closed:
        if isinstance(node, Coordinate):
            found.append(node.point)
        elif isinstance(node, Name) and isinstance(point := draft.opened(node), Vector) and point.point:
            found += [node] * (len(point.items) == len(draft.statement.problem.model.states))
        elif isinstance(node, Call) and not draft.let_of(node) and node.function in TABLE:
            found += node.args[:1] * TABLE[node.function].takes.startswith("point")
    return list(dict.fromkeys(found))


def _is_said_to_exist(draft: Draft, point: Node) -> bool:
    """Whether the conclusion says that the point or a coordinate is positive: to assume so begs the question."""
    coordinates = [Coordinate(point, state) for state in draft.statement.problem.model.states]
    for part in map(draft.opened, draft.conjuncts(draft.trees.get(HOLDS))):
        match part:
            case Call("positive" | "feasible", (subject,)) if subject == point:
                return True
            case Op("<" | "<=" | ">" | ">=", sides) if whole(0) in sides:
                if any(side in (*coordinates, *children(draft.opened(point))) for side in sides if side != whole(0)):
                    return True
    return False


def hypotheses(draft: Draft) -> Iterator[Edit]:
    """What papers leave unsaid: that a point exists, that a square root is real, that a denominator is positive."""
    points = [point for point in points_in(draft) if not _is_said_to_exist(draft, point)]
    found: list[Node] = [Call(test, (point,)) for point in points for test in ("positive", "feasible")]
    closed = closed_nodes(draft)
    for node in closed:
        if isinstance(node, Call) and node.function == "sqrt":
            found += [Op(op, (node.args[0], whole(0))) for op in (">=", ">")]
    for node in closed:
        if is_op(node, "/"):
            below = [factor for power, factor in factors(node) if power < 0 and not isinstance(factor, Number)]
            found += [Op(">", (factor, whole(0))) for factor in below]
    return (Edit("hypothesis", GIVEN, None, new) for new in dict.fromkeys(found))


def unlikely_sites(draft: Draft) -> set[int]:
    """The nodes that more likely say what is checked than what is printed, by their ids.

    In `jacobian(E)[1, 2] == -a*k` that is all on the left. In `A*xs^2 + B*xs + C == 0` it is the equation itself,
    which the formula for `xs` is to meet.
    """
    left: list[Node] = []
    right: list[Node] = []
    found: set[int] = set()
    for node in draft.below(draft.trees.get(HOLDS)):
        match node:
            case Op("==", (Op("+" | "-") as equation, Number(value))) if not value:
                found.update(map(id, walk(equation)))
            case Op("==", sides):
                first, second = sorted(sides, key=lambda side: not _speaks_of_model(draft, side))
                left, right = [*left, first], [*right, second]
    return found | {id(node) for node in draft.below(*left)} - {id(node) for node in draft.below(*right)}


def _speaks_of_model(draft: Draft, side: Node) -> bool:
    calls = [node for node in draft.below(side) if isinstance(node, Call) and node.function in TABLE]
    return any(has(call.function, Trait.MODEL) or set(TABLE[call.function].roles) - {"number"} for call in calls)
