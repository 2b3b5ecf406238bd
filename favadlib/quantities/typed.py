"""The one reader of a number that somebody typed: in a form, beside a slider, in an exercise or in a script."""

import math
import re
from dataclasses import dataclass

from favadlib.findings import refused
from favadlib.words.language import translated
from favadlib.words.numbers import amount, both_ways, one_way

from . import units
from .plausible import ANYTHING, Range

_NUMBER_AND_UNIT = re.compile(
    r"(?P<sign>[-−+]?)(?:[A-Z]{0,3}[$€£¥₹])?\s*(?P<digits>[-−+]?[\d.,'’\s]*\d[.,]?(?:[eE][-+]?\d+)?)"
    r"\s*[$€£¥₹]?\s*(?P<unit>.*)"
)
_CLOCK = re.compile(r"([01]?\d|2[0-4])[:h]([0-5]\d)(:00)?")


@dataclass(frozen=True)
class Measure:
    """What a box takes. A plain number is in `unit`, and is multiplied by `factor` to give the result.

    `kind` is a key of units.TARGETS, where the result is in the library's unit. `plausible` is a range of results.
    """

    label: str
    unit: str = ""
    plausible: Range = ANYTHING
    kind: str = ""
    factor: float = 1

    @property
    def takes_a_time(self) -> bool:
        in_hours = re.compile(rf"(?i)\b({translated('hours', 'noun')}|{amount(1, 'hours').partition(' ')[2]}|h)\b")
        return bool(in_hours.match(self.unit) or in_hours.search(self.label))


def _is_its_own(unit: str, measure: Measure) -> bool:
    """The box's unit, or what the box counts, as in "16000 connections"."""
    words, own = units.plain_words(unit), units.plain_words(measure.unit)
    if words in ("", own) or (words == "million" and own.startswith(words)):
        return True
    return not units.is_unit(unit) and words in units.plain_words(measure.label).split()


def _kinds_of(unit: str) -> list[str]:
    """To `units`, "months" and "per month" are the same, and only the kind says which way up they are."""
    is_a_time = units.factor(unit, "minutes") and len(units.plain_words(unit.replace("/", " per ")).split()) == 1
    return [kind for kind in units.TARGETS if (kind in units.TIMES) == bool(is_a_time and units.names_one(unit))]


def without_currency(text: str, currency: str) -> str:
    return text.strip().removeprefix(currency).removesuffix(currency).strip()


def _scale(unit: str, digits: str, measure: Measure) -> units.Scale:
    if _is_its_own(unit, measure):
        return units.Scale(measure.factor)
    if units.unqualified_gallons(unit) and "US" not in measure.unit:
        raise refused("setting_has_which_gallons", box=measure.label, number=digits, unit=unit)
    if units.has_word("mil", unit):
        raise refused("mil_is_ambiguous", box=measure.label)
    if measure.kind in units.EXAMPLES:
        return units.scale(unit, measure.kind, measure.label)
    for kind in [measure.kind] if measure.kind else _kinds_of(measure.unit):
        typed, own = units.factor(unit, kind), 1 if measure.kind else units.factor(measure.unit, kind)
        if typed and own:
            return units.Scale(typed / own)
    raise refused("box_has_another_unit" if measure.unit else "box_has_no_unit", box=measure.label, unit=unit)


def has_no_unit(text: str) -> bool:
    """Whether this is a number alone."""
    found = _NUMBER_AND_UNIT.fullmatch(text.strip())
    return bool(found and not found["unit"])


def less_its_unit(cell: object, kind: str, factor: float) -> object:
    """A cell may repeat the unit of its column, in any spelling. `factor` is that of the column."""
    found = _NUMBER_AND_UNIT.fullmatch(cell.strip()) if isinstance(cell, str) and kind in units.EXAMPLES else None
    return found["sign"] + found["digits"] if found and units.factor(found["unit"], kind) == factor else cell


def read_number(text: str, measure: Measure, in_a_script: bool = False) -> float:
    """With a decimal point or a decimal comma, and perhaps a unit. Where both marks are plausible, it asks.

    Only in a script is a point then taken as Python takes it.

    >>> connections, night_use = Measure("Connections", "", Range(20, 1e7)), Measure("Night use", "m³/h")
    >>> read_number("16.000", connections), read_number("2,5 l/s", night_use)
    (16000.0, 9.0)
    """
    text = text.strip()
    if measure.takes_a_time and (clock := _CLOCK.fullmatch(text)):
        return int(clock[1]) + int(clock[2]) / 60
    found = _NUMBER_AND_UNIT.fullmatch(text)
    digits = found["sign"] + found["digits"] if found else ""
    written = sorted({value for value in both_ways(digits)[:2] if math.isfinite(value)})
    if not found or not written:
        raise refused("setting_is_no_number", box=measure.label, given=text)
    scale = _scale(found["unit"], digits, measure)
    results = {value: scale.factor * value + scale.offset for value in written}
    fitting = [value for value in written if len(written) == 1 or measure.plausible.holds(results[value])]
    if len(fitting) == 1:
        return results[fitting[0]]
    if in_a_script and "," not in digits:
        return results[float(digits.replace("−", "-"))]
    raise refused("setting_is_ambiguous", box=measure.label, given=digits, either=[*map(one_way, written)])
