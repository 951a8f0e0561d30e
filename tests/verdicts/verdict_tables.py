"""Reads the tables in tables/: small models, each with claims whose verdicts were derived without odecheck.

A table has the keys of a model file, and `symbols`. Each line of its `rows` is `EXPECTED | HOLDS | GIVEN | VALUES`; the
last two may be left out. With `from = "OTHER TABLE"`, HOLDS is the inside of a `rescaling` table.
A row that begins with `*` takes longer, and is read only where the variable ODECHECK_ALL_ROWS is set.
"""

import json
import os
import tomllib
from dataclasses import dataclass
from pathlib import Path

from odecheck.results import Result

TABLES = Path(__file__).parent / "tables"
#: What each word in the first column accepts. `good` is for true claims that lie beyond the algebra, and
#: `not_good` for those that must not pass, where the format leaves open how they fail; `not_false` is its mirror.
ACCEPTED = {
    "proved": {"proved"},
    "good": {"proved", "supported"},
    "simulated": {"simulated"},
    "refuted": {"refuted"},
    "boundary": {"boundary"},
    "false": {"refuted", "boundary", "numerical"},
    "numerical": {"numerical"},
    "vacuous": {"vacuous"},
    "undefined": {"undefined"},
    "not_good": {"refuted", "boundary", "numerical", "undefined", "undecided"},
    "not_false": {"proved", "supported", "simulated", "undecided"},
}
_MODEL_KEYS = ("assume", "equations", "parameters", "states")


def outcome(result: Result) -> str:
    if result.numerical:
        return "simulated" if result.good else "numerical"
    return "boundary" if result.boundary_only else result.verdict


def _inline(value: object) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_inline(key)} = {_inline(item)}" for key, item in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False)


def _keys(table: dict, *keys: str) -> str:
    return "".join(f"{key} = {_inline(table[key])}\n" for key in keys if key in table)


@dataclass(frozen=True)
class Row:
    name: str
    tables: dict
    expected: str
    holds: str
    given: str = ""
    values: str = ""

    def __str__(self) -> str:
        return " | ".join(filter(None, (self.name, self.holds, self.given, self.values)))

    def write(self, folder: Path, stem: str = "claims") -> Path:
        """The row as a user's files."""
        table = self.tables[self.name]
        (folder / "models").mkdir(exist_ok=True)
        for name in filter(None, (self.name, table.get("from"))):
            text = "format = 1\n" + _keys(self.tables[name], *_MODEL_KEYS)
            (folder / "models" / f"{name}.toml").write_text(text, encoding="utf-8")
        text = f'format = 1\nmodel = "models/{self.name}.toml"\n' + _keys(table, "let", "symbols")
        claim = {"id": "row"} | ({"given": self.given} if self.given else {})
        if self.values:
            values = dict(pair.split("=") for pair in self.values.replace(" ", "").split(","))
            text, claim["at"] = text + f"scenario.here = {_inline(values)}\n", "here"
        text += "[[claim]]\n" + _keys(claim, *claim)
        if "from" in table:
            text += f'rescaling = {{ from = "models/{table["from"]}.toml", {self.holds} }}\n'
        else:
            text += f"holds = {_inline(self.holds)}\n"
        (path := folder / f"{stem}.toml").write_text(text, encoding="utf-8")
        return path


def tables_of(path: Path) -> dict:
    return tomllib.loads(path.read_text(encoding="utf-8"))


def rows_of(path: Path) -> list[Row]:
    tables = tables_of(path)
    passed_over = ("#",) if os.environ.get("ODECHECK_ALL_ROWS") else ("#", "*")
    return [
        Row(name, tables, *(cell.strip() for cell in line.removeprefix("*").split("|")))
        for name, table in tables.items()
        for line in table.get("rows", "").splitlines()
        if line.strip() and not line.startswith(passed_over)
    ]
