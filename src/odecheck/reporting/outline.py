"""The order and the words in which both the page and the Markdown present the report's document."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from re import fullmatch, sub

from odecheck.reporting.records import Record
from odecheck.results import DISCREPANCIES, GOOD

GROUPS = {
    "conclusion": "Conclusions",
    "other": "Claims of no stated kind",
    "formula": "Formulas",
    "number": "Numbers",
    "misprint": "Misprints",
}
STANDINGS = {
    "falls": "fall as printed",
    "slip": "stand once a slip is corrected",
    "doubted": "fail in our copy, whose text is in doubt",
    "undecided": "could not be decided",
    "stands": "stand",
}
_OF_ONE = {
    "falls": "falls as printed",
    "slip": "stands once a slip is corrected",
    "doubted": "fails in our copy, whose text is in doubt",
    "stands": "stands",
}
_BRIEFLY = {
    "falls": ("falls", "fall"),
    "slip": ("needs a correction", "need a correction"),
    "doubted": ("in doubt", "in doubt"),
    "undecided": ("undecided", "undecided"),
    "stands": ("stands", "stand"),
}
COLUMNS = ("Claims", "Proved", "Supported", "Discrepancies", "In doubt", "Undecided")
MEANINGS = {
    "proved": "True for all admitted values, by exact algebra, a decision procedure or certified enclosures.",
    "supported": "Not proved, but no counterexample was found among the samples, or a simulation agrees.",
    "refuted": "False at the exact values shown. A second, independent computation confirms it.",
    "vacuous": "No admitted values meet its hypothesis, so it says nothing.",
    "undefined": "It speaks of something that does not exist, such as a Jacobian where the equations are 0/0.",
    "undecided": "Neither shown nor refuted within the budget. This says nothing against the paper.",
    "discrepancy": "A claim that is refuted, vacuous or undefined. One slip can cause several.",
    "in doubt": "Our copy of the text may not be what the paper prints. Such discrepancies are counted apart.",
    "numerical": "The verdict rests on a simulation in floating point, not on exact arithmetic.",
    "boundary only": "It fails only on a set without volume, such as where two parameters are equal.",
}
SCOPE = (
    "Each claim was transcribed into a formal statement and checked against the model's equations. "
    "A verdict is about that statement: please compare it with the paper. "
    "Summaries and notes come from the transcription; verdicts, values and hints are computed."
)
READING = (
    "A statement speaks of all values, within their ranges, of the names that it leaves free. "
    "Stable, unstable, saddle, node, spiral and center speak of the linearisation. "
    "A number after ≈ or ~ must be the true value, rounded or cut at its last printed digit."
)
RECHECK = (
    "The folder “evidence”, beside this report, holds a script for each refutation, which recomputes it from the "
    "equations with mpmath (and SciPy for a simulation), and the SMT-LIB problems on which a solver's proofs rest."
)
QUIET = "Files in which every claim stands"


@dataclass(eq=False)
class Section:
    """One paper, with its claims."""

    paper: Record
    claims: list[Record]

    @property
    def title(self) -> str:
        return str(self.paper["about"].get("title") or self.paper["systems"][0]["title"] or self.paper["file"])

    @property
    def citation(self) -> str:
        about = self.paper["about"]
        authors = about.get("authors", "")
        parts = [authors if isinstance(authors, str) else ", ".join(authors), about.get("journal"), about.get("year")]
        return " · ".join(str(part) for part in parts if part)

    @cached_property
    def groups(self) -> dict[str, list[Record]]:
        """The claims by kind, and within a kind by standing: what matters most comes first."""
        ranked = sorted(self.claims, key=lambda claim: list(STANDINGS).index(claim["standing"]))
        groups = {group: [claim for claim in ranked if claim["group"] == group] for group in GROUPS}
        return {group: claims for group, claims in groups.items() if claims}

    def name(self, group: str) -> str:
        return "Claims" if list(self.groups) == ["other"] else GROUPS[group]

    @property
    def leading(self) -> str:
        """The kind that the summary is about: the conclusions, if the file marks any."""
        return next(iter(self.groups), "other")

    def having(self, group: str, *standings: str) -> list[Record]:
        return [claim for claim in self.groups.get(group, []) if claim["standing"] in standings]

    @property
    def lists(self) -> Iterator[tuple[str, str, list[Record]]]:
        """The summary's lists, with heading and standing. What stands is listed for the leading kind alone."""
        for group in self.groups:
            for standing, words in STANDINGS.items():
                if (claims := self.having(group, standing)) and (standing != "stands" or group == self.leading):
                    is_plain = (group, standing) == ("misprint", "falls")
                    yield self.name(group) + ("" if is_plain else f" that {words}"), standing, claims

    @property
    def subject(self) -> str:
        """What the headline counts: "12 conclusions"."""
        many = self.name(self.leading).lower()
        one = many.replace("claims", "claim").removesuffix("s")
        return counted(len(self.groups.get(self.leading, [])), one, many)

    @property
    def outcome(self) -> list[tuple[str, str]]:
        """Each standing that claims of the leading kind have, with their number and a few words."""
        numbers = {standing: len(self.having(self.leading, standing)) for standing in STANDINGS}
        return [(key, counted(n, *_BRIEFLY[key])) for key, n in numbers.items() if n]

    @property
    def headline(self) -> str:
        if not self.claims:
            return "This file has no claims."
        numbers = {standing: len(self.having(self.leading, standing)) for standing in ("stands", *STANDINGS)}
        parts = [counted(n, _OF_ONE.get(key, STANDINGS[key]), STANDINGS[key]) for key, n in numbers.items() if n]
        if sum(numbers.values()) == 1:
            return f"The one {self.subject.removeprefix('1 ')} checked {parts[0].removeprefix('1 ')}."
        if numbers["stands"] == sum(numbers.values()):
            return f"All {self.subject} checked stand."
        return f"Of {self.subject} checked, {'; '.join(parts)}."

    @property
    def counts(self) -> list[tuple[str, list[int]]]:
        rows = [(self.name(group), tally(claims)) for group, claims in self.groups.items()]
        return rows + [("All", tally(self.claims))] * (len(rows) > 1)

    @property
    def verdicts(self) -> str:
        return ", ".join(f"{number} {verdict}" for verdict, number in self.paper["verdicts"].items()) or "no claims"

    @cached_property
    def names(self) -> frozenset[str]:
        """All that is declared, which LaTeX within a statement is read by."""
        return frozenset(name for each in self.paper["systems"] for name in (*each["ranges"], *each["definitions"]))

    @property
    def coverage(self) -> str:
        checked, left = counted(len(self.claims), "claim was", "claims were"), len(self.paper["omitted"])
        if not left:
            return f"{checked} checked. The claims file does not say what it leaves out."
        return f"{checked} checked; {counted(left, 'passage was', 'passages were')} not encoded."


