"""Filling a template from assets/ and writing it as one self-contained file."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Sequence
from hashlib import sha256
from importlib.resources import files

from jinja2 import Environment, PackageLoader, StrictUndefined

from verified_jrp.files.disk import PathLike, write_atomically
from verified_jrp.model.errors import plain
from verified_jrp.report.text import counted, rounded


def write_html(path: PathLike, template: str, scripts: Sequence[str], **values: object) -> None:
    """Every value is escaped. The page may run these scripts, and load or run nothing else."""
    environment = Environment(
        loader=PackageLoader(__package__, "assets"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(counted=counted, plain=plain, rounded=rounded)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    assets = files(__package__) / "assets"
    script = "\n".join((assets / name).read_text(encoding="utf-8") for name in scripts)
    digest = b64encode(sha256(script.encode()).digest()).decode()
    page = environment.get_template(template).render(values, script=script, digest=digest)
    write_atomically(path, page)
