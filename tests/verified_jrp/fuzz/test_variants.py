import sys

import pytest

from verified_jrp import Algorithm, InputError
from verified_jrp.fuzz.variants import find_variant


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "own_variant.py").write_text(
        "from verified_jrp import Algorithm\nprint('hello')\nclass Mine(Algorithm): pass\nx = 1\n"
    )
    (tmp_path / "own_typo.py").write_text("class (:\n")
    yield
    sys.modules.pop("own_variant", None)


def test_a_module_in_the_current_folder_is_found_and_kept_off_standard_output(capsys):
    assert find_variant(None, "own_variant:Mine").__name__ == "Mine"
    assert find_variant(None, "own_variant.py:Mine").__name__ == "Mine"
    assert capsys.readouterr().out == ""
    assert find_variant(None, None) is Algorithm


@pytest.mark.parametrize(
    ("mutant", "policy", "message"),
    [
        ("never-upgrades", None, "the nearest is 'never-upgrade'"),
        (None, "own_variant", "expected MODULE:NAME"),
        (None, "own_variant:Yours", "has no 'Yours'"),
        (None, "own_variant:x", "not a subclass"),
        (None, "own_typo:Mine", "SyntaxError"),
        (None, "own_missing:Mine", "No module named"),
    ],
)
def test_what_is_not_a_variant_is_refused(mutant, policy, message):
    with pytest.raises(InputError, match=message):
        find_variant(mutant, policy)
