import pytest

from verified_jrp import InputError
from verified_jrp.fuzz.campaign.fingerprints import Source, admit, differences, digest_of


def test_a_workers_file_must_be_the_one_that_the_driver_has_or_had(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    (file := tmp_path / "helper.py").write_text("FACTOR = 1")
    first, fingerprint = Source("helper.py", digest_of(file), "/elsewhere/helper.py"), {}
    admit(fingerprint, [first])
    assert fingerprint == {"helper.py": first.digest}
    file.write_text("FACTOR = 2")
    second = first._replace(digest=digest_of(file))
    for known, sources in [({}, [first]), (fingerprint, [second]), ({}, [first, second])]:
        with pytest.raises(InputError, match=r"it has another helper\.py"):
            admit(dict(known), sources)


def test_differences_are_named():
    ours, theirs = {"Hypothesis": "2", "a.py": "x", "b.py": "y"}, {"Hypothesis": "1", "a.py": "z"}
    assert differences(ours, theirs) == "Hypothesis 1 in place of 2, another a.py, no b.py"
    assert not differences(ours, ours)
