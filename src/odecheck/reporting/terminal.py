"""Records of claims as plain text, for `odecheck check`, pytest and notebooks."""

from __future__ import annotations

import re
import shutil
import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, get_args

from odecheck.files.claims import KINDS
from odecheck.reporting.escaping import one_line, printable
from odecheck.reporting.faults import faults_of, is_conclusion
from odecheck.reporting.records import Record
from odecheck.results import GOOD, Verdict
from odecheck.running.cross_check import SECOND_SOLVER
from odecheck.words import counted, listing

WIDTH = 120
LABEL_WIDTH = 10

#: Lines are broken at spaces alone, so that an id or a formula can be copied.
_WHOLE: dict[str, Any] = {"break_long_words": False, "break_on_hyphens": False}

Row = tuple[str, str | None]


def screen_width() -> int:
    return min(max(shutil.get_terminal_size((WIDTH, 0)).columns, 60), WIDTH)


def heading(record: Record) -> str:
    return f"{_named(record)}  {record['verdict'].upper()}" + "  (cut short by the clock)" * bool(record["cut_short"])


def steps_tried(record: Record, width: int = WIDTH) -> list[str]:
    """Each decider that was tried, with its cost. For a cached verdict, that is what it cost then."""
    steps = [f"{each['decider']}: {each['outcome']}, {each['seconds']:.2f}\xa0s" for each in record["tried"]]
    return list(_laid_out([("tried", "; ".join(steps))], width))


def _named(record: Record) -> str:
    """Its place is in the paper's own source, where that is known."""
    source, where = record["source"], f" ({record['where']})" if record["where"] else ""
    file, line = (source["file"], source["lines"][0]) if source else (record["file"], record["line"])
    return f"{one_line(f'{file}:{line}')}  {one_line(record['id'] + where)}"


def in_full(record: Record, width: int = WIDTH, followers: Sequence[Record] = ()) -> str:
    """A claim with all its evidence, the reason if its erratum makes it fail, and the claims that fall with it."""
    return "\n".join([heading(record), *_laid_out(_claim_rows(record), width), *_fallen(followers)])


def _fallen(followers: Sequence[Record]) -> Iterator[str]:
    for number, each in enumerate(followers):
        fate = "stands once it is mended" if each["mended"] else "falls"
        yield f"  {'' if number else 'with it':{LABEL_WIDTH}}{_named(each)}" + f"  {fate}" * is_conclusion(each)


def result_in_full(record: Record) -> str:
    """The same for a statement and its result that belong to no file."""
    rows = [("claim", _statement(record)), *_evidence_rows(record)]
    return "\n".join([record["verdict"].upper(), *_laid_out(rows, WIDTH)])


def erratum_in_brief(record: Record, width: int = WIDTH, followers: Sequence[Record] = ()) -> str:
    """A known erratum without its evidence."""
    hint = _laid_out([("hint", record["hint"])], width)
    return "\n".join([f"{heading(record)}  {_known(record)}", *hint, *_fallen(followers)])


def gist(record: Record) -> str:
    """Why a claim fails, in one line."""
    if record["erratum"]:
        return _erratum_trouble(record)
    reason = record["findings"][0]["text"] if record["findings"] else record["how"]
    return one_line(f"{record['verdict']}: {reason}")


def xfail_reason(record: Record) -> str:
    parts = [f"{record['verdict']}, a {_known(record)}.", record["erratum"]["note"]]
    return one_line(" ".join([*parts, f"Hint: {record['hint']}" if record["hint"] else ""]))


def _known(record: Record) -> str:
    return f"known erratum ({record['erratum']['kind']}{', in doubt' if record['doubt'] else ''})"


def summary(records: Iterable[Record], with_causes: bool = False) -> list[str]:
    """For each paper, whatever the order of the records: its verdicts, and what they come to."""
    papers: dict[str, list[Record]] = {}
    for record in records:
        papers.setdefault(record["file"], []).append(record)
    lines = []
    for file, claims in sorted(papers.items()):
        verdicts = Counter(claim["verdict"] for claim in claims)
        counts = ", ".join(f"{verdicts[verdict]} {verdict}" for verdict in get_args(Verdict) if verdicts[verdict])
        lines.append(f"{one_line(file)}: {counted(len(claims), 'claim')}: {counts}")
        if any(claim["outcome"] != "passed" for claim in claims):
            lines.append(f"  {tally(claims)}")
        lines += _findings(sorted(claims, key=lambda claim: claim["line"]), with_causes)
    results = [each for claims in papers.values() for claim in claims for each in (claim, claim["correction"]) if each]
    if opinions := [result["second_opinion"] for result in results if result["second_opinion"]]:
        proofs = counted(len(opinions), "solver proof")
        lines.append(f"{SECOND_SOLVER} confirms {opinions.count('confirms')} of {proofs}")
    return lines


