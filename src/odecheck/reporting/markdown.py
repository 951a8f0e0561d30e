"""report.md. Statements are code, as they were typed: Markdown has no mathematics that every viewer shows."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from odecheck.reporting import outline, wording
from odecheck.reporting.escaping import one_line
from odecheck.reporting.outline import Section
from odecheck.reporting.records import Record

_ENTITIES = {"<": "&lt;", ">": "&gt;", "&": "&amp;"}
# Marks, the openings of blocks, and what GitHub would turn into a link. `_` within a word is no mark.
_ACTIVE = re.compile(
    r"[\\`*\[\]|~$#@{<&]|(?<![^\W_])_|_(?![^\W_])|^[-+=>]|>(?! )|:(?=\S)|(?<=www)\.|(?<=\d)[.)](?= |$)", re.IGNORECASE
)


def text(value: object) -> str:
    """Anyone's text, on one line, as Markdown that shows just that text."""

    def escaped(found: re.Match[str]) -> str:
        is_harmless = found[0] in ".)" and found.string[: found.start()][-1].isdigit()
        if is_harmless and not found.string[: found.start()].isdigit():
            return found[0]
        return _ENTITIES.get(found[0], "\\" + found[0])

    return _ACTIVE.sub(escaped, one_line(str(value)))


def code(value: str) -> str:
    line = one_line(value)
    if not line or re.search(r"[`|]|<[^ =]", line):
        # Viewers disagree on these within code.
        return text(line)
    return f"`{line}`"


def _prose(sentence: str) -> str:
    """One of our sentences, which have code between backticks."""
    pieces = re.split(r"( ?)`([^`]+)`( ?)", one_line(sentence))
    return "".join((text, str, code, str)[place % 4](piece) for place, piece in enumerate(pieces))


def markdown(document: Record) -> str:
    return "\n\n".join(filter(None, _blocks(document))) + "\n"


def _blocks(document: Record) -> Iterator[str]:
    sections = outline.sections(document)
    leading, quiet = outline.by_interest(sections)
    yield "# Check of claims"
    if len(sections) > 1:
        yield outline.extent(sections)
        yield _table(
            ("Paper", "Outcome"), [(text(each.title), f"{each.headline} {each.besides}".strip()) for each in leading]
        )
        yield from (f"> {text(note)}" for note in outline.cautions(leading))
        yield outline.quiet_extent(quiet) if quiet else ""
    yield wording.SCOPE
    for section in leading:
        yield from _summary(section)
    if quiet:
        yield f"## {outline.QUIET}"
        yield _table(("Title", "File", "Claims"), [(text(s.title), code(s.paper["file"]), s.verdicts) for s in quiet])
    for section in leading + quiet:
        yield f"## Evidence: {text(section.title)}"
        if section in quiet:
            yield from _source(section)
        yield from _details(section)
    yield "## How to read this report"
    yield text(wording.READING)
    yield _table(("Word", "Meaning"), wording.MEANINGS.items())
    yield wording.RECHECK
    yield text(wording.provenance(document))


def _table(head: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    names = list(head)
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in (names, ["---"] * len(names), *rows))


def _verdict(record: Record) -> str:
    return ", ".join([record["verdict"], *wording.marks(record)])


def _source(section: Section) -> Iterator[str]:
    about = section.paper["about"]
    sources = [section.citation, about.get("doi"), about.get("url")]
    yield " · ".join([*map(text, filter(None, sources)), code(section.paper["file"])])
    if about.get("note"):
        yield f"> {text(about['note'])}"


def _summary(section: Section) -> Iterator[str]:
    yield f"## {text(section.title)}"
    yield from _source(section)
    yield " ".join(filter(None, [f"**{section.headline}**", section.besides, section.coverage]))
    for heading, _, claims in section.lists:
        yield f"### {heading}"
        yield "\n".join(map(_item, claims))
    if section.claims:
        yield "### Counts"
        yield _table(("Kind", *outline.COLUMNS), [(name, *numbers) for name, numbers in section.counts])


def _item(claim: Record) -> str:
    place = f"{text(claim['where'])}: " if claim["where"] else ""
    gist = "".join(f"{words}{code(formula)}" if formula else text(words) for words, formula in wording.gist(claim))
    return f"- {place}{gist} ({text(claim['id'])}: **{_verdict(claim)}**)"


