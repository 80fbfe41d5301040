"""A rope under way: it takes loads chunk by chunk, and keeps its state between them."""

from collections.abc import Callable

import numpy as np

from ropesim.arrays import Floats
from ropesim.errors import InputError, require_choice
from ropesim.mechanics import fast
from ropesim.mechanics.build import Builder
from ropesim.mechanics.equilibrium import Control
from ropesim.mechanics.stresses import Response, empty_response
from ropesim.rope.rope import Rope, section_of

METHODS = ("fast", "ivp")
KINEMATICS = ("exact", "linear")


class NoEquilibrium(Exception):
    """The solver could not reach a sample of the chunk."""

    def __init__(self, sample: int, residual: float) -> None:
        super().__init__(sample, residual)
        self.sample, self.residual = sample, residual


class Solver:
    """Either solver, starting from the unloaded rope.

    Attributes:
        model: The constants and the whole state.
        parts: The rings, wires, layers and sites that the columns of a response stand for.
        samples: How many have been solved.
    """

    def __init__(
        self, rope: Rope, *, method: str = "fast", kinematics: str = "exact", bends: bool = False
    ) -> None:
        require_choice("solver", method, METHODS)
        require_choice("kinematics", kinematics, KINEMATICS)
        section = section_of(rope)
        if bends and section.stranded:
            raise InputError(
                "curvature: bending a stranded rope, as over a sheave, is not modelled. "
                "Leave curvature out, or use a spiral strand."
            )
        self.length = float(rope.length)
        self.parts = Builder(section, rope.contact, kinematics == "linear", bends)
        self.model = self.parts.model()
        self.samples = 0
        self._march: Callable[..., int] = fast.march
        if method == "ivp":
            from ropesim.mechanics import ivp

            self._march = ivp.march

    def advance(
        self,
        axial: Floats,
        torsional: Floats,
        curvature: Floats,
        *,
        by_force: bool = False,
        by_torque: bool = False,
    ) -> Response:
        """Solve the next samples. The load is linear between them.

        Args:
            axial: Strain, or force in N; shape (samples,).
            torsional: Twist over the rope's length in rad, or torque in N·mm; shape (samples,).
            curvature: In 1/mm; shape (samples,).
        """
        loads = np.empty((len(axial), 3))
        loads[:, 0], loads[:, 2] = axial, curvature
        loads[:, 1] = torsional if by_torque else torsional / self.length
        parts = self.parts
        out = empty_response(len(loads), len(parts.wires), len(parts.layers), len(parts.sites))
        control = Control(by_force, by_torque)
        solved = self._march(self.model, control, loads, self.samples, self.length, out)
        if solved < len(loads):
            raise NoEquilibrium(solved, float(self.model.status["residual"][0]))
        if not by_torque:
            out.rope[1] = torsional  # to the last digit, which dividing by the length would lose
        self.samples += solved
        return out
