"""NumPy's `.npy`: a vector, a matrix or an array of records. Pickled objects are refused."""

from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

import numpy as np

from ropesim.io.tables.channels import channel_table, channels_of
from ropesim.io.tables.libraries import reading
from ropesim.io.tables.options import TableOptions
from ropesim.io.tables.table import Table

OPTIONS = ()
_KIND = "a NumPy array"


class _Mapped:
    """Maps the file anew for each slice, since the pages of one lasting map would add up."""

    def __init__(self, path: Path) -> None:
        self.path = path

    def __getitem__(self, index: Any) -> np.ndarray:
        return np.lib.format.open_memmap(self.path, mode="r")[index]


def open_file(path: Path, options: TableOptions) -> Table:
    """Read the array's shape and type."""
    with reading(_KIND):
        array = _Mapped(path)[...]
    return channel_table(path, _KIND, channels_of("", array.shape, array.dtype), _open)


def _open(path: Path) -> AbstractContextManager[dict[str, _Mapped]]:
    return nullcontext({"": _Mapped(path)})
