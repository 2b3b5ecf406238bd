"""The boxes from which lessons 13 and 15 estimate a zone's night use."""

from favadlib.analysis.decide.decision import Chosen
from favadlib.analysis.leakage.site import estimate_night_use_m3_h
from favadlib.findings import NotYetError, finding
from favadlib.tools.reports import settings
from favadlib.tools.reports.case import Case
from favadlib.tools.reports.settings import Setting
from favadlib.words.language import decimal_mark, msg

CUSTOMERS = {
    "people": Setting("number", None, msg("Give this, or the households")),
    "households": Setting("number", None, msg("Give this, or the people")),
    "large_users_m3_h": Setting("flow", 0, msg("None")),
}


def customers(case: Case) -> Chosen:
    typed = {name: case.typed.get(name) for name in CUSTOMERS}
    return settings.with_defaults(CUSTOMERS, settings.stated(CUSTOMERS, typed, case.shown))


def night_use_m3_h(given: Chosen) -> float:
    """From the people, if they are given. The households are the same people, so they are never added."""
    if given["people"] is not None:
        return float(estimate_night_use_m3_h(given["people"], given["large_users_m3_h"]))
    if given["households"] is None:
        raise NotYetError(finding("type_the_people"))
    return float(estimate_night_use_m3_h(None, given["large_users_m3_h"], households=given["households"]))


def with_night_use(case: Case) -> Case:
    estimate = case.shown.value("night_use_m3_h", night_use_m3_h(customers(case)))
    return case.with_typed({"night_use_m3_h": f"{estimate:.2f}".replace(".", decimal_mark())})
