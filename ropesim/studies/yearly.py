"""A year of weighted loads: Miner's sum at each site, over loads that each have their own life."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from ropesim.errors import InputError
from ropesim.io.file_record import FileRecord
from ropesim.io.units import unit_factor
from ropesim.simulation.scenario import Scenario
from ropesim.simulation.sweep_result import Yearly, points
from ropesim.studies.cases import Outcome
from ropesim.studies.grid import Grid

YEAR = unit_factor("year", "time")
_TIMES = "Give a file a time column or an interval, cycles a period, and a ramp a duration."


def require_summable(scenario: Scenario) -> None:
    """Refuse beforehand a scenario that can have no damage per year."""
    if "miner" not in scenario.fatigue.rules:
        raise InputError('sweep.weights: loads add up by Miner\'s rule. Add "miner" to the rules.')
    for number, step in enumerate(scenario.steps, start=1):
        record = step.record
        untimed = isinstance(record, FileRecord) and not (record.time or record.interval)
        if untimed or (step.sines and step.duration is None):
            raise InputError(f"sweep.weights need times, and load.{number} has none. {_TIMES}")


def yearly_damage(grid: Grid, outcomes: Sequence[Outcome]) -> tuple[Yearly, ...]:
    """For each design, the year's damage to the wires and by each mooring code."""
    paths = [axis.path for axis in grid.axes]
    numbers = np.arange(len(outcomes)).reshape([len(axis.values) for axis in grid.axes])
    rows = np.moveaxis(numbers, paths.index(grid.weighted), -1).reshape(-1, len(grid.weights))
    designs = points([axis for axis in grid.axes if axis.path != grid.weighted])
    codes = dict.fromkeys(code for outcome in outcomes for code in _codes(outcome))
    return tuple(
        _year(design, basis, [outcomes[number] for number in row], grid.weights)
        for design, row in zip(designs, rows, strict=True)
        for basis in ("miner", *codes)
    )


def _codes(outcome: Outcome) -> dict[str, Any]:
    return (outcome.run or {}).get("design_life") or {}


def _year(
    design: dict[str, Any], basis: str, outcomes: Sequence[Outcome], weights: Sequence[float]
) -> Yearly:
    occurring = [outcome for outcome, weight in zip(outcomes, weights, strict=True) if weight]
    if any(outcome.run is None for outcome in occurring):
        return Yearly(design, basis, "", (), "Unknown, because one of its cases failed.")
    by_site = {
        site: [_part(w, _seconds(o, basis, site)) for o, w in zip(outcomes, weights, strict=True)]
        for site in (
            dict.fromkeys(s for o in occurring for s in o.seconds) if basis == "miner" else ["rope"]
        )
    }
    if not by_site or any(math.isnan(sum(parts)) for parts in by_site.values()):
        return Yearly(design, basis, "", (), "Unknown, because a load has no life in seconds.")
    site = max(by_site, key=lambda name: sum(by_site[name]))
    note = "Static failure under one of the loads." if math.inf in by_site[site] else ""
    return Yearly(design, basis, site, tuple(by_site[site]), note)


def _seconds(outcome: Outcome, basis: str, site: str) -> float | None:
    if basis != "miner":
        return _codes(outcome).get(basis, {}).get("seconds")
    broken = (outcome.run or {}).get("static_failure")
    return 0.0 if broken and broken["site"] == site else outcome.seconds.get(site)


def _part(weight: float, seconds: float | None) -> float:
    if not weight:
        return 0.0
    return math.nan if seconds is None else weight * YEAR / seconds if seconds else math.inf
