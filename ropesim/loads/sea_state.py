"""A generated line tension: Gaussian, with the JONSWAP spectrum of a wind sea."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ropesim.arrays import Floats
from ropesim.errors import InputError, require_positive
from ropesim.loads.records import Chunk

_MEMORY = 64  # peak periods that the filter spans
_MAX_SAMPLES = 1e10


@dataclass(frozen=True, kw_only=True)
class SeaState:
    """Filtered white noise, so that a record of any length needs little memory.

    It stands in for a mooring analysis: the tension is taken to follow the waves linearly.

    Attributes:
        mean, standard_deviation: Of the tension, in N.
        peak_period: Of the spectrum, in s.
        duration: In s.
        interval: Between samples, in s; None is a twentieth of the peak period.
        peakedness: JONSWAP's γ; 1 is the Pierson-Moskowitz spectrum.
        seed: The same seed gives the same record.
    """

    mean: float
    standard_deviation: float
    peak_period: float
    duration: float
    interval: float | None = None
    peakedness: float = 3.3
    seed: int = 0

    channels = ("force",)

    def __post_init__(self) -> None:
        for name in ("mean", "standard_deviation", "seed"):
            require_positive(name, getattr(self, name), or_zero=True)
        for name in ("peak_period", "duration", "peakedness"):
            require_positive(name, getattr(self, name))
        if not self.peak_period / 1000 <= self._interval <= self.peak_period / 8:
            raise InputError("interval must give from 8 to 1000 samples in a peak period.")
        if self.duration / self._interval > _MAX_SAMPLES:
            raise InputError(f"duration: that is past the limit of {_MAX_SAMPLES:g} samples.")

    @property
    def description(self) -> str:
        return (
            f"generated JONSWAP tension, mean {self.mean:g} N, standard deviation "
            f"{self.standard_deviation:g} N, peak period {self.peak_period:g} s, peakedness "
            f"{self.peakedness:g}, {self.duration:g} s every {self._interval:g} s, seed {self.seed}"
        )

    @property
    def estimated_samples(self) -> int:
        return round(self.duration / self._interval) + 1

    def chunks(self, size: int) -> Iterator[Chunk]:
        taps = self._filter()
        generator = np.random.default_rng(self.seed)
        past = generator.standard_normal(len(taps) - 1)
        for first in range(0, self.estimated_samples, size):
            count = min(size, self.estimated_samples - first)
            noise = np.concatenate([past, generator.standard_normal(count)])
            past = noise[count:]
            padded = 1 << len(noise).bit_length()
            product = np.fft.rfft(noise, padded) * np.fft.rfft(taps, padded)
            waves = np.fft.irfft(product, padded)[len(past) : len(noise)]
            time = np.arange(first, first + count, dtype=float) * self._interval
            yield time, {"force": self.mean + self.standard_deviation * waves}

    @property
    def _interval(self) -> float:
        return self.peak_period / 20 if self.interval is None else self.interval

    def _filter(self) -> Floats:
        """The impulse response that turns unit white noise into waves of unit variance."""
        length = round(_MEMORY * self.peak_period / self._interval)
        f = np.fft.rfftfreq(length, self._interval)[1:] * self.peak_period
        width = np.where(f < 1, 0.07, 0.09)
        peak = self.peakedness ** np.exp(-0.5 * ((f - 1) / width) ** 2)
        spectrum = f**-5 * np.exp(-1.25 * f**-4) * peak
        taps = np.fft.fftshift(np.fft.irfft(np.sqrt(np.append(0.0, spectrum)), length))
        return taps / np.linalg.norm(taps)