def sections(document: Record) -> list[Section]:
    claims = document["claims"]
    return [Section(paper, [each for each in claims if each["file"] == paper["file"]]) for paper in document["papers"]]


def by_interest(every: list[Section]) -> tuple[list[Section], list[Section]]:
    """The papers to present in full, and those with nothing to report, which must not bury them."""
    quiet = [each for each in every if all(claim["standing"] == "stands" for claim in each.claims)]
    if len(quiet) in (1, len(every)):
        return sorted(every, key=lambda each: each in quiet), []
    return [each for each in every if each not in quiet], quiet


def extent(every: list[Section]) -> str:
    claims = [claim for each in every for claim in each.claims]
    total, proved, supported, wrong, doubted, undecided = tally(claims)
    parts = {"proved": proved, "supported": supported, "discrepancy" if wrong == 1 else "discrepancies": wrong}
    parts |= {"in doubt": doubted, "undecided": undecided}
    listed = ", ".join(f"{number} {word}" for word, number in parts.items() if number)
    return f"{counted(total, 'claim', 'claims')} in {counted(len(every), 'file', 'files')}: {listed or 'none'}."


def cautions(papers: list[Section]) -> list[str]:
    """The files' own notes on how they were made, each once, for the opening, which may be all that is read."""
    notes: dict[str, list[Section]] = {}
    for each in filter(lambda each: each.paper["about"].get("note"), papers):
        notes.setdefault(each.paper["about"]["note"], []).append(each)
    whole = f"For each of these {len(papers)} papers" if len(papers) > 1 else papers[0].title
    return [f"{whole if own == papers else '; '.join(s.title for s in own)}: {note}" for note, own in notes.items()]


