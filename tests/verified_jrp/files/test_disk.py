"""Reading within the size limit, and writing atomically."""

import gzip
import os
import stat
import subprocess
import sys

import pytest

from verified_jrp.files import disk
from verified_jrp.files.disk import read_bytes, read_text, require_writable, write_atomically
from verified_jrp.model.errors import InputError, LimitError
from verified_jrp.model.limits import Limits


@pytest.fixture
def path(tmp_path):
    return tmp_path / "file"


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_the_limit_is_on_the_unpacked_size(path, pack, monkeypatch):
    monkeypatch.setattr(disk, "_CHUNK", 300_000)
    path.write_bytes(pack(b"x" * 1_000_000))
    assert read_bytes(path, Limits(megabytes=1)) == b"x" * 1_000_000
    path.write_bytes(pack(b"x" * 1_000_001))
    with pytest.raises(LimitError, match=r"file: .* larger than 1 MB; --max-megabytes"):
        read_bytes(path, Limits(megabytes=1))


def test_gzip_members_add_up(path):
    path.write_bytes(gzip.compress(b"a") + gzip.compress("é".encode()))
    assert read_text(path) == "aé"
    path.write_bytes(gzip.compress(bytes(600_000)) * 2)
    with pytest.raises(LimitError):
        read_bytes(path, Limits(megabytes=1))


def test_what_cannot_be_read_is_named(path, tmp_path):
    with pytest.raises(InputError, match=r"cannot read .*file: No such file"):
        read_bytes(path)
    with pytest.raises(InputError, match="cannot read"):
        read_bytes(tmp_path)
    path.write_bytes(gzip.compress(b"abc" * 99)[:-9])
    with pytest.raises(InputError, match="damaged or cut short"):
        read_bytes(path)


def test_a_new_file_has_ordinary_permissions_and_an_old_one_keeps_its_own(path, tmp_path):
    (plain := tmp_path / "plain").touch()
    write_atomically(path, "é\r\n")
    assert path.read_bytes() == "é\r\n".encode()
    assert path.stat().st_mode == plain.stat().st_mode
    path.chmod(0o640)
    write_atomically(path, b"new")
    assert (path.read_bytes(), stat.S_IMODE(path.stat().st_mode)) == (b"new", 0o640)


def test_a_failed_write_leaves_the_old_file_and_nothing_else(path, tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path.write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match=r"cannot write .*: No space left"):
        write_atomically(path, "new")
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_a_link_keeps_its_target(path, tmp_path):
    (link := tmp_path / "link").symlink_to(path)
    write_atomically(link, "new")
    assert link.is_symlink() and path.read_text() == "new"


def test_a_name_in_gz_is_gzipped(tmp_path):
    write_atomically(packed := tmp_path / "a.json.gz", "text")
    assert gzip.decompress(packed.read_bytes()) == b"text"


@pytest.mark.skipif(not os.path.exists("/dev/stdout"), reason="there is no /dev/stdout")
def test_standard_output_is_written_in_order_also_when_it_is_a_file(path):
    script = (
        "from verified_jrp.files.disk import write_atomically\n"
        "print('one'); write_atomically('/dev/stdout', 'two\\n'); print('three')"
    )
    with path.open("w") as output:
        subprocess.run([sys.executable, "-c", script], stdout=output, check=True)
    assert path.read_text() == "one\ntwo\nthree\n"


def test_obstacles_are_found_before_writing(path, tmp_path):
    path.write_text("input")
    (link := tmp_path / "link").symlink_to(path)
    for target, cause in [
        (tmp_path, "it is a folder"),
        (f"{tmp_path}/new/", "it is a folder"),
        (tmp_path / "missing" / "out", "there is no folder"),
        (link, "it is an input"),
        ("a\0b", "cannot write"),
    ]:
        with pytest.raises(InputError, match=cause):
            require_writable(target, tmp_path / "gone", path)
    assert sorted(tmp_path.iterdir()) == [path, link]
