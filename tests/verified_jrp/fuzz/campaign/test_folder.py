import json
import shutil
import sqlite3
from collections import Counter
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from invariants import Rational
from verified_jrp import InputError, load_instance
from verified_jrp.cli import main
from verified_jrp.cli.fuzz_text import final_text
from verified_jrp.fuzz.campaign.corpus import Member
from verified_jrp.fuzz.campaign.folder import STATE, open_folder
from verified_jrp.fuzz.campaign.results import Refusals, Results, Tightest, Violation
from verified_jrp.fuzz.campaign.settings import Example, Settings

SETTINGS = Settings(10**30, mutant="never-upgrade")
TEXT = '{"cost": {"levels": [{"sigma": "1", "delta": "1"}]}, "requests": []}'
EXAMPLE = Example(0, 7, TEXT)

# Format 1 as it was first written. Every later version must resume it.
FORMAT_1 = """
PRAGMA application_id = 1447711312; PRAGMA user_version = 1;
CREATE TABLE seen (digest INTEGER PRIMARY KEY); INSERT INTO seen VALUES (-5), (8);
CREATE TABLE state (json TEXT NOT NULL);
INSERT INTO state VALUES ('{"settings": {"seed": "4", "mutant": null, "policy": null,
"drop": "delta-halves", "source": null}, "seconds": 1.5, "shards": 1, "unfinished": {"0": [-1.0,
0.25]}, "arithmetic": {"rational": 2}, "exercised": {"lemma-14": 2}, "undecided": {}, "violated":
{"lemma-14": 1}, "tightest": {}, "violations": {"lemma-14": {"found": {"requests": 0, "position": 1,
"instance": "{\\"cost\\": {\\"points\\": [[0, 1], [1, 2]]}, \\"requests\\": []}"}, "note": "",
"shrunk": null}}}');
"""


def save(path, settings=SETTINGS, any_seed=False):
    with open_folder(str(path), settings, any_seed=any_seed) as folder:
        return folder.save()


def execute(path, script):
    with closing(sqlite3.connect(path / STATE)) as database:
        database.executescript(script)


def test_what_is_saved_comes_back_and_digests_count_once(tmp_path):
    with open_folder(str(tmp_path / "a" / "b"), SETTINGS, any_seed=False) as folder:
        saved = folder.campaign
        saved.results = Results(
            Counter(rational=3),
            tightest={"lemma-24/before": Tightest(Rational(10) ** 5000 / 3, EXAMPLE)},
            violations={"crash": Violation(EXAMPLE, "why", EXAMPLE)},
        )
        saved.shards, saved.unfinished, saved.digests = 2, {1: (0.1, None)}, [-(2**63), 4, 4]
        saved.corpus.offer("most orders", Member(1 / 3, EXAMPLE))
        saved.results.refusals = Refusals(2, 5, "why not")
        assert folder.save()["distinct"] == 2
    (tmp_path / "a/b/violations/crash.json").unlink()
    with open_folder(str(tmp_path / "a" / "b"), replace(SETTINGS, seed=0), any_seed=True) as folder:
        assert folder.campaign == saved
        folder.campaign.digests = [4, 5]
        summary = folder.save()
    assert summary["distinct"] == 3
    assert load_instance(summary["violations"][0]["file"]).requests == ()
    assert (tmp_path / "a/b/tightest/lemma-24-before.json").exists()


def test_format_1_is_read(tmp_path):
    execute(tmp_path, FORMAT_1)
    summary = save(tmp_path, Settings(4, drop="delta-halves"))
    assert (summary["instances"], summary["distinct"]) == (2, 2)
    assert [(row["check"], row["shrunk"]) for row in summary["violations"]] == [("lemma-14", False)]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"seed": 1}, "started with --seed 1000"),
        ({"mutant": None}, "started with --mutant 'never-upgrade'"),
        ({"drop": "delta-halves"}, "started with no --drop"),
        ({"claims": ("mine:claim",)}, "started with no --claim"),
    ],
)
def test_other_settings_are_refused(tmp_path, change, message):
    save(tmp_path)
    with pytest.raises(InputError, match=message):
        save(tmp_path, replace(SETTINGS, **change))


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("PRAGMA user_version = 3", "has format 3"),
        ("PRAGMA application_id = 5", "not a campaign's"),
        ("UPDATE state SET json = '{}'", "damaged"),
        ("DELETE FROM state", "damaged"),
        ("DROP TABLE seen", "cannot use"),
    ],
)
def test_a_newer_or_damaged_state_is_refused_and_left_alone(tmp_path, script, message):
    save(tmp_path)
    execute(tmp_path, script)
    before = (tmp_path / STATE).read_bytes()
    with pytest.raises(InputError, match=message):
        save(tmp_path)
    assert (tmp_path / STATE).read_bytes() == before


