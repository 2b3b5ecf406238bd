"""A table's times, as loggers and spreadsheets write them: in one column, or in several."""

import datetime as dt
import re
import unicodedata
from dataclasses import dataclass

import numpy as np
import pandas as pd

from favadlib.findings import Findings, InputError, finding, refused
from favadlib.tools.files.cells.tables import DATE, ISO_STAMP, Table, text_of
from favadlib.tools.files.columns import headers
from favadlib.tools.files.columns.headers import ColumnError, Matches

from . import time_zones
from .dates import parse_dates, weekday

EXCEL_EPOCH = pd.Timestamp("1899-12-30")
_STAMP = re.compile(r"(.*?)[\sT,_]*((?<![\d:])\d{1,2}:\d\d.*)?", re.DOTALL)
_CLOCK = re.compile(
    rf"(\d{{1,2}}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?\s*(?:([ap])\.?\s?m\b\.?)?\s*({time_zones.ZONE})"
)
_EXPORTED = re.compile("(?i)export|print|creat|generat|download")
_CLOCK_AND_ZONE = re.compile(r"(?i)(?<![-+\d:])\d\d?:\d\d\S* *([ap]m\b *)?\S*")
_SPELLINGS = {  # of a stamp, and the same in the usual way
    r"^((?:19|20)\d{6})[T ]?(\d\d)(\d\d)(\d\d)$": r"\1 \2:\3:\4",
    r"^(20[0-4]\d{5})[T ]?(\d\d)(\d\d)$": r"\1 \2:\3",
    r" (\d\d?)\.(\d\d)\.(\d\d)$": r" \1:\2:\3",
    r"(?<=\d) (\d\d?)[h.](\d\d)$": r" \1:\2",
    r"^(\D+ \d\d?) (\d\d:[\d:]+(?: [A-Z]+)?) (\d{4})$": r"\1 \3 \2",
}


@dataclass(frozen=True)
class Clock:
    """What the user said of the times."""

    dayfirst: bool | None
    timezone: str | None


def _clocks(texts: list[str], codes: np.ndarray) -> tuple[np.ndarray, pd.Categorical]:
    """For each row, which has `texts[code]`: the time since midnight, and the zone that is written after it."""
    seconds, zones = np.full(len(texts), np.nan), [""] * len(texts)
    for i, text in enumerate(texts):
        found = _CLOCK.fullmatch(unicodedata.normalize("NFKC", text).strip().lower().replace("−", "-") or "0:00")
        if found and int(found[1]) <= (12 if found[4] else 24):
            hours = int(found[1]) % 12 + {"a": 0, "p": 12}[found[4]] if found[4] else int(found[1])
            seconds[i] = 3600 * hours + 60 * int(found[2]) + float((found[3] or "0").replace(",", "."))
            zones[i] = "" if found[5] in ("h", "hr", "hrs", "uhr") else found[5]
    return pd.to_timedelta(seconds, unit="s").as_unit("us").to_numpy()[codes], pd.Categorical(zones)[codes]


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
    return re.sub(r"^(\d\d?)h(\d\d)$", r"\1:\2", text) or "?"


def _split_stamps(cells: pd.Series, dayfirst: bool | None, notes: Findings) -> tuple[pd.Series, pd.Categorical]:
    """Clock times and their zones. Dates and clock times repeat, so each distinct one is read once."""
    texts = cells.fillna("").tolist() if pd.api.types.infer_dtype(cells) == "string" else map(_as_text, cells)
    parts = [(found[1], found[2] or "") if (found := _STAMP.fullmatch(text)) else ("", "") for text in texts]
    day_codes, days = pd.factorize(np.array([day for day, _ in parts], object))
    clock_codes, clocks = pd.factorize(np.array([clock for _, clock in parts], object))
    serials = _from_numbers(pd.to_numeric(pd.Series(days).str.replace(",", "."), errors="coerce"))
    dates = pd.Series(parse_dates(days, dayfirst, notes)).fillna(serials)
    since_midnight, zones = _clocks(list(clocks), clock_codes)
    return pd.Series(dates.to_numpy()[day_codes] + since_midnight, cells.index), zones


def _refuse_half_converted(cells: pd.Series) -> None:
    """Excel turns 03/04 into a date in its own order and leaves 13/04 as text, so such a mix cannot be trusted."""
    if cells.dtype == object:
        real = [cell for cell in cells if isinstance(cell, dt.date)]
        text = next((cell for cell in cells if isinstance(cell, str) and re.match(r"\d\d?/\d\d?/", cell)), None)
        if real and text and all(cell.day <= 12 for cell in real):
            raise refused("half_converted_dates", date=text)


def _stamps(cells: pd.Series, dayfirst: bool | None, notes: Findings) -> tuple[pd.Series, pd.Categorical]:
    if re.fullmatch(ISO_STAMP, _as_text(cells.iloc[0])):
        try:
            stamps = pd.to_datetime(cells, format="ISO8601", cache=False)
            if stamps.dt.tz is None:
                return stamps, pd.Categorical.from_codes(np.zeros(len(cells), np.int8), [""])
        except (ValueError, TypeError):
            pass  # a later row is written another way
    for pattern, usual in _SPELLINGS.items():
        if re.search(pattern, _as_text(cells.iloc[0])):
            cells = cells.map(_as_text).str.replace(pattern, usual, regex=True)
    return _split_stamps(cells, dayfirst, notes)


