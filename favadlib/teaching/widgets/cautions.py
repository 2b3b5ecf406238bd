"""Warnings on their way to a lesson's page. A lesson and a panel call the public functions, which warn."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from favadlib.findings import MethodWarning


def pass_on(held: warnings.WarningMessage) -> None:
    warnings.warn_explicit(held.message, held.category, held.filename, held.lineno)


@contextmanager
def held_back() -> Iterator[list[warnings.WarningMessage]]:
    """When the block ends, the list has its MethodWarnings, each once. Other warnings go on as usual."""
    once: list[warnings.WarningMessage] = []
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", MethodWarning)
            yield once
    finally:
        once += {str(each.message): each for each in caught if issubclass(each.category, MethodWarning)}.values()
        for other in (each for each in caught if not issubclass(each.category, MethodWarning)):
            pass_on(other)
