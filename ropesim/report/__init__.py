"""Plots and the report page, drawn from a result alone.

Every plot but `fit_figure` takes `(result, ax, ...)`, and draws on those matplotlib axes alone.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ropesim.report.fatigue_plots import haigh, rainflow_matrix, sn_curve, theil_path
    from ropesim.report.fit_plots import fit_figure
    from ropesim.report.history_plot import history
    from ropesim.report.loop_plot import hysteresis, loop
    from ropesim.report.page import write_report
    from ropesim.report.section_plot import cross_section
    from ropesim.report.sweep_plots import sweep_life

__all__ = [
    "cross_section",
    "fit_figure",
    "haigh",
    "history",
    "hysteresis",
    "loop",
    "rainflow_matrix",
    "sn_curve",
    "sweep_life",
    "theil_path",
    "write_report",
]

# Imported on first use, so that a run without a picture does not wait for matplotlib.
_HOMES = {
    "cross_section": "section_plot",
    "fit_figure": "fit_plots",
    "sweep_life": "sweep_plots",
    "history": "history_plot",
    "write_report": "page",
    **dict.fromkeys(("hysteresis", "loop"), "loop_plot"),
    **dict.fromkeys(("haigh", "rainflow_matrix", "sn_curve", "theil_path"), "fatigue_plots"),
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
