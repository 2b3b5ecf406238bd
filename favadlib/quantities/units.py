"""Units as people write them, turned into factors by pint."""

import functools
import re
import unicodedata
from dataclasses import dataclass
from typing import Any

from favadlib.findings import Finding, InputError, finding, refused
from favadlib.methods.constants import ATMOSPHERE_M, DAYS_A_YEAR
from favadlib.words.language import tr

_YEAR = f"({DAYS_A_YEAR} * day)"
_LITRE = "lit(re|er|ro)s?|litri"
_PHRASES = {
    r"\bm ?(\^|\*\*)? ?3|\b(cubic|cu) ?m(et(er|re)s?)?\b|met(er|re) ?\*\* ?3": " m3 ",
    r"\bmetr(os?|es?|i) cub(icos?|es?|[io])": " m3 ",
    r"\bm c [ae]\b": " mca ",
    r"\bkgf? ?/ ?cm ?2": " kgfcm2 ",
    r"\b(bars?|kpa|mpa|mbar|psi) ?(g|a)\b|\b(?P<metres>m) g$": r"\1\g<metres> ",  # `scale` tells the two apart
    r"\bacre f(ee|oo)?t|\bac ft": " af ",
    r"\b(cubic|cu) f(ee|oo)?t": " ft3 ",
    r"\bu s\b|\bus(?=g)": " us ",
    r"\b[x×*] ?(?=\d)": " ",
    r"\b1[, ]000\b|\b10\^?3\b|'?\b000s?\b": " 1000 ",
    r"\b10\^?6\b|\b(millones|milhoes) de\b": " million ",
}
# Time only ever divides, so "m3/h", "m3 per hour" and "m3_h" all read alike.
_WORDS = {
    f"m3|cbm|kl|mc|kilo({_LITRE})": "m**3",
    f"ml|mega({_LITRE})": "megaliter",
    f"l|ltrs?|{_LITRE}": "liter",
    "gal(lon)?s?": "GALLON",
    "mg|(m|mega)gal(lon)?s?": "1e6 * GALLON",
    "(k|kilo)gal(lon)?s?": "1e3 * GALLON",
    "af|acrefeet": "acre_foot",
    "ft3|cf": "foot**3",
    "ccf|hcf": "100 * foot**3",
    "i?gpm": "GALLON / minute",
    "i?gpd": "GALLON / day",
    "i?mi?gd": "1e6 * GALLON / day",
    "mgy": f"1e6 * GALLON / {_YEAR}",
    "afy": f"acre_foot / {_YEAR}",
    "lps|ls": "liter / second",
    "lpm": "liter / minute",
    "mld": "megaliter / day",
    "cmh": "m**3 / hour",
    "cfs": "foot**3 / second",
    "s|sec(ond[eo]?)?s?|seg(undo)?s?": "1 / second",
    "min(ut[eo])?s?": "1 / minute",
    "h|hrs?|hours?|h?oras?|heures?": "1 / hour",
    "d|days?|dias?|j|jours?|giorno": "1 / day",
    "months?|mes(es)?": f"12 / {_YEAR}",
    "y|yrs?|years?|annum|an|anos?|anno|annees?": f"1 / {_YEAR}",
    "m|met(er|re|ro)s?|metri|mh2o|mh|mca|mwc|mce|mws": "meter",
    "km|kms|(ki|qui|chi)lomet(er|re|ro|ri)s?": "kilometer",
    "mi|miles?|mil[lh]as?": "mile",
    "ft|feet|foot": "foot",
    "bars?": "bar",
    "mbar|hpa": "millibar",
    "kgfcm2": "force_kilogram / centimeter**2",
    "kpa|kilopascals?": "kilopascal",
    "mpa": "megapascal",
    "psi": "psi",
    "millions?|1e6": "1e6",
    "thousands?|1000|k|mil|milhares|milliers|migliaia": "1e3",
    "100|hundreds?": "100",
    "10": "10",
    "%|pct|percent": "percent",
    "fraction": "100 * percent",
}
_IMPERIAL = r"\b(imperial|imp|uk|igp[md]|imgd|migd)\b"
_CURRENCY = r"[$€£¥₹¤]|\b(usd|eur|gbp|aud|nzd|cad|zar|brl|inr|chf|euros?|dollars?|currency)\b"
_ABSOLUTE = r"abs|absolut[aeo]?|absolue?|assolut[ao]"
_GAUGE = r"gauge|gage|rel|relative?|relativ[ao]|manometric[ao]"
_DATUM = (
    r"m?(aod|asl|amsl|ahd|snm|slm|ngf)|m (od|nn|a s l|a o d|s l m|s n m)|mod$|above (mean )?sea( level)?"
    r"|above (ordnance )?datum"
)
_GRADE = r"(total|hydraulic|piezometric) (head|level)|hydraulic grade|hgl|cota piezometrica"
_FILLERS = (
    r"\b(per|por|par|al|a|in|en|em|of|each|head|water|h2o|us|liquid|imperial|imp|uk|no|nr|number|count"
    rf"|{_ABSOLUTE}|{_GAUGE})\b"
)

