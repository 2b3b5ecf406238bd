"""The layout of a saved workbook or a template, and reading back its case. docs/files.md has the formats."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from favadlib.analysis.leakage.quietest_hour import USUAL_HOURS
from favadlib.analysis.logs.log import ALL_CHANNELS, AZP, CRITICAL, EXPORT, INFLOW, INLET
from favadlib.findings import InputError, WithFindings, doubt, found_if, refused
from favadlib.methods.checks import one_of
from favadlib.tools.files.cells import workbooks
from favadlib.tools.files.cells.sources import Source, Upload, load
from favadlib.tools.files.cells.tables import read_table, text_of
from favadlib.tools.files.logs.reader import read_log
from favadlib.tools.files.systems import SETTING_HEADERS
from favadlib.words.labels import METRIC, Shown, words
from favadlib.words.language import ENGLISH, msg, speaking
from favadlib.words.names import as_stored, to_store
from favadlib.words.numbers import one_way

from .case import Case, CaseFile, Kind, Role, unit_of, with_unit
from .packed import fingerprint, unpacked
from .settings import SETTINGS_OF

FORMAT_VERSION = 2
VERSION_ROW, KIND_ROW = "format_version", "kind"
INPUTS, SETTINGS, FILES = "Inputs", "Settings", "Files"
SETTINGS_COLUMNS = (msg("What"), msg("Value"), msg("Unit"), msg("If it is blank"), msg("Name in a script"))
STEP_NAMES = {name: f"step_test_{name}" for name in ("time", INFLOW, AZP, INLET, CRITICAL, EXPORT)}
Rows = Sequence[Sequence[Any]]
Stated = dict[str, tuple[str, str]]  # each setting's text, and the unit of a plain number


def _text(cell: Any) -> str:
    """A cell that holds the number 1.125 must not pass for typed thousands."""
    return one_way(cell) if isinstance(cell, float) and cell == cell else text_of(cell).removesuffix(" 00:00:00")


def _setting_text(name: str, cell: Any, file: Upload) -> str:
    """A cell that shows 15% holds 0.15. Our own workbooks have no such cells until a user types one."""
    is_a_fraction = name.endswith("_pct") and isinstance(cell, float) and 0 < cell <= 1
    return f"{100 * cell:.10g}%" if is_a_fraction and workbooks.may_hide_percentages(file) else _text(cell)


def _sheet(file: Upload, name: str) -> Rows:
    """No rows, if the file has no such sheet."""
    try:
        found = list(workbooks.sheets(file, name, [])) if file.is_workbook else []
    except InputError as error:
        if error.finding and error.finding.code == "no_such_sheet":
            return []
        raise
    return found[0][1] if found else []


def has_inputs(file: Upload) -> bool:
    return bool(_sheet(file, INPUTS))


def _settings_sheet(file: Upload) -> Stated:
    rows = [row[: len(SETTINGS_COLUMNS)] for row in _sheet(file, SETTINGS)[1:] if len(row) >= len(SETTINGS_COLUMNS)]
    named = {text_of(name): (value, as_stored(text_of(unit))) for _, value, unit, _, name in rows if name}
    return {name: (_setting_text(name, value, file), unit) for name, (value, unit) in named.items()}


def _format_1(file: Upload) -> Stated:
    """Its settings are metric, and stand in two columns beside the inputs."""
    if not file.is_workbook and VERSION_ROW.encode() not in file.content.replace(b"\0", b""):
        return {}
    try:
        table = read_table(file, SETTING_HEADERS.__contains__)
    except InputError:  # the reader that it is meant for says what is wrong
        return {}
    if not set(SETTING_HEADERS) <= set(table.headers):
        return {}
    names, values = (table.body[table.headers.index(header)] for header in SETTING_HEADERS)
    filled = names.notna() & (names != "")
    found = {text_of(name): _text(value) for name, value in zip(names[filled], values[filled], strict=True)}
    if found.get("quiet_hours") == "" and "leak_law" not in found:  # so it is from when a blank meant these hours
        found["quiet_hours"] = " to ".join(USUAL_HOURS)
    kinds = [Kind.ZONE] if "Time" in table.headers else [Kind.SYSTEMS, Kind.BURSTS, Kind.ZONE, Kind.SAVING]
    found[KIND_ROW] = max(kinds, key=lambda kind: len(set(found) & set(SETTINGS_OF[kind])))
    return {name: (text, unit_of(name, METRIC)) for name, text in found.items()}


def _stated_case(file: Upload) -> Case | None:
    """Without its files. None if this is not a workbook of ours."""
    stated = _settings_sheet(file)
    if VERSION_ROW not in stated and VERSION_ROW not in (stated := _format_1(file)):
        return None
    (version, _), (kind, _) = stated.pop(VERSION_ROW), stated.pop(KIND_ROW, ("", ""))
    if version not in ("1", str(FORMAT_VERSION)):
        raise refused("later_format", file=file.name, version=version)
    shown = Shown(us=stated.get("units", [""])[0].lower() == "us")
    currency = stated.get("currency", [""])[0]
    typed = {name: with_unit(name, text, unit, shown, currency) for name, (text, unit) in stated.items()}
    case = Case(Kind(one_of("kind_of_case", kind, [*map(str, Kind)]))).with_typed(typed)
    return case.with_typed({"units": "us"}) if shown.us else case


def _step_headers(file: Upload, **options: Any) -> dict[str, str | None]:
    """The columns of the step test beside a log. Each header ends in its unit."""
    with speaking(ENGLISH):
        labels = {name: words(in_sheet) for name, in_sheet in STEP_NAMES.items()}
    table = read_table(file, lambda header: header.startswith(labels["time"]), **options)
    found = {name: header for name in labels for header in table.headers if header.split(" (")[0] == labels[name]}
    if "time" not in found or not table.sample(table.headers.index(found["time"])):
        return {}
    return dict.fromkeys(["date", *ALL_CHANNELS]) | found


def _inputs_as_files(file: Upload, kind: Kind, inputs: Rows) -> tuple[CaseFile, ...]:
    """The workbook itself is then the case's file. A file of text has no `inputs` to look at."""
    if kind in (Kind.TOWN, Kind.SYSTEMS):
        return (CaseFile(Role.SYSTEMS, file),) if len(inputs) > 1 or not file.is_workbook else ()
    if kind is not Kind.ZONE or (file.is_workbook and not any(row and row[0] != "" for row in inputs[1:])):
        return ()
    steps = _step_headers(file)
    return CaseFile(Role.LOG, file), *([CaseFile(Role.STEPS, file, headers=steps)] if steps else [])


