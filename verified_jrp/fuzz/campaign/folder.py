"""A campaign's folder.

Its state is one SQLite file, which gives atomic saves, a lock that ends with its process, and a
count of distinct instances that needs no memory. The other files are written out from that.
"""

from __future__ import annotations

import inspect
import json
import os
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict, replace
from hashlib import sha256
from pathlib import Path

from verified_jrp.documents.json_values import dumps, loads
from verified_jrp.files.disk import label, write_atomically
from verified_jrp.fuzz.campaign.fingerprints import (
    differences,
    is_own,
    local_digest,
    own_fingerprint,
)
from verified_jrp.fuzz.campaign.loop import Campaign
from verified_jrp.fuzz.campaign.settings import Settings
from verified_jrp.fuzz.campaign.stored import (
    FORMAT,
    campaign_from_json,
    campaign_to_json,
    from_format_1,
)
from verified_jrp.fuzz.campaign.summary import Summary, instance_files, summarise
from verified_jrp.fuzz.variants import find_variant
from verified_jrp.model.errors import InputError, at, plain, quote

STATE = "campaign.sqlite"
_EDITED = "the file has changed since the campaign began: {}; undo that, or name a new folder"
_APPLICATION = int.from_bytes(b"VJRP")


class Folder:
    """An open folder and its campaign."""

    def __init__(self, path: str, database: sqlite3.Connection, campaign: Campaign) -> None:
        self.path, self.campaign = path, campaign
        self._database = database
        self._distinct: int = database.execute("SELECT count(*) FROM seen").fetchone()[0]
        self._written: dict[str, str] = {}

    def save(self) -> Summary:
        """Store the state in one step, and then bring the other files up to date."""
        campaign, database = self.campaign, self._database
        with _using(self.path):
            with database:
                rows = ((digest,) for digest in campaign.digests)
                new = database.executemany("INSERT OR IGNORE INTO seen VALUES (?)", rows).rowcount
                database.execute("UPDATE state SET json = ?", [_as_text(campaign)])
                database.execute(f"PRAGMA user_version = {FORMAT}")
            self._distinct += new
            campaign.digests.clear()
            summary = summarise(campaign, self.path, self._distinct)
            for name, text in instance_files(campaign).items():
                self.write(name, text)
            self.write("summary.json", json.dumps(summary))
        return summary

    def write(self, name: str, text: str) -> str:
        """Save JSON under this name inside the folder, and give the file's path."""
        if self._written.get(name) != text:
            file = Path(self.path, name)
            file.parent.mkdir(exist_ok=True)
            write_atomically(file, dumps(json.loads(text)))
            self._written[name] = text
        return os.path.join(self.path, name)


@contextmanager
def open_folder(path: str, settings: Settings, *, any_seed: bool) -> Iterator[Folder]:
    """Start a campaign in a new or empty folder, or resume the one that is there.

    It must have these settings, and this seed unless `any_seed`. No one else can open it meanwhile.
    """
    with _using(path):
        if os.path.lexists(path) and not os.path.isdir(path):
            raise InputError("it is not a folder")
        os.makedirs(path, exist_ok=True)
        names = os.listdir(path)
        if names and STATE not in names:
            raise InputError("it holds other files and no campaign; name a new or empty folder")
        database = sqlite3.connect(os.path.abspath(os.path.join(path, STATE)), timeout=0.2)
    with closing(database):
        with _using(path):
            database.execute("PRAGMA locking_mode = EXCLUSIVE")
            with database:
                database.execute("BEGIN EXCLUSIVE")
                is_blank = not database.execute("SELECT 1 FROM sqlite_master").fetchone()
                if is_blank and all(name.startswith(STATE) for name in names):
                    _create(database, Campaign(settings))
                campaign, policy_hash = _load(database)
            stored = campaign.settings
            _require_same(stored, replace(settings, seed=stored.seed) if any_seed else settings)
            _require_same_policy_file(stored, policy_hash)
            _adopt(campaign)
            folder = Folder(path, database, campaign)
        yield folder


def _create(database: sqlite3.Connection, campaign: Campaign) -> None:
    database.execute(f"PRAGMA application_id = {_APPLICATION}")
    database.execute(f"PRAGMA user_version = {FORMAT}")
    database.execute("CREATE TABLE seen (digest INTEGER PRIMARY KEY)")
    database.execute("CREATE TABLE state (json TEXT NOT NULL)")
    database.execute("INSERT INTO state VALUES (?)", [_as_text(campaign)])


def _load(database: sqlite3.Connection) -> tuple[Campaign, str | None]:
    """The campaign, and the hash that format 1 kept of a policy's file."""
    if database.execute("PRAGMA application_id").fetchone()[0] != _APPLICATION:
        raise InputError(f"its {STATE} is not a campaign's")
    if (version := database.execute("PRAGMA user_version").fetchone()[0]) > FORMAT:
        raise InputError(f"it has format {version}, and this version reads up to {FORMAT}; upgrade")
    try:
        [(text,)] = database.execute("SELECT json FROM state").fetchall()
        data = loads(str(text))
        data, policy_hash = from_format_1(data) if version == 1 else (data, None)
        return campaign_from_json(data), policy_hash
    except ValueError as error:
        raise InputError(f"its {STATE} is damaged: {error}") from None


def _require_same(stored: Settings, wanted: Settings) -> None:
    for name, value in asdict(stored).items():
        if value != getattr(wanted, name):
            flag = "--claim" if name == "claims" else f"--{name}"
            values = value if name == "claims" else [] if value is None else [value]
            how = " ".join(f"{flag} {quote(one)}" for one in values) or f"no {flag}"
            raise InputError(f"it was started with {how}; resume it so, or name a new folder")


def _require_same_policy_file(settings: Settings, policy_hash: str | None) -> None:
    if policy_hash is not None:
        file = Path(inspect.getfile(find_variant(None, settings.policy)))
        if sha256(file.read_bytes()).hexdigest() != policy_hash:
            raise InputError(_EDITED.format(plain(file.name)))


def _adopt(campaign: Campaign) -> None:
    """An edit to a user's file is refused. A change in this package or a library is noted."""
    stored = campaign.fingerprint
    users = {name: digest for name, digest in stored.items() if not is_own(name)}
    for name, digest in users.items():
        if local_digest(name) not in (digest, ""):  # if it is not found here, a worker reports it
            raise InputError(_EDITED.format(plain(name)))
    campaign.fingerprint = {**own_fingerprint(), **users}
    if difference := differences(campaign.fingerprint, stored):
        other = f"code with {difference}" if stored else "an earlier release"
        campaign.go_on_with_other_code(other)


def _as_text(campaign: Campaign) -> str:
    return json.dumps(campaign_to_json(campaign))


@contextmanager
def _using(path: str) -> Iterator[None]:
    with at(f"campaign folder {label(path)}"):
        try:
            yield
        except sqlite3.Error as error:
            if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY:
                raise InputError("another campaign is running in it") from None
            raise InputError(f"cannot use its {STATE}: {error}") from None
        except OSError as error:
            raise InputError(error.strerror or str(error)) from None
