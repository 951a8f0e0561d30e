"""MathML from the small part of LaTeX that language/typeset.py writes.

Browsers do not break a formula across lines, so a long one is given as several, cut after its outermost operators.
"""

from __future__ import annotations

import re
from collections import deque
from dataclasses import dataclass, replace
from html import escape

from odecheck.language.names import GREEK_LETTERS

_TOKEN = re.compile(r"\\(?:text|math(?:rm|it)|operatorname|begin|end)\{[^}]*\}|\\[a-zA-Z]+|\\.|[0-9.]+|:=|\S")
_LETTERS = {name: letter for letter, name in reversed(GREEK_LETTERS.items())}
_LETTERS |= {"varepsilon": "ε", "vartheta": "ϑ", "varphi": "φ", "phi": "ϕ", "varrho": "ϱ", "varsigma": "ς", "ell": "ℓ"}
_LETTERS |= {"partial": "∂", "dots": "…", "forall": "∀", "exists": "∃", "prime": "′"}
_INFIX = {"+": "+", "-": "−", "=": "=", "<": "&lt;", ">": "&gt;", r"\neq": "≠", r"\leq": "≤", r"\geq": "≥"}
_INFIX |= {r"\approx": "≈", r"\in": "∈", r"\Rightarrow": "⇒", r"\Leftrightarrow": "⇔", r"\pm": "±", ":=": ":="}
_TIGHT = {"/": "/", r"\cdot": "⋅", r"\times": "×"}
_ACCENTS = {r"\bar": "¯", r"\hat": "^", r"\tilde": "~"}
_LEANING = frozenset("FHIJKMNPTUVWXYf")
_SPACES = {r"\,": 0.08, r"\;": 0.28}
#: Widths in em: about a line of a phone, and of a printed page.
_NARROW, _WIDE = 17, 34


@dataclass(frozen=True)
class _Box:
    """`width` is an estimate, in em. `loose` is the same mathematics as boxes between which a line may be cut."""

    markup: str
    width: float
    ends_line: bool = False
    wants_operand: bool = False
    loose: tuple[_Box, ...] = ()


def mathml(latex: str) -> str:
    """One or more <math> elements. One too wide for a phone carries its width, for the style sheet to shrink it by."""
    pieces: list[list[_Box]] = [[]]
    for box in _loosened(_row(deque(_TOKEN.findall(latex)))):
        pieces[-1].append(box)
        if box.ends_line:
            pieces.append([])
    elements = []
    for piece in map(_joined, filter(None, pieces)):
        size = f' class="wide" style="--em:{piece.width:.0f}"' if piece.width > _NARROW else ""
        elements.append(f'<math displaystyle="true"{size}>{piece.markup[6:-7]}</math>')
    return "<wbr>".join(elements)


def _loosened(boxes: list[_Box]) -> list[_Box]:
    return [part for box in boxes for part in (_loosened(list(box.loose)) if box.loose else [box])]


def _joined(boxes: list[_Box]) -> _Box:
    return _Box(f"<mrow>{''.join(box.markup for box in boxes)}</mrow>", sum(box.width for box in boxes))


def _row(tokens: deque[str], *ends: str) -> list[_Box]:
    boxes: list[_Box] = []
    while tokens and tokens[0] not in ends:
        if tokens[0] in ("^", "_") and boxes:
            tag, base, script = "msup" if tokens.popleft() == "^" else "msub", boxes.pop(), _joined(_group(tokens))
            inside = base.markup
            if tag == "msup" and inside.startswith("<msub>"):
                tag, inside = "msubsup", inside.removeprefix("<msub>").removesuffix("</msub>")
            boxes.append(_Box(f"<{tag}>{inside}{script.markup}</{tag}>", base.width + 0.75 * script.width))
        else:
            boxes.append(_atom(tokens, is_first=not boxes or boxes[-1].wants_operand))
    return boxes


def _group(tokens: deque[str]) -> list[_Box]:
    tokens.popleft()
    boxes = _row(tokens, "}")
    tokens.popleft()
    return boxes


