"""A case for each form, and a round of the simulator, which are driven without reading any label."""

from favadlib import ui
from favadlib.simulator.debrief import debrief_of
from favadlib.simulator.pages.after import record_html
from favadlib.tools.files.cells.sources import Upload
from tests.languages.reading import text_of_form, text_of_html
from tests.support import zone_file
from tests.tools.forms.driving import SITE, TOWN, typed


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
    form.use([Upload("1.csv", log.drop(log.index[80:86]).to_csv().encode())])
    return typed(form, **SITE)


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


def pages_of_a_round(player, control, buys=False):
    """The text of each page from the brief to the debrief, and that of the record."""
    texts = []

    def note_and_press(button):
        texts.append(text_of_form(player.board))
        button.click()
        texts.append(text_of_form(player.board))

    texts.append(text_of_form(player.board))
    page = player.step(2).choose(azp=player.world.azp_node, critical=player.world.critical_node).board.page
    note_and_press(page.pay)
    for button in player.board.page.jobs.values() if buys else ():
        note_and_press(button)
    player.choose(night_use_m3_h=player.board.played.zone.settings["night_use_m3_h"])
    texts.append(text_of_form(player.board))
    page = player.step(4).choose(control=control).board.page
    for button in (page.copy[buys], page.decide):  # one who buys every test dares to copy the final settings
        note_and_press(button)
    note_and_press(player.board.page.children[-1])
    played = player.board.played
    assert played.is_finished
    return [*texts, text_of_html(record_html(played, debrief_of(played)))]
