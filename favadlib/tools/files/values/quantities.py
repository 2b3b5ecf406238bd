"""Matched columns as numbers in the library's units. A unit comes from the caller, a header, or a column of units."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from favadlib.findings import Findings, doubt, finding, found_if, refused
from favadlib.methods.checks import one_of
from favadlib.quantities import units
from favadlib.tools.files.cells.tables import Table, text_of
from favadlib.tools.files.columns.headers import EXACT, ColumnError, Fields, Match, Matches, positions_named
from favadlib.words.language import formatted, tr

from .numbers import parse_numbers

SAYS_UNIT = re.compile("(?i)uni|uom")
Understood = tuple[str, str, str, str]  # a quantity's name, its header, its unit as read, and how it was converted


@dataclass(frozen=True)
class Quantities:
    """A column for each quantity, and a row for each row of the table."""

    as_written: pd.DataFrame
    converted: pd.DataFrame
    unreadable: pd.DataFrame  # where a cell holds something that is no number
    unknown_units: dict[str, pd.Series]  # the text of each row's own unit, where that is none for the quantity
    understood: list[Understood]
    unit_columns: set[int]


def _holds_units(table: Table, position: int, kind: str) -> bool:
    if table.body[position].dtype.kind in "iufM":
        return False
    texts = set(table.sample(position))
    fitting = [text for text in texts if units.factor(text, kind) and not text.isdigit()]
    return bool(fitting) and (2 * len(fitting) >= len(texts) or bool(SAYS_UNIT.search(table.headers[position])))


def _unit_column(table: Table, match: Match, kind: str, others: Sequence[Match]) -> int | None:
    """The column that gives each row's unit: the one that shares a word with the header, or else is next to it."""
    if kind not in units.EXAMPLES:
        return None
    taken = {other.position for other in (match, *others)}
    found = [i for i in range(len(table.headers)) if i not in taken and _holds_units(table, i, kind)]
    words = {i: set(units.plain_words(table.headers[i]).split()) for i in (*found, *taken)}
    own = [i for i in found if words[i] & words[match.position] - {"of"}]
    general = [i for i in found if not any(words[i] & words[other.position] - {"of"} for other in others)]
    if kind != "yearly volume":  # one column often serves for every volume, but "m" beside a pressure is not for mains
        general = [i for i in general if i - 1 not in {other.position for other in others if not other.unit}]
    best = [i for i in own or general if i == match.position + 1] or own or general
    return best[0] if len(best) == 1 else None


def row_units(table: Table, match: Match, kind: str, others: Sequence[Match] = ()) -> pd.Series | None:
    """Each row's unit, named by the position of its column; or None where one unit serves for all."""
    named = positions_named(match.unit, table.headers) if match.unit_chosen and not units.is_unit(match.unit) else []
    position = named[0] if named else _unit_column(table, match, kind, others)
    if position is None:
        return None
    codes, cells = pd.factorize(table.body[position], use_na_sentinel=False)
    texts = pd.Series(np.array([text_of(cell) for cell in cells], object)[codes], table.body.index, object, position)
    if named or match.unit_by_row or not match.unit:
        return texts
    factors = {units.factor(text, kind) for text in texts.unique()} - {None}
    is_for_units = position == match.position + 1 or SAYS_UNIT.search(table.headers[position])  # not a state, as MI
    if is_for_units and factors - {units.factor(match.unit, kind)}:
        table.doubts.append(
            doubt("other_units_in_column", header=match.header, unit=match.unit, column=table.headers[position])
        )
    return None


@dataclass(frozen=True)
class _Converter:
    gallons: str | None
    in_us_units: bool
    doubts: Findings

    def scale(self, name: str, match: Match, unit: str, kind: str) -> units.Scale:
        what = finding("the_column", header=match.header)
        try:
            scale = units.scale(unit, kind, what, self.gallons or "us", f"{match.title} {match.header}")
        except units.UnitError as error:
            or_total = found_if(kind == "flow", finding("unit_of_a_total"))
            suggested = {name: (match.header, "" if kind in units.EXAMPLES else "number")}
            raise ColumnError(*error.findings, *or_total, suggested=suggested) from None
        if self.gallons is None and units.unqualified_gallons(unit):
            if "gal" in unit.lower() and not self.in_us_units and not match.unit_chosen:
                raise refused("which_gallons", header=match.header)
            self.doubts.append(doubt("read_in_us_gallons", header=match.header))
        if re.search(r"\bml\b", unit) and match.certainty != EXACT:
            self.doubts.append(doubt("read_as_megalitres", header=match.header))
        if scale.offset:
            self.doubts.append(doubt("absolute_pressure", header=match.header, air=-scale.offset))
        return scale

    def scales(self, name: str, match: Match, kind: str, by_row: pd.Series | None) -> dict[str, units.Scale]:
        if by_row is None:
            return {match.unit: self.scale(name, match, match.unit, kind)}
        known = [unit for unit in by_row.unique() if units.factor(unit, kind)] or [by_row.iloc[0]]
        return {unit: self.scale(name, match, unit, kind) for unit in known}


def _in_words(scale: units.Scale) -> str:
    return (
        tr("{factor:.6g}, less {offset:.2f}", factor=scale.factor, offset=-scale.offset)
        if scale.offset
        else formatted(scale.factor, ".6g")
    )


def read_quantities(
    table: Table, matches: Matches, fields: Fields, decimal: str | None, gallons: str | None
) -> Quantities:
    if gallons is not None:
        one_of("gallons", gallons, ("us", "imperial"))
    numeric = {name: match for name, match in matches.items() if fields[name].kind != "text"}
    by_row = {
        name: row_units(table, match, fields[name].kind, [other for other in numeric.values() if other is not match])
        for name, match in numeric.items()
    }
    in_us_units = any(re.search(r"(?i)\b(psi[ga]?|miles?|mi|ft|feet|us)\b", match.unit) for match in numeric.values())
    converter = _Converter(gallons, in_us_units, table.doubts)
    scales = {name: converter.scales(name, match, fields[name].kind, by_row[name]) for name, match in numeric.items()}
    first_factors = {name: next(iter(own.values())).factor for name, own in scales.items()}
    values, unreadable = parse_numbers(table, matches, fields, first_factors, decimal)

    converted, unknown = {}, {}
    for name, texts in by_row.items():
        if texts is None:
            scale = scales[name][matches[name].unit]
            converted[name] = values[name] * scale.factor + scale.offset
        else:
            factors = texts.map({unit: scale.factor for unit, scale in scales[name].items()}).astype(float)
            offsets = texts.map({unit: scale.offset for unit, scale in scales[name].items()}).astype(float)
            converted[name] = values[name] * factors + offsets
            unknown[name] = texts[factors.isna() & values[name].notna()]
    understood = [
        (name, match.header, "; ".join(scales.get(name, ())), "; ".join(map(_in_words, scales.get(name, {}).values())))
        for name, match in matches.items()
    ]
    unit_columns = {texts.name for texts in by_row.values() if texts is not None}
    in_our_units = pd.DataFrame(converted, values.index, copy=False)
    return Quantities(values, in_our_units, unreadable, unknown, understood, unit_columns)
