"""The scenario's [fatigue] table, and the settings that it stands for."""

from pathlib import Path
from typing import Literal

import numpy as np
from pydantic import ValidationInfo, field_validator

from ropesim.errors import InputError, require_choice
from ropesim.fatigue import Basquin, Briem, Fatigue, MeanStress, Semilog, Tabulated, fit_curve
from ropesim.fatigue.curves import Curve
from ropesim.io.schema import Flag, Frequency, Number, Stress, Table, under
from ropesim.io.units import parse_quantity

_OPTIONS = {"measure", "knee_stress", "knee_cycles", "scatter", "fitted_range"}
# For each form of curve: the sets of keys that define it, and the keys that it may add.
_FORMS: dict[str, tuple[list[tuple[str, ...]], set[str]]] = {
    "briem": ([()], {"scatter"}),
    "basquin": ([("k", "m"), ("stress", "cycles", "m")], _OPTIONS),
    "semilog": ([("k", "m")], _OPTIONS),
    "table": ([("points",)], _OPTIONS),
    "fit": ([("file",)], set()),
}


class CurveTable(Table):
    """An S-N curve. Which keys it takes depends on its form."""

    form: str = "briem"
    k: Number | None = None
    m: Number | None = None
    stress: Stress | None = None
    cycles: Number | None = None
    points: list[tuple[Stress, Number]] | None = None
    file: str | None = None
    measure: Literal["amplitude", "range"] | None = None
    knee_stress: Stress | None = None
    knee_cycles: Number | None = None
    scatter: Number | None = None
    fitted_range: tuple[Stress, Stress] | None = None

    @field_validator("k", "m", mode="before")
    @classmethod
    def _stresses_if_semilog(cls, value: object, info: ValidationInfo) -> object:
        semilog = info.data.get("form") == "semilog" and value is not None
        return parse_quantity(value, "stress") if semilog else value

    def build(self, folder: Path) -> Curve | Briem:
        """The curve; a fit reads its file, relative to the folder."""
        require_choice("form", self.form, _FORMS)
        keys, (needed, optional) = self.given("form"), _FORMS[self.form]
        if set(keys) - optional not in map(set, needed):
            wanted = "; or ".join(", ".join(names) for names in needed) or "no key"
            more = f", and may have {', '.join(sorted(optional))}" if optional else ""
            raise InputError(
                f"form = {self.form!r} needs {wanted}{more}. It has {', '.join(keys) or 'none'}."
            )
        if self.form == "briem":
            return Briem(**keys)
        if self.form == "fit":
            return _fit(folder / keys["file"])
        keys.setdefault("measure", "amplitude")
        if self.form == "table":
            points = keys.pop("points")
            return Tabulated([point[0] for point in points], [point[1] for point in points], **keys)
        if self.form == "semilog":
            return Semilog(**keys)
        return Basquin(**keys) if "k" in keys else Basquin.through(**keys)


class MeanStressTable(Table):
    """A mean-stress model with its parameters."""

    model: str = "kwofie"
    alpha: Number | None = None
    gamma: Number | None = None
    exponent: Number | None = None
    strength: Stress | None = None


class FatigueTable(Table):
    """[fatigue]. What it leaves out has the default of `Fatigue`."""

    curve: CurveTable = CurveTable()
    mean_stress: MeanStressTable = MeanStressTable()
    rules: list[str] | None = None
    safety_factor: Number | None = None
    below_knee: str | None = None
    survival: Number | None = None
    compression_credit: Flag | None = None
    small_cycles: str | None = None
    equivalent_slope: Number | None = None
    equivalent_frequency: Frequency | None = None
    equivalent_cycles: Number | None = None

    @field_validator("curve", "mean_stress", "rules", mode="before")
    @classmethod
    def _spell_out(cls, value: object, info: ValidationInfo) -> object:
        """A bare name is short for a table, or for a list of one."""
        if not isinstance(value, str):
            return value
        long = {"curve": {"form": value}, "mean_stress": {"model": value}}
        return long.get(info.field_name or "", [value])

    def build(self, folder: Path) -> Fatigue:
        """The settings. Paths are relative to the folder; errors start with their table's name."""
        with under("fatigue.curve"):
            curve = self.curve.build(folder)
        with under("fatigue.mean_stress"):
            mean_stress = MeanStress(**self.mean_stress.given())
        with under("fatigue"):
            others = self.given("curve", "mean_stress")
            return Fatigue(curve=curve, mean_stress=mean_stress, **others)

    def files(self, folder: Path) -> list[Path]:
        """The input files that `build` reads."""
        return [folder / self.curve.file] if self.curve.file else []


def _fit(path: Path) -> Basquin:
    """Fit the columns `amplitude` or `range`, `cycles`, and perhaps `runout` and `excluded`."""
    from ropesim.io.tables import column_factor, open_table

    table = open_table(path)
    named = {"".join(filter(str.isalpha, c.name.casefold())): c for c in table.columns}
    if ("amplitude" in named) == ("range" in named):
        raise InputError(f"{path}: name the column of stresses either 'amplitude' or 'range'.")
    measure: Literal["amplitude", "range"] = "range" if "range" in named else "amplitude"
    factor = column_factor(named[measure], "stress")
    stress, cycles = table.read([named[measure], table.column("cycles")]).T
    runout, excluded = (
        table.read([named[name]])[:, 0] if name in named else np.zeros_like(stress)
        for name in ("runout", "excluded")
    )
    used = excluded == 0
    with under(str(path)):
        return fit_curve(factor * stress[used], cycles[used], runout[used], measure=measure)
