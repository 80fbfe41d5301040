"""Writing a file so that nothing is lost: no input is overwritten, and no half file is left."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ropesim.errors import InputError
from ropesim.io.text import printable


def require_output(target: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse, before any work, a target that is an input or cannot be written."""
    problem = None
    if target.exists() and not target.is_file():
        problem = "is a folder or a device. Name a file."
    elif target.exists() and any(path.exists() and target.samefile(path) for path in inputs):
        problem = "is an input, and would be overwritten. Choose another name with -o."
    elif not target.parent.is_dir():
        problem = "lies in a folder that does not exist. Create it first."
    elif not os.access(target.parent, os.W_OK):
        problem = "lies in a folder that cannot be written. Choose another with -o."
    if problem:
        raise InputError(printable(f"The output {target} {problem}"))


@contextmanager
def replacing(target: Path, final: Callable[[], Path] | None = None) -> Iterator[Path]:
    """A hidden path to write to. It replaces the target if all goes well, and vanishes otherwise.

    Args:
        final: Gives the name to take instead, once the file is complete.
    """
    draft = target.with_name(f".{target.name[:100]}.{os.getpid()}.tmp")
    try:
        yield draft
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        draft.replace(final() if final else target)
    except OSError as error:
        cause = error.strerror or error
        raise OSError(f"{target} could not be written, and is left as it was: {cause}") from error
    finally:
        draft.unlink(missing_ok=True)


def write_png(figure: Any, target: Path) -> None:
    """Save a matplotlib figure, whole or not at all."""
    with replacing(target) as draft:
        figure.savefig(draft, format="png")
