"""What the words of a heading say about a column."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from verified_jrp.model.errors import InputError, quote
from verified_jrp.tables.cells import Cell, text_of


class Role(NamedTuple):
    """What a column is wanted for.

    `headings` are patterns for it, the best first; each is to match the whole `key_of` a heading.
    `named` is the user's choice of columns, which replaces them.
    """

    name: str
    headings: tuple[str, ...]
    flag: str = ""
    required: bool = True
    named: tuple[str, ...] = ()

    def rank(self, heading: str) -> int | None:
        """The number of the first pattern that fits, whatever stands in brackets."""
        return _rank(self.headings, heading[:80])

    def matches(self, row: Sequence[Cell]) -> list[int]:
        """The positions of the best headings for this role in a row."""
        texts = [text_of(cell) for cell in row]
        if self.named:
            return [position for name in self.named for position in called(name, texts)]
        ranks = list(map(self.rank, texts))
        best = min((rank for rank in ranks if rank is not None), default=-1)
        return [position for position, rank in enumerate(ranks) if rank == best]

    def given(self, names: str | Sequence[str] | None) -> Role:
        """The role with the user's choice of columns, if there is one."""
        named = () if names is None else (names,) if isinstance(names, str | int) else tuple(names)
        if not all(isinstance(name, str) for name in named):
            raise InputError(f"the {self.name} column is named by text, not by {quote(names)}")
        return self._replace(named=named, required=self.required or bool(named))


def key_of(heading: str) -> str:
    """A heading in lower case, without accents, spaces or signs."""
    letters = "".join(filter(str.isalnum, unicodedata.normalize("NFKD", heading).casefold()))
    return unicodedata.normalize("NFC", letters)


def words_of(heading: str) -> list[str]:
    """The keys of a heading's words.

    >>> words_of("QtyOnHand (pièces)")
    ['qty', 'on', 'hand', 'pieces']
    """
    spaced = re.sub("(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFC", heading[:200]))
    return list(map(key_of, re.findall(r"[^\W\d_]+", spaced)))


def says(heading: str, pattern: str) -> bool:
    """Whether a word of the heading fits the pattern."""
    return any(re.fullmatch(pattern, word) for word in words_of(heading))


def called(name: str, headings: Sequence[str]) -> list[int]:
    """The positions of the headings that a user means by this name."""
    if is_position(name):
        return []
    exact = [i for i, heading in enumerate(headings) if heading and heading == name.strip()]
    key = key_of(name)
    return exact or [i for i, text in enumerate(headings) if key and key_of(text[:200]) == key]


def is_position(name: str) -> bool:
    """Whether a user's name for a column is its number."""
    return bool(re.fullmatch("[1-9][0-9]{0,3}", name))


@lru_cache(maxsize=4096)
def _rank(patterns: tuple[str, ...], heading: str) -> int | None:
    key = key_of(re.sub(r"[(\[].*", "", heading))
    return next(
        (i for i, pattern in enumerate(patterns) if key and re.fullmatch(pattern, key)), None
    )


_THING = "(item|product|prod|stock|article|artikel|articulo|part|material|produit|producto|produkt)"
_ANY_THING = (
    f"({_THING}|produto|artigo|articolo|prodotto|towaru?|produktu|zbozi|vara|vare|tuote|urun|termek"
    "|produs|barang|товара?|артикул|номенклатура|商品|产品|製品|品目|상품|품목)"
)
_CODE = (
    "(cod|code|codigo|codice|kod|kodu|koodi|id|ref|reference|nr|no|n|numero|nummer"
    "|код|编号|编码|番号|コート|코드)"
)
_NAME = (
    "(name|nom|nome|nombre|naam|navn|namn|nazwa|adi"
    "|descricao|descripcion|descrizione|наименование|名|名称|명)"
)
_OF = "(de|do|da|del|du|d|di)?"
_MASS = "(weight|gewicht|poids|peso|mass|wt)"

