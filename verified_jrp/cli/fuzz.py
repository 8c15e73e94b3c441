"""`vjrp fuzz`."""

from __future__ import annotations

import argparse
import os
import secrets
import signal
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import inf

from verified_jrp.cli.fuzz_text import about_other_code, final_text, live_text
from verified_jrp.cli.output import notify, print_json, seconds
from verified_jrp.cli.policies import add_claim_argument, files_of
from verified_jrp.cli.pools import EXAMPLES, SEED, add_pool_arguments, open_pool
from verified_jrp.documents.instances import load_instance
from verified_jrp.files.disk import label, require_writable
from verified_jrp.fuzz.broken_assumptions import ASSUMPTIONS
from verified_jrp.fuzz.campaign.folder import STATE, Folder, open_folder
from verified_jrp.fuzz.campaign.loop import DEFAULT_TIMEOUT, drive
from verified_jrp.fuzz.campaign.pools import Pool
from verified_jrp.fuzz.campaign.results import pack
from verified_jrp.fuzz.campaign.settings import Probe, Settings
from verified_jrp.fuzz.campaign.subject import ClaimRaised, subject_of
from verified_jrp.fuzz.campaign.summary import Summary
from verified_jrp.fuzz.campaign.worker_processes import probe_alone
from verified_jrp.model.errors import InputError, plain
from verified_jrp.runs.agreement import read_within

DEFAULT_SECONDS = 20
SAVE_SECONDS = 1
INTERRUPTED = 130
CLAIM_ERROR = "claim-error.json"


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--seconds", type=seconds, help=f"run this long (default {DEFAULT_SECONDS})")
    add("--examples", type=EXAMPLES, metavar="N", help="run until the campaign has N instances")
    add("--seed", type=SEED, help="fixes the instances (default: a new one, or the folder's)")
    add("--out", metavar="DIR", help="the campaign's folder, new or to resume (default: temporary)")
    add("--report", metavar="OUT.html", help="save a page about the campaign")
    add(
        "--timeout",
        type=seconds,
        default=DEFAULT_TIMEOUT,
        metavar="SECONDS",
        help="an instance that takes longer is a finding (default %(default)g)",
    )
    variant = parser.add_mutually_exclusive_group()
    variant.add_argument("--mutant", metavar="NAME", help="test one of `vjrp mutants` instead")
    variant.add_argument(
        "--policy", metavar="MODULE:NAME", help="test your own Policy, or a bundled one by its name"
    )
    variant.add_argument("--drop", choices=ASSUMPTIONS, help="use levels without this assumption")
    variant.add_argument(
        "--program", metavar="COMMAND", help="compare a program in any language with the reference"
    )
    add("--within", metavar="R", help="with --program: its times may be off by this share")
    add("--replay", metavar="FILE", help="with --program: try only this instance")
    add_claim_argument(parser)
    add_pool_arguments(parser)


def execute(args: argparse.Namespace) -> int:
    settings = _settings(args)
    subject = subject_of(settings)
    if args.replay is not None:
        return _replay(args, settings)
    with open_pool(args) as pool:
        path = tempfile.mkdtemp(prefix="vjrp-fuzz-") if args.out is None else args.out
        with open_folder(path, settings, any_seed=args.seed is None) as folder:
            if args.report is not None:
                own = (os.path.join(path, name) for name in (STATE, "summary.json"))
                folder.save()
                code = files_of(subject.policy, *subject.functions)
                require_writable(args.report, *own, *code, *filter(os.path.isfile, subject.program))
            try:
                summary, interrupted = _sit(args, folder, pool)
            except ClaimRaised as error:
                message, instance = error.args
                file = folder.write(CLAIM_ERROR, instance)
                replay = plain(subject.replay(None, file, instance))
                raise InputError(f"{message}\nTo see it again: {replay}") from None
    if summary["refused"] == summary["instances"] > 0 and not interrupted:
        raise InputError(f"the policy refused every instance: {summary['refusal']}")
    if not summary["instances"] and not interrupted:
        raise InputError("no instance was run, so nothing was checked")
    if args.report is not None:
        from verified_jrp.report.campaign import write_campaign_page

        write_campaign_page(args.report, summary)
    if args.json:
        print_json(summary)
    else:
        print(final_text(summary))
    if interrupted:
        notify([f"interrupted; the same command with --out {label(path)} resumes the campaign"])
        return INTERRUPTED
    return int(bool(summary["violations"]))


def _settings(args: argparse.Namespace) -> Settings:
    if args.timeout < 0.001:
        raise InputError("--timeout must be at least 0.001 seconds")
    for flag in ("within", "replay"):
        if args.program is None and getattr(args, flag) is not None:
            raise InputError(f"--{flag} goes with --program")
    if args.program is not None and args.claim:
        raise InputError("a program is only compared with the reference, so it takes no --claim")
    if args.within is not None:
        read_within(args.within)
    seed = secrets.randbits(48) if args.seed is None else args.seed
    claims = tuple(dict.fromkeys(args.claim))
    return Settings(seed, args.mutant, args.policy, args.drop, claims, args.program, args.within)


def _replay(args: argparse.Namespace, settings: Settings) -> int:
    instance = pack(load_instance(args.replay))
    faults = probe_alone(settings, Probe("", instance, args.timeout))
    if args.json:
        print_json({"violations": [{"check": c, "note": note} for c, note in faults.items()]})
    else:
        lines = (plain(f"VIOLATED {check}: {note}") for check, note in faults.items())
        print("\n".join(lines) or "No violation was found on this instance.")
    return int(bool(faults))


def _sit(args: argparse.Namespace, folder: Folder, pool: Pool) -> tuple[Summary, bool]:
    """One sitting of the campaign. Returns its summary, and whether it was interrupted."""
    campaign, limit = folder.campaign, args.seconds
    if limit is None:
        limit = DEFAULT_SECONDS if args.examples is None else inf
    with _stop_requests() as stop, _display() as show:
        summary, saved = folder.save(), time.monotonic()
        verb = "resuming" if summary["instances"] else "starting"
        notify([f"{verb} the campaign with seed {summary['seed']} in {label(folder.path)}"])
        notify(about_other_code(summary))
        if not pool.capacity():
            notify(["the scheduler has no workers yet"])
        try:
            steps = drive(
                campaign, pool, seconds=limit, examples=args.examples, timeout=args.timeout
            )
            for workers in steps:
                if stop.is_set():
                    break
                if time.monotonic() - saved >= SAVE_SECONDS:
                    summary, saved = folder.save(), time.monotonic()
                    show(live_text(summary, workers))
        finally:
            summary = folder.save()
    return summary, stop.is_set()


@contextmanager
def _stop_requests() -> Iterator[threading.Event]:
    """Ctrl-C and a plain `kill` set an event, so that they never land amid an update."""
    stop = threading.Event()
    in_main = threading.current_thread() is threading.main_thread()
    numbers = (signal.SIGINT, signal.SIGTERM) if in_main else ()
    before = {number: signal.signal(number, lambda *_: stop.set()) for number in numbers}
    try:
        yield stop
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


@contextmanager
def _display() -> Iterator[Callable[[str], None]]:
    """The live display, on standard error if that is a terminal."""
    if not sys.stderr.isatty():
        yield lambda text: None
        return
    from rich.console import Console
    from rich.live import Live
    from rich.text import Text

    with Live(console=Console(stderr=True), transient=True, auto_refresh=False) as live:
        yield lambda text: live.update(Text(text), refresh=True)
