"""The pages after the decision: the week, the debrief and the record."""

import datetime
from pathlib import Path

import numpy as np
import pandas as pd

from favadlib.display import pictures
from favadlib.display.charts import Chart, Picture
from favadlib.findings import InputError, finding
from favadlib.simulator.boxes import SHOWN, readable_figure, said
from favadlib.simulator.debrief import Debrief, Result
from favadlib.simulator.measured import advice_for
from favadlib.simulator.proof import predicted_m3_day
from favadlib.simulator.round import BUDGET, Round
from favadlib.simulator.scheme import Scheme, Week, scheme_of
from favadlib.simulator.truth import average_level_m, true_n1, true_night_use_m3_h
from favadlib.simulator.zones import VALVE_WEEK, map_of
from favadlib.teaching.practice.outcome import Outcome
from favadlib.tools.reports.printing import ROWS_IN_PRINT, TEMPLATES
from favadlib.tools.reports.report import Section
from favadlib.words.language import formatted, tr
from favadlib.words.names import value_in_words
from favadlib.words.sentences import term

from .before import date_of, logging_in_words, sentences

MOST_COMPLAINTS, DRY_M = 4, 3
RECORD = TEMPLATES.from_string(Path(__file__).with_name("record.html").read_text(encoding="utf-8"))
_ABOUT_A_LESSON = {
    "18_the_valve_itself": ("second_inlet_misled",),
    "07_consumption": ("lost_sales_cost_more",),
    "09_brazil_payback": ("valve_does_not_pay", "other_control_pays_more", "advice_was_not_taken"),
    "10_night_flow": ("night_use_was_too_low", "night_use_was_too_high", "gave_up_too_soon", "little_was_lost"),
    "11_zone_test": (
        *("days_were_too_few", "week_was_busier", "days_were_holidays", "houses_were_left_short"),
        *(
            "setting_was_a_guess",
            "setting_was_too_low",
            "setting_was_too_high",
            "setting_was_sometimes_high",
            "nothing_was_logged",
        ),
    ),
    "15_site_visit": (
        *("logger_was_misplaced", "logger_read_wrongly", "no_logger_was_there"),
        *("valve_was_too_large", "valve_was_too_small"),
    ),
}
LESSON_FOR = {code: lesson for lesson, codes in _ABOUT_A_LESSON.items() for code in codes}


def map_of_the_week(played: Round, week: Week) -> Chart:
    logging = played.log_in_use
    return map_of(played.zone).chart({"A": logging.azp, "C": logging.critical} if logging else {}, week.short_places)


def scheme_in_words(scheme: Scheme | None) -> str:
    if scheme is None:
        return said("you_did_nothing")
    fitted = said("you_fitted", control=scheme.control, size_mm=scheme.size_mm, settings_m=scheme.settings_m)
    return f"{fitted} {said('at_these_flows', flows_m3_h=scheme.flows_m3_h)}" if scheme.flows_m3_h else fitted


def _complaint(week: Week, place: int) -> str:
    pressure_m = week.pressure_m[:, place]
    values = {"time": date_of(VALVE_WEEK[pressure_m.argmin()]), "lowest_m": pressure_m.min(), "place": place}
    hours = np.count_nonzero(week.is_short[:, place]) / 4
    return said("complaint_of_no_water" if pressure_m.min() < DRY_M else "complaint", **values, short_h=hours)


def complaints(week: Week) -> Section:
    places = sorted(week.short_places, key=lambda place: week.pressure_m[:, place].min())
    if not places:
        return Section(term("heading", "no_complaints"), said("nobody_complains"))
    size = {"connections": week.connections_short, "count": len(places)}
    text = said("houses_complain", **size, min_pressure_m=week.zone.world.min_pressure_m)
    points = [_complaint(week, place) for place in places[:MOST_COMPLAINTS]]
    return Section(term("heading", "complaints_now"), text, points=points)


def log_after(log: pd.DataFrame) -> Section:
    return Section("", picture=Picture(said("about_the_log_after"), pictures.logged(log)))


def _estimates(played: Round) -> dict[str, float | None]:
    own = {"night_use_m3_h": readable_figure(played, "night_use_m3_h")}
    if (logging := played.log_in_use) and logging.azp is not None:
        own["azp_level_m"] = played.zone.world.network.level_m[logging.azp]
    try:
        options = [each.option for each in advice_for(played).candidates.values()]
    except InputError:
        options = []
    if options:
        own["leakage_m3_day"] = options[0].zone.leakage_m3_day
        own["n1"] = options[0].zone.n1 if played.test_in_use else None
    return own


def _expected_worth(played: Round, outcome: Outcome) -> float | None:
    try:
        candidate = advice_for(played).candidates.get(outcome.control)
    except InputError:
        return None
    return candidate.row.get("net_present_value") if candidate else None


