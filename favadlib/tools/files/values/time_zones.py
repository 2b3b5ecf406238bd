"""Zone letters and offsets after a time, and the move to a local clock."""

import datetime as dt
import re
import zoneinfo

import numpy as np
import pandas as pd

from favadlib.findings import Findings, doubt, refused

ZONE = r"(?:\(?[a-z]{1,5}\)?)?\s*(?:[+-]\d\d?(?::?\d\d)?)?\)?"  # in lower case: cest, z, gmt+2, -03:00
# Hours from UTC. Letters that several countries use (CST, IST, BST) are known only in the zone that the user names.
HOURS: dict[str, float] = {"z": 0, "ut": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "cet": 1, "cest": 2}
HOURS |= {"mez": 1, "mesz": 2, "eet": 2}
HOURS |= {"eest": 3, "sast": 2, "brt": -3, "est": -5, "edt": -4, "mdt": -6, "mst": -7, "pdt": -7, "jst": 9}
HOURS |= {"awst": 8, "aest": 10, "aedt": 11, "nzst": 12, "nzdt": 13}
LOCAL = "local"


def in_header(header: str) -> str:
    """The zone that a header gives for all its times, as in "Time (GMT+2)". Two zones mean a clock that changes."""
    text = header.lower().replace("_", " ")
    if name := re.search(r"\b(africa|america|asia|atlantic|australia|europe|indian|pacific)/[\w/]+", header.lower()):
        return name[0]
    if offset := re.search(r"\b(?:utc|gmt) ?[+-]\d\d?(?::?\d\d)?", text):
        return offset[0]
    letters = {word for word in re.findall("[a-z]+", text) if word in (*HOURS, "bst", LOCAL)} - {"west", "est", "z"}
    return LOCAL if len(letters) > 1 else "".join(letters)


def is_zone(text: str) -> bool:
    """Whether a cell is surely one, whatever its column is called."""
    is_letters = text.isupper() and text.lower() in HOURS.keys() - {"z", "ut", "west", "wet"}
    return is_letters or bool(re.fullmatch(r"(?i)(utc|gmt)? ?[+-]\d\d:\d\d|(utc|gmt) ?[+-]\d\d?", text))


def _named(name: str) -> zoneinfo.ZoneInfo | None:
    found = [key for key in zoneinfo.available_timezones() if key.lower() == name] if "/" in name else []
    return zoneinfo.ZoneInfo(found[0]) if found else None


def _letters_of(zone: zoneinfo.ZoneInfo, year: int) -> dict[str, float]:
    seasons = (dt.datetime(year, month, 15, tzinfo=zone) for month in (1, 7))
    return {str(time.tzname()).lower(): (time.utcoffset() or dt.timedelta()).total_seconds() / 3600 for time in seasons}


def _offset_h(written: str, letters: dict[str, float]) -> float:
    """NaN where it is not known."""
    if found := re.search(r"([+-])(\d\d?)(?::?(\d\d))?\)?$", written):
        return int(found[1] + "1") * (int(found[2]) + int(found[3] or 0) / 60)
    return letters.get(written.strip("() "), np.nan)


def as_written(written: list[str], doubts: Findings) -> None:
    """Night is a matter of the local clock, so with no `timezone` the times stay as they are written."""
    offsets_h = np.array([_offset_h(text, HOURS) for text in written if text])
    if len(offsets_h) and (offsets_h == 0).all():
        doubts.append(doubt("times_in_utc"))
    elif len(known := offsets_h[~np.isnan(offsets_h)]) and np.ptp(known) > 1:
        doubts.append(doubt("several_time_zones"))


def on_clock_of(timezone: str, stamps: pd.Series, written: list[str], codes: np.ndarray) -> pd.Series:
    """Each stamp has the zone `written[code]`. One with none is in UTC."""
    try:
        zone = zoneinfo.ZoneInfo(timezone)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        raise refused("unknown_time_zone", timezone=timezone) from None
    if written in ([LOCAL], [timezone.lower()]) or stamps.isna().all():
        return stamps
    if len(written) == 1 and (other := _named(written[0])):
        aware = stamps.dt.tz_localize(other, ~stamps.duplicated().to_numpy(), "shift_forward")
        return aware.dt.tz_convert(zone).dt.tz_localize(None)
    letters = HOURS | _letters_of(zone, stamps.max().year) | {"": 0}
    offsets_h = np.array([_offset_h(text, letters) for text in written])
    if np.isnan(offsets_h).any():
        raise refused("foreign_clock", letters=written[np.isnan(offsets_h).argmax()].upper(), timezone=timezone)
    utc = (stamps - pd.to_timedelta(offsets_h[codes], unit="h")).dt.tz_localize("UTC")
    return utc.dt.tz_convert(zone).dt.tz_localize(None)
