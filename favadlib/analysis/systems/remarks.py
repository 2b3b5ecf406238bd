"""The three columns of remarks in a table of systems.

Inside the library each of their cells is a tuple: `flags` holds a `Flag` for each caution, `defaults_used` the names of
blank inputs, and `problem` a finding for each reason that the row cannot be used. They become text only on the way out.
"""

import json
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from favadlib.findings import Finding, doubt
from favadlib.words.labels import METRIC, Shown
from favadlib.words.language import spoken
from favadlib.words.sentences import worded

REMARKS = ("flags", "defaults_used", "problem")
BETWEEN, RECORD = "; ", "problems"


def as_cells(tuples: Iterable[tuple]) -> np.ndarray:
    return np.fromiter(tuples, object)


def no_remarks(count: int) -> np.ndarray:
    return as_cells([()] * count)


def has_remarks(cells: np.ndarray | pd.Series) -> np.ndarray:
    return np.asarray(cells).astype(bool)


def remarks_where(conditions: Mapping[Any, np.ndarray]) -> np.ndarray:
    """For each row, the keys whose condition holds. Few rows differ in this, so each pattern is worked out once."""
    patterns = sum(where.astype(np.int64) << bit for bit, where in enumerate(conditions.values()))
    distinct, which = np.unique(patterns, return_inverse=True)
    keys = [tuple(key for bit, key in enumerate(conditions) if pattern >> bit & 1) for pattern in distinct.tolist()]
    return as_cells(keys)[which]


def add_problems(problems: np.ndarray, where: np.ndarray, found: Finding | list[Finding]) -> None:
    """Add one finding to all of the chosen rows, or one to each."""
    rows = np.flatnonzero(where)
    for row, problem in zip(rows, found if isinstance(found, list) else [found] * len(rows), strict=True):
        problems[row] = (*problems[row], problem)


def as_record(problems: pd.Series, texts: Iterable[str]) -> str:
    """What each text was made from, so that a report in another language can word it again.

    It goes in a table's `attrs`, which pandas copies often and may save as JSON. So it is one text.
    """
    made_from = {text: [(each.code, each.values) for each in cell] for text, cell in zip(texts, problems, strict=True)}
    return json.dumps({"language": spoken(), "made_from": made_from}, default=str)


def _findings(recorded: list) -> tuple:
    return tuple(doubt(code, **values) for code, values in recorded)


def given_problems(systems: pd.DataFrame) -> np.ndarray:
    """A table may come with the reasons in words, from `read_systems` or from its user."""
    if "problem" not in systems:
        return no_remarks(len(systems))
    known: dict[str, tuple] = {"": ()}
    record = json.loads(systems.attrs.get(RECORD, "{}"))
    if record and record["language"] != spoken():
        known |= {text: _findings(cell) for text, cell in record["made_from"].items()}
    return as_cells(known.get(str(text), (str(text),)) for text in systems["problem"].astype(object).fillna(""))


def problems_in_words(problems: np.ndarray | pd.Series, shown: Shown = METRIC) -> list[str]:
    def text(problem: Finding | str) -> str:
        return problem.worded(shown) if isinstance(problem, Finding) else problem

    return [BETWEEN.join(map(text, cell)) for cell in problems]


def in_words(table: pd.DataFrame, shown: Shown = METRIC) -> pd.DataFrame:
    """The table as a user gets it."""
    labels = {cell: BETWEEN.join(worded(flag, {}, shown, "label") for flag in cell) for cell in set(table["flags"])}
    return table.assign(
        flags=[labels[cell] for cell in table["flags"]],
        defaults_used=[BETWEEN.join(cell) for cell in table["defaults_used"]],
        problem=problems_in_words(table["problem"], shown),
    )
