"""The quick way through a block of text whose every line is a row of the table's width.

pandas pads short rows, drops the end of long ones and skips blank lines, all in silence. So it is
handed only blocks that are proven free of them; the rest are read line by line.
"""

import io
from collections.abc import Collection, Sequence

import numpy as np

_COMMENT_MARKS = b"#%!/`"


def parse_regular(
    text: str,
    delimiter: str,
    decimal: str,
    width: int,
    indices: Sequence[int],
    as_text: Collection[int],
) -> dict[int, np.ndarray | list] | None:
    """The columns at `indices`, as numbers or else as cells; None if the block is not regular."""
    import pandas as pd

    data = text.encode(errors="replace")
    lines = data.count(b"\n")
    spaced = delimiter == " "
    regular = _is_aligned(data, width) if spaced else _is_delimited(data, delimiter, width)
    if not regular or b"\0" in data or _may_have_comments(data):
        return None
    try:
        frame = pd.read_csv(
            io.BytesIO(data),
            sep=r"\s+" if spaced else delimiter,
            decimal=decimal,
            header=None,
            usecols=indices,
            dtype=dict.fromkeys(as_text, object),
            skipinitialspace=True,
            na_filter=False,
            low_memory=False,
        )
    except (ValueError, OverflowError):
        return None
    columns: dict[int, np.ndarray | list] = {}
    for at in indices:
        if frame[at].dtype.kind in "fiu":
            columns[at] = frame[at].to_numpy(np.float64)
        else:
            columns[at] = cells = list(map(str, frame[at].tolist()))
            if not all(map(str.strip, cells)):  # a gap, or a row of bare delimiters
                return None
    return columns if len(frame) == lines else None


def _is_delimited(data: bytes, delimiter: str, width: int) -> bool:
    """Whether all lines have the same delimiters, none in quotes, and only one may end the line."""
    mark = delimiter.encode()
    others = bytes(set(range(256)) - set(mark + b'\n"'))
    skeleton = data.translate(None, others).replace(b'""', b"")
    lines = skeleton.count(b"\n")
    if skeleton == (mark * (width - 1) + b"\n") * lines:
        return True
    return skeleton == (mark * width + b"\n") * lines and data.count(mark + b"\n") == lines


def _is_aligned(data: bytes, width: int) -> bool:
    """Whether all lines have `width` cells between spaces."""
    if any(mark in data for mark in (b'"', b"(", b"[")):
        return False
    codes = np.frombuffer(data, np.uint8)
    ends = codes == ord("\n")
    filled = (codes != ord(" ")) & (codes != ord("\t")) & ~ends
    starts = filled.copy()
    starts[1:] &= ~filled[:-1]
    events = ends[starts | ends]
    return np.array_equal(np.flatnonzero(events), np.arange(width, len(events), width + 1)) and (
        len(events) % (width + 1) == 0
    )


def _may_have_comments(data: bytes) -> bool:
    if not any(mark in data for mark in _COMMENT_MARKS):
        return False
    tight = b"\n" + data.translate(None, b" \t")
    return any(b"\n%c" % mark in tight for mark in _COMMENT_MARKS)
