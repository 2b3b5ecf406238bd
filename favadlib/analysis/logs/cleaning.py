"""The one step between a log and every zone method: the readings to use, and a record of those set aside."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from favadlib.methods.checks import DataWarning, InputError, SeriousWarning, warn

from .faults import Found, describe_faults, fault_table, find_faults
from .log import AZP, DAY, INFLOW, MINUTE, Log, checked_log
from .suspects import is_pulse_meter

LEFT_OUT = "left out by you"
REASONS = {  # for each kind of reading that is set aside
    "negative": "A flow into the zone cannot be negative",
    "zero": "The meter read nothing",
    "spike": "Far above or below the readings beside it, and no other channel explains it",
    "drop-out": "Suddenly far below the readings beside it, and no other channel explains it",
    "shutdown": "Flow and pressure were lost together",
    "surge": "A brief jump in pressure. A valve setting does not remove it",
    "dead logger": "The logger read next to no pressure",
    LEFT_OUT: "Named under Leave out",
}
Choices = str | Sequence[str]


@dataclass(frozen=True, eq=False, repr=False)
class CleanLog(Log):
    """`readings` are those to use: blank where one was set aside, and averaged where a meter counts pulses."""

    as_logged: pd.DataFrame = field(default_factory=pd.DataFrame)
    found: Found = field(default_factory=dict)
    choices: dict[str, list[str]] = field(default_factory=dict)

    @property
    def logged(self) -> pd.DataFrame:
        return self.as_logged

    def __repr__(self) -> str:
        return f"CleanLog({len(self.readings):,} times; set aside: {describe_faults(self.set_aside) or 'nothing'})"

    @cached_property
    def faults(self) -> pd.DataFrame:
        """As `log_faults`, less what the user chose to keep, and with what they chose to leave out."""
        return fault_table(self, self.found)

    @cached_property
    def set_aside(self) -> pd.DataFrame:
        """A row for each run of readings that is not used, with the reason."""
        rows = self.faults[self.faults["fault"].isin(REASONS)].reset_index(drop=True)
        return rows.assign(reason=rows["fault"].map(REASONS))

    @cached_property
    def surges(self) -> pd.DataFrame:
        """A row for each surge, with the pressure that it reached."""
        rows = self.set_aside.loc[self.set_aside["fault"] == "surge", ["channel", "start", "end"]]
        usual_m, reached_m = self.readings.median() if len(rows) else {}, []
        for row in rows.itertuples():
            during = self.logged.loc[row.start : row.end, row.channel].to_numpy()
            reached_m.append(during[np.abs(during - usual_m[row.channel]).argmax()])
        return rows.assign(reached_m=reached_m)

    def between(self, start: pd.Timestamp, end: pd.Timestamp) -> "CleanLog":
        """From `start` until just before `end`."""
        rows = slice(*self.readings.index.searchsorted([start, end]))
        found = {channel: {kind: where[rows] for kind, where in masks.items()} for channel, masks in self.found.items()}
        return CleanLog(self.readings[rows], self.logged[rows], found, self.choices)

    def _surge_caution(self) -> str:
        surges = self.surges
        surges = surges[surges["channel"] == AZP] if (surges["channel"] == AZP).any() else surges
        worst = surges.loc[surges["reached_m"].idxmax()]
        return (
            f"A surge took {worst.channel} to {worst.reached_m:.1f} m at {worst.start:%Y-%m-%d %H:%M}. Surges are not "
            "counted in the maximum pressure, because a valve setting does not remove them. They break pipes, so "
            "look for the cause, such as a pump or a valve that closes quickly. Do not name a surge under Keep."
        )

    def warn_of_faults(self) -> None:
        if self.faults.empty:
            return
        faults = self.faults[self.faults["fault"] != LEFT_OUT]
        aside = faults["fault"].isin(REASONS)
        if aside.any():
            advice = "If any show the zone's normal work, such as its busiest hour, name them under Keep."
            warn(f"Readings were set aside: {describe_faults(faults[aside])}. {advice}", DataWarning)
        if (~aside).any():
            is_stuck = ((faults["fault"] == "flat line") & (faults["channel"] != INFLOW)).any()
            advice = " A pressure that never changes means that its logger is stuck. Log it again." if is_stuck else ""
            said = f"The log has faults: {describe_faults(faults[~aside])}.{advice}"
            warn(said, SeriousWarning if is_stuck else DataWarning)
        if (faults["fault"] == "surge").any():
            warn(self._surge_caution(), DataWarning)


def _listed(choices: Choices) -> list[str]:
    texts = [choices] if isinstance(choices, str) else choices
    return [part.strip() for text in texts for part in re.split("[;,]", str(text)) if part.strip()]


def _during(period: str, times: pd.DatetimeIndex, name: str) -> np.ndarray:
    """A day or a minute, or two of them joined by "to". Both ends are included."""
    ends = re.split(r"\s+to\s+", period)
    if len(ends) > 2 or not all(re.fullmatch(r"\d{4}-\d\d-\d\d( \d\d:\d\d)?", end) for end in ends):
        kinds = f", or a kind of fault: {', '.join(list(REASONS)[:-1])}, flat line or all" if name == "keep" else ""
        raise InputError(f"{name} has {period!r}. Write 2025-05-13, or 2025-05-13 02:00 to 2025-05-14 06:00{kinds}.")
    try:
        first, last = pd.Timestamp(ends[0]), pd.Timestamp(ends[-1]) + (MINUTE if ":" in ends[-1] else DAY)
    except ValueError:
        raise InputError(f"{name} has {period!r}, which is not a real date. Write it as year-month-day.") from None
    during = np.asarray((times >= first) & (times < last))
    if not during.any():
        raise InputError(f"{name} has {period!r}, but nothing was logged then. The log is {times[0]} to {times[-1]}.")
    return during


def _overrule(found: Found, times: pd.DatetimeIndex, keep: Choices, leave_out: Choices) -> None:
    for choice in _listed(keep):
        is_kind = choice.lower() in (*REASONS, "flat line", "all")
        during = np.full(len(times), True) if is_kind else _during(choice, times, "keep")
        for masks in found.values():
            for kind, where in masks.items():
                if kind != "missing" and (not is_kind or choice.lower() in (kind, "all")):
                    where &= ~during
    left_out = np.zeros(len(times), bool)
    for period in _listed(leave_out):
        left_out |= _during(period, times, "leave_out")
    if len(times) and left_out.all():
        raise InputError(
            f"leave_out has {'; '.join(_listed(leave_out))}, which is the whole of this log. Change or clear it."
        )
    for masks in found.values():
        for where in masks.values():
            where &= ~left_out
    found["all"][LEFT_OUT] = left_out


def _averaged(pulses: pd.Series, step: pd.Timedelta) -> pd.Series:
    """Over a quarter of an hour, or five readings, so that each time has a flow."""
    return pulses.rolling(max(15 * MINUTE, 5 * step), center=True).mean().where(pulses.notna())


def clean_log(log: pd.DataFrame | Log, keep: Choices = (), leave_out: Choices = ()) -> CleanLog:
    """The `.readings` to use, with those `.set_aside` and why. Every zone method takes the result in place of a log.

    A method that is given a plain log cleans it in this way. To overrule that, `keep` names kinds of fault or periods
    whose readings are real, and `leave_out` names periods that are not to be used: "2025-05-12 to 2025-05-15".
    """
    log = Log(checked_log(log).logged)
    found, readings = find_faults(log), log.readings.copy()
    _overrule(found, readings.index, keep, leave_out)
    for channel in readings:
        masks = found[channel] | found["all"]
        aside = np.any([masks[kind] for kind in REASONS if kind in masks], axis=0)
        if aside.any():
            readings[channel] = readings[channel].mask(aside)
    if INFLOW in readings and is_pulse_meter(log.readings[INFLOW].to_numpy()):
        readings[INFLOW] = _averaged(readings[INFLOW], log.step)
    return CleanLog(readings, log.readings, found, {"keep": _listed(keep), "leave_out": _listed(leave_out)})


def cleaned(log: pd.DataFrame | Log, needed: Sequence[str]) -> CleanLog:
    """What a zone method works from. A log that was cleaned already is passed on as it is."""
    log = checked_log(log, needed)
    clean = log if isinstance(log, CleanLog) else clean_log(log)
    if AZP in needed:  # then the method uses a leak law, which cannot take these
        flow, azp = clean.readings[INFLOW].to_numpy(), clean.readings[AZP].to_numpy()
        for fault, kept in (("the AZP has no pressure", azp <= 0), ("the inflow is negative", flow < 0)):
            if kept.any():
                when = f"At {clean.readings.index[kept][0]:%Y-%m-%d %H:%M} {fault}"
                raise InputError(f"{when}, so leakage cannot be worked out. Do not name such readings under Keep.")
    return clean