def truth_table(played: Round, week: Week) -> pd.DataFrame:
    zone, own = played.zone, _estimates(played)
    truth = {"night_use_m3_h": true_night_use_m3_h(zone), "azp_level_m": average_level_m(zone)}
    truth |= {"n1": true_n1(zone), "leakage_m3_day": zone.leakage_m3_day}
    if week.outcome:
        own |= {"predicted_m3_day": predicted_m3_day(played)}
        own |= {"reported_m3_day": readable_figure(played, "reported_m3_day")}
        truth |= dict.fromkeys(["predicted_m3_day", "reported_m3_day"], week.outcome.leakage_saved_m3_day)

        own["net_present_value"] = _expected_worth(played, week.outcome)
        truth["net_present_value"] = week.outcome.net_present_value

    def text(name: str, value: float | None) -> str:
        return said("not_estimated") if value is None else SHOWN.rounded(name, value)

    rows = [(term("estimate", name), text(name, own.get(name)), text(name, true)) for name, true in truth.items()]
    logged = list(dict.fromkeys(each.critical for each in played.logs if each.critical))
    places = [said("place", place=logged) if logged else said("not_estimated"), said("place", place=week.lowest_place)]
    return pd.DataFrame([(term("estimate", "critical"), *places), *rows], columns=[" ", tr("Yours"), tr("The truth")])


def _with_its_settings(outcome: Outcome) -> str:
    ends_m = list(dict.fromkeys(round(float(end(outcome.valve.settings_m)), 1) for end in (np.min, np.max)))
    return said("control_and_settings", control=value_in_words(outcome.control), settings_m=ends_m)


def _scheme_column(outcome: Outcome | None, spent: float, as_found: Week) -> list[str]:
    if outcome is None:
        name, figures = tr("Nothing"), (0.0, as_found.lowest_m, as_found.connections_short, 0.0)
    else:
        name, worth = _with_its_settings(outcome), outcome.net_present_value
        figures = (outcome.leakage_saved_m3_day, outcome.lowest_pressure_m, outcome.connections_short, worth)
    saved_m3_day, lowest_m, short, worth = figures
    amounts = SHOWN.rounded("saved_m3_day", saved_m3_day), SHOWN.rounded("lowest_m", lowest_m)
    return [name, *amounts, formatted(short, ","), SHOWN.rounded("net_present_value", worth - spent)]


def best_table(played: Round, judged: Debrief) -> pd.DataFrame:
    as_found = Week(played.zone, None, None)
    names = [term("estimate", name) for name in ("decision", "saved", "lowest", "short", "worth")]
    columns = {tr("Yours"): (judged.week.outcome, played.spent), tr("The best that we found"): (judged.best, 0)}
    return pd.DataFrame({" ": names} | {title: _scheme_column(*each, as_found) for title, each in columns.items()})


def verdict(played: Round, judged: Debrief) -> list[Section]:
    """How it went, and why."""
    outcome = judged.week.outcome
    values = {"connections": judged.week.connections_short, "lowest_m": judged.week.lowest_m, "cost": played.spent}
    code = {Result.WELL: "went_well" if outcome else "nothing_was_right", Result.HUNTS: "size_was_wrong"}
    code |= {Result.SHORT: "houses_ran_short", Result.SLIGHTLY_SHORT: "houses_ran_slightly_short"}
    code |= {Result.LOST_MONEY: "scheme_lost_money", Result.GAINED_LESS: "more_was_possible"}
    found = finding(code[judged.result], **values, net_present_value=judged.gain)
    heading, text = found.worded(SHOWN, "heading"), found.worded(SHOWN)
    about = "smaller_loss" if judged.result is Result.WELL else "costliest"
    return [Section(heading, text), Section(term("heading", about), judged.costliest.worded(SHOWN))]


def comparisons(played: Round, judged: Debrief) -> list[Section]:
    hidden = [term("surprise", each) for each in played.zone.surprises]
    best = said("about_the_best" if judged.best else "best_was_nothing")
    if judged.week.outcome and judged.week.connections_short:
        best += f" {said('short_is_no_gain')}"
    return [
        *([Section(term("heading", "remarks"), points=sentences(judged.remarks))] if judged.remarks else []),
        Section(
            term("heading", "truth"),
            said("about_the_truth") if judged.week.outcome else "",
            truth_table(played, judged.week),
        ),
        Section(term("heading", "best"), best, best_table(played, judged)),
        *([Section(term("heading", "surprises"), points=hidden)] if hidden else []),
    ]


def record_html(played: Round, judged: Debrief) -> str:
    """One sheet, for a trainer."""
    jobs = [finding("paid_job", job=job) for job in played.jobs]
    done = [logging_in_words(each) for each in played.logs]
    done.append(said("you_spent_on" if jobs else "you_spent", cost=played.spent, budget=BUDGET, jobs=jobs))
    sections = [Section("", " ".join([*done, scheme_in_words(scheme_of(played))]))]
    sections += [*verdict(played, judged), *comparisons(played, judged)]
    made = {"name": played.typed.get("name", "").strip() or "________", "today": datetime.date.today()}
    return RECORD.render(
        title=played.title,
        made_by=said("record_by", **made, attempt=played.attempt, lesson=LESSON_FOR[judged.costliest.code][:2]),
        sections=sections,
        most_rows=ROWS_IN_PRINT,
    )
