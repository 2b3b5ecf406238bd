"""Every input of a table of systems and every default that stood in for one, so that a colleague can check them."""

from collections import Counter

import numpy as np
import pandas as pd

from favadlib.analysis.decide.systems_study import full_names
from favadlib.analysis.systems.table import BALANCE, DEFAULTS
from favadlib.tools.files.columns.vocabulary import SYSTEM_FIELDS
from favadlib.words.labels import Shown, words
from favadlib.words.language import tr, trn
from favadlib.words.sentences import say

from .report import Section, by_default

Rows = list[tuple[str, str, str]]
FIGURES = [name for name, field in SYSTEM_FIELDS.items() if field.kind != "text"]
SIDE_BY_SIDE, MOST_LISTED = 6, 24


def _given(row: pd.Series, shown: Shown) -> dict[str, str]:
    figures = pd.to_numeric(row.filter(FIGURES), errors="coerce").dropna()
    return {str(name): shown.exact(str(name), value) for name, value in figures.items()}


def _worked_out(name: str, row: pd.Series) -> float:
    """A default that a rule gives, from the results that it led to."""
    cut_pct = row["max_pressure_cut_used_pct"]
    if name.endswith("burst_factor"):
        return row[name.replace("factor", "reduction_pct")] / cut_pct if cut_pct else 0
    return cut_pct if name == "max_pressure_cut_pct" else np.nan


def _defaults(row: pd.Series, shown: Shown) -> dict[str, str]:
    values = {name: DEFAULTS[name].value for name in row["defaults_used"]}
    values |= {name: _worked_out(name, row) for name, value in values.items() if np.isnan(value)}
    return {name: tr("Not given") if np.isnan(value) else shown.text(name, value) for name, value in values.items()}


def inputs_of_one(results: pd.DataFrame, shown: Shown) -> Rows:
    """Nothing, where there are several systems."""
    if len(results) > 1:
        return []
    given, defaults = _given(results.iloc[0], shown), _defaults(results.iloc[0], shown)
    sources = {"real_losses_ml_year": say("given_or_from_the_balance")} if set(BALANCE) <= set(given) else {}
    rows = [(words(name), text, sources.get(name, tr("Your input"))) for name, text in given.items()]
    return rows + [(words(name), text, by_default(DEFAULTS[name].source)) for name, text in defaults.items()]


def defaults_of_many(results: pd.DataFrame, shown: Shown) -> Rows:
    counts, rows = Counter(results["defaults_used"] if len(results) > 1 else ()), []
    for name, default in DEFAULTS.items():
        if count := sum(n for used, n in counts.items() if name in used):
            value = say("differs_by_system") if np.isnan(default.value) else shown.text(name, default.value)
            blank = trn("{name}, blank in {count:,} row", "{name}, blank in {count:,} rows", count, name=words(name))
            rows.append((blank, value, by_default(default.source)))
    return rows


def _side_by_side(rows: pd.DataFrame, shown: Shown) -> pd.DataFrame:
    columns = [
        _given(row, shown) | {name: f"{text} *" for name, text in _defaults(row, shown).items()}
        for _, row in rows.iterrows()
    ]
    names = [name for name in FIGURES if any(name in column for column in columns)]
    cells = [[words(name), *(column.get(name, "") for column in columns)] for name in names]
    return pd.DataFrame(cells, columns=[tr("Input"), *full_names(rows)])


def inputs_of_many(results: pd.DataFrame, shown: Shown) -> list[Section]:
    if len(results) == 1:
        return []
    listed = results.head(MOST_LISTED)
    first, *others = (
        _side_by_side(listed.iloc[start : start + SIDE_BY_SIDE], shown) for start in range(0, len(listed), SIDE_BY_SIDE)
    )
    text = say("about_the_inputs") if len(listed) == len(results) else say("about_the_first_inputs", count=len(listed))
    return [Section(tr("The inputs of each system"), text, first), *(Section("", table=table) for table in others)]