def _as_packed(case: Case, original: Case, has_inputs: bool) -> Case:
    """A town's figures stand in Inputs, and not in Settings, once it has a result."""
    figures = original.typed_for(case.shown) if case.kind is Kind.TOWN and has_inputs else {}
    figures = {name: text for name, text in figures.items() if name not in SETTINGS_OF[Kind.TOWN]}
    return replace(case.with_typed(figures), files=original.files, is_sample=original.is_sample)


def case_in(file: Upload) -> WithFindings[Case | None]:
    """The case in a workbook or a template of any format. None for any other file.

    Its files are those that were packed in it, unless its Inputs sheet has been edited since.
    """
    case, cells = _stated_case(file), [text_of(row[0]) for row in _sheet(file, FILES)[1:]]
    original, of_inputs = unpacked(cells) or (None, "")
    found = found_if(case is None, doubt("settings_are_damaged"))
    if (case := case or original) is None:
        return None, []
    inputs = _sheet(file, INPUTS)
    if original and (not inputs or of_inputs == fingerprint(inputs)):
        return _as_packed(case, original, bool(inputs)), found
    found += found_if(bool(cells), doubt("inputs_were_edited" if original else "files_are_damaged"))
    return replace(case, files=_inputs_as_files(file, case.kind, inputs), is_sample=False), found


def read_settings(path: Source) -> dict[str, Any]:
    """The settings saved in a workbook, ready for `systems_report` or `zone_report`.

    >>> import favadlib as fv
    >>> read_settings(fv.data_path("samples/zone_settings.csv"))["night_use_m3_h"]
    '13.94'
    """
    if (case := _stated_case(load(path))) is None:
        return {}
    return {name: text for name, text in case.typed_for(METRIC).items() if name in SETTINGS_OF[case.kind]}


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
    file = load(path)
    if not (headers := _step_headers(file, sheet=options.get("sheet"), encoding=options.get("encoding"))):
        raise refused("no_step_test_saved", file=file.name)
    return read_log(file, headers, **options)


def systems_inputs(systems: pd.DataFrame, names: list[str], shown: Shown) -> pd.DataFrame:
    """The table as it was given: a cell that could not be read goes back as its text."""

    def column(name: str) -> pd.Series:
        cells = systems[name].astype(object)
        if shown.value(name, 1) != 1:
            cells = shown.value(name, pd.to_numeric(cells, errors="coerce")).astype(object).fillna(cells)
        texts = systems.attrs.get("unread", {}).get(name)
        return systems["row"].map(texts).astype(object).fillna(cells) if texts else cells

    return pd.DataFrame({input_label(name, shown): column(name) for name in names if name in systems})


def input_label(name: str, shown: Shown) -> str:
    """The header of a column of a table of systems."""
    return stored_label("discount_rate_for_renewal_pct" if name == "discount_rate_pct" else name, shown)


def stored_label(name: str, shown: Shown) -> str:
    with speaking(ENGLISH):
        english = Shown(shown.us).label(name)
    return to_store(Shown(shown.us).label(name), english)


def zone_inputs(log: pd.DataFrame, steps: pd.DataFrame | None, shown: Shown) -> pd.DataFrame:
    blocks = [log.tz_localize(None).reset_index(names="time")]
    if steps is not None:
        step_test = steps.tz_localize(None).reset_index(names="time")
        blocks.append(step_test.filter(STEP_NAMES).rename(columns=STEP_NAMES))
    both = pd.concat(blocks, axis=1)
    return pd.DataFrame({stored_label(name, shown): shown.value(name, both[name]) for name in both})
