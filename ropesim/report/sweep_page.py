"""What the page of a sweep says."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from operator import attrgetter
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from ropesim.fatigue.results import Life
from ropesim.report import text
from ropesim.report.page_parts import Picture, Table, by_table, picture
from ropesim.report.references import Methods, references
from ropesim.report.style import dress
from ropesim.report.sweep_plots import sweep_plot, yearly_plot
from ropesim.report.sweep_text import case_rows, headline_columns, yearly_rows
from ropesim.simulation.sweep_result import LIVES, QUANTITIES, Axis, SweepResult, labels

_MOST_ROWS, _MOST_WARNINGS, _MOST_NAMED = 2000, 200, 20
_LONGEST_LABEL = 24  # characters


def sweep_context(result: SweepResult) -> dict[str, Any]:
    """The values that the template sweep.html shows."""
    brief = replace(result, axes=tuple(map(_briefly, result.axes)))
    warnings, (head, *rows) = _warnings(result), case_rows(brief)
    figures = range(1 + len(result.axes), len(head))
    numbered = [[str(number), *row] for number, row in enumerate(rows[:_MOST_ROWS], start=1)]
    yearly = yearly_rows(brief) if result.yearly else None
    designs = len(result.design_axes)
    return {
        "failed": sum(case.run is None for case in result.cases),
        "shortest": _shortest(result),
        "lives": _spans(result, "life", {rule: rule.title() for rule in result.keys("life")}),
        "design": _spans(
            result, "design_life", {c: text.CODES[c] for c in result.keys("design_life")}
        ),
        "peaks": _peaks(result),
        "warnings": warnings[:_MOST_WARNINGS],
        "more_warnings": max(len(warnings) - _MOST_WARNINGS, 0),
        "yearly": yearly
        and Table(yearly[0], yearly[1 : _MOST_ROWS + 1], (designs + 1, designs + 2)),
        "plots": _plots(brief),
        "years": _years(result),
        "cases": Table(["case", *head], numbered, figures),
        "axes": [row for axis in result.axes for row in _axis_rows(axis)],
        "weights": [f"{100 * weight:g} %" for weight in result.weights],
        "inputs": by_table(result.inputs),
        "references": references(_methods(result)),
    }


def _briefly(axis: Axis) -> Axis:
    """Values too long for a tick or a cell, such as whole sea states, go by number."""
    if max(map(len, axis.labels)) <= _LONGEST_LABEL:
        return axis
    return replace(axis, labels=tuple(f"no. {n}" for n in range(1, len(axis.labels) + 1)))


def _axis_rows(axis: Axis) -> list[tuple[str, str]]:
    if (brief := _briefly(axis)) is axis:
        return [(axis.path, "; ".join(axis.labels))]
    return [(f"{axis.path}, {n}", full) for n, full in zip(brief.labels, axis.labels, strict=True)]


def _plots(result: SweepResult) -> list[Picture]:
    def dressed(plot: Callable[[Axes], None], ax: Axes) -> None:
        plot(ax)
        dress(ax, ax.get_title(), ax.get_xlabel(), ax.get_ylabel())

    plots = [partial(yearly_plot, result)] * bool(result.yearly)
    plots += [
        partial(sweep_plot, result, column=column)
        for column in headline_columns(result)
        if column.is_life or np.ptp(column.values) != 0
    ]
    return [picture(partial(dressed, plot)) for plot in plots]


def _years(result: SweepResult) -> str | None:
    """The span of the designs' wire lives under the weighted loads, if all of them are known."""
    years = [yearly.years for yearly in result.yearly if yearly.basis not in text.CODES]
    known = [figure for figure in years if figure is not None]
    if not known or len(known) < len(years):
        return None
    ends = ("unlimited" if math.isinf(y) else text.number(y) for y in (min(known), max(known)))
    return f"{' to '.join(dict.fromkeys(ends))} years"


