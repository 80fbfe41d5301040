"""A result in a few lines for the terminal, and figures as engineers write them."""

import math
from collections.abc import Sequence

from ropesim.fatigue.results import Life
from ropesim.result import Event, Result

WIRE_LIFE = "Wire life, without fretting"
DESIGN_LIFE = "Rope design life in tension, without safety factor"
CODES = {"dnv-os-e301": "DNV-OS-E301", "api-rp-2sk": "API RP 2SK"}
_MOST_EVENTS = 12

# For each quantity: its units from the smallest up, with their sizes in ropesim's units.
_UNITS = {
    "strain": (("%", 0.01),),
    "twist": (("rad", 1.0),),
    "force": (("N", 1.0), ("kN", 1e3), ("MN", 1e6)),
    "torque": (("N·mm", 1.0), ("N·m", 1e3), ("kN·m", 1e6)),
    "curvature": (("1/m", 1e-3),),
    "stress": (("MPa", 1.0),),
    "dissipated": (("mJ", 1.0), ("J", 1e3), ("kJ", 1e6), ("MJ", 1e9)),
    "time": (("s", 1.0), ("h", 3600.0), ("days", 86400.0), ("years", 365.25 * 86400)),
}
_UNITS["moment"] = _UNITS["torque"]


def unit_for(quantity: str, size: float) -> tuple[str, float]:
    """The unit that suits values up to this size, and what it is in ropesim's units."""
    units = _UNITS[quantity]
    return next((unit for unit in reversed(units) if abs(size) >= 2 * unit[1]), units[0])


def number(value: float) -> str:
    """Four significant digits, and no exponent where thousands separators will do."""
    if 1e4 <= abs(value) < 1e7:
        return f"{float(f'{value:.4g}'):,.0f}"
    return f"{value + 0.0:.4g}".replace("e+0", "e").replace("e+", "e").replace("e-0", "e-")


def amount(quantity: str, *values: float, size: float | None = None) -> str:
    """One value, or a range of two, with its unit. What is mere rounding beside `size` is 0."""
    size = size or max(map(abs, values))
    unit, factor = unit_for(quantity, size)
    shown = [number(round(value / (size or 1), 7) * size / factor) for value in values]
    return f"{' to '.join(dict.fromkeys(shown))} {unit}"


def life_in_words(life: Life) -> str:
    """For example "5,300 cycles = 2.1 h (53 repeats of the load)"."""
    figures = [life.cycles, life.seconds, life.repeats]
    if all(figure is None for figure in figures):
        return f"does not apply. {life.note}"
    if any(figure == math.inf for figure in figures):
        return "unlimited: the load does no damage"
    words = [] if life.cycles is None else [f"{number(life.cycles)} cycles"]
    words += [] if life.seconds is None else [amount("time", life.seconds)]
    words += [] if life.repeats is None else [f"{number(life.repeats)} repeats of the load"]
    return " = ".join(words)


def shortest_life(result: Result) -> tuple[str, Life] | None:
    """The rule that gives the shortest life, and that life. None if no rule applies."""
    sizes = {rule: life_size(life) for rule, life in result.life.items()}
    known = {rule: float(f"{size:.6g}") for rule, size in sizes.items() if size is not None}
    rule = min(known, key=known.__getitem__, default=None)
    return None if rule is None else (rule, result.life[rule])


def life_size(life: Life) -> float | None:
    """The figure by which the lives of one run compare."""
    return next((f for f in (life.cycles, life.repeats, life.seconds) if f is not None), None)


def headline(result: Result) -> str:
    """The answer in a few words."""
    if result.static_failure:
        return "none, a wire breaks under the load"
    if (shortest := shortest_life(result)) is None:
        return "no rule applies"
    rule, life = shortest
    return life_in_words(life) + ("" if life_size(life) == math.inf else f", by {rule.title()}")


def worst_site_in_words(result: Result) -> str:
    """Its name and the span of its stress."""
    site = result.fatigue.worst_site
    index = result.sites.index(site)
    stresses = amount("stress", result.site_min[index], result.site_max[index])
    return f"Worst site: {site}, {stresses}"


def event_load(event: Event, result: Result) -> str:
    """The load at which an event came, leaving out what stays zero throughout the run."""
    sizes = {
        name: max(map(abs, result.extremes[name]))
        for name in _UNITS
        if name in vars(event) and name != "time"
    }
    return ", ".join(
        f"{name} {amount(name, round(getattr(event, name) / size, 4) * size, size=size)}"
        for name, size in sizes.items()
        if size
    )


def columns(rows: Sequence[Sequence[str]]) -> list[str]:
    """Rows as indented lines, with their cells lined up."""
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    return ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def run_summary(result: Result) -> str:
    """Peak loads, events, the worst site, and the life by each rule."""
    lines = [f"{result.samples:,} samples; metallic area {number(result.area)} mm²"]
    lines += columns([(k, amount(k, *pair)) for k, pair in result.extremes.items() if any(pair)])
    for index, step in enumerate(result.steps):
        if step.simulated < step.cycles:
            lines.append(
                f"  step {index}: {step.simulated} cycles simulated, the last for the rest"
            )
    if events := result.events:
        lines += ["", "Events, where each first came"]
        lines += columns([(e.kind, e.layer, event_load(e, result)) for e in events[:_MOST_EVENTS]])
        if len(events) > _MOST_EVENTS:
            lines.append(f"  and {len(events) - _MOST_EVENTS} more, in the result file")

    site = result.fatigue.worst_site
    index = result.sites.index(site)
    stresses = amount("stress", result.site_min[index], result.site_max[index])
    lines += ["", f"Worst site: {site}, {stresses}", WIRE_LIFE]
    lines += columns([(rule, _with_note(life, site)) for rule, life in result.life.items()])
    if design := result.design:
        lines.append(DESIGN_LIFE)
        lines += columns([(CODES[code], life_in_words(life)) for code, life in design.life.items()])
        if load := design.equivalent_load:
            rate = f" ({number(load.frequency)} Hz)" if load.frequency else ""
            lines.append(
                f"Damage-equivalent tension range: {amount('force', load.range)} for "
                f"{number(load.cycles)} cycles{rate} at slope {load.slope:g}"
            )
    return "\n".join(lines)


def _with_note(life: Life, worst_site: str) -> str:
    words = life_in_words(life) + (f", at {life.site}" if life.site != worst_site else "")
    return f"{words}. {life.note}" if life.note and life.note not in words else words