def test_a_folder_of_the_last_release_resumes_with_its_findings_and_a_notice(tmp_path, capsys):
    folder = shutil.copytree(Path(__file__).parents[3] / "stored" / "campaign-1", tmp_path / "c")
    old = json.loads((folder / "summary.json").read_text())
    files = {file: file.read_text() for file in folder.glob("violations/*")}
    words = ["fuzz", "--mutant", old["mutant"], "--workers", "1", "--out", str(folder), "--json"]
    assert main([*words, "--examples", "290"]) == 1
    out, err = capsys.readouterr()
    new = json.loads(out)
    assert "290 instances judged by an earlier release" in err
    assert all(new[key] == old[key] for key in ("seed", "instances", "distinct", "arithmetic"))
    rows = {row["id"]: row for row in new["checks"]}
    assert all(row.items() <= rows[row["id"]].items() for row in old["checks"])
    for key in ("check", "count", "note", "requests"):
        assert [row[key] for row in new["violations"]] == [row[key] for row in old["violations"]]
    assert files and all(json.loads(f.read_text()) == json.loads(files[f]) for f in files)
    assert main([*words, "--examples", "295"]) == 1
    new = json.loads(capsys.readouterr().out)
    assert new["instances"] == 295
    assert new["earlier"] == [{"instances": 290, "code": "an earlier release"}]


def test_format_1_still_guards_its_policys_file(tmp_path):
    policy = "verified_jrp.fuzz.mutants:FirstLevelOnly"
    script = FORMAT_1.replace('"policy": null', f'"policy": "{policy}"')
    execute(tmp_path, script.replace('"source": null', '"source": "other"'))
    with pytest.raises(InputError, match=r"changed since the campaign began: mutants\.py"):
        save(tmp_path, Settings(4, policy=policy, drop="delta-halves"))


def test_resuming_under_another_hypothesis_is_noted_for_good(tmp_path):
    with open_folder(str(tmp_path), SETTINGS, any_seed=False) as folder:
        campaign = folder.campaign
        campaign.fingerprint["Hypothesis"] = "6.0"
        campaign.results.arithmetic["rational"] = 2
        campaign.shards, campaign.unfinished = 1, {0: (0.5, 0.5)}
        folder.save()
    for _ in range(2):
        [earlier] = (summary := save(tmp_path))["earlier"]
        assert earlier["instances"] == 2 and "Hypothesis 6.0 in place of" in earlier["code"]
    assert "The present code has judged no instance" in final_text(summary)
    with open_folder(str(tmp_path), SETTINGS, any_seed=False) as folder:
        assert not folder.campaign.unfinished


def test_one_campaign_at_a_time(tmp_path):
    with open_folder(str(tmp_path), SETTINGS, any_seed=False) as folder:
        folder.save()
        with pytest.raises(InputError, match="another campaign is running"):
            save(tmp_path)
    assert save(tmp_path)["instances"] == 0


@pytest.mark.parametrize("names", [["summary.json"], [STATE], [STATE, "summary.json"]])
def test_a_foreign_folder_is_left_alone(tmp_path, names):
    for name in names:
        (tmp_path / name).write_text("mine" * 100)
    for path in (tmp_path, tmp_path / names[0], tmp_path / names[0] / "below"):
        with pytest.raises(InputError, match="campaign folder"):
            save(path)
    assert {f.name: f.read_text() for f in tmp_path.iterdir()} == dict.fromkeys(names, "mine" * 100)


def test_a_campaign_killed_before_its_first_save_starts_afresh(tmp_path):
    (tmp_path / STATE).touch()
    assert save(tmp_path)["seed"] == str(SETTINGS.seed)
