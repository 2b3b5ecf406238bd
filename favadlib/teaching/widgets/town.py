"""One town's inputs, in the words of the lessons."""

import pandas as pd

from favadlib.display import markup
from favadlib.words.labels import Shown, words
from favadlib.words.language import msg, tr, translated

from .page import show
from .working import shortened

WORDING = {
    "mains_km": (msg("Length of mains"), "km"),
    "connections": (msg("Service connections"), ""),
    "private_pipe_km": (msg("Private pipe, from the property line to the meter"), "km"),
    "pressure_m": (msg("Average pressure before"), "m"),
    "new_pressure_m": (msg("Average pressure after"), "m"),
    "max_pressure_cut_pct": (msg("Cut in maximum pressure"), "%"),
    "n1": (msg("N1 for bursts"), ""),
    "icf": (msg("Infrastructure condition factor, ICF"), ""),
    "mains_bursts_year": (msg("Reported bursts on mains"), msg("a year")),
    "service_bursts_year": (msg("Reported bursts on services"), msg("a year")),
    "unreported_service_bursts_year": (msg("Unreported bursts on services"), msg("a year")),
    "mains_burst_factor": (msg("Burst factor for mains"), ""),
    "service_burst_factor": (msg("Burst factor for services"), ""),
    "mains_repair_cost": (msg("Cost of one repair of a main"), msg("dollars")),
    "service_repair_cost": (msg("Cost of one repair of a service"), msg("dollars")),
    "rate_of_rise_m3_day_year": (msg("Rate of rise"), msg("m³ a day, each year")),
    "intervention_cost": (msg("Cost of one survey of the whole town"), msg("dollars")),
    "water_cost_per_m3": (msg("Cost of producing water"), msg("dollars a m³")),
}


def town_table(town: pd.Series) -> None:
    """Show a row of a table of systems as a list, with money in dollars."""
    rows = []
    for name, value in town.items():
        wording, unit = WORDING.get(
            str(name), (words(str(name)), Shown(currency=translated("dollars", "noun")).unit(str(name)))
        )
        rows.append((tr(wording), value if isinstance(value, str) else shortened(value), tr(unit)))
    show(
        markup.table(pd.DataFrame(rows, columns=[tr("Input"), tr("Value"), tr("Unit")])),
        f"A table of {len(rows)} rows",
    )
