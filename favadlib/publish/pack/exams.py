"""The figures of each exam, and of the class's case. Figures are drawn again until a question is clear."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from favadlib.analysis.logs.log import AZP, INFLOW
from favadlib.analysis.valves.option import Control
from favadlib.methods.economics import payback_months
from favadlib.methods.leakage import power_law
from favadlib.methods.unavoidable import uarl_ml_year
from favadlib.simulator.truth import true_n1
from favadlib.simulator.zones import HIGHEST_NUMBER, Level, zone_for
from favadlib.teaching.practice.faults import Fault

from . import questions as ask
from .questions import Question

CLEAR_LEAD = 1.2  # of the second quickest payback over the quickest
CASE_REPAIR_COST = 500


@dataclass(frozen=True)
class Exam:
    """`parts` has the questions by the letter of their part. The last part is about the zone."""

    number: int
    zone_number: int
    parts: dict[str, list[Question]]

    @property
    def questions(self) -> list[Question]:
        return [question for part in self.parts.values() for question in part]


class _Dice:
    def __init__(self, *seed: int) -> None:
        self.rng = np.random.default_rng(seed)

    def __call__(self, low: float, high: float, step: float = 1) -> Any:
        """A round figure from `low` to `high`."""
        return round(low + step * int(self.rng.integers(round((high - low) / step) + 1)), 2)

    def shuffled(self, *items: Any) -> list[Any]:
        return [items[place] for place in self.rng.permutation(len(items))]


def _lower(dice: _Dice) -> Question:
    peak_m, friction_m = dice(30, 44), dice(9, 16)
    cuts_m = peak_m - 20 - dice(3, 6), peak_m - 20 + dice(3, friction_m - 3), peak_m + friction_m - 20 + dice(3, 6)
    return ask.lower_all_day(peak_m, peak_m + friction_m, cuts_m[[0, 1, 1, 2][dice(0, 3)]], 20)


def _leakage(dice: _Dice) -> Question:
    before_m = dice(55, 80)
    return ask.leakage_saved(
        dice(300, 1500, 10), before_m, before_m - dice(10, 22), dice.shuffled(0.7, 0.8, 1.2, 1.3)[0]
    )


def _ili(dice: _Dice) -> Question:
    mains_km, pressure_m = dice(150, 600, 10), dice(35, 70)
    connections = int(round(mains_km * dice(30, 60), -2))
    losses = round(dice(2, 7, 0.1) * float(uarl_ml_year(mains_km, connections, pressure_m)), -1)
    return ask.ili(mains_km, connections, pressure_m, losses)


def _towns(dice: _Dice) -> Question:
    towns = dice.shuffled((dice(24, 32), dice(1.4, 2.4, 0.1)), (dice(10, 16), dice(4.5, 7, 0.1)))
    return ask.worse_town(*zip(*towns, strict=True))


def _bursts(dice: _Dice) -> Question:
    thousands, highest_m = dice(6, 15), dice(70, 95)
    return ask.bursts_avoided(
        1000 * thousands, thousands * dice(13, 24), highest_m, highest_m - dice(15, 25), dice(12, 22)
    )


def _payback(dice: _Dice) -> Question:
    return ask.payback(*(1000 * dice(*span) for span in ((25, 70), (20, 45), (5, 15), (4, 10))))


def _controls(dice: _Dice) -> Question | None:
    costs = [1000 * dice(*span) for span in ((18, 26), (28, 38), (42, 60))]
    savings = np.cumsum([1000 * dice(*span) for span in ((10, 20), (3, 22), (3, 26))]).tolist()
    first, second, _ = np.sort(payback_months(np.array(costs), np.array(savings)))
    return ask.quickest_control(list(Control)[:3], costs, savings) if second > CLEAR_LEAD * first else None


def _survey(dice: _Dice) -> Question:
    return ask.survey_interval(dice(30_000, 90_000, 5000), dice(0.2, 0.6, 0.05), dice(200, 600, 20))


def _saving(dice: _Dice) -> Question:
    return ask.town_saving(dice(120, 400, 10), dice(0.2, 0.6, 0.05), dice(60, 200, 5), dice(300, 700, 50))


def _night(dice: _Dice) -> Question:
    return ask.daily_leakage(dice(30, 70), dice(7, 14), dice(19, 22, 0.5))


def _fault(dice: _Dice) -> Question:
    faults = dice.shuffled(Fault.CREEP, Fault.OPEN_BOUNDARY, Fault.HUNTING, Fault.STUCK_OPEN)
    return ask.valve_fault(faults, faults.index(dice.shuffled(*faults, Fault.CREEP, Fault.OPEN_BOUNDARY)[0]))


def _proof(dice: _Dice) -> Question:
    before, others = dice(60, 120), dice(600, 1200, 50)
    return ask.did_bursts_fall(
        before, round(before * dice(0.4, 0.6, 0.05)), others, round(others * dice(0.7, 0.85, 0.05))
    )


PARTS = {
    "A": (_lower, _leakage, _ili, _towns, _bursts, _payback, _controls),
    "B": (_survey, _saving, _night, _fault, _proof),
}


def _clear(draw: Callable[[_Dice], Question | None], dice: _Dice) -> Question:
    while (question := draw(dice)) is None or not question.is_clear:
        pass
    return question


def _zones(seed: int) -> Iterator[tuple[int, list[Question]]]:
    """No two have the same number, and each has a clear answer to its questions."""
    dice = _Dice(seed, 0)
    turn = dice(0, 3)  # it goes on by one, so that neighbours have different letters
    for number in (1 + dice.rng.permutation(HIGHEST_NUMBER)).tolist():
        if (place := ask.critical_place(number, turn)) and (setting := ask.cautious_setting(number)).is_clear:
            turn += 1
            yield number, [place, setting, ask.run_the_zone(number)]


def _case(number: int, place: Question, setting: Question, run: Question) -> list[Question]:
    """One zone through the lessons. Each step's figures are the zone's own, or the answer of an earlier step."""
    zone, outlet_m = zone_for(number, Level.KIND), math.ceil(float(setting.answer))
    log, told, tried, network = zone.log(), zone.settings, zone.try_valve(outlet_m), zone.world.network
    average_m, cut_m = round(log[AZP].mean()), math.floor(float(setting.slips["spare_pressure"]))
    leakage_m3_day, connections = round(zone.leakage_m3_day), int(network.connections.sum())
    saved = ask.leakage_saved(leakage_m3_day, average_m, average_m - cut_m, round(true_n1(zone), 1))
    ili = ask.ili(round(network.length_m.sum() / 1000, 1), connections, average_m, round(0.365 * leakage_m3_day, 1))
    bursts = max(round(told["repair_cost_year"] / CASE_REPAIR_COST), 1)
    avoided = ask.bursts_avoided(connections, bursts, round(log[AZP].max()), average_m, cut_m)
    water, margin = 365 * told["water_cost_per_m3"], 365 * (told["tariff_per_m3"] - told["water_cost_per_m3"])
    money = (
        float(saved.answer) * water,
        float(avoided.answer) * CASE_REPAIR_COST,
        tried.consumption_lost_m3_day * margin,
    )
    paid = ask.payback(told["fixed_outlet_cost"], *(round(each, -1) for each in money))
    at_night = log.between_time("02:00", "04:00").mean()
    factor_h = 24 * float(np.mean(power_law(log[AZP].to_numpy() / at_night[AZP], true_n1(zone))))
    night = ask.daily_leakage(round(at_night[INFLOW], 1), told["night_use_m3_h"], round(factor_h, 1))
    return [place, setting, saved, ili, avoided, paid, night, run]


def case_and_exams(learners: int, seed: int) -> Iterator[Exam]:
    """The case comes first, as number 0. An exam stays the same however many others there are."""
    for number, (zone_number, about_it) in zip(range(learners + 1), _zones(seed), strict=False):
        dice = _Dice(seed, 1, number)
        if number:
            parts = {part: [_clear(draw, dice) for draw in draws] for part, draws in PARTS.items()}
            yield Exam(number, zone_number, parts | {"C": about_it})
        else:
            yield Exam(0, zone_number, {"case": _case(zone_number, *about_it)})
