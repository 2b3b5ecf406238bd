"""What a calculation has to say about its input or its result, as data.

A check returns findings, and a refusal carries one. Code decides by their codes and values, and never by their text.
"""

import inspect
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np

from .words.labels import METRIC, Shown
from .words.language import speaking, spoken
from .words.sentences import say, worded

R = TypeVar("R")


@dataclass(frozen=True)
class Finding:
    """One thing that a check found. `values` are metric, and `text` is made from the code and the values.

    A finding is `serious` if it could change a decision. It is `of_data` if something in the user's data was assumed,
    was left out or looks faulty. Otherwise it says that a method is being used outside its range.
    `source` names the file that it is about, where several may have been read together.

    >>> found = Finding("low_azp", values={"lowest_m": 14.0})
    >>> found.serious, found.text
    (False, 'The AZP falls to 14.0 m, below the minimum: the logged point is not the critical one.')
    """

    code: str
    serious: bool = False
    values: Mapping[str, Any] = field(default_factory=dict, hash=False)
    of_data: bool = field(default=False, repr=False)
    source: str = field(default="", repr=False)
    shown: Shown = field(default=METRIC, repr=False, compare=False)
    language: str | None = field(default=None, repr=False, compare=False)

    @property
    def text(self) -> str:
        """For the reader of the report that it belongs to. Outside a report, it is metric."""
        with speaking(self.language):
            return self.worded(self.shown)

    def worded(self, shown: Shown, part: str = "text") -> str:
        text = worded(self.code, self.values, shown, part)
        return say("in_file", file=self.source, sentence=text) if self.source else text

    def for_reader(self, shown: Shown) -> "Finding":
        return replace(self, shown=shown, language=spoken())


Findings = list[Finding]
WithFindings = tuple[R, Findings]  # a result, and what was found on the way to it


def _plain(values: Mapping[str, Any]) -> dict[str, Any]:
    """Python's own numbers and tuples, which compare and print as a reader expects."""

    def plain(value: Any) -> Any:
        if isinstance(value, list | tuple):
            return tuple(map(plain, value))
        return value.item() if isinstance(value, np.generic) else value

    return {name: plain(value) for name, value in values.items()}


def finding(code: str, /, **values: Any) -> Finding:
    """About a method or its result."""
    return Finding(code, False, _plain(values))


def doubt(code: str, /, **values: Any) -> Finding:
    """About the user's data."""
    return Finding(code, False, _plain(values), of_data=True)


def serious_doubt(code: str, /, **values: Any) -> Finding:
    """About a fault in the user's data that could change a decision."""
    return Finding(code, True, _plain(values), of_data=True)


def found_if(condition: bool | np.bool_ | np.ndarray, found: Finding) -> Findings:
    """The finding, if the condition holds for any value."""
    return [found] if np.any(condition) else []


class InputError(ValueError):
    """Impossible or unreadable input. The message names the input, its value and the way to mend it.

    In the library's own refusals, `finding` has the cause as data, and `advice` may say more about the remedy.
    `earlier` has what was found before the refusal.

    >>> import favadlib as fv
    >>> try:
    ...     fv.leak_flow_ratio(-1, n1=1)
    ... except fv.InputError as error:
    ...     print(error.finding.code, error, sep=": ")
    impossible_number: pressure_ratio must be a number above 0, but is -1.
    """

    def __init__(self, cause: Any = "", *advice: Any) -> None:
        self.finding = cause if isinstance(cause, Finding) else None
        self.advice, self.earlier = advice, Findings()
        if self.finding:
            super().__init__(self.worded(METRIC))
        else:
            super().__init__(cause, *advice)

    @property
    def findings(self) -> Findings:
        """The cause and the advice."""
        return [self.finding, *self.advice] if self.finding else []

    def worded(self, shown: Shown) -> str:
        return " ".join(each.worded(shown) for each in self.findings) if self.finding else str(self)


class NotYetError(InputError):
    """A form still needs something from its user. Nothing that was given is wrong."""


def refused(code: str, /, **values: Any) -> InputError:
    return InputError(finding(code, **values))


@contextmanager
def gathering() -> Iterator[Findings]:
    """A list for the findings of several steps. If a later step refuses the input, the refusal carries them."""
    found: Findings = []
    try:
        yield found
    except InputError as error:
        error.earlier = [*found, *error.earlier]
        raise


class MethodWarning(UserWarning):
    """The result is given, but lies outside the method's range. `finding` has the same as data.

    >>> import warnings
    >>> import favadlib as fv
    >>> with warnings.catch_warnings(action="ignore", category=fv.MethodWarning):
    ...     fv.leak_flow_ratio(0.5, n1=3)
    0.125
    """

    finding: Finding | None = None


class DataWarning(MethodWarning):
    """Something in the data was assumed, was left out or looks faulty.

    To make each of these stop a script:

    >>> import warnings
    >>> import favadlib as fv
    >>> with warnings.catch_warnings(action="error", category=fv.DataWarning):
    ...     systems = fv.read_systems(fv.data_path("papers/anytown.csv"))
    """


def warn_of(findings: Iterable[Finding]) -> None:
    """The library's only way to warn. The warning points at the caller's own line, and not into the library."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("favadlib."):
        frame, level = frame.f_back, level + 1
    for found in findings:
        warning = DataWarning(found.text) if found.of_data else MethodWarning(found.text)
        warning.finding = found
        warnings.warn(warning, stacklevel=level)
