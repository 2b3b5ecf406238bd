"""Rows of a systems table that add up other rows. They are known by their sums, so in any language."""

import numpy as np
import pandas as pd

ADDING_UP = ("connections", "mains_km", "private_pipe_km")  # and whatever is a yearly volume or count
LABEL = r"(?i)((grand|sub)[ -]?)?(totals?|totale|totaux|totaal)( all( \w+)?)?:?|sum|average|all (systems|zones)"
IN_A_LABEL = r"(?i)total|totaux|totaal|gesamt|summe|\bs[ou]ma\b"
LEVELS = 3  # zones add up to regions, and those to a whole


def _last_digit(values: np.ndarray) -> float:
    """The finest step that a column is written in."""
    return next((step for step in (1, 0.1, 0.01) if np.allclose(values / step, np.round(values / step), 0, 1e-6)), 1e-3)


def _agree(total: np.ndarray, added: np.ndarray, count: np.ndarray, steps: np.ndarray) -> np.ndarray:
    """Within the rounding of each figure. The total may be rounded to a whole number, though its parts are not."""
    rounding = steps * count / 2 + np.where(total % 1 == 0, 0.5, steps / 2)
    return np.abs(total - added) <= np.minimum(rounding, 0.02 * np.abs(total))


def _adds_rows_above(values: np.ndarray, pressure: np.ndarray, fewest: np.ndarray) -> np.ndarray:
    """Whether each row is the sum of a run of rows just above it. The first column says where that run would start."""
    filled = np.nan_to_num(values)
    above = np.vstack([np.zeros(filled.shape[1]), filled.cumsum(axis=0)])
    steps, rows = np.array([_last_digit(column) for column in filled.T]), np.arange(len(values))
    stated, found = filled != 0, np.zeros(len(values), bool)
    rows_above = np.r_[0, stated.any(axis=1).cumsum()]  # that have any figure
    nearest = np.searchsorted(above[:, 0], above[:-1, 0] - filled[:, 0])
    for start in (np.zeros_like(rows), (nearest - 1).clip(0, rows), nearest.clip(0, rows)):
        count = rows_above[rows] - rows_above[start]
        agreeing = (stated & _agree(filled, above[:-1] - above[start], count[:, None], steps)).sum(axis=1)
        # A total of the whole table may hold an average or a slip in one column of three.
        needed = np.where((start == 0) & (rows == rows[-1]), np.ceil(stated.sum(axis=1) * 2 / 3), stated.sum(axis=1))
        for row in np.flatnonzero((agreeing >= np.maximum(needed, 2)) & (count >= fewest)):
            parts = pd.Series(pressure[start[row] : row])
            is_own = pressure[row] < 0.98 * parts.min() or 1.02 * parts.max() < pressure[row] < 0.98 * parts.sum()
            found[row] |= not is_own  # a total's pressure is blank, an average or a sum
    return found


def _adds_up(values: pd.DataFrame, names: list[str], labelled: pd.Series) -> pd.Series:
    numbers, fewest = values[names].to_numpy(), np.where(labelled, 1, 2)
    pressure = values.reindex(columns=["pressure_m"]).to_numpy()[:, 0]
    below = _adds_rows_above(numbers, pressure, fewest)
    if not below.any():
        below = _adds_rows_above(numbers[::-1], pressure[::-1], fewest[::-1])[::-1]
    return pd.Series(below, values.index)


def _is_an_average(values: pd.DataFrame) -> bool:
    """Whether the last row is the mean of the others, in every column."""
    last, others = values.iloc[-1].dropna(), values.iloc[:-1]
    is_varied = (others[last.index].std() > 0.01 * last.abs()).sum() >= 2
    return bool(is_varied and np.allclose(last, others[last.index].mean(), rtol=0.001, atol=0.05))


def totals_rows(values: pd.DataFrame, labels: pd.Series, years: pd.Series | None) -> pd.Series:
    """`values` are as written, since a spreadsheet adds them so. `labels` are the words at the start of each row."""
    names = [name for name in ADDING_UP if name in values]
    names += [name for name in values if name.endswith(("_ml_year", "_bursts_year"))]
    found, labelled = labels.str.fullmatch(LABEL), labels.str.contains(IN_A_LABEL)
    if len(names) < 2:
        return found
    order = values.index if years is None else years.sort_values(kind="stable").index
    for rows in [values.index] if years is None else [values.index, order]:
        for _ in range(LEVELS):
            left = rows[~found[rows]]
            if not len(left) or not (more := _adds_up(values.loc[left], names, labelled[left])).any():
                break
            found[more.index[more]] = True
            if more.iloc[1:-1].any():  # the table is in groups, so a group of one has its subtotal too
                left = left[~more]
                found[left[(values.loc[left, names] == values.loc[left, names].shift()).all(axis=1)]] = True
    if (~found).sum() > 2 and _is_an_average(values.loc[~found, names]):
        found[found.index[~found][-1]] = True
    return found
