"""The business case for one logged zone. It goes as far as the inputs allow, and says what the rest needs."""

import re
from dataclasses import replace
from typing import Any

import pandas as pd

from favadlib.analysis.leakage.night_flow import AT_ONE_PRESSURE, MNF, night_flows
from favadlib.analysis.leakage.rise import FEWEST_NIGHTS, rate_of_rise
from favadlib.analysis.leakage.site import warn_of_part_day_supply
from favadlib.analysis.leakage.steps import N1Fit, fit_n1
from favadlib.analysis.logs.cleaning import CleanLog, clean_log
from favadlib.analysis.logs.log import AZP, CHANNELS, INFLOW, Log, checked_log
from favadlib.analysis.systems.ranking import SPREAD_SOURCES, Progress
from favadlib.analysis.valves.controls import ZoneTest
from favadlib.analysis.valves.payback import SPREADS
from favadlib.display import pictures
from favadlib.display.charts import Picture
from favadlib.methods.checks import InputError, collected_warnings, warn, warn_if
from favadlib.words.labels import Shown
from favadlib.words.numbers import counted

from . import saved, valves, zone_decision
from . import settings as choices
from .report import Report, Section, assumptions_table, spread_rows
from .settings import Chosen

TEST_DAYS = pd.Timedelta(days=7)


def _period(text: str | None) -> Any:
    return tuple(re.split(r"\s*(?:to|-|–)\s*", text)) if text else None


def _exponent(steps: pd.DataFrame | None, chosen: Chosen) -> tuple[float, N1Fit | None, Section]:
    """N1, the step test's fit if it came from one, and the section that says so."""
    if chosen["n1"] is not None:
        warn_if(steps is not None, "Your own N1 is used, and not the step test. Leave N1 blank to use the test.")
        return chosen["n1"], None, Section("Leakage exponent", f"N1 is {chosen['n1']:.2f}, as you gave it.")
    if steps is None or chosen["night_use_m3_h"] is None:
        lacking = "a step test and the night use" if steps is None else "the night use, which your step test needs"
        text = f"N1 is taken as 1.0, the 2010 review's default. To measure it, give {lacking}."
        return 1.0, None, Section("Leakage exponent", text)
    fit = fit_n1(steps, chosen["night_use_m3_h"], chosen["settling_minutes"], chosen["leak_law"])
    text = f"The step test gives N1 = {fit.n1:.2f}, with 95% limits of {fit.low:.2f} to {fit.high:.2f}."
    picture = Picture("The settled steps on log scales.", [pictures.step_fit(fit, choices.shown_by(chosen))])
    return fit.n1, fit, Section("Leakage exponent", text, picture=picture)


def _night_section(nights: pd.DataFrame, shown: Shown) -> Section:
    if nights[MNF].isna().all():
        raise InputError(
            "No night has a usable inflow. Check its column, Quiet hours and Leave out. "
            "The method needs a continuous supply."
        )
    typical = shown.text(MNF, nights[MNF].median())
    text = f"The minimum night flow is {typical}, the median of {counted(int(nights[MNF].count()), 'night')}."
    rise = None
    if nights[MNF].count() >= FEWEST_NIGHTS:
        factors_h = nights.get("night_day_factor_h", pd.Series()).dropna()
        try:
            rise = rate_of_rise(nights, factors_h.median() if len(factors_h) else 24)
            text += f" Its rate of rise is {shown.text('_m3_day_year', rise.m3_day_year)}."
        except InputError as error:
            warn(str(error))
    corrected = rise and AT_ONE_PRESSURE in nights and nights[AT_ONE_PRESSURE].notna().any()
    chart = pictures.nights(nights.assign(**{MNF: nights[AT_ONE_PRESSURE]}) if corrected else nights, rise, shown)
    caption = "The minimum flow of each night, at one pressure." if corrected else "The minimum flow of each night."
    picture = Picture(caption, [chart]) if len(nights) > 2 else None
    listed = nights[nights[MNF].notna() | (nights["note"] != "")]  # the others were left out by the user
    return Section("Night flows", text, shown.table(listed.reset_index().drop(columns="lowest_hour")), picture)


def _date(text: str) -> pd.Timestamp:
    try:
        return pd.to_datetime(text, format="%Y-%m-%d")
    except ValueError:
        raise InputError("Write the first and last day as year-month-day, such as 2025-05-13.") from None


def _test_days(log: CleanLog, first_day: str | None, last_day: str | None) -> CleanLog:
    """The chosen days, or else the week up to the last time at which every channel was read."""
    times, complete = log.readings.index, log.with_all(CHANNELS).readings.index
    last_time = complete[-1] if len(complete) else times[-1]
    end = _date(last_day) + pd.Timedelta(days=1) if last_day else last_time + pd.Timedelta(seconds=1)
    start = _date(first_day) if first_day else end - TEST_DAYS
    days = log.readings[(times >= start) & (times < end)]
    if days.empty:
        raise InputError(f"No reading falls in the chosen days. The log runs from {times[0]} to {times[-1]}.")
    if len(days) < len(times):
        span = f"{days.index[0]:%d %B %Y} to {days.index[-1]:%d %B %Y}"
        warn(f"The valves are set from {span} only. Choose days that include your highest demand.")
    return log.between(start, end)


