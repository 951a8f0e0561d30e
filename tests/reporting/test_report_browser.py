"""The page in headless Chromium."""

import base64

import pytest
from browser import CHROMIUM, chromium
from report_project import reported

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="chromium is not on PATH, so the page is not tested in a browser")

SHOWN = "[...document.querySelectorAll('.claim')].filter(e => e.checkVisibility()).map(e => e.id.split('--')[1])"


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("profile")) as tab:
        # The page must need none. What the tests ask of it through DevTools still runs.
        tab.call("Emulation.setScriptExecutionDisabled", value=True)
        yield tab


@pytest.fixture
def path(tmp_path_factory):
    return reported(tmp_path_factory.getbasetemp()) / "index.html"


@pytest.fixture
def tab(browser, path):
    browser.call("Emulation.setEmulatedMedia", media="")
    browser.open(path)
    return browser


def shown(tab, verdict, kind):
    for name, value in (("verdict", verdict), ("kind", kind)):
        tab.value(f"document.getElementById('by-{name}').value = '{value}'")
    return tab.value(SHOWN)


def test_it_fetches_nothing_and_logs_no_complaint(tab, path):
    assert {event["request"]["url"] for event in tab.seen("Network.requestWillBeSent")} - {"data:,"} == {path.as_uri()}
    assert tab.seen("Log.entryAdded") == []


def test_the_filters_work_without_javascript(tab):
    assert len(tab.value(SHOWN)) == 8
    assert shown(tab, "proved", "all") == ["coexistence", "solver"]
    assert shown(tab, "discrepancy", "formula") == ["jacobian", "never"]
    assert len(shown(tab, "doubt", "all")) == 1
    assert not tab.value("document.querySelector('.no-match').checkVisibility()")
    assert shown(tab, "vacuous", "number") == []
    assert tab.value("document.querySelector('.no-match').checkVisibility()")


@pytest.mark.parametrize("anchor", ["paper--spectrum", "a--origin"])
def test_a_link_shows_its_claim_though_it_is_filtered_out_or_folded_away(tab, anchor):
    shown(tab, "vacuous", "all")
    tab.value(f"location.hash = '{anchor}'")
    assert anchor.split("--")[1] in tab.value(SHOWN)
    assert 0 < tab.value(f"document.getElementById('{anchor}').getBoundingClientRect().top") < 900


def test_a_matrix_is_typeset_and_the_entry_that_fails_is_singled_out(tab):
    card = "document.getElementById('paper--jacobian')"
    tops = tab.value(f"[...{card}.querySelectorAll('mtd')].slice(0, 4).map(e => e.getBoundingClientRect().top)")
    assert tops[0] == tops[1] < tops[2] == tops[3]
    assert tab.value(f"[...{card}.querySelectorAll('.sides td:first-child')].map(e => e.textContent)") == [
        "jacobian(E1)1,2"
    ]


def test_each_kind_of_picture_is_drawn(tab):
    drawn = "[...document.querySelectorAll('.chart > svg')].filter(e => e.getBoundingClientRect().height > 100)"
    assert dict(tab.value(f"{drawn}.map(e => [e.closest('.claim').id, e.ariaLabel.split(' ')[0]])")) == {
        "paper--extinction": "Phase",
        "paper--threshold": "Where",
        "paper--spectrum": "Eigenvalues",
    }


@pytest.mark.parametrize("width", [320, 375, 768, 1280])
def test_nothing_sticks_out_at_any_width(tab, path, width):
    tab.open(path, width)
    tab.value("document.querySelectorAll('details').forEach(e => e.open = true)")
    assert tab.value("document.documentElement.scrollWidth") <= width


def test_it_prints_without_its_controls_and_with_its_notation(tab):
    assert base64.b64decode(tab.call("Page.printToPDF")["data"]).startswith(b"%PDF")
    tab.call("Emulation.setEmulatedMedia", media="print")
    assert not tab.value("document.querySelector('.filters').checkVisibility()")
    assert tab.value("document.querySelector('.model details dl').checkVisibility()")
    assert shown(tab, "refuted", "formula") == ["jacobian"]
    assert tab.value("['.filters', '.model'].every(name => document.querySelector(name).checkVisibility())")