def quiet_extent(quiet: list[Section]) -> str:
    return f"In {len(quiet)} further files, with {sum(len(each.claims) for each in quiet)} claims, every claim stands."


def provenance(document: Record) -> str:
    packages = ", ".join(f"{name} {number}" for name, number in document["packages"].items())
    return (
        f"Made with {packages}, and a budget of {document['budget']:g} s for each claim. Each claim's random search "
        "has a seed made from its own text, which is shown where a verdict rests on samples."
    )


def model_name(paper: Record, number: int) -> str:
    return f"Model {number + 1}" if len(paper["systems"]) > 1 else "The model"


def by_range(system: Record) -> dict[str, list[str]]:
    ranges = system["ranges"]
    return {allowed: [name for name in ranges if ranges[name] == allowed] for allowed in ranges.values()}


def as_sentence(text: str) -> str:
    """A name keeps its case, so only the words that findings begin with get a capital."""
    is_word = text.partition(" ")[0] in ("the", "there", "at", "no")
    return (text[0].upper() + text[1:] if is_word else text).removesuffix(".") + "."


def counted(number: int, one: str, many: str) -> str:
    return f"{number} {one if number == 1 else many}"


def tally(claims: list[Record]) -> list[int]:
    """The numbers under COLUMNS. Each claim is counted in one column after the first."""
    keys = [claim["verdict"] if claim["standing"] == "stands" else claim["standing"] for claim in claims]
    columns = (["proved"], ["supported"], ["falls", "slip"], ["doubted"], ["undecided"])
    return [len(claims), *(sum(map(keys.count, column)) for column in columns)]


def marks(record: Record) -> list[str]:
    """What must stand beside a verdict wherever it is shown."""
    keys = {"doubt": "in doubt", "numerical": "numerical", "boundary_only": "boundary only"}
    return [mark for key, mark in keys.items() if record.get(key)]


def place(claim: Record) -> str:
    """Where it is in the paper, with no line break between a word and its number."""
    return sub(r"(?<=\w) (?=\(?\d)", "\xa0", claim["where"] or claim["id"])


def gist(claim: Record) -> str:
    return str(claim["says"] or claim["holds"] or "The change of variables gives this model.")


def note(claim: Record) -> str | None:
    """The erratum's note. One that the verdict does not bear out would be an accusation without evidence."""
    if not claim["erratum"] or claim["verdict"] in DISCREPANCIES:
        return str(claim["erratum"]["note"]) if claim["erratum"] else None
    outcome = "it holds" if claim["verdict"] in GOOD else "that could not be confirmed"
    return f"The claims file marks this claim as wrong, but {outcome}."


def remarks(record: Record) -> Iterator[tuple[str, str]]:
    """Labelled sentences on how a verdict was reached, with `code` between backticks."""
    yield "Tried" if record["verdict"] == "undecided" else "Method", record["how"] or record["method"]
    if sampling := record["sampling"]:
        ranges = "; ".join(f"{name}: {span}" for name, span in sampling["ranges"].items())
        yield "Samples", f"{sampling['count']}, with seed {sampling['seed']}" + (f" ({ranges})." if ranges else ".")
    if record["boundary_only"]:
        yield "Extent", MEANINGS["boundary only"]
    yield from (("Caveat", sentence) for sentence in record["notes"])
    if record["advice"]:
        yield "Advice", record["advice"]
    if record["verdict"] == "refuted" and not record["script"]:
        yield "Re-check", "No script could be made for this refutation."


def as_decimal(exact: str) -> str:
    """A fraction as papers print it, where a short decimal is exactly that."""
    if found := fullmatch(r"(-?[0-9]{1,12})/([0-9]{1,12})", exact):
        top, bottom = map(int, found.groups())
        if 10**12 % bottom == 0 and len((value := Decimal(top) / bottom).as_tuple().digits) <= 8:
            return f"{value:f}"
    return exact
