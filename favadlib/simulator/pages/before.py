"""The pages before the decision. They say only what an engineer could know."""

import numpy as np
import pandas as pd

from favadlib.analysis.decide.valve_study import COSTS
from favadlib.analysis.decide.zone_study import step_test_of
from favadlib.analysis.leakage.site import estimate_night_use_m3_h
from favadlib.analysis.logs.cleaning import cleaned
from favadlib.analysis.logs.log import CRITICAL, INFLOW
from favadlib.analysis.valves.sizing import valve_duty
from favadlib.display import pictures
from favadlib.display.charts import Picture
from favadlib.findings import Findings, InputError
from favadlib.simulator.boxes import SHOWN, readable_figure, said
from favadlib.simulator.measured import Advice, as_measured, log_of, settings_of, steps_of, study_of, with_defaults
from favadlib.simulator.round import BUDGET, DAYS_TO_MEASURE, JOB_COSTS, LOGGER_COST, METER_COST, Job, Logging, Round
from favadlib.simulator.scheme import Scheme, Week, predicted
from favadlib.simulator.visits import VISITS
from favadlib.simulator.zones import pressures_as_found_m
from favadlib.teaching.practice.loggers import FIRST_MONDAY
from favadlib.teaching.practice.zone import PracticeZone
from favadlib.tools.reports.report import Section, said_once
from favadlib.words.language import cached_by_language, tr
from favadlib.words.names import value_in_words
from favadlib.words.sentences import term

HIGH_PRESSURE_M = 70


def sentences(findings: Findings) -> list[str]:
    return [each.text for each in said_once(findings, SHOWN)]


def date_of(day: float) -> pd.Timestamp:
    return FIRST_MONDAY + pd.Timedelta(minutes=round(1440 * day))


def people_in(zone: PracticeZone) -> int:
    """As many as would use, by the rule of lesson 15, the night use that the zone's engineer is told."""
    return int(round(zone.told_use.houses_m3_h / float(estimate_night_use_m3_h(1)), -1))


def _complaints(zone: PracticeZone) -> list[str]:
    as_found, connections = Week(zone, None, None), zone.world.network.connections
    high = int(connections[pressures_as_found_m(zone).max(axis=0) > HIGH_PRESSURE_M].sum())
    low = said("complaints_of_low_pressure", places=as_found.short_places, count=len(as_found.short_places))
    return [
        low if as_found.short_places else said("no_complaints_of_low_pressure"),
        *([said("complaints_of_high_pressure")] if high else []),
        said("complaints_of_bursts", cost=zone.settings["repair_cost_year"]),
    ]


def _facts(zone: PracticeZone) -> list[str]:
    world, told = zone.world, zone.settings
    size = {"connections": int(world.network.connections.sum()), "people": people_in(zone)}
    facts = [said("brief_size", **size, billed_m3_day=told["billed_m3_day"])]
    large_m3_h = round(zone.told_use.large_users_m3_h, 1)
    facts.append(said("brief_large_users", large_m3_h=large_m3_h) if large_m3_h else said("brief_no_large_users"))
    facts.append(said("brief_valve" if world.valve else "brief_no_valve"))
    if world.export_is_metered:
        facts.append(said("brief_export"))
    if days := world.households.holidays:
        facts.append(said("brief_holidays", first=date_of(days[0]), last=date_of(days[-1])))
    return [*facts, said("brief_calendar", today=date_of(0), weekend=term("choice", told["weekend"]))]


def _prices(zone: PracticeZone) -> Section:
    told = zone.settings
    costs = [(value_in_words(str(control)), SHOWN.text("cost", told[name])) for control, name in COSTS.items()]
    prices = {name: told[name] for name in ("water_cost_per_m3", "tariff_per_m3")}
    text = said("brief_prices", **prices, upkeep_cost=told["upkeep_cost_year"], years=told["appraisal_years"])
    return Section(
        term("heading", "prices"), text, pd.DataFrame(costs, columns=[tr("Valve and control"), tr("Quoted cost")])
    )


def brief(played: Round) -> list[Section]:
    zone = played.zone
    task = said("brief_task", min_pressure_m=zone.world.min_pressure_m, budget=BUDGET, days=DAYS_TO_MEASURE)
    return [
        Section(term("heading", "task"), task),
        Section(term("heading", "zone"), points=_facts(zone)),
        Section(term("heading", "complaints"), points=_complaints(zone)),
        _prices(zone),
    ]


def about_loggers() -> Section:
    costs = dict(zip(("meter_cost", "meter_day_cost", "cost", "day_cost"), METER_COST + LOGGER_COST, strict=True))
    return Section("", said("loggers_task", **costs), points=[said("about_the_azp"), said("about_the_critical_point")])


def connections_by_level(zone: PracticeZone) -> Section:
    """The sum that lesson 15 teaches is done here, because a zone has too many places to do it by hand."""
    homes = zone.nodes.iloc[1:]
    level_m = np.average(homes["level_m"], weights=homes["connections"])
    return Section("", said("average_level", level_m=level_m))


