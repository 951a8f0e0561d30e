"""`odecheck analyze`."""

from __future__ import annotations

import os
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer.core import TyperCommand

from odecheck.commands import options
from odecheck.errors import InputError
from odecheck.language.names import canonical, shortened
from odecheck.reporting import terminal
from odecheck.reporting.atomic import write_file
from odecheck.reporting.escaping import one_line
from odecheck.running.pool import Pool
from odecheck.running.settings import Settings, default_jobs
from odecheck.words import counted

if TYPE_CHECKING:
    from odecheck.reporting.analysis.subject import Found, Subject


class Analyze(TyperCommand):
    """Lets `--claims` stand without its FILE, which Typer has no way to say."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        files = [word for word in args if os.path.isfile(word)]  # noqa: PTH113 (`Path.is_file` can raise)
        # In `--claims models/a.toml`, the only file that exists is the model.
        is_bare = [
            word == "--claims" and (after.startswith("--") or files == [after])
            for word, after in pairwise([*args, "--"])
        ]
        return super().parse_args(ctx, [word + "=" * bare for word, bare in zip(args, is_bare, strict=True)])


def analyze(
    model: Annotated[Path, typer.Argument(metavar="MODEL", help="A model file; or a claims file, for its scenarios.")],
    at: Annotated[str | None, typer.Option("--at", metavar="SCENARIO", help="Fix a scenario's parameters.")] = None,
    assignments: Annotated[
        list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="Fix one parameter; may be repeated.")
    ] = None,
    latex: Annotated[bool, typer.Option("--latex", help="Print LaTeX in place of text.")] = False,
    json_file: options.JsonFile = None,
    plot: Annotated[
        Path | None, typer.Option("--plot", metavar="FILE", help="Draw a phase portrait or time series: png, svg, pdf.")
    ] = None,
    claims: Annotated[
        str | None,
        typer.Option(
            "--claims", metavar="[FILE]", help="Write the findings as a new claims file; - is standard output."
        ),
    ] = None,
    budget: Annotated[
        float, typer.Option("--budget", metavar="SECONDS", help="The time allowed for the analysis.")
    ] = options.DEFAULT_BUDGET,
) -> None:
    """Find a model's equilibria and their stability.

    They come as formulas, or as numbers once every parameter is fixed.
    """
    from odecheck.reporting.analysis import work
    from odecheck.reporting.analysis.document import document

    settings, subject = Settings(budget, default_jobs()), _subject(model, at, assignments or [])
    if claims == "":
        claims = f"claims/{model.stem}_analysis.toml"
    _check_outputs(subject, model, json_file, plot, claims)
    with Pool(settings.jobs) as pool:
        found = work.analysis(subject, budget, pool)
        typer.echo(_shown(subject, found, latex), nl=False, err="-" in (json_file, claims))
        options.write_json(json_file, document(subject, found))
        if plot:
            write_file(plot, work.picture(subject, found, plot.suffix[1:].lower(), budget, pool))
            typer.echo(one_line(f"The picture is in {plot}."), err=True)
        if claims:
            _write_claims(subject, found, claims, settings, pool)


def _subject(path: Path, at: str | None, assignments: Sequence[str]) -> Subject:
    from odecheck.files.claims import load_paper
    from odecheck.files.model import load_model
    from odecheck.files.scenarios import restricted
    from odecheck.files.statements import fixed_values
    from odecheck.files.table import Table
    from odecheck.files.text import not_a_file
    from odecheck.reporting.analysis.subject import Subject

    if not os.path.lexists(path):
        raise not_a_file(path, "models", "claims")
    top = Table.read(path)
    paper = load_paper(path) if "model" in top and "equations" not in top else None
    model = paper.model if paper else load_model(path)
    scenarios = {name: restricted(values, model) for name, values in (paper or model).scenarios.items()}
    given = {}
    for assignment in assignments:
        name, is_set, value = assignment.partition("=")
        if not is_set or not name.strip() or "=" in value:
            remedy = "Give each parameter its own, as in `--set k=1.5 --set m=1/3`."
            raise InputError(f"`--set {shortened(assignment)}` is not NAME=VALUE.", remedy)
        given[canonical(name.strip())] = value.strip()
    values = fixed_values(replace(model, scenarios=scenarios), at, given)
    return Subject(model, values, at if at and model.scenarios.get(at) == values else None)


def _check_outputs(subject: Subject, model: Path, json_file: str | None, plot: Path | None, claims: str | None) -> None:
    """Before any work is done."""
    if plot and subject.free:
        raise InputError(
            f"A plot needs every parameter fixed, and these are free: {', '.join(subject.free)}.",
            "Give their values with `--at SCENARIO` or `--set NAME=VALUE`.",
        )
    if plot and plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError(f"`{shortened(str(plot))}` does not name a kind of picture.", "End it in .png, .svg or .pdf.")
    if claims and claims != "-" and os.path.lexists(claims):
        raise InputError("This file exists, and is left as it is.", "Give `--claims` a new file's name.", claims)
    named = [os.path.realpath(each) if each != "-" else "-" for each in (model, json_file, plot, claims) if each]
    if len(set(named)) < len(named):
        raise InputError(
            "Two outputs go to one place, or one would take the model's.",
            "Give each of `--json`, `--plot` and `--claims` a file of its own.",
        )


def _shown(subject: Subject, found: Found, latex: bool) -> str:
    from odecheck.reporting.analysis import layout, outline

    sections = outline.of(subject, found)
    return layout.as_latex(sections) if latex else layout.as_text(sections, terminal.screen_width())


def _write_claims(subject: Subject, found: Found, target: str, settings: Settings, pool: Pool) -> None:
    from odecheck.reporting.analysis import pins
    from odecheck.running.checker import Checker

    drafted = pins.pins_of(subject, found)
    # A claim that needs more than a part of the usual budget might run out of it on a slower machine.
    results = pins.verdicts(subject, drafted, Checker(replace(settings, budget=options.DEFAULT_BUDGET / 4), pool))
    kept = pins.worth_writing(results)
    if target == "-":
        typer.echo(pins.claims_text(subject, drafted, kept, Path("claims")), nl=False)
    else:
        write_file(Path(target), pins.claims_text(subject, drafted, kept, Path(target).parent))
        typer.echo(one_line(f"{target} now holds {counted(len(kept), 'claim')}."), err=True)
    if left := [pin.id for pin in drafted.claims if pin not in kept]:
        typer.echo(f"Left out, since the checker gave no quick proof: {', '.join(left)}.", err=True)
