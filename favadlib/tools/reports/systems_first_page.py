"""The first page of the report on one town, or on a table of systems."""

import pandas as pd

from favadlib.analysis.decide.systems import SystemsDecision, leakage_today
from favadlib.analysis.decide.systems_study import SystemsStudy
from favadlib.display import pictures
from favadlib.display.charts import Picture
from favadlib.words.labels import Shown
from favadlib.words.sentences import say

from .first_page import first_page
from .report import Section

WEIGHTY_DEFAULTS = ("max_pressure_cut_pct", "mains_burst_factor", "service_burst_factor", "n1", "icf")
REPAIR_COSTS = ("mains_repair_cost", "service_repair_cost")
CHECKS = ("log_the_highest_houses", "check_fire_flows", "test_each_zone")
MOST_NOTES = 2


def _the_scheme(row: pd.Series, shown: Shown) -> list[str]:
    rises = row["srell_after_ml_year"] > row["srell_before_ml_year"]
    said = [say("srell_rises" if rises else "srell_falls", shown, **row)]
    if row["excess_losses_ml_year"] > 0:
        said.append(say("loses_above_srell", shown, **row))
    return [*said, say("fewer_bursts", shown, **row)]


def _main_inputs(row: pd.Series, shown: Shown) -> str:
    said = [say("main_inputs", shown, **row)]
    if guessed := [name for name in WEIGHTY_DEFAULTS if name in row["defaults_used"]]:
        said.append(say("we_assumed", default=guessed))
    return " ".join(said)


def systems_first_page(decision: SystemsDecision, study: SystemsStudy, shown: Shown) -> list[Section]:
    if (row := decision.row) is None:
        return first_page(decision, shown)
    said = " ".join(found.worded(shown) for found in leakage_today(row, decision.name, study.country_income))
    today = [said] if said else []
    if decision.money is None:
        return first_page(decision, shown, details=today)
    details = []
    if decision.reason.code != "leader_is_not_trusted":  # no advice may be drawn from such figures
        repairs = [say("repairs_are_worth_more", shown, **row)] if decision.repairs_are_worth_more else []
        details += [*today, *repairs, *_the_scheme(row, shown)]
    details.append(_main_inputs(row, shown))
    if (count := len(study.schemes)) > 1:
        details.append(say("schemes_that_gain", count=count, sure=decision.sure_count))
    charts = [
        pictures.components(row, shown),
        pictures.savings(row, shown, decision.money.upkeep_cost_year, row["excess_saving"]),
    ]
    notes = [say("note_a_flag", shown, flag=flag) for flag in decision.other_flags[:MOST_NOTES]]
    return first_page(
        decision,
        shown,
        note=say("no_repair_costs") if set(REPAIR_COSTS) <= set(row["defaults_used"]) else "",
        details=details,
        money_title=say("money_for_system", name=decision.name),
        picture=Picture(say("parts_of_srell"), charts),
        checks=[*map(say, CHECKS), *notes],
    )
