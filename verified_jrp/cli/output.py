"""What the subcommands share in how they answer: JSON, notices, progress and the exit status."""

from __future__ import annotations

import argparse
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING

from verified_jrp.documents.json_numbers import encode
from verified_jrp.documents.json_values import pieces_of
from verified_jrp.model.errors import quote
from verified_jrp.model.numbers import Arithmetic, Value
from verified_jrp.report.summary import STAND_IN_NOTE

if TYPE_CHECKING:
    from invariants.verdicts import Verdict

QUIET_SECONDS = 1.0  # a run that is done by then shows no progress bar


def print_json(data: Mapping[str, object]) -> None:
    sys.stdout.writelines(pieces_of(dict(data)))


def notify(notices: Iterable[str]) -> None:
    for notice in notices:
        print(f"vjrp: {notice}", file=sys.stderr)


def encode_if_known(value: Value | None) -> object:
    return None if value is None else encode(value)


def arithmetic_to_json(kind: Arithmetic, tolerance: Value | None) -> dict[str, object]:
    data: dict[str, object] = {"arithmetic": kind}
    if tolerance is not None:
        data |= {"tolerance": encode(tolerance), "schedule_of": "stand-in", "note": STAND_IN_NOTE}
    return data


def verdicts_to_json(verdicts: Iterable[Verdict]) -> list[dict[str, object]]:
    return [
        {
            "id": verdict.id,
            "status": verdict.status,
            "cases": verdict.cases,
            "left": encode_if_known(verdict.left),
            "right": encode_if_known(verdict.right),
            "services": list(verdict.services),
            "requests": list(verdict.requests) if verdict.status == "violated" else [],
            "note": verdict.note,
        }
        for verdict in verdicts
    ]


def status_of(verdicts: Iterable[Verdict]) -> int:
    return int(any(verdict.status == "violated" for verdict in verdicts))


def seconds(text: str) -> float:
    """The type of a `--seconds` flag."""
    try:
        if 0 <= float(text) <= 1e9:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{quote(text)} is not a number of seconds from 0 to 1e9")


@contextmanager
def progress_bar() -> Iterator[Callable[[str, int, int], None]]:
    """Yields `update(stage, done, out_of)`, where 0 out of 0 means that the length is unknown.

    The bar goes to standard error, if that is a terminal and once the job has taken a while.
    """
    started = time.monotonic()
    shown: list[Callable[[str, int, int], None]] = []
    with ExitStack() as stack:

        def update(stage: str, done: int, out_of: int) -> None:
            if not shown and time.monotonic() - started > QUIET_SECONDS and sys.stderr.isatty():
                shown.append(_open_bar(stack))
            for show in shown:
                show(stage, done, out_of)

        yield update


def _open_bar(stack: ExitStack) -> Callable[[str, int, int], None]:
    from rich.console import Console
    from rich.progress import Progress, TaskID

    bar = stack.enter_context(
        Progress(console=Console(stderr=True), transient=True, redirect_stdout=False)
    )
    tasks: dict[str, TaskID] = {}

    def show(stage: str, done: int, out_of: int) -> None:
        if stage not in tasks:
            while tasks:
                bar.remove_task(tasks.popitem()[1])
            tasks[stage] = bar.add_task(stage, total=out_of or None)
        bar.update(tasks[stage], completed=done)

    return show
