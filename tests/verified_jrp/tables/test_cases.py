"""Small tables of ordinary shapes that are easy to misread, through the command line.

`same_as` names a command with the same result, and `refusal_names` words of the refusal.
A case that is `not_silent` is refused, or warned of, or has the result of `same_as`.
"""

import json
from pathlib import Path

import pytest

from verified_jrp.cli import main

FOLDER = Path(__file__).with_name("cases")
CASES = json.loads((FOLDER / "cases.json").read_text("utf-8"))


@pytest.mark.parametrize("case", CASES, ids=[case["run"] for case in CASES])
def test_case(case, capsys, monkeypatch):
    def run(arguments):
        status = main(["run", *arguments.split(), "--no-check", "--json"])
        output, told = capsys.readouterr()
        answer = json.loads(output) if status == 0 else None
        return status, told, answer and (answer["cost"], [s["time"] for s in answer["services"]])

    monkeypatch.chdir(FOLDER)
    status, told, result = run(case["run"])
    if "refusal_names" in case:
        assert status == 2 and case["refusal_names"] in told
    elif "same_as" in case:
        assert status == 0 and result == run(case["same_as"])[2]
    else:
        assert status == 2 or (status == 0 and "warning" in told)
