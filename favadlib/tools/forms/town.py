"""The form of lesson 12 for one town, whose figures are typed in."""

import math
from dataclasses import replace

import pandas as pd

from favadlib.analysis.systems.table import DEFAULTS, INCOME, SCHEME, SIZE
from favadlib.findings import NotYetError, WithFindings, finding, refused
from favadlib.teaching.widgets.controls import Fold
from favadlib.tools.files.cells.sources import Upload
from favadlib.tools.files.columns.vocabulary import SYSTEM_FIELDS
from favadlib.tools.reports import settings
from favadlib.tools.reports.case import Case, Kind
from favadlib.tools.reports.report import Report
from favadlib.tools.reports.systems import systems_report
from favadlib.words.language import msg, tr
from favadlib.words.names import value_in_words

from . import held
from .base import Form
from .fields import heading

TODAY = ("name", *SIZE, "real_losses_ml_year")
WITH_A_SCHEME = (*SCHEME, "mains_repair_cost", "service_repair_cost", "scheme_cost", "upkeep_cost_year")
RARER: tuple[str, ...] = ("private_pipe_km", "supply_hours_day", "max_pressure_cut_pct", "n1", "icf")
RARER += ("unreported_mains_bursts_year", "unreported_service_bursts_year", *INCOME)
YOUR_TOWN = "Your town"
HINTS = {"max_pressure_cut_pct": msg("Default: 0.8 of the average's cut"), "scheme_cost": msg("Needed for payback")}
HINTS |= {"real_losses_ml_year": msg("Needed for the ILI")}
HINTS |= dict.fromkeys(SIZE, msg("Needed")) | dict.fromkeys(SCHEME, msg("Needed for a scheme"))


def _setting(name: str) -> settings.Setting:
    defaults = {column: default.value for column, default in DEFAULTS.items() if not math.isnan(default.value)}
    default = (defaults | {"name": YOUR_TOWN, "supply_hours_day": 24, "upkeep_cost_year": 0}).get(name)
    return settings.Setting(SYSTEM_FIELDS[name].kind, default, HINTS.get(name, msg("Optional")))


FIGURES = {name: _setting(name) for name in (*TODAY, *WITH_A_SCHEME, *RARER)}
OF_THE_REPORT = settings.SETTINGS_OF[Kind.TOWN]


class TownForm(Form):
    kind, spec, labels = Kind.TOWN, {**OF_THE_REPORT, **FIGURES}, {"pressure_m": msg("Average pressure ({unit})")}

    def __init__(self) -> None:
        super().__init__()
        rarer = self._grid((*RARER, "uarl_coefficients"))
        self.children = [
            *self.top,
            self._grid(("units", "currency")),
            heading(tr("The town today")),
            self._grid((*TODAY, "country_income")),
            heading(tr("The scheme")),
            self._grid((*WITH_A_SCHEME, *settings.WORTH)),
            Fold(tr("More figures, if you have them"), rarer),
            *self.outcome,
        ]
        self.text = tr("Type your town's figures, and press Work it out.")
        self.redraw()
        self.bar.start_keeping()

    def _as_own(self, case: Case, file: Upload) -> Case | None:
        """An edited workbook, or one of format 1, has its figures in its Inputs sheet."""
        if case.kind not in (Kind.TOWN, Kind.SYSTEMS):
            return None
        if not case.files:
            return replace(case, kind=self.kind)
        table, _findings = held.read(case.files[0], case.shown)
        figures = table.iloc[0].filter(SYSTEM_FIELDS).dropna()
        if len(table) > 1 or not set(figures.index) <= set(FIGURES):
            raise refused("case_of_another_form", file=file.name, form=Kind.SYSTEMS)
        if problem := table["problem"].iloc[0]:
            raise refused("row_cannot_be_read", file=file.name, problem=problem)
        chosen = {name: text for name, text in case.typed.items() if name in OF_THE_REPORT}
        return Case(
            self.kind, chosen | {name: settings.as_typed(name, value, case.shown) for name, value in figures.items()}
        )

    def _report(self) -> WithFindings[Report]:
        town = {name: value for name, value in self._stated(FIGURES).items() if value is not None}
        has_scheme = any(name in town for name in WITH_A_SCHEME)
        needed = (*SIZE, *(SCHEME if has_scheme else ["real_losses_ml_year"]))
        if lacking := [name for name in needed if name not in town]:
            raise NotYetError(finding("type_these_too", lacking=lacking))
        table = pd.DataFrame([{"name": value_in_words(YOUR_TOWN)} | town])
        return replace(
            systems_report(table, self._advance, boxes=self.boxes, **self._stated(OF_THE_REPORT)), files=()
        ), []


def town_form() -> Form:
    """The form for one town, whose figures are typed in."""
    return TownForm()
