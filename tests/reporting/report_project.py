"""A small project with every sort of finding, and its report, which the tests of one process share."""

import functools
import json
import subprocess
import sys
from html.parser import HTMLParser

#: Text that would do something in HTML, in Markdown or in Python, were it not kept as text.
MARKUP = "<script>document.title=1</script><b>b</b> [a](x) *i* `c` | \"\"\" ''' \\ {{ 7*7 }} &amp;"

MODEL = """format = 1
title = "Prey and predator"
[equations]
x = "r*x*(1 - x/K) - a*x*y"
y = "e*a*x*y - m*y"
[parameters]
r = "positive"
K = { range = "positive", about = MARKUP }
a = "positive"
e = "(0, 1]"
m = "positive"
[scenario.base]
r = 1
K = 4
a = 1
e = 0.5
m = 1
"""
PAPER = """format = 1
model = "../models/prey.toml"
[paper]
title = "A paper with slips"
authors = [MARKUP]
doi = "10.1000/182"
url = "javascript:void(0)"
note = "Typed from a scan. Its second page is faint."
[let]
E1 = "(K, 0)"
E2 = "(m/(e*a), r/a*(1 - m/(e*a*K)))"
[[claim]]
id = "coexistence"
kind = "conclusion"
says = "Coexistence is stable."
given = "positive(E2)"
holds = "stable(E2)"
[[claim]]
id = "threshold"
kind = "conclusion"
where = "Theorem 1"
says = "Predators die out below the threshold."
given = "e*a < m"
holds = "stable(E1)"
[claim.erratum]
kind = "misprint"
note = "A factor is missing."
given = "e*a*K < m"
[[claim]]
id = "extinction"
kind = "conclusion"
says = "The simulation ends without predators."
at = "base"
holds = "converges((1, 1), E1)"
[[claim]]
id = "jacobian"
kind = "formula"
holds = "jacobian(E1) == [[-r, a*K], [0, e*a*K - m]]"
[[claim]]
id = "solver"
kind = "formula"
given = "r^2 + K^2 < 1 and a^2 + m^2 < 1"
holds = "r*a + K*m < 1"
[[claim]]
id = "never"
kind = "formula"
given = "e > 1"
holds = "stable(E1)"
[[claim]]
id = "spectrum"
kind = "number"
at = "base"
holds = "eigenvalues(E2) ~ [0.25 + 0.66i, 0.25 - 0.66i]"
[[claim]]
id = MARKUP
kind = "number"
where = MARKUP
says = MARKUP
doubt = MARKUP
at = "base"
holds = "E2 ~ (2.0, 0.6)"
[claim.erratum]
kind = "number"
note = MARKUP
[[omitted]]
where = "Figure 2"
what = "A sketch."
why = MARKUP
"""
TEXTBOOK = """format = 1
model = "../models/prey.toml"
[[claim]]
id = "origin"
holds = "saddle((0, 0))"
"""


def write_project(folder):
    texts = {"models/prey": MODEL, "claims/a": TEXTBOOK, "claims/b": TEXTBOOK, "claims/paper": PAPER}
    for name, text in texts.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / f"{name}.toml").write_text(text.replace("MARKUP", json.dumps(MARKUP)), encoding="utf-8")
    return folder


def run_report(folder, *arguments):
    command = [sys.executable, "-m", "odecheck", "report", *map(str, arguments)]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)


@functools.cache
def reported(base):
    """The folder of the project's report. Tests only read it."""
    project = write_project(base / "reported")
    run = run_report(project, "--jobs", "2")
    assert run.returncode == 0, run.stderr
    return project / "reports"


class Parsed(HTMLParser):
    """The elements of some HTML, each a tag with its attributes, and its text."""

    def __init__(self, html):
        super().__init__()
        self.elements, self.text = [], ""
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.elements.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text += data.replace("\xa0", " ")

    def values(self, attribute):
        return [attributes[attribute] for _, attributes in self.elements if attribute in attributes]
