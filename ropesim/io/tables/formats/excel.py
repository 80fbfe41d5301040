"""Workbooks: xlsx, xlsm, xlsb, xls and ods."""

import datetime
import functools
import itertools
from collections.abc import Iterator, Sequence
from pathlib import Path

from python_calamine import CalamineSheet, CalamineWorkbook

from ropesim.io.tables.cells import CellReader, refuse_summary
from ropesim.io.tables.columns import Column
from ropesim.io.tables.layout import HEAD_ROWS, Layout, find_layout
from ropesim.io.tables.libraries import choose_sheet, reading
from ropesim.io.tables.numbers import Notation, detect_notation
from ropesim.io.tables.options import TableOptions
from ropesim.io.tables.rows import Row, typical_rows
from ropesim.io.tables.table import BLOCK_ROWS, Block, Table

OPTIONS = ("sheet", "decimal", "header", "skip", "date_order")
_KIND = "a workbook"

_Cells = list[str | float]


def open_file(path: Path, options: TableOptions) -> Table:
    """Find the sheet with the table, and the table's layout."""
    with reading(_KIND), path.open("rb") as file:
        book = CalamineWorkbook.from_filelike(file)
        names = book.sheet_names
        if options.sheet is not None:
            names = [choose_sheet(names, options.sheet, "sheet")]
        sheets = {name: book.get_sheet_by_name(name) for name in names}
        heads = {name: _head(sheet, options) for name, sheet in sheets.items()}
    if len(names) > 1:
        names = [name for name in names if len(typical_rows(_as_text(heads[name]))) > 1]
    name = choose_sheet(names, None, "sheet")
    layout = find_layout(_as_text(heads[name]), options)
    texts = (
        (line, cell)
        for line, cells in heads[name]
        for cell in cells
        if line >= layout.first_line and isinstance(cell, str)
    )
    notation = detect_notation(texts, options.decimal, trust_points=True)
    source = functools.partial(_blocks, path, name, layout, notation, options.date_order)
    description = f"workbook, sheet {name!r}, {layout.describe('row')}"
    rows = (sheets[name].end or (0, 0))[0] + 2 - layout.first_line
    return Table(path, description, layout.columns, rows, source)


def _head(sheet: CalamineSheet, options: TableOptions) -> list[tuple[int, _Cells]]:
    filled = (row for row in _rows(sheet) if _is_filled(row[1]))
    return list(itertools.islice(filled, HEAD_ROWS + (options.skip or 0)))


def _as_text(rows: Sequence[tuple[int, _Cells]]) -> list[Row]:
    return [Row(line, list(map(str, cells))) for line, cells in rows]


def _rows(sheet: CalamineSheet) -> Iterator[tuple[int, _Cells]]:
    """Every row with the number that the spreadsheet shows, from the first column in use."""
    if sheet.start is not None:
        for line, cells in enumerate(sheet.iter_rows(), 1):
            yield line, list(map(_cell, cells))


def _is_filled(cells: _Cells) -> bool:
    return any(cell != "" for cell in cells)


def _cell(value: object) -> str | float:
    """A number as it is, and anything else as a text file would write it."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        return value
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    return str(value).strip()


def _blocks(
    path: Path,
    name: str,
    layout: Layout,
    notation: Notation,
    date_order: str | None,
    columns: Sequence[Column],
) -> Iterator[Block]:
    reader = CellReader(columns, layout, notation, date_order)
    width = len(layout.columns)
    with reading(_KIND), path.open("rb") as file:
        sheet = CalamineWorkbook.from_filelike(file).get_sheet_by_name(name)
    # Cells beside the table are notes: unlike in a text file, they cannot have shifted a row.
    rows = ((line, cells[:width]) for line, cells in _rows(sheet) if line >= layout.first_line)
    samples = _without_blank_rows(rows, keep_inner=width == 1)
    last = []
    while batch := list(itertools.islice(samples, BLOCK_ROWS)):
        last = batch[-1:]
        yield reader.from_rows(*zip(*batch, strict=True))
    for line, cells in last:
        refuse_summary(line, cells)


def _without_blank_rows(
    rows: Iterator[tuple[int, _Cells]], *, keep_inner: bool
) -> Iterator[tuple[int, _Cells]]:
    """In a lone column a blank row is a gap, and may be an error value: those come as blanks."""
    blank = None
    for row in rows:
        if not _is_filled(row[1]):
            blank = blank or row
            continue
        if blank and keep_inner:
            yield blank
        blank = None
        yield row
