"""The timeline as a figure file. Drawing it needs the extra `plot`."""

from __future__ import annotations

from importlib.util import find_spec
from pathlib import PurePath

from invariants.schedule import Order
from verified_jrp.files.disk import STREAM, PathLike, label, write_atomically
from verified_jrp.model.errors import InputError
from verified_jrp.report.replay import replay
from verified_jrp.report.timeline import drawable, timeline_of
from verified_jrp.runs.result import Result, require_result
from verified_jrp.tables.calendars import Calendar


def require_plottable(path: PathLike) -> None:
    """Fail now, before any long work, if no figure of this name can be drawn."""
    if _format_of(path) not in ("svg", "png", "pdf"):
        raise InputError(f"cannot draw {label(path)}: the name must end in .svg, .png or .pdf")
    if find_spec("matplotlib") is None:
        raise InputError('a figure needs matplotlib; in a checkout, run pip install ".[plot]"')


def write_plot(path: PathLike, result: Result[Order], calendar: Calendar | None = None) -> None:
    """Save the timeline in the format that the name ends in. One run always gives the same file."""
    require_result(result, "write_plot(path, result)")
    require_plottable(path)
    from verified_jrp.report.figure import render

    shown = drawable(result)
    timeline = timeline_of(shown, replay(shown.record), calendar)
    write_atomically(path, render(timeline, shown, _format_of(path)))


def _format_of(path: PathLike) -> str:
    return "svg" if path == STREAM else PurePath(path).suffix.lower().removeprefix(".")
