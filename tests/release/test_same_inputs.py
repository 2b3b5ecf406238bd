"""A file that a release read rightly gives the same result, whatever else it holds that later readers know."""

import numpy as np
import pandas as pd
import pytest

import favadlib as fv
from favadlib.words.sentences import say
from tests.support import (
    UNLIKE_OTHER_YEARS,
    Like,
    anytown,
    codes,
    collected_findings,
    pasted,
    quiet,
    refuses,
    rows_flagged,
    warns_of_data,
)
from tests.tools.files.written import text, workbook

TIMES = pd.date_range("2025-06-14", periods=48, freq="15min")
FLOW, AZP = (30 + np.sin(np.arange(48) / 5)).round(3), (50 - np.sin(np.arange(48) / 5)).round(3)
LOG = {"Time": TIMES.strftime("%Y-%m-%d %H:%M"), "Flow (m3/h)": FLOW}
PRESSURES = {"Time": LOG["Time"], "AZP (m)": AZP}
TOWNS = {"Name": ["Ash", "Birch"], "Mains (km)": [603, 250], "Connections": [16000, 9000], "Pressure (m)": [65, 60]}
TOWNS["Real losses (Ml/year)"] = [1400, 500]
ILI = [1400e6 / 365 / (18 * 603 + 0.8 * 16000) / 65, 500e6 / 365 / (18 * 250 + 0.8 * 9000) / 60]


def rows(columns):
    return [list(columns), *pd.DataFrame(columns).to_numpy(object).tolist()]


@pytest.mark.parametrize(
    "more",
    [
        {"Average flow (m3/h)": 30},
        {"Upstream (l/s)": 9},
        {"Ora": TIMES.strftime("%H:%M")},
        {"Time offset": np.arange(48) * 15},
        {"Status": "Error-free"},
        {"Quality": ["Fault free", "Failsafe"] * 24},
    ],
)
def test_another_column_leaves_a_log_as_it_was(more, save):
    with collected_findings() as found:
        log = fv.read_log(save(text(rows(LOG | more))), timezone="UTC")
    assert codes(found) == (["flow_not_read"] if "Upstream (l/s)" in more else [])
    assert (log.index.tolist(), log.to_dict("list")) == (TIMES.tolist(), {"inflow_m3_h": FLOW.tolist()})


@pytest.mark.parametrize(("header", "mark"), [("Status", "Invalid"), ("Status", "Comm failure"), ("Quality", "Error")])
def test_a_reading_that_is_marked_bad_is_still_missing(header, mark, save):
    with quiet():
        log = fv.read_log(save(text(rows(LOG | {header: [mark] + ["OK"] * 47}))))
    assert log["inflow_m3_h"].isna().tolist() == [True] + [False] * 47


def test_a_status_may_be_a_pumps_unless_the_user_names_it_as_the_quality(save):
    path = save(text(rows(LOG | {"Status": ["Offline", "Fault"] + ["OK"] * 46})))
    with warns_of_data("faulty_status", count=2) as found:
        assert fv.read_log(path)["inflow_m3_h"].count() == 48
    assert pasted(found) == {"quality": "Status"}
    with pytest.warns(fv.DataWarning):
        assert fv.read_log(path, {"quality": "Status"})["inflow_m3_h"].count() == 46


def test_two_plain_headers_are_still_rivals(save):
    with refuses("rival_columns", name="inflow_m3_h"):
        fv.read_log(save(text(rows(LOG | {"Zone flow (l/s)": 8, "Average flow (m3/h)": 30}))))


@pytest.mark.parametrize(
    "more", [{"Upstream": 80}, {"Upstream (mAOD)": 120}, {"Upstream (m)": 80, "PRV inlet (m)": 79}]
)
@pytest.mark.parametrize("columns", [{}, {"inflow_m3_h": "Flow (m3/h)"}])
def test_an_upstream_pressure_that_cannot_be_read_is_named_and_stops_nothing(more, columns, save):
    with warns_of_data("pressure_not_read", headers=tuple(map(repr, more))):
        log = fv.read_log(save(text(rows(LOG | more))), columns)
    assert log.to_dict("list") == {"inflow_m3_h": FLOW.tolist()}
    assert list(
        fv.read_log(save(text(rows(LOG | more))), {"upstream_pressure_m": None, "inflow_m3_h": "Flow"})
    ) == list(log)


