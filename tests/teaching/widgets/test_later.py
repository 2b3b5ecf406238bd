import pytest

from favadlib import ui
from favadlib.teaching.widgets import later


@pytest.fixture
def finish(monkeypatch):
    """Starts a queue, and gives what the page does once it is shown."""
    shown = []
    monkeypatch.setattr(later, "_queues", [])
    monkeypatch.setattr(later, "display", shown.append)
    later.start_a_queue()

    def ask_for_all():
        while not shown[0].is_done:
            shown[0]._handle_custom_msg("next", [])

    return ask_for_all


def test_only_the_first_panel_is_drawn_before_the_page_is_shown(finish):
    first, second = ui.panels.one_leak(), ui.panels.one_leak()
    assert first.image.value and not second.image.value
    assert second.text == first.text
    finish()
    assert second.image.value == first.image.value
    assert ui.panels.one_leak().image.value


def test_a_slider_that_is_moved_early_gets_its_new_picture(finish):
    panels = ui.panels.one_leak(), ui.panels.one_leak()
    before = panels[0].image.value
    for panel in panels:
        slider = next(control for control in panel.controls.values() if hasattr(control, "max"))
        slider.value = slider.max
    assert panels[0].image.value != before
    finish()
    assert panels[1].image.value not in (b"", before)
    assert panels[1].text == panels[0].text


def test_a_result_that_was_put_away_is_not_drawn_afterwards(finish):
    kept, refused = ui.systems_form(), ui.systems_form()
    refused.use_paths("no_such_file.csv")
    finish()
    assert "Sample Harbour" in kept.results.value
    assert refused.results.value == ""
