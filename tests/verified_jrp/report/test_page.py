"""What the run page holds. test_browser.py tests what it does."""

from html import unescape
from html.parser import HTMLParser

import pytest
from hypothesis import given, settings

from invariants.numbers import Rational
from tests.pictures import AWKWARD_NAMES, EXAMPLES, case, embedded, example
from verified_jrp import run
from verified_jrp.fuzz.mutants import MUTANTS
from verified_jrp.fuzz.strategies import instances
from verified_jrp.model.errors import plain
from verified_jrp.report import explanation, residual
from verified_jrp.report.page import write_page
from verified_jrp.report.replay import counters, replay
from verified_jrp.report.spending import bars, row_groups
from verified_jrp.report.text import rounded
from verified_jrp.report.timeline import timeline_of
from verified_jrp.tables.calendars import Calendar


@pytest.fixture
def page_of(tmp_path):
    def page_of(result, calendar=None):
        write_page(tmp_path / "run.html", result, calendar)
        return (tmp_path / "run.html").read_text("utf-8")

    return page_of


def tags(page):
    found = []
    parser = HTMLParser()
    parser.handle_starttag = lambda name, attributes: found.append((name, dict(attributes)))
    parser.feed(page)
    return found


def members(runs):
    return [k for start, end in zip(runs[::2], runs[1::2], strict=True) for k in range(start, end)]


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_kind_of_run_gets_a_page_with_all_its_services_and_checks(name, page_of):
    result = example(name)
    page = page_of(result)
    data = embedded(page)
    assert len(data["services"]) == len(result.services)
    assert len(data["requests"]) == len(result.instance.requests)
    assert all(f'<th scope="row">{verdict.id}</th>' in page for verdict in result.checks)
    assert ("none" if result.total is None else rounded(result.total)) in page
    assert len(page) < 400_000


def test_the_page_refers_to_nothing_outside_and_is_the_same_each_time(page_of):
    page = page_of(example("thirty"))
    links = [found[key] for _, found in tags(page) for key in ("src", "href") if key in found]
    assert links == ["data:,"]
    assert page == page_of(example("thirty"))


def test_names_stay_text(page_of):
    page = page_of(example("awkward"))
    names = [name for name, _ in tags(page)]
    assert (names.count("script"), names.count("img")) == (2, 0)
    assert {request[1] for request in embedded(page)["requests"]} == set(map(plain, AWKWARD_NAMES))
    assert "\u2028" not in page


def test_an_unchecked_run_claims_nothing(page_of):
    page = page_of(example("unchecked"))
    assert "nothing was checked" in page
    assert "none violated" not in page


def test_figures_on_a_stand_in_say_so(page_of):
    assert "are on the stand-in" in page_of(example("enclosure"))
    assert "are on the stand-in" not in page_of(example("algebraic"))


def test_a_calendar_gives_dates(page_of):
    data = embedded(page_of(example("climb"), Calendar(Rational(0), "hour")))
    assert data["services"][3][-2:] == ["1970-01-01 07:00:00", "1970-01-01 09:00:00"]


def test_an_upgrade_is_explained(page_of):
    why = embedded(page_of(example("climb")))["explanations"]["7"]
    assert (why["unpaid"]["amount"], why["unpaid"]["mark"]) == ("2", "2")
    assert members(why["witness"]["services"]) == [5, 6]
    assert (why["witness"]["amount"], why["witness"]["mark"]) == ("4", "4")
    assert why["counters"] == [["a", False, "0", "4", "50", 0, 0.08]]


@pytest.mark.parametrize("name", ["thirty", "busy", "deadlines"])
def test_the_sets_on_the_page_are_those_of_the_ledger(name, page_of):
    data = embedded(page_of(example(name)))
    for entry in replay(example(name).record).entries:
        for key in "triggering", "eligible":
            shown = members(data["explanations"][str(entry.number)][key])
            assert {data["requests"][k][0] for k in shown} == {q.id for q in getattr(entry, key)}


