"""The equilibria that a paper names, and which of them each part of the text is about."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from odecheck.language.names import canonical
from odecheck.language.printing import to_text
from odecheck.language.syntax import Call, Name, Node, Number, Vector, names_in, walk
from odecheck.reading.claims.newton import Pattern
from odecheck.reading.claims.notation import Notation
from odecheck.reading.claims.sentences import Item, Math, Sentence, Word
from odecheck.reading.claims.symbols import head_name
from odecheck.reading.claims.trees import has_decimals, is_literal, is_zero

DESCRIPTIONS = ("free", "interior", "trivial")
_OF_POINTS = ("equilibrium", *DESCRIPTIONS, "stable", "unstable", "global", "saddle", "jacobian", "converges")
#: A coordinate for each state of the model; None for one that the tuple leaves out.
Coordinates = tuple[Node | None, ...]


@dataclass(frozen=True, eq=False)
class Printing:
    """A tuple in the text.

    `is_announced`: it has a name or is called an equilibrium. `is_rounded`: it is an example.
    """

    math: Math
    coordinates: Coordinates
    is_announced: bool
    is_rounded: bool


@dataclass(eq=False)
class Point:
    """`own` has the symbols of its coordinates, such as `x^*`, with their states.

    `kind` is a description, or `unknown`.
    """

    name: str
    pattern: Pattern
    kind: str = ""
    own: dict[str, str] = field(default_factory=dict)
    printings: list[Printing] = field(default_factory=list)
    #: The paper's formula, in the parameters alone; and whether that is an equilibrium.
    formula: Node | None = None
    is_sound: bool = False

    @property
    def label(self) -> str:
        """One without a name is called by its description, or by its coordinates if they are short."""
        if self.name:
            return self.name.rstrip("^")
        texts = [to_text(item) for each in self.printings[:1] for item in each.coordinates if item]
        is_short = len(texts) == len(self.pattern) < 4 and all(text.isalnum() for text in texts)
        plain = canonical("_".join(["E", *texts])) if is_short else "E_in" if all(self.pattern) else "E_b"
        return {"free": "DFE", "trivial": "origin"}.get(self.kind, plain)


class Points:
    """`mentions` has the items that name or describe a point; `focus` has the point in hand at every item."""

    def __init__(
        self, sentences: Sequence[Sentence], notation: Notation, printed: Sequence[str], free: Pattern
    ) -> None:
        self.notation, self._printed, self._states = notation, printed, list(notation.model.states)
        self._patterns = {"free": free, "interior": (True,) * len(free), "trivial": (False,) * len(free)}
        self.all: list[Point] = []
        self._unknown: dict[str, Point] = {}
        self.mentions: dict[Item, Point] = {}
        self.focus: dict[Item, Point | None] = {}
        for sentence, previous in zip(sentences, [None, *sentences], strict=False):
            for math in sentence.maths:
                self._add(math, sentence.has(*_OF_POINTS) or bool(previous and previous.has("equilibrium")))
        self._follow(sentences)

    def described(self, kind: str, order: int = 0) -> Point:
        """The point that is called so, or else looks so; a new one if the paper prints none."""
        fits = [each for each in self.all if each.kind == kind]
        fits = fits or [each for each in self.all if each.pattern == self._patterns[kind]]
        if not fits:
            self.all.append(Point("", self._patterns[kind], kind))
        return _nearest(fits or self.all[-1:], order)

    def refocus(self, math: Math, point: Point | None) -> None:
        """A formula that is right for a point shows what is under discussion, until another is mentioned."""
        items = list(self.focus)
        for item in items[items.index(math) :] if point and self.focus[math] is not point else ():
            sentence = item.sentence if isinstance(item, Math) else math.sentence
            if item is not math and (item in self.mentions or sentence.section != math.sentence.section):
                break
            self.focus[item] = point

    def _add(self, math: Math, is_topical: bool) -> None:
        chain, notation = self.notation.of(math), self.notation
        sides = [side for side in chain.equals if side]
        is_place = bool(sides) and notation.is_jacobian(sides[0])
        if is_place:
            sides = list(sides[0].args) if isinstance(sides[0], Call) else []
            sides = [Vector(tuple(sides))] if len(sides) > 1 else sides
        name = next(filter(None, map(head_name, sides[:1])), "")
        tuples = [each for side in sides if (each := self._items(side, name))]
        if not tuples or len(tuples) < len(sides) - 1 or (name in notation.declared and len(self._states) == 1):
            return
        before = [item.signal for item in math.sentence.before(math)]
        cue = next((signal for signal in before if signal in (*_OF_POINTS, "start")), "")
        is_known = any(each.name == name for each in self.all if name)
        has_letter = name in notation.symbols and notation.symbols[name].base in ("E", "P")
        if not (is_known or is_place or (has_letter and cue != "start") or (is_topical and cue != "start")):
            return
        header = next(filter(None, map(self._header, tuples)), None)
        ordered = [own for items in tuples if (own := self._ordered(items, header))]
        if not ordered or all(item == Name(state) for item, state in zip(ordered[-1], self._states, strict=True)):
            return
        coordinates = ordered[-1]
        point = self._point(name, coordinates, math.order)
        for item, state in (pair for each in ordered for pair in zip(each, self._states, strict=True)):
            if isinstance(item, Name) and notation.decorated(item.name) == state:
                point.own[item.name] = state
        is_restated = any(each.coordinates != coordinates for each in point.printings)
        # Where there are parameters, whole numbers such as `(40, 15)` come from an example too.
        is_large = (
            bool(notation.model.parameters)
            and any(isinstance(item, Number) and item.value > 2 for item in coordinates)
            and not any(
                isinstance(node, Number) and node.value > 2 for node in walk(*notation.model.equations.values())
            )
        )
        is_rounded = all(map(is_literal, coordinates)) and (has_decimals(*coordinates) or is_restated or is_large)
        words = before[: before.index("math")] if "math" in before else before
        is_announced = not is_place and (bool(name) and (is_known or has_letter or "equilibrium" in before))
        is_announced |= not is_place and any(signal in ("equilibrium", *DESCRIPTIONS) for signal in words[:4])
        listed = [item for item in math.sentence.before(math) if item.signal not in (",", "and")][:1]
        is_announced |= any(each.is_announced and [each.math] == listed for own in self.all for each in own.printings)
        point.printings.append(Printing(math, coordinates, is_announced, is_rounded))
        point.kind = point.kind or next((signal for signal in words[:12] if signal in DESCRIPTIONS), "")
        self.mentions[math] = point

    def _items(self, side: Node, name: str) -> tuple[Node, ...] | None:
        """Those of a tuple that could be a point: no state takes part in arithmetic there."""
        if len(self._states) == 1:
            is_value = self.notation.decorated(name) in self._states and side != Name(name)
            items: tuple[Node, ...] = (side,) * (is_value and bool(self.notation.symbols[name].marks))
        elif (isinstance(side, Vector) and (side.point or name[:1] in ("E", "P", "J"))) or (
            isinstance(side, Call) and side.function in self.notation.symbols
        ):
            items = side.items if isinstance(side, Vector) else side.args
            items = items * (len(items) > 1)
        else:
            return None
        for item in items:
            is_start = any(isinstance(node, Call) and node.function in (*self._printed, "lie") for node in walk(item))
            if (
                is_start
                or isinstance(item, Vector)
                or (not isinstance(item, Name) and names_in(item) & {*self._states})
            ):
                return None
        return items or None

    def _header(self, items: Sequence[Node]) -> list[str] | None:
        """The states that a tuple such as `(S^*, I^*)` stands for."""
        names = [head_name(item) for item in items]
        states = [name if name in self._printed else self.notation.decorated(name) or "" for name in names]
        own = {*states} & {*self._printed}
        # A class that was eliminated may still have its place in the tuple.
        is_longer = all(names) and own >= {*self._states} and len(own) == len(items) - 1
        return states if len(own) == len(items) or is_longer else None

    def _ordered(self, items: Sequence[Node], header: list[str] | None) -> Coordinates | None:
        """A tuple may have the counters that the model leaves out, and lack last states that feed nothing back."""
        order = header or (self._printed if len(items) == len(self._printed) else self._states[: len(items)])
        rates = (rate for state, rate in self.notation.model.equations.items() if state in order)
        if len(order) != len(items) or names_in(*rates) & ({*self._states} - {*order}):
            return None
        return tuple(dict(zip(order, items, strict=True)).get(state) for state in self._states)

    def _point(self, name: str, coordinates: Coordinates, order: int) -> Point:
        is_free = all(
            item is None or is_zero(item) != own for item, own in zip(coordinates, self._patterns["free"], strict=True)
        )
        pattern = self._patterns["free"] if is_free else tuple(not is_zero(item) for item in coordinates)
        if len(pattern) == 1:
            name = "" if name.endswith("star") and name[:-5] in self._states else name
        for point in self.all:
            is_same = any(each.coordinates == coordinates for each in point.printings)
            if (point.name, point.pattern) == (name, pattern) if name else is_same:
                return point
        self.all.append(Point(name, pattern))
        return self.all[-1]

    def _named(self, item: Item, order: int) -> Point | None:
        if isinstance(item, Word):  # Converters leave `E_1` outside the dollars.
            names = [canonical(item.text.replace("^*", "_star"))] if len(item.text) > 1 else []
        else:
            sides = self.notation.of(item).sides
            calls = [node for node in walk(*sides) if isinstance(node, Call) and len(node.args) == 1]
            names = [head_name(node) for node in (*sides[: len(sides) == 1], *(each.args[0] for each in calls))]
        for name in filter(None, names):
            if fits := [point for point in self.all if name in (point.name, point.name.replace("_", ""))]:
                return _nearest(fits, order)
            if self._looks_like_a_point(name):
                return self._unknown.setdefault(name, Point(name, self._patterns["interior"], "unknown"))
            if name in ("DFE", "EE"):
                return self.described("free" if name == "DFE" else "interior", order)
        return None

    def _looks_like_a_point(self, name: str) -> bool:
        """`E_3` beside `E_1` and `E_2` is a point whose coordinates were not found.

        It must not pass for the last one.
        """
        letters = {point.name[0] for point in self.all if point.name} | {"E"}
        is_taken = name in self.notation.declared or any(name in point.own for point in self.all)
        return name[0] in letters and not is_taken and bool(re.fullmatch(r".(_?[0-9]|_\w+|0\^)", name))

    def _follow(self, sentences: Sequence[Sentence]) -> None:
        current: Point | None = None
        order, subject = 0, None
        for sentence, previous in zip(sentences, [None, *sentences], strict=False):
            order = next((math.order for math in sentence.maths), order)
            for item in sentence.items:
                if item not in self.mentions and (point := self._named(item, order)):
                    self.mentions[item] = point
            for at, item in enumerate(sentence.items):
                # A description beside a name is no second mention.
                beside = [
                    each
                    for each in sentence.items[max(0, at - 1) : at + 8]
                    if each.signal in (*DESCRIPTIONS, "math") or each in self.mentions
                ]
                following = beside[beside.index(item) + 1 :] if item in beside else []
                if item.signal in DESCRIPTIONS and not any(each in self.mentions for each in following[:1]):
                    self.mentions[item] = self.described(item.signal, order)
            mentioned = [self.mentions[item] for item in sentence.items if item in self.mentions]
            if previous and previous.section != sentence.section:
                current = None
            if previous and previous.in_theorem and not sentence.in_theorem:
                current = subject or current
            if sentence.in_theorem and (mentioned or not (previous and previous.block is sentence.block)):
                subject = mentioned[0] if mentioned else None
            current = mentioned[0] if mentioned else current
            for item in sentence.items:
                self.focus[item] = current = self.mentions.get(item, current)


def _nearest(points: Sequence[Point], order: int) -> Point:
    """The one printed last before this place, or else first after it."""

    def distance(point: Point) -> tuple[bool, int]:
        places = [each.math.order for each in point.printings]
        return min(((place > order, abs(place - order)) for place in places), default=(True, 0))

    return min(points, key=distance)
