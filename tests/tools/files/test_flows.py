"""Several inlets, an export, and a flow that is not read."""

import pytest

import favadlib as fv
from favadlib import ui
from favadlib.tools.files.cells.sources import Upload
from favadlib.words.sentences import say
from tests.support import Like, refuses, warns, zone_file, zone_settings

TIMES = ["2025-05-13 02:00", "2025-05-13 02:15", "2025-05-13 02:30"]
BOTH = {"inflow_m3_h": ["North (l/s)", ("South", "m3/h")]}


def file(name="log.csv", **columns):
    rows = [["Time", *columns], *zip(TIMES, *columns.values(), strict=True)]
    return Upload(name, "\n".join(",".join(map(str, row)) for row in rows).encode())


NORTH, SOUTH, AZP = {"North (l/s)": [10, 11, 12]}, {"South": [4, 5, 6]}, {"AZP (m)": [50, 51, 52]}
BY_ROWS = "Time,Site,Value\n" + "".join(
    f"{time},{site},{values[i]}\n" for i, time in enumerate(TIMES) for site, values in (NORTH | SOUTH | AZP).items()
)


@pytest.mark.parametrize(
    "files",
    [
        file(**NORTH, **SOUTH, **AZP),
        [file("a.csv", **SOUTH), file("b.csv", **NORTH), file("c.csv", **AZP)],
        Upload("long.csv", BY_ROWS.encode()),
    ],
    ids=["columns", "files", "rows"],
)
def test_a_list_of_meters_is_added_up(files):
    log = fv.read_log(files, BOTH)
    assert log.to_dict("list") == {"inflow_m3_h": pytest.approx([40, 44.6, 49.2]), "azp_pressure_m": [50, 51, 52]}
    assert "not used" not in " ".join(log.attrs["notes"])


@pytest.mark.parametrize("faulty", ["", -1])
def test_a_sum_is_blank_where_one_of_its_meters_is_blank_or_negative(faulty):
    with warns("file_has_faults"):
        log = fv.read_log(file(**NORTH, South=[4, faulty, 6]), BOTH)
    assert log["inflow_m3_h"].isna().tolist() == [False, True, False]


def test_a_header_and_its_unit_may_still_be_a_list():
    assert fv.read_log(file(**SOUTH), {"inflow_m3_h": ["South", "l/s"]})["inflow_m3_h"].tolist() == [14.4, 18, 21.6]


@pytest.mark.parametrize(
    ("columns", "code"),
    [
        ({"inflow_m3_h": ["North (l/s)", "north (l/s)"]}, "meter_twice"),
        ({"inflow_m3_h": ["North (l/s)", "West (l/s)"]}, "nothing_headed_as"),
        ({"inflow_m3_h": []}, "unreadable_column_choice"),
        ({"azp_pressure_m": ["AZP (m)", "South", "North"]}, "unreadable_column_choice"),
    ],
)
def test_a_list_that_cannot_be_followed_is_refused(columns, code):
    with refuses(code):
        fv.read_log(file(**NORTH, **SOUTH, **AZP), columns)


def test_a_flow_that_is_not_read_is_named_until_the_inflow_is_chosen():
    two = file(**{"Flow (m3/h)": [1, 2, 3]}, **NORTH)
    with warns("flow_not_read", headers=("'North (l/s)'",)):
        fv.read_log(two)
    assert list(fv.read_log(two, {"inflow_m3_h": "Flow (m3/h)"})) == ["inflow_m3_h"]


@pytest.mark.parametrize("other", ["Max flow (m3/h)", "Total (m3)", "Tank volume (m3)"])
def test_another_view_of_the_same_meter_is_no_other_flow(other):
    assert list(fv.read_log(file(**{"Flow (m3/h)": [1, 2, 3], other: [4, 5, 6]}))) == ["inflow_m3_h"]


@pytest.mark.parametrize(
    ("name", "columns", "expected"),
    [
        ("log.csv", NORTH | {"Export (l/s)": [1, 1, 1]}, ["inflow_m3_h", "export_m3_h"]),
        ("log.csv", {"Export (l/s)": [1, 2, 3]}, ["inflow_m3_h"]),
        ("log.csv", {"export_m3_h": [1, 2, 3]}, ["export_m3_h"]),
        ("export.csv", {"Value (l/s)": [1, 2, 3]}, ["inflow_m3_h"]),
    ],
)
def test_an_export_is_known_by_its_header_beside_an_inflow(name, columns, expected):
    assert list(fv.read_log(file(name, **columns))) == expected


def test_a_saved_workbook_keeps_the_exports_of_the_log_and_of_its_step_test(tmp_path):
    log, steps = (
        each.assign(export_m3_h=q) for each, q in ((zone_file(), 3.0), (zone_file("hillside_steps_and_return"), 2.0))
    )
    report = fv.zone_report(log, steps, **zone_settings(), billed_m3_day=1500, weekend="friday")
    path = ui.save_report(report, tmp_path / "case.xlsx")
    again = fv.zone_report(fv.read_log(path), fv.read_step_test(path), **fv.read_settings(path))
    assert (again.summary, again.findings) == (report.summary, report.findings)
    assert ui.zone_form(str(path)).report.summary == report.summary


def test_a_form_asks_about_a_second_inlet_and_adds_it(tmp_path):
    log = zone_file()
    log.assign(inflow_m3_h=0.6 * log["inflow_m3_h"], **{"Mill (m3/h)": 0.4 * log["inflow_m3_h"]}).to_csv(
        tmp_path / "a.csv"
    )
    form = ui.zone_form(str(tmp_path / "a.csv"))
    assert form.report.findings == [Like("flow_not_read", serious=True)]
    (reading,) = form.readings
    reading.headers["second_inlet_m3_h"].value = "Mill (m3/h)"
    form.run()
    assert (form.report.findings, form.report.summary) == ([], fv.zone_report(log).summary)
    for name, value in zone_settings().items():
        form.fields[name].value = value if name != "units" else ""
    form.run()
    assert say("one_valve_for_all_inlets") in form.report.first_page[0].text


@pytest.mark.parametrize("place", ["Minster Road", "Netherton", "Meanwood", "Revel Lane"])
def test_a_meter_whose_name_begins_like_a_statistic_is_still_named(place):
    with warns("flow_not_read"):
        fv.read_log(file(**{"Flow (m3/h)": [1, 2, 3], f"{place} (m3/h)": [4, 5, 6]}))
