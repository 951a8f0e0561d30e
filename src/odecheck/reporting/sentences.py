"""A finding in sentences for the paper's authors: the entries of "findings" in report.json."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial

from odecheck.files.objects import Paper
from odecheck.reporting.faults import Fault, faults_of
from odecheck.reporting.findings import as_sentence
from odecheck.reporting.notation import MARK, Notation, Unsayable, marked, papers_names
from odecheck.reporting.records import Record
from odecheck.reporting.wording import as_decimal
from odecheck.results import GOOD
from odecheck.words import counted, listing

#: The most places, and the most conclusions, that one sentence names.
_MOST_PLACES, _MOST_CONCLUSIONS = 5, 5
#: The longest text of a term that says too little of where it stands.
_SHORT = 8
_NOT = {"<": "not below", ">": "not above", "<=": "above", ">=": "below", "!=": "equal to"}


def finding_records(paper: Paper, claims: Sequence[Record]) -> list[Record]:
    """The gravest first. Each text is a list of words and formulas by turns, which begins with words."""
    kept = papers_names(paper)
    notations = {claim.id: Notation(claim.statement, kept) for claim in paper.claims}
    for claim in paper.claims:
        if claim.erratum and claim.erratum.correction:
            notations[MARK + claim.id] = Notation(claim.erratum.correction, kept)
    places = {claim["id"]: _place(claim) for claim in claims}
    return [_Telling(fault, notations, places).record() for fault in faults_of(claims)]


def _place(claim: Record) -> str:
    """The first place that the claims file names, and the line of the paper's source."""
    where, source = (claim["where"] or "").partition("; ")[0], claim["source"]
    if not source:
        return str(where or claim["id"])
    return f"{f'{where}, line' if where else 'Line'} {source['lines'][0]} of {source['file']}"


def _first(*attempts: Callable[[], str]) -> str:
    """The first thing that can be said."""
    for attempt in attempts:
        with suppress(Unsayable):
            if phrase := attempt():
                return phrase
    return ""


def _clause(sentence: str) -> str:
    """A sentence as part of another. Only a plain word loses its capital."""
    is_word = re.match(r"(?:A[nst]?|I[nf]|The(?:re)?|Wh\w+|With\w*|For|Every|Each|Both|No|Under) ", sentence)
    sentence = re.sub(r"(?<=\.) \(.*\)$", "", sentence)
    return (sentence[0].lower() + sentence[1:] if is_word else sentence).removesuffix(".")


class _Telling:
    def __init__(self, fault: Fault, notations: Mapping[str, Notation], places: Mapping[str, str]) -> None:
        self.fault, self.notations, self.places = fault, notations, places

    def record(self) -> Record:
        fault, root = self.fault, self.fault.root
        # A number shows that a conclusion is false. A formula is better served by its correction.
        witness = next(iter(fault.fallen), root)
        correction = self._correction(root)
        texts = {
            "printed": self._printed(root),
            "correction": correction,
            "consequences": " ".join(self._consequences()),
            "evidence": self._evidence(witness) if fault.fallen or not correction else "",
        }
        return {
            "id": root["id"],
            "where": self.places[root["id"]],
            "weight": fault.weight,
            "in_doubt": bool(root["doubt"]),
            "followers": [claim["id"] for claim in fault.followers],
            "falls": [claim["id"] for claim in fault.fallen],
            "mended": [claim["id"] for claim in fault.mended],
            **{key: text.split(MARK) if text else [] for key, text in texts.items()},
        }

    def _prose(self, claim: Record, text: str) -> str:
        """An author knows no ids. One without a hyphen could be a mere word."""
        text = re.sub(r"(?<![\w-])\w+(?:-\w+)+", lambda found: self.places.get(found[0], found[0]), text)
        return self.notations[claim["id"]].prose(text)

    def _printed(self, claim: Record) -> str:
        if claim["says"]:
            return as_sentence(self._prose(claim, claim["says"]))
        notation = self.notations[claim["id"]]
        briefly = partial(_statement, claim | {"given": None}, notation)
        whole = (partial(_statement, claim, notation), lambda: f"under its hypothesis, {briefly()}")
        return as_sentence(_first(*whole, *(partial(_entry, finding, notation) for finding in claim["findings"])))

    def _correction(self, claim: Record) -> str:
        notation, correction = self.notations[claim["id"]], claim["correction"]

        def corrected() -> str:
            if not (correction and correction["verdict"] in GOOD and correction["at"] == claim["at"]):
                return ""
            return as_sentence(f"What holds is this: {_statement(correction, self.notations[MARK + claim['id']])}")

        note = claim["erratum"] and claim["erratum"]["note"]
        hint = " ".join(filter(None, (_first(partial(_edit, edit, notation)) for edit in claim["edits"])))
        return _first(lambda: note and as_sentence(self._prose(claim, note)), corrected, lambda: hint)

    def _consequences(self) -> Iterator[str]:
        fault = self.fault
        fallen, mended = ([c for c in claims if c is not fault.root] for claims in (fault.fallen, fault.mended))
        if fault.root in fault.mended:
            yield "So mended, this statement stands."
        if fallen:
            error = "the error" if fault.root in fault.mended else "it"
            yield f"With {error} {'falls' if len(fallen) == 1 else 'fall'} {self._conclusions(fallen)}."
        if mended:
            places = list(dict.fromkeys(self.places[claim["id"]] for claim in mended))
            what = "the conclusion stands" if len(mended) == 1 else "the conclusions stand"
            yield self._prose(fault.root, f"Once it is mended, {what} ({_some(places)}).")
        named = {self.places[claim["id"]] for claim in (fault.root, *fallen, *mended)}
        if others := [p for p in dict.fromkeys(self.places[c["id"]] for c in fault.followers) if p not in named]:
            yield self._prose(fault.root, f"It also affects: {_some(others)}.")
        if fault.is_minor:
            yield "This concerns a borderline case alone."

    def _conclusions(self, claims: Sequence[Record]) -> str:
        parts = []
        for claim in claims[:_MOST_CONCLUSIONS]:
            says = _clause(self._printed(claim))
            parts.append(self._prose(claim, self.places[claim["id"]]) + f" ({says})" * bool(says))
        more = len(claims) - _MOST_CONCLUSIONS
        parts += [counted(more, "further conclusion")] * (more > 0)
        return listing(parts) if len(parts) < 3 else f"{'; '.join(parts[:-1])}; and {parts[-1]}"

    def _evidence(self, claim: Record) -> str:
        notation = self.notations[claim["id"]]
        if claim["verdict"] == "vacuous":
            return "No values meet the hypothesis, so the statement says nothing." * (not claim["erratum"])
        if claim["verdict"] == "undefined":
            return "It speaks of something that is not defined, as where a denominator is zero." * (
                not claim["erratum"]
            )
        findings = sorted(claim["findings"], key=lambda finding: finding["is_formula"])
        found = _first(*(partial(_finding, finding, notation) for finding in findings))
        if str(claim["holds"]).startswith("exists") and len(findings) > 1 and not findings[1]["is_formula"]:
            # The first only lists the candidates.
            found = ", and ".join(filter(None, (_first(partial(_finding, own, notation)) for own in findings[:2])))
        values = _values(claim)
        where = self._prose(claim, self.places[claim["id"]])
        example = f"A counterexample{f' to {where}' * bool(self.fault.followers)} is {values}"
        if not found:
            return f"{example}." if values else ""
        opening = f"{example}: there " if values else f"With the values of {where}, " if claim["at"] else ""
        found = found.removeprefix("there " * opening.endswith("there "))
        return as_sentence(opening + found + ", as a numerical simulation shows" * claim["numerical"])


