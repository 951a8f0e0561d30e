"""Statements as a paper's authors would write them: in words and their own symbols, with none of our names.

What is built here is a *phrase*: text in which each formula stands between two MARKs. A formula is arithmetic of the
claim language. Users' text cannot hold a MARK, since it has been made printable.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping
from contextlib import suppress

from odecheck.errors import InputError
from odecheck.files.objects import Paper, Statement
from odecheck.language.names import GREEK_LETTERS, canonical
from odecheck.language.parser import parse
from odecheck.language.printing import to_text
from odecheck.language.syntax import (
    Call,
    Coordinate,
    Index,
    Name,
    Near,
    Node,
    Op,
    Quantifier,
    Vector,
    map_children,
)
from odecheck.language.table import ALIASES, TABLE
from odecheck.reporting.escaping import one_line
from odecheck.reporting.unicode import with_signs

MARK = "\0"
#: A formula that is longer than this, as text, is of no use in a sentence.
_LONGEST = 110
_SYMBOL = re.compile(
    rf"(?:{'|'.join(GREEK_LETTERS.values())}|[^\W\d_])[0-9]*(?:_[^\W_]{{1,3}})*(?:_?(?:star|prime|bar|hat|tilde))?"
)
_NAME = re.compile(r"(?<![\w.])[^\W\d]\w*")
#: A letter with an index or a star.
_INDEXED = re.compile(r"(?<![A-Za-z]{2})[^\W\d_][0-9]+(?!\.?[0-9])|[^\W\d_]\*")

_WORDS = {name: row.words for name, row in TABLE.items() if row.words}
_JOINED = {"and": "{} and {}", "or": "{} or {}", "implies": "if {}, then {}", "iff": "{} exactly when {}"}
_JOINED |= {"not": "it is not so that {}", "in": "{} is among {}", "==": "{} is {}", "~": "{} is {}"}
_JOINED |= {"!=": "{} is not {}", "<": "{} is below {}", ">": "{} is above {}"}
_JOINED |= {"<=": "{} is at most {}", ">=": "{} is at least {}"}
_SETS = {"interior": "interior equilibri", "equilibria": "equilibri"}


class Unsayable(Exception):
    """There is no short way to say it without our own names."""


def marked(formula: str) -> str:
    return MARK + formula + MARK


def with_symbols(text: str, names: Collection[str] = (), states: Collection[str] = ()) -> str:
    """A user's words, with `E1` and `x*` set as symbols. Within a longer word, it takes a name that is known."""

    def symbol(found: re.Match[str]) -> str:
        name = canonical(found[0].removesuffix("*"))
        if found[0].endswith("*"):
            return marked(f"{name}_star") if name in states else found[0]
        around = found.string[found.start() - 1 : found.start()] + found.string[found.end() : found.end() + 1]
        return marked(name) if name in names or not re.search(r"\w", around) else found[0]

    return _INDEXED.sub(symbol, one_line(text))


def papers_names(paper: Paper) -> frozenset[str]:
    """The `let`s that are the paper's own symbols: those of drafted claims, and those that a claim's words use."""
    texts = (text for c in paper.claims for text in (c.says, c.where, c.erratum and c.erratum.note) if text)
    words = {canonical(name) for text in texts for name in _NAME.findall(text)}
    return frozenset(
        name
        for claim in paper.claims
        for name, let in claim.statement.definitions.items()
        if _SYMBOL.fullmatch(name) and not let.arguments and (claim.drafted or (name in words and name != "a"))
    )


