"""The pictures that the commands write: a run at a glance, and a rope's cross-section."""

from collections.abc import Callable
from functools import partial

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
from ropesim.report.text import WIRE_LIFE, headline, number, worst_site_in_words
from ropesim.result import CrossSection, Result


def overview(result: Result) -> Figure:
    """The loops, the stress histories and the cross-section, under the life."""
    figure = style.new_figure(12.5, 7.8)
    grid = figure.add_gridspec(3, 3, height_ratios=(0.2, 1, 1))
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
    diameter = 2 * float((np.hypot(section.x, section.y) + section.radius).max())
    title = f"Cross-section, {number(diameter)} mm in diameter"
    draw_circles(section, figure.add_subplot(), colours, title)
    return figure


def _heading(result: Result, ax: Axes) -> None:
    ax.set_axis_off()
    notes = ["Stopped early"] if result.partial else []
    notes.append(worst_site_in_words(result))
    if count := len(result.warnings):
        notes.append(f"{count} warning{'s' * (count > 1)}: see the summary or the report")
    colour = style.RED if result.static_failure else style.INK
    ax.text(0, 0.6, f"{WIRE_LIFE}: {headline(result)}", size=15, color=colour, **style.LITERAL)
    ax.text(0, 0.15, ".  ".join(notes) + ".", color=style.MUTED, **style.LITERAL)
    for text in ax.texts:
        text.set_in_layout(False)