def _options(log: CleanLog, n1: float | N1Fit, chosen: Chosen) -> tuple[ZoneTest, list[valves.Costed]]:
    """The four kinds of valve, then the user's own setting if there is one; and what each costs."""
    days = _test_days(log, chosen["first_day"], chosen["last_day"])
    site = {name: chosen[name] for name in (*choices.LEVELS, "night_use_m3_h", "n3", "leak_law")}
    zone = ZoneTest(days, n1=n1, night=_period(chosen["quiet_hours"]), **site)
    minimum, night = chosen["min_pressure_m"], _period(chosen["timer_night"])
    options = list(zip(zone.options(minimum, night), [chosen[name] for name in choices.VALVE_COSTS], strict=True))
    day_m, night_m = chosen["own_setting_m"], chosen["own_night_setting_m"]
    if day_m is None:
        warn_if(night_m is not None, "Your night setting is not tried until you give your own setting for the day.")
        return zone, options
    if night_m is None:
        own, cost = zone.fixed_outlet(minimum, day_m), chosen["fixed_outlet_cost"]
    else:
        own, cost = zone.time_modulated(minimum, night, (day_m, night_m)), chosen["time_modulation_cost"]
    return zone, [*options, (replace(own, name=valves.OWN), cost)]


def cleaning_sections(log: CleanLog, shown: Shown) -> list[Section]:
    sections = []
    if len(log.set_aside):
        text = "These readings are not used. To use one, type its date and time, or its kind of fault, under Keep."
        picture = Picture("The log, with crosses on the readings that were set aside.", pictures.logged(log, shown))
        sections.append(Section("Readings set aside", text, shown.table(log.set_aside), picture))
    if len(log.surges):
        text = "They are not counted in the maximum pressure, because a valve setting does not remove them."
        sections.append(Section("Surges", text, shown.table(log.surges)))
    if len(others := log.faults[~log.faults["fault"].isin(log.set_aside["fault"])]):
        sections.append(Section("Faults in the log", table=shown.table(others)))
    return sections


def zone_report(
    log: pd.DataFrame | Log, steps: pd.DataFrame | None = None, progress: Progress = None, **settings: Any
) -> Report:
    """The case for a log from `read_log`, with a step test if there is one. docs/files.md lists the settings.

    `results` has a row per valve option or, where the inputs do not reach that far, a row per night.
    """
    given = choices.stated(choices.ZONE, settings)
    if isinstance(log, CleanLog):  # its choices become settings, so that a saved workbook has them
        given |= {name: given[name] or "; ".join(made) or None for name, made in log.choices.items()}
    chosen = choices.with_defaults(choices.ZONE, given)
    shown, assumed = choices.shown_by(chosen), choices.assumptions(choices.ZONE, given)
    log = clean_log(checked_log(log, [INFLOW]), chosen["keep"] or (), chosen["leave_out"] or ())
    lacking = [name for name in CHANNELS if name not in log.readings or log.readings[name].isna().all()]
    lacking += [name for name in (*choices.LEVELS, "night_use_m3_h") if chosen[name] is None]
    serious: list[str] = []  # only from the step test, and from the days that set the valve
    with collected_warnings(serious) as of_n1:
        warn_of_part_day_supply(chosen["supply_hours_day"])
        n1, fit, exponent = _exponent(steps, chosen)
    with collected_warnings() as of_nights:
        for_days = None if AZP in lacking else n1
        quiet_hours = _period(chosen["quiet_hours"])
        results = night_flows(log, quiet_hours, chosen["night_use_m3_h"], for_days, chosen["leak_law"])
        sections = [_night_section(results, shown), exponent]
    summary = f"{sections[0].text} Valve options also need: {', '.join(map(shown.label, lacking))}."
    if is_part_day := chosen["supply_hours_day"] < 24:
        summary = f"{serious[0]} So no valve is worked out."
    page, of_valves = zone_decision.without_options(summary), []
    if not lacking and not is_part_day:
        with collected_warnings(serious) as of_valves:
            found = valves.candidates(*_options(log, fit or n1, chosen), chosen, progress)
            results = valves.results_table(found, chosen["fire_flow_m3_h"])
        summary, sections = valves.summary(found, chosen), [*valves.sections(found, results, chosen), *sections]
        page = valves.with_own_setting(zone_decision.zone_first_page(found, serious, chosen), found, chosen)
    cautions = list(dict.fromkeys([*of_n1, *of_nights, *of_valves]))
    if chosen["n1"] is None:
        assumed.append(("N1", f"{n1:.2f}", exponent.text))
    if "annual_saving" in results:
        sampled = {name: factor for name, factor in SPREADS.items() if name != "n1" or not fit}
        assumed += spread_rows(sampled, SPREAD_SOURCES)
    sections += cleaning_sections(log, shown)
    sheets = [section for section in sections if section.table is not None]
    title, inputs = f"Pressure management: {chosen['zone_name']}", saved.zone_inputs(log.logged, steps)
    return Report(title, summary, cautions, sections, assumptions_table(assumed), results, sheets, inputs, given, page)