def logging_in_words(logging: Logging) -> str:
    places = [said("place", place=place) if place else said("no_place") for place in (logging.azp, logging.critical)]
    return said("logging", first=date_of(logging.first_day), count=logging.days, azp=places[0], critical=places[1])


@cached_by_language
def log_picture(zone: PracticeZone, logging: Logging) -> Section:
    log = cleaned(log_of(zone, logging), ())
    text = [said("about_the_log")]
    if CRITICAL in log.readings and log.readings[CRITICAL].notna().any():
        text.append(said("lowest_in_the_log", lowest_m=log.readings[CRITICAL].min()))
    if len(log.set_aside):
        text.append(said("about_the_crosses"))
    return Section("", picture=Picture(" ".join(text), pictures.logged(log)))


def night_flow(played: Round) -> Section:
    zone, study = played.zone, study_of(played)
    told = {"people": people_in(zone), "large_m3_h": round(zone.told_use.large_users_m3_h, 1)}
    text = f"{said('usual_night_flow', flow_m3_h=study.night_flow_m3_h)} {said('estimate_the_night_use', **told)}"
    return Section(term("heading", "night_use"), text)


def night_leakage(played: Round) -> str:
    if (use_m3_h := readable_figure(played, "night_use_m3_h")) is None:
        return ""
    flows = {"flow_m3_h": round(study_of(played).night_flow_m3_h, 1), "use_m3_h": use_m3_h}
    leakage_m3_h = flows["flow_m3_h"] - use_m3_h
    return said("leakage_at_night" if leakage_m3_h > 0 else "no_leakage_left", **flows, leakage_m3_h=leakage_m3_h)


def _step_test(played: Round, logging: Logging) -> list[str]:
    zone, use_m3_h = as_measured(played), readable_figure(played, "night_use_m3_h")
    if (steps := steps_of(zone, played.test_made)) is None:
        return []
    made = said("test_was_made", first_m3_h=steps[INFLOW].iloc[:20].mean(), lowest_m3_h=steps[INFLOW].min())
    if use_m3_h is None:
        return [made, said("test_needs_the_night_use")]
    chosen = with_defaults(settings_of(played, logging, use_m3_h))
    try:
        fit, found = step_test_of(steps, study_of(played).log, chosen)
    except InputError as error:
        return [made, error.worded(SHOWN), said("test_cannot_be_used")]
    return [made, *([said("test_gives", n1=fit.n1, low=fit.low, high=fit.high)] if fit else []), *sentences(found)]


def job_label(job: Job) -> str:
    return said("pay_for", job=job, cost=JOB_COSTS[job])


def job_result(played: Round, job: Job) -> str:
    """It is empty until the job has been paid for."""
    if job is Job.STEP_TEST:
        return " ".join(_step_test(played, played.log_in_use)) if played.log_in_use else ""
    return " ".join(sentences(VISITS[job](played.zone))) if job in played.visits else ""


def _beside_the_advice(played: Round, advice: Advice) -> list[str]:
    """The tool's own words are for a form, which has no map and only one log."""
    notes = [said("several_logs", count=len(played.logs))] if len(played.logs) > 1 else []
    if any(each.code == "higher_house" for each in advice.study.findings):
        notes.insert(0, said("highest_place", place=1 + int(played.zone.world.network.level_m[1:].argmax())))
    return notes


def advice_sections(played: Round, advice: Advice) -> list[Section]:
    reason, rows = advice.decision.reason, []
    for control, each in advice.candidates.items():
        worths = (each.row.get(f"net_present_value{end}", np.nan) for end in ("", "_low", "_high"))
        best, low, high = (SHOWN.rounded("saving", worth) for worth in worths)
        rows.append(
            (
                value_in_words(str(control)),
                round(each.option.leakage_saved_m3_day),
                best,
                said("range", low=low, high=high),
            )
        )
    text = " ".join([reason.worded(SHOWN), *_beside_the_advice(played, advice)])
    columns = [tr("Control"), SHOWN.label("leakage_saved_m3_day"), tr("Net present value"), tr("Its 95% limits")]
    return [
        Section(said("tool_says", heading=reason.worded(SHOWN, "heading")), text),
        *([Section("", said("about_the_options"), pd.DataFrame(rows, columns=columns))] if rows else []),
    ]


def prediction(played: Round, scheme: Scheme) -> tuple[str, bool]:
    """And whether it needs a caution."""
    option = predicted(played, scheme)
    pressures = {"lowest_m": max(option.critical_min_m, 0), "min_pressure_m": option.min_pressure_m}
    if not option.keeps_minimum:
        return said("tool_predicts_too_little", **pressures), True
    text = said("tool_predicts", saved_m3_day=option.leakage_saved_m3_day, **pressures)
    duty = valve_duty(option)
    if duty.may_cavitate:
        text += f" {said('tool_fears_cavitation')}"
    if np.isnan(size_mm := duty.size_mm):
        return text, False
    return f"{text} {said('tool_advises_a_size', size_mm=size_mm)}", (scheme.size_mm or size_mm) < size_mm
