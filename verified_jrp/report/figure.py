"""The timeline in matplotlib, at the width of a paper's text."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from datetime import UTC, timedelta
from io import BytesIO
from math import ceil

from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import findfont, get_font
from matplotlib.patches import FancyArrowPatch
from matplotlib.ticker import MaxNLocator

from invariants.record import Kind, Record
from invariants.verdicts import Verdict
from verified_jrp.model.errors import plain
from verified_jrp.model.numbers import rational
from verified_jrp.report.axis import Axis
from verified_jrp.report.text import rounded
from verified_jrp.report.timeline import COLOURS, MOST_ROWS, Mark, Timeline, chief_violation
from verified_jrp.runs.result import Result
from verified_jrp.tables.calendars import EPOCH, SECONDS

WIDTH = 6.3  # inches
FONT = "DejaVu Sans"  # ships with matplotlib, so the figure is the same everywhere
STYLE = {
    "font.family": FONT,
    "font.size": 7.5,
    "text.parse_math": False,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "date.converter": "concise",
    "pdf.fonttype": 42,
    "svg.hashsalt": "verified-jrp",
}
UNDATED = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}
MARKERS: dict[Kind, str] = {"primary": "s", "normal": "o", "upgrade": "^", "tail": "D"}
INK, GREY, WASH, FAULT = "#222222", "#8a9099", "#e1e4e8", "#d55e00"
SAWTOOTH = 0.62  # the height of sigma, where levels are 1 apart
MOST_NUMBERED = 40
MOST_ARROWS = 120
COLUMNS = 1000  # across the figure, to tell which marks cover each other
LONGEST_NAME = 22
EVEN_TICKS = 5

ToX = Callable[[float], float]


def render(timeline: Timeline, result: Result, file_format: str) -> bytes:
    """The figure's file, whatever the user's own matplotlib settings are."""
    with style.context(["default", STYLE]):
        file = BytesIO()
        figure = draw(timeline, result)
        figure.savefig(file, format=file_format, dpi=200, metadata=UNDATED[file_format])
    return file.getvalue()


def draw(timeline: Timeline, result: Result) -> Figure:
    """The services by level above, and the requests below."""
    one_by_one = len(timeline.waits) <= MOST_ROWS
    heights = [
        min(0.48 * timeline.top_level, 4.5) + 0.4,
        0.125 * len(timeline.waits) + 0.15 if one_by_one else 1.1,
    ]
    figure = Figure(figsize=(WIDTH, sum(heights) + 0.9), layout="constrained")
    grid = figure.add_gridspec(2, 1, height_ratios=heights)
    above = figure.add_subplot(grid[0])
    below = figure.add_subplot(grid[1], sharex=above)
    above.tick_params(labelbottom=False, left=False)
    x = _time_axis(below, timeline.axis)
    violation = chief_violation(result)
    visible = _visible(timeline, x)
    _services(above, visible, result.record, x)
    _pointers(above, visible, timeline.marks, x)
    _levels(above, timeline, result, x)
    if len(timeline.marks) <= MOST_NUMBERED:
        _numbers(above, timeline.marks, x)
    if violation:
        _services_at_fault(above, timeline.marks, violation, x)
    if one_by_one:
        _rows(below, timeline, violation.requests if violation else (), x)
    else:
        _waiting(below, timeline, x)
    if timeline.marks:
        figure.legend(loc="outside lower center", ncols=5, frameon=False, columnspacing=1.2)
    return figure


def _time_axis(axes: Axes, axis: Axis) -> ToX:
    """Label the axis, and give the function from places to it."""
    last = len(axis.readings) - 1
    unit = SECONDS["day"] if axis.dated else 1

    def x(place: float) -> float:
        return place if axis.crowded else axis.reading(place) / unit

    if axis.crowded:
        knots = range(0, last + 1, ceil(last / EVEN_TICKS))
        axes.set_xticks(knots, [_tick(axis, knot) for knot in knots])
    elif axis.dated:
        axes.xaxis_date(UTC)
    margin = (x(last) - x(0)) / 50
    axes.set_xlim(x(0) - margin, x(last) + margin)
    spacing = ", not to scale: services are evenly spaced" if axis.crowded else ""
    axes.set_xlabel(axis.title + spacing)
    return x


def _tick(axis: Axis, knot: int) -> str:
    reading = axis.readings[knot]
    if axis.dated:
        return (EPOCH + timedelta(seconds=round(reading))).isoformat("\n")
    return rounded(rational(reading), 4)


def _levels(axes: Axes, timeline: Timeline, result: Result, x: ToX) -> None:
    """The lanes with their residual delay, and the offline orders below them."""
    labels = {}
    for level, (sigma, delta) in enumerate(result.levels[: timeline.top_level], 1):
        prices = f"\N{GREEK SMALL LETTER SIGMA} = {rounded(sigma, 3)}, δ = {rounded(delta, 3)}"
        labels[level] = f"level {level}" + (f"\n{prices}" if timeline.top_level <= 14 else "")
        axes.axhline(level, color=GREY, linewidth=0.4, linestyle=":", zorder=0)
    if result.record.policy:
        labels = {1: _drawable(result.record.policy)}
    for level, curve in timeline.residual.items():
        floor = level - SAWTOOTH
        heights = [floor + SAWTOOTH * min(part, 1.3) for _, part in curve]
        name = "unpaid delay" if level == 1 else None
        places = [x(place) for place, _ in curve]
        axes.fill_between(places, floor, heights, color=WASH, linewidth=0.4, zorder=0, label=name)
    if timeline.orders:
        labels[0] = "offline"
        _crosses(axes, [(x(place), 0) for place in timeline.orders], "offline order")
    axes.set_yticks(list(labels), list(labels.values()))
    axes.set_ylim(-0.35 if timeline.orders else 0.25, timeline.top_level + 0.45)


def _visible(timeline: Timeline, x: ToX) -> list[Mark]:
    """Of very many services, one is kept for all like it that would be drawn on one spot."""
    if len(timeline.marks) <= COLUMNS:
        return timeline.marks
    column = (x(len(timeline.axis.readings) - 1) - x(0)) / COLUMNS
    spots = {(x(mark.place) // column, mark.level, mark.kind): mark for mark in timeline.marks}
    return list(spots.values())


def _services(axes: Axes, visible: Sequence[Mark], record: Record, x: ToX) -> None:
    size = 24 if len(visible) <= MOST_NUMBERED else 9
    for kind, colour in COLOURS.items():
        if not (marks := [mark for mark in visible if mark.kind == kind]):
            continue
        starts, levels = [x(mark.place) for mark in marks], [mark.level for mark in marks]
        ends = [x(mark.until) for mark in marks]
        axes.hlines(levels, starts, ends, colors=colour, linewidth=size**0.5 * 0.8, alpha=0.45)
        faces = [colour if mark.size else "white" for mark in marks]
        axes.scatter(starts, levels, size, faces, marker=MARKERS[kind], edgecolors=colour, zorder=4)
        name: str = "order" if record.policy else kind
        axes.plot([], [], MARKERS[kind], color=colour, markersize=4.5, label=name)
        if kind == "upgrade":
            axes.vlines(starts, [level - 1 for level in levels], levels, colors=colour, lw=0.7)
    if not all(mark.size for mark in visible):
        axes.plot([], [], "o", color=GREY, fillstyle="none", markersize=4.5, label="serves nothing")
    if any(mark.until > mark.place for mark in visible):
        name = "deadlines reached" if record.instance.has_deadlines else "investment, until τ"
        axes.plot([], [], color=GREY, linewidth=3.5, alpha=0.6, label=name)


def _numbers(axes: Axes, marks: Sequence[Mark], x: ToX) -> None:
    """The services' numbers. Those at one time and level share a label."""
    spots: dict[tuple[float, int], list[int]] = {}
    for number, mark in enumerate(marks, 1):
        spots.setdefault((x(mark.place), mark.level), []).append(number)
    for spot, numbers in spots.items():
        label = ",".join(map(str, numbers))
        axes.annotate(label, spot, (1, -10), textcoords="offset points", fontsize=5.5)


