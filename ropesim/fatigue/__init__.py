"""Fatigue life from stress histories and block programmes."""

from ropesim.fatigue.counting import Cycles, RainflowCounter, rainflow

__all__ = ["Cycles", "RainflowCounter", "rainflow"]
