"""Each claim's figures, from the numbers that running/pictures.py gathers and from its findings."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

from odecheck.reporting.charts import Figure, flow_figure, map_figure, spectrum_figure
from odecheck.reporting.diagrams import diagram_figure
from odecheck.reporting.records import Record
from odecheck.running.pictures import Picture


def figures_of(document: Record, pictures: Sequence[list[Picture]]) -> dict[str, list[Figure]]:
    """By the anchor of their claim. `pictures` are in the order of the document's claims."""
    figures: dict[str, list[Figure]] = {}
    for record, own in zip(document["claims"], pictures, strict=True):
        spectra = [finding["eigenvalues"] for finding in record["findings"] if record["at"] and finding["eigenvalues"]]
        drawings: list[Callable[[], Figure]] = [partial(_spectra, each) for each in spectra]
        drawings += [partial(_DRAWINGS[picture.kind], picture) for picture in own]
        figures[record["anchor"]] = []
        for draw in drawings:
            # Values near the ends of floating point can leave an axis without a length.
            with suppress(ArithmeticError, ValueError):
                figures[record["anchor"]].append(draw())
    return figures


_DRAWINGS: dict[str, Callable[[Picture], Figure]] = {
    "flow": lambda picture: flow_figure(picture.states, picture.numbers),
    "diagram": lambda picture: diagram_figure(picture.numbers),
    "map": lambda picture: map_figure(picture.numbers),
}


def _spectra(eigenvalues: Record) -> Figure:
    def numbers(key: str) -> list[complex]:
        return [complex(text.replace(" ", "").replace("i", "j")) for text in eigenvalues[key]]

    return spectrum_figure(numbers("claimed"), numbers("computed"))
