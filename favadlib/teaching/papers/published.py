"""The one comparison of printed with computed values, for the notebooks, the tests and `favad check`."""

import math
from collections.abc import Mapping
from decimal import MAX_PREC, ROUND_HALF_UP, Context, Decimal

import pandas as pd

from favadlib.words.language import tr
from favadlib.words.names import value_in_words

from .computed import computed_values
from .inputs import paper_table

STATUSES = ("match", "rounded", "erratum", "unexplained")


def agrees(computed: float, printed: str) -> bool:
    """Whether `computed` gives the printed digits, when rounded half up as the papers do.

    >>> agrees(1.285, "1.29"), agrees(1.285, "1.28"), agrees(40.54, "40")
    (True, False, False)
    """
    # Twelve figures clear the binary noise that would put an exact half just below itself.
    digits, any_length = Decimal(printed), Context(MAX_PREC, ROUND_HALF_UP)
    return math.isfinite(computed) and any_length.quantize(Decimal(f"{computed:.12g}"), digits) == digits


def status_of(printed: str, corrected: str, exact: float, rounded: float) -> str:
    if corrected:  # a known slip is no excuse for any other value
        return "erratum" if agrees(exact, corrected) else "unexplained"
    return "match" if agrees(exact, printed) else "rounded" if agrees(rounded, printed) else "unexplained"


def published_values() -> pd.DataFrame:
    """A row per printed result: paper, where, quantity, printed, computed (unrounded), status and note.

    Status is "match"; "rounded" (matches once the paper's rounded steps are followed); or "erratum".
    "unexplained" means that the library is wrong. `as_printed` keeps the paper's digits; the index is a short key.

    >>> published_values()["status"].value_counts().to_dict()
    {'match': 139, 'rounded': 20, 'erratum': 12}
    """
    table, (exact, rounded) = paper_table("printed_values").set_index("key"), computed_values()
    errata = paper_table("errata").set_index("erratum")
    table["computed"] = [exact[key] for key in table.index]
    table["status"] = [
        status_of(row.printed, row.corrected, row.computed, float(rounded.get(row.Index, math.nan)))
        for row in table.itertuples()
    ]
    pairs = errata[["printed", "right"]].map(value_in_words).iterrows()
    slips = {name: tr("{printed}. Right: {right}", printed=row.printed, right=row.right) for name, row in pairs}
    slip = table["erratum"].map(slips).fillna("")
    table["note"] = table["note"].where(table["note"] != "", slip)
    table = table.assign(as_printed=table["printed"], printed=table["printed"].astype(float))
    return table[["paper", "where", "quantity", "printed", "computed", "status", "note", "as_printed"]]


def compare(computed: Mapping[str, float]) -> pd.DataFrame:
    """A lesson's own values beside the printed ones, by key.

    Each must give the printed digits, or be the library's value where the difference is explained.
    """
    rows, known = [], published_values()
    for key, value in computed.items():
        row = known.loc[key]
        same = agrees(value, row.as_printed)
        if not same and (row.status in ("match", "unexplained") or not math.isclose(value, row.computed)):
            raise AssertionError(f"{row.quantity}: the paper prints {row.as_printed}, but this gives {value:g}.")
        if row.status == "erratum":
            verdict = tr("repeats the paper's slip") if same else tr("the paper is in error")
        else:
            verdict = tr("agrees") if same else tr("differs by the paper's rounded steps")
        places = len(row.as_printed.partition(".")[2]) + 1
        rows.append((row.quantity, row.as_printed, f"{value:.{places}f}", verdict))
    return pd.DataFrame(rows, columns=["quantity", "printed", "computed", "verdict"])


def status_counts(values: pd.DataFrame) -> pd.DataFrame:
    counts = pd.crosstab(values["paper"], values["status"]).reindex(columns=STATUSES, fill_value=0)
    counts.loc["all"] = counts.sum()
    return counts.assign(total=counts.sum(axis=1)).rename_axis(columns=None)