def _some(places: Sequence[str]) -> str:
    more = len(places) - _MOST_PLACES
    return "; ".join([*places[:_MOST_PLACES], *[counted(more, "other place")] * (more > 0)])


def _values(claim: Record) -> str:
    """Those that the paper does not fix."""
    parts = []
    for name in claim["free"]:
        exact = claim["counterexample"][name]
        root = re.fullmatch(r"root\(.*, (\S+)\)", exact)
        parts.append(
            marked(f"{'lambda' if name == 'lam' else name} {f'~ {root[1]}' if root else f'== {as_decimal(exact)}'}")
        )
    return ", ".join(parts)


def _statement(record: Record, notation: Notation) -> str:
    if not record["holds"]:
        return "" if "id" not in record else "the change of variables gives this model"
    holds = notation.said(record["holds"])
    return f"if {notation.said(record['given'])}, then {holds}" if record["given"] else holds


def _edit(edit: Record, notation: Notation) -> str:
    new, name = notation.said(edit["new"]), edit["name"]
    if edit["old"] is None:
        return f"It holds if it is also assumed that {new}."
    symbol = notation.symbol_for(name)
    old, within = notation.said(edit["old"]), f" in {marked(symbol)}" if symbol else ""
    match edit["kind"]:
        case "digits":
            return f"The computed value is {new}, not {old}."
        case "count":
            return ""
        case "rounding":
            return "The printed number is right to its digits, though it is not exact."
        case "value":
            return f"The printed value follows from {marked(name + ' == ' + edit['new'])} in place of {old}."
    # A single symbol can stand in many places, and the mended formula shows which is meant.
    whole = _first(partial(notation.said, edit["formula"])) if len(edit["old"]) <= _SHORT else ""
    shown = f": {whole}" if whole not in ("", new) else ""
    if edit["kind"] == "sign":
        return f"It holds if the term {old}{within} has the opposite sign{shown}."
    return f"It holds with {new} in place of {old}{within}{shown}."


def _entry(finding: Record, notation: Notation) -> str:
    """The one entry or part that fails, of a statement that is too long to quote."""
    if not finding["expression"] or finding["relation"] != "==":
        return ""
    return notation.said(f"{finding['subject']} == {finding['expression']}", finding["member"] or "")


def _finding(finding: Record, notation: Notation) -> str:
    if not finding["is_formula"]:
        return notation.evidence(finding["text"], finding["point"], finding["member"])
    subject = notation.said(finding["subject"], finding["member"] or "")
    link = _NOT.get(finding["relation"]) or ("whereas the printed expression gives" if finding["expression"] else "not")
    verb = "are" if finding["eigenvalues"] else "is"
    return f"{subject} {verb} {notation.evidence(finding['computed'])}, {link} {notation.evidence(finding['value'])}"
