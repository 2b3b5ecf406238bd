"""A business case as plain data, from which the page, the workbook and the printable report are all made."""

import functools
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ParamSpec

import pandas as pd

from favadlib.analysis.decide.decision import Decision, Verdict
from favadlib.display.charts import Picture
from favadlib.findings import Finding, Findings, finding
from favadlib.methods.checks import one_of
from favadlib.words.labels import Shown, words
from favadlib.words.language import languages, msg, speaking, spoken, tr

from .case import Case, Kind, Role

P = ParamSpec("P")
OURS = msg("Ours")
SAMPLE_DATA = finding("sample_data")  # it is shown above the decision


@dataclass(frozen=True, eq=False)
class Section:
    """`table` is ready to show: labelled, and in the reader's units."""

    title: str
    text: str = ""
    table: pd.DataFrame | None = None
    picture: Picture | None = None
    points: Sequence[str] = ()  # a list, between the text and the table


@dataclass(frozen=True)
class FileUsed:
    """`period` is that of its readings. A table that a script made itself has no name."""

    role: Role
    name: str
    saved_on: str
    period: tuple[pd.Timestamp, pd.Timestamp] | None
    reading: str = ""  # how it was read


@dataclass(frozen=True, eq=False)
class Report:
    """`results` is in the library's names and metric units. `inputs` and `settings` are all that is needed to redo it.

    `sheets` are the tables for the workbook's Results sheet. `first_page` words the `decision`, and `sections` are
    the detail. A report on a finished scheme decides nothing, and has neither.
    """

    title: str
    summary: str
    sections: Sequence[Section] = field(repr=False)
    assumptions: pd.DataFrame = field(repr=False)
    results: pd.DataFrame = field(repr=False)
    sheets: Sequence[Section] = field(repr=False)
    inputs: pd.DataFrame = field(repr=False)
    settings: Mapping[str, Any] = field(repr=False)
    first_page: Sequence[Section] = field(default=(), repr=False)
    decision: Decision | None = field(default=None, repr=False)
    findings: Findings = field(default_factory=list, repr=False)
    cautions: list[str] = field(default_factory=list, repr=False)  # the texts of the findings; a user may add more
    kind: Kind = Kind.SYSTEMS
    about: str = ""  # for the top of its first page: its zone, or its main inputs
    files: Sequence[FileUsed] = field(default=(), repr=False)
    case: Case | None = field(default=None, repr=False)  # where a form made the report
    language: str = field(default_factory=spoken, repr=False)

    def with_findings(self, findings: Findings, shown: Shown) -> "Report":
        once = said_once(findings, shown)
        decision = self.decision and replace(self.decision, reason=self.decision.reason.for_reader(shown))
        return replace(self, decision=decision, findings=once, cautions=[found.text for found in once])

    @property
    def verdict(self) -> Verdict | None:
        return self.decision.verdict if self.decision else None

    @property
    def recommendation(self) -> str:
        """What the first page recommends, and why."""
        return " ".join(f"{top.title}. {top.text}" for top in self.first_page[:1])


def in_the_chosen_language(make: Callable[P, Report]) -> Callable[P, Report]:
    """For a function that takes `language`."""

    @functools.wraps(make)
    def in_language(*given: P.args, **named: P.kwargs) -> Report:
        language: Any = named.get("language")
        with speaking(None if language is None else one_of("language", language, languages())):
            return make(*given, **named)

    return in_language


def said_once(findings: Findings, shown: Shown) -> Findings:
    """For the report's reader. Several steps may find the same thing, which is then serious if it is so in any."""
    once: dict[str, Finding] = {}
    for found in (each.for_reader(shown) for each in findings):
        if (text := found.text) not in once or found.serious:
            once[text] = found
    return list(once.values())


def assumptions_table(rows: Sequence[tuple[str, str, str]]) -> pd.DataFrame:
    return pd.DataFrame(list(rows), columns=[tr("Assumption"), tr("Value"), tr("Source")])


def by_default(source: str) -> str:
    """`source` is in English, and marked with `msg`."""
    return tr("Default. {source}", source=tr(source))


def range_row(name: str, width: str, source: str = OURS) -> tuple[str, str, str]:
    return tr("95% range: {name}", name=words(name)), width, by_default(source)


def spread_rows(spreads: Mapping[str, float], sources: Mapping[str, str]) -> list[tuple[str, str, str]]:
    return [
        range_row(name, tr("× or ÷ {factor:g}", factor=factor), sources.get(name, OURS))
        for name, factor in spreads.items()
    ]
