"""What a cleaned log has to tell its user. Every zone method passes these findings on.

To add a check, write a function like those here and list it in CHECKS. Its sentence goes in words/english/logs.toml.
A check gets the log, whose table is `log.readings`, and the table of its faults.
"""

import pandas as pd

from favadlib.findings import Findings, doubt, serious_doubt

from .faults import counted_faults, surge_table
from .kinds import SET_ASIDE, Fault
from .log import AZP, INFLOW, Log


def readings_set_aside(_log: Log, faults: pd.DataFrame) -> Findings:
    if faults.empty:
        return []
    aside = faults[faults["fault"].isin(SET_ASIDE) & (faults["fault"] != Fault.LEFT_OUT)]
    return [doubt("readings_set_aside", faults=counted_faults(aside))] if len(aside) else []


def other_faults(_log: Log, faults: pd.DataFrame) -> Findings:
    if faults.empty or (others := faults[~faults["fault"].isin(SET_ASIDE)]).empty:
        return []
    if ((others["fault"] == Fault.FLAT_LINE) & (others["channel"] != INFLOW)).any():
        return [serious_doubt("stuck_logger", faults=counted_faults(others))]
    return [doubt("log_has_faults", faults=counted_faults(others))]


def highest_surge(log: Log, faults: pd.DataFrame) -> Findings:
    """That at the AZP, if it has any."""
    if faults.empty or (surges := surge_table(log, faults)).empty:
        return []
    if (surges["channel"] == AZP).any():
        surges = surges[surges["channel"] == AZP]
    worst = surges.loc[surges["reached_m"].idxmax()]
    return [doubt("surge", channel=worst.channel, reached_m=worst.reached_m, time=worst.start)]


CHECKS = (readings_set_aside, other_faults, highest_surge)


def check_log(log: Log, faults: pd.DataFrame) -> Findings:
    """`log` has been cleaned, and `faults` is its table of faults."""
    return [found for check in CHECKS for found in check(log, faults)]
