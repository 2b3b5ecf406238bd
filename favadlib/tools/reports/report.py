"""A business case as plain data, from which the page, the workbook and the printable report are all made."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from favadlib.display.charts import Picture
from favadlib.words.labels import words

SAMPLE_NOTICE = "These results are for made-up sample data. Upload a file to see your own."


@dataclass(frozen=True, eq=False)
class Section:
    """`table` is ready to show: labelled, and in the reader's units."""

    title: str
    text: str = ""
    table: pd.DataFrame | None = None
    picture: Picture | None = None
    points: Sequence[str] = ()  # a list, between the text and the table


@dataclass(frozen=True, eq=False)
class Report:
    """`results` is in the library's names and metric units. `inputs` and `settings` are all that is needed to redo it.

    `sheets` are the tables for the workbook's Results sheet. `first_page` is the decision, and `sections` the detail.
    """

    title: str
    summary: str
    cautions: Sequence[str] = field(repr=False)
    sections: Sequence[Section] = field(repr=False)
    assumptions: pd.DataFrame = field(repr=False)
    results: pd.DataFrame = field(repr=False)
    sheets: Sequence[Section] = field(repr=False)
    inputs: pd.DataFrame = field(repr=False)
    settings: Mapping[str, Any] = field(repr=False)
    first_page: Sequence[Section] = field(default=(), repr=False)

    @property
    def recommendation(self) -> str:
        """What the first page recommends, and why."""
        return " ".join(f"{top.title}. {top.text}" for top in self.first_page[:1])


def assumptions_table(rows: Sequence[tuple[str, str, str]]) -> pd.DataFrame:
    return pd.DataFrame(list(rows), columns=["Assumption", "Value", "Source"])


def spread_rows(spreads: Mapping[str, float], sources: Mapping[str, str]) -> list[tuple[str, str, str]]:
    return [
        (f"95% range: {words(name)}", f"× or ÷ {factor:g}", f"Default. {sources.get(name, 'Ours')}")
        for name, factor in spreads.items()
    ]
