"""The kinds of fault that a log can have."""

from enum import StrEnum


class Fault(StrEnum):
    """The values are codes. Tables of faults and the notes on nights hold them, and a user types them under Keep."""

    NEGATIVE = "negative"
    ZERO = "zero"
    SPIKE = "spike"
    DROP_OUT = "drop-out"
    SHUTDOWN = "shutdown"
    SUPPLY_DIP = "supply dip"
    SURGE = "surge"
    DEAD_LOGGER = "dead logger"
    LEFT_OUT = "left out by you"
    MISSING = "missing"
    FLAT_LINE = "flat line"
    GAP = "gap"
    REPEATED_TIME = "repeated time"
    CLOCK_CHANGE = "clock change"


# The reasons for setting a reading aside. terms.toml explains each to the user. Other faults are only reported.
SET_ASIDE = (
    Fault.NEGATIVE,
    Fault.ZERO,
    Fault.SPIKE,
    Fault.DROP_OUT,
    Fault.SHUTDOWN,
    Fault.SUPPLY_DIP,
    Fault.SURGE,
    Fault.DEAD_LOGGER,
    Fault.LEFT_OUT,
)


def as_note(faults: list[Fault]) -> str:
    """The `note` of a night: a list of codes, so that it survives in a user's own file."""
    return "; ".join(faults)


def codes_in(note: str) -> set[str]:
    """The reverse of `as_note`. A user may have added words of their own, which are no `Fault`."""
    return set(filter(None, note.split("; ")))
