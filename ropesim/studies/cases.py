"""One case of a sweep: checking it beforehand, telling it from others, and running it."""

import functools
import hashlib
import json
import pickle
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from ropesim.errors import ConvergenceError, InputError
from ropesim.io.file_record import FileRecord
from ropesim.io.result_json import summarise
from ropesim.simulation.player import Player
from ropesim.simulation.running import run
from ropesim.simulation.scenario import Scenario
from ropesim.studies.template import FileTemplate, Template, Values
from ropesim.version import __version__


class Outcome(NamedTuple):
    """What became of a case, in values that JSON can hold.

    Attributes:
        run: Its `run` object, or None if it failed.
        seconds: By site, Miner's life; None where there is none.
        error: Why it failed.
    """

    run: dict[str, Any] | None
    seconds: dict[str, float | None]
    error: str = ""


def failure(reason: str | Exception) -> Outcome:
    """The outcome of a case that failed."""
    expected = isinstance(reason, str | InputError | ConvergenceError)
    return Outcome(None, {}, str(reason) if expected else f"{type(reason).__name__}: {reason}")


def run_case(template: Template, values: Values, version: str = __version__) -> Outcome:
    """Run a case, wherever this is called. `version` is that of the ropesim that asks."""
    if version != __version__:
        return failure(f"The worker has ropesim {__version__}. Install {version} there.")
    try:
        result = run(replace(template.scenario(values), store=0), lambda history: None)
    except Exception as error:  # whatever it is, the other cases go on
        return failure(error)
    lives = result.fatigue.site_life.get("miner", ())
    return Outcome(json.loads(json.dumps(summarise(result))), {x.site: x.seconds for x in lives})


def files_of(template: Template, cases: Sequence[Values]) -> list[list[Path]]:
    """The files that each case reads. A wrong key, a missing file or column is refused here."""
    if not isinstance(template, FileTemplate):
        records = [step.record for step in template.base.steps]
        return [[r.table.path for r in records if isinstance(r, FileRecord)]] * len(cases)
    folder, opened, files = template.source.path.parent, set(), []
    for values in cases:
        tables = template.tables(values)
        for number, load in enumerate(tables.load, start=1):
            if load.file is not None and repr(load) not in opened:
                load.build(folder, f"load.{number}")
                opened.add(repr(load))
        curves = tables.fatigue.files(folder) if tables.fatigue else []
        files.append([path for load in tables.load if (path := load.path(folder))] + curves)
    return files


def first_possible(template: Template, cases: Sequence[Values]) -> Scenario:
    """The first case that can be built. If there is none, the fault is the grid's own."""
    errors = []
    for values in cases:
        try:
            scenario = template.scenario(values)
            Player(scenario)
            return scenario
        except InputError as error:
            errors.append(str(error))
    raise InputError(f"sweep: no case can run. {errors[0]}")


def fingerprints(
    template: Template, cases: Sequence[Values], files: Sequence[Sequence[Path]]
) -> list[str]:
    """For each case, a hash of all that decides its outcome, the contents of its files included."""

    @functools.cache
    def contents(path: Path) -> str:
        if not path.is_file():
            return ""
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()

    base = _digest(template.document({}) if isinstance(template, FileTemplate) else template)
    return [
        _digest(f"{__version__} {base} {_digest(values)} {[contents(path) for path in paths]}")
        for values, paths in zip(cases, files, strict=True)
    ]


def _digest(item: Any) -> str:
    try:
        data = json.dumps(item).encode()
    except TypeError:  # objects from Python, with their arrays
        data = pickle.dumps(item)
    return hashlib.sha256(data).hexdigest()
