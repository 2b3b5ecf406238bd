"""The valve that a learner chooses: what their tools predict for it, and what it really does."""

import functools
from dataclasses import dataclass

import numpy as np
import pandas as pd

from favadlib.analysis.logs.log import INFLOW
from favadlib.analysis.valves import controls
from favadlib.analysis.valves.option import Control, ValveOption
from favadlib.analysis.valves.sizing import valve_duty
from favadlib.findings import NotYetError, finding, refused
from favadlib.teaching.practice import valves
from favadlib.teaching.practice.outcome import UNNOTICED_M, Outcome
from favadlib.teaching.practice.zone import PracticeZone
from favadlib.words.language import formatted

from .boxes import OF_THE_TABLE, TABLE_ROWS, figures
from .measured import advice_for, as_measured, log_of, only_logged
from .round import Logging, Round
from .zones import pressures_as_found_m

NOTHING = "Nothing"
BOXES_OF = {
    Control.FIXED_OUTLET: ("fixed_outlet_m",),
    Control.TIME_MODULATION: ("day_outlet_m", "night_outlet_m"),
    Control.FLOW_MODULATION: OF_THE_TABLE,
    Control.CRITICAL_POINT: ("sensor_target_m",),
}


@dataclass(frozen=True)
class Scheme:
    """`flows_m3_h` are those of the table of flow modulation. A size of None loses no head."""

    control: Control
    settings_m: tuple[float, ...]
    flows_m3_h: tuple[float, ...] = ()
    size_mm: float | None = None

    @property
    def table(self) -> dict[float, float]:
        return dict(zip(self.flows_m3_h, self.settings_m, strict=True))

    @property
    def valve(self) -> valves.Valve:
        if self.control is Control.FLOW_MODULATION:
            return valves.by_flow(self.table)
        if self.control is Control.CRITICAL_POINT:
            return valves.by_sensor(self.settings_m[0])
        return valves.by_clock(self.settings_m)


def control_of(played: Round) -> Control | None:
    chosen = played.typed.get("control", NOTHING)
    return None if chosen == NOTHING else Control(chosen)


def table_flows_m3_h(played: Round) -> tuple[float, ...]:
    """A valve lowers the night flow, so the table starts below the lowest flow that was logged."""
    if played.log_in_use is None:
        raise NotYetError(finding("table_needs_a_log"))
    inflow = log_of(as_measured(played), played.log_in_use)[INFLOW]
    return tuple(float(f"{flow:.3g}") for flow in np.linspace(inflow.min() / 2, 1.1 * inflow.max(), TABLE_ROWS))


def scheme_of(played: Round) -> Scheme | None:
    """None for doing nothing. It raises if the boxes do not yet describe a valve."""
    if (control := control_of(played)) is None:
        return None
    if control is Control.CRITICAL_POINT and (played.log_in_use is None or played.log_in_use.critical is None):
        raise NotYetError(finding("sensor_needs_a_place"))
    flows = table_flows_m3_h(played) if control is Control.FLOW_MODULATION else ()
    settings_m = tuple(figures(played, BOXES_OF[control]))
    if flows and sorted(settings_m) != list(settings_m):
        raise refused("table_must_rise")
    return Scheme(control, settings_m, flows, float(played.typed["size"]) if "size" in played.typed else None)


def advised(played: Round, control: Control, cautious: bool) -> Scheme:
    """The tool's settings for this control, as the simulator's boxes take them. Each is rounded up."""
    if (candidate := advice_for(played).candidates.get(control)) is None:
        raise NotYetError(finding("tool_gives_no_settings"))
    valve, flows = valves.as_recommended(candidate.option, cautious), tuple[float, ...]()
    settings_m = valve.settings_m
    if control is Control.FLOW_MODULATION:
        settings_m = np.interp(flows := table_flows_m3_h(played), valve.points, valve.settings_m)
    elif control is Control.TIME_MODULATION:
        settings_m = valve.outlet_m(np.array([12, 2]), np.zeros(2), np.zeros(2))
    rounded_m = np.ceil(np.round(10 * settings_m[: len(BOXES_OF[control])], 6)) / 10
    size_mm = valve_duty(candidate.option).size_mm
    return Scheme(control, tuple(rounded_m.tolist()), flows, None if np.isnan(size_mm) else size_mm)


