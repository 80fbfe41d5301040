"""How well the data determine a fit's parameters.

The slopes at the best point give the usual standard errors. Beside a kink or on a plateau those
are too small, so each parameter is also moved off its value while the others are fitted again.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ropesim.arrays import Floats
from ropesim.studies.objective import STEP, Objective, Point, slopes

WIDEST = math.log(2)  # two standard errors beyond this ratio leave a parameter undetermined
_VAGUE = 10.0  # a standard error of ln(value) that keeps the covariance finite
_REFIT = 12, 1e-4


@dataclass(frozen=True)
class Uncertainty:
    """Of x at a best point.

    Attributes:
        errors: Standard errors, shape (parameters,); infinite where undetermined.
        correlation: Shape (parameters, parameters); NaN where undetermined.
        inflation: The factor on the variances for residuals that follow each other.
        lowest: The best point met on the way, which may beat the one given.
    """

    errors: Floats
    correlation: Floats
    inflation: float
    lowest: Point


def assess(objective: Objective, best: Point, others: Sequence[Point]) -> Uncertainty:
    """The uncertainty at the best point of a scaled objective. `others` are rival minima."""
    spreads = np.array([unknown.spread for unknown in objective.unknowns])
    residuals = objective.residuals(best.x)
    jacobian = sum(slopes(objective.residuals, best.x, 2 * STEP * side) for side in (1, -1)) / 2
    inverse = np.linalg.pinv(np.vstack([jacobian, np.diag(spreads / _VAGUE)]))
    covariance = inverse @ inverse.T
    linear = np.sqrt(np.diag(covariance))
    # White's estimate, which is the larger where the telling samples are the noisier ones.
    uneven = np.maximum(
        np.linalg.norm(inverse[:, : len(residuals)] * residuals, axis=1) / linear, 1
    )
    inflation = _inflation(residuals, objective.ends)

    met, errors = [best, *others], np.empty(len(linear))
    for index, spread in enumerate(spreads):
        unit, valley = inflation * uneven[index] ** 2, covariance[index] / covariance[index, index]
        profile = _Profile(objective, best, index, valley, unit, met)
        error = linear[index] * math.sqrt(unit)
        for side in (1, -1):
            error = max(error, profile.reach(side, 2 * error, WIDEST / spread) / 2)
        rivals = [abs(p.x[index] - best.x[index]) for p in others if p.cost < best.cost + 4 * unit]
        error = max([error, *(distance / 2 for distance in rivals)])
        errors[index] = error if 2 * error * spread <= WIDEST else math.inf

    known: Floats = np.where(np.isfinite(errors), linear, np.nan)
    correlation = np.clip(covariance / np.outer(known, known), -1, 1)
    return Uncertainty(errors, correlation, inflation, min(met, key=lambda point: point.cost))


def _inflation(residuals: Floats, ends: Sequence[int] | np.ndarray) -> float:
    """How many samples tell as much as one independent one, by their correlation at lag one."""
    count = len(residuals)
    lagged = sum(series[1:] @ series[:-1] for series in np.split(residuals, ends[:-1]))
    rho = float(lagged / max(residuals @ residuals, count))
    return min((1 + rho) / (1 - rho), count) if rho > 3 / math.sqrt(count) else 1.0


@dataclass
class _Profile:
    """The least cost as one parameter moves. `unit` is its rise at one standard error."""

    objective: Objective
    best: Point
    index: int
    valley: Floats
    unit: float
    met: list[Point]

    def reach(self, side: int, distance: float, farthest: float) -> float:
        """How far two standard errors reach to one side; infinity if a bound comes first."""
        bound = (self.objective.high if side > 0 else self.objective.low)[self.index]
        room = abs(bound - self.best.x[self.index])
        if distance > farthest:
            return math.inf
        inner, inner_errors, direction = 0.0, 0.0, self.valley
        while True:
            distance = min(distance, room, farthest)
            point = self._refit(side * distance, direction)
            errors = math.sqrt(max(point.cost - self.best.cost, 0) / self.unit)
            if errors >= 1.8:  # near enough to 2 to go the rest along a straight line
                return inner + (distance - inner) * (2 - inner_errors) / (errors - inner_errors)
            if distance >= min(room, farthest):
                return math.inf
            direction = (point.x - self.best.x) / (side * distance)
            inner, inner_errors, distance = distance, errors, 2 * distance

    def _refit(self, move: float, direction: Floats) -> Point:
        """From along the valley, or from straight across if that is lower."""
        across = np.eye(len(direction))[self.index]
        low, high = self.objective.low, self.objective.high
        trials = [np.clip(self.best.x + move * way, low, high) for way in (direction, across)]
        start = min(map(self.objective.at, trials), key=lambda point: point.cost)
        self.met.append(self.objective.descend(start.x, *_REFIT, held=self.index))
        return self.met[-1]
