"""`vjrp prove`."""

from __future__ import annotations

import argparse
import os
import time
from itertools import count

from invariants.user_claims import UserClaim
from verified_jrp.cli.inputs import add_limit_arguments, limits_of
from verified_jrp.cli.output import notify, print_json, progress_bar, seconds, verdicts_to_json
from verified_jrp.cli.policies import add_claim_argument, claims_of, files_of, users_code
from verified_jrp.cli.pools import whole_number
from verified_jrp.cli.prove_text import describe
from verified_jrp.documents.instances import instance_to_json, load_instance, save_instance
from verified_jrp.documents.json_numbers import encode
from verified_jrp.explore.proving.families import MOST_REQUESTS, default_family, probes
from verified_jrp.explore.proving.prover import INTERRUPTED, Proof, hunt, prove
from verified_jrp.explore.proving.survey import Findings
from verified_jrp.files.disk import label, require_writable
from verified_jrp.fuzz.campaign.pools import cores
from verified_jrp.fuzz.mutants import MUTANTS
from verified_jrp.fuzz.variants import find_variant
from verified_jrp.model.errors import InputError
from verified_jrp.model.instance import Instance
from verified_jrp.online.paper.algorithm import Algorithm

DEFAULT_REQUESTS = 3


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", nargs="?", metavar="FILE", help="an instance, whose arrival times are left open"
    )
    parser.add_argument(
        "--requests",
        type=whole_number(1, MOST_REQUESTS),
        metavar="N",
        help=f"the size of the default family (default {DEFAULT_REQUESTS}), or FILE's first N",
    )
    parser.add_argument(
        "--seconds", type=seconds, default=600, help="when to give up (default %(default)g)"
    )
    parser.add_argument(
        "--workers",
        type=whole_number(1, 999),
        metavar="N",
        help="processes (default: one per core)",
    )
    parser.add_argument(
        "--out",
        metavar="FILE",
        help="save the instance with the worst ratio, or the counterexample "
        "(which otherwise goes to a new counterexample.json)",
    )
    variant = parser.add_mutually_exclusive_group()
    variant.add_argument("--mutant", metavar="NAME", help="refute one of `vjrp mutants` instead")
    variant.add_argument(
        "--policy",
        metavar="MODULE:NAME",
        help="prove your subclass of Algorithm, which must be deterministic",
    )
    add_claim_argument(parser)
    add_limit_arguments(parser)


def execute(args: argparse.Namespace) -> int:
    family = _family(args)
    policy, claims = find_variant(args.mutant, args.policy), claims_of(args)
    if args.out is not None:
        require_writable(args.out, *filter(None, [args.file]), *files_of(policy, *claims))
    with users_code(args.policy is not None):
        proof = _attempt(args, family, policy, claims)
    saved = _save(proof, args.out)
    if args.json:
        print_json(_to_json(proof, saved))
    else:
        print(describe(proof, saved))
    if proof.counterexample is not None:
        return 1
    return 0 if proof.proved else 130 if proof.findings.obstacle == INTERRUPTED else 2


def _family(args: argparse.Namespace) -> Instance:
    if args.file is None:
        return default_family(args.requests or DEFAULT_REQUESTS)
    family = load_instance(args.file, limits_of(args))
    if args.requests is not None and args.requests > len(family.requests):
        raise InputError(
            f"--requests {args.requests}: {label(args.file)} has only {len(family.requests)}"
        )
    return Instance(family.cost, family.requests[: args.requests], family.weights)


def _attempt(
    args: argparse.Namespace,
    family: Instance,
    policy: type[Algorithm],
    claims: tuple[UserClaim, ...],
) -> Proof:
    """A mutant's mistake may not show in the default family, so a few others are tried first."""
    began = time.monotonic()
    if args.mutant is not None and args.file is None and not claims:
        found = hunt(probes(len(family.requests)), MUTANTS[args.mutant], seconds=args.seconds)
        if found is not None:
            return found
    with progress_bar() as progress:

        def show(findings: Findings) -> bool:
            progress(f"{findings.regions:,} regions", 0, 0)
            return False

        left = args.seconds - (time.monotonic() - began)
        return prove(
            family,
            policy,
            seconds=left,
            workers=args.workers or cores(),
            claims=claims,
            enough=show,
        )


def _save(proof: Proof, path: str | None) -> str | None:
    """Returns the file that was written. A failure to write is not allowed to hide the verdict."""
    instance = proof.worst_instance
    if proof.counterexample is not None:
        instance, path = proof.counterexample.instance, path or _unused_name()
    if instance is None or path is None:
        return None
    try:
        save_instance(instance, path)
    except InputError as error:
        notify([str(error)])
        return None
    return path


def _unused_name() -> str:
    names = (f"counterexample{f'-{n}' if n > 1 else ''}.json" for n in count(1))
    return next(name for name in names if not os.path.lexists(name))


def _to_json(proof: Proof, saved: str | None) -> dict[str, object]:
    worst = counterexample = None
    if proof.findings.worst is not None and proof.worst_instance is not None:
        worst = {
            "ratio": encode(proof.findings.worst.ratio),
            "attained": proof.findings.worst.attained,
            "instance": instance_to_json(proof.worst_instance),
        }
    if proof.counterexample is not None:
        counterexample = {
            "checks": verdicts_to_json(proof.counterexample.verdicts),
            "instance": instance_to_json(proof.counterexample.instance),
        }
    return {
        "proved": proof.proved,
        "reason": proof.reason,
        "regions": proof.findings.regions,
        "regions_with_upgrade": proof.findings.with_upgrade,
        "complete": proof.complete,
        "family": instance_to_json(proof.family),
        "checks": [
            {"id": check, "status": proof.status(check), "held_in": proof.held_in(check)}
            for check in proof.checks
        ],
        "worst": worst,
        "counterexample": counterexample,
        "file": saved,
    }
