"""Finding a table's header, and the column for a role by its heading and its contents."""

from __future__ import annotations

import re
import shlex
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from itertools import compress
from operator import itemgetter

from verified_jrp.model.errors import InputError, quote
from verified_jrp.tables.cells import Cell, Column, is_blank, is_broken, text_of
from verified_jrp.tables.contents import DATED, Kind, kind_among, kind_of
from verified_jrp.tables.headings import TIME, Role, called, is_position
from verified_jrp.tables.remarks import Remarks
from verified_jrp.tables.rows import HEADER_ROWS, Rows, Table

_SAMPLE = 100  # contents are judged by this many rows from the top, and as many spread evenly


class Body:
    """A table's header, and the rows below it that are neither blank nor the header again."""

    def __init__(self, table: Table, start: int, header: Sequence[Cell], remarks: Remarks) -> None:
        rows = table.rows
        self.table, self.start, self.remarks = table, start, remarks
        self.header = [text_of(cell) for cell in header]
        self.positions = range(len(header))
        self.date_format: str | None = None
        below = rows[start:]
        # Most rows show by their first cell that they are not blank, which is quicker.
        kept = [
            row != header and bool((row and str(row[0]).strip()) or not is_blank(row))
            for row in below
        ]
        numbers = range(start + 1, len(rows) + 1)
        self.numbers: Sequence[int] = numbers if all(kept) else list(compress(numbers, kept))
        self.rows = list(compress(below, kept))
        self._kinds: dict[int, Kind] = {}
        self._headings = Counter(self.header)
        remarks.notices += table.notices
        if sum(not is_blank(row) for row in rows[:start]) > any(self.header):
            remarks.notices.append(f"the data starts at row {start + 1}, below a title")

    def title(self, position: int) -> str:
        """A column as a message names it: by its heading, or by its number."""
        heading = self.header[position]
        return quote(heading) if heading and self._headings[heading] == 1 else str(position + 1)

    def argument(self, position: int) -> str:
        """A column as it can be typed after a flag."""
        heading = self.header[position]
        usable = 0 < len(heading) <= 60 and heading.isprintable() and self._headings[heading] == 1
        if not usable or heading == "none" or heading[0] == "-" or is_position(heading):
            return str(position + 1)
        return shlex.quote(heading)

    def flags(self, role: Role, positions: Iterable[int], *others: str) -> str:
        """The flags that would choose each of these columns, ready to paste."""
        names = [*map(self.argument, positions), *others]
        return " or ".join(f"{role.flag} {name}" for name in names)

    def column(self, position: int) -> Column:
        """The cells at this position. Equal cells are one object, which saves memory."""
        cells = _cells(self.rows, position)
        shared: dict[Cell, Cell] = {}
        return Column(
            self.title(position), list(map(shared.setdefault, cells, cells)), self.numbers
        )

    def sample(self, position: int) -> list[Cell]:
        """Some cells of a column, from the same rows for every column."""
        step = len(self.rows) // _SAMPLE + 1
        return _cells([*self.rows[:_SAMPLE], *self.rows[_SAMPLE::step]], position)

    def kind(self, position: int) -> Kind:
        """What a column holds. It is "empty" only if every row is."""
        if position not in self._kinds:
            kind = kind_among(self.sample(position), self.date_format)
            if kind == "empty":
                distinct = list(dict.fromkeys(_cells(self.rows, position)))
                kind = kind_among(distinct[:_SAMPLE], self.date_format)
            self._kinds[position] = kind
        return self._kinds[position]

    def holding(self, *kinds: Kind, but: Collection[int] = ()) -> list[int]:
        """The positions of the columns with such contents."""
        return [i for i in self.positions if i not in but and self.kind(i) in kinds]

    def distinct(self, positions: Iterable[int]) -> list[int]:
        """Without the columns that repeat an earlier one, cell for cell."""
        kept: list[int] = []
        for position in positions:
            if not any(self._agree(position, other) for other in kept):
                kept.append(position)
        return kept

    def headed(self, role: Role, but: Collection[int] = ()) -> list[int]:
        """The columns that are headed like the role, the best heading first."""
        ranks = {i: role.rank(self.header[i]) for i in self.positions if i not in but}
        return [i for _, i in sorted((rank, i) for i, rank in ranks.items() if rank is not None)]

    def best(self, role: Role, positions: Sequence[int]) -> list[int]:
        """Those columns whose heading is as good as the first one's, without repeats."""
        ranks = [role.rank(self.header[i]) for i in positions]
        return self.distinct(
            i for i, rank in zip(positions, ranks, strict=True) if rank == ranks[0]
        )

    def named(self, role: Role) -> list[int]:
        """The columns that the user chose."""
        positions = []
        for name in role.named:
            if found := called(name, self.header):
                positions.append(self.only(role, self.distinct(found)))
            elif is_position(name) and int(name) <= len(self.header):
                positions.append(int(name) - 1)
            else:
                raise InputError(f"there is no column {quote(name)}; {self.hint(role, [])}")
        return positions

    def only(self, role: Role, positions: Sequence[int]) -> int:
        """The one candidate. Of several the user must choose, and the first is read on trial."""
        if len(positions) > 1:
            self.remarks.ask(
                f"the {role.name} is ambiguous: it could be column "
                f"{' or '.join(map(self.title, positions))}; "
                f"choose with {self.flags(role, positions)}"
            )
        return positions[0]

    def warn_of_rivals(self, role: Role, chosen: int, rivals: Sequence[int]) -> None:
        """Say that other columns could play the role, and would give another result."""
        self.remarks.warn(
            f"the {role.name} is column {self.title(chosen)}, but "
            f"{' or '.join(map(self.title, rivals))} could be meant; "
            f"settle it with {self.flags(role, [chosen, *rivals])}"
        )

    def hint(self, role: Role, likely: Sequence[int]) -> str:
        """How to name a column, with the likely ones or else all the headings."""
        seen = f"the header (row {self.start}) has " if any(self.header) else "there is no header"
        seen += ", ".join(quote(heading) for heading in self.header if heading)
        if likely:
            return f"{seen}. Give {self.flags(role, likely)}"
        return f"{seen}. Give its heading or its number with {role.flag}"

    def drop_debris(self, used: Collection[int]) -> None:
        """Drop the rows that hold nothing but broken formulas in columns that are not used."""
        if self.table.separator is None:
            kept = [
                index
                for index, row in enumerate(self.rows)
                if any(c != "" and (i in used or not is_broken(c)) for i, c in enumerate(row))
            ]
            self.numbers = [self.numbers[index] for index in kept]
            self.rows = [self.rows[index] for index in kept]

    def overfull(self, used: Collection[int]) -> dict[int, str]:
        """Rows whose cells may have slipped to the right, by index, each with its message.

        Blank extra cells are harmless if the last column is used, or if most rows have them.
        """
        width = len(self.header)
        lengths = Counter(map(len, self.rows))
        if max(lengths, default=0) <= width:
            return {}
        usual = max(lengths) if width - 1 in used else max(width, lengths.most_common(1)[0][0])
        return {
            index: f"row {self.numbers[index]} has {len(row)} cells where the table has {width} "
            "columns; put quotes around any cell that holds the separator"
            for index, row in enumerate(self.rows)
            if len(row) > usual or not is_blank(row[width:])
        }

    def _agree(self, one: int, other: int) -> bool:
        same = self.sample(one) == self.sample(other)
        return same and _cells(self.rows, one) == _cells(self.rows, other)


