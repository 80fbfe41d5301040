"""The rules whose damage is one sum that fails at 1."""

import numpy as np

from ropesim.arrays import Floats, Ints
from ropesim.fatigue.rules.rule import Loading, NotApplicable, Rule, Verdict

_MIXED = "The rule mixes the levels. In their given order, failure can come much sooner."


class Miner(Rule):
    """D = Σ n / N (Theil, equation 3.1)."""

    def judge(self, loading: Loading, sums: Floats) -> Verdict:
        return Verdict(loading.timeline.reach(loading.damage))


class CortenDolan(Rule):
    """Miner's sum on a line of slope d = 0.8 m through the highest level: Σ n (σ/σ₁)ᵈ / N₁."""

    sums = 1

    def terms(self, amplitude: Floats, life: Floats, site: Ints) -> list[Floats]:
        return [self._weight(amplitude, site)]

    def judge(self, loading: Loading, sums: Floats) -> Verdict:
        if self.curves.slope is None:
            raise NotApplicable("Corten-Dolan needs a curve with one slope: briem, basquin or fit.")
        timeline, every = loading.timeline, np.arange(len(loading.highest))
        highest = np.where(loading.highest > 0, loading.highest, self.curves.knee)
        damage = sums[0] / self._weight(highest, every) / self.curves.life(highest, every)
        failure = timeline.reach(damage)
        if not timeline.blocks_only or timeline.endless:
            return Verdict(failure)
        # The rule is stated for a spectrum.
        early = failure.repeats.min() < 1 < timeline.ends_block.sum()
        return Verdict(timeline.mixed(failure.repeats), _MIXED if early else "")

    def _weight(self, amplitude: Floats, site: Ints) -> Floats:
        if self.curves.slope is None:
            return np.zeros_like(amplitude)
        return (amplitude / self.curves.knee[site]) ** (0.8 * self.curves.slope)
