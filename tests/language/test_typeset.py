"""Trees as LaTeX."""

import pytest

from odecheck.language.parser import parse
from odecheck.language.syntax import Name, Named
from odecheck.language.typeset import to_latex


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        ("beta1*S_h*rhoH", r"\beta_{1} \, S_{h} \, \rho_{H}"),
        ("xhat + x_star^2", r"\hat{x} + (x^{*})^{2}"),
        ("growth_rate", r"\mathit{growth\_rate}"),
        ("(a + b)/(2*c)", r"\frac{a + b}{2 \, c}"),
        ("(a/b)^(n + 1)", r"\left(\frac{a}{b}\right)^{n + 1}"),
        ("2*3*(1/2)", r"2 \cdot 3 \cdot \frac{1}{2}"),
        ("a*(-b) - (-c*d)", r"a \, (-b) - (-c \, d)"),
        ("-(a + b)", "-(a + b)"),
        ("x^8.6e-5", r"x^{8.6 \times 10^{-5}}"),
        ("0 < sqrt(D) <= abs(a)", r"0 < \sqrt{D} \leq \left|a\right|"),
        ("J[1, 2] == E.N1", "J_{1,2} = N_{1,E}"),
        ("[[a, b], [c, d]]", r"\begin{pmatrix} a & b \\ c & d \end{pmatrix}"),
        ("stable(E2) and not p", r"\operatorname{stable}(E_{2}) \text{ and } \text{not } p"),
        ("diff(R0, mu)", r"\frac{\partial R_{0}}{\partial \mu}"),
    ],
)
def test_a_formula_is_set_as_a_paper_would(text, latex):
    assert to_latex(parse(text)) == latex


def test_a_let_shows_its_label():
    assert to_latex(Named("a1(E2, …)", Name("x"))) == r"a_{1}(E_{2},\, \dots)"


def test_a_label_cannot_bring_a_command():
    assert to_latex(Named(r"}\input{x}", Name("x"))) == r"\mathit{inputx}"