# For each kind of quantity, the units that it is converted to. The first that fits is used.
TARGETS = {
    "pressure": ("meter", "meter_H2O"),
    "level": ("meter",),
    "length": ("kilometer",),
    "flow": ("m**3 / hour",),
    "volume": ("m**3",),
    "daily volume": ("m**3 / day",),
    "yearly volume": (f"megaliter / {_YEAR}", "megaliter"),
    "rate of rise": (f"m**3 / day / {_YEAR}",),
    "price": ("m**3",),
    "percentage": ("percent",),
    "yearly number": ("1", f"1 / {_YEAR}"),
    "hours": ("1 / hour", "1 / hour / day"),  # "hours a day" is read as two times that divide
    "years": (f"1 / {_YEAR}",),
    "minutes": ("1 / minute",),
    "number": ("1",),
}
TIMES = ("years", "hours", "minutes")
EXAMPLES = {
    "pressure": "m, bar, kPa, psi, ft",
    "level": "m, ft",
    "length": "km, miles",
    "flow": "l/s, m3/h, Ml/d, gpm, MGD",
    "volume": "m3, litres, US gallons",
    "yearly volume": "Ml/year, m3/year, million US gallons/year, acre-feet",
    "rate of rise": "m3/day/year",
    "price": "per m3, per 1000 US gallons",
}  # these kinds must state a unit


@functools.cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


@functools.lru_cache(maxsize=4096)
def plain_words(text: str) -> str:
    """In lower case, with no accents, and with a space between words however they were joined."""
    text = "".join(sign for sign in unicodedata.normalize("NFKD", text) if not unicodedata.combining(sign))
    text = re.sub(r"(?<=[a-zA-Z][a-z])(?=[A-Z])|(?<=3)(?=[A-Za-z])", " ", text)
    return re.sub(r"[\s_.\-–()\[\]]+|,(?!\d)", " ", text.lower()).strip()


def has_word(words: str, text: str) -> bool:
    """Whether the text has a whole word that the pattern `words` matches.

    >>> has_word("repairs?", "RepairDate"), has_word("repara", "PREPARATION_DATE")
    (True, False)
    """
    return bool(re.search(rf"(?<![a-z])({words})(?![a-z])", plain_words(text)))


def _tidy(unit: str) -> str:
    text = re.sub(rf"\b({_DATUM})\b", lambda found: "m" if re.match(r"m(?!ean)", found[0]) else "", plain_words(unit))
    for phrase, word in _PHRASES.items():
        text = re.sub(phrase, word, text)
    return re.sub(_CURRENCY, " ", text).replace("/", " per ")


@functools.lru_cache(maxsize=4096)
def _terms(unit: str) -> tuple[str, ...] | None:
    words = re.sub(_FILLERS, " ", _tidy(unit)).split()
    terms = [next((term for pattern, term in _WORDS.items() if re.fullmatch(pattern, word)), "") for word in words]
    return tuple(terms) if all(terms) and len(terms) < 6 else None


