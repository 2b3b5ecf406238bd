"""The business case for one logged zone. It goes as far as the inputs allow, and says what the rest needs."""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import pandas as pd

from ..charts import Picture
from ..methods.checks import InputError, collected_warnings, warn_if
from ..systems.ranking import SPREAD_SOURCES
from ..zone.log import CHANNELS, log_faults, require_log
from ..zone.night_flow import FEWEST_NIGHTS, MNF, night_flows, rate_of_rise
from ..zone.option import ValveOption
from ..zone.payback import SPREADS
from ..zone.steps import N1Fit, fit_n1
from ..zone.valves import ZoneTest
from . import pictures, saved, valves
from . import settings as choices
from .labels import Shown, counted
from .report import Report, Section, assumptions_table, spread_rows

TEST_DAYS = 7
Values = dict[str, Any]


def _period(text: str) -> Any:
    return tuple(re.split(r"\s*(?:to|-|–)\s*", text))


def _n1(steps: pd.DataFrame | None, values: Values) -> tuple[float | N1Fit, Section]:
    if values["n1"] is not None:
        warn_if(steps is not None, "Your own N1 is used, and not the step test. Leave N1 blank to use the test.")
        return values["n1"], Section("Leakage exponent", f"N1 is {values['n1']:.2f}, as you gave it.")
    if steps is None or values["night_use_m3_h"] is None:
        text = "N1 is taken as 1.0, the 2010 review's default. A step test, with the night use, would measure it."
        return 1.0, Section("Leakage exponent", text)
    fit = fit_n1(steps, values["night_use_m3_h"], values["settling_minutes"])
    text = f"The step test gives N1 = {fit.n1:.2f}, with a 95% interval of {fit.low:.2f} to {fit.high:.2f}."
    picture = Picture("The settled steps on log scales.", [pictures.step_fit(fit, choices.shown_by(values))])
    return fit, Section("Leakage exponent", text, picture=picture)


def _night_section(nights: pd.DataFrame, shown: Shown) -> Section:
    if nights[MNF].isna().all():
        raise InputError("No night has a sound inflow reading. Check the flow's column, and the quiet hours.")
    typical = shown.text(MNF, nights[MNF].median())
    text = f"The minimum night flow is {typical}, the median of {counted(int(nights[MNF].count()), 'night')}."
    rise = None
    if (nights["note"] == "").sum() >= FEWEST_NIGHTS:
        try:
            rise = rate_of_rise(nights, nights["night_day_factor_h"].median() if "leakage_m3_day" in nights else 24)
        except InputError as error:
            warn_if(True, str(error))
        else:
            text += f" Its rate of rise is {shown.text('_m3_day_year', rise.m3_day_year)}."
    chart = pictures.nights(nights, rise, shown)
    picture = Picture("The minimum flow of each night.", [chart]) if len(nights) > 2 else None
    return Section("Night flows", text, shown.table(nights.reset_index().drop(columns="lowest_hour")), picture)


def _test_days(log: pd.DataFrame, values: Values) -> pd.DataFrame:
    try:
        first, last = (
            values[name] and pd.to_datetime(values[name], format="%Y-%m-%d") for name in ("first_day", "last_day")
        )
    except ValueError:
        raise InputError("Write the first and last day as year-month-day, such as 2025-05-13.") from None
    complete = log.dropna().index
    end = (
        last + pd.Timedelta(days=1)
        if last
        else (complete if len(complete) else log.index)[-1] + pd.Timedelta(seconds=1)
    )
    days = log[(log.index >= (first or end - pd.Timedelta(days=TEST_DAYS))) & (log.index < end)]
    if days.empty:
        raise InputError(f"No reading falls in the chosen days. The log runs from {log.index[0]} to {log.index[-1]}.")
    if len(days) < len(log):
        span = f"{days.index[0]:%d %B %Y} to {days.index[-1]:%d %B %Y}"
        warn_if(True, f"The valves are set from {span} only. Choose days that include your highest demand.")
    return days


def _options(log: pd.DataFrame, n1: float | N1Fit, values: Values) -> tuple[list[ValveOption], list[float | None]]:
    site = {name: values[name] for name in (*choices.LEVELS, "night_use_m3_h", "n3")}
    zone = ZoneTest(_test_days(log, values), n1=n1, night=_period(values["quiet_hours"]), **site)
    minimum, night = values["min_pressure_m"], _period(values["timer_night"])
    options, costs = zone.options(minimum, night), [values[name] for name in choices.VALVE_COSTS]
    day_m, night_m = values["own_setting_m"], values["own_night_setting_m"]
    if day_m is None:
        warn_if(night_m is not None, "Your night setting is not tried until you give your own setting for the day.")
        return options, costs
    timed = night_m is not None
    own = zone.time_modulated(minimum, night, (day_m, night_m)) if timed else zone.fixed_outlet(minimum, day_m)
    return [*options, replace(own, name="Your setting")], [*costs, costs[timed]]


def zone_report(
    log: pd.DataFrame,
    steps: pd.DataFrame | None = None,
    progress: Callable[[float], None] | None = None,
    **settings: Any,
) -> Report:
    """The case for a log from `read_log`, with a step test if there is one. docs/files.md lists the settings.

    `results` has a row per valve option or, where the inputs do not reach that far, a row per night.
    """
    given = choices.stated(choices.ZONE, settings)
    values = choices.with_defaults(choices.ZONE, given)
    shown, assumed = choices.shown_by(values), choices.assumptions(choices.ZONE, given)
    logged = (name for name in CHANNELS[1:] if name in log and log[name].notna().any())
    log = require_log(log, (CHANNELS[0], *logged))
    lacking = [name for name in CHANNELS if name not in log]
    lacking += [name for name in (*choices.LEVELS, "night_use_m3_h") if values[name] is None]
    with collected_warnings() as cautions:
        n1, exponent = _n1(steps, values)
        known = (n1.n1 if isinstance(n1, N1Fit) else n1) if "azp_pressure_m" in log else None
        results = night_flows(log, _period(values["quiet_hours"]), values["night_use_m3_h"], known)
        sections = [_night_section(results, shown), exponent]
        summary = f"{sections[0].text} Valve options also need: {', '.join(map(shown.label, lacking))}."
        if not lacking:
            options, costs = _options(log, n1, values)
            results, summary, compared = valves.compare(options, costs, values, shown, progress)
            sections = [*compared, *sections]
    if values["n1"] is None:
        assumed.append(("N1", f"{n1.n1 if isinstance(n1, N1Fit) else n1:.2f}", exponent.text))
    if "annual_saving" in results:
        sampled = {name: factor for name, factor in SPREADS.items() if name != "n1" or not isinstance(n1, N1Fit)}
        assumed += spread_rows(sampled, SPREAD_SOURCES)
    if len(faults := log_faults(log)):
        sections.append(Section("Faults in the log", table=shown.table(faults)))
    sheets = [section for section in sections if section.table is not None]
    title, inputs = f"Pressure management: {values['zone_name']}", saved.zone_inputs(log, steps)
    return Report(title, summary, cautions, sections, assumptions_table(assumed), results, sheets, inputs, given)
