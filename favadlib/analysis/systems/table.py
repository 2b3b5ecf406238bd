"""The systems table: its columns, their defaults, and what becomes of a bad row."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from favadlib.findings import Finding, Findings, InputError, doubt, finding, refused
from favadlib.methods.checks import POSITIVE, Limits, limits_of
from favadlib.methods.consumption import N3_INSIDE
from favadlib.words.language import msg

from .remarks import REMARKS, add_problems, has_remarks, no_remarks

Columns = Mapping[str, np.ndarray]

SIZE = ("mains_km", "connections", "pressure_m")
BALANCE = ("supplied_ml_year", "authorised_ml_year", "apparent_losses_ml_year")
BURSTS = ("mains_bursts_year", "service_bursts_year")
SCHEME = ("new_pressure_m", *BURSTS, "rate_of_rise_m3_day_year", "intervention_cost", "water_cost_per_m3")
INCOME = ("consumption_ml_year", "outside_pct", "tariff_per_m3")
RENEWAL = ("renewal_cost", "renewal_in_years", "life_extension_years", "discount_rate_pct")


@dataclass(frozen=True)
class Default:
    """What stands in for a blank. A value of NaN means that a rule works it out, or that a result is left out."""

    value: float
    source: str


_PLANNING_RULE = msg("The 2010 planning rule: 1.0 at high burst frequencies, scaled down by us to 0 at the reference")
DEFAULTS = {
    "private_pipe_km": Default(0, msg("Ours: meters stand at the property line")),
    "max_pressure_cut_pct": Default(np.nan, msg("Ours: 0.8 of the cut in average pressure, as in the 2007 example")),
    "n1": Default(1, msg("Fantozzi & Lambert (2007), for bursts where pipe materials are not known")),
    "icf": Default(1, msg("Ours: background leakage is at its unavoidable level")),
    "unreported_mains_bursts_year": Default(0, msg("Ours: none counted")),
    "unreported_service_bursts_year": Default(0, msg("Ours: none counted")),
    "mains_burst_factor": Default(np.nan, _PLANNING_RULE),
    "service_burst_factor": Default(np.nan, _PLANNING_RULE),
    "mains_repair_cost": Default(0, msg("Ours: no saving on mains repairs is claimed")),
    "service_repair_cost": Default(0, msg("Ours: no saving on service repairs is claimed")),
    "scheme_cost": Default(np.nan, msg("None: no payback is given")),
    "consumption_ml_year": Default(0, msg("Ours: no loss of income is counted")),
    "n3_inside": Default(N3_INSIDE, msg("The 2010 review, for homes without roof tanks")),
    "renewal_cost": Default(0, msg("Ours: no deferred renewal is counted")),
}


def supplied_share(columns: Columns) -> np.ndarray:
    """Of the day. Pipes leak only while they are full, as WB-EasyCalc has it."""
    return np.nan_to_num(columns["supply_hours_day"], nan=24) / 24


def require_columns(systems: pd.DataFrame, names: Iterable[str]) -> None:
    if not isinstance(systems, pd.DataFrame) or systems.empty:
        raise refused("not_a_systems_table")
    if missing := [name for name in names if name not in systems]:
        advice = systems.attrs.get("advice") or finding("add_the_column")  # the reader may have better advice
        raise refused("columns_missing", names=missing, advice=advice)
    if systems.columns.has_duplicates:
        raise refused("column_twice", name=systems.columns[systems.columns.duplicated()][0])


def _impossible(name: str, limits: Limits, cell: Any, value: float) -> Finding:
    return doubt(
        "impossible_cell",
        name=name,
        allowed=limits.allowed,
        given=cell if isinstance(cell, float) else str(cell),
        value=str(cell) if np.isnan(value) else value,
    )


def read_columns(systems: pd.DataFrame, names: Iterable[str], problems: np.ndarray) -> dict[str, np.ndarray]:
    """The named columns as floats, NaN where blank or absent. An impossible value is added to its row's problems."""
    had_none = ~has_remarks(problems)
    columns = {name: np.full(len(systems), np.nan) for name in names}
    for name in [name for name in columns if name in systems]:
        given, limits = systems[name], POSITIVE if name in SIZE else limits_of(name)
        columns[name] = pd.to_numeric(given, errors="coerce").to_numpy(float, na_value=np.nan)
        bad = given.notna().to_numpy() & ~limits.allow(columns[name]) & had_none
        if bad.any():
            wrong = [_impossible(name, limits, *pair) for pair in zip(given[bad], columns[name][bad], strict=True)]
            add_problems(problems, bad, wrong)
    return columns


def require_values(
    columns: Columns, problems: np.ndarray, names: Iterable[str], only: bool | np.ndarray = True
) -> None:
    had_none = ~has_remarks(problems)  # a cell that could not be read is blank too, and already has its reason
    for name in names:
        add_problems(problems, np.isnan(columns[name]) & only & had_none, doubt("blank_cell", name=name))


@dataclass(frozen=True)
class Rows:
    """A checked table. `columns` has the good rows with their blanks filled, and `blanks` says where those were."""

    columns: Columns
    blanks: Columns
    problems: np.ndarray
    findings: Findings

    @property
    def is_good(self) -> np.ndarray:
        return ~has_remarks(self.problems)

    def _for_all_rows(self, remarks: np.ndarray) -> np.ndarray:
        cells = no_remarks(len(self.problems))
        cells[self.is_good] = remarks
        return cells

    def beside(self, systems: pd.DataFrame, results: Mapping[str, Any]) -> pd.DataFrame:
        """A copy of the whole table, with the results of its good rows added."""
        found = pd.DataFrame(results, index=np.flatnonzero(self.is_good))
        found = found.reindex(range(len(systems))).set_axis(systems.index)
        found = found.fillna(dict.fromkeys(found.select_dtypes(exclude="number"), ""))
        remarks = {name: self._for_all_rows(results[name]) for name in REMARKS if name in results}
        found = found.assign(**remarks, problem=self.problems)
        return pd.concat([systems.drop(columns=found.columns, errors="ignore"), found], axis=1)


def usable_rows(systems: pd.DataFrame, columns: Columns, problems: np.ndarray) -> Rows:
    """Bad rows raise, unless the table has a `problem` column to record them in and some row is good."""
    good, found = ~has_remarks(problems), []
    if not good.all():
        first = int(np.argmin(good))
        row = systems["row"].iloc[first] if "row" in systems else systems.index[first]
        reason = doubt("bad_row", row=str(row), problems=problems[first])
        if "problem" not in systems or not good.any():
            raise InputError(reason)
        found.append(doubt("bad_rows", count=(~good).sum(), rows=len(good), first=reason))
    filled = {name: values[good] for name, values in columns.items()}
    blanks = {name: np.isnan(filled[name]) for name in DEFAULTS if name in filled}
    for name, blank in blanks.items():
        filled[name][blank] = DEFAULTS[name].value
    if "n3_inside" in blanks:  # it does nothing where no water is sold
        blanks["n3_inside"] &= filled["consumption_ml_year"] > 0
    return Rows(filled, blanks, problems, found)