def _details(section: Section) -> Iterator[str]:
    for number, system in enumerate(section.paper["systems"]):
        yield f"### {wording.model_name(section.paper, number)}" + (
            f": {text(system['title'])}" if system["title"] else ""
        )
        yield "\n".join(f"- {line}" for line in _system(system))
    ranked = [claim for claims in section.groups.values() for claim in claims]
    plain = [claim for claim in ranked if _is_plain(claim)]
    for claim in ranked:
        if not _is_plain(claim):
            place = f" ({text(claim['where'])})" if claim["where"] else ""
            yield f"### {text(claim['id'])}{place}: {_verdict(claim)}"
            yield "\n".join(_claim(claim))
    if plain:
        yield "### Claims that are proved" + " with nothing to add" * (len(plain) < outline.tally(ranked)[1])
        rows = [
            (text(c["id"]), text(c["where"] or ""), _statement(c), " ".join([c["method"], *map(code, _files(c))]))
            for c in plain
        ]
        yield _table(("Claim", "Where", "Statement", "Method"), rows)
    if omitted := section.paper["omitted"]:
        yield "### Not encoded"
        yield _table(("Where", "What", "Why"), [map(text, omission.values()) for omission in omitted])


def _is_plain(claim: Record) -> bool:
    return claim["verdict"] == "proved" and not (claim["erratum"] or claim["doubt"] or claim["notes"])


def _system(system: Record) -> Iterator[str]:
    yield from (code(f"d{state}/dt = {rate}") for state, rate in system["equations"].items())
    if system["assume"]:
        yield f"Assumed: {code(system['assume'])}"
    yield "Ranges: " + text(", ".join(f"{name} {allowed}" for name, allowed in system["ranges"].items()))
    yield from (f"Scenario {text(name)}: {_values(values)}" for name, values in system["scenarios"].items())
    yield from (code(f"{head} = {body}") for head, body in system["definitions"].values())


def _values(values: dict[str, str]) -> str:
    return code(", ".join(f"{name} = {wording.as_decimal(value)}" for name, value in values.items()))


def _statement(record: Record) -> str:
    parts = [f"in model {record['system'] + 1}"] if record["system"] else []
    parts += [f"at {text(record['at'])}"] if record["at"] else []
    parts += [f"given {code(record['given'])}"] if record["given"] else []
    if change := record["rescaling"]:
        states, parameters = _values(change["states"]), _values(change["parameters"])
        holds = f"model {change['from'] + 1} becomes this one, with old states {states}, time in units of "
        holds += code(change["time"]) + (f" and new parameters {parameters}" if parameters else "")
    else:
        holds = code(record["holds"])
    return f"{', '.join(parts)}: {holds}" if parts else holds


def _files(record: Record) -> list[str]:
    return [name for name in (record["script"], *record["smtlib_files"]) if name]


def _claim(claim: Record) -> Iterator[str]:
    if claim["says"]:
        yield f"- **Says:** {text(claim['says'])}"
    yield f"- **Statement:** {_statement(claim)}"
    if claim["doubt"]:
        yield f"- **In doubt:** {text(claim['doubt'])}"
    yield from _evidence(claim)
    if note := wording.note(claim):
        yield f"- **Note:** {text(note)}"
    if correction := claim["correction"]:
        yield f"- **Correction ({_verdict(correction)}):** {_statement(correction)}"
        yield from (f"  {line}" for line in _evidence(correction))


def _evidence(record: Record) -> Iterator[str]:
    if values := record["counterexample"]:
        scenario = f" (scenario {text(record['scenario'])})" if record["scenario"] else ""
        yield f"- **{'Fails at' if record['verdict'] == 'refuted' else 'At'}:** {_values(values)}{scenario}"
    yield from (f"- **Found:** {_prose(finding['text'])}" for finding in record["findings"])
    yield from (f"- **{label}:** {_prose(sentence)}" for label, sentence in wording.remarks(record))
    if record["hint"]:
        yield f"- **Hint:** {_prose(record['hint'])}"
    if files := _files(record):
        yield f"- **Re-check:** {', '.join(map(code, files))}"
