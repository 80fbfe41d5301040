"""Time-domain simulation of wire ropes: hysteresis loops, wire stresses and fatigue life.

Everything is in mm, N, MPa, rad and s. `ropesim.fatigue` also works alone, on any stress array.
"""

import importlib
from typing import TYPE_CHECKING, Any

from ropesim.errors import ConvergenceError, InputError
from ropesim.version import __version__

if TYPE_CHECKING:
    from ropesim import fatigue, report
    from ropesim.io.result_file import load_result, save_result
    from ropesim.io.scenario_file import load_scenario
    from ropesim.io.sweep_file import load_sweep
    from ropesim.loads.steps import Sine, Step
    from ropesim.rope.catalogue import catalogue_rope
    from ropesim.rope.construction import Layer, Strand
    from ropesim.rope.materials import Contact, Fibre, Material
    from ropesim.rope.rope import Rope
    from ropesim.simulation.result import Result
    from ropesim.simulation.running import simulate
    from ropesim.simulation.scenario import Scenario
    from ropesim.studies.fit import fit
    from ropesim.studies.sheet import data_sheet
    from ropesim.studies.sweep import sweep

__all__ = [
    "Contact",
    "ConvergenceError",
    "Fibre",
    "InputError",
    "Layer",
    "Material",
    "Result",
    "Rope",
    "Scenario",
    "Sine",
    "Step",
    "Strand",
    "__version__",
    "catalogue_rope",
    "data_sheet",
    "fatigue",
    "fit",
    "load_result",
    "load_scenario",
    "load_sweep",
    "report",
    "save_result",
    "simulate",
    "sweep",
]

# Imported on first use, so that `ropesim --help` does not wait for numpy and numba.
_HOMES = {
    "studies.fit": ("fit",),
    "studies.sheet": ("data_sheet",),
    "studies.sweep": ("sweep",),
    "io.sweep_file": ("load_sweep",),
    "io.result_file": ("load_result", "save_result"),
    "io.scenario_file": ("load_scenario",),
    "loads.steps": ("Sine", "Step"),
    "simulation.result": ("Result",),
    "rope.catalogue": ("catalogue_rope",),
    "rope.construction": ("Layer", "Strand"),
    "rope.materials": ("Contact", "Fibre", "Material"),
    "rope.rope": ("Rope",),
    "simulation.scenario": ("Scenario",),
    "simulation.running": ("simulate",),
}
_PACKAGES = ("fatigue", "report")


def __getattr__(name: str) -> Any:
    if name in _PACKAGES:
        return importlib.import_module(f"ropesim.{name}")
    for home, names in _HOMES.items():
        if name in names:
            return getattr(importlib.import_module(f"ropesim.{home}"), name)
    raise AttributeError(f"module 'ropesim' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
