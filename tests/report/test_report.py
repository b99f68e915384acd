"""The report, in a real browser."""

import shutil

import pytest
from support import SCENARIOS, run_cli

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
pytestmark = [
    pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed"),
    pytest.mark.xdist_group("browser"),
]
MARKUP = "<img src=//example.invalid/x onerror=alert(1)></title><script>alert(2)</script> $\\x$ & {{ 1 }}"


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


def opened(browser, folder):
    """The page, and a list that gathers its errors, its dialogs and its requests for anything else."""
    page, faults, address = browser.new_page(), [], (folder / "report.html").as_uri()
    page.on("console", lambda message: faults.append(message.text))
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    page.route(
        "**/*",
        lambda route: (
            route.continue_()
            if route.request.url == address
            else (faults.append(route.request.url), route.abort())
        ),
    )
    page.goto(address)
    return page, faults


@pytest.mark.parametrize(
    ("scenario", "settings", "answer", "has_slider"),
    [
        ("room", ["mesh.min_size=0.3"], "Heat flow to outside", True),
        ("junction", [], "Water, from start to end", True),
        ("iso13786-example2", [], "Swing at inner_surface", False),
        ("insulated-brick", ["analysis.duration=10 d"], "Highest mould index", True),
        ("corner", [], "Ψ, internal", False),
    ],
)
def test_the_report_works_offline(browser, tmp_path, scenario, settings, answer, has_slider):
    summary = run_cli(SCENARIOS / f"{scenario}.toml", tmp_path, *settings, pictures=True)
    assert (tmp_path / "report.html").stat().st_size < 10e6, summary["warnings"]
    page, faults = opened(browser, tmp_path)
    assert answer in page.inner_text(".answers")
    assert page.inner_text(".verdict").startswith("Verdict: ")
    assert "converged" in page.inner_text(".checks")
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    assert page.locator("#time").count() == has_slider
    if has_slider:
        film = page.locator(".film").first
        before, when = film.screenshot(), page.inner_text("#now")
        page.locator("#time").press("Home")
        assert page.inner_text("#now") != when
        assert film.locator(".frame:visible").count() == 1
        assert film.screenshot() != before
    assert page.pdf().startswith(b"%PDF")
    assert faults == []


def test_markup_stays_text(browser, tmp_path):
    settings = [f"title='{MARKUP}'", f"probes={{'{MARKUP}' = [0, 0]}}", f"bridge.flanking[0].name='{MARKUP}'"]
    assert run_cli(SCENARIOS / "corner.toml", tmp_path, *settings, pictures=True)["warnings"] == []
    page, faults = opened(browser, tmp_path)
    assert page.title() == page.inner_text("h1") == MARKUP
    assert page.inner_text("body").count(MARKUP) == 3
    assert faults == []
