"""`vjrp check`."""

from __future__ import annotations

import argparse

from invariants import CLAIMS, Verdict
from invariants.levels import objection
from verified_jrp.cli.inputs import add_limit_arguments, limits_of
from verified_jrp.cli.output import (
    arithmetic_to_json,
    encode_if_known,
    print_json,
    seconds,
    status_of,
    verdicts_to_json,
)
from verified_jrp.cli.policies import add_claim_argument, claims_of, users_code
from verified_jrp.documents.records import FalseRecord, read_record, read_rounded_record
from verified_jrp.model.errors import InputError, plain, quote
from verified_jrp.model.instance import arithmetic_of, as_problem
from verified_jrp.report.summary import STAND_IN_NOTE, arithmetic, conclusion, verdicts
from verified_jrp.report.text import LEGEND, rounded
from verified_jrp.runs import DEFAULT_SECONDS
from verified_jrp.runs.agreement import CLAIM, REFERENCE, judge_agreement, read_within
from verified_jrp.runs.arithmetic import tolerance_used
from verified_jrp.runs.judging import judge_record

_OUTCOMES = {
    "agrees": "The record {note} with the reference. No lemma is checked on rounded numbers.",
    "vacuous": "The instance has no requests, so there is nothing to compare.",
    "undecided": "{place}there is a difference, but {note}.\nThat is no violation.",
    "violated": "VIOLATED reference: {place}{note}\nThe record is rejected.",
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("record", metavar="RECORD", help="a file saved by `vjrp run --record`")
    parser.add_argument(
        "--seconds",
        type=seconds,
        default=DEFAULT_SECONDS,
        help="the time for bounding the optimum, if the record's evidence leaves a claim "
        "undecided (default %(default)g)",
    )
    parser.add_argument("--all", action="store_true", help="show a row for every step's check too")
    parser.add_argument(
        "--within",
        metavar="R",
        help="for a program that rounds: compare the services with the reference's, and let times "
        "differ by this relative amount",
    )
    add_claim_argument(parser)
    add_limit_arguments(parser)


def execute(args: argparse.Namespace) -> int:
    if args.within is not None:
        return _compare(args)
    claims = claims_of(args)
    try:
        instance, record = read_record(args.record, limits_of(args))
    except FalseRecord as error:
        return _reject(args, str(error))
    with users_code(False):
        checks = judge_record(record, args.seconds, claims)
    status, kind, tolerance = status_of(checks), arithmetic_of(instance), tolerance_used(instance)
    k = record.guarantee.figures.get("k") if record.guarantee else None
    if args.json:
        data = {"checks": verdicts_to_json(checks), **arithmetic_to_json(kind, tolerance)}
        if record.policy is not None:
            data |= {"policy": record.policy, "k": encode_if_known(k)}
        print_json(data)
    else:
        print(verdicts(checks, args.all), conclusion(checks), sep="\n\n")
        print(f"Arithmetic: {arithmetic(kind, tolerance)}.", LEGEND, sep="\n")
        if kind == "enclosure":
            print(STAND_IN_NOTE)
        if record.policy is not None:
            print(
                f"This is a record of the policy {quote(record.policy)}"
                f"{'' if k is None else f', under a guard with K = {rounded(k)}'}. It was judged "
                "as a schedule:\nnothing checks that the policy or the paper prescribes it."
            )
        print("The record is rejected." if status else "The record is accepted.")
    return status


def _compare(args: argparse.Namespace) -> int:
    """Rounded services can agree with the reference, but no lemma can be checked on them."""
    if args.claim:
        raise InputError("--claim needs an exact record, so it does not go with --within")
    within = read_within(args.within)
    instance, levels, services = read_rounded_record(args.record, limits_of(args))
    if arithmetic_of(instance) == "enclosure":
        raise InputError("--within needs an instance that the reference can run without stand-ins")
    if reason := objection(levels, as_problem(instance)):
        verdict = Verdict(REFERENCE, CLAIM, "violated", note=reason)
    else:
        verdict = judge_agreement(instance, levels, services, within)
    status = "agrees" if verdict.status == "held" else verdict.status
    if args.json:
        row = verdicts_to_json([verdict])[0] | {"status": status}
        print_json({"checks": [row], "within": str(within)})
    else:
        place = "".join(f"At the record's service {number}, " for number in verdict.services)
        print(_OUTCOMES[status].format(note=plain(verdict.note), place=place))
    return status_of([verdict])


def _reject(args: argparse.Namespace, reason: str) -> int:
    """The record is false in a way that leaves no lemma to be read from it."""
    if args.json:
        checks = [
            Verdict(id, claim, "violated" if id == "rules" else "undecided", note=reason)
            for id, claim in CLAIMS.items()
        ]
        print_json({"checks": verdicts_to_json(checks)})
    else:
        print(plain(reason), "The record is rejected.", sep="\n")
    return 1