@pytest.mark.parametrize(
    ("title", "columns"),
    [
        ([], {"Time (UTC)": LOG["Time"], "Flow (m3/h)": FLOW, "Time zone": "Europe/Rome"}),
        ([], {"Timestamp": TIMES.as_unit("s").asi8, "Flow (m3/h)": FLOW, "Timezone": "Europe/Rome"}),
        ([["Export time", "2025-06-20 09:00 CEST"]], LOG),
        ([["Print time 20/06/2025 09:00 PM EDT"]], LOG),
    ],
)
def test_times_in_utc_are_moved_whatever_zone_the_site_or_the_export_has(title, columns, save):
    log = fv.read_log(save(text(title + rows(columns))), timezone="Europe/Rome")
    assert log.index[0] == pd.Timestamp("2025-06-14 02:00")


@pytest.mark.parametrize(
    "title",
    [
        ["Exported 2025-06-20 09:00:00 CEST", "Times in GMT+1"],
        ["Export time zone: UTC+01:00"],
        ["Start time 00:00 CET"],
    ],
)
def test_a_title_may_still_give_the_zone_of_the_times(title, save):
    assert fv.read_log(save(text([title, *rows(LOG)])), timezone="Europe/Rome").index[0].hour == 1


@pytest.mark.parametrize(
    ("table", "columns"),
    [
        (rows(LOG | {"Time offset": "+0200"}), {}),
        (rows({"Time (CET)": LOG["Time"], "Flow (m3/h)": FLOW, "Clock": "CEST"}), {}),
        (rows({"Time (UTC)": LOG["Time"], "Flow (m3/h)": FLOW, "Clock": "CEST"}), {"zone": "Clock"}),
        ([["", "Flow (m3/h)", "AZP (m)"], ["Time (CEST)", "", ""], *rows(LOG | PRESSURES)[1:]], {}),
    ],
)
def test_so_may_a_column_or_a_second_row_of_headers(table, columns, save):
    assert fv.read_log(save(text(table)), columns, timezone="Europe/Rome").index[0] == TIMES[0]


@pytest.mark.parametrize(("sheet", "channel"), [("Sheet1", "azp"), ("Export", "azp"), ("Inlet", "inlet")])
def test_a_workbooks_name_gives_the_channel_unless_its_sheets_does(sheet, channel, save):
    sheets = {"Notes": [["Fitted in June"]], sheet: rows({"Time": LOG["Time"], "Pressure (m)": AZP})}
    assert fv.read_log(save(workbook(sheets), "azp.xlsx")).to_dict("list") == {f"{channel}_pressure_m": AZP.tolist()}


@pytest.mark.parametrize("notes", [[["Item", "Value"], ["Serial", 1234]], [["Logger", "Level (m)"], ["AZP", 48.5]]])
def test_a_sheet_with_no_times_is_no_channel(notes, save):
    log = fv.read_log(save(workbook({"Log": rows(LOG), "CP": notes}), "zone.xlsx"))
    assert (list(log), say("sheets_not_used", sheets=["'CP'"]) in log.attrs["notes"]) == (["inflow_m3_h"], True)


def test_a_sheet_whose_times_have_an_unknown_header_is_not_passed_over(save):
    sheets = {"Flow": rows(LOG), "AZP": rows({"Site": "Mill", "Logged": LOG["Time"], "Pressure (m)": AZP})}
    with refuses("no_times", header="Site"):
        fv.read_log(save(workbook(sheets), "zone.xlsx"))


@pytest.mark.parametrize("meter", ["Meter (m3)", "Cumulative (m3)", "DMA 7 (m3)"])
def test_a_volume_beside_a_pressure_is_the_inflow_unless_it_is_of_something_else(meter, save):
    assert list(fv.read_log(save(text(rows(PRESSURES | {"Chlorine dosed (litres)": 1}))))) == ["azp_pressure_m"]
    with quiet():  # in so short a log, a running total is sure only if its header says so
        log = fv.read_log(save(text(rows(PRESSURES | {meter: 1000 + FLOW.cumsum() / 4}))))
    assert log["inflow_m3_h"].tolist() == pytest.approx(FLOW[1:])