@pytest.mark.parametrize("name", ["thirty", "busy", "algebraic", "enclosure", "deadlines"])
def test_the_explanations_agree_with_the_decisions(name, page_of):
    result = example(name)
    explained = embedded(page_of(result))["explanations"].values()
    for service, why in zip(result.services, explained, strict=True):
        assert name == "deadlines" or why["unpaid"]["sign"] == 0
        assert (service.kind == "upgrade") == bool(why["witness"] and why["witness"]["sign"] >= 0)


@settings(max_examples=40)
@given(instances())
def test_an_item_is_served_just_when_its_counter_on_the_page_is_full(instance):
    entries = replay(run(instance, check=False).record).entries
    for entry, filling in zip(entries, counters(entries), strict=True):
        full = {c.item for c in filling if c[1] + c[2] == entry.delta * instance.weights[c.item]}
        assert full == {request.item for request in entry.served}


@settings(max_examples=40)
@given(instances())
def test_the_sawtooth_touches_sigma_at_each_trigger_and_never_passes_it(instance):
    result = run(instance, check=False)
    timeline = timeline_of(result, replay(result.record), None)
    for mark in timeline.marks:
        assert (mark.place, 1) in timeline.residual[mark.level - (mark.kind == "upgrade")]
    assert max(part for curve in timeline.residual.values() for _, part in curve) == 1


def test_the_waiting_requests_are_counted():
    result = example("climb")
    timeline = timeline_of(result, replay(result.record), None)
    assert [count for _, count in timeline.waiting()] == [1, 0, 1, 0]
    assert [count for _, count in timeline.waiting(offline=True)] == [0, 0]


@pytest.mark.parametrize("name", ["thirty", "climb", "busy", "deadlines"])
def test_the_parts_of_the_cost_add_up_to_the_results(name):
    result = example(name)
    entries = replay(result.record).entries
    totals = [bar.total for bar in bars(result, entries)]
    assert totals == [rounded(result.total), rounded(result.upper)]
    by_kind, by_level, (whole,) = row_groups(entries)
    assert whole.amounts[3] == rounded(result.at_levels)
    for rows in by_kind, by_level:
        assert sum(row.services for row in rows) == len(result.services)
        assert sum(row.width for row in rows) == pytest.approx(1)


def test_a_lemma_is_shown_before_the_rules(page_of):
    data = embedded(page_of(example("violation")))
    (check,) = (check for check in data["checks"] if check["id"] == data["chiefViolation"])
    assert (check["id"], members(check["services"])) == ("lemma-19/disjoint", [1, 2])
    assert {data["requests"][k][0] for k in members(check["requests"])} == {"q1", "q2"}


def test_explanations_end_at_an_impossible_service(page_of):
    page = page_of(example("impossible"))
    assert list(embedded(page)["explanations"]) == ["1", "2", "3", "4"]
    assert "Service 5 is impossible: there is no level 99." in unescape(page)


def test_a_long_run_keeps_the_explanations_of_those_at_fault(page_of, monkeypatch):
    monkeypatch.setattr(explanation, "MOST_EXPLAINED", 0)
    monkeypatch.setattr(residual, "MOST_PAIRS", 0)
    data = embedded(page_of(example("violation")))
    assert (list(data["explanations"]), data["residual"]) == (["1", "2"], {})
    assert len(data["services"]) == 3


@pytest.mark.slow
@pytest.mark.parametrize("mutant", MUTANTS)
def test_every_mutant_gets_a_page_that_names_its_violations(mutant, page_of):
    result = run(case("thirty-unit-requests"), policy=MUTANTS[mutant].algorithm, seconds=0)
    violated = [check["id"] for check in embedded(page_of(result))["checks"] if check["violated"]]
    assert violated == [verdict.id for verdict in result.violations]