def is_unit(text: str) -> bool:
    return _terms(text) is not None and not text.isdigit()


def names_one(text: str) -> bool:
    """Not "count" or "water" alone, which are passed over within a unit."""
    return bool(_terms(text)) or bool(re.search(_CURRENCY, text.lower()))


def unqualified_gallons(unit: str) -> bool:
    return "GALLON" in "".join(_terms(unit) or ()) and not re.search(rf"\bus\b|{_IMPERIAL}", _tidy(unit))


@functools.lru_cache(maxsize=4096)
def factor(unit: str, kind: str, gallons: str = "us") -> float | None:
    """What to multiply by to reach the library's unit, or None if `unit` is no unit of that kind.

    >>> factor("l/s", "flow"), round(factor("psi", "pressure"), 3), factor("miles", "flow")
    (3.6, 0.703, None)
    """
    if (twice := re.fullmatch(r"([^()]+)\(([^()]+)\)?", unit)) and _terms(twice[2]):  # "Acre-feet (AF)"
        first, second = (factor(part, kind, gallons) for part in twice.groups())
        if first and second and abs(first / second - 1) < 0.25:  # gallons are qualified once at most
            return second if unqualified_gallons(twice[1]) else first
    terms = _terms(unit)
    if terms is None or (kind == "price" and _tidy(unit).partition(" per ")[0].split()[:1] in (["k"], ["thousand"])):
        return None
    if not terms:
        return None if kind in EXAMPLES else 1.0
    imperial = re.search(_IMPERIAL, _tidy(unit)) or (gallons == "imperial" and unqualified_gallons(unit))
    gallon = "imperial_gallon" if imperial else "gallon"
    expression = " * ".join(f"({term})" for term in terms).replace("GALLON", gallon)
    for target in TARGETS[kind]:
        ratio = _registry().Quantity(f"{expression} / ({target})")
        if ratio.dimensionless and ("percent" in expression) == (kind == "percentage"):
            value = float(f"{ratio.m_as(''):.14g}")
            is_upside_down = kind == "price" or kind in TIMES
            return 1 / value if is_upside_down else value
    return None


class UnitError(InputError):
    """A unit is missing, or is not one for its quantity."""


@dataclass(frozen=True)
class Scale:
    """From a written unit to the library's: multiply by `factor`, then add `offset`."""

    factor: float
    offset: float = 0


def _is_absolute(text: str) -> bool:
    return bool(re.search(rf"\b({_ABSOLUTE})\b|\b(bars?|kpa|mpa|mbar|psi) ?a$|\bm a$", plain_words(text)))


def _is_gauge(text: str) -> bool:
    return bool(re.search(rf"\b({_GAUGE})\b|\b(bars?|kpa|mpa|mbar|psi) ?g\b", plain_words(text)))


def is_above_datum(text: str) -> bool:
    return bool(re.search(rf"\b({_DATUM}|{_GRADE})\b", plain_words(text)))


def scale(unit: str, kind: str, what: Finding | str, gallons: str = "us", header: str = "") -> Scale:
    """How to convert the column or box `what`, or an InputError.

    A pressure becomes a gauge one; its header may say that it is not.

    >>> scale("bar(a)", "pressure", "AZP").offset, scale("bar g", "pressure", "AZP").offset
    (-10.332, 0)
    """
    if re.search(r"\bmL\b|\bml ?(/|per) ?(s|min)", unit):
        raise refused("millilitres", what=what, unit=unit)
    if (found := factor(unit, kind, gallons)) is None:
        examples = tr(EXAMPLES[kind]) if kind in EXAMPLES else finding("units_of_a_plain_number")
        raise UnitError(
            finding("wrong_unit" if unit else "no_unit", what=what, unit=unit, kind=kind, examples=examples)
        )
    if kind != "pressure":
        return Scale(found)
    said = [unit] if _is_gauge(unit) else [unit, header]
    if factor(unit, "level") and any(map(is_above_datum, said)):
        raise refused("level_above_datum", what=what)
    return Scale(found, -ATMOSPHERE_M if any(map(_is_absolute, said)) else 0)
