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
            for channel in channels_of(key, [len(array)], array.dtype, _unit(array))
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

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, rows: slice) -> Floats:
        return self.start + self.step * np.arange(rows.start, rows.stop, dtype=np.float64)


@contextmanager
def _open(path: Path) -> Iterator[dict[str, Any]]:
    with import_extra("nptdms", "tdms").TdmsFile.open(path) as file:
        if file.file_status.incomplete_final_segment:
            raise InputError("the file is cut short. Close it in the logger, or copy it again.")
        arrays: dict[str, Any] = {}
        for group in file.groups():
            channels = [channel for channel in group.channels() if len(channel)]
            named = {channel.name.replace("/", _SLASH): channel for channel in channels}
            times = {_times(channel) for channel in channels}
            columns = [make_column(each.name, 0, unit=_unit(each)) for each in channels]
            if len(times) == 1 and None not in times and not find_time(columns):
                named = {"time": times.pop(), **named}
            arrays |= {f"{group.name}/{name}": channel for name, channel in named.items()}
        yield arrays


def _times(channel: Any) -> _WaveformTimes | None:
    properties = channel.properties
    if "wf_increment" not in properties:
        return None
    start, step = properties.get("wf_start_offset", 0.0), properties["wf_increment"]
    return _WaveformTimes(start, step, len(channel), properties.get("wf_xunit_string") or "s")


def _unit(array: Any) -> str:
    if isinstance(array, _WaveformTimes):
        return array.unit
    return str(
        array.properties.get("unit_string") or array.properties.get("NI_UnitDescription", "")
    )
