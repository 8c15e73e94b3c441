"""Which kind of workbook a file is. Each kind's reader is imported only when it is needed."""

from __future__ import annotations

import io
import zipfile
import zlib

from verified_jrp.files.disk import require_size
from verified_jrp.model.errors import InputError
from verified_jrp.model.limits import Limits
from verified_jrp.tables.rows import USABLE_FORMATS, Fit, Table
from verified_jrp.tables.workbooks.sheets import damaged

_DAMAGE = zipfile.BadZipFile, zlib.error, EOFError, OSError, OverflowError, RuntimeError, ValueError


def read_workbook(data: bytes, fit: Fit, limits: Limits, sheet: str | None) -> Table:
    """The sheet with this name, or else the one visible sheet that fits best."""
    if not data.startswith(b"PK"):
        from verified_jrp.tables.workbooks.xls import read_xls

        return read_xls(data, fit, limits, sheet)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            require_size(sum(member.file_size for member in archive.infolist()), limits)
            if "xl/workbook.xml" in archive.namelist():
                from verified_jrp.tables.workbooks.xlsx import read_xlsx

                return read_xlsx(data, archive, fit, limits, sheet)
            if "content.xml" in archive.namelist():
                from verified_jrp.tables.workbooks.ods import read_ods

                return read_ods(archive, fit, limits, sheet)
    except InputError:
        raise
    except _DAMAGE as error:
        raise damaged(error) from None
    raise InputError(f"this is a zip archive but no xlsx or ods workbook; {USABLE_FORMATS}")
