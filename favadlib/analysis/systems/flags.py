"""What can be wrong with a row of a table of systems. Each flag's wording is in words/english/systems.toml."""

from collections.abc import Mapping
from enum import StrEnum, auto

import numpy as np
import pandas as pd

from favadlib.findings import Finding, Findings


class Flag(StrEnum):
    """Each value is the code of a finding."""

    NEGATIVE_LOSSES = auto()
    ILI_BELOW_1 = auto()
    ILI_ABOVE_4 = auto()
    FEW_CONNECTIONS = auto()
    LOW_PRESSURE = auto()
    PRESSURE_RAISED = auto()
    DEEP_CUT = auto()
    N1_OUT_OF_RANGE = auto()
    BURST_FACTOR_OUT_OF_RANGE = auto()
    ICF_BELOW_1 = auto()
    PART_DAY_SUPPLY = auto()
    HIGH_LOSSES = auto()
    NEVER_PAYS = auto()
    ODD_DENSITY = auto()
    LOSSES_ABOVE_SUPPLY = auto()
    LOSSES_ABOVE_UNCONSUMED = auto()
    MAINS_UNLIKE_OTHER_YEARS = auto()
    CONNECTIONS_UNLIKE_OTHER_YEARS = auto()
    PRESSURE_UNLIKE_OTHER_YEARS = auto()
    LOSSES_UNLIKE_OTHER_YEARS = auto()
    SAVES_MORE_THAN_LOST = auto()
    CUT_WITHOUT_FALL = auto()
    IMPOSSIBLE_LOSSES = auto()
    IMPOSSIBLE_PRESSURE = auto()
    IMPOSSIBLE_BURSTS = auto()


# The row's figures cannot all be right, so it is ranked after the sound rows.
DISAGREEING = frozenset(
    {
        Flag.ODD_DENSITY,
        Flag.LOSSES_ABOVE_SUPPLY,
        Flag.LOSSES_ABOVE_UNCONSUMED,
        Flag.MAINS_UNLIKE_OTHER_YEARS,
        Flag.CONNECTIONS_UNLIKE_OTHER_YEARS,
        Flag.PRESSURE_UNLIKE_OTHER_YEARS,
        Flag.LOSSES_UNLIKE_OTHER_YEARS,
        Flag.SAVES_MORE_THAN_LOST,
        Flag.CUT_WITHOUT_FALL,
        Flag.IMPOSSIBLE_LOSSES,
        Flag.IMPOSSIBLE_PRESSURE,
        Flag.IMPOSSIBLE_BURSTS,
    }
)
# No scheme is recommended for such a row.
SERIOUS = DISAGREEING | {Flag.PART_DAY_SUPPLY, Flag.NEGATIVE_LOSSES, Flag.ILI_BELOW_1, Flag.DEEP_CUT}

Conditions = Mapping[Flag, np.ndarray]  # the rows that have each flag


def flag_findings(conditions: Conditions) -> Findings:
    """One for each flag that any row has."""
    return [
        Finding(flag.value, flag in SERIOUS, {"count": int(where.sum()), "systems": len(where)})
        for flag, where in conditions.items()
        if where.any()
    ]


def is_sound(rows: pd.DataFrame) -> pd.Series:
    """Whether each row's figures agree."""
    return rows["flags"].map(DISAGREEING.isdisjoint).astype(bool)


def is_trusted(rows: pd.DataFrame) -> pd.Series:
    return rows["flags"].map(SERIOUS.isdisjoint).astype(bool)


def sound_first(rows: pd.DataFrame) -> pd.DataFrame:
    """In the same order, but that rows whose figures disagree come last."""
    return rows.iloc[np.argsort(~is_sound(rows).to_numpy(), kind="stable")]
