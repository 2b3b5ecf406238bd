"""One town's inputs, in the words of the lessons."""

import pandas as pd

from favadlib.display import markup
from favadlib.words.labels import Shown, words

from .page import show
from .working import shortened

WORDING = {
    "mains_km": ("Length of mains", "km"),
    "connections": ("Service connections", ""),
    "private_pipe_km": ("Private pipe, from the property line to the meter", "km"),
    "pressure_m": ("Average pressure before", "m"),
    "new_pressure_m": ("Average pressure after", "m"),
    "max_pressure_cut_pct": ("Cut in maximum pressure", "%"),
    "n1": ("N1 for bursts", ""),
    "icf": ("Infrastructure condition factor, ICF", ""),
    "mains_bursts_year": ("Reported bursts on mains", "a year"),
    "service_bursts_year": ("Reported bursts on services", "a year"),
    "unreported_service_bursts_year": ("Unreported bursts on services", "a year"),
    "mains_burst_factor": ("Burst factor for mains", ""),
    "service_burst_factor": ("Burst factor for services", ""),
    "mains_repair_cost": ("Cost of one repair of a main", "dollars"),
    "service_repair_cost": ("Cost of one repair of a service", "dollars"),
    "rate_of_rise_m3_day_year": ("Rate of rise", "m³ a day, each year"),
    "intervention_cost": ("Cost of one survey of the whole town", "dollars"),
    "water_cost_per_m3": ("Cost of producing water", "dollars a m³"),
}


def town_table(town: pd.Series) -> None:
    """Show a row of a table of systems as a list, with money in dollars."""
    rows = []
    for name, value in town.items():
        wording, unit = WORDING.get(str(name), (words(str(name)), Shown(currency="dollars").unit(str(name))))
        rows.append((wording, value if isinstance(value, str) else shortened(value), unit))
    show(markup.table(pd.DataFrame(rows, columns=["Input", "Value", "Unit"])), f"A table of {len(rows)} rows")