def _is_weekdays(table: Table, position: int) -> bool:
    cells = table.sample(position, 20)
    return bool(cells) and all(not re.search(r"\d", cell) and weekday(cell) is not None for cell in cells)


def _time_columns(table: Table, layout: Matches) -> list[int]:
    """The one column of dates and times, or that of the dates and then that of the times."""
    found = [layout[name].position for name in ("date", "time") if name in layout]
    found = [i for i in found if not _is_weekdays(table, i)] or [0]
    if re.search(r"20\d\d[-/ ]|[-/]20\d\d", text_of(table.body[found[-1]].iloc[0])):
        return found[-1:]  # the time column holds the date as well
    return found


def _date_cells(table: Table, position: int) -> pd.Series:
    """With the weekday in front, if a column beside them has it: it may tell the day from the month."""
    cells = table.body[position]
    _refuse_half_converted(cells)
    beside = [i for i in range(len(table.headers)) if i != position and abs(i - position) <= 2]
    days = [
        i for i in beside if re.search("(?i)da[yg]|d[ií]a|jour|giorno|dow", table.headers[i]) and _is_weekdays(table, i)
    ]
    if days and re.match(r"\d\d?[-/]\d\d?[-/]", text_of(cells.iloc[0])):
        return table.body[days[0]].map(text_of) + " " + cells.map(_as_text)
    return cells


def _zone_above(table: Table) -> str:
    """From the title. The time of the export is on some office's clock, which says nothing of the logger's."""
    lines = [line for line in table.above.splitlines() if re.search(r"(?i)time|\btz\b|fuso", line)]
    lines = [_CLOCK_AND_ZONE.sub("", line) if _EXPORTED.search(line) else line for line in lines]
    return time_zones.in_header(" ".join(lines))


def _zone_column(table: Table, layout: Matches) -> int | None:
    if "zone" in layout:
        position = layout["zone"].position
        counts_up = table.body[position].nunique() > max(4, len(table.body) / 2)  # an offset from the log's start
        return None if counts_up else position
    worded = [i for i in range(len(table.headers)) if table.body[i].dtype.kind == "O" and table.sample(i, 5)]
    return next((i for i in worded if all(map(time_zones.is_zone, table.sample(i)))), None)


def _zones(table: Table, layout: Matches, found: list[int], after_times: pd.Categorical) -> pd.Categorical:
    """Each row's zone: after its time, in a column, in the header, or above. Beside UTC, a column is the site's."""
    if any(after_times.categories):
        return after_times
    is_unix = re.fullmatch(r"(\d{9,10}|\d{13})(\.\d*)?", _as_text(table.body[found[0]].iloc[0]))
    zone = "utc" if is_unix else time_zones.in_header(" ".join(table.headers[i] for i in found))
    is_chosen = "zone" in layout and layout["zone"].certainty == headers.EXACT
    if (is_chosen or zone not in ("utc", "gmt")) and (position := _zone_column(table, layout)) is not None:
        texts = table.body[position].map(text_of).str.lower()
        return pd.Categorical(texts.str.replace(r"^(?=\d)", "+", regex=True))
    return pd.Categorical.from_codes(np.zeros(len(table.body), np.int8), [zone or _zone_above(table)])


def _no_times(table: Table, position: int) -> InputError:
    cause = finding("no_times", header=table.headers[position], cell=text_of(table.body[position].iloc[0]))
    dated = [i for i, header in enumerate(table.headers) if i != position and any(map(DATE.match, table.sample(i, 5)))]
    if dated:
        return ColumnError(cause, suggested={"date": (table.headers[dated[0]], "")})
    return InputError(cause, finding("how_to_write_times"))


def table_times(table: Table, layout: Matches, clock: Clock) -> pd.Series:
    """Local clock times, NaT where a row has none."""
    found, dayfirst = _time_columns(table, layout), clock.dayfirst
    if dayfirst is None and (hint := re.search(r"(?i)(dd?\Wmm?|mm?\Wdd?)\Wyy", table.headers[found[0]])):
        dayfirst = hint[1][0] in "dD"
    stamps, zones = _stamps(_date_cells(table, found[0]), dayfirst, table.notes)
    if len(found) == 2:
        codes, cells = pd.factorize(table.body[found[1]].to_numpy(object), use_na_sentinel=False)
        since_midnight, own_zones = _clocks([_time_of_day(cell) for cell in cells], codes)
        stamps, zones = stamps.dt.normalize() + since_midnight, own_zones if any(own_zones.categories) else zones
    if stamps.isna().all():
        raise _no_times(table, found[0])
    table.notes.append(finding("times_read_from", headers=headers.listing([table.headers[i] for i in found])))
    zones = _zones(table, layout, found, zones)
    if clock.timezone is None:
        time_zones.as_written(list(zones.categories), table.doubts)
    else:
        stamps = time_zones.on_clock_of(clock.timezone, stamps, list(zones.categories), zones.codes)
        table.notes.append(finding("times_moved", timezone=clock.timezone))
    return stamps.dt.as_unit("us")
