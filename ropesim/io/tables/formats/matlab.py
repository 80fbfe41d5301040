"""MATLAB's `.mat`: vectors and matrices, also as the fields of structures."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path

import numpy as np

from ropesim.io.tables.channels import channel_table, channels_of
from ropesim.io.tables.libraries import reading
from ropesim.io.tables.options import TableOptions
from ropesim.io.tables.table import Table

OPTIONS = ("sheet",)
_KIND = "a MATLAB file"


def open_file(path: Path, options: TableOptions) -> Table:
    """List the variables. Up to version 7 that loads them; version 7.3 is HDF5 and streams."""
    from scipy.io.matlab import matfile_version

    with reading(_KIND):
        if matfile_version(str(path), appendmat=False)[0] == 2:
            from ropesim.io.tables.formats import hdf5

            return hdf5.open_file(path, options, f"{_KIND} of version 7.3")
        with _open(path) as arrays:
            channels = [
                channel
                for key, array in arrays.items()
                for channel in channels_of(key, array.shape, array.dtype)
            ]
    return channel_table(path, _KIND, channels, _open, options.sheet)


def _open(path: Path) -> AbstractContextManager[dict[str, np.ndarray]]:
    from scipy.io import loadmat

    return nullcontext(dict(_arrays(loadmat(str(path), appendmat=False, simplify_cells=True))))


def _arrays(structure: dict, prefix: str = "") -> Iterator[tuple[str, np.ndarray]]:
    for name, value in structure.items():
        if isinstance(value, dict):
            yield from _arrays(value, f"{prefix}{name}/")
        elif type(value) is np.ndarray and not name.startswith("__"):
            yield prefix + name, value
