"""Dates and times as loggers and spreadsheets write them. Day and month are never swapped on a guess."""

import datetime as dt
import re
import unicodedata
import zoneinfo

import numpy as np
import pandas as pd
from dateutil import parser

from ..methods.checks import InputError

EXCEL_EPOCH = pd.Timestamp("1899-12-30")
ISO_STAMP = r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d(:\d\d)?"
_STAMP = re.compile(r"(.*?)[\sT,_]*((?<![\d:])\d{1,2}:\d\d.*)?", re.DOTALL)
_ZONE = r"\s*(z|utc|gmt|[a-z]{3,4})?\s*([+-]\d\d:?(?:\d\d)?)?"
_CLOCK = re.compile(r"(\d{1,2}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?\s*(?:([ap])\.?\s?m\.?)?" + _ZONE)
_TRIPLE = re.compile(r"(?:[a-z]{3,9},? )?(\d{1,4})([-/.]) ?(\d{1,2})\2 ?(\d{1,4})\.?")


def _date(year: int, month: int, day: int) -> dt.datetime | None:
    year = year + 2000 if year < 100 else year
    try:
        return dt.datetime(year, month, day) if 1900 < year < 2200 else None
    except ValueError:
        return None


def _readings(text: str) -> tuple[dt.datetime | None, dt.datetime | None]:
    """A date read day first, and read month first. They are the same where the form leaves no doubt."""
    text = text.strip().lower()
    only = None
    if found := _TRIPLE.fullmatch(text):
        a, b, c = int(found[1]), int(found[3]), int(found[4])
        if len(found[1]) < 4:
            dotted = found[2] == "." and b <= 12  # the European way
            return _date(c, b, a), _date(c, b, a) if dotted else _date(c, a, b)
        only = _date(a, b, c)
    elif re.fullmatch(r"(19|20)\d{6}", text):
        only = _date(int(text[:4]), int(text[4:6]), int(text[6:]))
    elif re.search("[a-z]{3}", text) and len(re.findall(r"\d+", text)) == 2:
        try:
            only = parser.parse(text, dayfirst=not text[:4].isdigit())
        except (ValueError, OverflowError):
            only = None
    return only, only


def _refuse_short_year_first(texts: np.ndarray) -> None:
    """In 25-05-13, 25-05-14 it is the last number that moves, so that one is not the year."""
    short = [found for text in texts if (found := re.fullmatch(r"(\d\d)[-/.]\d\d[-/.](\d\d)", text.strip()))]
    if len({found[2] for found in short}) > len({found[1] for found in short}):
        remedy = "Write the year in full or, if it does come last, set `dayfirst`"
        raise InputError(f"The date {short[0][0]} seems to start with its year. {remedy}.")


def _dates(texts: np.ndarray, dayfirst: bool | None, notes: list[str]) -> pd.DatetimeIndex:
    if dayfirst is None:
        _refuse_short_year_first(texts)
    both = [_readings(text) for text in texts]
    differing = [(text, *pair) for text, pair in zip(texts, both, strict=True) if pair[0] != pair[1]]
    if differing and dayfirst is None:
        only_day_first = [text for text, _, month_first in differing if month_first is None]
        only_month_first = [text for text, day_first, _ in differing if day_first is None]
        if only_day_first and only_month_first:
            kinds = f"day first ({only_day_first[-1]}) and month first ({only_month_first[-1]})"
            raise InputError(f"The dates mix {kinds}. Write them one way.")
        if not only_day_first and not only_month_first:
            text, one, other = differing[0]
            raise InputError(
                f"The date {text} may be {one:%d %B %Y} or {other:%d %B %Y}, and no date in the file settles it. "
                "Say which with dayfirst=True or dayfirst=False."
            )
        dayfirst = bool(only_day_first)
    if differing:
        notes.append(f"Dates were read {'day' if dayfirst else 'month'} first.")
    return pd.DatetimeIndex([pair[0 if dayfirst else 1] for pair in both]).as_unit("us")


def _clock(text: str) -> tuple[float, float]:
    """Seconds since midnight, and the offset from UTC in seconds if one is written."""
    found = _CLOCK.fullmatch(unicodedata.normalize("NFKC", text).strip().lower() or "0:00")
    if not found or int(found[1]) > (12 if found[4] else 24):
        return np.nan, np.nan
    hours = int(found[1]) % 12 + {"a": 0, "p": 12}[found[4]] if found[4] else int(found[1])
    offset = 0 if found[5] in ("z", "utc", "gmt") else np.nan
    if found[6]:
        digits = found[6][1:].replace(":", "")
        offset = int(found[6][0] + "1") * (3600 * int(digits[:2]) + 60 * int(digits[2:] or 0))
    return 3600 * hours + 60 * int(found[2]) + float((found[3] or "0").replace(",", ".")), offset


def _from_numbers(numbers: pd.Series) -> pd.Series:
    """Excel serial days, or Unix seconds or milliseconds."""
    numbers = numbers.mask(numbers > 3e11, numbers / 1000)
    unix = numbers.between(3e8, 4e9)
    seconds = (numbers.where(numbers.between(20_000, 80_000)) * 86_400).mask(unix, numbers + 25_569 * 86_400)
    return EXCEL_EPOCH + pd.to_timedelta(seconds.round(), unit="s")


