"""Dates whose month is a word. This is the only module that needs dateutil."""

from __future__ import annotations

import re
import unicodedata
from datetime import date, datetime

from verified_jrp.tables.calendars import full_year

# Beside English: German, French, Spanish, Italian, Portuguese and Dutch, without their accents.
_MONTHS = (
    "jan january januar janv janvier ene enero gen gennaio janeiro januari",
    "feb february februar fev fevr fevrier febrero febbraio fevereiro februari",
    "mar march marz mrz mars marzo marco mrt maart",
    "apr april avr avril abr abril aprile",
    "may mai mayo mag maggio maio mei",
    "jun june juni juin junio giu giugno junho",
    "jul july juli juil juillet julio lug luglio julho",
    "aug august aout ago agosto augustus",
    "sep sept september septembre septiembre set settembre setembro",
    "oct october okt oktober octobre octubre ott ottobre out outubro",
    "nov november novembre noviembre novembro",
    "dec december dez dezember decembre dic diciembre dicembre dezembro",
)
_ENGLISH = {name: names[:3] for names in _MONTHS for name in names.split()}


def month_called(name: str) -> int | None:
    """The number of the month with this name, from 1."""
    english = _ENGLISH.get(_plain(name).rstrip("."))
    return None if english is None else [names[:3] for names in _MONTHS].index(english) + 1


def date_in_words(text: str) -> date | None:
    """The date in text such as 2-Nov-11 or "March 4th, 2024", if it has a day, month and year."""
    tokens = [_ENGLISH.get(token, token) for token in re.findall(r"\d+|[^\W\d]+", _plain(text))]
    numbers = [token for token in tokens if token.isdecimal()]
    if len(numbers) != 2 or not any(token in _ENGLISH for token in tokens):
        return None
    if len(numbers[0]) != 4 and (len(numbers[1]) not in (2, 4) or int(numbers[0]) > 31):
        return None
    return _parsed(" ".join(token for token in tokens if token != "de"))


def _plain(text: str) -> str:
    return re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text)).lower()


def _parsed(words: str) -> date | None:
    from dateutil import parser

    class FixedCentury(parser.parserinfo):
        """The library's own choice of century changes with today's date."""

        def convertyear(self, year: int, century_specified: bool = False) -> int:
            return year if century_specified or year >= 100 else full_year(year)

    try:
        # The library fills what is missing from a default, so two defaults must agree.
        first, second = (
            parser.parse(words, FixedCentury(), default=default, ignoretz=True).date()
            for default in (datetime(2000, 1, 1), datetime(2004, 3, 2))
        )
    except (OverflowError, ValueError):
        return None
    return first if first == second else None
