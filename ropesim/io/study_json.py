"""The results of a fit and of a sweep as JSON, in mm, N, MPa, rad and s."""

from dataclasses import asdict
from typing import Any

import numpy as np

from ropesim.simulation.fit_result import FitResult
from ropesim.simulation.sweep_result import SweepResult


def summarise_fit(result: FitResult) -> dict[str, Any]:
    """The `fit` object, as plain values."""
    matrix = np.where(np.isnan(result.correlation), None, result.correlation).tolist()  # type: ignore[call-overload]
    return {
        "parameters": {path: asdict(estimate) for path, estimate in result.parameters.items()},
        "rms": result.rms,
        "correlation": {
            path: dict(zip(result.parameters, row, strict=True))
            for path, row in zip(result.parameters, matrix, strict=True)
        },
        "tests": [
            {"name": t.name, "fitted": t.fitted, "rms": t.rms, "relative_rms": t.relative_rms}
            for t in result.tests
        ],
        "warnings": list(result.warnings),
    }


def summarise_sweep(result: SweepResult) -> dict[str, Any]:
    """The `sweep` object, as plain values. A case that failed has an `error`, and no figures."""
    return {
        "cases": [
            {"parameters": case.parameters, **(case.run or {"error": case.error})}
            for case in result.cases
        ],
        "yearly": [
            asdict(year) | {"damage": year.damage, "years": year.years} for year in result.yearly
        ],
        "warnings": list(result.warnings),
    }
