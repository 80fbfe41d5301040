"""Theil's rule (his equations 5.37 to 5.50).

A fictive stress ζ grows by σ / N(σ) a cycle, and failure comes when it meets the curve at the
total count n. The thesis's signs p and offsets b only keep ζ continuous, so two sums are the
whole state.
"""

import numpy as np

from ropesim.arrays import Floats, Ints
from ropesim.fatigue.roots import threshold
from ropesim.fatigue.rules.rule import Loading, NotApplicable, Rule, Verdict
from ropesim.fatigue.timeline import JUST_SHORT, Failure, Timeline, running

SMALL_CYCLES = ("knee", "count")
_MOST_CORNERS = 2000


class Theil(Rule):
    """Its sums are n and ζ; a point of the path is an array of the two."""

    sums = 2

    def terms(self, amplitude: Floats, life: Floats, site: Ints) -> list[Floats]:
        if self.settings.small_cycles == "count":
            return [np.ones_like(life), amplitude / life]
        # Every cycle raises n, so harmless ones would shorten life. One below the knee enters
        # as the fraction of a cycle at the knee that has the same Miner damage.
        entered = np.minimum(self.curves.knee_cycles[site] / life, 1.0)
        return [entered, np.maximum(amplitude, self.curves.knee[site]) / life]

    def judge(self, loading: Loading, sums: Floats) -> Verdict:
        timeline, safety = loading.timeline, self.settings.safety_factor
        if safety != 1 and not timeline.blocks_only:
            raise NotApplicable(
                "Theil's safety factor is defined for block programmes only. "
                "Set safety_factor = 1 for records and ramps."
            )
        whole = sums.sum(axis=1)
        if not timeline.cycles_per_pass:
            repeats = self._crossing(0 * whole, whole)
            return Verdict(Failure(repeats, np.where(np.isfinite(repeats), 0.0, np.inf)))
        cycles = self._follow(timeline, sums, safety)
        if safety == 1 and not timeline.endless:
            return Verdict(Failure(self._crossing(0 * whole, whole), cycles))
        note = (
            f"With the safety factor {safety:g}, life is the crossing along the first block that "
            "ends too near it. That can be later than without the factor."
        )
        return Verdict(Failure(cycles / timeline.cycles_per_pass, cycles), note * (safety != 1))

    def path(self, timeline: Timeline, sums: Floats, failure: Failure, site: int) -> Floats:
        """The corners (n, ζ) of a site's way to failure, shape (2, corners)."""
        steps, cycles = sums[:, :, site].T, failure.cycles[site]
        passes = 1.0 if timeline.endless else np.floor(failure.repeats[site]) + 2
        if passes * len(steps) > _MOST_CORNERS:
            steps, passes = steps.sum(axis=0, keepdims=True), 1.0
        elif timeline.endless:
            steps = steps * timeline.applied(cycles)[:, None]
        steps = np.tile(steps[steps[:, 1] > 0], (int(passes), 1))
        corners = running(steps)[:-1]
        corners = corners[~self._has_failed(corners.T, site)]
        last, step = corners[-1], steps[len(corners) - 1]
        end = last + step * self._crossing(last[:, None], step[:, None], site)
        return np.vstack([corners, end]).T

    def _follow(self, timeline: Timeline, sums: Floats, safety: float) -> Floats:
        """Load cycles to failure, stage by stage and without running through the passes."""
        ends = sums.cumsum(axis=1)
        whole = ends[:, -1:]
        # The safety factor looks (s − 1) n cycles past each block's end, along that block. Below
        # the knee those are real cycles, or a harmless block could look ahead for ever.
        length = np.maximum(sums[0], timeline.cycles[:, None])
        ahead = (safety - 1) * timeline.ends_block[:, None] / np.where(length > 0, length, 1)
        # The point to check moves by a fixed step from pass to pass.
        first, step = ends + ahead * ends[0] * sums, whole + ahead * whole[0] * sums
        if timeline.endless:
            passes = np.where(self._has_failed(first), 0.0, np.inf)
            passes[-1] = 0.0
        else:
            passes = np.ceil(self._crossing(first, step) * JUST_SHORT)
        stage, site = passes.argmin(axis=0), np.arange(sums.shape[2])
        fails = np.isfinite(passes[stage, site])
        before = np.where(fails, passes[stage, site], 0.0)

        own = sums[:, stage, site]
        start = before * whole[:, 0] + np.where(stage > 0, ends[:, stage - 1, site], 0.0)
        share = self._crossing(start, own)
        if not timeline.endless:  # after very many passes, rounding hides a single stage
            share = np.minimum(share, 1 + ahead[stage, site] * (start[0] + own[0]))
        fails &= np.isfinite(share)
        cycles = timeline.load_cycles(before, stage, np.where(fails, share, 0.0))
        return np.where(fails, cycles, np.inf)

    def _crossing(self, start: Floats, step: Floats, site: int | None = None) -> Floats:
        """How many steps lead from the start to the curve (equation 5.40 or 5.41)."""
        start, step = start[:, None], step[:, None]
        return threshold(lambda t: self._has_failed(start + t * step, site), start.shape[2:])

    def _has_failed(self, point: Floats, site: int | None = None) -> np.ndarray:
        count, stress = point
        sites = np.arange(count.shape[-1]) if site is None else site
        return (stress > 0) & (stress >= self.curves.strength(count, sites))
