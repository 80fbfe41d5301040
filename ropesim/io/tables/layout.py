"""Where the names, the units and the data are, among the first rows of a text file or a sheet."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from ropesim.errors import InputError
from ropesim.io.tables.columns import Column, Kind, is_bracketed, make_column
from ropesim.io.tables.numbers import is_number
from ropesim.io.tables.options import TableOptions
from ropesim.io.tables.table import require_width
from ropesim.io.tables.timestamps import stamp_parts
from ropesim.io.units import is_unit

HEAD_ROWS = 1000

# What stands where a number should be, and must not be taken for a column's name.
_SPOILT = re.compile(
    r"[+-]?(nan|inf|infinity)|n/?a|n\.a\.|null|none|err(or)?|overflow|#.*[!?]|#n/a|#nv|[-*?#]+"
    r"|[-+(<>~]*\d[-+\d.,() ]*|(\S+ )?[-+]?\d+[.,]\d+ ?\S{0,3}",
    re.IGNORECASE,
)
_OTHER_UNITS = re.compile(
    r"°[CF]|deg ?[CF]|[mk]?[VAW]|mV/V|K|UTC|TS|RN|[hms:]{5,}|[ymd/.-]{8}.*", re.I
)


@dataclass
class Row:
    """The cells of one line, without their surrounding spaces."""

    line: int
    cells: list[str]
    comment: bool = False

    @cached_property
    def values(self) -> frozenset[int]:
        """The places of the numbers and timestamps."""
        cells = enumerate(self.cells)
        return frozenset(at for at, cell in cells if is_number(cell) or any(stamp_parts(cell)))

    @cached_property
    def words(self) -> frozenset[int]:
        """The places of the cells that could be names."""
        cells = ((at, cell) for at, cell in enumerate(self.cells) if at not in self.values)
        return frozenset(at for at, cell in cells if cell and not _SPOILT.fullmatch(cell[:80]))

    @cached_property
    def width(self) -> int:
        """The number of cells, less the empty ones at the end."""
        return max((at + 1 for at, cell in enumerate(self.cells) if cell), default=0)


class Layout(NamedTuple):
    """The columns of a table and where its data begin."""

    columns: tuple[Column, ...]
    first_line: int
    dates: dict[int, int]  # for a column of times of day, the column with their dates
    header_line: int | None
    units_line: int | None

    def describe(self, row_word: str) -> str:
        """The layout in words."""
        names = f"names in {row_word} {self.header_line}" if self.header_line else "no header"
        units = f", units in {row_word} {self.units_line}" if self.units_line else ""
        return f"{names}{units}, data from {row_word} {self.first_line}"


def typical_rows(rows: Sequence[Row]) -> list[Row]:
    """The rows of the shape that holds the most values: the data, and not a preamble."""
    shapes: dict[tuple[int, frozenset[int]], list[Row]] = {}
    for row in reversed(rows):
        if not row.comment and row.values:
            shapes.setdefault((len(row.cells), row.values), []).append(row)
    best = max(shapes, key=lambda shape: len(shapes[shape]) * len(shape[1]) ** 2, default=None)
    return shapes[best][::-1] if best else []


def find_layout(rows: Sequence[Row], options: TableOptions, *, spaced: bool = False) -> Layout:
    """The layout of the first non-blank rows. `spaced` says that spaces separate the cells."""
    top = max(options.skip or 0, options.header or 0)
    body = [row for row in rows if row.line > top]
    typical = typical_rows(body)
    if not typical:
        raise InputError(
            f"no rows of numbers were found in the first {HEAD_ROWS} lines. If there are any, "
            "set skip, delimiter, encoding or format."
        )
    model = typical[0]
    require_width(len(model.cells))
    if options.header == 0:
        start, names, units = next(row for row in body if not row.comment), None, None
    else:
        start = _first_data_row(body, model, named=bool(options.header))
        above = [row for row in (rows if options.header else body) if row.line < start.line]
        above = [_regrouped(row, model) if spaced else row for row in above]
        names, units = _headings(above, model, options, spaced)
    data = [row for row in body if row.line >= start.line and not row.comment]
    width = max(names.width, min(model.width, len(names.cells))) if names else model.width
    if not names:
        width = max(row.width for row in typical)
    require_width(width)
    columns = tuple(
        make_column(_cell(names, at), at, _kind(data, at), _cell(units, at)) for at in range(width)
    )
    parts = [stamp_parts(cell) for cell in model.cells[:width]]
    dates = {
        at + 1: at
        for at in range(len(parts) - 1)
        if parts[at : at + 2] == [(True, False), (False, True)]
    }
    return Layout(columns, start.line, dates, names and names.line, units and units.line)


def _first_data_row(rows: Sequence[Row], model: Row, *, named: bool) -> Row:
    """Go up from the first typical row, so that spoilt rows above it are not lost as titles."""
    doubtful: list[Row] = []
    for row in reversed([row for row in rows if row.line < model.line]):
        if _is_rule(row) or (row.comment and not is_labelled(row, model)):
            continue
        if (
            not row.values & model.values
            and row.words
            and (row.words & model.values or row.words == {0})
        ):
            named = named or row.width >= model.width or _is_units(row)
            break
        doubtful.append(row)
    start = model
    for row in doubtful:
        if not named and row.words & model.values:
            if len(row.cells) != len(model.cells):
                break
            raise InputError(
                f"line {row.line} mixes text and numbers. If it names the columns, set header to "
                f"{row.line}; if it is no part of the table, set skip to {row.line}."
            )
        start = row
    return start


def is_labelled(comment: Row, model: Row) -> bool:
    """Whether a seeming comment is a row of data whose label starts with a comment's mark."""
    same_shape = len(comment.cells) == len(model.cells) and comment.values >= model.values
    return same_shape and 0 not in model.values


