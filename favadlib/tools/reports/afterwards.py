"""Reports on a finished scheme: the water that it saves, and the change in bursts."""

from typing import Any

import numpy as np
import pandas as pd

from favadlib.analysis.decide.decision import Chosen, Money
from favadlib.analysis.decide.zone_study import step_test_of
from favadlib.analysis.leakage.azp import LEVELS, azp_spread, has_azp, with_azp
from favadlib.analysis.logs.cleaning import CleanLog, cleaned, cleaned_together
from favadlib.analysis.logs.log import AZP, INFLOW, PRESSURES, hours_of
from favadlib.analysis.proof.burst_change import JudgedBursts, judge_bursts
from favadlib.analysis.proof.judgement import judge_valve
from favadlib.analysis.proof.measured import MeasuredSaving, measured_saving
from favadlib.analysis.proof.periods import settled_days
from favadlib.analysis.proof.valve_in_use import check_minimum, lowest_critical_m, quiet_and_busy_outlets_m
from favadlib.analysis.proof.worth import measured_money
from favadlib.analysis.valves.fitness import refuse_uphill_flow
from favadlib.display import pictures
from favadlib.display.charts import BLUE, ORANGE, Chart, Line, Picture, points
from favadlib.findings import Finding, Findings, NotYetError, WithFindings, finding
from favadlib.words.labels import METRIC, Shown
from favadlib.words.language import formatted, tr
from favadlib.words.sentences import say

from . import settings as choices
from .case import Kind
from .first_page import money_table
from .report import Report, Section, assumptions_table, spread_rows

WORTH_SAYING = 0.1  # of the saving


def _required(chosen: Chosen, *names: str) -> None:
    if lacking := [name for name in names if chosen[name] is None]:
        raise NotYetError(finding("type_these", lacking=lacking))


def saving_chart(saving: MeasuredSaving, shown: Shown) -> Chart:
    amounts = {tr("Leakage saved"): saving.leakage_saved_m3_day, tr("Fall in inflow"): saving.inflow_fall_m3_day}
    if saving.predicted_m3_day is not None:
        amounts[tr("Predicted saving")] = saving.predicted_m3_day
    limits = np.full((len(amounts), 2), np.nan)
    limits[0] = saving.low_m3_day, saving.high_m3_day
    values, label = np.array(list(amounts.values())), pictures.axis_label(tr("Water"), "_m3_day", shown)
    values, limits = shown.value("_m3_day", values), shown.value("_m3_day", limits)
    return pictures.with_limits(tr("What the scheme saves"), label, list(amounts), values, limits)


def _parts(saving: MeasuredSaving, n1: float | None, shown: Shown) -> list[str]:
    """Only a known N1 can tell the valve's part from the rest."""
    if n1 is None:
        return [say("predicted_again", shown, valve_m3_day=saving.valve_part_m3_day)]
    said = [say("valves_own_part", shown, n1=n1, valve_m3_day=saving.valve_part_m3_day)]
    if (rest_m3_day := saving.rest_m3_day) is not None:
        said.append(say("repairs_save" if rest_m3_day > 0 else "new_leaks_add", shown, rest_m3_day=abs(rest_m3_day)))
    return said


def _saving_summary(saving: MeasuredSaving, n1: float | None, shown: Shown) -> str:
    limits = {"low_m3_day": saving.low_m3_day, "high_m3_day": saving.high_m3_day}
    code = "scheme_saves" if saving.leakage_saved_m3_day >= 0 else "leakage_is_higher"
    said = [say(code, shown, change_m3_day=abs(saving.leakage_saved_m3_day), **limits)]
    if saving.predicted_m3_day is not None:
        code = "as_predicted" if saving.is_as_predicted else "not_as_predicted"
        said.append(say(code, shown, predicted_m3_day=saving.predicted_m3_day))
    said += _parts(saving, n1, shown)
    fall, rise = saving.inflow_fall_m3_day, saving.use_rise_m3_day
    said.append(say("inflow_fell" if fall >= 0 else "inflow_rose", shown, change_m3_day=abs(fall)))
    if abs(rise) > WORTH_SAYING * abs(saving.leakage_saved_m3_day):
        said.append(say("use_rose" if rise >= 0 else "use_fell", shown, change_m3_day=abs(rise)))
    return " ".join(said)