def _pointers(axes: Axes, visible: Sequence[Mark], marks: Sequence[Mark], x: ToX) -> None:
    """Arrows, or plain lines where there are too many."""
    pairs = [
        ((x(mark.place), mark.level), (x(target.place), target.level))
        for mark in visible
        if mark.pointer is not None and (target := marks[mark.pointer - 1])
    ]
    if pairs:
        axes.plot([], [], color=INK, linewidth=0.6, label="pointer")
    if len(pairs) > MOST_ARROWS:
        axes.add_collection(LineCollection(pairs, colors=INK, linewidths=0.4), autolim=False)
        return
    left, right = axes.get_xlim()
    for start, end in pairs:
        bend = min(0.7, 0.035 * (right - left) / max(abs(start[0] - end[0]), 1e-300))
        arrow = FancyArrowPatch(start, end, arrowstyle="-|>", mutation_scale=4.5, shrinkB=4)
        arrow.set_connectionstyle(f"arc3,rad={bend if start[1] == end[1] else bend / 2:.3f}")
        arrow.set(color=INK, linewidth=0.5, zorder=3)
        axes.add_artist(arrow)


def _services_at_fault(axes: Axes, marks: Sequence[Mark], violation: Verdict, x: ToX) -> None:
    blamed = [marks[number - 1] for number in violation.services if 1 <= number <= len(marks)]
    places, levels = [x(mark.place) for mark in blamed], [mark.level for mark in blamed]
    name = f"violates {violation.id}"
    axes.scatter(places, levels, 130, "none", edgecolors=FAULT, zorder=5, label=name)


