"""A user's work as one plain value. A form shows it, a report is made from it, and a workbook stores it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum, auto
from functools import cached_property
from typing import Any

from favadlib.quantities.typed import has_no_unit, without_currency
from favadlib.tools.files.cells.sources import Upload
from favadlib.words.labels import Shown
from favadlib.words.language import ENGLISH, speaking

Record = dict[str, Any]  # ready for JSON
Contents = Mapping[str, bytes]  # of files, by their digests


class Kind(StrEnum):
    """The form that a case belongs to."""

    TOWN = auto()
    SYSTEMS = auto()
    ZONES = auto()
    VISIT = auto()
    ZONE = auto()
    SAVING = auto()
    BURSTS = auto()


class Role(StrEnum):
    """What a file holds. LOG is the zone before a scheme."""

    LOG = auto()
    STEPS = auto()
    AFTER = auto()
    REGISTER = auto()
    SYSTEMS = auto()
    METERS = auto()


@dataclass(frozen=True)
class CaseFile:
    """With the user's corrections of how it is read. A header of None says that the file lacks that quantity."""

    role: Role
    upload: Upload
    options: Mapping[str, Any] = field(default_factory=dict)
    headers: Mapping[str, str | None] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.upload.name

    @property
    def place(self) -> tuple[Role, str]:
        """No two files of a case have the same."""
        return self.role, self.name


@dataclass(frozen=True)
class Case:
    """`typed` has the text of each box that is not blank. A plain number is in the units that the case has chosen.

    If it `is_sample`, its files are the sample's, and the sample's figures stand in for blank boxes.
    """

    kind: Kind
    typed: Mapping[str, str] = field(default_factory=dict)
    files: tuple[CaseFile, ...] = ()
    is_sample: bool = False

    @property
    def shown(self) -> Shown:
        return Shown(self.typed.get("units") == "us", self.typed.get("currency", "").strip(), on_form=True)

    @property
    def title(self) -> str:
        """The name of its town or zone, or else of its first file."""
        names = [self.typed.get(name, "").strip() for name in ("zone_name", "name", "zone", "system")]
        return next(filter(None, [*names, *(file.name for file in self.files)]), "")

    @property
    def has_work(self) -> bool:
        """Whether anything in it is the user's own."""
        return bool(self.typed or (self.files and not self.is_sample))

    def files_of(self, *roles: Role) -> list[CaseFile]:
        return [file for role in roles for file in self.files if file.role == role]

    def with_typed(self, changes: Mapping[str, str]) -> "Case":
        return replace(self, typed={name: text for name, text in {**self.typed, **changes}.items() if text})

    def with_files(self, files: Iterable[CaseFile]) -> "Case":
        """Each takes the place of any that has its role and its name."""
        return replace(self, files=tuple({file.place: file for file in (*self.files, *files)}.values()))

    def without(self, files: Iterable[CaseFile]) -> "Case":
        places = {file.place for file in files}
        return replace(self, files=tuple(file for file in self.files if file.place not in places))

    def typed_for(self, shown: Shown) -> dict[str, str]:
        """With the same meaning for a reader who may have the other units."""
        own = self.shown
        return {
            name: with_unit(name, text, unit_of(name, own), shown, own.currency) for name, text in self.typed.items()
        }

    @cached_property
    def record(self) -> Record:
        """All but the contents of the files."""
        files = [
            {"role": file.role, "name": file.name, "saved_on": file.upload.saved_on, "digest": file.upload.digest}
            | {"options": dict(file.options), "headers": dict(file.headers), "units": dict(file.units)}
            for file in self.files
        ]
        return {"kind": self.kind, "typed": dict(self.typed), "files": files, "is_sample": self.is_sample}

    @property
    def contents(self) -> dict[str, bytes]:
        return {file.upload.digest: file.upload.content for file in self.files}


def unit_of(name: str, shown: Shown) -> str:
    """In English, as it is stored."""
    with speaking(ENGLISH):
        return Shown(shown.us).unit(name)


def with_unit(name: str, text: str, unit: str, shown: Shown, currency: str) -> str:
    """A plain number is given its `unit`, if its box has another."""
    number = without_currency(text, currency)
    return f"{number} {unit}" if has_no_unit(number) and unit not in ("", unit_of(name, shown)) else text


def _file_from(record: Record, contents: Contents) -> CaseFile:
    upload = Upload(record["name"], contents[record["digest"]], record["saved_on"])
    return CaseFile(Role(record["role"]), upload, record["options"], record["headers"], record["units"])


def case_from(record: Record, contents: Contents) -> Case:
    files = tuple(_file_from(file, contents) for file in record["files"])
    return Case(Kind(record["kind"]), record["typed"], files, record["is_sample"])
