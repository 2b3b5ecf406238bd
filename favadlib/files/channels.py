"""Where a log's channels are. Each may have a column, rows, a sheet or a file of its own."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ..zone.log import ALL_CHANNELS, INFLOW
from . import headers, units
from .headers import ColumnChoices, Match, Matches
from .tables import Table, refuse_rival_sheets, text_of
from .vocabulary import LOG_FIELDS

CHANNEL_FIELDS = {name: LOG_FIELDS[name] for name in ALL_CHANNELS}
LAYOUT_FIELDS = {name: field for name, field in LOG_FIELDS.items() if name not in ALL_CHANNELS}
MOST_CHANNELS = 500
STORED = re.compile("(?i)tank|reserv|stor|dep[oó]sito|serbatoio")  # a volume that is not a meter's
KINDS = ("flow", "pressure", "volume")


@dataclass(frozen=True, eq=False)
class Offer:
    """Readings that may be a channel: a whole column, or those rows of one that carry the same name."""

    table: Table
    position: int
    label: str
    unit: str = ""  # where the label gives none
    rows: np.ndarray | None = field(default=None, repr=False)
    note: str = ""
    unit_by_row: bool = False

    @property
    def kind(self) -> str:
        """As its unit shows, if it has one."""
        return _kind_of(_unit_of(self.label) or self.unit)

    @property
    def cells(self) -> pd.Series:
        column = self.table.body[self.position]
        return column if self.rows is None else column.iloc[self.rows]


Found = dict[str, tuple[Offer, Match]]  # by channel


def _kind_of(unit: str) -> str:
    return next((kind for kind in KINDS if units.factor(unit, kind)), "")


def _unit_of(header: str) -> str:
    """The longest that it can be read to have: "CuMeters" is not in metres."""
    found = [unit for kind in KINDS if units.factor(unit := headers.unit_in(header, kind), kind)]
    return max(found, key=len, default="")


def _is_numeric(table: Table, position: int) -> bool:
    cells = table.sample(position, 50)
    return 2 * sum(bool(re.match(r"[-+]?[\d.,' ]+(e[-+]?\d+)?$|(?i:nan?|null)$", cell)) for cell in cells) > len(cells)


def _reading_column(table: Table, layout: Matches, free: list[int]) -> int | None:
    """The one column of readings, in a table whose rows or title say what they are."""
    if "value" in layout and layout["value"].position in free:
        return layout["value"].position
    found = [i for i in free if _unit_of(table.headers[i])] or [i for i in free if _is_numeric(table, i)]
    return found[0] if len(found) == 1 else None


def _texts(cells: pd.Series) -> pd.Series:
    codes, distinct = pd.factorize(cells, use_na_sentinel=False)
    return pd.Series(np.array([text_of(cell).removesuffix(".0") for cell in distinct], object)[codes], dtype=object)


def _by_rows(table: Table, layout: Matches, reading: int, naming: Sequence[int]) -> list[Offer]:
    """An offer for each name in the naming columns. One site may log a flow and a pressure, told apart by unit."""
    keys = pd.DataFrame({i: _texts(table.body[i]) for i in naming}, range(len(table.body)))
    written = _texts(table.body[layout["unit"].position]) if "unit" in layout else None
    if written is not None:
        kinds = written.map({unit: _kind_of(unit) or None for unit in written.unique()})
        keys["kind"] = (kinds.groupby([keys[i] for i in naming]).ffill() if naming else kinds).bfill().fillna("")
    source = headers.listing([table.headers[i] for i in naming]) or "the units"
    note = f"A row per channel: names from {source}, readings from {table.headers[reading]!r}."
    offers = []
    for rows in sorted(keys.groupby(list(keys)).indices.values(), key=lambda rows: rows[0]):
        label = " ".join(keys.at[rows[0], i] for i in naming).strip()
        unit = "" if written is None else next(filter(None, written.iloc[rows].unique()), "")
        label = f"{label} ({unit})".strip() if unit else label
        if label:
            offers.append(Offer(table, reading, label, _unit_of(table.headers[reading]), rows, note, bool(unit)))
    return offers


def offers(table: Table, layout: Matches) -> list[list[Offer]]:
    """Each way to take the table apart: by column, by its title, and by the names in a column or in several."""
    times = {match.position for name, match in layout.items() if name in ("date", "time")} or {0}
    fixed = times | {match.position for name, match in layout.items() if name != "value"}
    free = [i for i, header in enumerate(table.headers) if i not in fixed and header]
    beside = _texts(table.body[layout["unit"].position].head(200)).unique() if "unit" in layout else []
    stated = [unit for unit in beside if _kind_of(unit)]
    shared_unit = stated[0] if len(set(map(_kind_of, stated))) == 1 else ""
    reading = _reading_column(table, layout, free)
    columns = {i: Offer(table, i, table.headers[i]) for i in free}
    if reading is not None and shared_unit and not columns[reading].kind:
        columns[reading] = replace(columns[reading], unit=shared_unit, unit_by_row=True)
    ways = [list(columns.values())]
    if reading is None:
        return ways
    few = min(MOST_CHANNELS, len(table.body) / 2)
    counts = {i: table.body[i].nunique() for i in free if i != reading}
    naming = [i for i, count in counts.items() if 0 < count <= few]
    groups = [[i] for i in naming]
    if len(worded := [i for i in naming if counts[i] > 1 and not _is_numeric(table, i)]) == 2:
        groups.append(worded)  # such as a site and a parameter
    if "unit" in layout and not shared_unit:
        groups.append([])
    ways += [_by_rows(table, layout, reading, group) for group in groups]
    place = "sheet" if table.sheet else "file"
    note = f"The channel was taken from the name of the {place}."
    unit = _unit_of(table.headers[reading]) or columns[reading].unit
    return [*ways, [replace(columns[reading], label=table.title, unit=unit, note=note)]]


def _fits(offer: Offer, name: str) -> bool:
    return offer.kind in (("", "flow", "volume") if name == INFLOW else ("", "pressure"))


def _title_fits(offer: Offer, name: str) -> bool:
    """A file of flows and one of pressures may use the same names for their sites."""
    title = units.plain_words(offer.table.title)
    return not re.search("press|presion" if name == INFLOW else "flow|caudal|vazao|debit|portata", title)


def _named(ways: list[list[Offer]], name: str, wanted: str, loosely: bool) -> list[Offer]:
    for way in ways:
        if found := [way[i] for i in headers.positions_named(wanted, [offer.label for offer in way], loosely)]:
            return [offer for offer in found if _fits(offer, name)] or found
    return []


def _chosen(tables: list[list[list[Offer]]], name: str, wanted: str) -> list[Offer]:
    """In each table, what the user named."""
    for loosely in (False, True):
        if found := [offer for ways in tables for offer in _named(ways, name, wanted, loosely)]:
            found = [offer for offer in found if _fits(offer, name)] or found
            found = [offer for offer in found if _title_fits(offer, name)] or found
            if len({offer.table for offer in found}) < len(found):
                raise headers.ColumnError(f"More than one column is headed {wanted!r}. Rename one in the file.")
            return found
    return []


def _by_title(offer: Offer, names: Sequence[str]) -> list[str]:
    """A file for one channel often says which only in its name: site 7 azp.csv, with a column "Pressure (m)"."""
    words = units.plain_words(offer.label).split()
    texts = [offer.label, *words]
    return [n for n in names if _fits(offer, n) and any(headers.recognises({n: LOG_FIELDS[n]}, {}, t) for t in texts)]


def _recognised(way: list[Offer], names: Sequence[str]) -> Found:
    """The channels that these offers plainly are. The only flow is the inflow, whatever its name."""
    if len(way) == 1 and way[0].note and way[0].rows is None:
        titled = _by_title(way[0], names)
        return {titled[0]: _matched(way[0], titled[0])} if len(titled) == 1 else {}
    labels = [
        f"{offer.label} ({offer.unit})" if offer.unit and not _unit_of(offer.label) else offer.label for offer in way
    ]
    matches = headers.match_columns(labels, {name: LOG_FIELDS[name] for name in names}, {})
    found = {
        name: _matched(way[match.position], name, match)
        for name, match in matches.items()
        if _fits(way[match.position], name)
    }
    if INFLOW in names and INFLOW not in found:
        flows = [offer for offer in way if offer.kind == "flow"] or [
            offer for offer in way if offer.kind == "volume" and not STORED.search(offer.label)
        ]
        if len(flows) == 1:
            found[INFLOW] = _matched(flows[0], INFLOW)
    return found


def _matched(offer: Offer, name: str, read: Match | None = None, unit: str = "") -> tuple[Offer, Match]:
    own = _unit_of(offer.label) or offer.unit or (read.unit if read else headers.unit_in(offer.label, "text"))
    certainty = read.certainty if read else headers.EXACT
    return offer, Match(offer.position, offer.label, unit or own, certainty, bool(unit), offer.unit_by_row and not unit)


def _automatic(ways: list[list[Offer]], names: Sequence[str], own: Found) -> Found:
    """From the way that holds what the user named, or else from the one that shows most channels."""
    taken = [offer for offer, _ in own.values()]
    ways = [way for way in ways if any(offer in way for offer in taken)] or ways
    found = [_recognised([offer for offer in way if offer not in taken], names) for way in ways]
    return max(found, key=len)


def _one_sheet_each(found: dict[Table, Found]) -> dict[Table, Found]:
    """Where sheets of a workbook have the same channel, it comes from the one with most channels."""
    kept: dict[Table, Found] = {table: {} for table in found}
    for table, channels in found.items():
        for name, pair in channels.items():
            rivals = [other for other in found if other.file is table.file and name in found[other]]
            most = max((len(found[other]), other.known) for other in rivals)
            best = [other for other in rivals if (len(found[other]), other.known) == most]
            refuse_rival_sheets(best)
            if table is best[0]:
                kept[table][name] = pair
    return {table: channels for table, channels in kept.items() if channels}


def find_channels(ways: dict[Table, list[list[Offer]]], columns: ColumnChoices) -> dict[Table, Found]:
    """The channels of each table that has any. What `columns` names is looked for in all of them."""
    found: dict[Table, Found] = {table: {} for table in ways}
    for name, choice in columns.items():
        if name in ALL_CHANNELS and choice is not None:
            wanted, unit = headers.header_and_unit(choice)
            if not (named := _chosen(list(ways.values()), name, wanted)):
                raise headers.ColumnError(f"Nothing is headed as {wanted!r}.", unknown=name)
            for offer in named:
                found[offer.table][name] = _matched(offer, name, unit=unit)
    names = [name for name in ALL_CHANNELS if name not in columns]
    for table, own in found.items():
        own |= _automatic(ways[table], names, own)
    return _one_sheet_each(found)


def pieces(table: Table, found: Found) -> list[tuple[Table, Matches]]:
    """Plain tables with a column for each channel: the whole table, or one for each channel that has its own rows."""
    table.notes += dict.fromkeys(offer.note for offer, _ in found.values() if offer.note)
    whole = {name: found[name][1] for name in ALL_CHANNELS if name in found and found[name][0].rows is None}
    own_rows = [
        (replace(table, body=table.body.iloc[offer.rows]), {name: match})
        for name, (offer, match) in found.items()
        if offer.rows is not None
    ]
    return [(table, whole), *own_rows] if whole else own_rows
