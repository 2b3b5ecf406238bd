"""What a form says where its result could mislead."""

import pytest

import favadlib as fv
from favadlib import ui
from favadlib.tools.files.cells.sources import Upload
from tests.support import zone_file, zone_settings
from tests.tools.forms.driving import SITE, TOWN, log_file, sample, typed, words_of


def at_the_result(*files):
    form = ui.zone_form()
    form.use(list(files))
    typed(form, **SITE).go(4)
    return form


def test_a_step_test_that_is_given_as_the_log_is_noticed():
    form = at_the_result(sample("zones/simulated_hillside_step_log_and_return.csv"))
    assert "If it is your pressure step test" in form.reminder.value


@pytest.mark.parametrize("rows", [slice(None), slice(4, 20)], ids=["a day", "one ordinary night"])
def test_an_ordinary_log_draws_no_reminder(rows):
    assert at_the_result(log_file(zone_file().iloc[rows])).reminder.value == ""


def test_columns_that_wait_in_step_2_are_named_at_the_result_until_they_are_confirmed():
    headers = {"inlet_pressure_m": "Pressão na entrada (mca)", "azp_pressure_m": "Pressão média AZP (mca)"}
    headers["critical_pressure_m"] = "Pressão ponto crítico (mca)"
    form = at_the_result(Upload("dmc.csv", zone_file().rename(columns=headers).to_csv().encode()))
    assert "Go to step 2" in form.reminder.value
    form.readings[0].suggested.confirm()
    assert form.reminder.value == ""


@pytest.mark.parametrize(
    ("income", "band", "scale"), [("", "high", "a high income"), ("low", "moderate", "a low or middle income")]
)
def test_a_towns_page_names_the_scale_of_its_ili(income, band, scale):
    """The UARL is (18 × 603 + 0.8 × 16,000) × 65 litres a day, or 561 Ml a year. So the ILI is 5."""
    form = typed(ui.town_form(), **TOWN | {"real_losses_ml_year": 2805, "country_income": income})
    form.run()
    page = words_of(form.results.value)
    assert f"Leakage is {band}" in page
    assert f"That is on the scale for a country with {scale}." in page


@pytest.mark.parametrize(("minimum", "is_said"), [("", True), (10, False)])
def test_the_page_says_where_the_minimum_in_a_fire_comes_from(minimum, is_said):
    form = typed(ui.zone_form(), fire_flow_m3_h=36, fire_min_pressure_m=minimum)
    form.run()
    assert ("That minimum in a fire is the usual one in the US" in form.results.value) == is_said


def test_a_fixed_outlet_that_was_raised_for_a_fire_is_not_lowered_to_itself():
    others = dict.fromkeys(["time_modulation_cost", "flow_modulation_cost", "critical_point_cost"], 900_000)
    report = fv.zone_report(
        zone_file(),
        **zone_settings() | others | {"fire_flow_m3_h": 36, "fixed_outlet_cost": 1000, "tariff_per_m3": None},
    )
    points = " ".join(point for section in report.first_page for point in section.points)
    assert "The settings were raised" in points
    assert "Set the outlet to" in points
    assert "Then lower it" not in points
