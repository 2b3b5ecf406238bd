"""A form whose case has files: how they come in, how they are listed, and how they are read."""

import functools
import itertools
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import ipywidgets as widgets
import pandas as pd

from favadlib.analysis.logs.merging import merge_logs
from favadlib.display import markup
from favadlib.findings import InputError, NotYetError, WithFindings, finding, refused
from favadlib.resources import data_path
from favadlib.teaching.widgets.controls import row
from favadlib.teaching.widgets.transfer import DownloadButton
from favadlib.tools.files.cells.sources import Upload, load
from favadlib.tools.reports import saved
from favadlib.tools.reports.case import Case, CaseFile, Role
from favadlib.tools.reports.filing import files_used
from favadlib.tools.reports.report import FileUsed, Report
from favadlib.words.labels import Shown
from favadlib.words.language import tr
from favadlib.words.sentences import say, term

from . import held
from .base import Form
from .fields import note
from .keeping import Offer
from .reading import Edit, Reading, reading_of
from .upload import UploadButton

Paths = str | Sequence[str]
Tables = Mapping[Role, pd.DataFrame]
JOINED = (Role.LOG, Role.AFTER)  # several files make one log
MAY_LACK = (Role.STEPS,)


class FileForm(Form):
    """`roles` are those of its files, the main one first. Each form says how to `_work` on what was read."""

    roles: Sequence[Role]
    sample_files: Mapping[Role, str]

    def __init__(self, upload_label: str) -> None:
        super().__init__()
        self._readings: dict[tuple[Role, Upload], Reading] = {}
        self._outcomes: list[tuple[CaseFile, Shown, held.Read | InputError]] = []
        self._listed: object = None
        hint = tr("or paths, with ; between them") if self.roles[0] in JOINED else tr("or a path")
        self.path = widgets.Text(placeholder=hint, tooltip=tr("The path of a file"), layout={"width": "300px"})
        self.files, self.held = widgets.VBox(), widgets.VBox()
        by_path = self._button(tr("Read the path"), lambda: self.use_paths(self.path.value))
        self.give = row(self._upload(upload_label, self.roles[0]), self.path, by_path)
        self.sample_button = self._button(tr("Back to the sample"), self.use_sample)

    def _upload(self, label: str, role: Role) -> UploadButton:
        return UploadButton(label, functools.partial(self.add, role), multiple=role in JOINED)

    def _template(self, blank: Callable[[Shown], bytes]) -> DownloadButton:
        return DownloadButton(tr("Download a template"), lambda: (f"{self.kind}_template.xlsx", blank(self.shown)))

    def _start(self, path: Paths, empty: bool = False) -> None:
        """A path that a script gives comes before any case that the browser holds."""
        self.redraw()
        if path:
            self.use_paths(path)
            return
        if empty:
            self.text = f"{say('upload_next', role=self.roles[0])} {say('or_try_the_sample')}"
            self.status.value, self.sample_button.description = markup.box(self.text), tr("Try the sample")
        else:
            self.use_sample()
        self.bar.start_keeping()

    @property
    def readings(self) -> list[Reading]:
        return [self._readings[file.role, file.upload] for file in self._files() if file.role not in MAY_LACK]

    def _files(self) -> list[CaseFile]:
        return self.case.files_of(*self.roles)

    def _edit(self, role: Role, upload: Upload, edit: Edit) -> None:
        if not self._is_drawing:
            self.change(self.case.with_files(edit(file) for file in self.case.files_of(role) if file.upload == upload))

    def _reading(self, file: CaseFile) -> Reading:
        edit = self.guarded(functools.partial(self._edit, file.role, file.upload))
        return self._readings.get((file.role, file.upload)) or reading_of(file, edit, self.run)

    def _line(self, file: CaseFile) -> widgets.HBox:
        remove = self._button(tr("Remove"), lambda: self.bar.replace(self.case.without([file])))
        remove.tooltip = tr("Remove {file}", file=file.name)
        return row(note(f"{term('role', file.role)}: {file.name}"), remove)

    def _draw(self) -> None:
        super()._draw()
        self._readings = {(file.role, file.upload): self._reading(file) for file in self._files()}
        for file in self._files():
            self._readings[file.role, file.upload].show(file)
        if self._listed != list(self._readings):
            self._listed, self.files.children = list(self._readings), list(self._readings.values())
            self.held.children = [self._line(file) for file in self._files()]

    def use_sample(self) -> None:
        files = tuple(
            CaseFile(role, replace(load(data_path(name)), saved_on="")) for role, name in self.sample_files.items()
        )
        self.bar.replace(Case(self.kind, files=files, is_sample=True), say("form_holds_the_sample"))

    def use_paths(self, paths: Paths) -> None:
        """Quotes are dropped, as Windows adds them to a copied path."""
        paths = re.split(r"\s*;\s*", paths) if isinstance(paths, str) else paths
        self.guarded(lambda: self.use([load(str(path).strip().strip("\"'")) for path in paths]))()

    def use(self, files: list[Upload]) -> None:
        self.add(self.roles[0], files)

    def add(self, role: Role, uploads: Sequence[Upload]) -> None:
        """Take files into the case. If one is of the wrong kind, nothing changes."""
        self.guarded(self._add)(role, uploads)

    def _add(self, role: Role, uploads: Sequence[Upload]) -> None:
        uploads = [load(upload) for upload in uploads]
        if len(uploads) > 1 and role not in JOINED:
            raise refused("one_file_only")
        if len(uploads) == 1 and role is self.roles[0] and self._opened(uploads[0]):
            return
        case = replace(self.case, files=(), is_sample=False) if self.case.is_sample else self.case
        new = _named_apart([file for upload in uploads for file in self._files_in(role, upload, case)], [])
        outcomes = [self._read(file) for file in new]
        for outcome in outcomes:
            if isinstance(outcome, InputError) and held.is_wrong_file(outcome):
                raise outcome
        channels = {name for outcome in outcomes for name in held.likely_channels(outcome)}
        gone = [file for file in case.files_of(role) if self._gives_way(file, new, channels)]
        case = case.without(gone)
        new, changed = _named_apart(new, case.files), [file for file in gone if file.upload not in uploads]
        self._take(case.with_files(new), new, changed)

    def _gives_way(self, file: CaseFile, new: list[CaseFile], channels: set[str]) -> bool:
        """Two loggers may both call their file export.csv, so a name decides only where the channels are not known."""
        if file.role not in JOINED or held.is_covered(outcome := self._read(file), channels):
            return True
        return (isinstance(outcome, InputError) or not channels) and file.name in [each.name for each in new]

    def _files_in(self, role: Role, upload: Upload, case: Case) -> list[CaseFile]:
        """A saved case that is given for a lesser role gives only its step test, or its log."""
        stored, _findings = saved.case_in(upload) if role is not self.roles[0] else (None, [])
        if stored is None:
            return [held.with_earlier_choices(CaseFile(role, upload), case.files)]
        if not (files := stored.files_of(role) or stored.files_of(*([Role.LOG] if role is Role.AFTER else []))):
            raise refused("case_lacks_that_file", file=upload.name, role=role)
        return [replace(file, role=role) for file in files]

    def _take(self, case: Case, new: list[CaseFile], gone: list[CaseFile]) -> None:
        others = [file for file in case.files_of(new[0].role) if file not in new]
        names = {"new": [file.name for file in new], "old": [file.name for file in gone or others]}
        if not gone:
            self.bar.replace(case, say("file_was_joined", **names) if others else "")
            return
        offers = [
            Offer(tr("Keep both, and join them"), lambda later: later.with_files(_named_apart(gone, later.files)))
        ]
        self.bar.replace(case, say("file_was_replaced", **names), "Changed", offers if new[0].role in JOINED else [])

    def _read(self, file: CaseFile) -> held.Read | InputError:
        """A file is read again only when it, or a correction, has changed."""
        shown = Shown(self.case.shown.us, on_form=True)
        for earlier, earlier_shown, known in self._outcomes:
            if (earlier, earlier_shown) == (file, shown):
                return known
        try:
            outcome: held.Read | InputError = held.read(file, shown)
        except InputError as error:
            outcome = error
        self._outcomes.append((file, shown, outcome))
        return outcome

    def _read_all(self) -> list[tuple[CaseFile, held.Read]]:
        """Every file shows what it needs, before the first refusal is raised."""
        self._outcomes = [entry for entry in self._outcomes if entry[0] in self.case.files]
        outcomes = [(file, self._read(file)) for file in self._files()]
        errors = [self._reading(file).show_outcome(file, outcome) for file, outcome in outcomes]
        for error in filter(None, errors):
            raise error
        return [(file, outcome) for file, outcome in outcomes if not isinstance(outcome, InputError)]

    def _is_a_request(self, error: Exception) -> bool:
        lacks_columns = isinstance(error, InputError) and any(each.code == "columns_missing" for each in error.findings)
        return super()._is_a_request(error) or (lacks_columns and any(each.suggested.rows for each in self.readings))

    def _work(self, tables: Tables) -> Report:
        raise NotImplementedError

    def _report(self) -> WithFindings[Report]:
        read, tables = self._read_all(), {}
        for role in self.roles:
            if own := [table for file, (table, _) in read if file.role is role]:
                tables[role] = merge_logs(own) if role in JOINED else own[0]
            elif role not in MAY_LACK:
                raise NotYetError(finding("upload_next", role=role))
        self.progress.value = 0.3
        report = replace(self._work(tables), files=[_used(file, table) for file, (table, _) in read])
        return report, [each for _, (_, found) in read for each in found]


def _named_apart(files: Sequence[CaseFile], others: Sequence[CaseFile]) -> list[CaseFile]:
    """A second file of the same name is given a number."""
    named: list[CaseFile] = []
    for file in files:
        taken, name = {each.name for each in (*others, *named) if each.role is file.role}, Path(file.name)
        numbered = (f"{name.stem} ({number}){name.suffix}" for number in itertools.count(2))
        free = next(each for each in itertools.chain([file.name], numbered) if each not in taken)
        named.append(file if free == file.name else replace(file, upload=replace(file.upload, name=free)))
    return named


def _used(file: CaseFile, table: pd.DataFrame) -> FileUsed:
    used = files_used(file.role, table)[0]
    options = [
        f"{term('option', name)}: {file.options[name]}" for name in (held.OFFSET, "unit") if name in file.options
    ]
    reading = " ".join(filter(None, [used.reading and f"{used.reading}.", *table.attrs["notes"], *options]))
    return replace(used, name=file.name, saved_on=file.upload.saved_on, reading=reading)