def _headings(
    above: Sequence[Row], model: Row, options: TableOptions, spaced: bool
) -> tuple[Row | None, Row | None]:
    """The rows of names and of units, where there are any."""
    above = [row for row in above if not _is_rule(row)]
    if options.header:
        rest = [row for row in above if row.line >= options.header]
        if not rest or rest[0].line != options.header:
            raise InputError(f"line {options.header} holds no names. Check the header setting.")
        return rest[0], next((row for row in rest[1:] if _is_units(row)), None)
    plain = [row for row in above if not row.comment and _fits(row, model, spaced, strict=False)]
    comments = [row for row in above if row.comment and _fits(row, model, spaced, strict=True)]
    rows = [row for row in plain or comments if not row.values & model.values][-3:]
    for names, units in reversed(list(zip(rows, rows[1:], strict=False))):
        if _is_units(units) and names.width >= units.width:
            return names, units
    return rows[-1] if rows else None, None


def _fits(row: Row, model: Row, spaced: bool, *, strict: bool) -> bool:
    """Whether a row could head the data. A wrong count of delimiters is for the rows to report."""
    if spaced or strict:
        return row.width <= len(model.cells) and len(row.cells) >= model.width
    return row.width > 1 or model.width == 1 or (len(row.cells) > 1 and _is_units(row))


def _is_units(row: Row) -> bool:
    cells = [cell for cell in row.cells if cell]
    units = sum(
        is_bracketed(cell) or is_unit(cell) or bool(_OTHER_UNITS.fullmatch(cell)) for cell in cells
    )
    return 2 * units >= len(cells) and row.cells[0].lower() not in ("t", "time")


def _is_rule(row: Row) -> bool:
    return all(re.fullmatch(r"[-=_+]{4,}|", cell) for cell in row.cells)


def _regrouped(row: Row, model: Row) -> Row:
    """Fit a heading to the data, where spaces stand both between the names and within them."""
    width = len(model.cells)
    if width == 1:
        return Row(row.line, [" ".join(row.cells)], row.comment)
    cells = row.cells
    if not all(map(is_bracketed, cells)):
        joined = re.sub(r"\0(?=[(\[])", " ", "\0".join(cells)).split("\0")
        cells = joined if len(joined) >= width - 1 else cells
    if len(cells) == width - 1 and list(map(stamp_parts, model.cells[:2])) == [(1, 0), (0, 1)]:
        cells = ["-" if _is_units(row) else "date", *cells]  # one name over a date and its time
    return Row(row.line, cells, row.comment)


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
