"""Forms, reports, workbooks and the simulator in another language."""

import io

import openpyxl
import pandas as pd
import pytest

import favadlib as fv
from favadlib import ui
from favadlib.tools.files.cells.sources import Upload
from favadlib.tools.reports.workbook import systems_template, zone_template
from favadlib.words.language import speaking, spoken
from tests.languages import cases
from tests.languages.reading import (
    MADE_UP,
    english_in,
    made_up,
    text_in_pictures,
    text_of_form,
    text_of_html,
    text_of_workbook,
)
from tests.simulator.playing import Player
from tests.support import IN_FULL, ROOT, sample_systems, zone_file, zone_settings
from tests.tools.forms.driving import TOWN, reopened, saved, typed

PAIRS = [("pt", "en"), ("es", "pt"), ("en", "es")]
ROUNDS = [
    ("kind", "Flow modulation", False),
    ("hard", "Time modulation", True),
    ("ordinary", "Fixed outlet", True),
    ("kind", "Critical-point control", False),
    ("ordinary", "Nothing", False),
]
WITH_NAMES_FROM_THE_CODE = ("Files", "Settings")


def worked_out(make):
    form = make()
    form.run()
    return form


@pytest.mark.parametrize("make", [*(make for _empty, make in cases.CASES.values()), cases.zone_with_faults])
def test_no_text_of_a_form_or_its_files_escapes_the_catalogue(make, with_made_up_language):
    with speaking(MADE_UP), text_in_pictures() as drawn:
        form = worked_out(make)
        page, book = form.report_file()[1].decode(), form.workbook_file()[1]
    texts = [text_of_form(form), text_of_html(page), text_of_workbook(book, WITH_NAMES_FROM_THE_CODE), *drawn]
    assert english_in("\n".join(texts)) == {}


def test_no_text_of_a_refusal_or_a_template_escapes_the_catalogue(with_made_up_language):
    with speaking(MADE_UP):
        form = worked_out(cases.refused)
        books = [text_of_workbook(make(), WITH_NAMES_FROM_THE_CODE) for make in (systems_template, zone_template)]
    assert form.error
    # A saved case finds a column with no header by the name "Column 2", so that name is the same in every language.
    assert english_in("\n".join([text_of_form(form), *books])).keys() == {"Column"}


@pytest.mark.parametrize(("level", "control", "buys"), ROUNDS if IN_FULL else ROUNDS[:2])
def test_no_text_of_the_simulator_escapes_the_catalogue(level, control, buys, with_made_up_language):
    with speaking(MADE_UP), text_in_pictures() as drawn:
        texts = cases.pages_of_a_round(Player(1, level), control, buys)
    assert english_in("\n".join([*texts, *drawn])) == {}


@pytest.mark.parametrize(("saved_in", "opened_in"), PAIRS)
@pytest.mark.parametrize("case", cases.CASES if IN_FULL else ["town", "systems", "zone"])
def test_a_workbook_opens_whole_in_another_language(case, saved_in, opened_in):
    empty, make = cases.CASES[case]
    with speaking(saved_in):
        first = worked_out(make)
        workbook = saved(first)
    with speaking(opened_in):
        second = reopened(empty, workbook)
    assert (second.report.settings, second.report.verdict) == (first.report.settings, first.report.verdict)
    numbers = (form.report.results.select_dtypes("number") for form in (first, second))
    pd.testing.assert_frame_equal(*numbers)


@pytest.mark.parametrize("language", ["es", "pt"])
@pytest.mark.parametrize("path", sorted((ROOT / "tests" / "stored").glob("*/systems_*.xlsx")), ids=str)
def test_a_released_workbook_opens_in_each_language(path, language):
    english = ui.systems_form(str(path)).report
    with speaking(language):
        found = ui.systems_form(str(path)).report
    assert found.settings == english.settings
    pd.testing.assert_frame_equal(found.results.select_dtypes("number"), english.results.select_dtypes("number"))


@pytest.mark.parametrize(("filled_in", "opened_in"), PAIRS)
def test_a_filled_template_opens_in_another_language(filled_in, opened_in):
    with speaking(filled_in):
        book = openpyxl.load_workbook(io.BytesIO(systems_template()))
    for place, value in enumerate(["Vila", 603, 16000, 0, 65, 1400], 1):
        book["Inputs"].cell(2, place, value)
    book.save(content := io.BytesIO())
    with speaking(opened_in):
        form = ui.systems_form()
        form.use([Upload("filled.xlsx", content.getvalue())])
        form.run()
    assert form.report.results["uarl_ml_year"].tolist() == pytest.approx([(18 * 603 + 0.8 * 16000) * 65 * 365e-6])


