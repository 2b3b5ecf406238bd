"""Units as people write them, turned into factors by pint."""

import functools
import re
import unicodedata
from typing import Any

from ..methods.checks import InputError
from ..methods.constants import DAYS_A_YEAR

_YEAR = f"({DAYS_A_YEAR} * day)"
_LITRE = "lit(re|er)s?"
_PHRASES = {
    r"\bm ?(\^|\*\*)? ?3|(cubic|cu) m(et(er|re)s?)?\b|met(er|re) ?\*\* ?3": " m3 ",
    r"\bacre f(ee|oo)?t|\bac ft": " af ",
    r"\b(cubic|cu) f(ee|oo)?t": " ft3 ",
    r"\bu s\b|\bus(?=g)": " us ",
    r"1,000": "1000",
}
# Time only ever divides, so "m3/h", "m3 per hour" and "m3_h" all read alike.
_WORDS = {
    f"m3|cbm|kl|kilo{_LITRE}": "m**3",
    f"ml|mega{_LITRE}": "megaliter",
    f"l|ltrs?|{_LITRE}": "liter",
    "gal(lon)?s?": "GALLON",
    "mg|(m|mega)gal(lon)?s?": "1e6 * GALLON",
    "(k|kilo)gal(lon)?s?": "1e3 * GALLON",
    "af|acrefeet": "acre_foot",
    "ft3|cf": "foot**3",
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
    "s|sec(ond)?s?": "1 / second",
    "min(ute)?s?": "1 / minute",
    "h|hrs?|hours?": "1 / hour",
    "d|days?": "1 / day",
    "months?": f"12 / {_YEAR}",
    "y|yrs?|years?|annum": f"1 / {_YEAR}",
    "m|met(er|re)s?|mh2o|mh|mca|mwc|mce|mws|maod|masl": "meter",
    "km|kms|kilomet(er|re)s?": "kilometer",
    "mi|miles?": "mile",
    "ft|feet|foot": "foot",
    "bars?|barg": "bar",
    "kpa|kilopascals?": "kilopascal",
    "mpa": "megapascal",
    "psig?": "psi",
    "millions?|1e6": "1e6",
    "thousands?|1000|k": "1e3",
    "%|pct|percent": "percent",
    "fraction": "100 * percent",
}
_IMPERIAL = r"\b(imperial|imp|uk|igp[md]|imgd|migd)\b"
_CURRENCY = r"[$€£¥₹¤]|\b(usd|eur|gbp|aud|nzd|cad|zar|brl|inr|chf|euros?|dollars?|currency)\b"
_FILLERS = r"\b(per|a|in|of|each|head|water|h2o|aod|asl|us|liquid|imperial|imp|uk|no|nr|number|count)\b"

# For each kind of quantity, the units that it is converted to. The first that fits is used.
TARGETS = {
    "pressure": ("meter", "meter_H2O"),
    "level": ("meter",),
    "length": ("kilometer",),
    "flow": ("m**3 / hour",),
    "daily volume": ("m**3 / day",),
    "yearly volume": (f"megaliter / {_YEAR}", "megaliter"),
    "rate of rise": (f"m**3 / day / {_YEAR}",),
    "price": ("m**3",),
    "percentage": ("percent",),
    "yearly number": ("1", f"1 / {_YEAR}"),
    "years": (f"1 / {_YEAR}",),
    "number": ("1",),
}
EXAMPLES = {
    "pressure": "m, bar, kPa, psi, ft",
    "level": "m, ft",
    "length": "km, miles",
    "flow": "l/s, m3/h, Ml/d, gpm, MGD",
    "yearly volume": "Ml/year, m3/year, million US gallons/year, acre-feet",
    "rate of rise": "m3/day/year",
    "price": "per m3, per 1000 US gallons",
}  # these kinds must state a unit


@functools.cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _tidy(unit: str) -> str:
    text = re.sub(r"(?<=[a-zA-Z][a-z])(?=[A-Z])|(?<=3)(?=[A-Za-z])", " ", unicodedata.normalize("NFKC", unit))
    text = re.sub(r"[\s_.\-–()\[\]]+", " ", text.lower())
    for phrase, word in _PHRASES.items():
        text = re.sub(phrase, word, text)
    return re.sub(_CURRENCY, " ", text).replace("/", " per ")


@functools.lru_cache(maxsize=4096)
def _terms(unit: str) -> tuple[str, ...] | None:
    words = re.sub(_FILLERS, " ", _tidy(unit)).split()
    terms = [next((term for pattern, term in _WORDS.items() if re.fullmatch(pattern, word)), "") for word in words]
    return tuple(terms) if all(terms) and len(terms) < 6 else None


def is_unit(text: str) -> bool:
    return _terms(text) is not None and text != "1000"


def unqualified_gallons(unit: str) -> bool:
    return "GALLON" in "".join(_terms(unit) or ()) and not re.search(rf"\bus\b|{_IMPERIAL}", _tidy(unit))


def factor(unit: str, kind: str, gallons: str = "us") -> float | None:
    """What to multiply by to reach the library's unit, or None if `unit` is no unit of that kind.

    >>> factor("l/s", "flow"), round(factor("psi", "pressure"), 3), factor("miles", "flow")
    (3.6, 0.703, None)
    """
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
            return 1 / value if kind in ("price", "years") else value  # these two were read upside down
    return None


def required_factor(unit: str, kind: str, what: str, gallons: str = "us") -> float:
    if re.search(r"\bmL\b|\bml ?(/|per) ?(s|min)", unit):
        raise InputError(f"{what} is in {unit}, which is millilitres. If it means megalitres, give the unit as Ml.")
    if (found := factor(unit, kind, gallons)) is None:
        cause = f"has the unit {unit!r}, which is not one for a {kind}" if unit else "has no unit"
        raise InputError(f"{what} {cause}. Give one such as: {EXAMPLES.get(kind, 'none at all, thousand, %')}.")
    return found
