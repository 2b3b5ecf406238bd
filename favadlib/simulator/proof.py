"""The proof of a learner's scheme, by the tool of lesson 16, from their own logs."""

from typing import Any

from favadlib.analysis.decide.valve_study import COSTS
from favadlib.findings import InputError, NotYetError, finding
from favadlib.teaching.practice.zone import PracticeZone
from favadlib.tools.reports import settings
from favadlib.tools.reports.afterwards import saving_report
from favadlib.tools.reports.report import Report
from favadlib.words.language import cached_by_language

from .boxes import LABELS, readable_figure
from .measured import as_measured, log_of, settings_of, steps_of
from .round import Logging, Round
from .scheme import Scheme, predicted, scheme_of, week_with


def predicted_m3_day(played: Round) -> float | None:
    """None if the learner fitted no valve, or measured too little for a prediction."""
    try:
        return predicted(played, scheme).leakage_saved_m3_day if (scheme := scheme_of(played)) else None
    except InputError:
        return None


def proof_settings(played: Round, logging: Logging, scheme: Scheme) -> dict[str, Any]:
    given = settings_of(played, logging, readable_figure(played, "night_use_m3_h"))
    saved_m3_day = predicted_m3_day(played)
    given["scheme_cost"] = given[COSTS[scheme.control]]
    given["predicted_m3_day"] = round(saved_m3_day, 1) if saved_m3_day and saved_m3_day > 0 else None
    return {name: value for name, value in given.items() if name in settings.SAVING}


@cached_by_language
def _proof(zone: PracticeZone, logging: Logging, test: Logging | None, scheme: Scheme, **given: Any) -> Report:
    if (after := week_with(zone, scheme, logging).log) is None:
        raise NotYetError(finding("proof_needs_a_log"))
    return saving_report(log_of(zone, logging), after, steps_of(zone, test), boxes=LABELS, **given)


def proof_of(played: Round, scheme: Scheme) -> Report:
    if (logging := played.log_in_use) is None or readable_figure(played, "night_use_m3_h") is None:
        raise NotYetError(finding("proof_needs_a_log"))
    return _proof(as_measured(played), logging, played.test_in_use, scheme, **proof_settings(played, logging, scheme))
