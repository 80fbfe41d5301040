"""The search for the best fit. The loops have kinks, so there are many minima."""

from collections.abc import Callable

import numpy as np

from ropesim.errors import ConvergenceError
from ropesim.studies.objective import Objective, Point

ROUGH, FINE = (40, 1e-3), (100, 1e-7)  # the steps and the tolerance of a descent


def search(objective: Objective, starts: int, progress: Callable[[int], None]) -> list[Point]:
    """Where descents from several starts end, the best first, with the objective scaled there.

    The first starts from the scenario's values, and the others in turn from around those and
    from around the best point so far.
    """
    generator, origin = np.random.default_rng(0), np.zeros(len(objective.low))
    ends = [objective.descend(origin, *ROUGH)]
    progress(1)
    for number in range(1, starts):
        centre = origin if number % 2 else _lowest(ends).x
        ends.append(objective.descend(centre + generator.normal(size=len(origin)), *ROUGH))
        progress(1)
    if not np.isfinite(_lowest(ends).cost):
        objective.residuals(origin)
        raise ConvergenceError(f"The fit has no point to start from. {objective.refusal}")
    best = polish(objective, _lowest(ends))
    return [best, *(objective.at(end.x) for end in ends)]


def polish(objective: Objective, point: Point) -> Point:
    """Descend with the channels weighed by their scatter, which changes as the fit improves."""
    for _ in range(2):
        objective.rescale(point.x)
        point = objective.descend(point.x, *FINE)
    objective.rescale(point.x)
    point = objective.at(point.x)
    for index in range(len(point.x)):  # what has no effect keeps the scenario's value
        reset = objective.at(np.where(np.arange(len(point.x)) == index, 0.0, point.x))
        point = reset if reset.cost <= point.cost + 1e-3 else point
    return point


def _lowest(points: list[Point]) -> Point:
    return min(points, key=lambda point: point.cost)