@pytest.mark.parametrize("language", ["es", "pt"])
def test_numbers_and_units_are_typed_the_local_way(language):
    local = {"mains_km": "100 millas" if language == "es" else "100 milhas", "water_cost_per_m3": "0,12 por m³"}
    local |= {"scheme_cost": "1.250.000,50", "pressure_m": "65,5 mca"}
    with speaking(language):
        found = worked_out(lambda: typed(ui.town_form(), **TOWN | local)).report
    plain = dict(zip(local, [160.9344, 0.12, 1_250_000.5, 65.5], strict=True))
    expected = worked_out(lambda: typed(ui.town_form(), **TOWN | plain)).report
    assert found.inputs.select_dtypes("number").iloc[0].tolist() == pytest.approx(
        expected.inputs.select_dtypes("number").iloc[0].tolist()
    )


def test_both_reports_take_a_language_and_leave_english_as_the_default(tmp_path, with_made_up_language):
    for name, make in {
        "zone": lambda **given: fv.zone_report(zone_file(), **zone_settings(), **given),
        "systems": lambda **given: fv.systems_report(sample_systems(), **given),
    }.items():
        english, spanish = make(), make(language="es")
        assert spoken() == "en"
        assert list(spanish.results) == list(english.results)
        assert spanish.verdict == english.verdict
        page = ui.save_report(spanish, tmp_path / f"{name}.html").read_text(encoding="utf-8")
        assert '<html lang="es"' in page
        assert "presión" in page
        page = ui.save_report(make(language=MADE_UP), tmp_path / f"{name}_made_up.html").read_text(encoding="utf-8")
        assert "the" not in text_of_html(page).lower().split()


def test_an_unknown_language_is_refused_with_those_that_there_are():
    with pytest.raises(ValueError, match="'en', 'es', 'pt'"):
        fv.systems_report(sample_systems(), language="xx")


def test_bad_rows_that_were_read_in_english_are_worded_again_for_the_report(save, with_made_up_language):
    rows = ["A,abc,9000,50,900", "B,-340.125,9000,50,900", "C,,9000,50,900", "D,300,9000,50,900"]
    path = save("\n".join(["Name,Mains (km),Connections,Pressure (m),Real losses (Ml/year)", *rows]))
    with pytest.warns(fv.DataWarning):
        systems = fv.read_systems(path)
    systems.loc[2, "problem"] = "Ask the GIS office"
    problems = fv.systems_report(systems, language=MADE_UP).results.set_index("name")["problem"]
    assert f"{made_up('is not a number')}: abc" in problems["A"]
    assert problems["B"].endswith(made_up("but is -340,125"))
    assert problems[["C", "D"]].tolist() == ["Ask the GIS office", ""]


@pytest.mark.parametrize("language", ["en", "pt"])
def test_a_name_that_ends_as_a_translated_header_does_is_kept_whole(language, save):
    with speaking(language):
        workbook = saved(typed(ui.zone_form(), zone_name="Norte ‹A›"))
    assert reopened(ui.zone_form, workbook).fields["zone_name"].value == "Norte ‹A›"
    systems = fv.read_systems(save("Name,Rede (km) ‹Mains (km)›,Connections\nNorte ‹A›,300,9000\nSur ‹A›,200,7000"))
    assert systems[["name", "mains_km"]].to_numpy().tolist() == [["Norte ‹A›", 300], ["Sur ‹A›", 200]]


def test_a_year_cannot_be_chosen_from_a_table_with_none():
    with pytest.raises(fv.InputError, match="has no column of years"):
        fv.systems_report(sample_systems().drop(columns="year", errors="ignore"), year=2020)


@pytest.mark.parametrize(("other", "is_settled"), [("55,6", True), ("55", False), ("02.15", False)])
def test_a_decimal_comma_in_a_column_that_is_not_read_settles_the_others(other, is_settled, save):
    rows = [f"2025-05-13 0{hour}:00;5,70{hour};{other}" for hour in range(4)]
    path = save("\n".join(["Time;Flow (l/s);Nota", *rows]))
    if is_settled:
        assert fv.read_log(path)["inflow_m3_h"].iloc[1] == pytest.approx(5.701 * 3.6)
    else:
        with pytest.raises(fv.InputError, match="5700"):
            fv.read_log(path)
