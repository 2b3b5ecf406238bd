"""Zone letters, offsets and weekdays."""

import pandas as pd
import pytest

import favadlib as fv
from tests.support import codes, refuses, warns_of_data


def first_time(save, headers, stamp, **options):
    later = stamp.replace(":00", ":15", 1)
    return fv.read_log(save(f"{headers},Flow (l/s)\n{stamp},10\n{later},11\n"), **options).index[0]


@pytest.mark.parametrize("between", [" ", ","])
@pytest.mark.parametrize(
    ("zone", "hour_in_rome"),
    [(" CEST", 2), (" CET", 3), (" GMT+2", 2), (" UTC+02:00", 2), ("+0100", 3), (" -3", 7), ("Z", 4), (" (EDT)", 8)],
)
def test_a_zone_after_the_time(between, zone, hour_in_rome, save):
    headers, stamp = "Time" if between == " " else "Date,Time", f"2025-05-13{between}02:00:00{zone}"
    assert first_time(save, headers, stamp, timezone="Europe/Rome") == pd.Timestamp(2025, 5, 13, hour_in_rome)
    if zone != "Z":
        assert first_time(save, headers, stamp) == pd.Timestamp(2025, 5, 13, 2)


@pytest.mark.parametrize(
    ("headers", "stamp", "hour_in_rome"),
    [
        ("Time (GMT+1)", "2025-05-13 02:00", 3),
        ("Time (CET/CEST)", "2025-05-13 02:00", 2),
        ("Local time", "2025-05-13 02:00", 2),
        ("Time,Time zone", "2025-05-13 02:00,CEST", 2),
        ("Time,UTC offset", "2025-05-13 02:00,1", 3),
    ],
)
def test_a_zone_in_the_header_or_in_its_own_column(headers, stamp, hour_in_rome, save):
    assert first_time(save, headers, stamp, timezone="Europe/Rome").hour == hour_in_rome
    assert first_time(save, headers, stamp).hour == 2


@pytest.mark.parametrize(
    ("headers", "stamp"),
    [
        ("Date,Time", "2025-05-13,02:00 UTC"),
        ("Date,Time (UTC)", "2025-05-13,02:00"),
        ("Time,TZ", "2025-05-13 02:00,UTC"),
    ],
)
def test_utc_is_pointed_out_wherever_it_is_said(headers, stamp, save):
    with warns_of_data("times_in_utc"):
        first_time(save, headers, stamp)


def test_letters_that_countries_share_are_those_of_the_named_zone(save):
    assert first_time(save, "Time", "2025-05-13 02:00 IST", timezone="Asia/Kolkata").hour == 2
    with refuses("foreign_clock", letters="IST", timezone="Europe/Rome"):
        first_time(save, "Time", "2025-05-13 02:00 IST", timezone="Europe/Rome")


@pytest.mark.parametrize(
    ("headers", "stamp", "month"),
    [  # 5 April 2025 was a Saturday, and 4 May a Sunday
        ("Time", "Sat 05/04/2025 02:00", 4),
        ("Time", "Sunday 05/04/25 02:00", 5),
        ("Time", "sáb. 05/04/2025 02:00", 4),
        ("Date,Time", "05/04/2025 Sun,02:00", 5),
        ("Day,Date,Time", "Sun,05/04/2025,02:00", 5),
    ],
)
def test_a_weekday_tells_the_day_from_the_month(headers, stamp, month, save):
    assert first_time(save, headers, stamp).month == month


@pytest.mark.parametrize("stamp", ["Sun 05/04 02:00", "5 April 02:00"])
def test_a_missing_year_is_not_guessed(stamp, save):
    with refuses("no_times", cell=stamp) as refusal:
        first_time(save, "Time", stamp)
    assert "how_to_write_times" in codes(refusal.value.findings)
