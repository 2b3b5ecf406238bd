"""A case for each form, and a round of the simulator, which are driven without reading any label."""

from favadlib import ui
from favadlib.tools.files.cells.sources import Upload
from tests.support import zone_file
from tests.tools.forms.driving import SITE, TOWN, log_file, sample, typed


def town():
    return typed(ui.town_form(), **TOWN | {"name": "1", "water_cost_per_m3": "0,12", "discount_rate_pct": 9})


def systems():
    return ui.systems_form()


def zone():
    return typed(ui.zone_form(), own_setting_m="58,5", fire_flow_m3_h=54, timer_night="22:00 a 05:00")


def zone_with_faults():
    log = zone_file()
    log.iloc[50:56, 0], log.iloc[70, 1] = 0, -5
    form = ui.zone_form()
    form.use([log_file(log.drop(log.index[80:86]), "1.csv")])
    return typed(form, **SITE, units="metric")


def refused():
    form = ui.zone_form()
    form.use([Upload("1.csv", b"1,2\n3,4\n")])
    return typed(form, inlet_level_m="1.2.3")


CASES = {
    "town": (ui.town_form, town),
    "systems": (ui.systems_form, systems),
    "zone": (ui.zone_form, zone),
    "proof": (ui.saving_form, ui.saving_form),
    "bursts": (ui.bursts_form, ui.bursts_form),
    "zones": (ui.zones_form, ui.zones_form),
}