def _findings(claims: list[Record], with_causes: bool) -> Iterator[str]:
    """Nothing, unless some discrepancy follows from another."""
    faults = faults_of(claims)
    if grouped := [fault for fault in faults if fault.followers]:
        yield f"  {sum(len(fault.claims) for fault in faults)} discrepancies come to {counted(len(faults), 'finding')}"
    for fault in grouped if with_causes else ():
        text = one_line(f"{fault.root['id']} explains {listing([each['id'] for each in fault.followers])}")
        yield from textwrap.wrap(text, screen_width(), initial_indent=" " * 4, subsequent_indent=" " * 6, **_WHOLE)


def tally(records: list[Record]) -> str:
    outcomes = Counter(record["outcome"] for record in records)
    parts = [f"{outcomes['passed']} passed"]
    if outcomes["xfailed"]:
        kinds = Counter(dict.fromkeys(KINDS, 0))
        kinds.update(record["erratum"]["kind"] for record in records if record["outcome"] == "xfailed")
        listed = ", ".join(f"{count} {kind}" for kind, count in kinds.items() if count)
        parts.append(f"{counted(outcomes['xfailed'], 'known erratum', 'known errata')} ({listed})")
    if outcomes["failed"]:
        parts.append(f"{outcomes['failed']} failed")
    doubts = sum(bool(record["doubt"]) and record["verdict"] not in GOOD for record in records)
    return ", ".join(parts) + (f"; {doubts} in doubt" if doubts else "")


def _statement(record: Record) -> str:
    conditions = [f"{word} {record[word]}" for word in ("at", "given") if record[word]]
    holds = record["holds"] or "the change of variables gives this model"
    return f"{', '.join(conditions)}: {holds}" if conditions else holds


def _claim_rows(record: Record) -> Iterator[Row]:
    yield "says", record["says"]
    yield "claim", _statement(record)
    yield from _evidence_rows(record)
    yield "doubt", record["doubt"]
    yield "cause", record["follows_from"] and f"It follows from {record['follows_from']}."
    if record["drafted"]:
        yield "read", f"By machine, and not yet confirmed: compare {record['file']}:{record['line']} with the paper."
    if erratum := record["erratum"]:
        yield "erratum", f"({erratum['kind']}) {erratum['note']}" if erratum["note"] else erratum["kind"]
        if record["outcome"] == "failed":
            yield "problem", _erratum_trouble(record)
    if correction := record["correction"]:
        yield "corrected", f"{_statement(correction)}   {correction['verdict'].upper()}"
        if correction["verdict"] not in GOOD:
            yield from ((" " * LABEL_WIDTH + label, text) for label, text in _evidence_rows(correction))


def _evidence_rows(record: Record) -> Iterator[Row]:
    if values := record["counterexample"]:
        # No-break spaces keep a name on one line with its value.
        listed = ", ".join(f"{name}\xa0=\xa0{value}" for name, value in values.items())
        scenario = f'   (the paper\'s scenario "{record["scenario"]}")' if record["scenario"] else ""
        yield "fails at" if record["verdict"] == "refuted" else "at", listed + scenario
    for number, finding in enumerate(record["findings"]):
        yield "" if number else "there" if values else "found", finding["text"]
    if record["how"].startswith("Checked "):
        yield "checked", record["how"].removeprefix("Checked ")
    else:
        yield "why" if record["verdict"] == "undecided" else "how", record["how"]
    for argument in record["arguments"]:
        yield from (("proof" * (n == 1), f"{n}. {step}") for n, step in enumerate(argument["steps"], 1))
    if record["boundary_only"]:
        yield "note", "It fails on a boundary alone: a set without volume among the values that it speaks of."
    if record["numerical"] and "numerical" not in record["how"]:
        yield "note", "The evidence is numerical: it rests on a simulation."
    for note in record["notes"]:
        yield "note", note
    yield "hint", record["hint"]
    yield "advice", record["advice"]


def _erratum_trouble(record: Record) -> str:
    if record["verdict"] in GOOD:
        return (
            f"The erratum is stale: it calls the claim wrong, but the claim is {record['verdict']}. "
            "Remove [claim.erratum], or see that the claim is typed as the paper prints it."
        )
    if record["verdict"] == "undecided":
        return "The erratum cannot be confirmed, since the claim is undecided."
    return (
        f"The correction is {record['correction_verdict']}. It must be proved or supported: mend it, or leave it out. "
        f"The claim itself is {record['verdict']}, as its erratum expects."
    )


def _unbroken(text: str, room: int) -> str:
    """A quoted formula that fits on a line is kept on one."""
    return re.sub("`[^`]*`", lambda found: found[0].replace(" ", "\xa0") if len(found[0]) <= room else found[0], text)


def _laid_out(rows: Iterable[Row], width: int) -> Iterator[str]:
    for label, text in rows:
        if text:
            # The evidence on a correction is set one column of labels further in.
            margin = "  " + label.ljust(LABEL_WIDTH * (1 + len(label) // LABEL_WIDTH))
            lines = textwrap.wrap(
                _unbroken(printable(re.sub(r"\s*[\r\n\t]\s*", " ", text.strip())), width - len(margin) - 1),
                width,
                initial_indent=margin,
                subsequent_indent=" " * len(margin),
                **_WHOLE,
            )
            yield from (line.replace("\xa0", " ") for line in lines)
