"""Why houses ran short: how many metres each of the learner's choices took from them."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from favadlib.analysis.logs.log import INFLOW, INLET, UPSTREAM
from favadlib.analysis.valves.sizing import SMALLEST_DROP_M, size_for_mm, valve_kv
from favadlib.findings import Finding, InputError, finding
from favadlib.teaching.practice.surprises import Surprise
from favadlib.teaching.practice.world import quarter_hours

from .round import Logging, Round
from .scheme import Scheme, Week, advised, week_with
from .zones import pressures_as_found_m


class Choice(NamedTuple):
    """`size` is what it cost: in metres of pressure where houses ran short, and otherwise in money."""

    size: float
    finding: Finding


def costliest_of(choices: list[Choice]) -> Choice:
    return max(choices, key=lambda choice: choice.size)


def needed_size_mm(log: pd.DataFrame) -> tuple[float, float]:
    """By the rule of lesson 15, and the smallest Kv of the week."""
    drop_m = np.maximum(log[UPSTREAM] - log[INLET], SMALLEST_DROP_M).to_numpy()
    kv = np.asarray(valve_kv(log[INFLOW].to_numpy(), drop_m, 0))
    return size_for_mm(kv.max(), log[INFLOW].max()), float(kv.min())


def _of_the_log(logging: Logging, unlimited: Week, place: int) -> list[Choice]:
    """How far the logger at this place could mislead: by where it stood, by its days, and by its own error."""
    zone, choices = unlimited.zone, []
    there_m, errors = float(unlimited.pressure_m[:, place].min()), zone.world.instruments
    places = {"place": place, "true_place": unlimited.lowest_place, "there_m": there_m, "lowest_m": unlimited.lowest_m}
    choices.append(Choice(there_m - unlimited.lowest_m, finding("logger_was_misplaced", **places)))
    logged_m = zone.world.run(quarter_hours(logging.first_day, logging.days)).pressure_m[:, place].min()
    busier_m = float(logged_m - pressures_as_found_m(zone)[:, place].min())
    code = "days_were_too_few" if logging.days < 7 else "week_was_busier"
    if set(zone.world.households.holidays) & set(range(logging.first_day, logging.end_day)):
        code = "days_were_holidays"
    choices.append(Choice(busier_m, finding(code, count=logging.days, busier_m=busier_m)))
    error_m = errors["critical"].bias - errors["inlet"].bias
    return [*choices, Choice(error_m, finding("logger_read_wrongly", error_m=error_m))]


def why_short(played: Round, scheme: Scheme, week: Week) -> Finding:
    logging = played.log_in_use
    unlimited = week_with(week.zone, replace(scheme, size_mm=None), logging)
    choices = []
    if unlimited.outcome:
        sizes = {"size_mm": scheme.size_mm, "needed_mm": needed_size_mm(unlimited.outcome.log)[0]}
        lost_m = unlimited.lowest_m - week.lowest_m
        choices.append(Choice(lost_m, finding("valve_was_too_small", lost_m=lost_m, **sizes)))
    lacking_m = week.zone.world.min_pressure_m - unlimited.lowest_m
    if logging is None or logging.critical is None:
        choices.append(Choice(lacking_m, finding("no_logger_was_there", true_place=week.lowest_place)))
        return costliest_of(choices).finding
    choices += _of_the_log(logging, unlimited, logging.critical)
    try:
        cautious = replace(advised(played, scheme.control, cautious=True), size_mm=None)
    except InputError:
        unexplained_m = lacking_m - sum(max(each.size, 0) for each in choices[1:])
        choices.append(Choice(unexplained_m, finding("setting_was_a_guess", lacking_m=lacking_m)))
    else:
        below_m = week_with(week.zone, cautious, logging).lowest_m - unlimited.lowest_m
        settings = {"own_m": scheme.settings_m, "cautious_m": cautious.settings_m}
        choices.append(Choice(below_m, finding("setting_was_too_low", below_m=below_m, **settings)))
    if Surprise.SECOND_INLET in week.zone.surprises:  # it spoils every prediction, so it answers for the rest
        known_m = sum(max(each.size, 0) for each in choices if each.finding.code != "week_was_busier")
        choices.append(Choice(lacking_m - known_m, finding("second_inlet_misled")))
    return costliest_of(choices).finding
