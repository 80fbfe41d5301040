"""Fatigue life from stress histories and block programmes, in MPa. It needs no rope.

>>> wire = Site(diameter=1.0, grade=1770)
>>> round(block_life([Block(amplitude=600, cycles=None)], site=wire).life["miner"].cycles, -2)
53800.0
"""

from ropesim.fatigue.assessment import Assessment
from ropesim.fatigue.counting import Cycles, RainflowCounter, rainflow
from ropesim.fatigue.curve_fit import fit_curve
from ropesim.fatigue.curves import Basquin, Briem, Semilog, Tabulated
from ropesim.fatigue.life import Block, block_life, design_life, equivalent_range, history_life
from ropesim.fatigue.mean_stress import MeanStress, StaticFailure, equivalent_amplitude
from ropesim.fatigue.results import DesignResult, FatigueResult, Life
from ropesim.fatigue.settings import Fatigue
from ropesim.fatigue.site import Site

__all__ = [
    "Assessment",
    "Basquin",
    "Block",
    "Briem",
    "Cycles",
    "DesignResult",
    "Fatigue",
    "FatigueResult",
    "Life",
    "MeanStress",
    "RainflowCounter",
    "Semilog",
    "Site",
    "StaticFailure",
    "Tabulated",
    "block_life",
    "design_life",
    "equivalent_amplitude",
    "equivalent_range",
    "fit_curve",
    "history_life",
    "rainflow",
]
