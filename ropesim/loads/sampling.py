"""Samples of ramps and sine cycles. Each leaves out its start, and ends on its end point."""

import math
from collections.abc import Mapping

import numpy as np

from ropesim.arrays import Floats
from ropesim.loads.steps import Sine

Samples = tuple[Floats, dict[str, Floats]]


def ramp(start: Mapping[str, float], end: Mapping[str, float], samples: int) -> Samples:
    """The share of the way, in (0, 1], and each channel of `end` along it."""
    share = np.arange(1, samples + 1) / samples
    return share, {name: to - (1 - share) * (to - start[name]) for name, to in end.items()}


def cycle(sines: Mapping[str, Sine], samples: int) -> Samples:
    """The share of a period, in (0, 1], and each sine along it.

    Peaks that fall between the even samples are added, since a clipped peak lengthens the life.
    """
    share = np.arange(1, samples + 1) / samples
    for sine in sines.values():
        for peak in (0.25, 0.75):
            at = (peak - sine.phase / math.tau) % 1
            if at > 1e-9 and np.abs(share - at).min() > 1e-9:
                share = np.sort(np.append(share, at))
    angle = math.tau * (share % 1)  # so that the end is the start to the last digit
    return share, {
        name: sine.mean + sine.amplitude * np.sin(angle + sine.phase)
        for name, sine in sines.items()
    }
