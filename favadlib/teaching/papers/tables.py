"""The papers' tables in their own rows and columns, with each printed result beside a computed one."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd

from favadlib.methods.checks import one_of
from favadlib.methods.constants import N1_VARIABLE_AREA
from favadlib.methods.economics import four_paybacks
from favadlib.methods.leakage import predict_n1
from favadlib.words.language import msg, tr
from favadlib.words.names import value_in_words

from . import anytown
from .computed import n1_key, payback_key
from .inputs import is_as_printed, paper_inputs, paper_table
from .published import status_of


@dataclass(frozen=True)
class Result:
    """`status` is as in `published_values`, or "changed" where the inputs are not the paper's."""

    printed: str
    computed: float
    status: str
    reason: str


Cell = str | Result | None  # None is merged with the cell above
Compare = Callable[..., Result]


@dataclass(frozen=True)
class PrintedTable:
    """A column has a name, and the name of the group that stands above it, if any."""

    subject: str
    columns: list[tuple[str, str]]
    rows: list[list[Cell]]
    labels: int = 1  # how many columns name the row
    above: tuple[tuple[str, Cell], ...] = ()  # what the paper states over its columns


def _result(as_printed: bool, key: str, computed: float, rounded: float = math.nan, printed: str = "") -> Result:
    """`printed` is for a cell that is not among the checked values: a plain zero."""
    known = paper_table("printed_values").set_index("key")
    printed, corrected, note = (
        known.loc[key, ["printed", "corrected", "note"]] if key in known.index else (printed, "", "")
    )
    status = status_of(printed, corrected, computed, rounded) if as_printed else "changed"
    return Result(printed, float(computed), status, value_in_words(note))


def _to_two_places(value: object) -> str:
    number = pd.to_numeric(value, errors="coerce")
    return "" if pd.isna(number) else f"{number:.2f}"


def _n1_tests(tests: pd.DataFrame, compare: Compare) -> PrintedTable:
    columns = [
        ("", tr("Country")),
        ("", "ILI"),
        ("", "p%"),
        (tr("Power law N1"), tr("Predicted")),
        (tr("Power law N1"), tr("From test")),
    ]
    rows: list[list[Cell]] = []
    for name, test in tests.iterrows():
        predicted = compare(n1_key(name), predict_n1(test.ili, test.rigid_pct))
        inputs = str(round(float(test.ili), 6)), f"{test.rigid_pct:g}%"
        rows.append([value_in_words(str(name)), *inputs, predicted, _to_two_places(test.tested_n1)])
    title = tr("N1 from equation 3, and from tests. p% is the share of detectable losses on rigid pipe")
    return PrintedTable(title, columns, rows)


