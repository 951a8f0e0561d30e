import pytest

from odecheck.files.claims import load_paper

MODEL = """\
format = 1
title = "Predator and prey, é"
assume = "m < 10*K"

[equations]
x = "r*x*(1 - x/K) - eaten"
y = "eaten - m*y"

[parameters]
r = "positive"
K = { range = "positive", about = "carrying capacity" }
m = "(0, 1]"

[let]
eaten = "x*y"

[scenario.default]
r = 1
K = 2
m = 0.1
"""


@pytest.fixture
def model_text():
    return MODEL


@pytest.fixture
def load(tmp_path):
    """Loads a claims file whose first two lines name the model; further files go into `models`."""

    def load(body, model=MODEL, **others):
        for folder in ("models", "claims"):
            (tmp_path / folder).mkdir(exist_ok=True)
        for name, text in {"m": model, **others}.items():
            (tmp_path / "models" / f"{name}.toml").write_text(text, encoding="utf-8")
        path = tmp_path / "claims" / "c.toml"
        path.write_text(f'format = 1\nmodel = "../models/m.toml"\n{body}', encoding="utf-8")
        return load_paper(path)

    return load