TIME = Role(
    "time",
    (
        "(?!.*(lead|wait|cycle|life|zone|update$|format|unit))"
        "(.*(date|time|timestamp|datum|zeit|zeitpunkt|zeitstempel)(utc|gmt|local|s|ms)?"
        "|(date|time|fecha|arriv).*|(created|ordered|placed|requested|received)(at|on)?"
        "|data|hour|hora|heure|ts)",
        "t|when|day|period|week|tag|jour",
        "frametime(relative|epoch)|period[eo]|month|monat|mois|mes|woche|semaine|semana|dia"
        "|yearmonth|yyyymm|(period|week|day)(no|nr|number|index)",
    ),
    "--time-column",
)
ITEM = Role(
    "item",
    (
        f"({_THING}|sku)(code|id|no|nr|num|number|nummer|key|ref)|({_THING}|seller|variant|lineitem)?sku",
        "code|codigo|upc|ean|gtin|asin|isbn|barcode",
        f"{_THING}s?",
        f"(line)?{_THING}(name|title)",
        f"{_THING}?(description|desc|bezeichnung|designation)",
        f"{_CODE}{_OF}{_ANY_THING}|{_ANY_THING}{_CODE}|codice|kod|код|品番|matnr",
        _ANY_THING,
        f"{_NAME}{_OF}{_ANY_THING}|{_ANY_THING}{_NAME}|descricao|descripcion|descrizione",
    ),
    "--item-column",
)
QUANTITY = Role(
    "quantity",
    (
        ".*(quantit|qty|menge|anzahl|cantidad|quantidade|aantal).*|qte|antal",
        "(order|ordered|num|total)?(units|pieces|pcs|demand|count)(sold|ordered)?",
        "(unidades|unites|stuck|stuckzahl|pezzi|piezas|qtde?|qta|ilosc|mnozstvi|antall|maara|adet"
        "|miktar|mennyiseg|cantitate|jumlah|количество|колво|数量|個数|수량)(vendid[ao]s|vendues)?",
    ),
    "--quantity-column",
    required=False,
)
WEIGHT = Role(
    "weight",
    (f"(unit|net|{_THING})?{_MASS}(in)?(kg|g|lbs?|t)?",),
    "--weight-column",
    required=False,
)
ANY_WEIGHT = Role(
    "weight",
    (
        *WEIGHT.headings,
        f".*{_MASS}.*|kg|lbs?|x|load|size",
        ".*(waga|vikt|vekt|vægt|paino|hmotnost|вес|重量|무게|grams|ounces).*|g|oz|kgs|kilos?|ntgew|brgew",
    ),
)
PRICE = Role(
    "price",
    (
        ".*(price|cost|charge|fee|preis|kosten|prix|precio|tariff).*",
        ".*(tarif|preco|prezzo|prijs|pris|cena|цена|porto|postage|料金|价格).*|rates?|eur|usd|gbp|chf",
    ),
)

# The rest are patterns for one word of a heading, for `says`.
ORDERED = (
    "order.*|creat.*|placed|purchas.*|sold|sales?|demand.*|arrival|bestel.*|auftrag.*|verkauf.*"
    "|command.*|pedid.*|vend.*|venta.*|ordin.*|zamow.*|objedn.*|tilaus.*|заказ.*|注文.*|受注.*|订单.*"
)
LATER = (
    "ship.*|deliver.*|dispatch.*|due.*|required.*|promised|expir.*|updated?|modified.*|paid|payment"
    "|cancel.*|fulfil.*|closed|completed|approved|estimated|return.*|refund.*|birth.*|end"
    "|liefer.*|geliefert.*|versand.*|fallig.*|livr.*|exped.*|envi.*|entreg.*|venc.*|consegna"
    "|spedizione|lever.*|verzend.*|dostaw.*|wysy.*|toimitus.*|достав.*|отгруз.*|出荷.*|納.*|发货.*"
)
NOT_DEMAND = (
    ".*stock.*|inventory.*|.*hand|.*bestand.*|lager.*|estoque|existencias?|inventario|giacenza"
    "|voorraad|avail.*|remain.*|left|balance|return.*|refund.*|cancel.*|reorder.*|backorder.*"
    "|min|minimum|max|maximum|per|capacity"
)
MONEY = (
    ".*(price|cost|preis|kosten)s?|prix|precio|preco|prezzo|prijs|cena|цена|revenue|profit|tax|vat"
    "|discount|rabatt|eur|usd|gbp|umsatz|importe|montant"
)
LABEL = (
    "id|no|nr|key|code|sku|zip|postal|postcode|plz|phone|ean|upc|gtin|barcode|index|row|line|zone"
    "|(order|invoice|customer|store|user|product|item|row)(id|no|nr|number|key)?|.*nummer|unnamed"
)
MEASURE = f"{_MASS}|days?|time|transit|tage|laufzeit|age|length|width|height|cm|mm"
TOTAL = (
    "(grand|sub|sous)?(totals?|totale|totaal|totalt)(general|geral|e?generale)?|sum|summe|summa|suma"
    "|gesamt(summe|ergebnis)?|zwischensumme|razem|celkem|yhteensa|toplam|итого|всего|合計|合计|总计|합계"
)
# Patterns for the key of a column that holds one part of a date.
DATE_PARTS = {
    "year": "year|yr|yyyy|jahr|annee|an|ano|anno|jaar|ar|rok|vuosi|год|年|년",
    "month": "month|mon|mm|monat|mois|mes|mese|maand|manad|miesiac|mesic|kuukausi|месяц|月|월",
    "day": "day|dd|dayofmonth|tag|jour|dia|giorno|dag|dzien|den|paiva|день|日|일",
    "week": "week|wk|weekofyear|woche|kw|semaine|semana|settimana|vecka",
    "quarter": "quarter|qtr|quartal|trimestre",
    "hour": "hour|hr|hh|stunde|heure|hora|ora|uur|時",
    "minute": "minute|min|minuto|minuut|分",
    "second": "second|sec|ss|sekunde|seconde|segundo|秒",
}
