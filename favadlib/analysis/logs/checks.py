"""What a cleaned log has to tell its user. Every zone method passes these findings on.

To add a check, write a function like those here and list it in CHECKS. Its sentence goes in words/english/logs.toml.
A check gets the log, whose table is `log.readings`, and the table of its faults.
"""

import pandas as pd

from favadlib.findings import Findings, doubt, serious_doubt

from .faults import counted_faults, surge_table
from .kinds import SET_ASIDE, Fault
from .log import AZP, INFLOW, UNREAD_FLOWS, Log


def readings_set_aside(_log: Log, faults: pd.DataFrame) -> Findings:
    if faults.empty:
        return []
    aside = faults[faults["fault"].isin(SET_ASIDE) & ~faults["fault"].isin([Fault.LEFT_OUT, Fault.SUPPLY_DIP])]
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


def dips_in_supply(log: Log, faults: pd.DataFrame) -> Findings:
    if faults.empty or (dips := faults[faults["fault"] == Fault.SUPPLY_DIP]).empty:
        return []
    supply_m = log.logged[log.supply_channel]
    by_day = dips.groupby(dips["start"].dt.date).agg(start=("start", "min"), end=("end", "max"))
    during = (supply_m[dip.start : dip.end] for dip in by_day.itertuples())
    return [doubt("supply_dip", lowest_m=dip_m.min(), time=dip_m.idxmin()) for dip_m in during]


def unread_flows(log: Log, _faults: pd.DataFrame) -> Findings:
    """Such a flow may be a second inlet or an export."""
    headers = log.logged.attrs.get(UNREAD_FLOWS, ())
    return [serious_doubt("flow_not_read", headers=headers)] if headers else []


CHECKS = (unread_flows, readings_set_aside, other_faults, highest_surge, dips_in_supply)


def check_log(log: Log, faults: pd.DataFrame) -> Findings:
    """`log` has been cleaned, and `faults` is its table of faults."""
    return [found for check in CHECKS for found in check(log, faults)]
