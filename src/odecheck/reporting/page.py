"""index.html: one file, with no script and nothing to fetch. The templates are in the folder beside this file."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from typing import Any, get_args
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from odecheck.reporting import findings, formulas, outline, wording
from odecheck.reporting.charts import OUTLINES, Figure
from odecheck.reporting.escaping import printable
from odecheck.reporting.records import Record
from odecheck.results import DISCREPANCIES, Verdict

#: What the filter by verdict offers, in order.
VERDICTS = {"discrepancy": "any discrepancy", **{name: name for name in get_args(Verdict)}, "doubt": "in doubt"}


def page(document: Record, figures: Mapping[str, list[Figure]]) -> str:
    """`figures` are by the anchor of their claim."""
    templates = Environment(
        loader=PackageLoader("odecheck.reporting"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_shown,
    )
    templates.globals.update(dict[str, Any](outline=outline, wording=wording, findings=findings, formulas=formulas))
    templates.globals.update(
        dict[str, Any](figures=figures, tags=_tags, link=_link, VERDICTS=VERDICTS, OUTLINES=OUTLINES)
    )
    html = templates.get_template("page.html").render(document=document, sections=outline.sections(document))
    return re.sub(r"\n\s+", "\n", html) + "\n"


def _shown(value: object) -> object:
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


def _tags(claims: Iterable[Record]) -> str:
    """Each setting of the two filters, as `verdict:kind`, under which one of these claims is shown."""
    found = set()
    for claim in claims:
        verdicts = ["all", claim["verdict"]]
        verdicts += ["discrepancy"] * (claim["verdict"] in DISCREPANCIES) + ["doubt"] * bool(claim["doubt"])
        found |= {f"{verdict}:{kind}" for verdict in verdicts for kind in ("all", claim["group"])}
    return " ".join(sorted(found))


def _link(address: object) -> str | None:
    """Where a DOI or a web address leads. Anything else that a file gives as one is shown as text alone."""
    if doi := re.fullmatch(r"(?:doi:\s*)?(10\.\d+/\S+)", str(address), re.IGNORECASE):
        return f"https://doi.org/{quote(doi[1], errors='replace')}"
    return str(address) if re.fullmatch(r"https?://\S+", str(address)) else None
