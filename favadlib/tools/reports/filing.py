"""What a report needs so that it can be filed: what it is about, what it was made from, and when."""

import datetime

import pandas as pd

from favadlib.analysis.logs.log import FILES_READ
from favadlib.resources import VERSION
from favadlib.tools.files.columns.headers import first_few
from favadlib.words.labels import words
from favadlib.words.language import tr
from favadlib.words.sentences import say, term

from .case import Role
from .report import FileUsed, Report, Section

MOST_NAMED = 3


def files_used(role: Role, table: pd.DataFrame | None) -> list[FileUsed]:
    """The files from which a reader made this table."""
    if table is None:
        return []
    times = table["date"] if role is Role.REGISTER else table.index
    period = (times.min(), times.max()) if times.dtype.kind == "M" and times.notna().any() else None
    understood = table.attrs.get("understood", ()) if role is not Role.METERS else ()
    read = (
        (name, tr("{header}, in {unit}", header=header, unit=unit) if unit else header)
        for name, header, unit, _ in understood
    )
    columns = [f"{words(name)}: {header}" for name, header in read]
    files = table.attrs.get(FILES_READ) or [("", "")]
    return [FileUsed(role, name, saved_on, period, "; ".join(columns)) for name, saved_on in files]


def _period(file: FileUsed) -> str:
    if not file.period:
        return ""
    first, last = (f"{time:%Y-%m-%d}" for time in file.period)
    return first if first == last else say("range", low=first, high=last)


def files_section(report: Report) -> list[Section]:
    if not report.files:
        return []
    rows = [
        (term("role", file.role), file.name or say("made_by_a_script"), _period(file), file.saved_on, file.reading)
        for file in report.files
    ]
    table = pd.DataFrame(
        rows, columns=[tr("Holds"), tr("File"), tr("Dates in it"), tr("Last saved"), tr("How it was read")]
    )
    return [Section(tr("Files"), table=table.loc[:, (table != "").any()])]


def made_by(report: Report) -> str:
    """A line for the top of the first page."""
    said = [report.about] if report.about else []
    names = [f"{file.name} ({_period(file)})" if file.period else file.name for file in report.files if file.name]
    said += [say("report_is_from", names=first_few(names, MOST_NAMED))] if names else []
    said.append(say("report_was_made", day=datetime.date.today(), version=VERSION))
    return " ".join(said)


def record_of(report: Report) -> list[Section]:
    """The same, and the lines to sign, for a workbook."""
    signatures = [Section(say("prepared_by"), say("line_to_sign")), Section(say("checked_by"), say("line_to_sign"))]
    return [Section(tr("Report"), f"{report.title}. {made_by(report)}"), *signatures, *files_section(report)]