def with_scheme(played: Round, scheme: Scheme) -> Round:
    typed = {
        name: formatted(value, "g") for name, value in zip(BOXES_OF[scheme.control], scheme.settings_m, strict=True)
    }
    return played.with_typed(
        typed | {"control": scheme.control, "size": f"{scheme.size_mm:g}" if scheme.size_mm else ""}
    )


def predicted(played: Round, scheme: Scheme) -> ValveOption:
    """By the learner's own log."""
    if (candidate := advice_for(played).candidates.get(scheme.control)) is None:
        raise NotYetError(finding("tool_gives_no_settings"))
    zone, minimum_m, settings_m = candidate.option.zone, candidate.option.min_pressure_m, scheme.settings_m
    if scheme.control is Control.FIXED_OUTLET:
        return controls.fixed_outlet(zone, minimum_m, settings_m[0])[0]
    if scheme.control is Control.TIME_MODULATION:
        return controls.time_modulated(zone, minimum_m, settings_m=(settings_m[0], settings_m[1]))[0]
    if scheme.control is Control.FLOW_MODULATION:
        return controls.flow_modulated(zone, minimum_m, scheme.table)[0]
    return controls.critical_point_control(zone, settings_m[0])[0]


@dataclass(frozen=True, eq=False)
class Week:
    """The truth after the decision. Arrays have a row for each quarter of an hour and a column for each place."""

    zone: PracticeZone
    outcome: Outcome | None
    log: pd.DataFrame | None

    @property
    def pressure_m(self) -> np.ndarray:
        return self.outcome.pressure_m if self.outcome else pressures_as_found_m(self.zone)

    @property
    def is_short(self) -> np.ndarray:
        world = self.zone.world
        return (self.pressure_m < world.min_pressure_m - UNNOTICED_M) & (world.network.connections > 0)

    @property
    def is_harmed(self) -> np.ndarray:
        """Short, and with less than it would have had anyway."""
        return self.is_short & (self.pressure_m < pressures_as_found_m(self.zone) - UNNOTICED_M)

    @property
    def short_places(self) -> list[int]:
        return np.flatnonzero(self.is_short.any(axis=0)).tolist()

    @property
    def connections_short(self) -> int:
        return int(self.zone.world.network.connections[self.short_places].sum())

    @property
    def lowest_place(self) -> int:
        """Of several that ran dry, it is the highest."""
        keys = -self.zone.world.network.level_m[1:], self.pressure_m[:, 1:].min(axis=0)
        return 1 + int(np.lexsort(keys)[0])

    @property
    def lowest_m(self) -> float:
        return float(self.pressure_m[:, 1:].min())


@functools.lru_cache(maxsize=16)
def week_with(zone: PracticeZone, scheme: Scheme | None, logging: Logging | None) -> Week:
    """The loggers go back to the places of this `logging`."""
    if scheme is None:
        return Week(zone, None, None)
    azp, critical = (logging.azp, logging.critical) if logging else (None, None)
    outcome = zone.try_valve(scheme.valve, size_mm=scheme.size_mm, azp_node=azp, critical_node=critical)
    return Week(zone, outcome, only_logged(outcome.log, logging) if logging else None)


def week_of(played: Round) -> Week:
    return week_with(as_measured(played), scheme_of(played), played.log_in_use)


def check_decision(played: Round) -> None:
    """Raises unless the round can go on to its week."""
    if "control" not in played.typed:
        raise NotYetError(finding("choose_a_decision"))
    if (scheme := scheme_of(played)) and scheme.size_mm is None:
        raise NotYetError(finding("choose_a_size"))
    week_of(played)
