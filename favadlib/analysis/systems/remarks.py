"""The three columns of remarks in a table of systems.

Inside the library each of their cells is a tuple: `flags` holds a `Flag` for each caution, `defaults_used` the names of
blank inputs, and `problem` a finding for each reason that the row cannot be used. They become text only on the way out.
"""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from favadlib.findings import Finding
from favadlib.words.labels import METRIC, Shown
from favadlib.words.sentences import worded

REMARKS = ("flags", "defaults_used", "problem")
BETWEEN = "; "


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


def given_problems(systems: pd.DataFrame) -> np.ndarray:
    """A table may come with the reasons in words, from `read_systems` or from its user."""
    if "problem" not in systems:
        return no_remarks(len(systems))
    return as_cells((str(text),) if text != "" else () for text in systems["problem"].astype(object).fillna(""))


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
