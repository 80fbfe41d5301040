"""The pictures that the commands write: a run at a glance, and a rope's cross-section."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ropesim.report import style
from ropesim.report.fatigue_plots import haigh, sn_curve, theil_path
from ropesim.report.history_plot import history
from ropesim.report.loop_plot import hysteresis, loop, loops_to_open
from ropesim.report.outline import telling_loops
from ropesim.report.section_plot import cross_section, draw_circles
from ropesim.report.text import (
    CODES,
    DESIGN_LIFE,
    WIRE_LIFE,
    headline,
    life_in_words,
    worst_site_in_words,
)
from ropesim.simulation.result import CrossSection, Result


def overview(result: Result) -> Figure:
    """The loops, the stress histories and the cross-section, under the life."""
    figure = style.new_figure(12.5, 7.8)
    grid = figure.add_gridspec(3, 3, height_ratios=(0.28 if result.design else 0.2, 1, 1))
    _heading(result, figure.add_subplot(grid[0, :]))
    plots: list[Callable[[Result, Axes], None]] = [
        *(partial(loop, x=x, y=y) for x, y in telling_loops(result)[:2]),
        *(partial(hysteresis, x=x, y=y) for x, y in loops_to_open(result)),
        sn_curve,
        haigh,
        theil_path,
    ]
    for column, plot in enumerate(plots[:3]):
        plot(result, figure.add_subplot(grid[1, column]))
    if result.kind == "wire":
        history(result, figure.add_subplot(grid[2, :]))
    else:
        history(result, figure.add_subplot(grid[2, :2]))
        cross_section(result, figure.add_subplot(grid[2, 2]))
    return figure


def drawing(section: CrossSection) -> Figure:
    """The unloaded rope to scale in mm, with a colour for each group of like wires."""
    figure = style.new_figure(6, 6.2)
    palette = colormaps["Set3"](np.arange(12))[[4, 5, 0, 3, 2, 6, 11, 7, 8, 9, 10, 1]]
    colours = palette[np.arange(section.wire.max() + 1) % len(palette)]
    draw_circles(section, figure.add_subplot(), colours, "Cross-section")
    return figure


def _heading(result: Result, ax: Axes) -> None:
    ax.set_axis_off()
    notes = ["Stopped early: this is part of the load"] if result.partial else []
    notes.append(worst_site_in_words(result))
    if count := len(result.warnings):
        notes.append(f"{count} warning{'s' * (count > 1)}, in the summary and the report")
    lines = [". ".join(notes) + "."]
    if result.design:
        lives = (f"{life_in_words(x)} by {CODES[code]}" for code, x in result.design.life.items())
        lines.append(f"{DESIGN_LIFE}: {'; '.join(lives)}.")

    def write(words: str, below: float, size: float, colour: str) -> None:
        place: dict[str, Any] = {"xytext": (0, -below), "textcoords": "offset points", "va": "top"}
        text = ax.annotate(words, (0, 1), size=size, color=colour, **place, **style.LITERAL)
        text.set_in_layout(False)

    alarm = result.static_failure or result.partial
    write(f"{WIRE_LIFE}: {headline(result)}", 2, 15, style.RED if alarm else style.INK)
    for row, line in enumerate(lines):
        write(line, 24 + 14 * row, min(10, 1500 / len(line)), style.MUTED)
