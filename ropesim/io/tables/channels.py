"""Tables made of named arrays, as NumPy, MATLAB, HDF5 and TDMS files hold them."""

import functools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ropesim.errors import InputError
from ropesim.io.tables.columns import Column, Kind, find_time, make_column
from ropesim.io.tables.libraries import choose_sheet, reading
from ropesim.io.tables.table import BLOCK_ROWS, Block, Table, require_width

# Opens a file as its arrays by key. An array need only be sliceable.
Opener = Callable[[Path], AbstractContextManager[Mapping[str, Any]]]


@dataclass(frozen=True)
class Channel:
    """One series of samples in an array."""

    key: str  # the array's path, with slashes between groups
    header: str
    length: int
    unit: str = ""
    kind: Kind = "number"
    before: tuple[int, ...] = ()  # the indices on the axes before the samples' axis
    after: tuple[int, ...] = ()
    field: str | None = None

    @property
    def group(self) -> str:
        return self.key.rpartition("/")[0]

    def read(self, array: Any, rows: slice) -> np.ndarray:
        values = array[(*self.before, rows, *self.after) if self.before or self.after else rows]
        return np.array(values[self.field] if self.field else values)


def channels_of(key: str, shape: Sequence[int], dtype: np.dtype, unit: str = "") -> list[Channel]:
    """The channels of a vector, of a matrix along its longer axis, or of an array of records."""
    name = key.rpartition("/")[2]
    if not 1 <= len(shape) <= 2 or math.prod(shape) < 2:
        return []
    if dtype.names and len(shape) == 1:
        return [
            replace(channel, header=field, field=field)
            for field in dtype.names
            for channel in channels_of(key, shape, dtype[field])
        ]
    if dtype.kind not in "fiubMm":
        return []
    channel = Channel(key, name, max(shape), unit, "timestamp" if dtype.kind in "Mm" else "number")
    if len(shape) == 1:
        return [channel]
    count = min(shape)
    require_width(count)
    headers = [name] if count == 1 else [f"{name or 'column'} {at + 1}" for at in range(count)]
    if shape[0] >= shape[1]:
        return [replace(channel, header=text, after=(at,)) for at, text in enumerate(headers)]
    return [replace(channel, header=text, before=(at,)) for at, text in enumerate(headers)]


def channel_table(
    path: Path, kind: str, channels: Sequence[Channel], opener: Opener, group: str | None = None
) -> Table:
    """The table of a file's channels, or of those in one group. `kind` names the format."""
    channels = _in_group(channels, group)
    require_width(len(channels))
    groups = {channel.group for channel in channels}
    columns = _columns(channels)
    if len(groups) > 1:
        columns = tuple(
            replace(column, header=f"{channel.group}/{column.header}".lstrip("/"))
            for column, channel in zip(columns, channels, strict=True)
        )
    notes = [kind]
    if len(groups) == 1 and channels[0].group:
        notes.append(f"group {channels[0].group!r}")
    if any(channel.before not in ((), (0,)) for channel in channels):
        notes.append("samples along the longer axis")
    source = functools.partial(_blocks, path, kind, tuple(channels), opener)
    return Table(path, ", ".join(notes), columns, max(each.length for each in channels), source)


def _columns(channels: Sequence[Channel]) -> tuple[Column, ...]:
    return tuple(make_column(c.header, at, c.kind, c.unit) for at, c in enumerate(channels))


def _in_group(channels: Sequence[Channel], wanted: str | None) -> Sequence[Channel]:
    """Groups make one table, unless the user names one or several have their own times."""
    if not channels:
        raise InputError("it holds no vector or matrix of real numbers. Export the record as one.")
    groups: dict[str, list[Channel]] = {}
    for channel in channels:
        groups.setdefault(channel.group or "/", []).append(channel)
    if wanted is None and sum(bool(find_time(_columns(each))) for each in groups.values()) < 2:
        return channels
    return groups[choose_sheet(groups, wanted and (wanted.strip("/") or "/"), "group")]


def _blocks(
    path: Path, kind: str, channels: Sequence[Channel], opener: Opener, columns: Sequence[Column]
) -> Iterator[Block]:
    wanted = [channels[column.index] for column in columns]
    if len({channel.length for channel in wanted}) > 1:
        lengths = ", ".join(f"{channel.header!r} has {channel.length}" for channel in wanted)
        raise InputError(f"the lengths differ: {lengths} samples. Choose columns of one record.")
    length = wanted[0].length
    with reading(kind), opener(path) as arrays:
        for start in range(0, length, BLOCK_ROWS):
            stop = min(start + BLOCK_ROWS, length)
            values = [channel.read(arrays[channel.key], slice(start, stop)) for channel in wanted]
            if any(len(each) != stop - start for each in values):
                raise InputError(f"the data end before row {stop}. Export the record again.")
            yield Block(range(start + 1, stop + 1), values)
