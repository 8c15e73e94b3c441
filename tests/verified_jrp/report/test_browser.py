"""The pages in headless Chromium. Any console message, error or request fails a test."""

import shutil

import pytest

from invariants.numbers import Rational
from tests.pictures import AWKWARD_NAMES, EXAMPLES, campaign, example
from verified_jrp.model.errors import plain
from verified_jrp.report.campaign import write_campaign_page
from verified_jrp.report.page import write_page
from verified_jrp.tables.calendars import Calendar

pytestmark = pytest.mark.browser

QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    chromium = shutil.which("chromium")
    assert chromium, "the browser tests need chromium on PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=QUIET)


@pytest.fixture
def tab(browser, tmp_path):
    tab = browser.new_page(viewport={"width": 1300, "height": 1100})
    own, noise = (tmp_path / "page.html").as_uri(), []
    tab.on("console", lambda message: noise.append(message.text))
    tab.on("pageerror", lambda error: noise.append(error.stack))
    tab.on("request", lambda request: request.url == own or noise.append(request.url))
    yield tab
    tab.close()
    assert noise == []


@pytest.fixture
def visit(tab, tmp_path):
    def visit(name, calendar=None):
        if name == "campaign":
            write_campaign_page(tmp_path / "page.html", campaign())
        else:
            write_page(tmp_path / "page.html", example(name), calendar)
        tab.goto((tmp_path / "page.html").as_uri())
        return tab

    return visit


def having(page, key, selector):
    """The services or the requests on the timeline whose drawing has such a part."""
    found = page.locator(f"#chart [data-{key}]:has({selector})")
    return sorted(found.evaluate_all(f"nodes => nodes.map(node => node.dataset.{key})"))


def click_service(page, number):
    page.locator(f'[data-service="{number}"] .mark').click()


def ticks(page):
    return page.locator("#axis text").all_text_contents()


@pytest.mark.parametrize("name", [name for name in EXAMPLES if name != "empty"])
def test_every_service_of_every_kind_of_run_can_be_selected_on_either_scale(name, visit):
    page = visit(name)
    page.locator("#chart").press("Home")
    for number in range(1, min(len(example(name).services), 8) + 1):
        text = page.inner_text("#service")
        assert f"Service {number}: " in text
        assert not any(word in text for word in ("undefined", "null", "NaN", "false", "[object"))
        assert having(page, "service", ".selected") == [str(number)]
        page.keyboard.press("ArrowRight")
    page.click("#even")
    page.click("#zoom-in")
    assert "NaN" not in page.inner_html("#chart")
    assert len(ticks(page)) > 1


def test_an_empty_run_says_so(visit):
    assert "has no requests" in visit("empty").inner_text("main")


def test_a_click_shows_why_a_service_happened(visit):
    page = visit("climb")
    click_service(page, 7)
    assert "Service 7: upgrade, level 3" in page.inner_text("#headline")
    assert "1 triggering request: q1" in page.inner_text("#trigger")
    assert "It points to service 6." in page.inner_text("#pointer")
    assert "c(W) 4 = \N{GREEK SMALL LETTER SIGMA}3 = 4" in page.inner_text("#upgrade")
    assert "Witnesses: services 5, 6." in page.inner_text("#upgrade")
    assert page.locator("#investment td").all_inner_texts() == ["a", "0", "4", "50", "", "waits"]
    assert having(page, "service", ".witness") == ["5", "6"]
    assert having(page, "request", ".triggering") == ["q1"]
    page.locator("#upgrade").get_by_role("button", name="5").click()
    assert "Service 5: normal" in page.inner_text("#headline")


def test_a_deadline_service_is_explained_by_its_own_rules(visit):
    page = visit("deadlines")
    click_service(page, 1)
    assert "reaches its deadline" in page.inner_text("#trigger")
    assert page.locator("#investment td").all_inner_texts()[:4] == ["q1", "part 1", "1", "served"]
    assert page.locator("#chart .deadline").count() == 12


def test_names_stay_text(visit):
    page = visit("awkward")
    page.locator("#chart").press("Home")
    page.locator("#trigger summary").first.click()
    items = page.locator("#trigger details").first.locator("td:nth-child(2)").all_inner_texts()
    assert sorted(items) == sorted(map(plain, AWKWARD_NAMES))
    page.fill("#find", "<script>")
    assert having(page, "request", ".request") == ["<script>!"]
    assert page.evaluate("[window.ran, document.scripts.length]") == [None, 2]


def test_a_violation_highlights_those_at_fault(visit):
    page = visit("violation")
    assert "At fault for lemma-19/disjoint" in page.inner_text("#focus")
    assert having(page, "service", ".fault") == ["1", "2"]
    assert having(page, "request", ".fault") == ["q1", "q2"]
    page.locator('.violations [data-check="rules"]').click()
    assert having(page, "service", ".fault") == ["2"]
    assert "Named in the violation of rules" in page.inner_text("#headline")
    page.click("#unfocus")
    assert page.locator("#chart .fault").count() == 0


def test_an_impossible_service_is_highlighted_too(visit):
    page = visit("impossible")
    assert having(page, "service", ".fault") == ["5"]
    assert "Service 5 is impossible" in page.inner_text("#steps")


def test_a_check_that_held_shows_its_tightest_case(visit):
    page = visit("climb")
    (verdict,) = (verdict for verdict in example("climb").checks if verdict.id == "lemma-23")
    page.click('[data-check="lemma-23"]')
    assert "Tightest case of lemma-23" in page.inner_text("#focus")
    assert having(page, "service", ".fault") == sorted(map(str, verdict.services))


def test_zooming_and_dragging_move_the_window_and_keep_the_selection(visit):
    page = visit("thirty", Calendar(Rational(0), "hour"))
    whole, headline = ticks(page), page.inner_text("#headline")
    assert {"1970-01-01", "03:00"} <= set(whole)
    for key in "+++":
        page.locator("#chart").press(key)
    zoomed = ticks(page)
    assert zoomed != whole
    box = page.locator("#chart").bounding_box()
    page.mouse.move(box["x"] + 600, box["y"] + 100)
    page.mouse.down()
    page.mouse.move(box["x"] + 200, box["y"] + 100, steps=3)
    page.mouse.up()
    assert ticks(page) not in (whole, zoomed)
    assert page.inner_text("#headline") == headline
    page.keyboard.press("0")
    assert ticks(page) == whole


def test_many_requests_are_counted_until_one_item_is_asked_for(visit):
    page = visit("busy")
    assert "400 requests wait in this stretch" in page.inner_text("#aggregated")
    assert having(page, "request", ".request") == []
    page.fill("#find", "item 7")
    assert having(page, "request", ".request") == ["q158", "q308", "q8"]


@pytest.mark.parametrize("name", ["awkward", "violation", "busy", "campaign"])
def test_a_narrow_window_needs_no_sideways_scrolling(name, tab, visit):
    tab.set_viewport_size({"width": 360, "height": 700})
    assert visit(name).evaluate("document.documentElement.scrollWidth") <= 360


def test_the_page_follows_a_dark_setting(visit):
    page = visit("climb")
    colours = "[getComputedStyle(document.body)].flatMap(s => [s.color, s.backgroundColor])"
    light = page.evaluate(colours)
    page.emulate_media(color_scheme="dark")
    assert not set(light) & set(page.evaluate(colours))


def test_the_campaign_page_shows_its_findings_as_text(visit):
    page = visit("campaign")
    assert "<script>window.ran = 1</script>" in page.inner_text(".violations")
    assert page.evaluate("document.scripts.length") == 0