def _as_text(cell: object) -> str:
    if isinstance(cell, dt.datetime):
        return str((cell + dt.timedelta(seconds=0.5)).replace(microsecond=0))  # spreadsheets hold 01:59:59.999
    return "" if pd.isna(cell) else str(cell).strip()


def _time_of_day(cell: object) -> str:
    """A cell of a separate time column as clock text. Spreadsheets hold it as a fraction of a day."""
    if isinstance(cell, dt.datetime):
        cell = cell.time()
    if isinstance(cell, dt.time):
        cell = dt.timedelta(hours=cell.hour, minutes=cell.minute, seconds=cell.second, microseconds=cell.microsecond)
    text = str(cell / dt.timedelta(days=1)) if isinstance(cell, dt.timedelta) else _as_text(cell)
    if re.fullmatch(r"0([.,]\d+)?|1\.0", text):
        minutes, seconds = divmod(round(float(text.replace(",", ".")) * 86_400), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return text or "?"


def _split_stamps(cells: pd.Series, dayfirst: bool | None, notes: list[str]) -> tuple[pd.Series, np.ndarray]:
    """Clock times and UTC offsets. Dates and clock times repeat, so each distinct one is read once."""
    texts = cells.fillna("").tolist() if pd.api.types.infer_dtype(cells) == "string" else map(_as_text, cells)
    parts = [(found[1], found[2] or "") if (found := _STAMP.fullmatch(text)) else ("", "") for text in texts]
    day_codes, days = pd.factorize(np.array([day for day, _ in parts], object))
    clock_codes, clocks = pd.factorize(np.array([clock for _, clock in parts], object))
    serials = _from_numbers(pd.to_numeric(pd.Series(days).str.replace(",", "."), errors="coerce"))
    dates = pd.Series(_dates(days, dayfirst, notes)).fillna(serials)
    seconds, offsets = np.array([_clock(text) for text in clocks]).T
    stamps = dates.to_numpy()[day_codes] + pd.to_timedelta(seconds, unit="s").as_unit("us").to_numpy()[clock_codes]
    return pd.Series(stamps, cells.index), offsets[clock_codes]


def _refuse_half_converted(cells: pd.Series) -> None:
    """Excel turns 03/04 into a date in its own order and leaves 13/04 as text, so such a mix cannot be trusted."""
    if cells.dtype == object:
        real = [cell for cell in cells if isinstance(cell, dt.date)]
        text = next((cell for cell in cells if isinstance(cell, str) and re.match(r"\d\d?/\d\d?/", cell)), None)
        if real and text and all(cell.day <= 12 for cell in real):
            raise InputError(
                f"Some dates are spreadsheet dates and others are text, such as {text}. The spreadsheet has probably "
                "swapped day and month in the first kind. Use the logger's own file."
            )


def _stamps(cells: pd.Series, dayfirst: bool | None, notes: list[str]) -> tuple[pd.Series, np.ndarray]:
    no_offsets = np.full(len(cells), np.nan)
    if re.fullmatch(ISO_STAMP, _as_text(cells.iloc[0])):
        try:
            stamps = pd.to_datetime(cells, format="ISO8601", cache=False)
            if stamps.dt.tz is None:
                return stamps.dt.round("s"), no_offsets
        except (ValueError, TypeError):
            pass  # a later row is written another way
    return _split_stamps(cells, dayfirst, notes)


def parse_times(
    cells: pd.Series, clock_cells: pd.Series | None, dayfirst: bool | None, timezone: str | None, notes: list[str]
) -> tuple[pd.Series, bool]:
    """Local clock times, NaT where a cell has none, and whether they were left in UTC.

    Night is a matter of the local clock, so a written offset is dropped, unless `timezone` says which clock to use.
    """
    if dayfirst is None and (hint := re.search(r"(?i)(dd?\Wmm?|mm?\Wdd?)\Wyy", str(cells.name))):
        dayfirst = hint[1][0] in "dD"
    _refuse_half_converted(cells)
    stamps, offsets = _stamps(cells, dayfirst, notes)
    if clock_cells is not None:
        codes, clocks = pd.factorize(clock_cells.to_numpy(object), use_na_sentinel=False)
        seconds, offsets = np.array([_clock(_time_of_day(cell)) for cell in clocks])[codes].T
        stamps = stamps.dt.normalize() + pd.to_timedelta(seconds, unit="s")
    if timezone is None:
        unix = bool(re.fullmatch(r"\d{9,13}(\.\d*)?", _as_text(cells.iloc[0])))
        return stamps.dt.as_unit("us"), unix or bool((offsets == 0).all()) or "utc" in str(cells.name).lower()
    try:
        zone = zoneinfo.ZoneInfo(timezone)
    except (zoneinfo.ZoneInfoNotFoundError, ValueError, OSError):
        raise InputError(f"timezone must be a name such as 'Europe/Lisbon', not {timezone!r}.") from None
    utc = (stamps - pd.to_timedelta(np.nan_to_num(offsets), unit="s")).dt.tz_localize("UTC")
    notes.append(f"Times were moved from UTC, or their written offset, to {timezone}.")
    return utc.dt.tz_convert(zone).dt.tz_localize(None).dt.as_unit("us"), False
