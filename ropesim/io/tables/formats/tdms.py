"""National Instruments' TDMS, through the extra `tdms`."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ropesim.arrays import Floats
from ropesim.errors import InputError
from ropesim.io.tables.channels import channel_table, channels_of
from ropesim.io.tables.columns import find_time, make_column
from ropesim.io.tables.libraries import import_extra, reading
from ropesim.io.tables.options import TableOptions
from ropesim.io.tables.table import Table

OPTIONS = ("sheet",)
_KIND = "TDMS"
_SLASH = "\0"  # stands in a key for the slash of a name such as Dev1/ai0, which is no group


def open_file(path: Path, options: TableOptions) -> Table:
    """List the channels of every group, with their units."""
    with reading(_KIND), _open(path) as arrays:
        channels = [
            replace(channel, header=channel.header.replace(_SLASH, "/"))
            for key, array in arrays.items()
            for channel in channels_of(key, [array.length], array.dtype, array.unit)
        ]
    return channel_table(path, _KIND, channels, _open, options.sheet)


@dataclass(frozen=True)
class _WaveformTimes:
    """The times that a waveform states as a start and a step, posing as a channel."""

    start: float
    step: float
    length: int
    unit: str
    dtype = np.dtype(np.float64)

    def __getitem__(self, rows: slice) -> Floats:
        return self.start + self.step * np.arange(rows.start, rows.stop, dtype=np.float64)


class _Samples:
    """A channel, to be sliced from front to back. npTDMS's own slices reread a whole segment."""

    def __init__(self, channel: Any) -> None:
        properties = channel.properties
        self.name, self.length, self.dtype = channel.name, len(channel), channel.dtype
        self.unit = str(properties.get("unit_string") or properties.get("NI_UnitDescription", ""))
        self.times = None
        if "wf_increment" in properties:
            start, step = properties.get("wf_start_offset", 0.0), properties["wf_increment"]
            unit = properties.get("wf_xunit_string") or "s"
            self.times = _WaveformTimes(start, step, self.length, unit)
        self.segments = channel.data_chunks()
        self.held, self.first = np.empty(0, self.dtype), 0

    def __getitem__(self, rows: slice) -> np.ndarray:
        parts = [self.held[rows.start - self.first :]]
        end = rows.start + len(parts[0])
        while end < rows.stop:
            parts.append(next(self.segments)[:])
            end += len(parts[-1])
        parts = [part for part in parts if len(part)]
        self.held, self.first = np.concatenate(parts) if len(parts) > 1 else parts[0], rows.start
        return self.held[: rows.stop - rows.start]


@contextmanager
def _open(path: Path) -> Iterator[dict[str, Any]]:
    with import_extra("nptdms", "tdms").TdmsFile.open(path) as file:
        if file.file_status.incomplete_final_segment:
            raise InputError("the file is cut short. Close it in the logger, or copy it again.")
        arrays: dict[str, Any] = {}
        for group in file.groups():
            channels = [_Samples(channel) for channel in group.channels() if len(channel)]
            times = {channel.times for channel in channels}
            timed = find_time([make_column(each.name, 0, unit=each.unit) for each in channels])
            if len(times) == 1 and None not in times and not timed:
                arrays[f"{group.name}/time"] = times.pop()
            arrays |= {f"{group.name}/{each.name.replace('/', _SLASH)}": each for each in channels}
        yield arrays
