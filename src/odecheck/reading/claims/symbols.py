"""Names for the symbols in a paper's statements: the model's own, and those that the paper brings in later."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

from odecheck.errors import InputError
from odecheck.language.latex.atoms import FUNCTIONS
from odecheck.language.latex.symbols import Symbol, Vocabulary, read_symbol
from odecheck.language.latex.tokens import (
    Tokens,
    closing,
    sign_at,
)
from odecheck.language.syntax import Call, Name, Node
from odecheck.reading.claims.sentences import Math
from odecheck.reading.model.models import PaperModel

RELATIONS = {
    "=": "==",
    r"\approx": "~",
    r"\gg": ">",
    r"\ll": "<",
    **{sign: sign for sign in ("<", "<=", ">", ">=", "!=")},
}


def head_name(node: Node | None) -> str:
    """The `f` of `f` or of `f(x)`."""
    return node.name if isinstance(node, Name) else node.function if isinstance(node, Call) else ""


class PaperSymbols(Vocabulary):
    """The model's symbols get the model's names. Any other gets a name too, which `symbols` leads back from."""

    def __init__(self, paper: PaperModel, maths: Iterable[Math]) -> None:
        model = self.model = paper.model
        super().__init__([*model.states, *model.parameters, *model.definitions])
        self._own, self.time = paper.vocabulary, paper.vocabulary.time
        self.symbols: dict[str, Symbol] = {}
        self._is_ambiguous = False
        self._decorated: dict[Symbol, str | None] = {}
        #: Symbols that stand somewhere as `f(x) = ...`. With any other, `a(x)^2` is a product.
        self._heads = set(filter(None, (self._head(math.tokens) for math in maths)))

    def _head(self, tokens: Tokens) -> str:
        with suppress(InputError):
            found = None if tokens[0].text in FUNCTIONS else read_symbol(tokens, 0, self)
            if found and sign_at(tokens, found.end) == "(":
                end = closing(tokens, found.end) + 1
                is_whole = end == len(tokens) or sign_at(tokens, end) in RELATIONS
                return self.name(found.symbol) * (is_whole and not self.knows(found.symbol))
        return ""

    def is_jacobian(self, node: Node | None) -> bool:
        """Whether this is `J`, `J_1` or `J(E_1)`, by its letter."""
        name = head_name(node)
        return name not in self.declared and name in self.symbols and self.symbols[name].base in ("J", "Jac")

    def model_name(self, symbol: Symbol) -> str | None:
        name = self._own.find(symbol) or (None if symbol.label else self._find(symbol))
        return name if name in self.declared else None

    def knows(self, symbol: Symbol) -> bool:
        return self.model_name(symbol) is not None

    def name(self, symbol: Symbol) -> str:
        # The caret keeps the coordinate `R^0` apart from the number `R_0`.
        name = self.model_name(symbol) or str(symbol) + "^" * bool(symbol.label)
        self.symbols.setdefault(name, symbol)
        return name

    def decorated(self, name: str) -> str | None:
        """The model's name of which this one is a starred, barred or indexed form: S for `S^*` and for `S_0`."""
        if (symbol := self.symbols.get(name)) is None or name in self.declared:
            return None
        if symbol not in self._decorated:
            plain = replace(symbol, marks=tuple(mark for mark in symbol.marks if mark == "cal"), label="")
            indices = [plain.subscript[:end].rstrip(",") for end in range(len(plain.subscript), -1, -1)]
            names = (self.model_name(replace(plain, subscript=index)) for index in indices)
            self._decorated[symbol] = next(filter(None, names), None)
        return self._decorated[symbol]

    def is_label(self, labelled: Symbol) -> bool:
        return self.knows(labelled) or not self.knows(Symbol(labelled.label))

    def is_euler(self, exponent: Tokens) -> bool:
        return not (len(exponent) == 1 and exponent[0].kind == "number") and super().is_euler(exponent)

    def choose(self, written: str, readings: Sequence[str], remedy: str, line: int | None = None) -> int:
        self._is_ambiguous = True
        return 0

    def takes_arguments(self, name: str) -> bool | None:
        let = self.model.definitions.get(name)
        if let:
            return bool(let.arguments)
        return None if name in self._heads or name in self.model.states or self.is_jacobian(Name(name)) else False

    def factors(self, run: str, last: Symbol, word: bool) -> list[str]:
        if word or re.fullmatch(r"[A-Za-z][0-9]+|DFE|EE", run):
            return [run]
        try:
            return super().factors(run, last, word)
        except InputError:
            if not run.isalpha():
                raise
            return list(run)
