"""The library's names as a reader sees them, in metric or US units. A name's ending gives its unit."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from .language import formatted, translated
from .names import value_in_words
from .numbers import agreeing, number_text
from .units import name_and_unit

_MONEY = re.compile(r"^swing_|(^|_)(cost|saving|budget|tariff)(_|$)|lost_income|renewal_value|present_value")
_CHANNEL = re.compile(r"all|[a-z_]+_(m3_h|pressure_m)")
_CAPITALS = re.compile(r"\b(n[123]|ili|uarl|srell|icf|azp)\b")
_CODED = ("valve", "control", "fault", "applies", "note", "log")  # columns whose values are the library's own
_WORDING = {
    "payback_leakage_months": "payback, leakage only",
    "payback_leakage_repairs_months": "payback, leakage + repairs",
    "payback_leakage_income_months": "payback, leakage − lost income",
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
    "annual_saving_today_low": "annual saving today, low",
    "annual_saving_today_high": "annual saving today, high",
    "payback_today_low_months": "payback today, low",
    "payback_today_high_months": "payback today, high",
    "net_present_value_today_low": "net present value today, low",
    "net_present_value_today_high": "net present value today, high",
    "excess_losses_ml_year": "losses above SRELL",
    "excess_losses_cost": "their cost a year",
    "intervention_cost": "survey cost",
    "uarl_coefficients": "UARL coefficients",
    "large_users_m3_h": "large users",
    "inlet_pressure_m": "pressure into the zone",  # to a fitter, "inlet pressure" is that before the valve
    "upstream_pressure_m": "pressure before the valve",
    "full_kv": "full Kv",
    "one_azp": "where the leaks are",
    "billed_m3_day": "billed use",
    "highest_level_m": "level of the highest house",
    "outside_pct": "outside use",
    "min_pressure_m": "minimum pressure",
    "critical_min_m": "lowest at critical point",
    "payback_low_months": "payback, low",
    "payback_high_months": "payback, high",
    "annual_saving_low": "annual saving, low",
    "annual_saving_high": "annual saving, high",
}


def words(name: str) -> str:
    """
    >>> words("srell_before_ml_year"), words("mains_km")
    ('SRELL before', 'Mains')
    """
    text = _WORDING.get(name) or name_and_unit(name)[0].replace("_", " ")
    text = _CAPITALS.sub(lambda found: found[0].upper(), text)
    return translated(text[:1].upper() + text[1:], "label")


def channels_in_words(frame: pd.DataFrame) -> pd.DataFrame:
    """A table of a log's faults names channels in its cells, as well as in its headers."""
    if "channel" not in frame:
        return frame
    names = [name for name in frame["channel"].unique() if _CHANNEL.fullmatch(str(name))]
    return frame.assign(channel=frame["channel"].replace({name: words(name) for name in names}))


@dataclass(frozen=True)
class Shown:
    """How results are shown: the system of units, the currency's symbol, and whether the reader is using a form.

    `boxes` has the label of each box of that form.

    >>> Shown(us=True).text("pressure_m", 50.0), Shown(currency="€").label("water_cost_per_m3")
    ('71.1 psi', 'Water cost (€ per m³)')
    >>> Shown(us=True, currency="$").text("water_cost_per_m3", 0.4)
    '$1.51 per 1000 US gal'
    """

    us: bool = False
    currency: str = ""
    on_form: bool = False
    boxes: Mapping[str, str] = field(default_factory=dict, hash=False)

    def name(self, name: str) -> str:
        """An input as the reader knows it: by its label on a form, and by its name in a script."""
        if not self.on_form:
            return name
        return translated(self.boxes[name]).partition(" (")[0] if name in self.boxes else words(name)

    def box_label(self, name: str) -> str:
        """With the unit in which that input is to be given."""
        return translated(self.boxes[name]) if name in self.boxes else self.label(name)

    def _measure(self, name: str) -> str:
        metric, us, _ = name_and_unit(name)[1]
        return translated(us if self.us else metric, "unit")

    def unit(self, name: str) -> str:
        unit = self._measure(name)
        return f"{self.currency} {unit}".strip() if _MONEY.search(name) else unit

    def label(self, name: str) -> str:
        return f"{words(name)} ({unit})" if (unit := self.unit(name)) else words(name)

    def value(self, name: str, metric: Any) -> Any:
        factor = name_and_unit(name)[1][2]
        return metric * factor if self.us and factor != 1 else metric

    def text(self, name: str, metric: float, figures: Callable[[float], str] = number_text) -> str:
        sign, currency = "-" if metric < 0 else "", self.currency if _MONEY.search(name) else ""
        size = figures(abs(float(self.value(name, metric))))
        return f"{sign}{currency}{size} {agreeing(size, self._measure(name))}".strip()

    def exact(self, name: str, metric: float) -> str:
        """To six figures, so that an input can be checked."""
        return self.text(name, metric, lambda size: formatted(size, ",.0f" if size >= 100_000 else ",.6g"))

    def rounded(self, name: str, metric: float) -> str:
        """To three figures, as an estimate deserves."""
        return self.text(name, float(f"{metric:.3g}"))

    def table(self, frame: pd.DataFrame) -> pd.DataFrame:
        """Columns converted and labelled."""
        frame = channels_in_words(frame)
        frame = frame.assign(**{name: frame[name].map(value_in_words, "ignore") for name in _CODED if name in frame})
        return pd.DataFrame({self.label(str(name)): self.value(str(name), frame[name]) for name in frame})


METRIC = Shown()
