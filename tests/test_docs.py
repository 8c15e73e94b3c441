"""Every example that the docs show is run."""

import doctest
import re

import pytest

from tests.manual import BLOCK, FLAGS, ROOT, run_examples

PAGES = [
    ROOT / "README.md",
    *sorted(ROOT.glob("docs/*.md")),
    *sorted(ROOT.glob("proofs_notes/*.md")),
]


def name(page):
    return str(page.relative_to(ROOT))


def has_examples(page):
    return any(
        kind in ("console", "pycon") for kind, _, _ in BLOCK.findall(page.read_text("utf-8"))
    )


@pytest.mark.parametrize("page", list(filter(has_examples, PAGES)), ids=name)
def test_examples(page, tmp_path, monkeypatch, capsys):
    run_examples(page, tmp_path, monkeypatch, capsys)


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`]*`|\$[^$]*\$", "", page.read_text("utf-8"), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_examples_in_docstrings():
    sources = [
        path for top in ("invariants", "verified_jrp") for path in (ROOT / top).rglob("*.py")
    ]
    tried = 0
    for path in (path for path in sources if ">>> " in path.read_text("utf-8")):
        parts = path.relative_to(ROOT).with_suffix("").parts
        module = __import__(".".join(parts).removesuffix(".__init__"), fromlist=["_"])
        failed, attempted = doctest.testmod(module, optionflags=FLAGS)
        assert not failed, path
        tried += attempted
    assert tried
