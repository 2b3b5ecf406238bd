"""The one step between a log and every zone method: the readings to use, and a record of those set aside."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from favadlib.findings import Finding, refused, warn_of
from favadlib.words.sentences import term

from .checks import check_log
from .faults import Found, counted_faults, fault_table, faults_of_table, surge_table
from .kinds import SET_ASIDE, Fault
from .log import AZP, DAY, EXPORT, INFLOW, MINUTE, Log, checked_log
from .suspects import is_pulse_meter

Choices = str | Sequence[str]
KINDS_TO_KEEP = (*SET_ASIDE, Fault.FLAT_LINE, "all")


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
        faults = "; ".join(each.text for each in counted_faults(self.set_aside))
        return f"CleanLog({len(self.readings):,} times; set aside: {faults or 'nothing'})"

    @cached_property
    def faults(self) -> pd.DataFrame:
        """As `log_faults`, less what the user chose to keep, and with what they chose to leave out."""
        return fault_table(self, self.found)

    @cached_property
    def set_aside(self) -> pd.DataFrame:
        """A row for each run of readings that is not used, with the reason."""
        rows = self.faults[self.faults["fault"].isin(SET_ASIDE)].reset_index(drop=True)
        return rows.assign(reason=rows["fault"].map(lambda fault: term("reason", fault)))

    @cached_property
    def surges(self) -> pd.DataFrame:
        """A row for each surge, with the pressure that it reached."""
        return surge_table(self, self.set_aside)

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        return tuple(check_log(self, self.faults))

    @cached_property
    def without_export(self) -> "CleanLog":
        """Its inflow is only the water that stays in the zone."""
        if EXPORT not in self.readings:
            return self
        if self.logged[EXPORT].median() < 0:
            raise refused("negative_export")
        own_m3_h = self.readings[INFLOW] - self.readings[EXPORT]
        if not own_m3_h.median() > 0:
            raise refused("export_above_inflow")
        readings = self.readings.drop(columns=EXPORT).assign(**{INFLOW: own_m3_h.clip(lower=0)})
        return replace(self, readings=readings)

    def is_kept(self, time: pd.Timestamp) -> bool:
        """Whether the user has said that this day, or its dip in the supply, is ordinary."""
        times, kept = self.readings.index, self.choices.get("keep", [])
        that_day = times.normalize() == time.normalize()
        periods = [choice for choice in kept if choice[:4].isdigit()]
        has_period = any((_during(period, times, "keep") & that_day).any() for period in periods)
        return has_period or bool({"all", Fault.SUPPLY_DIP} & {choice.lower() for choice in kept})

    def only(self, rows: slice | np.ndarray) -> "CleanLog":
        found = {channel: {kind: where[rows] for kind, where in masks.items()} for channel, masks in self.found.items()}
        return CleanLog(self.readings[rows], self.logged[rows], found, self.choices)

    def between(self, start: pd.Timestamp, end: pd.Timestamp) -> "CleanLog":
        """From `start` until just before `end`."""
        return self.only(slice(*self.readings.index.searchsorted([start, end])))

    def warn_of_faults(self) -> None:
        warn_of(self.findings)


def _listed(choices: Choices) -> list[str]:
    texts = [choices] if isinstance(choices, str) else choices
    return [part.strip() for text in texts for part in re.split("[;,]", str(text)) if part.strip()]


def _during(period: str, times: pd.DatetimeIndex, name: str) -> np.ndarray:
    """A day or a minute, or two of them joined by "to" in any language. Both ends are included."""
    ends = re.split(r"\s+[^\W\d]+\s+", period)
    if len(ends) > 2 or not all(re.fullmatch(r"\d{4}-\d\d-\d\d( \d\d:\d\d)?", end) for end in ends):
        if name == "keep":
            kinds = [*(kind for kind in SET_ASIDE if kind != Fault.LEFT_OUT), Fault.FLAT_LINE]
            raise refused("unreadable_keep", period=period, kinds=kinds)
        raise refused("unreadable_period", name=name, period=period)
    try:
        first, last = pd.Timestamp(ends[0]), pd.Timestamp(ends[-1]) + (MINUTE if ":" in ends[-1] else DAY)
    except ValueError:
        raise refused("not_a_real_date", name=name, period=period) from None
    during = np.asarray((times >= first) & (times < last))
    if not during.any():
        raise refused("period_not_logged", name=name, period=period, first=times.min(), last=times.max())
    return during


def _less_those_kept(left_out: np.ndarray, kept_periods: list[np.ndarray]) -> np.ndarray:
    """A day that is kept comes back. But an hour that is left out of a day that is kept stays out."""
    stays_out = left_out.copy()
    for kept in kept_periods:
        is_within = kept[left_out].all() and kept.sum() > left_out.sum()
        if not is_within:
            stays_out &= ~kept
    return stays_out


def _overrule(found: Found, times: pd.DatetimeIndex, keep: Choices, leave_out: Choices) -> None:
    kept_periods = []
    for choice in _listed(keep):
        is_kind = choice.lower() in KINDS_TO_KEEP
        during = np.full(len(times), True) if is_kind else _during(choice, times, "keep")
        kept_periods += [] if is_kind else [during]
        for masks in found.values():
            for kind, where in masks.items():
                if kind != Fault.MISSING and (not is_kind or choice.lower() in (kind, "all")):
                    where &= ~during
    left_out = np.zeros(len(times), bool)
    for period in _listed(leave_out):
        left_out |= _less_those_kept(_during(period, times, "leave_out"), kept_periods)
    if len(times) and left_out.all():
        raise refused("all_left_out", periods=_listed(leave_out))
    for masks in found.values():
        for where in masks.values():
            where &= ~left_out
    found["all"][Fault.LEFT_OUT] = left_out


def _averaged(pulses: pd.Series, step: pd.Timedelta) -> pd.Series:
    """Over a quarter of an hour, or five readings, so that each time has a flow."""
    return pulses.rolling(max(15 * MINUTE, 5 * step), center=True).mean().where(pulses.notna())


def clean_log(log: pd.DataFrame | Log, keep: Choices = (), leave_out: Choices = ()) -> CleanLog:
    """The `.readings` to use, with those `.set_aside` and why. Every zone method takes the result in place of a log.

    A method that is given a plain log cleans it in this way. To overrule that, `keep` names kinds of fault or periods
    whose readings are real, and `leave_out` names periods that are not to be used: "2025-05-12 to 2025-05-15".

    >>> log = pd.DataFrame({"inflow_m3_h": [30, 31, -5, 32]}, pd.date_range("2025-05-13", periods=4, freq="15min"))
    >>> clean_log(log)
    CleanLog(4 times; set aside: negative in inflow_m3_h (1, first at 2025-05-13 00:30))
    """
    given, log = log, Log(checked_log(log).logged)
    found, readings = faults_of_table(given, log), log.readings.copy()
    _overrule(found, readings.index, keep, leave_out)
    for channel in readings:
        masks = found[channel] | found["all"]
        aside = np.any([masks[kind] for kind in SET_ASIDE if kind in masks], axis=0)
        if aside.any():
            readings[channel] = readings[channel].mask(aside)
    if INFLOW in readings and is_pulse_meter(log.readings[INFLOW].to_numpy()):
        readings[INFLOW] = _averaged(readings[INFLOW], log.step)
    return CleanLog(readings, log.readings, found, {"keep": _listed(keep), "leave_out": _listed(leave_out)})


def cleaned_as_chosen(log: pd.DataFrame | Log, keep: Choices, leave_out: Choices) -> CleanLog:
    """A log that was cleaned with these same choices is not cleaned again."""
    if isinstance(log, CleanLog) and log.choices == {"keep": _listed(keep), "leave_out": _listed(leave_out)}:
        return log
    return clean_log(log, keep, leave_out)


def cleaned_together(logs: Sequence[pd.DataFrame | Log], keep: Choices, leave_out: Choices) -> list[CleanLog]:
    """Each period applies to the logs that have it. One that none of them has is refused."""
    if not _listed(keep) and not _listed(leave_out):
        return [cleaned(log, []) for log in logs]
    times = [checked_log(log).logged.index for log in logs]
    all_times = times[0].append(times[1:])

    def of_log(choices: Choices, name: str, own: pd.DatetimeIndex) -> list[str]:
        periods = [choice for choice in _listed(choices) if name != "keep" or choice.lower() not in KINDS_TO_KEEP]
        elsewhere = [each for each in periods if not _during(each, all_times, name)[all_times.isin(own)].any()]
        return [choice for choice in _listed(choices) if choice not in elsewhere]

    pairs = zip(logs, times, strict=True)
    return [clean_log(log, of_log(keep, "keep", own), of_log(leave_out, "leave_out", own)) for log, own in pairs]


def cleaned(log: pd.DataFrame | Log, needed: Sequence[str]) -> CleanLog:
    """What a zone method works from. A log that was cleaned already is passed on as it is."""
    clean = log if isinstance(log, CleanLog) else clean_log(log)
    checked_log(clean, needed)
    if AZP in needed:  # then the method uses a leak law, which cannot take these
        flow, azp = clean.readings[INFLOW].to_numpy(), clean.readings[AZP].to_numpy()
        for code, kept in (("kept_no_pressure", azp <= 0), ("kept_negative_flow", flow < 0)):
            if kept.any():
                raise refused(code, time=clean.readings.index[kept][0])
    return clean
