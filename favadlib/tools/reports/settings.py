"""The choices that go with a file: what each means, its default and that default's source."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from favadlib.analysis.decide.decision import Chosen
from favadlib.analysis.decide.valve_study import COSTS
from favadlib.analysis.decide.zone_study import LEVELS
from favadlib.analysis.leakage.leak_law import LEAK_LAWS
from favadlib.analysis.systems.ranking import DISCOUNT_RATE_PCT, YEARS
from favadlib.analysis.valves.controls import VALVE_NIGHT
from favadlib.analysis.valves.fire import FIRE_MINIMUM_M
from favadlib.analysis.valves.fitness import WEEKENDS
from favadlib.methods.checks import number, one_of
from favadlib.quantities.plausible import plausible
from favadlib.quantities.typed import Measure, read_number, without_currency
from favadlib.words.labels import METRIC, Shown, words
from favadlib.words.language import msg, tr
from favadlib.words.names import value_in_words
from favadlib.words.numbers import one_way
from favadlib.words.sentences import TERMS, term

from .case import Kind
from .report import by_default


@dataclass(frozen=True)
class Setting:
    """`kind` is a key of units.TARGETS, or "text". `source` explains the default, or what a blank leaves out."""

    kind: str
    default: Any
    source: str
    choices: tuple[str, ...] = ()
    example: str = ""
    is_listed: bool = False  # its choices come from the user's file


Settings = Mapping[str, Setting]
Boxes = Mapping[str, str] | None  # the label of each box, where a report is made for a form

YOUR_ZONE = "Your zone"
_SHOWN = {
    "units": Setting("text", "metric", msg("Ours"), ("metric", "us")),
    "currency": Setting("text", "", msg("No symbol; never converted")),
}
_NOT_ASSUMED = (*_SHOWN, "zone_name", "year", "system")  # the report shows these in other ways
WORTH = {
    "appraisal_years": Setting("years", YEARS, msg("Ours: a valve's life before a large overhaul")),
    "discount_rate_pct": Setting(
        "percentage", DISCOUNT_RATE_PCT, msg("Ours: use your own utility's rate, without inflation")
    ),
}
SYSTEMS: Settings = {
    **_SHOWN,
    **WORTH,
    "uarl_coefficients": Setting("text", "metric", msg("Thornton & Lambert (2005), equation 6"), ("metric", "us")),
    "country_income": Setting("text", "high", msg("World Bank Institute bands at ILI 2, 4 and 8"), ("high", "low")),
    "year": Setting("text", None, msg("The latest year with sound figures"), is_listed=True),
    "system": Setting("text", None, msg("All the systems are compared"), is_listed=True),
}
VALVE_COSTS = tuple(COSTS.values())
ZONE: Settings = {
    "zone_name": Setting("text", YOUR_ZONE, msg("Ours")),
    **_SHOWN,
    **dict.fromkeys(LEVELS, Setting("level", None, msg("Needed for valve options"))),
    "highest_level_m": Setting("level", None, msg("It is not checked")),
    "night_use_m3_h": Setting("flow", None, msg("Needed for leakage")),
    "billed_m3_day": Setting("daily volume", None, msg("The leakage is not checked")),
    "n1": Setting("number", None, msg("From the pressure step test; else 1.0")),
    "leak_law": Setting(
        "text", "power", msg("The papers' power law. You may choose FAVAD, which predicts a little less"), LEAK_LAWS
    ),
    "n3": Setting("number", None, msg("From the outside use; else 0.1")),
    "outside_pct": Setting("percentage", None, msg("N3 is then only a guess")),
    "min_pressure_m": Setting("pressure", 20.0, msg("Ours: check your own standard of service")),
    "quiet_hours": Setting("text", None, msg("The whole night is searched"), example=msg("02:00 to 04:00")),
    "timer_night": Setting("text", " to ".join(VALVE_NIGHT), msg("Ours: when a timed valve is on its night setting")),
    "settling_minutes": Setting("minutes", 10.0, msg("Ours: left out after each step of a pressure step test")),
    "weekend": Setting(
        "text", "saturday and sunday", msg("Ours: the days on which most people do not work"), (*WEEKENDS,)
    ),
    "first_day": Setting("text", None, msg("The last seven days, and busier ones before them"), example="2025-05-12"),
    "last_day": Setting("text", None, msg("The end of the log"), example="2025-05-18"),
    "leave_out": Setting("text", None, msg("No day is left out"), example=msg("2025-05-12 to 2025-05-15")),
    "keep": Setting("text", None, msg("Faulty readings are set aside"), example="2025-05-13 07:15"),
    "water_cost_per_m3": Setting("price", None, msg("Needed for savings in money")),
    "tariff_per_m3": Setting("price", None, msg("No lost income is counted")),
    "repair_cost_year": Setting("number", 0.0, msg("Ours: no saving on repairs is claimed")),
    "burst_factor": Setting("number", None, msg("From lesson 04; else 1.0")),
    **dict.fromkeys(VALVE_COSTS, Setting("number", None, msg("No payback is given"))),
    "own_setting_m": Setting("pressure", None, msg("No setting of your own is tried")),
    "own_night_setting_m": Setting("pressure", None, msg("The same as by day")),
    "fire_flow_m3_h": Setting("flow", None, msg("No fire check is made")),
    "fire_min_pressure_m": Setting("pressure", FIRE_MINIMUM_M, msg("Usual US practice: check your own standard")),
    "supply_hours_day": Setting("hours", 24.0, msg("A continuous supply")),
    "upkeep_cost_year": Setting("yearly number", 0.0, msg("Ours: no upkeep is counted")),
    **WORTH,
}
_OF_THE_ZONE = ("min_pressure_m", "leave_out", "keep", "quiet_hours", "settling_minutes", "water_cost_per_m3")
SAVING: Settings = {
    "zone_name": ZONE["zone_name"],
    **_SHOWN,
    "night_use_m3_h": Setting("flow", None, msg("Needed")),
    "predicted_m3_day": Setting("daily volume", None, msg("No prediction is compared")),
    "n1": Setting("number", None, msg("From the pressure step test, or the two nights")),
    **{name: ZONE[name] for name in _OF_THE_ZONE},
    **dict.fromkeys(LEVELS, Setting("level", None, msg("Needed only if a log has no AZP"))),
    "scheme_cost": Setting("number", None, msg("No payback is given")),
    "upkeep_cost_year": ZONE["upkeep_cost_year"],
    **WORTH,
}
BURSTS: Settings = {
    "zone": Setting("text", None, msg("Needed")),
    "start": Setting("text", None, msg("Needed"), example="2021-04-01"),
    "each_side_years": Setting("years", 3.0, msg("Ours")),
}
ZONES: Settings = {
    "units": _SHOWN["units"],
    "quiet_hours": ZONE["quiet_hours"],
    "last_nights": Setting("number", None, msg("All the nights of the file")),
}
_ONE_TOWN = {name: setting for name, setting in SYSTEMS.items() if not setting.is_listed}
SETTINGS_OF: dict[Kind, Settings] = {Kind.TOWN: _ONE_TOWN, Kind.SYSTEMS: SYSTEMS, Kind.ZONES: ZONES, Kind.VISIT: {}}
SETTINGS_OF |= {Kind.ZONE: ZONE, Kind.SAVING: SAVING, Kind.BURSTS: BURSTS}


def measure(name: str, kind: str, shown: Shown) -> Measure:
    """What the box for this input takes. A script's settings are named as a form's are."""
    label, unit = replace(shown, on_form=True).name(name), replace(shown, currency="").unit(name)
    return Measure(label, unit, plausible(name), kind, 1 / shown.value(name, 1))


def quantity(name: str, given: Any, kind: str, shown: Shown = METRIC) -> float:
    """A number in the unit of its name (as `shown`, or metric), or text with a unit of its own, such as "165 ft"."""
    if isinstance(given, str):
        text = without_currency(given, shown.currency)
        given = read_number(text, measure(name, kind, shown), in_a_script=not shown.on_form)
    return float(number(name, given))


def stated(spec: Settings, given: Chosen, shown: Shown = METRIC) -> dict[str, Any]:
    """Every setting as the user stated it, in metric; None where they did not. `shown` is how their boxes read."""
    found: dict[str, Any] = dict.fromkeys(spec)
    shown = replace(shown, currency=shown.currency or str(given.get("currency") or "").strip())
    for name, value in given.items():
        setting = spec[one_of("setting_name", name, spec)]
        value = value.strip() if isinstance(value, str) else value
        if value is None or value == "":
            continue
        if setting.choices:
            found[name] = one_of(name, str(value).lower(), setting.choices)
        else:
            found[name] = str(value) if setting.kind == "text" else quantity(name, value, setting.kind, shown)
    return found


def is_unusual(name: str, value: Any) -> bool:
    usual = plausible(name)
    return isinstance(value, float) and value != 0 and not usual.only_settles and not usual.holds(value)


def with_defaults(spec: Settings, given: Chosen) -> dict[str, Any]:
    defaults = {name: setting.default for name, setting in spec.items()} | {"zone_name": value_in_words(YOUR_ZONE)}
    return {name: defaults[name] if value is None else value for name, value in given.items()}


def shown_by(chosen: Chosen, boxes: Boxes = None) -> Shown:
    return Shown(chosen.get("units") == "us", chosen.get("currency") or "", boxes is not None, boxes or {})


def as_typed(name: str, value: float | str, shown: Shown) -> str:
    """A metric value as the text of its box."""
    if isinstance(value, str):
        return value
    return one_way(float(f"{shown.value(name, value):.12g}") if shown.us else value)


def value_text(name: str, value: float | str, shown: Shown) -> str:
    """An input for a reader, with all the figures that it is likely to have been given with."""
    if not isinstance(value, str):
        return shown.exact(name, value)
    return term("choice", value) if value in TERMS["choice"] else value


def in_a_line(chosen: Chosen, names: Sequence[str]) -> str:
    given = [name for name in names if chosen[name] is not None]
    return " ".join(f"{words(name)}: {value_text(name, chosen[name], shown_by(chosen))}." for name in given)


def default_text(name: str, setting: Setting, shown: Shown) -> str:
    return value_in_words(value_text(name, setting.default, shown))


def if_blank(name: str, setting: Setting, shown: Shown) -> str:
    text = tr(setting.source) if setting.default in (None, "") else default_text(name, setting, shown)
    if setting.choices:
        return tr("{default}. Write one of these: {choices}", default=text, choices="; ".join(setting.choices))
    return text


def assumptions(spec: Settings, given: Chosen) -> list[tuple[str, str, str]]:
    """Each setting, and where its value came from. Those that were given come first, and those with no value last."""
    chosen, own, defaults, blanks = with_defaults(spec, given), [], [], []
    for name in (name for name in chosen if name not in _NOT_ASSUMED):
        if chosen[name] is None:
            blanks.append((words(name), tr("Not given"), tr(spec[name].source)))
        elif given[name] is None:
            defaults.append(
                (words(name), default_text(name, spec[name], shown_by(chosen)), by_default(spec[name].source))
            )
        else:
            own.append((words(name), value_text(name, chosen[name], shown_by(chosen)), tr("Your input")))
    return own + defaults + blanks