def fit(rows: Rows, roles: Sequence[Role]) -> tuple[int, bool]:
    """How many required roles the best of the first rows has a heading for; and, to break a tie
    between tables that need a time, whether there are dates."""
    top = rows[:HEADER_ROWS]
    timed = any(role.name == TIME.name for role in roles)
    dated = timed and any(kind_of(cell) in DATED for row in top[-3:] for cell in row[:50])
    return max((_score(row, roles)[0] for row in top), default=0), dated


def top_rows(table: Table) -> list[tuple[int, Sequence[Cell]]]:
    """The rows that may be the header, each with its index."""
    top = [(i, row) for i, row in enumerate(table.rows[:HEADER_ROWS]) if not is_blank(row)]
    if not top:
        raise InputError("the table is empty")
    return top


def find_body(table: Table, roles: Sequence[Role], remarks: Remarks) -> Body:
    """Split at the row with most of the wanted headings, so a title above it does no harm.

    If there are none, the first full row is the header, unless a number shows it to be data.
    """
    top = top_rows(table)
    if table.headed:
        return Body(table, 1, table.rows[0], remarks)
    widths = Counter(_filled(row) for _, row in top)
    width = max(widths, key=lambda width: (width > 1, widths[width], width))
    full = [(index, row) for index, row in top if _filled(row) >= min(width, 2)]
    index, header = max(full, key=lambda entry: _score(entry[1], roles))
    if _score(header, roles)[0] < 2:
        # One heading is too little to tell the header from a line of details or from data.
        first, row = next(entry for entry in top if _filled(entry[1]) >= width)
        if not _has_number(row):
            index, header = first, row
        elif index >= first or _has_number(header) or len(header) < len(row):
            above = [(i, cells) for i, cells in full if i < first and len(cells) == len(row)]
            if not above or _filled(above[-1][1]) < width - 1 or _has_number(above[-1][1]):
                return Body(table, first, [""] * len(row), remarks)
            index, header = above[-1]  # a header that leaves one column unnamed
    return Body(table, index + 1, header, remarks)


def _cells(rows: Rows, position: int) -> list[Cell]:
    try:
        return list(map(itemgetter(position), rows))
    except IndexError:  # a row that ends early has empty cells
        return [row[position] if position < len(row) else "" for row in rows]


def _score(row: Sequence[Cell], roles: Sequence[Role]) -> tuple[int, int]:
    """How many required roles, and how many roles at all, have a heading of their own."""
    found = [(role, positions[0]) for role in roles if (positions := role.matches(row))]
    return len({i for role, i in found if role.required}), len({i for _, i in found})


def _has_number(row: Sequence[Cell]) -> bool:
    return any(re.match(r"\W?\d", text_of(cell)) for cell in row)


def _filled(row: Sequence[Cell]) -> int:
    return sum(bool(text_of(cell)) and not is_broken(cell) for cell in row)
