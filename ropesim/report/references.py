"""The sources of the methods that a result used, and of no others."""

from collections.abc import Collection
from typing import NamedTuple


class Reference(NamedTuple):
    """A source and what was taken from it.

    Attributes:
        second_hand: How it is known, if the original was not consulted; else empty.
    """

    use: str
    source: str
    second_hand: str = ""


class Methods(NamedTuple):
    """What a run, or any case of a sweep, used. The names are those of a scenario.

    Attributes:
        kinds: Of "wire", "spiral" and "stranded".
        bends: Whether a curvature was prescribed.
        codes: The mooring codes that gave a life.
    """

    kinds: Collection[str]
    bends: bool
    curves: Collection[str]
    mean_stress: Collection[str]
    below_knee: Collection[str]
    rules: Collection[str]
    codes: Collection[str]


_PLAGGE = "F. Plagge and D. Ottl, Nichtlineares Verhalten von Spiralseilen unter Zug und Torsion."
_ROARK = "R. J. Roark, Formulas for stress and strain. McGraw-Hill, 1954."
_NAKAI = (
    "M. Nakai, S. Sato and T. Aida, Beanspruchung der Seildrähte bei Zugbelastung. Received 1973."
)
_BRIEM = (
    "U. Briem, The mean stress influence of rope wires stressed by tension-tension. "
    "utfscience IV/2017."
)
_THEIL = (
    "N. Theil, Einfluss von Überlasten auf die Langzeitfestigkeit. "
    "Dissertation, Montanuniversität Leoben, 2016."
)
_FROM_BRIEM, _FROM_THEIL = "as given by Briem", "as given by Theil"

_MEAN_STRESS = {
    "gerber": "W. Gerber, Bestimmung der zulässigen Spannungen in Eisenkonstruktionen. "
    "Z. Bayer Arch. Ing Ver. 6 (1874), 101–110.",
    "goodman": "J. Goodman, Mechanics Applied to Engineering, vol. 1, 9th edition. "
    "Longmans Green and Co., 1930.",
    "soderberg": "C. R. Soderberg, ASME Transactions 52, APM-52-2 (1930), 13–28.",
    "morrow": "J. Morrow, Fatigue properties of metals. In: Fatigue Design Handbook. SAE, 1968.",
    "dowling": "N. Dowling, Fatigue failure predictions for complicated stress-strain histories. "
    "Journal of Materials 7 (1972), 71–87.",
    "swt": "K. N. Smith, P. Watson and T. H. Topper, A stress-strain function for the fatigue of "
    "materials. J. Mater. 5 (1970), 767–778.",
    "walker": "K. Walker, The effect of stress ratio during crack propagation and fatigue for "
    "2024-T3 and 7075-T6 aluminium. ASTM STP 462, 1–14.",
    "yeung-walton": "Y. T. Yeung and J. M. Walton, Accelerated block tension fatigue testing of "
    "wire ropes for offshore use. OIPEEC Round Table, 1985.",
    "matsukawa": "A. Matzukawa and others, Fatigue resistance analysis of parallel wire strand "
    "cables based on statistical theory of extreme. Stahlbau 54 (1985), 326–335.",
    "kwofie": "S. Kwofie, An exponential stress function for prediction fatigue strength and life "
    "due to mean stresses. Intern. Journal of Fatigue 23 (2001), 829–836.",
}
_RULES = {
    "miner": "Palmgren (1924) and Miner (1945).",
    "manson-halford": "Manson and Halford.",
    "subramanyan": "Subramanyan.",
    "hashin": "Hashin.",
    "corten-dolan": "Corten and Dolan.",
}
_CODES = {"dnv-os-e301": "DNV-OS-E301.", "api-rp-2sk": "API RP 2SK."}


def references(methods: Methods) -> list[Reference]:
    """In the order of the calculation: mechanics, counting, curve, mean stress, rules, codes."""
    found = _mechanics(methods)
    found.append(Reference("Rainflow counting", "ASTM E1049.", "the standard was not consulted"))
    if "briem" in methods.curves:
        found.append(Reference("S-N curve of rope wire", _BRIEM))
    if "haibach" in methods.below_knee:
        found.append(Reference("S-N curve below the knee", "Haibach.", _FROM_THEIL))
    for model in methods.mean_stress:
        if model in _MEAN_STRESS:
            found.append(Reference("Mean stress", _MEAN_STRESS[model], _FROM_BRIEM))
        if model != "none":
            found.append(Reference("Mean stress in rope wire", _BRIEM))
    for rule in dict.fromkeys(["miner", *methods.rules]):  # Miner's sum ranks the sites
        if rule in _RULES:
            found.append(Reference(f"{rule.title()} rule", _RULES[rule], _FROM_THEIL))
        elif rule == "theil":
            found.append(Reference("Theil rule", _THEIL))
    found.append(Reference("Damage rules", _THEIL))
    check = "check the constants against the edition that governs"
    found += [Reference("Rope design life", _CODES[code], check) for code in methods.codes]
    return _merged(found)


def _mechanics(methods: Methods) -> list[Reference]:
    found = []
    if set(methods.kinds) - {"wire"}:
        found.append(Reference("Kinematics, lift-off, arching and friction", _PLAGGE))
        found.append(Reference("Contact between wires", _ROARK, "as given by Plagge and Ottl"))
    if "stranded" in methods.kinds:
        found.append(Reference("Wire stresses in a stranded rope", _NAKAI))
    if methods.bends:
        use = "Stick and slip in bending, which ropesim models by friction elements of its own"
        found.append(Reference(use, _NAKAI))
    return found


def _merged(found: list[Reference]) -> list[Reference]:
    """Each source once, with all its uses."""
    uses: dict[tuple[str, str], list[str]] = {}
    for use, source, second_hand in dict.fromkeys(found):
        uses.setdefault((source, second_hand), []).append(use)
    return [Reference(". ".join(all_uses), *key) for key, all_uses in uses.items()]
