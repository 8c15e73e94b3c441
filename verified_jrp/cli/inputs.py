"""The FILE argument that several commands share: an instance file, or an order log with flags."""

from __future__ import annotations

import argparse
import re
from typing import TYPE_CHECKING, NamedTuple

from verified_jrp.cli.output import notify
from verified_jrp.documents.instances import instance_from_json
from verified_jrp.documents.json_values import loads
from verified_jrp.files.disk import decode, label, read_bytes
from verified_jrp.model.errors import InputError, at, quote
from verified_jrp.model.instance import Instance
from verified_jrp.model.limits import DEFAULT_LIMITS, Limits, formulas_within
from verified_jrp.tables.similar_names import lookalike_warnings

if TYPE_CHECKING:
    from verified_jrp.tables.calendars import Calendar

_LIMITS = {
    "megabytes": "the size of a file, unpacked",
    "digits": "the digits of one number",
    "services": "the services of one run",
    "nesting": "the depth of a formula",
}
_COSTS = {
    "--levels": ("S:D,...", "the least of the lines sigma + delta * weight, as in 10:8,25:3"),
    "--cost": ("EXPR", "a formula in the weight x, as in '10*sqrt(x)'"),
    "--tariff": ("FILE", "a table of weight and price"),
}
_DELAYS = {
    "--rate": ("R", "one unit that waits t costs R * t"),
    "--delay": ("EXPR", "what one unit that waits t costs, as in 'max(0, t - 2)'"),
    "--deadline": ("WAIT", "no delay cost, but each row is due this long after it arrives"),
}
_READING = {
    "--item-column": ("NAME", "the column of items, or 'none' if all rows are one item"),
    "--quantity-column": ("NAME", "the column that multiplies the delay, or 'none'"),
    "--weight-column": ("NAME", "the column with the item's weight, or 'none'"),
    "--weights": ("FILE", "a table of item and weight; an item that it does not list weighs 1"),
    "--weights-item-column": ("NAME", "the column of items in the table of weights"),
    "--weights-weight-column": ("NAME", "the column of weights in the table of weights"),
    "--tariff-weight-column": ("NAME", "the column of weights in the tariff"),
    "--tariff-price-column": ("NAME", "the column of prices in the tariff"),
    "--date-format": ("FORMAT", "the spelling of the times, for strptime, as in %%y.%%m.%%d"),
    "--sheet": ("NAME", "the sheet of a workbook that holds the log"),
    "--time-zone": ("ZONE", "the zone of times that name none, as in Europe/Oslo or +01:00"),
}
_SWITCHES = (
    {
        "--day-first": "01/02/2024 is 1 February",
        "--month-first": "01/02/2024 is January 2",
    },
    {
        "--decimal-point": "1.250 is a little over one and 1,250 over a thousand",
        "--decimal-comma": "1,250 is a little over one and 1.250 over a thousand",
    },
    {"--skip-bad-rows": "skip and count rows with an unreadable cell"},
    {"--wide": "the log has a column for each item or period, and a quantity in each cell"},
    {"--concave-hull": "use the least concave cost on or above the tariff"},
)
_COMMENT_SIGNS = ("//", "/*", "#")
_LOG_FLAGS = (
    *_COSTS,
    *_DELAYS,
    "--time-unit",
    "--time-column",
    *_READING,
    *(flag for switches in _SWITCHES for flag in switches),
)


class Loaded(NamedTuple):
    """An instance, the limits it was read under, the files read, and its real dates if any."""

    instance: Instance
    limits: Limits
    paths: tuple[str, ...]
    calendar: Calendar | None = None


def add_input_arguments(parser: argparse.ArgumentParser) -> None:
    """Add FILE, the flags that describe an order log, and the limits."""
    parser.add_argument(
        "file",
        metavar="FILE",
        help="an instance (JSON) or an order log (CSV, TSV, xlsx, xls, ods), a .gz, or - for stdin",
    )
    parser.add_argument(
        "--encoding", metavar="NAME", help="the code page of files not in Unicode, as in cp1250"
    )
    for title, flags in (("ordering cost", _COSTS), ("delay", _DELAYS)):
        one = parser.add_argument_group(f"{title} of an order log").add_mutually_exclusive_group()
        for flag, (metavar, text) in flags.items():
            one.add_argument(flag, metavar=metavar, help=text)
    _add_reading_arguments(parser)
    add_limit_arguments(parser)


