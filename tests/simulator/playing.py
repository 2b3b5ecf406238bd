"""Play the simulator through its controls, as a learner does."""

import html
import re

from favadlib import ui

CAUTIOUS, LOWEST = "Copy the tool's cautious settings", "Copy the tool's final settings"


def text_of(widget):
    """All that can be seen."""
    if widget.layout.display == "none":
        return ""
    if hasattr(widget, "children"):
        return " ".join(filter(None, map(text_of, widget.children)))
    markup = widget.value if type(widget).__name__ == "HTML" else ""
    return " ".join(html.unescape(re.sub(r"(?s)<style.*?</style>|</?span[^>]*>", "", markup)).split())


class Player:
    def __init__(self, number=1, level="kind"):
        self.board = ui.simulator(number, level)

    @property
    def world(self):
        return self.board.played.zone.world

    @property
    def text(self):
        return re.sub(r"<[^>]+>", " ", text_of(self.board))

    def step(self, number):
        list(self.board.steps.values())[number - 1].click()
        return self

    def choose(self, **values):
        for name, value in values.items():
            self.board.page.fields[name].value = str(value)
        return self

    def press(self, words):
        (button,) = (each for label, each in self.board.page.buttons.items() if words in label)
        assert not button.disabled
        button.click()
        assert "Something went wrong" not in self.text
        return self

    def log(self, night_use_m3_h=None, **plan):
        """With good places and the brief's night use, unless told otherwise."""
        self.step(2).choose(**{"azp": self.world.azp_node, "critical": self.world.critical_node} | plan).press("Pay")
        return self.choose(night_use_m3_h=night_use_m3_h or self.board.played.zone.settings["night_use_m3_h"])

    def decide(self, control, copy=CAUTIOUS, **settings):
        self.step(4).choose(control=control)
        if copy and control != "Nothing":
            self.press(copy)
        return self.choose(**settings).press("Carry out")

    def finish(self):
        return self.press("see the truth")
