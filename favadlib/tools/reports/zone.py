"""The business case for one logged zone. It goes as far as the inputs allow, and says what the rest needs."""

from typing import Any

import pandas as pd

from favadlib.analysis.decide.choice import n3_of, spreads_for
from favadlib.analysis.decide.decision import Chosen
from favadlib.analysis.decide.zone import night_flow_findings, studied_and_decided
from favadlib.analysis.decide.zone_study import ZoneStudy
from favadlib.analysis.leakage.azp import azp_spread
from favadlib.analysis.leakage.night_flow import AT_ONE_PRESSURE, MNF
from favadlib.analysis.leakage.rise import is_at_one_pressure
from favadlib.analysis.logs.cleaning import CleanLog, cleaned_as_chosen
from favadlib.analysis.logs.log import AZP, INFLOW, Log, checked_log
from favadlib.analysis.systems.ranking import SPREAD_SOURCES, Progress
from favadlib.analysis.valves.payback import USUAL_N3
from favadlib.display import pictures
from favadlib.display.charts import Picture
from favadlib.methods.bursts import PLANNING_FACTOR
from favadlib.words.labels import Shown, words
from favadlib.words.language import formatted, local_figures, msg, tr
from favadlib.words.sentences import say

from . import saved, valves
from . import settings as choices
from .case import Kind, Role
from .filing import files_used
from .report import Report, Section, assumptions_table, by_default, in_the_chosen_language, range_row, spread_rows
from .zone_first_page import zone_first_page


def _exponent_section(study: ZoneStudy, has_steps: bool, chosen: Chosen, shown: Shown) -> Section:
    title = tr("Leakage exponent")
    if fit := study.step_test:
        picture = Picture(tr("The settled steps on log scales."), [pictures.step_fit(fit, shown)])
        return Section(title, say("n1_from_step_test", n1=fit.n1, low=fit.low, high=fit.high), picture=picture)
    if chosen["n1"] is not None:
        return Section(title, say("n1_as_given", n1=study.n1))
    return Section(
        title, say("n1_needs_night_use" if has_steps and chosen["night_use_m3_h"] is None else "n1_needs_step_test")
    )


def _night_section(study: ZoneStudy, shown: Shown) -> Section:
    nights, text = study.nights, " ".join(found.worded(shown) for found in night_flow_findings(study))
    corrected = study.rise and is_at_one_pressure(nights)
    charted = nights.assign(**{MNF: nights[AT_ONE_PRESSURE]}) if corrected else nights
    caption = (
        tr("The minimum flow of each night, at one pressure.") if corrected else tr("The minimum flow of each night.")
    )
    picture = Picture(caption, [pictures.nights(charted, study.rise, shown)]) if len(nights) > 2 else None
    listed = nights[nights[MNF].notna() | (nights["note"] != "")]  # the others were left out by the user
    return Section(tr("Night flows"), text, shown.table(listed.reset_index().drop(columns="lowest_hour")), picture)


def cleaning_sections(log: CleanLog, shown: Shown) -> list[Section]:
    sections = []
    if len(log.set_aside):
        text = tr("These readings are not used. To use one, type its date and time, or its kind of fault, under Keep.")
        picture = Picture(tr("The log, with crosses on the readings that were set aside."), pictures.logged(log, shown))
        sections.append(Section(tr("Readings set aside"), text, shown.table(log.set_aside), picture))
    if len(log.surges):
        text = tr("They are not counted in the maximum pressure, because a valve setting does not remove them.")
        sections.append(Section(tr("Surges"), text, shown.table(log.surges)))
    if len(others := log.faults[~log.faults["fault"].isin(log.set_aside["fault"])]):
        sections.append(Section(tr("Faults in the log"), table=shown.table(others)))
    return sections


