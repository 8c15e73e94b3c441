"""What a campaign tests, once the code that its settings name has been found."""

from __future__ import annotations

import shlex
from dataclasses import dataclass
from functools import cached_property

from invariants.checker import CLAIMS
from invariants.errors import ClaimError
from invariants.other_policies import POLICY_CLAIMS
from invariants.user_claims import UserClaim, describe
from verified_jrp.fuzz.broken_assumptions import Unreduced
from verified_jrp.fuzz.campaign.program_trial import command_words, try_program
from verified_jrp.fuzz.campaign.results import pack, unpack
from verified_jrp.fuzz.campaign.settings import (
    CRASH,
    DEATH,
    ENDLESS,
    MOST_SERVICES,
    REFERENCE,
    TIME_OUT,
    TOLERANCE,
    Settings,
)
from verified_jrp.fuzz.campaign.trial import Trial, try_instance
from verified_jrp.fuzz.candidates import BLANK
from verified_jrp.fuzz.programs import for_programs, program_input
from verified_jrp.fuzz.variants import find_claims, find_policy
from verified_jrp.model.errors import InputError
from verified_jrp.model.instance import Instance
from verified_jrp.online.paper.algorithm import Algorithm
from verified_jrp.runs import agreement
from verified_jrp.runs.playing import Maker, start


class ClaimRaised(InputError):
    """A user's claim raised on an instance. Its arguments are the message and that instance."""

    def __str__(self) -> str:
        return str(self.args[0])


@dataclass(frozen=True)
class Subject:
    settings: Settings
    policy: Maker | str
    functions: tuple[UserClaim, ...]
    program: tuple[str, ...]  # the words of its command, if a program is tested

    @cached_property
    def claims(self) -> dict[str, str]:
        """The id and the text of each of the user's claims."""
        return describe(self.functions)

    @cached_property
    def checks(self) -> dict[str, str]:
        """The built-in checks that every run gets. A policy's own guarantee may bring more."""
        if self.program:
            return {agreement.REFERENCE: agreement.CLAIM}
        maker = self.policy
        if isinstance(maker, str):
            from verified_jrp.runs.bundled import bundled

            maker = bundled(maker, BLANK.instance())
        is_variant = isinstance(maker, type) and issubclass(maker, Algorithm)
        return CLAIMS if is_variant else POLICY_CLAIMS

    def try_on(self, instance: Instance, most: int = MOST_SERVICES) -> Trial:
        if self.program:
            within = self.settings.within
            return try_program(
                instance, self.program, agreement.read_within(within) if within else None, most
            )
        try:
            return try_instance(instance, self.policy, self.functions, most)
        except ClaimError as error:
            raise ClaimRaised(str(error), pack(instance)) from None

    def as_given(self, instance: str) -> str:
        """What to save of a packed instance. A program's file is just what the program was sent."""
        given = for_programs(unpack(instance)) if self.program else None
        return instance if given is None else program_input(given)

    def replay(self, check: str | None, file: str, instance: str) -> str:
        """The command that shows a finding again, or with no `check` an error in a claim.

        `instance` is what the file holds.
        """
        settings = self.settings
        file = f"./{file}" if file.startswith("-") else file
        if settings.program is not None:
            within = ["--within", settings.within] if settings.within else []
            return shlex.join(
                ["vjrp", "fuzz", "--program", settings.program, *within, "--replay", file]
            )
        words = ["vjrp", "run", file]
        policy = (
            f"{Unreduced.__module__}:{Unreduced.__name__}" if settings.drop else settings.policy
        )
        if check != REFERENCE:
            words += ["--mutant", settings.mutant] if settings.mutant else []
            words += ["--policy", policy] if policy else []
        for id, spec in zip(self.claims, settings.claims, strict=True):
            words += ["--claim", spec] if check in (id, TIME_OUT, DEATH, None) else []
        words += ["--max-services", str(MOST_SERVICES)] if check == ENDLESS else []
        words += ["--tolerance", TOLERANCE] if '"expression"' in instance else []
        return shlex.join(words)


def subject_of(settings: Settings) -> Subject:
    """It imports the user's modules, and raises `InputError` where a name is wrong."""
    policy = Unreduced if settings.drop else find_policy(settings.mutant, settings.policy)
    if not isinstance(policy, str) and getattr(policy, "__abstractmethods__", None):
        start(policy, BLANK.instance())  # which names the methods that it lacks
    program = () if settings.program is None else command_words(settings.program)
    subject = Subject(settings, policy, find_claims(settings.claims), program)
    describe(subject.functions, (CRASH, REFERENCE))
    return subject
