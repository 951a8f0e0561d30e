"""The hypotheses that a sentence states: where each starts and ends, and its comparisons."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise, takewhile
from typing import NamedTuple

from odecheck.language.syntax import Call, Name, Node, Op, map_children, names_in, walk
from odecheck.language.trees import is_op
from odecheck.reading.claims.points import Point
from odecheck.reading.claims.reader import Reader
from odecheck.reading.claims.sentences import Item, Math, Sentence, Word
from odecheck.reading.claims.symbols import head_name
from odecheck.reading.claims.trees import ONE, ZERO, has_decimals, is_literal

KINDS = ("stable", "unstable", "global", "saddle", "node", "spiral", "center")
BIFURCATIONS = ("hopf", "transcritical", "fold", "pitchfork", "bogdanov_takens", "forward", "backward")
OF_SYSTEM = ("bounded", "nonnegative", "invariant", "persistent", "cycles")
PROPERTIES = (*KINDS, *BIFURCATIONS, *OF_SYSTEM, "exists", "has", "converges", "neutral")
COUNTS = ("unique", "two", "none")
_OPENERS = ("if", "iff", "only_if", "assume", "for", "because")
_JOINERS = ("and", "or", ",", "that_is")
_MIXED = "It mixes `and` with `or`."
_WORDY = ("", "reference", "change", "cited", "stability", "existence", *PROPERTIES)
_MOST_WORDS = 4  # Unknown ones beside an inequality, as in `the infection rate satisfies`.
_LABEL = re.compile(r"\(?([HAC])_?([0-9])\)?")


class Part(NamedTuple):
    """One comparison, with its symbols as the paper writes them."""

    math: Math
    node: Op


@dataclass(eq=False)
class Condition:
    """The items from `start` to `end` of a sentence. `trouble` says which part of it could not be read."""

    signal: str
    start: int
    end: int
    is_suffix: bool
    parts: list[Part] = field(default_factory=list)
    #: Points that are supposed to exist.
    points: list[Point] = field(default_factory=list)
    joiner: str = "and"
    trouble: str = ""
    #: The opposite of its one comparison is meant: `if (3) is reversed`.
    is_reversed: bool = False


def strict(node: Node) -> Node:
    """On the boundary of a condition the linearisation is silent, so that is no place to fault a paper."""
    if isinstance(node, Op) and node.op in ("<=", ">="):
        return Op(node.op[0], node.args)
    return map_children(node, strict) if is_op(node, "and", "or") else node


def has_bound(condition: Condition) -> bool:
    """Whether it compares something with a number other than 0 and 1."""
    return any(is_literal(side) and side not in (ZERO, ONE) for part in condition.parts for side in part.node.args)


def _label(item: Item) -> str:
    """The `H1` of `(H_1)`."""
    found = isinstance(item, Word) and _LABEL.fullmatch(item.text)
    return found[1] + found[2] if found else ""


class Conditions:
    """`of` has those of each sentence."""

    def __init__(self, reader: Reader) -> None:
        self.reader = reader
        self._labelled = {label: math.formula for math in reader.maths for label in math.formula.labels}
        #: The inequalities of each hypothesis that has a name; none if it has more than those, or two meanings.
        self._named: dict[str, list[Math]] = {}
        self._name_hypotheses()
        self.of = {sentence: list(self._conditions(sentence)) for sentence in reader.sentences}
        self._join_lists()
        self._find_reversed()
        stated = [each for own in self.of.values() for each in own if each.signal != "because"]
        #: The formulas that stand in a hypothesis, and so claim nothing.
        self.conditions = {part.math for each in stated for part in each.parts}
        self.conditions.update(*self._named.values())

    def _name_hypotheses(self) -> None:
        """`(H1) a > b` lasts to the next name. Where `(H1)` is used, a mark or a word comes before any formula."""
        for sentence in self.reader.sentences:
            for at, item in enumerate(sentence.items):
                if not (label := _label(item)):
                    continue
                own = list(takewhile(lambda each: not _label(each), sentence.items[at + 1 :]))
                own = own[[each.signal for each in own[:1]] == [":"] :]
                if label not in self._named or (own and isinstance(own[0], Math) and self._is_relation(own[0])):
                    condition = Condition("if", 0, 0, is_suffix=True)
                    self._fill(condition, own)
                    maths = list(dict.fromkeys(part.math for part in condition.parts))
                    is_whole = not condition.trouble and not any(each.signal in ("", "or", "reversed") for each in own)
                    is_whole = is_whole and all(each in maths for each in own if isinstance(each, Math))
                    if own[:1] == maths[:1] != [] or label in self._named:
                        self._named[label] = maths * (is_whole and label not in self._named)

    def _find_reversed(self) -> None:
        """`If the inequality is reversed` means that of the condition before it."""
        found = [(sentence, each) for sentence, own in self.of.items() for each in own]
        for (earlier, before), (sentence, each) in zip([*found[:1], *found], found, strict=False):
            if each.is_reversed and not each.parts and not before.trouble and sentence.number - earlier.number < 2:
                each.parts = list(before.parts)
            if each.is_reversed and len(each.parts) != 1:
                each.trouble = "It is not clear which inequality is reversed."

    def crossing(self, sentence: Sentence) -> Condition | None:
        """`As K passes through K_H = ...` as the equation `K = ...`."""
        reader, parts = self.reader, []
        for math in sentence.maths:
            sides = reader.chain(math).equals
            head, last = head_name(sides[0]), sides[-1]
            name = head if head in reader.model.parameters else reader.notation.decorated(head)
            if name and name in reader.model.parameters and last and last != Name(name) and not has_decimals(last):
                parts.append(Part(math, Op("==", (Name(name), last))))
        parts.sort(key=lambda part: isinstance(part.node.args[1], Name))
        return Condition("if", 0, 0, is_suffix=False, parts=parts[:1]) if parts else None

    def _join_lists(self) -> None:
        """A theorem that ends on `if the following hold:` may give each condition a sentence of its own."""
        condition = None
        for previous, sentence in pairwise(self.reader.sentences):
            ending = [each for each in self.of[previous] if each.end >= len(previous.items) - 1 and each.is_suffix]
            condition = ending[0] if ending else condition
            is_bare = (
                not self.of[sentence]
                and not sentence.has(*PROPERTIES, "eigenvalue", "jacobian", "equilibrium")
                and any(map(self._is_relation, sentence.items))
            )
            if condition and is_bare and sentence.in_theorem and sentence.block is previous.block:
                more = Condition("if", 0, 0, is_suffix=True)
                self._fill(more, sentence.items)
                is_uniform = "or" not in (condition.joiner, more.joiner) and not previous.has("or")
                condition.trouble = (
                    (condition.trouble * bool(condition.parts) or more.trouble) if is_uniform else _MIXED
                )
                condition.parts += more.parts
            elif len(sentence.items) > 2:
                condition = None

    def comparisons(self, math: Math) -> list[Part] | None:
        """Those of a chain, without what only defines a symbol or speaks of time and starts.

        None if it is unreadable.
        """
        reader, chain = self.reader, self.reader.chain(math)
        starts = (
            node
            for node in walk(*chain.sides)
            if isinstance(node, Call) and node.function in reader.paper.printed_states
        )
        is_start = chain.trouble and "(0)" in "".join(token.text for token in math.tokens)
        if is_start or any(starts) or reader.notation.time in names_in(*chain.sides) - reader.notation.declared:
            return []
        if chain.trouble:
            return None
        name = head_name(chain.sides[0])  # As in `x_0 > 0`.
        if (
            reader.notation.decorated(name) in reader.model.states
            and name not in reader.definitions.by_name
            and not reader.definitions.is_marked(name)
            and not any(name in point.own for point in reader.points.all)
        ):
            return []
        is_definition = any(
            not each.is_number and each.name not in reader.model.parameters
            for each in reader.definitions.made_by.get(math, ())
        )
        parts = []
        for at, (relation, pair) in enumerate(zip(chain.relations, pairwise(chain.sides), strict=True)):
            left = (
                chain.sides[0]
                if at == len(chain.equals) - 1 and is_definition and isinstance(chain.sides[0], Name)
                else pair[0]
            )
            is_value = relation in ("==", "~") and (
                has_decimals(pair[1]) or is_definition or math in reader.points.mentions
            )
            if left and pair[1] and not is_value and not (at and has_decimals(pair[0]) and is_literal(pair[0])):
                parts.append(Part(math, Op(relation.replace("~", "=="), (left, pair[1]))))
        return parts

    def _is_relation(self, item: Item) -> bool:
        if isinstance(item, Word):
            return item.signal in ("less", "greater") or bool(self._referred(item))
        chain = self.reader.chain(item)
        is_point = item in self.reader.points.mentions and not {*chain.relations} - {"==", "~"}
        return bool(chain.relations or chain.trouble) and not is_point

    def _referred(self, word: Word) -> list[Math]:
        """The inequalities that `(3.2)` or `(H1)` stands for."""
        formula = self._labelled.get(word.text.strip("()")) if word.signal == "reference" else None
        if not formula:
            return self._named.get(_label(word), [])
        maths = [math for math in self.reader.maths if math.formula is formula]
        return maths if any({*self.reader.chain(math).relations} - {"==", "~"} for math in maths) else []

    def _conditions(self, sentence: Sentence) -> Iterator[Condition]:
        items, at, is_open = sentence.items, 0, False
        while at < len(items):
            signal = items[at].signal
            is_open = is_open or signal in (*PROPERTIES, *COUNTS)
            is_listed = is_open and sentence.in_table and self._is_relation(items[at])
            is_weak = signal in ("assume", "for", "because") and not any(
                map(self._is_relation, items[at + 1 : at + 5 + 6 * (signal == "assume")])
            )
            if not is_listed and (
                signal not in _OPENERS
                or is_weak
                or (
                    signal == "for"
                    and any(
                        each.signal in PROPERTIES or each in self.reader.points.mentions
                        for each in items[at + 1 : at + 3]
                    )
                )
            ):
                at += 1
                continue
            before = [item.signal for item in items[:at][::-1] if item.signal != "filler"][:1]
            has_property = any(item.signal in (*PROPERTIES, *COUNTS) for item in items[:at])
            is_suffix = (has_property or before == ["math"]) and (
                is_open if before == [","] else not {*before} & {"and", "but", ";", "then", ":"}
            )
            start = at + (not is_listed)
            condition = Condition("if" if is_listed else signal, at, self._end(items, start, is_suffix), is_suffix)
            self._fill(condition, items[start : condition.end])
            yield condition
            at, is_open = max(condition.end, at + 1), False

    def _end(self, items: Sequence[Item], start: int, is_suffix: bool) -> int:
        """Where the main clause takes over: after the last comparison, or at a mark that ends a condition in words."""
        last = None
        for at in range(start, len(items)):
            item, rest = items[at], [each for each in items[at + 1 :] if each.signal != "filler"]
            is_point = item in self.reader.points.mentions
            if self._is_relation(item):
                last = at + 1
            elif item.signal in ("then", ";", ".", "but", "otherwise") or (
                item.signal in ("where", "if", "iff") and last
            ):
                if item.signal != ";" or not (rest and self._is_relation(rest[0])):
                    return at
            elif item.signal == "," and not (
                rest and (isinstance(rest[0], Math) or rest[0].signal in ("and", "or", "that_is", "reference"))
            ):
                return at
            elif last and (is_point or item.signal in (*PROPERTIES, *COUNTS)):
                is_existence = any(each.signal == "exists" for each in items[at : at + 2]) and not is_suffix
                if not (is_existence and any(each.signal == "and" for each in items[last:at])):
                    return last
        return len(items)

    def _fill(self, condition: Condition, items: Sequence[Item]) -> None:
        cuts = [-1, *(at for at, item in enumerate(items) if item.signal in _JOINERS), len(items)]
        joiners = {item.signal for item in items[:-1] if item.signal in ("and", "or")}
        condition.joiner = "or" if joiners == {"or"} else "and"
        condition.trouble = _MIXED * (len(joiners) > 1)
        condition.is_reversed = any(item.signal == "reversed" for item in items)
        if any(self._skips(*pair) for pair in pairwise(items)):
            condition.trouble = "It refers to a range of conditions."
        alone: list[Math] = []
        for run in (items[first + 1 : end] for first, end in pairwise(cuts)):
            relations = list(filter(self._is_relation, run))
            words = [item for item in run if isinstance(item, Word) and item.signal in _WORDY and item not in relations]
            bare = [item for item in run if isinstance(item, Math) and item not in relations]
            if (
                not relations
                and any(item.signal == "exists" for item in run)
                and not any(item.signal == "not" for item in run)
            ):
                condition.points += filter(None, [self.reader.points.focus[run[-1]]])
            elif not relations and bare and not words:
                alone += bare
            elif len(words) > _MOST_WORDS * bool(relations) or any(
                item.signal in ("not", "vague", "variant") or (item in words and _label(item)) for item in run
            ):
                condition.trouble = (
                    f"The words `{' '.join(word.text for word in run if isinstance(word, Word))[:60]}` are not read."
                )
            for item in relations:
                self._add(condition, item, alone or bare[-1:] * isinstance(item, Word))
                alone = []
        if alone or not (
            condition.parts or condition.points or condition.is_reversed or any(map(self._is_relation, items))
        ):
            condition.trouble = condition.trouble or "It is given in words."

    def _skips(self, first: Item, last: Item) -> bool:
        """Whether they are the ends of a range, as in `(H1)-(H3)` or `(4)-(6)`, with conditions between them."""
        if not (isinstance(first, Word) and isinstance(last, Word) and self._referred(first) and self._referred(last)):
            return False
        return self._referred(last)[0].order - self._referred(first)[-1].order > 1

    def _add(self, condition: Condition, item: Item, alone: Sequence[Math]) -> None:
        """`alone` are symbols that share the comparison: `a, b > 0`, or `R_0 is less than one`."""
        reader = self.reader
        heads = [(math, side) for math in alone if (side := reader.chain(math).sides[0])]
        if isinstance(item, Word) and item.signal in ("less", "greater"):
            heads = heads or [(each.math, each.bodies[0]) for each in filter(None, [reader.threshold])]
            condition.parts += [
                Part(math, Op("<" if item.signal == "less" else ">", (side, ONE))) for math, side in heads
            ]
            condition.trouble = condition.trouble or "It is given in words." * (not heads)
            return
        for math in self._referred(item) if isinstance(item, Word) else [item]:
            if (parts := self.comparisons(math)) is None:
                condition.trouble = reader.chain(math).trouble
            shared = [part.node for part in parts or ()][:1]
            condition.parts += [Part(own, Op(each.op, (side, each.args[1]))) for each in shared for own, side in heads]
            condition.parts += parts or ()
