"""The library's names as a reader sees them, in metric or US units. A name's ending gives its unit."""

import functools
import re
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from favadlib.analysis.logs.log import ALL_CHANNELS
from favadlib.methods.economics import PAYBACK_KINDS
from favadlib.methods.unavoidable import KM_PER_MILE, LITRES_PER_US_GALLON, M_PER_PSI

_GALLONS_PER_M3 = 1000 / LITRES_PER_US_GALLON
# Ending: metric unit, US unit, and US units in one metric unit. The first ending that fits is used.
UNITS = {
    "_m3_day_year": ("m³/day/year", "US gal/day/year", _GALLONS_PER_M3),
    "_ml_year": ("Ml/year", "million US gal/year", 1 / LITRES_PER_US_GALLON),
    "_litres_connection_day": ("litres/connection/day", "US gal/connection/day", 1 / LITRES_PER_US_GALLON),
    "_m3_day": ("m³/day", "US gal/day", _GALLONS_PER_M3),
    "_m3_h": ("m³/h", "US gpm", _GALLONS_PER_M3 / 60),
    "_per_m3": ("per m³", "per 1000 US gal", 1000 / _GALLONS_PER_M3),
    "_km_year": ("per km a year", "per km a year", 1),
    "_per_(km|h|day|year)": (r"per \1", r"per \1", 1),  # this and the next two are for a reader's own names
    "_(l|litres|gallons|ml|m3|mm|m|km)_(s|h|day|year|km)": (r"\1/\2", r"\1/\2", 1),
    "_(bar|psi|kpa|ft|miles|m2|m3)": (r"\1", r"\1", 1),
    "_km": ("km", "miles", 1 / KM_PER_MILE),
    "(?<=_level)_m": ("m", "ft", 1 / 0.3048),
    "_m": ("m", "psi", 1 / M_PER_PSI),
    **{f"_{unit}": (unit, unit, 1) for unit in ("mm", "months", "years", "minutes")},
    "_year": ("per year", "per year", 1),
    "_pct": ("%", "%", 1),
    "_h": ("hours", "hours", 1),
}
_MONEY = re.compile(r"^swing_|(^|_)(cost|saving|budget|tariff)(_|$)|lost_income|renewal_value|present_value")
_CAPITALS = re.compile(r"\b(n[123]|ili|uarl|srell|icf|azp)\b")
_WORDING = {
    **{name: f"payback, {kind.lower()}" for name, kind in PAYBACK_KINDS.items()},
    "payback_months": "payback, all counted",
    "litres_connection_day": "litres per connection a day",
    "night_day_factor_h": "night-day factor",
    "supply_hours_day": "supply hours a day",
    "appraisal_years": "time counted",
    "each_side_years": "time before and after",
    "fire_min_pressure_m": "minimum in a fire",
    "predicted_m3_day": "predicted saving",
    "net_present_value_low": "net present value, low",
    "net_present_value_high": "net present value, high",
    "outside_pct": "outside use",
    "min_pressure_m": "minimum pressure",
    "critical_min_m": "lowest at critical point",
    "payback_low_months": "payback, low",
    "payback_high_months": "payback, high",
    "annual_saving_low": "annual saving, low",
    "annual_saving_high": "annual saving, high",
}


@functools.lru_cache(maxsize=1024)
def _split(name: str) -> tuple[str, tuple[str, str, float]]:
    for ending, (metric, us, factor) in UNITS.items():
        if found := re.search(f"{ending}$", name):
            unit = found.expand(metric).replace("ml/", "Ml/"), found.expand(us), factor
            return name[: found.start()], ("", "", 1) if name.startswith("swing_") else unit
    return name, ("", "", 1)


def words(name: str) -> str:
    """
    >>> words("srell_before_ml_year"), words("mains_km")
    ('SRELL before', 'Mains')
    """
    text = _WORDING.get(name) or _split(name)[0].replace("_", " ")
    text = _CAPITALS.sub(lambda found: found[0].upper(), text)
    return text[:1].upper() + text[1:]


def channels_in_words(frame: pd.DataFrame) -> pd.DataFrame:
    """A table of a log's faults names channels in its cells, as well as in its headers."""
    if "channel" not in frame:
        return frame
    return frame.assign(channel=frame["channel"].replace({name: words(name) for name in (*ALL_CHANNELS, "all")}))


def number_text(value: Any, decimals: int | None = None) -> str:
    """A cell as text: three figures unless told otherwise, "never" for infinity and nothing for a blank."""
    if pd.isna(value):
        return ""
    if isinstance(value, pd.Timestamp):
        return f"{value:%Y-%m-%d %H:%M}".removesuffix(" 00:00")
    if not isinstance(value, float):
        return f"{value:,}" if isinstance(value, int) else str(value)
    if np.isinf(value):
        return "never"
    if decimals is None:
        decimals = 0 if value.is_integer() else int(np.clip(2 - np.floor(np.log10(abs(value))), 0, 4))
    return f"{round(value, decimals) + 0:,.{decimals}f}"


def counted(count: int, noun: str) -> str:
    """
    >>> counted(1, "row"), counted(1200, "row")
    ('1 row', '1,200 rows')
    """
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


@dataclass(frozen=True)
class Shown:
    """How results are shown: the system of units, and the currency's symbol.

    >>> Shown(us=True).text("pressure_m", 50.0), Shown(currency="€").label("water_cost_per_m3")
    ('71.1 psi', 'Water cost (€ per m³)')
    >>> Shown(us=True, currency="$").text("water_cost_per_m3", 0.4)
    '$1.51 per 1000 US gal'
    """

    us: bool = False
    currency: str = ""

    def _measure(self, name: str) -> str:
        metric, us, _ = _split(name)[1]
        return us if self.us else metric

    def unit(self, name: str) -> str:
        unit = self._measure(name)
        return f"{self.currency} {unit}".strip() if _MONEY.search(name) else unit

    def label(self, name: str) -> str:
        return f"{words(name)} ({unit})" if (unit := self.unit(name)) else words(name)

    def value(self, name: str, metric: Any) -> Any:
        factor = _split(name)[1][2]
        return metric * factor if self.us and factor != 1 else metric

    def text(self, name: str, metric: float) -> str:
        sign, currency = "-" if metric < 0 else "", self.currency if _MONEY.search(name) else ""
        return f"{sign}{currency}{number_text(abs(float(self.value(name, metric))))} {self._measure(name)}".strip()

    def rounded(self, name: str, metric: float) -> str:
        """To three figures, as an estimate deserves."""
        return self.text(name, float(f"{metric:.3g}"))

    def table(self, frame: pd.DataFrame) -> pd.DataFrame:
        """Columns converted and labelled."""
        frame = channels_in_words(frame)
        return pd.DataFrame({self.label(str(name)): self.value(str(name), frame[name]) for name in frame})
