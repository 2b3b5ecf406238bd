"""The field sheets of lessons 15 and 18, to print and take to a zone. The first has the reader's own night use."""

import base64
from typing import Any

from IPython.display import display

from favadlib.analysis.leakage.site import estimate_night_use_m3_h
from favadlib.display import markup
from favadlib.findings import InputError, NotYetError
from favadlib.tools.reports import settings
from favadlib.tools.reports.case import Case, Kind
from favadlib.tools.reports.printing import TEMPLATES
from favadlib.words.language import msg, tr
from favadlib.words.sentences import say

from .case_form import CaseForm
from .fields import page_html
from .night_use import CUSTOMERS, customers, night_use_m3_h

PLANNED = dict.fromkeys(["average_level_m", "highest_level_m"], settings.Setting("level", None, msg("Optional")))


def _working(case: Case) -> str:
    """The sum, as the sheet prints it."""
    given = customers(case)
    total_m3_h = night_use_m3_h(given)
    sums = {**given, "homes_m3_h": total_m3_h - given["large_users_m3_h"], "total_m3_h": total_m3_h}
    if given["people"] is None:
        return say("night_use_of_households", **sums)
    if given["households"] is None:
        return say("night_use_of_people", **sums)
    other_m3_h = estimate_night_use_m3_h(None, given["large_users_m3_h"], households=given["households"])
    return f"{say('night_use_of_people', **sums)} {say('households_as_a_check', **sums, other_m3_h=other_m3_h)}"


def _planned_level(case: Case, name: str) -> str:
    try:
        return f" ({case.shown.text(name, settings.quantity(name, case.typed.get(name, ''), 'level', case.shown))})"
    except InputError:  # it is blank, or its box says what is wrong
        return ""


def _with_its_link(name: str, filled: dict[str, str]) -> str:
    sheet = TEMPLATES.get_template(name)
    content = base64.b64encode(sheet.render(whole_page=True, **filled).encode()).decode()
    link = f'<a download="{name}" href="data:text/html;base64,{content}">{tr("Download the field sheet")}</a>'
    frame = (
        "border:1px solid #8888;padding:4px 14px;max-width:820px;line-height:1.5;overflow-x:auto;contain:inline-size"
    )
    body = f'<div style="{frame}">{sheet.render(whole_page=False, **filled)}</div>'
    return f"<p>{link}. {tr('Open that file in your browser, and print it.')}</p>{body}"


class VisitForm(CaseForm):
    """Its sum is quick, so the sheet follows each change."""

    kind, spec = Kind.VISIT, {"zone_name": settings.Setting("text", None, msg("Optional")), **CUSTOMERS, **PLANNED}

    def __init__(self) -> None:
        super().__init__()
        self.results = page_html()
        self.children = [*self.top, self._grid(self.spec), self.status, self.results]
        self.redraw()
        self.bar.start_keeping()

    def _draw(self) -> None:
        super()._draw()
        try:
            working = _working(self.case)
            self.status.value = markup.box(working)
        except InputError as error:
            working, kind = "", "" if isinstance(error, NotYetError) else "Refused"
            self.status.value = markup.box(error.worded(self.shown), kind)
        filled = {"working": working}
        for place, name in zip(("azp", "critical"), PLANNED, strict=True):
            filled[place] = _planned_level(self.case, name)
        filled["zone"] = self.case.typed.get("zone_name", "")
        self.results.value = _with_its_link("field_sheet.html", filled)

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        still = {"text/html": self.results.value, "text/plain": tr("A field sheet to print")}
        return super()._repr_mimebundle_(**options) | still


def field_sheet() -> None:
    """Show the sheet, with boxes for the night use and a link to a copy that prints on one page."""
    display(VisitForm())


def valve_sheet() -> None:
    """Show the sheet for setting a valve, with a link to a copy that prints on one page."""
    shown = page_html()
    shown.value = _with_its_link("valve_sheet.html", {})  # in a widget, because Jupyter takes such a link out of HTML
    display(
        shown._repr_mimebundle_() | {"text/html": shown.value, "text/plain": tr("A field sheet to print")}, raw=True
    )
