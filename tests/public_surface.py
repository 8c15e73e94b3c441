"""What a program can use: the public names with their members and parameters, flags and check ids.

`python -m tests.public_surface` prints them as the JSON that tests/stored/ keeps for each release.
"""

import argparse
import inspect
import json
from importlib import import_module

MODULES = "verified_jrp", "verified_jrp.strategies", "invariants"
OPAQUE = {"Cost", "Delay", "Adversary"}  # the manual says that their fields are not public


def parameters(function):
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        return []
    return [
        f"{'*' * (p.kind is p.KEYWORD_ONLY)}{p.name}{'=' * (p.default is not p.empty)}"
        for p in signature.parameters.values()
        if not p.name.startswith("_") and p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)
    ]


def callables(name, thing):
    if not inspect.isclass(thing) or not thing.__module__.startswith(
        ("verified_jrp", "invariants")
    ):
        return {name: parameters(thing) if inspect.isfunction(thing) else []}
    ours = [
        cls for cls in thing.__mro__ if cls.__module__.startswith(("verified_jrp", "invariants"))
    ]
    opaque = thing.__name__ in OPAQUE
    fields = [] if opaque else [f for cls in ours for f in vars(cls).get("__annotations__", ())]
    members = {member for cls in ours for member in vars(cls)} | set(fields)
    found = {name: [] if opaque else parameters(thing)}
    for member in sorted(member for member in members if not member.startswith("_")):
        if inspect.isfunction(method := getattr(thing, member, None)):
            found[f"{name}.{member}"] = parameters(method)
        elif not opaque:
            found[f"{name}.{member}"] = []
    return found


def flags(command):
    parser = argparse.ArgumentParser()
    import_module(f"verified_jrp.cli.{command}").configure(parser)
    return sorted(
        flag for action in parser._actions for flag in action.option_strings or [action.dest]
    )


def surface():
    names = {}
    for module in map(import_module, MODULES):
        for name in module.__all__:
            names |= callables(f"{module.__name__}.{name}", getattr(module, name))
    invariants = import_module("invariants")
    return {
        "names": names,
        "flags": {
            command: flags(command) for command in import_module("verified_jrp.cli").COMMANDS
        },
        "checks": {
            "delays": list(invariants.CLAIMS),
            "deadlines": list(invariants.DEADLINE_CLAIMS),
        },
    }


if __name__ == "__main__":
    parts = (
        f' "{part}": {{\n'
        + ",\n".join(f'  "{k}": {json.dumps(v)}' for k, v in rows.items())
        + "\n }"
        for part, rows in surface().items()
    )
    print("{\n" + ",\n".join(parts) + "\n}")