class Notation:
    """Says the parts of one statement. The `let`s that are not `kept` are written out."""

    def __init__(self, statement: Statement, kept: Collection[str]) -> None:
        problem = statement.problem
        self._lets, self._states = statement.definitions, list(problem.model.states)
        self._own = {*self._states, *problem.model.parameters, *problem.source.parameters, *problem.symbols, *kept}
        self._own |= set(problem.source.states)
        # An equilibrium that a quantifier speaks of. In an epidemic, E* would be the exposed.
        self._star = Name(next((letter for letter in "EPXQ" if letter not in self._states), "Z") + "_star")

    def said(self, text: str, point: str = "") -> str:
        """A statement or a quantity of the claim language, in which `point` may stand for some equilibrium."""
        try:
            return self._words(self._opened(parse(text, {*self._own, *self._lets}), {point: self._star}))
        except (InputError, RecursionError):
            raise Unsayable from None

    def symbol_for(self, name: str) -> str | None:
        """The paper's symbol with which a name of ours begins: y* for `y_star_E3`."""
        known = {*self._own, *(f"{state}_star" for state in self._states)}
        starts = (name.rsplit("_", cut)[0] for cut in range(name.count("_") + 1))
        return next((start for start in starts if start in known), None)

    def prose(self, text: str) -> str:
        return with_symbols(text, {*self._own, *self._lets}, self._states)

    def evidence(self, text: str, point: str | None = None, member: str | None = None) -> str:
        """A value, or a finding's text without the names that only we give to its `point` and its `member`."""
        text = one_line(text)
        if point and point not in self._own:
            text = text.removeprefix(f"{point} = ")
        if member:
            text = text.replace(f"at {member} = ", "at ", 1)
        names = {name for name in _NAME.findall(text) if len(name) > 1}
        if re.search(r"\w[(\[]|[*^`]|\w\.[^\W\d]", text) or names & (self._lets.keys() - self._own):
            raise Unsayable
        text = with_signs(text)
        return _NAME.sub(lambda found: marked(found[0]) if found[0] in names & self._own else found[0], text)

    def _opened(self, node: Node, local: Mapping[str, Node]) -> Node:
        match node:
            case Name(name) if name in local:
                return local[name]
            case Name(name) if name in self._lets and name not in self._own and not self._lets[name].arguments:
                return self._opened(self._lets[name].body, {})
            case Call(name, parts) if name in self._lets and self._lets[name].arguments:
                let = self._lets[name]
                values = (self._opened(part, local) for part in parts)
                return self._opened(let.body, dict(zip(let.arguments, values, strict=False)))
            case Quantifier(_, variable, Name("interior" | "equilibria")):
                local = {**local, variable: self._star}
            case Quantifier(_, variable):
                local = {**local, variable: Name("lambda")}
        return map_children(node, lambda child: self._opened(child, local))

    def _words(self, node: Node) -> str:
        with suppress(Unsayable):
            if len(text := to_text(self._formula(node))) <= _LONGEST:
                return marked(text)
        match node:
            case Op("==" | "~", (Call("eigenvalues"), _) as parts):
                return "{} are {}".format(*map(self._words, parts))
            case Op(op, parts) if op in _JOINED:
                return _JOINED[op].format(*map(self._words, parts))
            case Index(Call("charpoly", (point,)), (place,)):
                power = len(self._states) + 1 - place
                term = f"the coefficient of {marked(f'lambda^{power}' if power > 1 else 'lambda')}"
                return f"{term if power else 'the constant term'} in {self._words(Call('charpoly', (point,)))}"
            case Call("charpoly", (point, value)) if value != Name("lam"):
                return f"the value at {self._words(value)} of {self._words(Call('charpoly', (point,)))}"
            case Call("count", (Name(name),)) | Quantifier("count", _, Name(name), None) if name in _SETS:
                return f"the number of {_SETS[name]}a"
            case Call("globally_stable", (point, region)):
                return f"{self._words(Call('globally_stable', (point,)))} for the starts at which {self._words(region)}"
            case Call(function, parts) if function in _WORDS:
                shown = parts[: _WORDS[function].count("{}")]
                return _WORDS[function].format(*map(self._words, shown))
            case Quantifier(kind, _, domain, body) if body:
                return self._quantified(kind, domain, self._words(body))
            case Near(parameter, printed, body):
                return f"{self._words(body)} at {self._words(Op('~', (Name(parameter), printed)))}"
        raise Unsayable

    def _quantified(self, kind: str, domain: Node, body: str) -> str:
        if isinstance(domain, Name) and domain.name in _SETS:
            members, star = _SETS[domain.name], marked(self._star.name)
            if kind == "count":
                return f"the number of {members}a {star} at which {body}"
            return f"at {'each' if kind == 'forall' else 'some'} {members}um {star}, {body}"
        if kind == "count":
            raise Unsayable
        return f"for {'each' if kind == 'forall' else 'one'} {marked('lambda')} among {self._words(domain)}, {body}"

    def _formula(self, node: Node) -> Node:
        """The same in symbols that need no explaining."""
        match node:
            case Name("state"):
                return Vector(tuple(map(Name, self._states)), point=True)
            case Name("lam"):
                return Name("lambda")
            case Name(name) if name not in (*self._own, self._star.name, "lambda"):
                raise Unsayable
            case Coordinate(Vector(items), state) if len(items) == len(self._states):
                return self._formula(items[self._states.index(state)])
            case Coordinate(Name(name), state):
                return node if name in self._own else Name(f"{state}_star")
            case Index(Call("jacobian", (point,)), (row, column)):
                return self._at(f"J{row}{column}", point)
            case Call("jacobian", (point,)):
                return self._at("J", point)
            case Index(Call("rhs", (point,)), (place,)) if self._is_general(point):
                return Call("lie", (Name(self._states[place - 1]),))
            case Call(function) if function in _WORDS or not _is_standard(function):
                raise Unsayable
            case Op("and" | "or" | "not" | "implies" | "iff" | "in") | Quantifier() | Near() | Index() | Coordinate():
                raise Unsayable
        return map_children(node, self._formula)

    def _is_general(self, point: Node) -> bool:
        return self._formula(point) == self._formula(Name("state"))

    def _at(self, name: str, point: Node) -> Node:
        return Name(name) if self._is_general(point) else Call(name, (self._formula(point),))


def _is_standard(function: str) -> bool:
    """Whether mathematics has a sign for it."""
    row = TABLE.get(ALIASES.get(function, function))
    return bool(row and (row.sign or row.latex))
