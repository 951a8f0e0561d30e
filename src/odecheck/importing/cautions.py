"""What the user should compare with the paper after a system has been read from LaTeX."""

from __future__ import annotations

import re
from collections.abc import Iterator

from odecheck.importing.clauses import Clause
from odecheck.importing.derivatives import outline
from odecheck.importing.draft import Draft
from odecheck.importing.systems import System
from odecheck.importing.vocabulary import OpenVocabulary
from odecheck.language.latex_tokens import show
from odecheck.language.printing import to_text
from odecheck.language.syntax import Name, Number, Op, names_in, walk


def add_cautions(
    draft: Draft, system: System, systems: list[System], vocabulary: OpenVocabulary, used: list[Clause]
) -> None:
    for sentence in (*_of_symbols(draft, system, systems, vocabulary), *_of_formulas(draft)):
        draft.note(sentence)
    if system.consequences:
        lines = ", ".join(
            f"`{each.equations[0].derivative.state}` (line {each.line})" for each in system.consequences[:8]
        )
        draft.note(f"Left out, as seeming to follow from the system: the derivative of {lines}.")
    for clause in system.others:
        valued = clause.relations == {"="} and not any(token.kind == "letter" for token in clause.sides[-1])
        routine = re.search(r"\(0\)|^t[>\\]", outline(clause.tokens)) or (valued and "+" not in outline(clause.tokens))
        if clause.relations and not routine and not any(clause is other for other in used):
            draft.note(f"Line {clause.line} has `{show(clause.tokens)}`, which is not used. It may belong in `assume`.")


def _of_symbols(draft: Draft, system: System, systems: list[System], vocabulary: OpenVocabulary) -> Iterator[str]:
    for name in (*draft.equations, *draft.parameters):
        symbol = vocabulary.symbols[name]
        if name not in symbol.spellings():
            yield f"`{symbol}` is the name of something else, so one symbol is called `{name}`."
        if name in draft.equations:
            continue
        if name == "pi":
            yield "`pi` is read as a parameter, not as 3.14159."
        if symbol.label:
            yield f"The raised `{symbol.label}` of `{name}` is read as part of the name, not as an exponent."
        for number, other in enumerate(systems, 1):
            if symbol in other.states and not other.states & system.states:
                yield f"`{name}` is read as a constant parameter, though system {number} has an equation for it."


def _of_formulas(draft: Draft) -> Iterator[str]:
    for node in walk(*draft.equations.values(), *draft.lets.values()):
        match node:
            case Op("-", (Number(1), Name(name))) if name in draft.parameters:
                yield f'The equations have `1 - {name}`. If `{name}` is a fraction, give it a range such as "[0, 1)".'
            case Op("^", (_, Name(name))) if name in draft.parameters:
                yield f"`{to_text(node)}` is read as a power, with the parameter `{name}` for its exponent."
            case Op("/", (above, Name(name))) if name in draft.parameters and name.startswith("N"):
                if names_in(above) & draft.equations.keys():
                    yield f"`{name}` is read as a constant. If it is the sum of some states, define it in `[let]`."
            case Op("*", (left, Op("+" | "-") as inside)):
                last = left.args[-1] if isinstance(left, Op) and left.op in ("*", "neg") else left
                name = last.name if isinstance(last, Name) and last.name in draft.parameters else ""
                if re.fullmatch("[fgFG][0-9]?", name) and names_in(inside) & draft.equations.keys():
                    yield f"`{name}({to_text(inside)})` is read as a product, not as a function's value."