def _rows(axes: Axes, timeline: Timeline, blamed: Sequence[str], x: ToX) -> None:
    """A line for each request, from its arrival to its service."""
    for row, wait in enumerate(timeline.waits):
        mark = None if wait.service is None else timeline.marks[wait.service - 1]
        end = x(len(timeline.axis.readings) - 1 if mark is None else mark.place)
        colour, width = (FAULT, 2.2) if wait.id in blamed else (GREY, 0.9)
        ends = [x(wait.place), end]
        axes.plot(ends, [row, row], color=colour, linewidth=width, marker="|", markevery=[0], ms=4)
        if wait.deadline is not None:
            name = None if row else "deadline"
            axes.plot([end, x(wait.deadline)], [row, row], ":|", color=INK, lw=0.5, label=name)
        if mark is not None:
            axes.plot(end, row, MARKERS[mark.kind], color=COLOURS[mark.kind], ms=3.2, zorder=4)
        if wait.order is not None:
            _crosses(axes, [(x(timeline.orders[wait.order - 1]), row)], None)
    names = [_drawable(f"{plain(wait.id)} {wait.item}") for wait in timeline.waits]
    axes.set_yticks(range(len(names)), names, fontsize=6.5)
    axes.set_ylim(len(names) - 0.2, -0.8)
    axes.tick_params(left=False)
    axes.set_ylabel("requests")


def _waiting(axes: Axes, timeline: Timeline, x: ToX) -> None:
    """The number of requests that wait, under the algorithm and under the offline schedule."""
    curves = [(timeline.waiting(), COLOURS["primary"], "-", "waiting")]
    if timeline.orders:
        curves.append((timeline.waiting(offline=True), INK, "--", "waiting offline"))
    for steps, colour, dashes, name in curves:
        places, counts = [x(place) for place, _ in steps], [count for _, count in steps]
        places, counts = [places[0], *places], [0, *counts]
        axes.step(places, counts, dashes, where="post", color=colour, linewidth=0.8, label=name)
    axes.set_ylim(bottom=0)
    axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
    axes.set_ylabel("requests")


def _crosses(axes: Axes, points: Sequence[tuple[float, int]], name: str | None) -> None:
    across, up = [point[0] for point in points], [point[1] for point in points]
    axes.plot(across, up, "x", color=INK, markersize=3.8, markeredgewidth=0.8, label=name)


def _drawable(name: str) -> str:
    """A user's text, cut short. A letter that the font lacks is written as its escape."""
    font = get_font(findfont(FONT))
    text = "".join(c if font.get_char_index(ord(c)) else ascii(c)[1:-1] for c in name)
    return text if len(text) <= LONGEST_NAME else f"{text[: LONGEST_NAME - 1]}…"
