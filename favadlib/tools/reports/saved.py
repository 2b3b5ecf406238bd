"""The Inputs sheet of a saved workbook or a template: how it is laid out, and reading back its extra blocks."""

from typing import Any

import pandas as pd

from favadlib.analysis.leakage.quietest_hour import USUAL_HOURS
from favadlib.analysis.logs.log import EXPORT, INFLOW, UPSTREAM
from favadlib.findings import WithFindings, refused
from favadlib.tools.files.cells.sources import Source
from favadlib.tools.files.cells.tables import Table, read_table, text_of
from favadlib.tools.files.logs.reader import read_log
from favadlib.tools.files.systems import SETTING_HEADERS
from favadlib.words.labels import Shown

FORMAT_VERSION = 1
STEP_HEADERS = {name: Shown().label(f"step_test_{name}") for name in ("time", INFLOW, "azp_pressure_m")}
STEP_EXPORT = {EXPORT: Shown().label(f"step_test_{EXPORT}")}  # only where the step test has one
NOT_OF_STEPS = dict.fromkeys(["date", "inlet_pressure_m", "critical_pressure_m", UPSTREAM, EXPORT])


def settings_in(table: Table) -> dict[str, Any]:
    if not set(SETTING_HEADERS) <= set(table.headers):
        return {}
    names, values = (table.body[table.headers.index(header)] for header in SETTING_HEADERS)
    filled = names.notna() & (names != "")
    found = {text_of(name): text_of(value) for name, value in zip(names[filled], values[filled], strict=True)}
    if (version := found.pop("format_version", None)) is None:
        return {}  # the user's own columns happen to have these headers
    if version != str(FORMAT_VERSION):
        raise refused("later_format", file=table.file.name, version=version)
    if found.get("quiet_hours") == "" and "leak_law" not in found:  # so it is from when a blank meant these hours
        found["quiet_hours"] = " to ".join(USUAL_HOURS)
    return {name: value.removesuffix(" 00:00:00") for name, value in found.items() if value}


def has_step_test(table: Table) -> bool:
    header = STEP_HEADERS["time"]
    return header in table.headers and any(map(text_of, table.body[table.headers.index(header)].head(100)))


def step_columns(table: Table) -> dict[str, str | None]:
    return NOT_OF_STEPS | STEP_HEADERS | (STEP_EXPORT if STEP_EXPORT[EXPORT] in table.headers else {})


def read_settings(path: Source) -> dict[str, Any]:
    """The settings saved beside the inputs of a workbook, ready for `systems_report` or `zone_report`.

    >>> import favadlib as fv
    >>> read_settings(fv.data_path("samples/zone_settings.csv"))["night_use_m3_h"]
    '13.94'
    """
    return settings_in(read_table(path, SETTING_HEADERS.__contains__))


def read_step_test(path: Source, **options: Any) -> WithFindings[pd.DataFrame]:
    """The step test saved beside the log of a zone's workbook. Options are those of `read_log`.

    >>> import tempfile
    >>> import favadlib as fv
    >>> from favadlib import ui
    >>> log, steps = (fv.read_log(fv.data_path(f"zones/simulated_hillside{end}.csv")) for end in ("", "_steps"))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     saved = ui.save_report(fv.zone_report(log, steps), f"{folder}/hillside.xlsx")
    ...     len(fv.read_step_test(saved)) == len(steps)
    True
    """
    table = read_table(path, set(STEP_HEADERS.values()).__contains__, options.get("sheet"), options.get("encoding"))
    return read_log(path, step_columns(table), **options)


def systems_inputs(systems: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """The table as it was given: a cell that could not be read goes back as its text."""
    inputs = systems[[name for name in names if name in systems]].astype(object)
    for name, texts in systems.attrs.get("unread", {}).items():
        if texts and name in inputs:
            inputs[name] = systems["row"].map(texts).astype(object).fillna(inputs[name])
    return Shown().table(inputs)


def zone_inputs(log: pd.DataFrame, steps: pd.DataFrame | None) -> pd.DataFrame:
    blocks = [Shown().table(log.tz_localize(None).reset_index(names="time"))]
    if steps is not None:
        step_headers = STEP_HEADERS | (STEP_EXPORT if EXPORT in steps else {})
        step_test = steps.tz_localize(None).reset_index(names="time")[list(step_headers)]
        blocks.append(step_test.rename(columns=step_headers))
    return pd.concat(blocks, axis=1)
