"""The claims that are timed, and changed copies of them."""

import random
import re
import tomllib
from pathlib import Path

from odecheck.files.writing import file_text

ROOT = Path(__file__).parents[1]
PAPERS = sorted(ROOT.glob("claims/*.toml"))
CLASSICS = sorted(ROOT.glob("claims/classics/*.toml"))
MODELS = sorted(ROOT.glob("models/*.toml"))


def _read(path):
    return tomllib.loads(path.read_text(encoding="utf-8"), parse_float=str)


def _write(folder, original, data):
    path = folder / original.relative_to(ROOT)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(file_text(data), encoding="utf-8")
    return path


def drafted(folder, unwritten):
    """The papers, with a triviality in the place of each claim whose (file's name, id) is in `unwritten`."""
    for model in MODELS:
        _write(folder, model, _read(model))
    for paper in PAPERS:
        data = _read(paper)
        data["claim"] = [
            {"id": claim["id"], "holds": "0 < 1"} if (paper.name, claim["id"]) in unwritten else claim
            for claim in data["claim"]
        ]
        yield _write(folder, paper, data)


def disguised(folder, number):
    """The papers, as hard as before, with other names for their parameters and in another order.

    The names make every key of the cache new. The order does that for polynomials, whose factors a worker remembers.
    """
    names = re.compile(rf"\b({'|'.join({name for model in MODELS for name in _read(model)['parameters']})})\b")

    def renamed(item):
        match item:
            case str():
                return names.sub(rf"\1_copy{number}", item)
            case list():
                return [renamed(part) for part in item]
            case dict():
                return {renamed(key): renamed(value) for key, value in item.items()}
        return item

    for model in MODELS:
        data = renamed(_read(model))
        parameters = list(data["parameters"].items())
        random.Random(number).shuffle(parameters)
        _write(folder, model, data | {"parameters": dict(parameters)})
    return [_write(folder, paper, renamed(_read(paper))) for paper in PAPERS]
