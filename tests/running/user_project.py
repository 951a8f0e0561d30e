"""A small project as a user would write it, for tests that run the real deciders."""

MODEL = """format = 1
[equations]
x = "r*x*(1 - x/K) - a*x*y"
y = "e*a*x*y - m*y"
[parameters]
r = "positive"
K = "positive"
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
CLAIMS = """format = 1
model = "../models/prey.toml"
[let]
E1 = "(K, 0)"
E2 = "(m/(e*a), r/a*(1 - m/(e*a*K)))"
[[claim]]
id = "coexistence"
given = "positive(E2)"
holds = "stable(E2)"
[[claim]]
id = "value"
at = "base"
holds = "E2 ~ (2.0, 0.6)"
[[claim]]
id = "invasion"
given = "e*a*K > m"
holds = "stable(E1)"
[claim.erratum]
kind = "conclusion"
given = "e*a*K < m"
[[claim]]
id = "always-positive"
holds = "positive(E2)"
"""


def write_project(folder):
    for name, text in (("models", MODEL), ("claims", CLAIMS)):
        (folder / name).mkdir(parents=True)
        (folder / name / "prey.toml").write_text(text)
    return folder
