"""Print the table of docs/policies.md. Standard error gets each row's details and CPU time.

    python tests/benchmarks/policies.py [retail-year.csv.gz] [--only TEXT]

Without the log, which this project does not ship, only the families are listed.
"""

import argparse
import gc
import sys
import time
from functools import partial

from invariants.numbers import nearby
from verified_jrp import Cost, Delay, compare, read_log
from verified_jrp.explore.hard_families import FAMILIES
from verified_jrp.report.comparison import comparison_text
from verified_jrp.runs.bundled import NAMES

SECONDS = 60  # for each optimum
TARIFFS = {
    "year, A": ([(10, 8), (25, 3), (60, 1)], "1/100"),
    "year, B": ([(20, 4), (100, 1), (400, "1/5")], "1/100"),
    "year, C": ([(5, 2), (50, "1/2"), (300, 0)], "1/1000"),
}
SIZES = {
    "stream": [64],
    "restock": [64],
    "crowd": [64],
    "mixed": [64, 256],
    "mixed-deadlines": [256],
}


def over(value, lower):
    return f"{float(nearby(value) / nearby(lower)):.2f}"


def cell(outcome, lower):
    if outcome.cost is not None:
        return over(outcome.cost, lower)
    if outcome.rejected:
        raise SystemExit(f"{outcome.name} is rejected: {outcome.reason}")
    return "n/a" if outcome.reason.startswith("it needs") else "slow"


def row(label, instance):
    """Each cost over the certified lower bound on OPT, and last the best offline schedule's."""
    comparison = compare(instance, seconds=SECONDS)
    print(comparison_text(comparison), file=sys.stderr)
    cells = [cell(outcome, comparison.lower) for outcome in comparison.policies]
    return f"| {label} | {' | '.join(cells)} | {over(comparison.upper, comparison.lower)} |"


def instances(log):
    for label, (levels, rate) in TARIFFS.items() if log else ():
        cost, delay = Cost.levels(levels), Delay.linear(rate)
        yield label, partial(read_log, log, cost, delay, time_unit="hour")
    for name, sizes in SIZES.items():
        for size in sizes:
            yield f"{name}, {size}", partial(FAMILIES[name], size)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("log", nargs="?")
    parser.add_argument("--only", default="", metavar="TEXT", help="the rows whose label has this")
    args = parser.parse_args()
    gc.set_threshold(100_000)  # as the command line does
    print(f"| instance | {' | '.join(NAMES)} | offline |\n|---|{'---:|' * (len(NAMES) + 1)}")
    for label, instance in instances(args.log):
        if args.only in label:
            started = time.process_time()
            print(row(label, instance()), flush=True)
            print(f"{label}: {time.process_time() - started:.0f} s", file=sys.stderr, flush=True)


if __name__ == "__main__":
    main()
