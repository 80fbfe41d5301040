"""Plain messages for what can go wrong around another library's reader."""

import importlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from types import ModuleType

from ropesim.errors import InputError, require_choice
from ropesim.io.tables.columns import fold


def import_extra(module: str, extra: str) -> ModuleType:
    """An optional library, or the message that names its extra."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(
            f"this format needs the library {module.partition('.')[0]}, from the extra {extra}. "
            f'Run pip install ".[{extra}]" in the folder of ropesim.'
        ) from error


@contextmanager
def reading(kind: str) -> Iterator[None]:
    """Report a damaged file, for which each library raises errors of many types."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException as error:  # a panic in compiled Rust is no Exception
        raise InputError(
            f"not readable as {kind} ({str(error)[:200]}). "
            "Export it again, or set format if it is something else."
        ) from error


def choose_sheet(names: Collection[str], wanted: str | None, word: str) -> str:
    """The sheet or group that the user names, or the only one. `word` is what to call it."""
    if not names:
        raise InputError(f"no {word} holds a table of numbers. Export the record again.")
    if wanted is None:
        if len(names) > 1:
            listed = ", ".join(map(repr, list(names)[:30]))
            raise InputError(f"more than one {word} holds data. Set sheet to one of {listed}.")
        return next(iter(names))
    alike = [name for name in names if fold(name) == fold(wanted)]
    if len(alike) == 1:
        return alike[0]
    require_choice("sheet", wanted, names)
    return wanted
