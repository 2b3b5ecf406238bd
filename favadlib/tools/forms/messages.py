"""The library's messages as a form shows them. A form has controls for what a script would type."""

import re
from collections.abc import Iterable

from favadlib.analysis.logs.log import ALL_CHANNELS
from favadlib.tools.files.columns.vocabulary import SYSTEM_FIELDS
from favadlib.words.labels import words

from .suggested import CONFIRM

CODE_NAMES = (*ALL_CHANNELS, *(name for name in SYSTEM_FIELDS if "_" in name))
_REWORDED = {
    r"These columns seem likely\. .* columns=\{.*\}$": CONFIRM,
    r"give a unit of volume: columns=\{.*\}$": "choose its column under Correct how, and give a unit such as m3.",
    r", or (use|to) fv\.\w+(\(.*\))?": "",
    r"Name them in `leave_out`": "Take away their ticks, and press Work it out",
    r"^leave_out\b": "Leave out",
    r"^keep\b": "Keep",
    r"`(\w+)`": r"\1 (under Correct how … is read)",
    **{rf"(?<![\w'\"]){name}\b": words(name) for name in CODE_NAMES},
}


def without_code(message: str) -> str:
    for pattern, wording in _REWORDED.items():
        message = re.sub(pattern, wording, message)
    return message


def cautions(of_reading: Iterable[str], of_report: Iterable[str]) -> list[str]:
    """A log's faults are left to the report, which says what was done about them."""
    return [without_code(text) for text in (*of_reading, *of_report) if "fv.log_faults" not in text]
