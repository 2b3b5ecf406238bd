"""The decision on one town, or on a table of systems: which scheme leads, and whether to go ahead with it."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from favadlib.analysis.systems.appraisal import INPUTS
from favadlib.analysis.systems.flags import SERIOUS, Flag, is_trusted
from favadlib.analysis.systems.ranking import SPREADS
from favadlib.findings import Finding, Findings, finding, found_if

from .decision import Chosen, Decision, Money, Verdict, by_worth, money_of
from .systems_study import SystemsStudy, full_names

LOWEST_AVERAGE_M = 20


@dataclass(frozen=True, eq=False)
class SystemsDecision(Decision):
    """`row` has the inputs and results of the leading scheme, and `other_flags` those that are not the reason.

    `sure_count` is the number of schemes that can be trusted to gain.
    """

    name: str = ""
    row: pd.Series | None = None
    other_flags: tuple[Flag, ...] = ()
    sure_count: int = 0

    @property
    def repairs_are_worth_more(self) -> bool:
        """Whether the losses above the economic level cost more in a year than the scheme saves."""
        return self.row is not None and self.row["excess_losses_cost"] > max(self.row["annual_saving_today"], 0)


def _first_serious(row: pd.Series) -> Flag | None:
    return next((flag for flag in row["flags"] if flag in SERIOUS), None)


def _not_trusted(row: pd.Series, name: str, flag: Flag) -> Finding:
    if flag is Flag.PART_DAY_SUPPLY:
        return finding("no_scheme_for_part_day", fault=finding("part_day_town", hours=float(row["supply_hours_day"])))
    return finding("leader_is_not_trusted", name=name, flag=flag)


def leakage_today(row: pd.Series, name: str, income: str) -> Findings:
    """Nothing, where the row has no ILI or a negative one."""
    if pd.isna(row.get("ili", np.nan)) or not row["ili_band"]:
        return []
    codes = {"A": "leakage_is_low", "B": "leakage_is_moderate", "C": "leakage_is_high", "D": "leakage_is_very_high"}
    return [finding(codes[row["ili_band"]], name=name, ili=row["ili"]), finding("scale_of_the_ili", income=income)]


def _without_schemes(study: SystemsStudy) -> Finding:
    rows = study.results.dropna(subset="ili")
    trusted = rows[is_trusted(rows)]
    if trusted.empty:
        return finding("no_row_is_trusted", name=full_names(rows)[0], flag=_first_serious(rows.iloc[0]))
    worst = trusted.nlargest(1, "ili")
    today = leakage_today(worst.iloc[0], full_names(worst)[0], study.country_income)
    hours = pd.to_numeric(worst.iloc[0].get("supply_hours_day", 24), errors="coerce")
    today += found_if(hours < 24, finding("part_day_town", hours=hours))
    today += found_if(len(trusted) > 1, finding("highest_of_the_rows", count=len(trusted)))
    return finding(
        "no_scheme",
        name=full_names(worst)[0],
        ili=worst["ili"].iloc[0],
        today=today,
        needed=study.no_appraisal or finding("what_a_scheme_needs"),
    )


def _with_inputs_as_floats(leader: pd.DataFrame) -> pd.Series:
    """The table keeps each input as it was given, which may be as text, as a Decimal or not at all."""
    inputs = leader.reindex(columns=sorted(set(INPUTS))).apply(pd.to_numeric, errors="coerce").astype(float)
    return leader.assign(**inputs).iloc[0]


def _as_of_today(row: pd.Series) -> dict[str, float]:
    """With today's figures in the places of the paper's."""
    return {**row, **{name.replace("_today", ""): value for name, value in row.items() if "_today" in name}}


def _verdict(row: pd.Series, name: str, money: Money) -> tuple[Verdict, Finding]:
    """The first rule that applies decides. docs/decisions.md has them as a table."""
    if flag := _first_serious(row):
        return Verdict.MEASURE, _not_trusted(row, name, flag)
    if money.annual_saving.best <= 0:
        return Verdict.NOTHING, finding("saves_no_money", name=name)
    if np.isnan(money.cost.best):
        return Verdict.PRICES, finding("needs_scheme_price", name=name)
    pressures = {column: row[column] for column in ("pressure_m", "new_pressure_m")}
    if row["new_pressure_m"] < LOWEST_AVERAGE_M:
        return Verdict.MEASURE, finding("average_too_low", name=name, **pressures)
    return by_worth(money, finding("lower_the_pressure", name=name, **pressures))


def decide_systems(study: SystemsStudy, chosen: Chosen) -> SystemsDecision:
    schemes = study.schemes
    if schemes.empty:
        return SystemsDecision(Verdict.MEASURE, _without_schemes(study))
    leader = schemes.head(1)
    row, name = _with_inputs_as_floats(leader), full_names(leader)[0]
    most = row["matters_most_today"]
    swing = row[f"swing_today_{most}"] if most else 0
    money = money_of(
        _as_of_today(row), SPREADS["scheme_cost"], float(np.nan_to_num(row["upkeep_cost_year"])), most, swing, chosen
    )
    other_flags = tuple(flag for flag in row["flags"] if flag is not _first_serious(row))
    sure_count = int((is_trusted(schemes) & (schemes["net_present_value_today_low"] > 0)).sum())
    verdict, reason = _verdict(row, name, money)
    applies = Flag.PART_DAY_SUPPLY not in row["flags"]
    return SystemsDecision(verdict, reason, money if applies else None, name, row, other_flags, sure_count)
