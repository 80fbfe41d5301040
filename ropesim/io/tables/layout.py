"""Where the names, the units and the data are, among the first rows of a text file or a sheet."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ropesim.errors import InputError
from ropesim.io.tables.columns import Column, Kind, make_column
from ropesim.io.tables.numbers import is_number
from ropesim.io.tables.options import TableOptions
from ropesim.io.tables.preamble import read_preamble
from ropesim.io.tables.rows import Row, typical_rows
from ropesim.io.tables.table import NoSamples, require_width
from ropesim.io.tables.timestamps import stamp_parts

HEAD_ROWS = 1000


class Layout(NamedTuple):
    """The columns of a table and where its data begin."""

    columns: tuple[Column, ...]
    first_line: int
    dates: dict[int, int]  # for a column of times of day, the column with their dates
    header_line: int  # 0 for none
    units_line: int

    def describe(self, row_word: str) -> str:
        """The layout in words."""
        names = f"names in {row_word} {self.header_line}" if self.header_line else "no header"
        units = f", units in {row_word} {self.units_line}" if self.units_line else ""
        return f"{names}{units}, data from {row_word} {self.first_line}"


def find_layout(rows: Sequence[Row], options: TableOptions, *, spaced: bool = False) -> Layout:
    """The layout of the first non-blank rows. `spaced` says that spaces separate the cells."""
    top = max(options.skip or 0, options.header or 0)
    alike = typical_rows([row for row in rows if row.line > top])
    if not alike:
        # At most names and units, and nothing in them that could be a misread number.
        cells = [cell for row in rows for cell in row.cells]
        bare = len(rows) <= 2 and not any(re.match(r"\W*(\d|nan|inf)", c, re.I) for c in cells)
        raise (NoSamples if bare else InputError)(
            f"no rows of numbers were found in the first {HEAD_ROWS} lines. If there are any, "
            "set skip, delimiter, encoding or format."
        )
    typical = alike[0]
    require_width(len(typical.cells))
    above = [row for row in rows if (options.header or top + 1) <= row.line < typical.line]
    first_line, names, units = read_preamble(above, typical, options, spaced=spaced)
    if names:
        width = max(names.width, min(typical.width, len(names.cells)))
    else:
        width = max(row.width for row in alike)
    require_width(width)
    data = [row for row in rows if row.line >= first_line and not row.comment]
    dates = _dates_of_clocks(typical.cells[:width])
    columns = tuple(
        make_column(
            _cell(names, at),
            at,
            "text" if at in dates.values() else _kind(data, at),
            _cell(units, at),
        )
        for at in range(width)
    )
    return Layout(
        columns, first_line, dates, names.line if names else 0, units.line if units else 0
    )


def _dates_of_clocks(cells: Sequence[str]) -> dict[int, int]:
    """For each time of day that lacks a date, the nearest column of dates."""
    parts = list(enumerate(map(stamp_parts, cells)))
    dates = [at for at, (date, clock) in parts if date and not clock]
    clocks = [at for at, (date, clock) in parts if clock and not date]
    return {at: min(dates, key=lambda date: abs(date - at)) for at in clocks if dates}


def _cell(row: Row | None, at: int) -> str:
    return row.cells[at] if row and at < len(row.cells) else ""


def _kind(rows: Sequence[Row], at: int) -> Kind:
    """A column with some numbers is one of numbers, so that its other cells are reported."""
    cells = [row.cells[at] for row in rows if at in row.values]
    kinds: Counter[Kind] = Counter(
        "number" if is_number(cell) else "timestamp" for cell in cells[:50]
    )
    words = sum(at in row.words for row in rows)
    return kinds.most_common(1)[0][0] if cells and len(cells) >= words else "text"
