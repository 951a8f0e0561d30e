"""An edit as a sentence."""

from __future__ import annotations

from collections.abc import Sequence

from odecheck.hints.drafts import Draft, Edit, Place
from odecheck.hints.terms import factors, is_negative, negated
from odecheck.language.printing import to_text
from odecheck.language.syntax import Node, Op, walk

#: A mended formula that is longer than this is not shown whole.
_LONGEST = 240


def _code(node: Node) -> str:
    return f"`{to_text(node)}`"


def _name(draft: Draft, place: Place) -> str:
    arguments = draft.statement.definitions[place.name].arguments if place.key == "let" else ()
    return f"{place.name}({', '.join(arguments)})" if arguments else place.name or place.key


def _where(draft: Draft, place: Place) -> str:
    return {"holds": "the conclusion", "given": "the hypothesis"}.get(place.key, f"`{_name(draft, place)}`")


def _difference(more: Node, fewer: Node) -> tuple[int, Node]:
    """The factor that one product has and the other lacks, and its side of the line."""
    rest = factors(more)
    for factor in factors(fewer):
        if factor in rest:
            rest.remove(factor)
    return rest[0]


def _swap(old: Node, new: Node) -> tuple[Node, Node]:
    """The first pair of parts in which two trees of one shape differ."""
    if isinstance(old, Op) and isinstance(new, Op):
        return next(_swap(a, b) for a, b in zip(old.args, new.args, strict=True) if a != b)
    return old, new


def _term_of(site: Node, tree: Node) -> Node:
    """The product in which a symbol stands, by which a reader finds it."""
    products = (node for node in walk(tree) if isinstance(node, Op) and node.op in ("*", "/", "^"))
    return next((node for node in products if any(factor is site for _, factor in factors(node))), site)


def change(draft: Draft, edit: Edit) -> str:
    """The edit as a condition, to follow "if"."""
    old, new, where = edit.site, edit.new, _where(draft, edit.place)
    if old is None:
        return f"{_code(new)} is assumed as well"
    is_whole = old is draft.trees[edit.place] and edit.place.key not in ("holds", "given")
    subject = where if is_whole else f"{_code(old)} in {where}"
    match edit.kind:
        case "sign":
            shown = where if is_whole else f"the term {_code(negated(old) if is_negative(old) else old)} in {where}"
            return f"{shown} has the opposite sign"
        case "missing factor":
            power, factor = _difference(new, old)
            return f"{subject} is {'multiplied' if power > 0 else 'divided'} by {_code(factor)}"
        case "extra factor":
            return f"the factor {_code(_difference(old, new)[1])} is left out of {subject}"
        case "symbol throughout":
            before, after = map(_code, _swap(old, new))
            return f"{after} replaces {before} throughout {subject}"
        case "symbol" | "constant" | "exponent" if (term := _term_of(old, draft.trees[edit.place])) is not old:
            return f"{_code(new)} replaces {_code(old)} in the term {_code(term)} of {where}"
    return f"{_code(new)} replaces {_code(old)} in {where}"


def formulas(draft: Draft, edits: Sequence[Edit]) -> str:
    """The mended formulas after a colon, unless they are very long or the sentence has them already."""
    shown = []
    for place, tree in draft.edited_trees(edits).items():
        text = to_text(tree)
        if len(text) <= _LONGEST and all(tree is not edit.new or place.name for edit in edits):
            shown.append(f"`{text}`" if place.key in ("holds", "given") else f"`{_name(draft, place)} = {text}`")
    return f": {' and '.join(shown)}" if shown else ""


def true_values(draft: Draft, edits: Sequence[Edit]) -> str:
    pairs = [f"{_code(edit.new)} where {_code(edit.site)} is printed" for edit in edits if edit.site]
    return f"The computed value is {', and '.join(pairs)}."
