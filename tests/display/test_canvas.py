"""The quick redrawing of a panel."""

import io

from PIL import Image

from favadlib import ui
from favadlib.display import drawing
from favadlib.display.charts import Picture


def test_a_panels_picture_is_the_one_that_a_whole_redrawing_gives():
    panel = ui.panels.zone_and_valve()
    panel.controls["hour"].value = 3
    charts = panel.view(**{name: control.value for name, control in panel.controls.items()}).charts
    quick, whole = (Image.open(io.BytesIO(png)) for png in (panel.image.value, drawing.image(Picture("", charts))))
    assert quick.tobytes() == whole.convert("RGB").tobytes()