def _srell(when: str, inputs: pd.DataFrame, compare: Compare) -> PrintedTable:
    town = inputs.iloc[0]
    exact: Mapping[str, Any] = anytown.unrounded(inputs)
    rounded = anytown.by_rounded_steps(inputs, exact) if is_as_printed("anytown", inputs) else {}

    def cells(*names: str) -> list[Cell]:
        keys = [f"{when}_{name}" for name in names]
        return [compare(key, exact[key], rounded.get(key, math.nan), printed="0") for key in keys]

    def pipework(part: str) -> list[Cell]:
        return cells(f"background_{part}", f"additional_{part}")

    columns = [("", tr("Infrastructure component")), ("", tr("Length or number")), ("", tr("Reported bursts, Ml/year"))]
    columns += [(tr("Background leakage"), name) for name in (tr("Unavoidable, Ml/year"), tr("Additional, Ml/year"))]
    columns += [
        ("", tr("Economic unreported losses, Ml/year")),
        ("SRELL", tr("Ml/year")),
        ("SRELL", tr("Litres per conn. a day")),
    ]
    whole_town, merged = cells("unreported", "srell", "per_connection"), [None] * 3
    connections = f"{town.connections:,.0f}"
    rows: list[list[Cell]] = [
        [tr("Mains (km)"), f"{town.mains_km:,g}", *cells("mains"), *pipework("mains"), *whole_town],
        [tr("Services, main to property line"), connections, *cells("services"), *pipework("services"), *merged],
        [tr("Services, property line to meter (km)"), f"{town.private_pipe_km:,g}", "0", *pipework("private"), *merged],
        [tr("Totals"), "", *cells("reported", "background", "additional"), *merged],
    ]
    above: list[tuple[str, Cell]] = [(tr("Current average pressure (m)"), f"{town.pressure_m:g}")]
    if when == "after":
        above = [
            (tr("Pressure in the table's caption (m)"), cells("pressure")[0]),
            (tr("New average pressure (m)"), f"{town.new_pressure_m:g}"),
        ]
    above += [
        (tr("N1 for reported bursts"), str(round(float(town.n1), 6))),
        (tr("N1 for background leakage"), f"{N1_VARIABLE_AREA}"),
    ]
    above.append((tr("Infrastructure condition factor, ICF"), f"{town.icf:g}"))
    subject = tr("the parts of SRELL in {town}, before the scheme", town=town.name)
    if when == "after":
        subject = tr("the parts of SRELL in {town}, after the scheme", town=town.name)
    return PrintedTable(subject, columns, rows, above=tuple(above))


PAYBACK_ROWS = {
    "payback_leakage_months": msg("Leakage only"),
    "payback_leakage_repairs_months": msg("Leakage + repairs"),
    "payback_leakage_income_months": msg("Leakage − net loss of income"),
    "payback_months": msg("Leakage − net loss of income + repairs"),
}


def _paybacks(valves: pd.DataFrame, compare: Compare) -> PrintedTable:
    def amounts(column: pd.Series) -> list[Cell]:
        return [f"{amount + 0:,.0f}".replace("-", "−") for amount in column]

    rows: list[list[Cell]] = [
        [tr("Predicted changes"), tr("Leakage"), tr("Euro/year"), *amounts(valves["leakage_saving"])],
        [None, tr("Repairs"), tr("Euro/year"), *amounts(valves["repair_saving"])],
        [None, tr("Income"), tr("Euro/year"), *amounts(-valves["lost_income"])],
        [tr("Implementation cost"), "", tr("Euro"), *amounts(valves["cost"])],
    ]
    paybacks: Mapping[str, Any] = four_paybacks(
        valves["cost"], valves["leakage_saving"], valves["repair_saving"], valves["lost_income"]
    )
    for i, (kind, wording) in enumerate(PAYBACK_ROWS.items()):
        results = [compare(payback_key(valve, kind), months) for valve, months in paybacks[kind].items()]
        rows.append([None if i else tr("Predicted payback, allowing for"), tr(wording), tr("Months"), *results])
    columns = [
        ("", name)
        for name in (tr("Calculation of payback"), "", "", *(value_in_words(str(name)) for name in valves.index))
    ]
    return PrintedTable(tr("payback of three kinds of control, in a zone in Brazil"), columns, rows, labels=3)


# For each table: the name of its inputs, and how to lay it out.
TABLES: dict[str, tuple[str, Callable[[pd.DataFrame, Compare], PrintedTable]]] = {
    "2005 Table 1": ("n1_tests", _n1_tests),
    "2007 Table 1": ("anytown", partial(_srell, "before")),
    "2007 Table 2": ("anytown", partial(_srell, "after")),
    "2007 Table 3": ("brazil", _paybacks),
}


def printed_table(name: str, inputs: pd.DataFrame | None = None) -> PrintedTable:
    """One of `TABLES`, computed from `inputs` or from the paper's own."""
    inputs_name, lay_out = TABLES[one_of("The table", name, TABLES)]
    inputs = paper_inputs(inputs_name) if inputs is None else inputs
    return lay_out(inputs, partial(_result, is_as_printed(inputs_name, inputs)))
