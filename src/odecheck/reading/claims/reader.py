"""One model's part of a paper, with all that the finders of statements share."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import product

from odecheck.language.latex.symbols import read_symbol
from odecheck.language.latex.tokens import split
from odecheck.language.syntax import Named, Node, Number, Op, names_in
from odecheck.reading.claims.definitions import Definition, Definitions
from odecheck.reading.claims.glossary import Context, Glossary
from odecheck.reading.claims.ledger import Case, Ledger
from odecheck.reading.claims.notation import Chain, Notation
from odecheck.reading.claims.points import Point, Points
from odecheck.reading.claims.screen import Reading, Screen
from odecheck.reading.claims.sentences import Item, Math, Sentence, Word
from odecheck.reading.claims.symbols import head_name
from odecheck.reading.claims.trees import ONE, Unreadable, equal, has_decimals, is_number
from odecheck.reading.claims.views import View
from odecheck.reading.document.document import Document
from odecheck.reading.model.models import PaperModel

#: From the meanings of some sides, and the view that they were taken in: what may be claimed.
Build = Callable[[list[Node], View], Iterable[Node]]
_FEW_STATES = 3  # With no more, every pattern of zeros is tried.
_OTHER_POINTS = 8
_CASES = 10
#: The equilibria of a harvest's economics solve other equations than the model's.
_ECONOMIC = "bio(e[ck]o)?n[oó]mi|optimal|[oó]p?tim[oa]$"
_IN_SHARES = "propor[tcsç]|normali[sz]|dividing"


def says(sentence: Sentence, stems: str) -> bool:
    """Whether a word starts in one of these ways, which serve in several languages."""
    return any(isinstance(item, Word) and re.search(rf"\b(?:{stems})", item.text.lower()) for item in sentence.items)


class Reader:
    def __init__(
        self,
        document: Document,
        paper: PaperModel,
        sentences: Sequence[Sentence],
        screen: Screen,
        aliases: dict[str, Node],
    ) -> None:
        self.document, self.paper, self.model, self.screen = document, paper, paper.model, screen
        self.sentences = [each for each in sentences if any(start <= each.start < end for start, end in paper.passages)]
        maths = [math for sentence in self.sentences for math in sentence.maths]
        self.notation = Notation(paper, maths)
        self.points = Points(self.sentences, self.notation, paper.printed_states, screen.natural_support())
        self.definitions = Definitions(self.sentences, self.points)
        self.glossary = Glossary(self.definitions, self.points, aliases)
        self.ledger = Ledger(screen, self._cases_at, self._is_of_variant)
        self.anywhere = View.anywhere(self.model)
        #: What the paper means by the reproduction number.
        self.threshold: Definition | None = None
        self._attached: dict[Math, Point] = {}
        self._views: dict[tuple[Point, Node | None], list[View]] = {}
        #: All but the model's own equations.
        self.maths = [math for math in maths if math.formula not in paper.system.formulas]
        size = len(self.model.states)
        every = (
            product((True, False), repeat=size) if size <= _FEW_STATES else [(True,) * size, screen.natural_support()]
        )
        screen.patterns = [*(point.pattern for point in self.points.all), *every]

    def chain(self, math: Math) -> Chain:
        return self.notation.of(math)

    def untaken(self) -> Iterator[tuple[Math, Chain]]:
        return ((math, self.chain(math)) for math in self.maths if math not in self.ledger.taken)

    def nearby(self, sentence: Sentence, before: int, after: int = 0) -> list[Sentence]:
        """This sentence and those around it in its section."""
        at = self._places[sentence]
        return [
            each for each in self.sentences[max(0, at - before) : at + after + 1] if each.section == sentence.section
        ]

    def is_about(self, sentence: Sentence, *signals: str, before: int = 1) -> bool:
        return any(each.has(*signals) for each in self.nearby(sentence, before))

    @cached_property
    def _places(self) -> dict[Sentence, int]:
        return {sentence: at for at, sentence in enumerate(self.sentences)}

    def views_of(self, point: Point | None) -> list[View]:
        """The best comes first: a wrong formula must not make all that is said of the point wrong."""
        if point is None:
            return [self.anywhere]
        if (key := (point, point.formula)) not in self._views:
            # `(0, 3)` is no name for another point on that axis.
            is_nameable = any(point.pattern) and (point.name or point.kind or point.own or point.is_sound)
            views = [View.by_zeros(point, self.model, self.screen.unknowns)] * bool(is_nameable or not point.formula)
            if point.formula:
                views.insert(0 if point.is_sound else len(views), View.by_formula(point, self.model))
            self._views[key] = views
        return self._views[key]

    def views_at(self, item: Item) -> list[View]:
        """Of the point in hand, of no point, and of the other points."""
        focus = self.points.focus[item]
        self.points.described("interior")
        others = [point for point in self.points.all if point is not focus][:_OTHER_POINTS]
        views = [
            *self.views_of(focus),
            self.anywhere,
            *(view.guessed for point in others for view in self.views_of(point)),
        ]
        return list(dict.fromkeys(views))

    def is_firm(self, view: View) -> bool:
        """Whether a failure in this view is the paper's.

        Among a line of equilibria, we may have taken the wrong one.
        """
        if view.point and view.point.kind == "unknown":
            return False
        return view.pattern is None or self.screen.is_isolated(view.node, view.pattern)

    def attach(self, nodes: Iterable[Node], point: Point | None) -> None:
        """Note that these whole entries or coefficients, where they are names, were defined for this point."""
        for node in nodes if point else ():
            inner = node.args[0] if isinstance(node, Op) and node.op == "neg" else node
            for math in self.glossary.defining(inner)[:1] if isinstance(inner, Named) else ():
                is_general = bool(names_in(*self.chain(math).sides) & self.model.states.keys())
                if point and self.points.focus[math] is point and not is_general:
                    self._attached.setdefault(math, point)

    def is_borrowed(self, trees: Iterable[Node], point: Point | None) -> bool:
        """Whether an `a_1` here has the meaning that it had at another point, because it got no new one."""
        return any(self._attached.get(math, point) is not point for math in self.glossary.defining(*trees))

    def is_exact(self, math: Math) -> bool:
        """Whether a formula reads in one way, and has no rounded numbers."""
        chain = self.chain(math)
        is_rounded = "~" in chain.relations or (
            has_decimals(*chain.sides) and not has_decimals(*self.model.equations.values())
        )
        # In `a\lambda^2 + b\lambda + c` and its roots, the letters need not be the model's.
        is_generic = {"b", "c"} <= names_in(*chain.sides) <= {"a", "b", "c", "lambda", head_name(chain.sides[0])}
        is_generic = is_generic and any(token.text == "lambda" for token in math.tokens)
        return not chain.is_ambiguous and not is_rounded and not is_generic

    def readings(
        self, context: Context, nodes: Sequence[Node | None], build: Build, views: Sequence[View], accuses: bool = False
    ) -> Iterator[Reading]:
        """In each view and under each policy: as an identity, then where the point exists.

        Only the first may accuse.
        """
        seen: list[tuple[Node, ...]] = []
        trouble = None
        for view in views:
            try:
                for trees in self.glossary.meanings(nodes, replace(context, view=view)):
                    for holds in build(trees, view):
                        needs_point = bool(names_in(holds) & view.unknowns) and view.point is not None
                        for given in dict.fromkeys([(), view.exists * needs_point]):
                            is_sure = accuses and given == view.exists * needs_point
                            if (holds, *given) not in seen:
                                seen.append((holds, *given))
                                is_sure = is_sure and self.is_exact(context.math) and (not given or self.is_firm(view))
                                yield Reading(holds, given, view.pattern if given else None, accuses=is_sure)
                        accuses = False
            except Unreadable as error:
                trouble, accuses = trouble or error, False
        if trouble and not seen:
            raise trouble

    def meaning(self, node: Node | None, math: Math, view: View | None = None) -> Node | None:
        """The likeliest, if it is whole."""
        with suppress(Unreadable):
            context = Context(math, view or self.anywhere)
            for (tree,) in self.glossary.meanings([node], context):
                if not self.glossary.strays(tree, context):
                    return tree
        return None

    def _is_of_variant(self, sentence: Sentence) -> bool:
        """Whether the text may be about a simpler or a richer model: `without harvesting`, `the special case`.

        The same words describe points (`in the absence of predators`), so a sentence that presents one does not count.
        """
        section = self.nearby(sentence, len(self.sentences))
        own = [
            each
            for each in section[-3:]
            if not sentence.in_theorem or each.block is sentence.block or each.has("assume")
        ]
        near = [each for each in (*section[:3], *own) if each.has("variant") and not each.has("reproduction")]
        if any(says(each, _ECONOMIC) for each in (section[0], *section[-2:])) or self._is_in_a_limit(sentence):
            return True
        return section[0].has("variant") or any(
            each.in_theorem or not any(item in self.points.mentions for item in each.items) for each in near
        )

    def _is_in_a_limit(self, sentence: Sentence) -> bool:
        """Whether a parameter tends to something there."""
        starts = (split(math.tokens, r"\to") for math in sentence.maths)
        symbols = (read_symbol(parts[0], 0) for parts in starts if len(parts) == 2 and len(parts[0]) == 1)
        return any(found and self.notation.model_name(found.symbol) in self.model.parameters for found in symbols)

    def has_special_case(self, sentence: Sentence) -> bool:
        return any(case.fixed for case in self._cases_at(sentence))

    def _cases_at(self, sentence: Sentence) -> list[Case]:
        """The special cases that the text may be in: each by itself, and those of this section together."""
        before = [case for case in self._cases if case.sentence.number <= sentence.number + 1]
        near = [case for case in before if case.sentence.section == sentence.section]
        cases = [case for case in before if case in near or case.sentence.has("assume")][::-1][:_CASES]
        together = tuple({name: value for case in near for name, value in case.fixed}.items())
        if "N" in self.model.parameters and any(says(each, _IN_SHARES) for each in self.nearby(sentence, _CASES)):
            cases.append(Case(sentence, (("N", Fraction(1)),), ()))
        return [*cases, *[Case(sentence, together, ())] * (len(near) > 1 and bool(together))]

    @cached_property
    def _cases(self) -> list[Case]:
        cases, parameters = [], self.model.parameters
        for sentence in self.sentences:
            fixed, ties = dict[str, Fraction](), []
            for math in sentence.maths:
                *lefts, right = self.chain(math).equals
                names = [name for name in map(head_name, lefts) if name in parameters]
                if isinstance(right, Number) and right.value.denominator == 1 and names:
                    fixed |= dict.fromkeys(names, right.value)
                elif len(lefts) == 1 and (names or right == ONE or sentence.has("if", "assume")):
                    view = self.views_of(self.points.focus[math])[0]
                    sides = [side for node in (lefts[0], right) if (side := self.meaning(node, math, view))]
                    is_tie = len(sides) == 2 and all(map(is_number, sides)) and not has_decimals(*sides)
                    if (
                        is_tie
                        and set() < names_in(*sides) <= parameters.keys()
                        and not self.screen.agreement(sides[0], sides[1], None)[0]
                    ):
                        ties.append(equal(*sides))
            cases += [Case(sentence, tuple(fixed.items()), tuple(ties[:2]))] * bool(fixed or ties)
        return cases
