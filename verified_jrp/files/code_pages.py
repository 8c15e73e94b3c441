"""Text that is not valid UTF-8 and does not say what it is."""

from __future__ import annotations

import re
from contextlib import suppress

# The detector knows a hundred more, which it would sometimes prefer on a few names.
_WINDOWS_PAGES = [
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"),
    *("cp932", "gb18030", "cp949", "cp950"),
]
_ESCAPED_BYTES = {
    0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)
}


def decode_likely(data: bytes) -> tuple[str, str]:
    """The text in its likeliest encoding, and the name of that. Every byte is kept."""
    sample = b"\n".join([line for line in data.splitlines() if not line.isascii()][:200])
    as_utf8 = sample.decode("utf-8", "surrogateescape")
    stray = len(re.findall("[\udc80-\udcff]", as_utf8))
    if len(re.findall("[^\0-\x7f]", as_utf8)) >= 2 * stray:
        text = data.decode("utf-8", "surrogateescape").translate(_ESCAPED_BYTES)
        return text, "UTF-8 with stray cp1252 bytes"
    for name in _candidates(sample):
        with suppress(UnicodeError):
            return data.decode(name), name
    return data.decode("latin-1"), "latin-1"


def _candidates(sample: bytes) -> list[str]:
    """Accents among ASCII letters show the detector too little, and count as Western European."""
    if not re.search(rb"[\x80-\xff]{3}", sample):
        return ["cp1252"]
    from charset_normalizer import from_bytes

    return [match.encoding for match in from_bytes(sample, cp_isolation=_WINDOWS_PAGES)]