def _log_after(log: CleanLog, before: CleanLog, shown: Shown) -> Section:
    lowest_m = lowest_critical_m(log)
    said = [say("no_critical_point") if lowest_m is None else say("lowest_after", shown, lowest_m=lowest_m)]
    (_, settled), _findings = settled_days(before, log)  # the saving has said which days are left out
    if outlets_m := quiet_and_busy_outlets_m(settled):
        said.append(say("outlets_after", shown, quiet_m=outlets_m[0], busy_m=outlets_m[1]))
    _, pressures = pictures.logged(log, shown)
    picture = Picture(tr("The zone gets its pressure from the valve. A timer shows as steps."), [pressures])
    return Section(tr("The log after the scheme"), " ".join(said), picture=picture)


def _money_section(money: Money | None, shown: Shown) -> Section:
    if money is None:
        return Section(say("measured_money_title"), say("money_needs_a_price"))
    said = [say("about_the_measured_money")]
    said.append(say("after_upkeep", shown, cost=money.upkeep_cost_year) if money.upkeep_cost_year else say("no_upkeep"))
    if not np.isnan(money.cost.best):
        said.append(say("what_net_present_value_is", years=money.years, rate=money.discount_rate_pct))
    return Section(say("measured_money_title"), " ".join(said), money_table(money, shown))


def _logs(tables: list[pd.DataFrame], chosen: Chosen) -> WithFindings[list[CleanLog]]:
    """Cleaned, and each with an AZP pressure, which may be an estimate."""
    logs, found = [], Findings()
    for log in cleaned_together(tables, chosen["keep"] or (), chosen["leave_out"] or ()):
        log, of_azp = with_azp(log, chosen)
        if of_azp and not has_azp(log):
            raise NotYetError(*of_azp)
        if of_azp:  # the estimate rests on the levels
            refuse_uphill_flow(log.with_all(PRESSURES).readings, [chosen[name] for name in LEVELS])
        logs.append(cleaned(log, [INFLOW, AZP]))
        found += of_azp
    return logs, found


def _known_n1(steps: pd.DataFrame | None, before: CleanLog, chosen: Chosen) -> WithFindings[float | None]:
    fit, found = step_test_of(steps, before, {**chosen, "leak_law": "favad"})
    return fit.n1 if fit else chosen["n1"], found


def _nights_section(saving: MeasuredSaving, results: pd.DataFrame, code: str, shown: Shown) -> Section:
    picture = Picture(tr("The measured saving with its limits, and the fall in inflow."), [saving_chart(saving, shown)])
    return Section(
        tr("Before and after"), say(code, n1=saving.n1), shown.table(results.reset_index(names="log")), picture
    )


def saving_report(
    before: pd.DataFrame,
    after: pd.DataFrame,
    steps: pd.DataFrame | None = None,
    *,
    boxes: choices.Boxes = None,
    **settings: Any,
) -> Report:
    given = choices.stated(choices.SAVING, settings)
    chosen = choices.with_defaults(choices.SAVING, given)
    _required(chosen, "night_use_m3_h")
    (first, second), of_inputs = _logs([before, after], chosen)
    n1, of_steps = _known_n1(steps, first, chosen)
    of_inputs += of_steps
    options = {"predicted_m3_day": chosen["predicted_m3_day"], "n1": n1, "night": hours_of(chosen, "quiet_hours")}
    saving, found = measured_saving(
        first, second, chosen["night_use_m3_h"], azp_spread=azp_spread(of_inputs), **options
    )
    too_low, money = check_minimum(second, chosen["min_pressure_m"]), measured_money(saving, chosen)

    shown = choices.shown_by(chosen, boxes)
    results = saving.nights.assign(leakage_m3_day=[saving.leakage_before_m3_day, saving.leakage_after_m3_day])
    about_n1 = "n1_between_nights" if n1 is None else "n1_of_step_test_for_saving"
    if chosen["n1"] is not None:
        about_n1 = "n1_given_for_saving"
    sections = [_money_section(money, shown), _nights_section(saving, results, about_n1, shown)]
    return Report(
        title=judge_valve(saving, too_low, n1 is not None).worded(shown),
        summary=_saving_summary(saving, n1, shown),
        sections=[*sections, _log_after(second, first, shown)],
        assumptions=assumptions_table(choices.assumptions(choices.SAVING, given) + spread_rows(saving.spreads, {})),
        results=results,
        sheets=[section for section in sections if section.table is not None],
        inputs=pd.DataFrame(),
        settings=given,
        kind=Kind.SAVING,
        about=choices.in_a_line(given, ("zone_name", "night_use_m3_h", "water_cost_per_m3")),
    ).with_findings(too_low + of_inputs + found, shown)


