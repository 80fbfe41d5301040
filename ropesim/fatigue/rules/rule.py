"""What a damage rule is given, and what it answers."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from ropesim.arrays import Floats, Ints
from ropesim.fatigue.site_curves import SiteCurves
from ropesim.fatigue.timeline import Failure, Timeline

if TYPE_CHECKING:
    from ropesim.fatigue.settings import Fatigue


class NotApplicable(Exception):
    """The rule cannot serve this programme or curve. The message says why."""


@dataclass(frozen=True, eq=False)
class Loading:
    """A counted programme. Its amplitudes are fully reversed, in MPa.

    Attributes:
        timeline: Its stages.
        damage: Miner's sum, shape (stages, sites).
        highest: Each site's highest amplitude.
        cycles_of: Gives the stage, amplitude and count of a site's cycles, in order. None if
            there were too many to keep.
    """

    timeline: Timeline
    damage: Floats
    highest: Floats
    cycles_of: Callable[[int], tuple[Ints, Floats, Floats]] | None


@dataclass(frozen=True, eq=False)
class Verdict:
    """When each site fails.

    Attributes:
        failure: For every site.
        note: What a reader of these lives must know.
        excluded: For the sites that the rule cannot serve, by index, the reason.
        path: Gives a failing site's way to the S-N curve, as rows of counts and stresses.
    """

    failure: Failure
    note: str = ""
    excluded: dict[int, str] = field(default_factory=dict)
    path: Callable[[int], Floats] | None = None


class Rule(ABC):
    """A way to accumulate damage: some sums over the cycles, and the life that follows."""

    sums = 0  # how many arrays `terms` returns

    def __init__(self, curves: SiteCurves, settings: "Fatigue") -> None:
        self.curves = curves
        self.settings = settings

    def terms(self, amplitude: Floats, life: Floats, site: Ints) -> list[Floats]:
        """What a cycle of this amplitude and life adds to each of the rule's own sums."""
        return []

    def verdict(self, loading: Loading, sums: Floats) -> Verdict:
        """What `judge` finds, or every site excluded if the rule does not apply."""
        try:
            return self.judge(loading, sums)
        except NotApplicable as reason:
            never = np.full(len(loading.highest), np.inf)
            return Verdict(
                Failure(never, never, never), "", dict.fromkeys(range(len(never)), str(reason))
            )

    @abstractmethod
    def judge(self, loading: Loading, sums: Floats) -> Verdict:
        """The failure of each site, given the rule's sums of shape (sums, stages, sites)."""