@pytest.mark.parametrize("spare", ["Ch2 (l/s)", "Counter (m3)"])
def test_a_pressure_loggers_channel_of_zeros_is_not_the_inflow(spare, save):
    log = fv.read_log([save(text(rows(LOG)), "a.csv"), save(text(rows(PRESSURES | {spare: 0})), "b.csv")])
    assert log.to_dict("list") == {"inflow_m3_h": FLOW.tolist(), "azp_pressure_m": AZP.tolist()}


def test_a_flow_that_is_renamed_in_the_next_months_file_is_no_spare(save):
    first, second = rows(LOG | PRESSURES)[:25], rows(PRESSURES | {"DMA 12 (m3/h)": FLOW})
    log = fv.read_log([save(text(first), "a.csv"), save(text(second[:1] + second[25:]), "b.csv")])
    assert log.to_dict("list") == {"inflow_m3_h": FLOW.tolist(), "azp_pressure_m": AZP.tolist()}


def ili(save, table):
    return fv.benchmark(fv.read_systems(save(text(table))))["ili"].dropna().tolist()


@pytest.mark.parametrize(
    "more",
    [
        {"Opex (£m)": 1.2},
        {"Maintenance": "Contractor"},
        {"Real losses volume (m3/year)": 5},
        {"UF": "MG", "State": "MI"},
    ],
)
def test_another_column_leaves_a_table_of_systems_as_it_was(more, save):
    assert ili(save, rows(more | TOWNS)) == pytest.approx(ILI)


@pytest.mark.parametrize("more", [{"Supply hours": "24/7"}, {"Supply hours": 8760}, {"Supply time (%)": 100}])
def test_supply_hours_that_cannot_be_read_are_named_and_stop_nothing(more, save):
    with warns_of_data("extra_not_read", headers=tuple(map(repr, more))):
        assert ili(save, rows(TOWNS | more)) == pytest.approx(ILI)


def test_one_slip_among_supply_hours_is_its_rows_problem(save):
    with quiet():
        assert ili(save, rows(TOWNS | {"Supply hours": [12, "all"]})) == pytest.approx([2 * ILI[0]])
        ours = fv.read_systems(save(text(rows(TOWNS | {"Supply hours a day": 30}))))
    assert ours["problem"].eq(say("impossible_cell", name="supply_hours_day", allowed="hours", given="30.0")).all()


@pytest.mark.parametrize(
    ("header", "is_upkeep"),
    [("Opex", False), ("Annual maintenance cost", False), ("Upkeep", True), ("Scheme running cost", True)],
)
def test_a_utilitys_own_running_cost_is_not_the_schemes(header, is_upkeep, save):
    assert ("upkeep_cost_year" in fv.read_systems(save(text(rows(TOWNS | {header: 2400}))))) == is_upkeep


def test_zones_that_share_a_name_and_a_year_are_not_one_systems_years(save):
    assert ili(save, rows(TOWNS | {"Name": "Acme", "Year": 2023})) == pytest.approx(ILI)


def test_a_repeated_row_leaves_a_systems_other_years_compared():
    years = pd.concat([anytown(year=year, real_losses_ml_year=1400) for year in (1, 2, 3, 3, 4)], ignore_index=True)
    years.loc[4, "mains_km"] *= 10
    with quiet():
        assert rows_flagged(fv.benchmark(years), *UNLIKE_OTHER_YEARS) == [False] * 4 + [True]


def test_names_and_years_may_be_categories_or_the_index():
    def is_named(towns, name):
        report = fv.systems_report(towns)
        return say("highest_ili", ili=report.results["ili"].item(), name=name) in report.summary

    towns = anytown(year=2023, real_losses_ml_year=1400)
    assert is_named(towns.astype({"name": "category", "year": "category"}), "Anytown (2023)")
    assert is_named(towns.set_index(["name", "year"]), "('Anytown', 2023)")


def test_a_group_row_is_no_second_row_of_headers(save):
    header, *body = rows({"": ""} | TOWNS)
    with collected_findings() as found:
        assert ili(save, [header, ["North"], *body]) == pytest.approx(ILI)
    assert found == [Like("rows_with_problems", of_data=True, count=1), Like("bad_rows", of_data=True, count=1, rows=3)]