def _atom(tokens: deque[str], is_first: bool) -> _Box:
    token = tokens.popleft()
    if token == r"\frac":
        return _fraction(_group(tokens), _group(tokens))
    if token == r"\sqrt":
        inside = _joined(_group(tokens))
        return _Box(f"<msqrt>{inside.markup}</msqrt>", inside.width + 1)
    if token in _ACCENTS:
        base = _joined(_group(tokens))
        return _Box(f'<mover accent="true">{base.markup}<mo>{_ACCENTS[token]}</mo></mover>', base.width)
    if token == r"\left":
        opener, boxes, _, closer = tokens.popleft(), _row(tokens, r"\right"), tokens.popleft(), tokens.popleft()
        return _fenced(opener, boxes, closer)
    if token.startswith(r"\begin"):
        return _matrix(tokens)
    return _symbol(token, is_first)


def _symbol(token: str, is_first: bool) -> _Box:
    if token in _SPACES:
        return _Box(f'<mspace width="{_SPACES[token]}em"/>', _SPACES[token], wants_operand=is_first)
    if token in ("-", r"\pm") and is_first:
        return _Box(f'<mo form="prefix">{_INFIX[token]}</mo>', 0.8)
    if token in _INFIX:
        return _Box(f"<mo>{_INFIX[token]}</mo>", 1.3, True, True)
    if token in _TIGHT:
        return _Box(f'<mo lspace="0.08em" rspace="0.08em">{_TIGHT[token]}</mo>', 0.8, False, True)
    if token in (",", ":"):
        return _Box(f'<mo lspace="0">{token}</mo>', 0.5, True, True)
    if token in ("(", ")", "[", "]"):
        return _Box(f'<mo stretchy="false">{token}</mo>', 0.42, wants_operand=token in "([")
    if token[0] in "0123456789.":
        return _Box(f"<mn>{token}</mn>", 0.54 * len(token))
    command, _, word = token.removesuffix("}").partition("{")
    if command == r"\text":
        return _Box(f"<mtext>{escape(word).replace(' ', '&nbsp;')}</mtext>", 0.5 * len(word), True, True)
    name = "∗" if token == "*" else word.replace(r"\_", "_") or _LETTERS.get(token[1:], token.lstrip("\\"))
    is_upright = bool(word) or name in "∂∀∃…′∗" or (token[0] == "\\" and name.isupper())
    style = ' class="name"' if command == r"\mathit" else ' mathvariant="normal"' * (is_upright and len(name) == 1)
    # Browsers leave no room for the lean of an italic capital.
    style = style or ' class="lean"' * (name in _LEANING)
    return _Box(f"<mi{style}>{escape(name)}</mi>", 0.1 + 0.53 * len(name))


def _fenced(opener: str, boxes: list[_Box], closer: str) -> _Box:
    inside = _joined(boxes)
    box = _Box(f"<mrow><mo>{opener}</mo>{inside.markup}<mo>{closer}</mo></mrow>", inside.width + 1.4)
    if box.width <= _NARROW:
        return box
    # Brackets on different lines have nothing to stretch over, but a strut.
    strut = '<mspace height="1.2em" depth="0.7em"/>' * ("<mfrac>" in inside.markup)
    left, right = f"<mrow><mo>{opener}</mo>{strut}</mrow>", f"<mrow>{strut}<mo>{closer}</mo></mrow>"
    if not strut:
        left, right = (f'<mo stretchy="false">{fence}</mo>' for fence in (opener, closer))
    return replace(box, loose=(_Box(left, 0.7), *boxes, _Box(right, 0.7)))


def _fraction(top: list[_Box], bottom: list[_Box]) -> _Box:
    above, below = _joined(top), _joined(bottom)
    box = _Box(f"<mfrac>{above.markup}{below.markup}</mfrac>", max(above.width, below.width) + 0.4)
    if box.width <= _WIDE:
        return box
    slash = _Box("<mo>/</mo>", 0.8, ends_line=True)
    return replace(box, loose=(_fenced("[", [_fenced("(", top, ")"), slash, _fenced("(", bottom, ")")], "]"),))


def _matrix(tokens: deque[str]) -> _Box:
    rows: list[list[_Box]] = [[]]
    end = "&"
    while not end.startswith(r"\end"):
        rows += [[]] if end == "\\\\" else []
        rows[-1].append(_joined(_row(tokens, "&", "\\\\", r"\end{pmatrix}")))
        end = tokens.popleft()
    cells = "".join(f"<mtr>{''.join(f'<mtd>{cell.markup}</mtd>' for cell in row)}</mtr>" for row in rows)
    width = sum(max(cell.width for cell in column) + 0.9 for column in zip(*rows, strict=False))
    return _Box(f'<mrow><mo>(</mo><mtable displaystyle="true">{cells}</mtable><mo>)</mo></mrow>', width + 1.8)
