"""Numbers that are written with their unit, such as "12 kg" or "$5", as patterns that take the unit off."""

import re
from collections import Counter

#: What may stand before a number: a currency, or the start of an ISO duration.
SIGNS = ("$", "£", "€", "PT")
_DIGITS = "[+-]?[0-9][0-9.,]*"
_WRITTEN = re.compile(f"(?m)^({'|'.join(map(re.escape, SIGNS))})? ?{_DIGITS} ?(.*)$")
#: One word or sign, but not the end of an ordinal, a decade or a time of day.
_UNIT = re.compile(r"(?!(st|nd|rd|th|s|[AaPp][.]?[Mm][.]?)$)[A-Za-z%°²³/]{1,12}[.]?")
#: A unit is taken off if this share of the values that begin like a number has it, and so many.
_MOST, _FEWEST = 0.6, 2
#: Units that differ by powers of ten. Where they are mixed, each is brought to the one with the power 0.
_METRIC = (
    {"mm": -3, "cm": -2, "m": 0, "km": 3},
    {"mg": -6, "g": -3, "kg": 0, "t": 3},
    {"ml": -3, "cl": -2, "dl": -1, "l": 0},
    {"kB": -3, "KB": -3, "MB": 0, "GB": 3, "TB": 6},
    {"W": 0, "kW": 3, "MW": 6, "GW": 9},
)


def unit_patterns(lines: str) -> list[tuple[str, str]]:
    """Patterns with their replacements, which leave the numbers in one unit. Values in any other stay as they are.

    >>> [replacement for _, replacement in unit_patterns("5 km\\n300 m\\n2 miles")]
    ['$1 e0', '$1 e3', 'e']
    """
    found = _WRITTEN.findall(lines)
    counts = Counter((sign, unit) for sign, unit in found if _UNIT.fullmatch(unit) or (sign and not unit))
    if not counts:
        return []
    sign, unit = min(counts, key=lambda each: (-counts[each], each))
    family = next((each for each in _METRIC if unit in each), {})
    powers = {name: f" e{power}" for name, power in family.items() if counts[sign, name]}
    if len(powers) < 2:
        powers = {name: "" for name in (unit, unit.removesuffix("s"), unit + "s") if counts[sign, name]}
    if sum(counts[sign, name] for name in powers) < max(_MOST * len(found), _FEWEST):
        return []
    before = sign if sign.isalpha() else sign and f"[{sign}] ?"
    patterns = [
        (f"^{before}({_DIGITS}) ?{name.replace('.', '[.]')}$", f"$1{power}") for name, power in powers.items()
    ]
    # Some engines would take "$1e3" for the name of a group.
    return patterns + [(" e", "e")] * any(powers.values())
