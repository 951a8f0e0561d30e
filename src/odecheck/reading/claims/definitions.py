"""The formulas of a paper that give a symbol its meaning, and which of several is in force at a place."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from odecheck.language.names import canonical
from odecheck.language.syntax import Call, Matrix, Name, Node, Vector, children, names_in, walk
from odecheck.reading.claims.notation import Chain
from odecheck.reading.claims.points import Points
from odecheck.reading.claims.sentences import Math, Sentence
from odecheck.reading.claims.symbols import head_name
from odecheck.reading.claims.trees import is_literal

#: The nearest definition counts; the last one before, with `x^*` as the point in hand; the first one after.
Policy = Literal["near", "here", "ahead"]
_CONDITIONS = ("if", "iff", "only_if", "for")


@dataclass(frozen=True, eq=False)
class Definition:
    """`bodies` has the sides of its chain, from the last. `size` is the number of rows, if it is a matrix."""

    name: str
    math: Math
    arguments: tuple[str, ...]
    bodies: tuple[Node, ...]

    @property
    def size(self) -> int:
        return max((len(node.rows) for node in self.bodies if isinstance(node, Matrix)), default=0)

    @property
    def is_number(self) -> bool:
        return bool(self.bodies) and all(map(is_literal, self.bodies))


class Definitions:
    def __init__(self, sentences: Sequence[Sentence], points: Points) -> None:
        self._points, self._notation = points, points.notation
        self.by_name: dict[str, list[Definition]] = {}
        self.made_by: dict[Math, list[Definition]] = {}
        self._settled: dict[Definition, bool] = {}
        for math in (math for sentence in sentences for math in sentence.maths):
            for definition in self._in(math, self._notation.of(math)):
                self.by_name.setdefault(definition.name, []).append(definition)
                self.made_by.setdefault(math, []).append(definition)
        model = self._notation.model
        self._borrowing = {
            name: [each for each in own if each.bodies and set() < names_in(each.bodies[0]) <= model.parameters.keys()]
            for name, own in self.by_name.items()
            if name in self._notation.declared
        }

    def _in(self, math: Math, chain: Chain) -> Iterator[Definition]:
        sides, notation = list(chain.equals), self._notation
        if len(sides) < 2 or any(isinstance(side, Vector) and side.point for side in sides):
            return
        if isinstance(sides[0], Call) and sides[0].function in notation.model.states:
            return
        yield from self._entries(math, sides)
        several = [at for at in range(1, len(sides) - 1) if all(isinstance(side, Name) for side in sides[: at + 1])]
        for at in (0, *several, -1):  # `... = R_0` defines too, but only what has no definition yet.
            head, name = sides[at], head_name(sides[at])
            is_aside = any(item.signal == "where" for item in math.sentence.before(math))
            is_model = name in notation.model.definitions or (name in notation.model.states and not is_aside)
            if name not in notation.symbols or is_model:
                continue
            arguments = tuple(map(head_name, head.args)) if isinstance(head, Call) else ()
            if at and ((at < 0 and name in self.by_name) or name in notation.declared or not isinstance(head, Name)):
                continue
            is_at_point = notation.is_jacobian(head) or any(
                each.name in arguments for each in self._points.all if each.name
            )
            if not all(arguments) and not is_at_point:
                continue
            for own, each in self._names(name, chain):
                heads = each.equals[: len(several) + 1] if at >= 0 else each.equals[-1:]
                others = [side for side in each.equals[::-1] if side and side not in heads]
                others = [side for side in others if own not in names_in(side) and not _calls(side, own)]
                formulas = [side for side in others if not is_literal(side)]
                yield Definition(own, math, () if is_at_point else arguments, tuple(formulas or others))

    def _entries(self, math: Math, sides: Sequence[Node | None]) -> Iterator[Definition]:
        """A matrix of bare symbols names the entries of the matrix that it equals."""
        matrices = [side for side in sides if isinstance(side, Matrix)]
        if len(matrices) > 1 and len({tuple(map(len, each.rows)) for each in matrices}) == 1:
            for entry, other in zip(children(matrices[-1]), children(matrices[-2]), strict=True):
                for name, body in ((entry, other), (other, entry)):
                    if isinstance(name, Name) and re.search("[0-9][_,]?[0-9]", name.name) and name != body:
                        yield Definition(name.name, math, (), (body,))

    def _names(self, name: str, chain: Chain) -> list[tuple[str, Chain]]:
        """`\\lambda_{2,3} = a \\pm b` defines two symbols."""
        symbol = self._notation.symbols[name]
        if not chain.minus:
            return [(name, chain)]
        if indices := re.fullmatch(r"(\w+),(\w+)|([0-9])([0-9])", symbol.subscript):
            own = (index for index in indices.groups() if index)
            names = [canonical("_".join((symbol.base, index, *symbol.marks))) for index in own]
            return list(zip(names, (chain, chain.minus), strict=True))
        return []

    def is_marked(self, name: str) -> bool:
        """Whether it has a star, a bar or the like. `x_1` may be a coordinate too, but is more often something else."""
        symbol = self._notation.symbols.get(name)
        return symbol is not None and bool({*symbol.marks} - {"cal"} or symbol.label)

    def is_threshold(self, name: str) -> bool:
        """Whether `R_0` is a reproduction number, though R is a state."""
        is_defined = any(not each.is_number for each in self.by_name.get(name, ()))
        # `R_0^c` and `R_v^*` have an index that the state lacks, but so has the coordinate `R_1^*`.
        symbol = self._notation.symbols.get(name)
        is_indexed = bool(symbol and re.match("[0A-Za-z]", symbol.subscript)) and self._notation.decorated(name) == "R"
        is_indexed = is_indexed and not any(name in point.own for point in self._points.all)
        return is_defined and name.startswith("R") and (is_indexed or not self.is_marked(name))

    def is_made_of_defined(self, *nodes: Node | None) -> bool:
        """Whether it has only symbols that the analysis introduced, as `a_1 a_2 - a_3` has."""
        names, notation = names_in(*nodes), self._notation
        return bool(names) and all(
            name in self.by_name
            and name not in notation.declared
            and (self.is_threshold(name) or not notation.decorated(name))
            for name in names
        )

    def is_settled(self, definition: Definition) -> bool:
        """Whether each symbol in it, and in theirs, has one formula at most, so that it means the same everywhere."""
        if definition not in self._settled:
            self._settled[definition] = False
            used = [self.by_name.get(name, []) for name in {head_name(node) for node in walk(*definition.bodies)}]
            self._settled[definition] = all(
                len(own) == 1 and not own[0].is_number and self.is_settled(own[0])
                for own in used
                if own and own[0].name not in self._notation.declared
            )
        return self._settled[definition]

    def find(self, name: str, math: Math, policy: Policy, within: Sequence[Definition] = ()) -> Definition | None:
        every = [each for each in self.by_name.get(name, ()) if each not in within and each.math is not math]
        every = every or [each for each in self.by_name.get(name, ()) if each not in within]
        has_formula = any(not each.is_number for each in every)
        usable = [each for each in every if not each.is_number or self._is_value(each, math, has_formula)]
        usable = [each for each in usable if each.bodies] or usable
        if policy == "near":
            return min(usable, key=lambda each: self._distance(each.math, math), default=None)
        is_wrong_way = {each: (each.math.order > math.order) == (policy == "here") for each in usable}
        return min(usable, key=lambda each: (is_wrong_way[each], abs(each.math.order - math.order)), default=None)

    def _is_value(self, definition: Definition, math: Math, has_formula: bool) -> bool:
        """Whether `a = 1` gives a its meaning here. More often it is a case, or the result of an example."""
        own = definition.math
        if any(item.signal in _CONDITIONS for item in own.sentence.before(own)[:1]) or own is math:
            return False
        is_near = abs(own.sentence.number - math.sentence.number) <= 2
        return (is_near and not self.is_threshold(definition.name)) or not (has_formula or definition.name[0] == "R")

    def local(self, name: str, math: Math) -> Definition | None:
        """A letter of the model may serve for a moment as something else: `Ax^2 + Bx + C`, where `A = \\mu`.

        It does so in the sentence that says so, and wherever the other symbols that this defines are used.
        """
        notation = self._notation
        for each in self._borrowing.get(name, ()):
            fellows = {own.name for other in each.math.sentence.maths for own in self.made_by.get(other, ())}
            is_used = each.math.sentence is math.sentence and each.math.order > math.order
            is_beside = math not in self.made_by and bool(
                fellows & names_in(*notation.of(math).sides) - notation.declared
            )
            if is_beside or (is_used and name in notation.model.states):
                return each
        return None

    def _distance(self, defining: Math, using: Math) -> tuple[float, int]:
        """In sentences. What follows counts as further off, and so does what is said of another point."""
        apart = defining.sentence.number - using.sentence.number
        own, other = (self._points.focus[math] for math in (defining, using))
        distance = 3 * apart if apart > 0 else -apart
        distance += 30 * bool(apart and own and other and own is not other)
        distance += 10 * (apart > 0 and defining.sentence.section != using.sentence.section)
        return distance, abs(defining.order - using.order)


def _calls(side: Node, name: str) -> bool:
    return any(isinstance(node, Call) and node.function == name for node in walk(side))
