"""Text tables: CSV in its dialects, aligned columns, and OpenFAST's and MoorDyn's `.out`."""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TextIO

from ropesim.errors import InputError
from ropesim.io.tables.cells import CellReader, refuse_summary
from ropesim.io.tables.columns import Column
from ropesim.io.tables.dialect import Line, detect_delimiter, split_lines
from ropesim.io.tables.layout import HEAD_ROWS, Layout, find_layout
from ropesim.io.tables.numbers import Notation, detect_notation
from ropesim.io.tables.options import DECIMALS, DELIMITERS, TableOptions
from ropesim.io.tables.regular import count_lines, parse_regular
from ropesim.io.tables.rows import Row, typical_rows
from ropesim.io.tables.table import Block, Table
from ropesim.io.text import detect_encoding, open_text

OPTIONS = ("encoding", "delimiter", "decimal", "header", "skip", "date_order")
MAX_LINE_LENGTH = 1_000_000
_HEAD_LENGTH = 300_000
_BLOCK_LENGTH = MAX_LINE_LENGTH  # so that only a block's last line can be past the limit


def open_file(path: Path, options: TableOptions) -> Table:
    """Detect the dialect and the layout from the head of the file."""
    encoding = options.encoding or detect_encoding(path)
    head = _head(path, encoding, options)
    delimiter = options.delimiter or detect_delimiter(head, options)
    rows = list(split_lines(iter(head), delimiter))
    layout = find_layout(rows, options, spaced=delimiter == " ")
    data = [row for row in rows if row.line >= layout.first_line and not row.comment]
    notation = detect_notation(
        ((row.line, row.cells[at]) for row in data for at in sorted(row.values)),
        options.decimal,
        trust_points=delimiter != ";",
    )
    words = {mark: word for word, mark in DELIMITERS.items()}
    separated = f", {words[delimiter]}-separated" if len(layout.columns) > 1 else ""
    decimal = next(word for word, mark in DECIMALS.items() if mark == notation.decimal)
    description = f"text in {encoding}{separated}, decimal {decimal}, {layout.describe('line')}"
    typical = typical_rows(data)[0]
    source = _Source(path, encoding, delimiter, notation, layout, typical, options.date_order)
    rows_expected = _estimate_rows(path, layout)
    return Table(path, description, layout.columns, rows_expected, source, "line")


def _head(path: Path, encoding: str, options: TableOptions) -> list[Line]:
    """The header's line if it is given, the few after it, and the first that are not skipped."""
    header = options.header or 0
    top = max(options.skip or 0, header)
    head, length = [], 0
    try:
        with open_text(path, encoding) as file:
            for number, text in _lines(file, 1):
                if number > top or (header and header <= number < header + 4):
                    head.append((number, text))
                    length += len(text)
                if len(head) >= HEAD_ROWS or length > _HEAD_LENGTH * (1 + 20 * (len(head) < 30)):
                    break
    except UnicodeError:
        raise InputError(f"the file is not in {encoding}. Set another encoding.") from None
    return head


def _lines(file: TextIO, first: int) -> Iterator[Line]:
    for number, text in enumerate(iter(lambda: file.readline(MAX_LINE_LENGTH + 1), ""), first):
        if len(text.rstrip("\n")) > MAX_LINE_LENGTH:
            raise _too_long(number)
        yield number, text


def _next_block(file: TextIO, first: int) -> str:
    """Whole lines, each with its end; `first` is the number of the first."""
    text = file.read(_BLOCK_LENGTH)
    rest = file.readline(MAX_LINE_LENGTH + 1).rstrip("\n")
    begun = len(text) - text.rfind("\n") - 1
    if begun + len(rest) > MAX_LINE_LENGTH:
        raise _too_long(first + text.count("\n"))
    # A full block has taken a further line end from the file, even that of an empty line.
    return f"{text}{rest}\n" if begun or len(text) == _BLOCK_LENGTH else text


def _too_long(number: int) -> InputError:
    return InputError(
        f"line {number} is past the limit of {MAX_LINE_LENGTH:,} characters. "
        "Write one line a sample; if the file is not text, set format."
    )


def _estimate_rows(path: Path, layout: Layout) -> int:
    """From the density of line ends at places spread over the file."""
    size = path.stat().st_size
    with path.open("rb") as file:
        samples = []
        for start in range(0, size, max(size // 16, 65536)):
            file.seek(start)
            samples.append(file.read(65536))
    sample = b"".join(samples)
    lines = max(sample.count(b"\n"), sample.count(b"\r")) * size // len(sample)
    return max(lines - layout.first_line + 1, 1)


@dataclass(frozen=True)
class _Source:
    path: Path
    encoding: str
    delimiter: str
    notation: Notation
    layout: Layout
    typical: Row
    date_order: str | None

    def __call__(self, columns: Sequence[Column]) -> Iterator[Block]:
        reader = CellReader(columns, self.layout, self.notation, self.date_order)
        last: list[Row] = []
        with open_text(self.path, self.encoding) as file:
            number = self.layout.first_line
            for _ in itertools.islice(_lines(file, 1), number - 1):
                pass
            while text := _next_block(file, number):
                data = text.encode(errors="replace")
                lines = range(number, number + count_lines(data))
                number = lines.stop
                if block := self._regular(data, lines, reader):
                    final = text.rstrip().rpartition("\n")[2]
                    last = list(split_lines(iter([(block.rows[-1], final)]), self.delimiter))
                    yield block
                    continue
                rows, number = self._line_by_line(text, lines, file)
                if rows:
                    last = rows[-1:]
                    yield reader.from_rows([row.line for row in rows], [row.cells for row in rows])
        for row in last:
            refuse_summary(row.line, row.cells)

    def _regular(self, data: bytes, lines: Sequence[int], reader: CellReader) -> Block | None:
        """The block by the quick way, if it is regular as it is or without its empty lines."""
        cells = parse_regular(data, self.delimiter, reader)
        if cells is None and b"\n\n" in data:
            texts = data.split(b"\n")
            lines = list(itertools.compress(lines, texts))
            cells = parse_regular(b"\n".join(filter(None, texts)) + b"\n", self.delimiter, reader)
        return reader.from_columns(lines, cells) if cells else None

    def _line_by_line(self, text: str, lines: range, file: TextIO) -> tuple[list[Row], int]:
        """The rows of a block, and the number of the next line: a quoted cell may run on."""
        number = lines.start
        own = zip(lines, (line + "\n" for line in text.split("\n")), strict=False)

        def counted() -> Iterator[Line]:
            nonlocal number
            for line in itertools.chain(own, _lines(file, lines.stop)):
                number = line[0] + 1
                yield line

        rows = []
        for row in split_lines(counted(), self.delimiter):
            if not row.is_comment_among(self.typical):
                rows.append(row)
            if number >= lines.stop:
                break
        return rows, number