def add_limit_arguments(parser: argparse.ArgumentParser) -> None:
    """Add a --max-NAME flag for each limit."""
    group = parser.add_argument_group("limits")
    for name, text in _LIMITS.items():
        group.add_argument(
            f"--max-{name}",
            type=_count,
            default=getattr(DEFAULT_LIMITS, name),
            metavar="N",
            help=f"{text} (default %(default)s)",
        )


def limits_of(args: argparse.Namespace) -> Limits:
    """The limits that the flags of `add_limit_arguments` set."""
    return Limits(**{name: getattr(args, f"max_{name}") for name in _LIMITS})


def load_input(args: argparse.Namespace) -> Loaded:
    """Read FILE, which its content and not its name shows to be an instance or an order log."""
    limits = limits_of(args)
    files = {"FILE": args.file, "--tariff": args.tariff, "--weights": args.weights}
    if len(piped := [name for name, path in files.items() if path == "-"]) > 1:
        raise InputError(f"only one of {' and '.join(piped)} can be -, the standard input")
    data = read_bytes(args.file, limits)
    if not data or data.isspace():
        raise InputError(f"{label(args.file)}: the file is empty")
    if _is_instance(args, data):
        return Loaded(_instance(args, data, limits), limits, (args.file,))
    from verified_jrp.cli.log_flags import load_log

    missing = [*_missing(args, "an ordering cost", _COSTS), *_missing(args, "a delay", _DELAYS)]
    with formulas_within(limits):
        log = load_log(args, data, limits, missing)
    notify(log.notices)
    paths = tuple(path for path in files.values() if path)
    return Loaded(log.instance, limits, paths, log.calendar)


def _add_reading_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group(
        "reading an order log", "Columns and formats are found where the file settles them."
    )
    group.add_argument(
        "--time-unit",
        choices=("second", "minute", "hour", "day", "week"),
        help="the unit of t where times are dates (default day)",
    )
    group.add_argument(
        "--time-column",
        action="append",
        metavar="NAME",
        help="the column of arrivals; again for a time of day, or for the month and the day",
    )
    for flag, (metavar, text) in _READING.items():
        group.add_argument(flag, metavar=metavar, help=text)
    for switches in _SWITCHES:
        one = group.add_mutually_exclusive_group()
        for flag, text in switches.items():
            one.add_argument(flag, action="store_true", default=None, help=text)


def _count(text: str) -> int:
    if not text.isdecimal() or len(text) > 18 or int(text) == 0:
        raise argparse.ArgumentTypeError(f"{quote(text)} is not a positive whole number")
    return int(text)


def _given(args: argparse.Namespace, flag: str) -> bool:
    return getattr(args, flag[2:].replace("-", "_")) is not None


def _missing(args: argparse.Namespace, what: str, flags: dict[str, tuple[str, str]]) -> list[str]:
    if any(_given(args, flag) for flag in flags):
        return []
    choices = " or ".join(f"{flag} {metavar}" for flag, (metavar, _) in flags.items())
    return [
        f"{label(args.file)} is not a JSON object, so it is read as an order log, "
        f"which needs {what}: give {choices}"
    ]


def _is_instance(args: argparse.Namespace, data: bytes) -> bool:
    """Whether a brace comes first, comments aside, in any encoding; or all else says JSON."""
    start = data[:65_536].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")
    if re.match(rb"(?:\s|//.*+|#.*+|/\*(?s:.*?)\*/)*+\{", start):
        return True
    named_json = args.file.lower().removesuffix(".gz").endswith(".json")
    return named_json and not any(_given(args, flag) for flag in _LOG_FLAGS)


def _instance(args: argparse.Namespace, data: bytes, limits: Limits) -> Instance:
    with at(label(args.file)):
        if flags := [flag for flag in _LOG_FLAGS if _given(args, flag)]:
            raise InputError(
                "an instance file states its own cost, delays and weights; "
                f"drop {', '.join(flags)}, which only an order log takes"
            )
        text, notices = decode(data, args.encoding)
        if text.lstrip().startswith(_COMMENT_SIGNS):
            raise InputError("the file begins with a comment, which JSON does not allow; delete it")
        instance = instance_from_json(loads(text), limits)
    remarks = *notices, *lookalike_warnings(instance.weights)
    notify(f"{label(args.file)}: {remark}" for remark in remarks)
    return instance