def bursts_chart(judged: JudgedBursts) -> Chart:
    own, others = judged.counts.loc[judged.zone], judged.counts.drop([judged.zone, *judged.left_out])
    top = 1.1 * judged.counts.max(axis=None)
    trend = Line([0, top], [0, top * judged.expected_bursts / own["before"]], tr("Expected with no scheme"), BLUE, "--")
    marks = [trend, points(others["before"], others["after"], tr("Other zones"), BLUE)]
    marks.append(points([own["before"]], [own["after"]], tr("This zone"), ORANGE, "D", 11))
    return Chart(tr("Each zone's bursts"), tr("Bursts before"), tr("Bursts after"), marks, (0, top), (0, top))


def _limits_on_bursts(low_pct: float, high_pct: float) -> str:
    """The limits are on the cut in bursts, so a negative one is a rise."""
    code = "limits_are_fewer" if low_pct >= 0 else "limits_are_fewer_to_more"
    if high_pct < 0:
        code = "limits_are_more"
    return say(code, best=abs(high_pct), worst=abs(low_pct))


def _conclusion(judged: JudgedBursts) -> Finding:
    if not judged.changed:
        return finding("bursts_show_no_change", zone=judged.zone)
    return finding("bursts_fell" if judged.low_pct > 0 else "bursts_rose", zone=judged.zone)


def bursts_summary(judged: JudgedBursts) -> str:
    before, after = judged.counts.loc[judged.zone]
    compared = "fewer_than_expected" if judged.reduction_pct >= 0 else "more_than_expected"
    said = [
        say("bursts_counted", zone=judged.zone, before=before, after=after),
        say(compared, expected=judged.expected_bursts, percent=abs(judged.reduction_pct)),
        _limits_on_bursts(float(judged.low_pct), float(judged.high_pct)),
        _conclusion(judged).text,
    ]
    return " ".join(said)


def bursts_report(bursts: pd.DataFrame, *, boxes: choices.Boxes = None, **settings: Any) -> Report:
    given = choices.stated(choices.BURSTS, settings)
    chosen = choices.with_defaults(choices.BURSTS, given)
    _required(chosen, "zone", "start")
    judged, found = judge_bursts(bursts, chosen["zone"], chosen["start"], chosen["each_side_years"])
    text = say("years_counted", years=chosen["each_side_years"])
    picture = Picture(tr("A zone far below the line had fewer bursts than expected."), [bursts_chart(judged)])
    notes = {judged.zone: tr("This zone")} | dict.fromkeys(judged.left_out, tr("Left out"))
    listed = judged.counts.assign(note=[notes.get(zone, "") for zone in judged.counts.index])
    sections = [Section(tr("Bursts in each zone"), text, Shown().table(listed.reset_index()), picture)]
    read = (tr("Bursts read"), formatted(len(bursts), ","), " ".join(bursts.attrs.get("notes", ())))
    assumed = assumptions_table([*choices.assumptions(choices.BURSTS, given), read])
    title, summary = _conclusion(judged).worded(METRIC, "heading"), bursts_summary(judged)
    report = Report(
        title,
        summary,
        sections,
        assumed,
        judged.counts,
        sections,
        pd.DataFrame(),
        given,
        kind=Kind.BURSTS,
        about=choices.in_a_line(given, ("start",)),
    )
    return report.with_findings(found, choices.shown_by(chosen, boxes))
