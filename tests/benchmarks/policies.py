"""Print the table of docs/policies.md, and on standard error the CPU time that each row took.

    python tests/benchmarks/policies.py [retail-day.csv]

Without the log, which this project does not ship, only the families are listed.
"""

import argparse
import sys
import time

from invariants.numbers import nearby
from verified_jrp.cli.inputs import add_input_arguments, load_input
from verified_jrp.explore.hard_families import FAMILIES
from verified_jrp.model.numbers import Interval
from verified_jrp.report.text import bounds
from verified_jrp.runs.bundled import NAMES
from verified_jrp.runs.compare import compare

SECONDS = 60
SIZES = {
    "stream": [64],
    "restock": [64],
    "crowd": [64],
    "mixed": [4, 16, 64, 256],
    "mixed-deadlines": [4, 16, 64, 256],
}
DAYS = {
    "day, three levels": "--levels 10:8,25:3,60:1 --rate 1/100",
    "day, affine": "--levels 60:1 --rate 1/100",
    "day, deadlines": "--levels 10:8,25:3,60:1 --deadline 2",
}


def cell(ratio):
    """To two decimals, and as a range where the bounds on the optimum leave those open."""
    if ratio is None:
        return "n/a"
    ends = ratio if isinstance(ratio, Interval) else [ratio]
    return " to ".join(dict.fromkeys(f"{float(nearby(end)):.2f}" for end in ends))


def row(label, instance):
    comparison = compare(instance, seconds=SECONDS)
    cells = [
        f"**{cell(outcome.ratio)}**" if outcome.saving is not None else cell(outcome.ratio)
        for outcome in comparison.policies
    ]
    return f"| {label} | {bounds(comparison.lower, comparison.upper)} | {' | '.join(cells)} |"


def instances(log):
    parser = argparse.ArgumentParser()
    add_input_arguments(parser)
    for label, flags in DAYS.items() if log else ():
        args = parser.parse_args([log, *flags.split(), "--time-unit", "hour"])
        yield label, load_input(args).instance
    for name, sizes in SIZES.items():
        for size in sizes:
            yield f"{name}, n = {size}", FAMILIES[name](size)


def main(log=None):
    print(f"| instance | OPT | {' | '.join(NAMES)} |\n|---|{'---:|' * (len(NAMES) + 1)}")
    for label, instance in instances(log):
        started = time.process_time()
        print(row(label, instance), flush=True)
        print(f"{label}: {time.process_time() - started:.1f} s", file=sys.stderr)


if __name__ == "__main__":
    main(*sys.argv[1:2])
