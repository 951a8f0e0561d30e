"""From a document and its models to drafted claims. This loads NumPy and can take long, so it runs in a worker."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import chdir
from dataclasses import replace
from pathlib import Path

import numpy as np

from odecheck.files.objects import Passage, Unread
from odecheck.language.printing import to_text
from odecheck.language.syntax import COMPARISONS, Call, Name, Named, Node, Op, children, conjuncts, names_in, walk
from odecheck.language.table import Trait, has
from odecheck.language.trees import is_op
from odecheck.reading.claims import (
    chains,
    critical,
    eigenvalues,
    equations,
    equilibria,
    generation,
    intervals,
    numbers,
    outcomes,
    polynomials,
    thresholds,
)
from odecheck.reading.claims.assertions import assertions
from odecheck.reading.claims.draft import ClaimsDraft, DraftedClaim, ModelDraft, PaperDraft
from odecheck.reading.claims.examples import Examples
from odecheck.reading.claims.ledger import SLIPS, Entry, fault
from odecheck.reading.claims.reader import Reader
from odecheck.reading.claims.screen import Screen
from odecheck.reading.claims.sentences import Sentence, sentences_of
from odecheck.reading.claims.surroundings import Surroundings
from odecheck.reading.claims.theorems import settle_theorem
from odecheck.reading.claims.trees import ONE, every, is_literal, named
from odecheck.reading.claims.writing import trouble_with
from odecheck.reading.document.document import Document
from odecheck.reading.document.opening import open_document
from odecheck.reading.model.models import PaperModel, read_models

_ANALYSIS = ("equilibrium", "free", "interior", "jacobian", "eigenvalue", "characteristic", "reproduction", "stable")


def read_paper(
    source: Path, system: int | None, folder: Path = Path(), provisional: Callable[[PaperDraft], None] = lambda _: None
) -> PaperDraft:
    """`provisional` is given what is known so far, which stands if there is no time for the rest.

    `folder` is the user's current one, from which errors name the source.
    """
    with chdir(folder):
        document = open_document(source)
    papers = read_models(document, system)
    texts = {name: "\n".join(lines) for name, lines in document.files.items()}
    late = [
        Unread(Passage(each.place.file, each.place[1:]), "The claims about this model took too long to read.")
        for each in papers
    ]
    models = [
        ModelDraft(each.number, each.text, each.summary(), ClaimsDraft(each.model, (), [left]))
        for each, left in zip(papers, late, strict=True)
    ]
    provisional(PaperDraft(papers[0].model.title, texts, tuple(models)))
    sentences = sentences_of(document)
    for at, paper in enumerate(papers):
        try:
            claims = draft_claims(document, sentences, paper)
        except SLIPS as error:
            claims = ClaimsDraft(paper.model, (), [replace(late[at], why=fault(error))])
        models[at] = replace(models[at], claims=claims)
        provisional(draft := PaperDraft(papers[0].model.title, texts, tuple(models)))
    return draft


def draft_claims(document: Document, sentences: Sequence[Sentence], paper: PaperModel) -> ClaimsDraft:
    """A symbol that the model lacks is one finding. Once its meaning is known, the paper is read again with that."""
    with np.errstate(all="ignore"):
        screen = Screen(paper.model)
        reader = _read(Reader(document, paper, sentences, screen, {}))
        if aliases := reader.ledger.aliases:
            reader = _read(
                Reader(document, paper, sentences, screen, {name: meant for name, (meant, _) in aliases.items()})
            )
            reader.ledger.entries += [
                replace(entry, doubt=_lacking(name, meant))
                for name, (meant, entry) in aliases.items()
                if not _is_explained(reader, name, meant)
            ]
    symbols = {
        name: "positive" if paper.model.states[state].low == 0 else "real" for state, name in screen.unknowns.items()
    }
    symbols |= {screen.variable: "real", **dict.fromkeys(aliases, "positive")}
    draft = ClaimsDraft(paper.model, (), (), symbols, screen.member)
    claims, ids, seen = [], Counter[str](), set()
    for entry in sorted(reader.ledger.entries, key=lambda each: each.subject.lines):
        claim = _claim(reader, entry)
        if trouble := trouble_with(replace(draft, claims=[claim])):
            reader.ledger.leave(entry.subject, f"It cannot be put as a claim. {trouble}")
        elif (key := (claim.source, claim.holds, claim.given, claim.at)) not in seen:
            seen.add(key)
            ids[claim.id] += 1
            claims.append(replace(claim, id=claim.id + f"-{ids[claim.id]}" * (ids[claim.id] > 1)))
    return replace(draft, claims=claims, unread=list(dict.fromkeys(_unread(reader))))


def _read(reader: Reader) -> Reader:
    """The finders, in order. Each leaves to the later ones the formulas that it does not know."""
    equilibria.find_formulas(reader)
    reader.glossary.known.clear()
    seen = generation.find_matrices(reader)
    polynomials.find_polynomials(reader, seen)
    eigenvalues.find_eigenvalues(reader, seen)
    thresholds.find_reproduction_numbers(reader)
    equations.find_equations(reader)
    critical.find_critical_values(reader)
    surroundings = Surroundings(reader)
    chains.find_steps(reader, surroundings)
    examples = Examples(reader)
    numbers.find_numbers(examples)
    outcomes.find_thresholds(examples)
    for assertion in assertions(surroundings):
        for point in assertion.points or (None,):
            with reader.ledger.guarded(assertion.sentence):
                if point and point.kind == "unknown":
                    why = f"The coordinates of `{point.label}` were not found."
                    reader.ledger.unread += [(assertion.lines, why)] * assertion.sentence.in_theorem
                elif point and (ends := intervals.interval_of(examples, assertion)):
                    intervals.settle_interval(examples, assertion, point, ends)
                elif outcomes.is_example(examples, assertion):
                    outcomes.settle_outcome(examples, assertion, point)
                else:
                    settle_theorem(surroundings, assertion, point)
    return reader


def _is_explained(reader: Reader, name: str, meant: Node) -> bool:
    """Whether the text may say what it is: a total that is scaled to 1, or a symbol that stands alone in a sentence."""
    is_alone = any(reader.chain(math).sides == (Name(name),) for math in reader.maths)
    return name.startswith("N") if meant == ONE else is_alone


def _lacking(name: str, meant: Node) -> str:
    mend = "without it" if meant == ONE else f"with `{to_text(meant)}` in its place"
    return f"The model has no `{name}`. The formula is right {mend}, and other claims read it so."


def _claim(reader: Reader, entry: Entry) -> DraftedClaim:
    subject, reading, sentence = entry.subject, entry.reading, entry.subject.sentence
    given = [part for each in reading.given for part in ([each] if isinstance(each, Named) else conjuncts(each))]
    tied = names_in(
        *(
            part
            for part in given
            if is_op(part, "==") and is_literal(children(part)[1]) and isinstance(children(part)[0], Name)
        )
    )
    assumed = [part for part in reader.screen.assumed if not names_in(part) & tied]
    if assumed and reading.at is None and (reading.accuses or not _is_identity(reading.holds, given)):
        given.insert(0, named("admissible", every(assumed)) if len(assumed) > 1 else assumed[0])
    block = sentence.block
    where = (
        block.name
        if block and block.kind == "theorem"
        else f"Equation ({subject.label})"
        if subject.label
        else sentence.heading.rstrip(".:")
    )
    slug = re.sub(r"[^a-z0-9]+", "-", subject.slug.lower()).strip("-") or "claim"
    hypothesis = every(dict.fromkeys(given)) if given else None
    passage = _passage(reader, subject.lines)
    return DraftedClaim(
        slug, subject.kind, where, passage, reading.holds, hypothesis, reading.at, not reading.accuses, entry.doubt
    )


def _is_identity(holds: Node, given: Sequence[Node]) -> bool:
    """Whether it is one of rational functions, which holds for all values if it does on a range."""
    for node in walk(holds, *given):
        if isinstance(node, Op) and node.op in COMPARISONS and node.op not in ("==", "in"):
            return False
        if isinstance(node, Call) and not has(node.function, Trait.RATIONAL):
            return False
    return True


def _passage(reader: Reader, lines: tuple[int, int]) -> Passage:
    place = reader.document.place(*lines)
    return Passage(place.file, (place.first, place.last))


def _unread(reader: Reader) -> Iterator[Unread]:
    """What the finders left, and the theorems and displays of which they made nothing."""
    ledger = reader.ledger
    left = list(ledger.unread)
    touched = [*(entry.subject.lines for entry in ledger.entries), *(lines for lines, _ in left)]

    def is_new(lines: tuple[int, int]) -> bool:
        return not any(first <= lines[1] and lines[0] <= last for first, last in touched)

    for block in dict.fromkeys(each.block for each in reader.sentences if each.in_theorem):
        own = [each.lines for each in reader.sentences if each.block is block]
        if is_new(lines := (own[0][0], own[-1][1])):
            left.append((lines, "No statement in a form that odecheck knows was found in this theorem."))
    for math in reader.maths:
        chain = reader.chain(math)
        is_analysis = math.sentence.block or reader.is_about(math.sentence, *_ANALYSIS, before=3)
        if (
            is_analysis
            and math.formula.display
            and chain.trouble
            and (chain.relations or math.formula.error)
            and is_new(math.lines)
        ):
            left.append((math.lines, f"The formula could not be read. {chain.trouble}"))
    return (Unread(_passage(reader, lines), why) for lines, why in sorted(left))
