"""The drawing of a zone shows what the zone's log and EPANET say."""

import numpy as np
import pandas as pd
import pytest
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import TextPath

import favadlib as fv
from favadlib import ui
from favadlib.display.charts import BLUE, RED, Line, Readings, Shapes
from favadlib.teaching.scenes import openings
from favadlib.teaching.scenes.cutaway import cutaway
from tests.support import zone_file


def marks_at(panel, **values):
    return panel.view(**{name: control.value for name, control in panel.controls.items()} | values).charts[0].marks


def pressures(marks):
    return [float(text.removesuffix(" m")) for mark in marks if isinstance(mark, Readings) for text in mark.texts]


def warned_houses(marks):
    """Each has a wall, a roof, and the two parts of its mark."""
    return sum(len(mark.outlines) for mark in marks if isinstance(mark, Shapes) and mark.colour == RED) / 4


def jet_heights(marks):
    jets = next(mark for mark in marks if isinstance(mark, Line) and mark.colour == BLUE and np.isnan(mark.y).any())
    return np.nanmax(sprays := jets.y.reshape(-1, 4 * 13), axis=1) - np.nanmin(sprays, axis=1)


@pytest.mark.parametrize("hour", [3, 7.5, 19])
def test_with_no_valve_it_shows_the_logged_pressures(hour):
    logged = zone_file().iloc[int(4 * hour)].filter(like="pressure")
    assert pressures(marks_at(ui.panels.night_and_day(), hour=hour)) == list(logged)


@pytest.mark.parametrize("hour", [3, 7.5, 19])
def test_with_a_valve_it_shows_epanets_pressures(hour):
    truth = pd.read_csv(fv.data_path("zones/simulated_hillside_truth.csv")).query("valve == 'Fixed outlet'")
    true = truth.iloc[int(4 * hour)].filter(like="pressure_m")
    drawn = pressures(marks_at(ui.panels.zone_and_valve(), hour=hour, outlet_m=true["inlet_pressure_m"]))
    assert drawn == pytest.approx(list(true), abs=0.3)


def test_lesson_00s_three_steps_happen():
    panel = ui.panels.zone_and_valve()
    with pytest.warns(fv.MethodWarning, match="below the minimum"):
        start, lowered, at_night = marks_at(panel), marks_at(panel, outlet_m=45), marks_at(panel, outlet_m=45, hour=3)
    assert (jet_heights(lowered) < jet_heights(start)).all()
    assert [warned_houses(marks) for marks in (start, lowered, at_night)] == [0, 3, 0]


def test_a_hole_follows_the_square_root_and_a_split_the_power_of_one_and_a_half():
    before, after = (jet_heights(openings.hole_and_split(ratio)[0].marks) for ratio in (1, 0.25))
    assert after / before == pytest.approx([0.5, 0.125])


def test_a_sign_grows_to_hold_a_long_text():
    text = "Después: más de 40 m, o bastante más"
    plates = cutaway(0.5, 0.5, 0.5, "65 m", text).marks[-2]
    lettering = TextPath((0, 0), text, prop=FontProperties(weight="bold", size=14))
    short, long = (outline[:, 0].max() - outline[:, 0].min() for outline in plates.outlines)
    assert short < 60 < lettering.get_extents().width < long
