"""Where in a programme a sum is reached, and that place in repeats, cycles and seconds."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ropesim.arrays import Floats, Ints
from ropesim.fatigue.results import Life

# Failure at the very end of a stage must not slip into a later one by rounding.
JUST_SHORT = 1 - 1e-12


class Failure(NamedTuple):
    """When each site fails, in arrays of shape (sites,); infinite if it never does.

    Attributes:
        repeats: Passes of the programme; unused if the last block runs to failure.
        cycles: Load cycles of blocks.
    """

    repeats: Floats
    cycles: Floats


@dataclass(frozen=True, eq=False)
class Timeline:
    """The stages of one pass. A stage is a run of load cycles, or what is counted between two.

    Attributes:
        cycles: Load cycles of each stage, shape (stages,); 0 for records, ramps and swings.
        seconds: Their time, or None unless every block has a period.
        ends_block: 1 for the last stage of each finite block, else 0.
        endless: The last stage is one load cycle that repeats to failure, and there is one pass.
        blocks_only: No record or ramp is a step of the programme.
        duration: Seconds of a pass, less an endless stage; None if unknown.
    """

    cycles: Floats
    seconds: Floats | None
    ends_block: Floats
    endless: bool
    blocks_only: bool
    duration: float | None

    @cached_property
    def _starts(self) -> Floats:
        return running(self.cycles)

    @property
    def cycles_per_pass(self) -> float:
        return float(self._starts[-1])

    @cached_property
    def seconds_per_pass(self) -> float | None:
        if self.duration or self.seconds is None or not self.blocks_only:
            return self.duration
        return float(self.seconds.sum())

    def load_cycles(self, passes: Floats, stage: Ints, share: Floats) -> Floats:
        """Load cycles after some whole passes, the stages before one, and a share of that one."""
        return passes * self._starts[-1] + self._starts[stage] + share * self.cycles[stage]

    def reach(self, damage: Floats, target: Floats | float = 1.0) -> Failure:
        """When damage of shape (stages, sites), added up in order, reaches the target."""
        sums, site = running(damage), np.arange(damage.shape[1])
        with np.errstate(all="ignore"):
            repeats = np.where(sums[-1] > 0, target / sums[-1], np.inf)
            if self.endless:
                passes, rest = np.zeros_like(repeats), target
            else:
                passes = np.maximum(np.ceil(repeats * JUST_SHORT) - 1, 0)
                rest = np.minimum(target - passes * sums[-1], sums[-1])
            stage = (sums[1:-1] < rest - (1 - JUST_SHORT) * target).sum(axis=0)
            share = (rest - sums[stage, site]) / damage[stage, site]
            if not self.endless:  # after very many passes, rounding hides a single stage
                share = np.fmax(np.fmin(share, 1), 0)
            cycles = self.load_cycles(passes, stage, share)
        return Failure(repeats, np.where(np.isfinite(cycles + repeats), cycles, np.inf))

    def applied(self, cycles: float) -> Floats:
        """How often each stage runs: once in a pass, or until an endless programme fails."""
        times = np.ones(len(self.cycles))
        if self.endless and math.isfinite(cycles):
            run = cycles - self._starts[:-1]
            times = np.divide(run, self.cycles, out=1.0 * (run >= 0), where=self.cycles > 0)
            times[:-1] = np.minimum(times[:-1], 1)
        return np.maximum(times, 0)

    def life(self, site: str, repeats: float, cycles: float, note: str) -> Life:
        """A site's failure in the figures that this programme has."""
        if math.isinf(cycles):
            note = f"The damage never reaches failure. {note}"
        elif self.cycles_per_pass and not self.blocks_only and (self.endless or not repeats):
            note = f"{note} Failure comes after {cycles:.6g} load cycles of the blocks."
        return Life(
            site,
            None if self.endless else repeats,
            cycles if self.blocks_only else None,
            self._seconds_to(cycles) if self.endless else self._seconds_of(repeats, cycles),
            note.strip(),
        )

    def _seconds_of(self, repeats: float, cycles: float) -> float | None:
        """The time to failure of a programme that repeats."""
        if not (per_pass := self.seconds_per_pass):
            return None
        if self.seconds is None or not self.blocks_only or math.isinf(cycles):
            return repeats * per_pass
        passes = max(math.ceil(cycles / self.cycles_per_pass * JUST_SHORT) - 1, 0)
        rest = cycles - passes * self.cycles_per_pass
        return passes * per_pass + float(np.interp(rest, self._starts, running(self.seconds)))

    def _seconds_to(self, cycles: float) -> float | None:
        """The time to failure of an endless programme."""
        if self.seconds is None or not (self.blocks_only or self.duration):
            return None
        clock, in_last = running(self.seconds), cycles - self._starts[-2]
        if in_last <= 0:
            return float(np.interp(cycles, self._starts, clock))
        before = clock[-2] if self.blocks_only else self.duration
        return float(before + in_last * self.seconds[-1])


def running(values: Floats) -> Floats:
    """The sums along the first axis before each row, and after the last."""
    return np.concatenate([np.zeros_like(values[:1]), values.cumsum(axis=0)])
