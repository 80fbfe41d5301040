"""What stands above the first typical row of data: titles, names, units, and spoilt data."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ropesim.errors import InputError
from ropesim.io.tables.columns import is_bracketed
from ropesim.io.tables.options import TableOptions
from ropesim.io.tables.rows import Row
from ropesim.io.tables.timestamps import stamp_parts
from ropesim.io.units import is_unit

# Units that ropesim has no use for still show that a row is one of units.
_OTHER_UNITS = re.compile(
    r"°[CF]|deg ?[CF]|[mk]?[VAW]|mV/V|K|UTC|TS|RN|[hms:]{5,}|[ymd/.-]{8}.*", re.IGNORECASE
)


class Preamble(NamedTuple):
    """The line where the data begin, and the rows of names and units if there are any."""

    first_line: int
    names: Row | None = None
    units: Row | None = None


def read_preamble(
    above: Sequence[Row], typical: Row, options: TableOptions, *, spaced: bool
) -> Preamble:
    """Sort the unskipped rows above the first `typical` one."""
    above = [_regrouped(row, typical) if spaced else row for row in _with_percent(above, typical)]
    above = [row for row in above if not _is_rule(row)]
    if options.header == 0:
        return Preamble(next(r.line for r in [*above, typical] if not r.is_comment_among(typical)))
    if options.header:
        if not above or above[0].line != options.header:
            raise InputError(f"line {options.header} holds no names. Check the header setting.")
        unskipped = [row for row in above[1:] if row.line > (options.skip or 0)]
        first_line = _first_line(unskipped, typical, named=True)
        units = (row for row in above[1:] if row.line < first_line and _is_units(row))
        return Preamble(first_line, above[0], next(units, None))
    first_line = _first_line(above, typical, named=False)
    headings = [row for row in above if row.line < first_line and _can_head(row, typical, spaced)]
    for names, unit_row in reversed(list(pairwise(headings[-4:]))):
        if _is_units(unit_row) and names.width >= unit_row.width:
            return Preamble(first_line, names, unit_row)
    plain = [row for row in headings if not row.comment]
    return Preamble(first_line, *(plain or headings)[-1:])


def _first_line(above: Sequence[Row], typical: Row, *, named: bool) -> int:
    """Go up from the typical row, so that spoilt rows of data are not lost as titles."""
    doubtful = []
    for row in reversed(above):
        if row.is_comment_among(typical):
            continue
        if not row.values & typical.values and (row.words & typical.values or row.words == {0}):
            named = named or row.width >= typical.width or _is_units(row)
            break
        doubtful.append(row)
    first = typical
    for row in doubtful:
        # pandas heads unnamed columns with their numbers, after an empty cell for its index.
        numbered = row.cells == ["", *map(str, range(len(typical.cells) - 1))]
        if not named and (row.words & typical.values or numbered):
            if len(row.cells) != len(typical.cells):
                break
            raise InputError(
                f"line {row.line} may or may not be data. If it names the columns, set header to "
                f"{row.line}; if it is no part of the table, set skip to {row.line}."
            )
        first = row
    return first.line


def _can_head(row: Row, typical: Row, spaced: bool) -> bool:
    """A wrong count of delimiters passes here, so that the rows below report it."""
    if row.values & typical.values or not row.width:
        return False
    if spaced or row.comment:
        return row.width <= len(typical.cells) and len(row.cells) >= typical.width
    return row.width > 1 or typical.width == 1 or (len(row.cells) > 1 and _is_units(row))


def _is_units(row: Row) -> bool:
    cells = [cell for cell in row.cells if cell]
    units = [c for c in cells if is_bracketed(c) or is_unit(c) or _OTHER_UNITS.fullmatch(c)]
    return bool(units) and 2 * len(units) >= len(cells) and row.cells[0] not in ("t", "T")


def _is_rule(row: Row) -> bool:
    return all(re.fullmatch(r"-?|[-=_+]{4,}", cell) for cell in row.cells)


def _with_percent(rows: Sequence[Row], typical: Row) -> list[Row]:
    """Below a row of names, a leading % may be the first column's unit, and no comment's mark."""
    restored = list(rows[:1])
    for before, row in pairwise(rows):
        cells = ["%", *(row.cells[1:] if row.cells[:1] == [""] else row.cells)]
        units = Row(row.line, cells)
        fits = not before.comment and len(cells) == len(typical.cells) and _is_units(units)
        restored.append(units if row.comment == "%" and fits else row)
    return restored


def _regrouped(row: Row, typical: Row) -> Row:
    """Fit a heading to the data, where spaces stand both between the names and within them."""
    width = len(typical.cells)
    cells = row.cells
    if width == 1 and 0 not in row.values:
        cells = [" ".join(cells)]
    elif not all(map(is_bracketed, cells)) and len(cells) > width - _splits_stamp(typical):
        cells = re.sub(r"\0(?=[(\[])", " ", "\0".join(cells)).split("\0")
    if len(cells) == width - 1 and _splits_stamp(typical):
        cells = ["-" if _is_units(row) else "date", *cells]
    return Row(row.line, cells, row.comment)


def _splits_stamp(row: Row) -> bool:
    """Whether a date and its time, which may have one name, make the first two cells."""
    return list(map(stamp_parts, row.cells[:2])) == [(True, False), (False, True)]
