"""Running the examples that a page of the manual shows."""

import doctest
import re
import shlex
import shutil
import sys
from pathlib import Path

from verified_jrp.cli import main

ROOT = Path(__file__).parents[1]
BLOCK = re.compile(r"^```(\w+)(?: title=\"(.+?)\")?\n(.*?)^```", re.MULTILINE | re.DOTALL)
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def run_examples(page, tmp_path, monkeypatch, capsys):
    """A block with a title is a file that the reader saves. `# status N` gives an exit status."""
    shutil.copytree(ROOT / "verified_jrp" / "examples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", [str(tmp_path), *sys.path])
    names = {}
    for kind, title, text in BLOCK.findall(page.read_text("utf-8")):
        if title:
            Path(title).write_text(text, "utf-8")
        elif kind == "console":
            for example in re.split(r"^\$ ", text.replace("\\\n", " "), flags=re.MULTILINE)[1:]:
                run_command(*example.split("\n", 1), capsys)
        elif kind == "pycon":
            test = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0)
            failed = doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed
            assert not failed, capsys.readouterr().out
            names = test.globs


def run_command(line, shown, capsys):
    program, *words = shlex.split(line, comments=True)
    status = re.search(r"# status (\d)", line)
    assert program == "vjrp"
    assert main(words) == (int(status[1]) if status else 0), line
    out, err = capsys.readouterr()
    if shown.strip():
        matches = doctest.OutputChecker().check_output
        assert any(matches(shown, text, FLAGS) for text in (out, err + out)), f"{line}\n{err}{out}"
