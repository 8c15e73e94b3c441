"""`vjrp bound`."""

import json
from collections import Counter
from fractions import Fraction

from verified_jrp.cli import main
from verified_jrp.explore import bound


def test_the_json_lets_a_reader_add_up_the_proofs(capsys):
    assert main(["bound", "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert (answer["paper"], answer["short"], answer["proved"]) == ("492", "56", "47/2")
    for name, derivation in answer["derivations"].items():
        summed = Counter()
        for row in derivation["inequalities"]:
            for side, sign in (("left", 1), ("right", -1)):
                for quantity, value in row[side].items():
                    summed[quantity] += sign * Fraction(row["multiplier"]) * Fraction(value)
        assert min(summed.pop(part) for part in derivation["offline"]) == -Fraction(answer[name])
        assert summed["ALG"] == 1 and min(summed.values()) >= 0


def test_the_text_shows_each_multiplier_and_check(capsys):
    assert main(["bound"]) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "78 intervals <= 6 OPT lemma-24" in lines
    assert "This project's inequalities: ALG <= 47/2 OPT (23.5)" in lines


def test_a_wrong_answer_from_the_solver_is_not_printed(monkeypatch, capsys):
    solve = bound._solve

    def optimistic(system, slack):
        values, duals = solve(system, slack)
        return values, [*duals[:-1], duals[-1] - 1]

    monkeypatch.setattr(bound, "_solve", optimistic)
    assert main(["bound", "--json"]) == 1
    out, err = capsys.readouterr()
    assert out == "" and "rejected" in err
