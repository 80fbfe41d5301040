"""HDF5, which also underlies netCDF-4 and MATLAB's version 7.3."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import h5py
import numpy as np

from ropesim.io.tables.channels import Channel, channel_table, channels_of
from ropesim.io.tables.libraries import reading
from ropesim.io.tables.options import TableOptions
from ropesim.io.tables.table import Table

OPTIONS = ("sheet",)
_MATLAB_NUMBERS = ("double", "single", "int", "uint", "logical")


def open_file(path: Path, options: TableOptions, kind: str = "HDF5") -> Table:
    """List the datasets of numbers, with the units in their attributes."""
    channels: list[Channel] = []
    with reading(kind), _open(path) as datasets:
        for key, values in datasets.items():
            dataset = values.dataset
            unit = _attribute(dataset, "units", "unit", "Units", "Unit").partition(" since ")[0]
            channels += channels_of(key, dataset.shape or (), dataset.dtype, unit)
    return channel_table(path, kind, channels, _open, options.sheet)


class _Unpacked:
    """A dataset's values, after the scale, offset and mark for gaps that netCDF may attach."""

    def __init__(self, dataset: h5py.Dataset) -> None:
        self.dataset = dataset

    def __getitem__(self, index: Any) -> np.ndarray:
        values, attributes = self.dataset[index], self.dataset.attrs
        if values.dtype.names:
            return values
        for name in ("_FillValue", "missing_value"):
            if name in attributes:
                values = np.where(np.isin(values, attributes[name]), np.nan, values)
        scale, offset = attributes.get("scale_factor", 1.0), attributes.get("add_offset", 0.0)
        return values.astype(np.float64) * scale + offset


@contextmanager
def _open(path: Path) -> Iterator[dict[str, _Unpacked]]:
    datasets = {}

    def collect(key: str, item: object) -> None:
        if isinstance(item, h5py.Dataset) and _holds_samples(key, item):
            datasets[key] = _Unpacked(item)

    with h5py.File(path, "r") as file:
        file.visititems(collect)
        yield datasets


def _holds_samples(key: str, dataset: h5py.Dataset) -> bool:
    """MATLAB stores texts and objects as integers, and netCDF a bare dimension as zeros."""
    return (
        not key.startswith("#")
        and (_attribute(dataset, "MATLAB_class") or "double").startswith(_MATLAB_NUMBERS)
        and "MATLAB_empty" not in dataset.attrs
        and "MATLAB_sparse" not in dataset.parent.attrs
        and "not a netCDF variable" not in _attribute(dataset, "NAME")
    )


def _attribute(dataset: h5py.Dataset, *names: str) -> str:
    """The first of these attributes that is there, as text."""
    for name in names:
        for value in np.ravel(dataset.attrs.get(name, ())):
            return value.decode(errors="replace") if isinstance(value, bytes) else str(value)
    return ""
