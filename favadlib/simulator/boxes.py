"""The figures that a learner types. They go through the same reader as those of every form."""

from favadlib.findings import InputError, NotYetError, finding, refused
from favadlib.tools.reports.settings import Setting, quantity
from favadlib.words.labels import Shown
from favadlib.words.language import msg
from favadlib.words.sentences import say

from .round import Round

TABLE_ROWS = 5
OF_THE_TABLE = tuple(f"row_{row}_outlet_m" for row in range(1, TABLE_ROWS + 1))
ROW_LABELS = (
    msg("Outlet in row 1 (m)"),
    msg("Outlet in row 2 (m)"),
    msg("Outlet in row 3 (m)"),
    msg("Outlet in row 4 (m)"),
    msg("Outlet in row 5 (m)"),
)
LABELS = {
    "night_use_m3_h": msg("Your night use (m³/h)"),
    "fixed_outlet_m": msg("Outlet pressure (m)"),
    "day_outlet_m": msg("Outlet by day (m)"),
    "night_outlet_m": msg("Outlet at night (m)"),
    "sensor_target_m": msg("Pressure to hold at the sensor (m)"),
    **dict(zip(OF_THE_TABLE, ROW_LABELS, strict=True)),
    "reported_m3_day": msg("The saving that you report (m³/day)"),
    "name": msg("Your name"),
}
KINDS = {"night_use_m3_h": "flow", "reported_m3_day": "daily volume", "name": "text"}
SPEC = {name: Setting(KINDS.get(name, "pressure"), None, msg("Optional") if name == "name" else "") for name in LABELS}
AFTER_THE_DECISION = ("reported_m3_day", "name")  # no other box can be changed then
SHOWN = Shown(currency="$", on_form=True, boxes=LABELS)


def said(code: str, /, **values: object) -> str:
    return say(code, SHOWN, **values)


def figure(played: Round, name: str) -> float | None:
    """None if its box is blank."""
    text = played.typed.get(name, "").strip()
    return quantity(name, text, SPEC[name].kind, SHOWN) if text else None


def readable_figure(played: Round, name: str) -> float | None:
    """None too if its box cannot be read. The box itself says why."""
    try:
        return figure(played, name)
    except InputError:
        return None


def figures(played: Round, names: tuple[str, ...]) -> list[float]:
    given = {name: figure(played, name) for name in names}
    if lacking := [name for name, value in given.items() if value is None]:
        raise NotYetError(finding("type_the_settings", count=len(lacking)))
    if 0 in given.values():
        raise refused("setting_must_be_above_zero")
    return [value for value in given.values() if value is not None]
