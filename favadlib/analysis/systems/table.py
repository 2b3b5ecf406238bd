"""The systems table: its columns, their defaults, and what becomes of a bad row."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from favadlib.methods.checks import POSITIVE, DataWarning, InputError, limits_of, warn, warn_if
from favadlib.methods.consumption import N3_INSIDE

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


_PLANNING_RULE = "The 2010 planning rule: 1.0 at high burst frequencies, scaled down by us to 0 at the reference"
DEFAULTS = {
    "private_pipe_km": Default(0, "Ours: meters stand at the property line"),
    "max_pressure_cut_pct": Default(np.nan, "Ours: 0.8 of the cut in average pressure, as in the 2007 example"),
    "n1": Default(1, "Fantozzi & Lambert (2007), for bursts where pipe materials are not known"),
    "icf": Default(1, "Ours: background leakage is at its unavoidable level"),
    "unreported_mains_bursts_year": Default(0, "Ours: none counted"),
    "unreported_service_bursts_year": Default(0, "Ours: none counted"),
    "mains_burst_factor": Default(np.nan, _PLANNING_RULE),
    "service_burst_factor": Default(np.nan, _PLANNING_RULE),
    "mains_repair_cost": Default(0, "Ours: no saving on mains repairs is claimed"),
    "service_repair_cost": Default(0, "Ours: no saving on service repairs is claimed"),
    "scheme_cost": Default(np.nan, "None: no payback is given"),
    "consumption_ml_year": Default(0, "Ours: no loss of income is counted"),
    "n3_inside": Default(N3_INSIDE, "The 2010 review, for homes without roof tanks"),
    "renewal_cost": Default(0, "Ours: no deferred renewal is counted"),
}


def supplied_share(columns: Columns) -> np.ndarray:
    """Of the day. Pipes leak only while they are full, as WB-EasyCalc has it."""
    return np.nan_to_num(columns["supply_hours_day"], nan=24) / 24


def add_text(texts: np.ndarray, where: np.ndarray, text: str | np.ndarray) -> None:
    """Append `text` to the chosen rows of an object array of messages."""
    texts[where] = np.where(texts[where] == "", text, texts[where] + "; " + text)


def require_columns(systems: pd.DataFrame, names: Iterable[str]) -> None:
    if not isinstance(systems, pd.DataFrame) or systems.empty:
        raise InputError("systems must be a DataFrame with at least one row. fv.read_systems makes one from a file.")
    if missing := [name for name in names if name not in systems]:
        advice = systems.attrs.get("advice", "Add the column, or name it with `columns`.")  # the reader may have some
        raise InputError(f"The systems table lacks {', '.join(missing)}. {advice}")
    if systems.columns.has_duplicates:
        raise InputError(f"The column {systems.columns[systems.columns.duplicated()][0]} is there twice. Keep one.")


def read_columns(systems: pd.DataFrame, names: Iterable[str]) -> tuple[dict[str, np.ndarray], np.ndarray]:
    """The named columns as floats, NaN where blank or absent, and each row's problems so far."""
    problems = np.full(len(systems), "", dtype=object)
    if "problem" in systems:
        problems[:] = systems["problem"].astype(object).fillna("")
    unflagged = problems == ""
    columns = {name: np.full(len(systems), np.nan) for name in names}
    for name in [name for name in columns if name in systems]:
        given, limits = systems[name], POSITIVE if name in SIZE else limits_of(name)
        columns[name] = pd.to_numeric(given, errors="coerce").to_numpy(float, na_value=np.nan)
        bad = given.notna().to_numpy() & ~limits.allow(columns[name]) & unflagged
        if bad.any():
            add_text(problems, bad, f"{name} must be {limits.wording}, but is " + given[bad].map(str).to_numpy(object))
    return columns, problems


def require_values(
    columns: Columns, problems: np.ndarray, names: Iterable[str], only: bool | np.ndarray = True
) -> None:
    unflagged = problems == ""  # a cell that could not be read is blank too, and already has its reason
    for name in names:
        add_text(problems, np.isnan(columns[name]) & only & unflagged, f"{name} is blank, but needs a number")


@dataclass(frozen=True)
class Rows:
    """A checked table. `columns` and `defaults_used` hold the good rows only, with their blanks filled."""

    columns: Columns
    defaults_used: np.ndarray
    problems: np.ndarray

    def beside(self, systems: pd.DataFrame, results: Mapping[str, object]) -> pd.DataFrame:
        """A copy of the whole table, with the results of its good rows added."""
        found = pd.DataFrame(results, index=np.flatnonzero(self.problems == ""))
        found = found.reindex(range(len(systems))).set_axis(systems.index)
        text_columns = found.select_dtypes(exclude="number")
        found = found.fillna(dict.fromkeys(text_columns, "")).assign(problem=self.problems)
        return pd.concat([systems.drop(columns=found.columns, errors="ignore"), found], axis=1)


def usable_rows(systems: pd.DataFrame, columns: Columns, problems: np.ndarray) -> Rows:
    """Bad rows raise, unless the table has a `problem` column to record them in and some row is good."""
    good = problems == ""
    if not good.all():
        first = int(np.argmin(good))
        reason = f"Row {systems['row'].iloc[first] if 'row' in systems else systems.index[first]}: {problems[first]}."
        if "problem" not in systems or not good.any():
            raise InputError(reason)
        warn(f"{(~good).sum():,} of {len(good):,} rows could not be worked out. {reason}", DataWarning)
    filled = {name: values[good] for name, values in columns.items()}
    defaults_used = np.full(good.sum(), "", dtype=object)
    for name in [name for name in DEFAULTS if name in filled]:
        blank = np.isnan(filled[name])
        filled[name][blank] = DEFAULTS[name].value
        if name == "n3_inside":  # it does nothing where no water is sold
            blank &= filled["consumption_ml_year"] > 0
        add_text(defaults_used, blank, name)
    return Rows(filled, defaults_used, problems)


def flag_rows(conditions: Columns) -> np.ndarray:
    """Each row's cautions as text, with one warning for each kind."""
    flags = np.full(len(next(iter(conditions.values()))), "", dtype=object)
    for text, where in conditions.items():
        add_text(flags, where, text)
        warn_if(where, f"{where.sum():,} of {len(where):,} systems: {text}.")
    return flags
