"""Which zone to visit first, from one file that has a meter for each zone."""

import math
import textwrap
from typing import Any

import numpy as np
import pandas as pd

from favadlib.analysis.leakage.ranking import (
    FLOW,
    LAST_WEEK,
    PER_CONNECTION,
    TRENDS,
    Connections,
    ZoneRanking,
    rank_zones,
)
from favadlib.analysis.leakage.rise import FEWEST_NIGHTS
from favadlib.analysis.logs.log import hours_of
from favadlib.display.charts import BLUE, RED, Chart, Line, Picture, points
from favadlib.display.pictures import axis_label
from favadlib.findings import Findings, WithFindings, gathering
from favadlib.tools.files.cells.sources import Source
from favadlib.tools.files.logs.zones import read_meters
from favadlib.words.labels import Shown
from favadlib.words.language import formatted
from favadlib.words.sentences import say

from . import settings as choices
from .case import Kind
from .report import Report, Section, assumptions_table

CHARTS_ACROSS, MOST_CHARTS = 3, 24
TITLE_LETTERS = 22  # on one line of a small chart


def compare_zones(
    path: Source,
    connections: Connections = None,
    *,
    last_nights: int | None = None,
    night: tuple[str, str] | None = None,
    unit: str | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    gallons: str | None = None,
    timezone: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> WithFindings[pd.DataFrame]:
    """A row per zone, with the one to visit first at the top, from one file that has a meter for each zone.

    `night_flow_m3_h` is the median of each night's quietest hour, over the whole file or its `last_nights`. The rank
    is by that or, with a count of `connections` for each zone's name, by litres a connection. A zone that cannot be
    ranked stays in the table, with no rank. `unit` is for meters whose headers give none. `night` is as in
    `night_flows`, and the other options are as in `read_log`. docs/zones.md explains each column.

    >>> import favadlib as fv
    >>> zones = fv.compare_zones(fv.data_path("samples/simulated_zone_meters.csv"))
    >>> zones[["name", "night_flow_m3_h"]].head(2).round()
           name  night_flow_m3_h
    0    Market             46.0
    1  Old Town             34.0
    """
    options: dict[str, Any] = {"dayfirst": dayfirst, "decimal": decimal, "gallons": gallons, "timezone": timezone}
    with gathering() as found:
        meters, of_file = read_meters(path, unit=unit, sheet=sheet, encoding=encoding, **options)
        found += of_file
        ranking, of_zones = rank_zones(meters, connections, night, last_nights)
    ranking.table.attrs = meters.attrs | {"first_night": ranking.period[0], "last_night": ranking.period[-1]}
    return ranking.table, found + of_zones


def _why_first(ranking: ZoneRanking, shown: Shown) -> list[str]:
    first, *others = ranking.ranked.to_dict("records")
    if not others:
        return [say("only_zone_ranked", shown, **first)]
    said = [say("most_per_connection" if ranking.by == PER_CONNECTION else "most_night_flow", shown, **first)]
    said.append(say("next_per_connection" if ranking.by == PER_CONNECTION else "next_night_flow", shown, **others[0]))
    return said + ([say("lead_is_small")] if ranking.is_close else [])


def _summary(ranking: ZoneRanking, found: Findings, shown: Shown) -> str:
    table, period = ranking.table, ranking.period
    said = [*_why_first(ranking, shown), say("nights_compared", first=period[0], last=period[-1])]
    said += [
        each.worded(shown, "label") for each in found if each.code in ("another_zone_leads_now", "zone_has_a_burst")
    ]
    if rising := table.loc[table["trend_is_sure"] & (table[TRENDS[0]] > 0), "name"].tolist():
        said.append(say("zones_rising", zones=rising))
    if unranked := table.loc[table["rank"].isna(), "name"].tolist():
        said.append(say("zones_not_ranked", zones=unranked))
    return " ".join([*said, say("night_use_is_included" if ranking.by == PER_CONNECTION else "size_is_not_counted")])


def _trend_in_words(row: dict[str, Any]) -> str:
    trend, low, high = (row[name] for name in TRENDS)
    if np.isnan(trend):
        return say("trend_not_known")
    if low <= 0 <= high:
        return say("trend_not_sure")
    if row["trend_is_sure"]:
        return say("trend_rising" if trend > 0 else "trend_falling")
    return say("trend_may_rise" if trend > 0 else "trend_may_fall")


def _ranking_section(ranking: ZoneRanking, shown: Shown) -> Section:
    table = ranking.table
    listed = table.filter(["rank", "name", FLOW, "connections", PER_CONNECTION, LAST_WEEK]).assign(
        trend=list(map(_trend_in_words, table.to_dict("records"))), gaps_pct=table["gaps_pct"].round()
    )
    notes = [" ".join(each.worded(shown, "heading") for each in ranking.zones[name].findings) for name in table["name"]]
    listed = listed.assign(note=notes) if any(notes) else listed
    return Section(say("ranking_title"), say("ranking_explained"), shown.table(listed))


def _trend_section(table: pd.DataFrame, shown: Shown) -> Section:
    if (known := table[["name", *TRENDS]].dropna()).empty:
        return Section(say("trends_title"), say("trends_need_nights", fewest=FEWEST_NIGHTS))
    return Section(say("trends_title"), say("trends_explained"), shown.table(known))


def _chart(name: str, flow_m3_h: float, ranking: ZoneRanking, shown: Shown) -> Chart:
    """A night between two blanks would have no line, so it gets a dot."""
    flows = shown.value(FLOW, ranking.zones[name].flows_m3_h)
    days, alone = (flows.index - flows.index[0]).days, (flows.shift().isna() & flows.shift(-1).isna()).to_numpy()
    ends = (ranking.period[[0, -1]] - flows.index[0]).days
    marks = [
        Line(days, flows, say("night_flow_axis"), width=1.2),
        Line(ends, [shown.value(FLOW, flow_m3_h)] * 2, say("median_night"), RED, "--", width=1.2),
    ]
    marks += [points(days[alone], flows[alone], "", BLUE, size=5)] if flows[alone].count() else []
    title = textwrap.fill(name, TITLE_LETTERS, max_lines=2, placeholder="…")
    labels = say("days_from", first=flows.index[0]), axis_label(say("night_flow_axis"), FLOW, shown)
    return Chart(title, *labels, marks, (-1, days[-1] + 1), (0, 1.15 * flows.max() or 1))


def _chart_sections(ranking: ZoneRanking, shown: Shown) -> list[Section]:
    """A picture is one row of charts."""
    known, sections = ranking.table.dropna(subset=FLOW), []
    count = min(len(known), MOST_CHARTS)
    for places in np.array_split(range(count), math.ceil(count / CHARTS_ACROSS)):
        row = known.iloc[places]
        charts = [_chart(name, flow, ranking, shown) for name, flow in zip(row["name"], row[FLOW], strict=True)]
        sections.append(Section("", picture=Picture(say("nights_of_zones", zones=row["name"].tolist()), charts)))
    text = [say("charts_explained"), *([say("first_charts_only", count=count)] if count < len(known) else [])]
    return [Section(say("charts_title"), " ".join(text)), *sections]


def zones_report(
    meters: pd.DataFrame, connections: Connections = None, *, boxes: choices.Boxes = None, **settings: Any
) -> Report:
    """For a table from `read_meters`. `results` is the table of `compare_zones`."""
    given = choices.stated(choices.ZONES, settings)
    chosen = choices.with_defaults(choices.ZONES, given)
    shown = choices.shown_by(chosen, boxes)
    ranking, found = rank_zones(meters, connections, hours_of(chosen, "quiet_hours"), chosen["last_nights"])
    tables = [_ranking_section(ranking, shown), _trend_section(ranking.table, shown)]
    read = (say("meters_read"), formatted(len(meters.columns), ","), " ".join(meters.attrs.get("notes", ())))
    return Report(
        title=say("visit_first", zone=ranking.table["name"].iloc[0]),
        summary=_summary(ranking, found, shown),
        sections=[tables[0], *_chart_sections(ranking, shown), tables[1]],
        assumptions=assumptions_table([*choices.assumptions(choices.ZONES, given), read]),
        results=ranking.table,
        sheets=[section for section in tables if section.table is not None],
        inputs=pd.DataFrame(),
        settings=given,
        kind=Kind.ZONES,
    ).with_findings(found, shown)
