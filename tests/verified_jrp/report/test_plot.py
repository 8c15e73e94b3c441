import sys

import matplotlib
import pytest
from matplotlib.collections import PathCollection

from invariants.numbers import Rational
from tests.pictures import EXAMPLES, example
from verified_jrp import InputError
from verified_jrp.cli import main
from verified_jrp.report.figure import draw
from verified_jrp.report.plot import require_plottable, write_plot
from verified_jrp.report.replay import replay
from verified_jrp.report.timeline import timeline_of
from verified_jrp.tables.calendars import Calendar

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")

BEGINNINGS = {"svg": b"<?xml", "PNG": b"\x89PNG", "pdf": b"%PDF"}


@pytest.fixture
def svg_of(tmp_path):
    """matplotlib puts each text that it draws into a comment."""

    def svg_of(name, calendar=None):
        write_plot(tmp_path / "figure.svg", example(name), calendar)
        return (tmp_path / "figure.svg").read_text("utf-8")

    return svg_of


def figure_of(name):
    result = example(name)
    return draw(timeline_of(result, replay(result.record), None), result)


@pytest.mark.parametrize("ending", BEGINNINGS)
def test_a_figure_is_the_same_on_any_day_and_under_any_settings(ending, tmp_path, monkeypatch):
    first, second = tmp_path / f"first.{ending}", tmp_path / f"second.{ending}"
    write_plot(first, example("violation"))
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    with matplotlib.rc_context({"text.usetex": True, "font.size": 30, "savefig.bbox": "tight"}):
        write_plot(second, example("violation"))
    assert first.read_bytes().startswith(BEGINNINGS[ending])
    assert first.read_bytes() == second.read_bytes()


def test_each_service_is_drawn_at_its_time_and_level():
    above, below = figure_of("thirty").axes
    dots = [c for c in above.collections if isinstance(c, PathCollection)]
    drawn = sorted((x, y) for collection in dots for x, y in collection.get_offsets())
    services = example("thirty").services
    assert drawn == [(pytest.approx(float(s.time)), s.level) for s in services]
    assert len(above.patches) == sum(service.pointer is not None for service in services)
    assert len(below.get_yticks()) == 30


def test_services_that_cover_each_other_are_drawn_once(monkeypatch):
    monkeypatch.setattr("verified_jrp.report.figure.COLUMNS", 2)
    above, _ = figure_of("thirty").axes
    dots = [c for c in above.collections if isinstance(c, PathCollection)]
    assert len(dots) == 4
    assert sum(len(c.get_offsets()) for c in dots) < len(example("thirty").services)


def test_those_at_fault_are_ringed():
    above, _ = figure_of("violation").axes
    (rings,) = (c for c in above.collections if c.get_label() == "violates lemma-19/disjoint")
    times = [float(service.time) for service in example("violation").services[:2]]
    assert list(rings.get_offsets()[:, 0]) == pytest.approx(times)


def test_names_stay_text(svg_of):
    figure = svg_of("awkward")
    assert "$x^2$ and $\\frac{!" in figure
    assert "\\u87ba\\u6813" in figure
    assert "<script" not in figure


def test_a_warped_axis_says_so(svg_of):
    figure = svg_of("climb", Calendar(Rational(0), "day"))
    assert "date and time, not to scale" in figure
    assert "1970-01-01" in figure


def test_a_true_axis_shows_dates(svg_of):
    figure = svg_of("violation", Calendar(Rational(0), "day"))
    assert "Jan" in figure
    assert "not to scale" not in figure


@pytest.mark.slow
@pytest.mark.parametrize("name", EXAMPLES)
def test_every_kind_of_run_gets_a_figure(name, svg_of):
    figure = svg_of(name)
    assert all(f"<!-- {service.kind} -->" in figure for service in example(name).services)
    assert "<!-- level 1 -->" in figure


def test_an_unknown_ending_is_refused_before_the_run(tmp_path, capsys):
    assert main(["demo", "--plot", str(tmp_path / "figure.jpg")]) == 2
    out, err = capsys.readouterr()
    assert "must end in .svg, .png or .pdf" in err
    assert (out, list(tmp_path.iterdir())) == ("", [])


def test_a_missing_extra_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(InputError, match=r'pip install "\.\[plot\]"'):
        require_plottable("figure.svg")
