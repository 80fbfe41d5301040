"""Apache Parquet, through the extra `parquet`."""

import functools
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ropesim.io.tables.columns import Column, Kind, make_column
from ropesim.io.tables.libraries import import_extra, reading
from ropesim.io.tables.options import TableOptions
from ropesim.io.tables.table import BLOCK_ROWS, Block, Table, require_width

OPTIONS = ()
_KIND = "Parquet"


def open_file(path: Path, options: TableOptions) -> Table:
    """Read the schema, with units from the names or from a field's metadata."""
    with reading(_KIND), _open(path) as file:
        fields, rows = list(file.schema_arrow), file.metadata.num_rows
        require_width(len(fields))
        columns = tuple(
            make_column(field.name, at, _kind(field), _unit(field))
            for at, field in enumerate(fields)
        )
    return Table(path, _KIND, columns, rows, functools.partial(_blocks, path))


def _open(path: Path) -> Any:
    parquet = import_extra("pyarrow.parquet", "parquet")
    return parquet.ParquetFile(path, buffer_size=2**20, pre_buffer=False)


def _kind(field: Any) -> Kind:
    from pyarrow import types

    if types.is_timestamp(field.type) or types.is_duration(field.type):
        return "timestamp"
    numeric = types.is_floating(field.type) or types.is_integer(field.type)
    # pandas stores a row index that has gaps under such a name.
    index = field.name.startswith("__index_level_")
    return "number" if (numeric and not index) or types.is_decimal(field.type) else "text"


def _unit(field: Any) -> str:
    metadata = field.metadata or {}
    return (metadata.get(b"units") or metadata.get(b"unit") or b"").decode(errors="replace")


def _blocks(path: Path, columns: Sequence[Column]) -> Iterator[Block]:
    with reading(_KIND), _open(path) as file:
        all_names = file.schema_arrow.names
        names = [all_names[column.index] for column in columns]
        row = 1
        for batch in file.iter_batches(BLOCK_ROWS, columns=list(set(names)), use_threads=False):
            values = [_array(batch[name], c) for name, c in zip(names, columns, strict=True)]
            yield Block(range(row, row + len(batch)), values)
            row += len(batch)


def _array(values: Any, column: Column) -> np.ndarray:
    if column.kind == "number":
        values = values.cast("float64", safe=False)
    return values.to_numpy(zero_copy_only=False)
