"""The forms of lesson 12: one town, typed in, and a spreadsheet of systems."""

import math

import ipywidgets as widgets
import pandas as pd

from favadlib.analysis.decide.decision import Chosen
from favadlib.analysis.systems.table import DEFAULTS, INCOME, SCHEME, SIZE
from favadlib.findings import NotYetError, WithFindings, finding, refused
from favadlib.resources import data_path
from favadlib.tools.files.cells.sources import Upload, load
from favadlib.tools.files.columns.vocabulary import SYSTEM_FIELDS
from favadlib.tools.reports import settings, workbook
from favadlib.tools.reports.report import Report
from favadlib.tools.reports.systems import systems_report
from favadlib.words.labels import Shown

from .base import FileForm, Form
from .fields import explained, row
from .reading import SYSTEMS, Reading, folded

TODAY = ("name", *SIZE, "real_losses_ml_year")
WITH_A_SCHEME = (*SCHEME, "mains_repair_cost", "service_repair_cost", "scheme_cost", "upkeep_cost_year")
RARER: tuple[str, ...] = ("private_pipe_km", "supply_hours_day", "max_pressure_cut_pct", "n1", "icf")
RARER += ("unreported_mains_bursts_year", "unreported_service_bursts_year", *INCOME)
HINTS = {"max_pressure_cut_pct": "Default: 0.8 of the average's cut", "scheme_cost": "Needed for payback"}
HINTS |= {"real_losses_ml_year": "Needed for the ILI"}
HINTS |= dict.fromkeys(SIZE, "Needed") | dict.fromkeys(SCHEME, "Needed for a scheme")
LABELS = {"intervention_cost": "Survey cost", "pressure_m": "Average pressure ({unit})"}


def _setting(name: str) -> settings.Setting:
    defaults = {column: default.value for column, default in DEFAULTS.items() if not math.isnan(default.value)}
    default = (defaults | {"name": "Your town", "supply_hours_day": 24, "upkeep_cost_year": 0}).get(name)
    return settings.Setting(SYSTEM_FIELDS[name].kind, default, HINTS.get(name, "Optional"))


FIGURES = {name: _setting(name) for name in (*TODAY, *WITH_A_SCHEME, *RARER)}
TOWN = {**settings.SYSTEMS, **FIGURES}


class TownForm(Form):
    kind = "town"
    spec = TOWN

    def __init__(self) -> None:
        super().__init__()
        self._relabel()
        self.fields["units"].observe(lambda _change: self._relabel(), "value")
        rarer = explained(self.fields, (*RARER, "uarl_coefficients", "country_income"))
        self.children = [
            explained(self.fields, ("units", "currency")),
            widgets.HTML("<b>The town today</b>"),
            explained(self.fields, TODAY),
            widgets.HTML("<b>The scheme</b>"),
            explained(self.fields, (*WITH_A_SCHEME, *settings.WORTH)),
            folded("More figures, if you have them", rarer),
            self.work,
            self.status,
            self.downloads,
            self.results,
        ]
        self.text = "Type your town's figures, and press Work it out."

    def _relabel(self) -> None:
        """The numbers stay as they were typed, so a result in the other units must go."""
        shown = Shown(self.fields["units"].value == "us")
        for name in FIGURES:
            label = LABELS.get(name, shown.label(name))
            self.fields[name].description = label.format(unit=shown.unit(name))
        if any(self.fields[name].value for name in SIZE):
            self._show(NotYetError(finding("units_changed")))

    def _report(self) -> WithFindings[Report]:
        typed = {name: self.fields[name].value.strip() for name in FIGURES}
        town_name, typed = typed.pop("name") or "Your town", {name: text for name, text in typed.items() if text}
        has_scheme = any(name in typed for name in WITH_A_SCHEME)
        needed = (*SIZE, *(SCHEME if has_scheme else ["real_losses_ml_year"]))
        if lacking := [name for name in needed if name not in typed]:
            raise NotYetError(finding("type_these_too", lacking=lacking))
        town = {name: settings.quantity(name, text, self.spec[name].kind, self.shown) for name, text in typed.items()}
        given = {name: self.fields[name].value for name in settings.SYSTEMS}
        return systems_report(pd.DataFrame([{"name": town_name, **town}]), self._advance, boxes=self.boxes, **given), []


class SystemsForm(FileForm):
    kind, spec = "systems", settings.SYSTEMS

    def __init__(self, path: str) -> None:
        super().__init__("Upload a spreadsheet")
        choices = folded("Settings", explained(self.fields, self.spec))
        choices.selected_index = 0
        more = row(self._template(workbook.systems_template), self.sample_button)
        # Progress and status come twice, to be in sight after an upload and after the button.
        above = [self.give, more, self.progress, self.status, self.files, choices]
        self.children = [*above, self.work, self.status, self.downloads, self.results]
        self._start(path)

    def _open(self, files: list[Upload]) -> None:
        self.files.children = self.readings = [Reading(file, SYSTEMS, file.name) for file in files]

    def _open_sample(self) -> Chosen:
        self._open([load(data_path("samples/systems.csv"))])
        return {"currency": "$"}

    def _work(self, data: list[pd.DataFrame], given: Chosen) -> WithFindings[Report]:
        if len(data) > 1:
            raise refused("one_spreadsheet")
        return systems_report(data[0], self._advance, boxes=self.boxes, **given), []


def town_form() -> Form:
    """The form for one town, whose figures are typed in."""
    return TownForm()


def systems_form(path: str = "") -> Form:
    """The form for a spreadsheet with a row per system."""
    return SystemsForm(path)