def _assumptions(study: ZoneStudy, given: Chosen, about_n1: str, is_sampled: bool) -> pd.DataFrame:
    worked_out = ["n1", "n3", *(["burst_factor"] if is_sampled else [])]
    stated = {name: value for name, value in given.items() if value is not None or name not in worked_out}
    rows = choices.assumptions(choices.ZONE, stated)
    shown = choices.shown_by(choices.with_defaults(choices.ZONE, given))
    for found in (each for each in study.findings if each.code == "azp_estimated"):
        rows.append((words(AZP), shown.text(AZP, found.values["mean_m"]), found.worded(shown, "label")))
    if given["n1"] is None:
        rows.append(("N1", formatted(study.n1, ".2f"), about_n1))
    if given["n3"] is None:
        rows.append(
            (
                "N3",
                formatted(n3_of(given), ".2g"),
                say("usual_n3" if given["outside_pct"] is None else "n3_from_outside_use"),
            )
        )
    if is_sampled:
        if given["burst_factor"] is None:
            rows.append(
                (
                    tr("Burst factor"),
                    formatted(PLANNING_FACTOR, "g"),
                    by_default(msg("The 2010 review, for a zone that bursts often")),
                )
            )
        every = spreads_for(given, azp_spread(study.findings))
        spreads = {name: factor for name, factor in every.items() if name != "n1" or not study.step_test}
        n3, one_azp = spreads.pop("n3"), spreads.pop("one_azp")
        uneven = {"n3": local_figures(f"± {USUAL_N3 * (n3 - 1):g}")}
        uneven["one_azp"] = tr("× {more:.2g} or ÷ {less:.3g}", more=one_azp**0.5, less=one_azp)
        rows += spread_rows(spreads, SPREAD_SOURCES)
        rows += [range_row(name, text) for name, text in uneven.items()]
    return assumptions_table(rows)


@in_the_chosen_language
def zone_report(
    log: pd.DataFrame | Log,
    steps: pd.DataFrame | None = None,
    progress: Progress = None,
    *,
    language: str | None = None,
    boxes: choices.Boxes = None,
    **settings: Any,
) -> Report:
    """The case for a log from `read_log`, with a step test if there is one. docs/files.md lists the settings.

    `results` has a row per valve option or, where the inputs do not reach that far, a row per night.
    `language` is "en", "es" or "pt". Only a form gives `boxes`.

    >>> import favadlib as fv
    >>> log = fv.read_log(fv.data_path("zones/simulated_hillside.csv"))
    >>> report = zone_report(log, **fv.read_settings(fv.data_path("samples/zone_settings.csv")))
    >>> print(report.verdict, report.first_page[0].title, sep=". ")
    go. We recommend: Fit a valve with flow modulation
    """
    given = choices.stated(choices.ZONE, settings)
    if isinstance(log, CleanLog):  # its choices become settings, so that a saved workbook has them
        given |= {name: given[name] or "; ".join(made) or None for name, made in log.choices.items()}
    chosen = choices.with_defaults(choices.ZONE, given)
    log = cleaned_as_chosen(log, chosen["keep"] or (), chosen["leave_out"] or ())
    checked_log(log, [INFLOW])
    study, decision = studied_and_decided(log, steps, chosen, progress)

    shown = choices.shown_by(chosen, boxes)
    exponent = _exponent_section(study, steps is not None, chosen, shown)
    sections = [_night_section(study, shown), exponent, *cleaning_sections(log, shown)]
    results, summary = study.nights, decision.reason.worded(shown)
    if study.valves and decision.best:
        results, summary = study.valves.table(), valves.summary(decision.best, decision.keeps_present_valve, shown)
        sections = [*valves.sections(study.valves, decision.best, results, chosen, shown), *sections]
    return Report(
        title=say("named_title", name=chosen["zone_name"]),
        summary=summary,
        sections=sections,
        assumptions=_assumptions(study, given, exponent.text, "annual_saving" in results),
        results=results,
        sheets=[section for section in sections if section.table is not None],
        inputs=saved.zone_inputs(log.logged, steps, shown),
        settings=given,
        first_page=zone_first_page(decision, study, chosen, shown),
        decision=decision,
        kind=Kind.ZONE,
        about=choices.in_a_line(chosen, ("min_pressure_m", "night_use_m3_h", "water_cost_per_m3")),
        files=files_used(Role.LOG, log.logged) + files_used(Role.STEPS, steps),
    ).with_findings(study.findings, shown)
