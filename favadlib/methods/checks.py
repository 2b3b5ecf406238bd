"""Input checks. A name means the same thing everywhere, so its possible values are stated once, here."""

import functools
import inspect
import warnings
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, ParamSpec, TypeVar

import numpy as np
import pandas as pd

Numbers = float | np.ndarray  # one value or many; a pandas Series serves as an array
P = ParamSpec("P")
R = TypeVar("R")


class InputError(ValueError):
    """Impossible or unreadable input. The message names the input, its value and the way to mend it."""


class MethodWarning(UserWarning):
    """The result is given, but lies outside the method's range."""


class DataWarning(MethodWarning):
    """Something in the data was assumed, left out or looks faulty."""


class SeriousWarning(DataWarning):
    """The data has a fault that could change a decision, so a report recommends mending it first."""


@dataclass(frozen=True)
class Limits:
    """The values that a quantity can take, ends included."""

    low: float
    high: float
    wording: str

    def allow(self, values: np.ndarray) -> np.ndarray:
        return (values >= self.low) & (values <= self.high)  # NaN fails both


LARGEST, SMALLEST = float(np.finfo(float).max), float(np.finfo(float).tiny)
ANY = Limits(-LARGEST, LARGEST, "a finite number")
POSITIVE = Limits(SMALLEST, LARGEST, "a number above 0")
NOT_NEGATIVE = Limits(0, LARGEST, "a number of 0 or more")
_OWN_LIMITS = {
    "n1": Limits(0, 10, "an exponent from 0 to 10"),
    "supply_hours_day": Limits(SMALLEST, 24, "a number of hours above 0, up to 24"),
    "temperature_c": Limits(0, 100, "a water temperature from 0 to 100 °C"),
    "discharge_coefficient": Limits(SMALLEST, 1, "a number above 0, up to 1"),
}
_NEVER_ZERO = ("ili", "uarl_ml_year", "intervention_cost", "water_cost_per_m3", "interval_months")
_MAY_BE_NEGATIVE = ("annual_saving", "leakage_saving", "repair_saving", "lost_income", "real_losses_ml_year")


def limits_of(name: str) -> Limits:
    if name in _MAY_BE_NEGATIVE or name.endswith("level_m"):
        return ANY
    if name in _NEVER_ZERO or name.endswith(("pressure_m", "_psi", "_ratio", "_mm", "_before")):
        return POSITIVE
    if name.endswith("_pct"):
        return Limits(0, 100, "a percentage from 0 to 100")
    return _OWN_LIMITS.get(name, NOT_NEGATIVE)


def number(name: str, value: Any, limits: Limits | None = None) -> Numbers:
    """`value` as floats, in the same container, or an InputError."""
    limits = limits or limits_of(name)
    try:
        array = np.asarray(value)
        has_text = array.dtype == object and any(isinstance(item, str | bool) for item in array.flat)
        if has_text or array.dtype.kind not in "iufO":  # integers, floats, or Python's own numbers
            raise TypeError
        array = array.astype(float, copy=False)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be {limits.wording}, not {value!r:.60}. Give numbers, not text.") from None
    allowed = limits.allow(array)
    if not allowed.all():
        first = int(np.argmin(allowed))
        place = "" if array.ndim == 0 else f" (item {value.index[first] if isinstance(value, pd.Series) else first})"
        raise InputError(f"{name} must be {limits.wording}, but is {array.flat[first]:g}{place}.")
    return value.astype(float) if isinstance(value, pd.Series) else array[()]


def plain(value: Any) -> Any:
    """A NumPy scalar as a Python one, which prints as a reader expects."""
    return value.item() if isinstance(value, np.generic | np.ndarray) and value.ndim == 0 else value


def labelled_like(result: np.ndarray, like: Numbers) -> Numbers:
    """`result` with the row labels of `like`, if that is a Series."""
    return pd.Series(result, like.index, name=like.name) if isinstance(like, pd.Series) else result


def _require_same_rows(values: dict[str, Any]) -> None:
    shapes = {name: value.shape for name, value in values.items() if value.ndim}
    if len(shapes) < 2:
        return
    try:
        np.broadcast_shapes(*shapes.values())
    except ValueError:
        raise InputError(f"These inputs must have the same length, but their shapes are {shapes}.") from None
    indexes = {name: value.index for name, value in values.items() if isinstance(value, pd.Series)}
    if any(not index.equals(next(iter(indexes.values()))) for index in indexes.values()):
        raise InputError(f"{', '.join(indexes)} are Series with different row labels. Give them the same index.")


def checked(equation: Callable[P, R]) -> Callable[P, R]:
    """Check each argument annotated `Numbers` against the limits of its name."""
    signature = inspect.signature(equation)
    numeric = {name for name, parameter in signature.parameters.items() if parameter.annotation == Numbers}

    @functools.wraps(equation)
    def wrapper(*args: P.args, **kwargs: P.kwargs) -> R:
        given = signature.bind(*args, **kwargs).arguments
        values = {name: number(name, value) for name, value in given.items() if name in numeric}
        _require_same_rows(values)
        return plain(equation(**(given | values)))  # type: ignore[arg-type, call-arg]

    return wrapper


def one_of(name: str, value: str, choices: Collection[str]) -> str:
    if value not in choices:
        raise InputError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}.")
    return value


def warn(message: str, category: type[Warning] = MethodWarning) -> None:
    """The warning points at the caller's own line, and not into the library."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("favadlib."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


def warn_if(condition: bool | np.ndarray, message: str, category: type[Warning] = MethodWarning) -> None:
    """Warn if the condition holds for any value."""
    if np.any(condition):
        warn(message, category)


@contextmanager
def collected_warnings(serious: list[str] | None = None) -> Iterator[list[str]]:
    """Hold back MethodWarnings. When the block ends, the list has their messages, each once.

    Those that are serious are added to `serious` too.
    """
    messages: list[str] = []
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", MethodWarning)
            yield messages
    finally:
        messages.extend(dict.fromkeys(str(w.message) for w in caught if issubclass(w.category, MethodWarning)))
        if serious is not None:
            serious.extend(dict.fromkeys(str(w.message) for w in caught if issubclass(w.category, SeriousWarning)))
        for other in (w for w in caught if not issubclass(w.category, MethodWarning)):
            warnings.warn_explicit(other.message, other.category, other.filename, other.lineno)