def _ranked(result: SweepResult, name: str) -> list[tuple[int, Life]]:
    """The cases that have this life, by number from 1, with the shortest life first."""
    given = enumerate((case.value(name) for case in result.cases), start=1)
    lives = [(number, Life(**life)) for number, life in given if life]
    lives = [pair for pair in lives if text.life_size(pair[1]) is not None]
    # A repeat may be longer in one case than in the next, so it is the last resort.
    shared = [f for f in LIVES if all(getattr(life, f) is not None for _, life in lives)]
    size: Any = attrgetter(shared[0]) if shared else text.life_size
    return sorted(lives, key=lambda pair: size(pair[1]))


def _shortest(result: SweepResult) -> dict[str, Any] | None:
    """The worst case by the first rule, which is the one that the plots and the table show."""
    for rule in result.keys("life")[:1]:
        for number, life in _ranked(result, f"life.{rule}")[:1]:
            names = zip(result.axes, list(labels(result.axes))[number - 1], strict=True)
            return {
                "words": text.verdict(rule, life),
                "case": number,
                "values": ", ".join(f"{axis.path} = {name}" for axis, name in names),
                "site": life.site if text.life_size(life) != math.inf else None,
            }
    return None


def _spans(result: SweepResult, group: str, names: dict[str, str]) -> Table:
    rows = []
    for key, name in names.items():
        ranked = _ranked(result, f"{group}.{key}")
        ends = [f"{text.life_in_words(life)} (case {n})" for n, life in ranked[:1] + ranked[-1:]]
        rows.append([name, *(ends or ["does not apply"] * 2)])
    return Table(["", "shortest", "longest"], rows)


def _peaks(result: SweepResult) -> list[tuple[str, str]]:
    runs = [case.run for case in result.cases if case.run]
    spans = {
        name: (min(run[name]["min"] for run in runs), max(run[name]["max"] for run in runs))
        for name in (QUANTITIES if runs else ())
    }
    return text.peak_rows(spans)


def _warnings(result: SweepResult) -> list[str]:
    """Those of the sweep, then the failures, then the cases' own, each once with its cases."""
    cases: dict[str, list[int]] = {}
    for number, case in sorted(enumerate(result.cases, 1), key=lambda pair: bool(pair[1].run)):
        for words in case.run["warnings"] if case.run else [f"Failed. {case.error}"]:
            cases.setdefault(words, []).append(number)
    # The sweep sums up its cases by quoting the first of them, which would stand here twice.
    quoted = tuple(filter(None, (words.removeprefix("Failed. ") for words in cases)))
    found = [warning for warning in result.warnings if not warning.endswith(quoted)]
    return found + [
        f"Case{'s' * (len(n) > 1)} {_runs_of(n)}: {words}" for words, n in cases.items()
    ]


def _runs_of(numbers: list[int]) -> str:
    """For example "1 to 4, 7"."""
    runs = np.split(numbers, np.flatnonzero(np.diff(numbers) > 1) + 1)
    named = [" to ".join(map(str, dict.fromkeys(run[[0, -1]]))) for run in runs[:_MOST_NAMED]]
    return ", ".join(named) + " and more" * (len(runs) > _MOST_NAMED)


def _methods(result: SweepResult) -> Methods:
    inputs = result.inputs

    def named(key: str, field: str = "") -> list[str]:
        paths = f"fatigue.{key}", f"fatigue.{key}.{field}"
        values = [inputs.get(paths[0], "").split(",")[0]]
        values += [value for axis in result.axes if axis.path in paths for value in axis.values]
        names = [value.get(field) if isinstance(value, dict) else value for value in values]
        return [name for name in names if name and isinstance(name, str)]

    runs = [case.run for case in result.cases if case.run]
    names = [*inputs, *(life["site"] for run in runs for life in run["life"].values())]
    kinds = ["stranded"] * any("strand" in name for name in names)
    return Methods(
        kinds=kinds + ["spiral"] * any("layer" in name or "core" in name for name in names),
        bends=any(run["curvature"]["min"] or run["curvature"]["max"] for run in runs),
        curves=named("curve", "form"),
        mean_stress=named("mean_stress", "model"),
        below_knee=named("below_knee"),
        rules=result.keys("life"),
        codes=result.keys("design_life"),
    )
