"""What a valve option is worth, and how sure that is."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd

from .. import sampling
from ..methods.bursts import PLANNING_FACTOR, burst_reduction_pct
from ..methods.checks import InputError, Values, collected_warnings, number, one_of
from ..methods.constants import DAYS_A_YEAR, Z_95
from ..methods.consumption import net_lost_income
from ..methods.economics import four_paybacks, payback_months
from .option import ValveOption

# An input lies within this factor of its stated value 95 times in 100. A step test replaces N1's factor.
SPREADS = {
    "night_use": 1.3,
    "n1": 1.5,
    "burst_response": 2.0,
    "water_cost": 1.2,
    "repair_cost": 1.2,
    "scheme_cost": 1.2,
}
GRID_POINTS = 11


@dataclass(frozen=True)
class Prices:
    """`repair_cost_year` is all that the zone's bursts cost now. With no tariff, no lost income is counted."""

    water_cost_per_m3: float
    tariff_per_m3: float | None = None
    repair_cost_year: float = 0
    burst_factor: float = PLANNING_FACTOR

    def __post_init__(self) -> None:
        for name, value in asdict(self).items():
            if value is not None or name != "tariff_per_m3":
                number(name, value)


def _yearly(effects: Sequence[Values], prices: Prices, times: Mapping[str, Values]) -> tuple[Values, Values, Values]:
    """Water saving, repair saving and lost income. `times` multiplies the prices that it names."""
    saved_m3_day, lost_m3_day, cut_pct = effects
    water_cost = prices.water_cost_per_m3 * times.get("water_cost", 1)
    fewer_pct = burst_reduction_pct(cut_pct, prices.burst_factor * times.get("burst_response", 1))
    tariff = water_cost if prices.tariff_per_m3 is None else prices.tariff_per_m3
    return (
        saved_m3_day * DAYS_A_YEAR * water_cost,
        prices.repair_cost_year * times.get("repair_cost", 1) * fewer_pct / 100,
        net_lost_income(lost_m3_day * DAYS_A_YEAR, tariff, water_cost),
    )


def valve_values(options: Sequence[ValveOption], prices: Prices, costs: Sequence[float]) -> dict[str, np.ndarray]:
    """The rows of `payback_table`, each with a value per option."""
    if len(costs) != len(options):
        raise InputError(f"There are {len(options)} options but {len(costs)} costs. Give a cost for each.")
    effects = np.transpose([option.zone.effects(option.zone.model.found, option.predicted) for option in options])
    water, repairs, lost = _yearly(list(effects), prices, {})
    return {
        **dict(zip(("leakage_saved_m3_day", "consumption_lost_m3_day", "max_pressure_cut_pct"), effects, strict=True)),
        "water_saving": water,
        "repair_saving": repairs,
        "lost_income": lost,
        "annual_saving": water + repairs - lost,
        "scheme_cost": np.asarray(costs),
        **four_paybacks(costs, water, repairs, lost),
    }


def payback_table(options: Sequence[ValveOption], prices: Prices, costs: Sequence[float]) -> pd.DataFrame:
    """A column per option, in the form of Fantozzi & Lambert (2007), Table 3."""
    return pd.DataFrame(valve_values(options, prices, costs), [option.name for option in options]).T


def sampled_effects(option: ValveOption, n1: np.ndarray, night_use_m3_h: np.ndarray) -> list[np.ndarray]:
    """The option's effects for each pair of values, with the valve left as it was set.

    The effects are smooth in these two inputs, so the zone is solved on a grid and the samples are read off a
    spline. The cost then hardly depends on their number.
    """
    from scipy.interpolate import RectBivariateSpline

    zone = option.zone
    exponents = np.linspace(n1.min(), n1.max() + 1e-6, GRID_POINTS)
    uses = np.linspace(night_use_m3_h.min(), night_use_m3_h.max() + 1e-6, GRID_POINTS)
    models = (zone.model_for(exponent, uses[:, None]) for exponent in exponents)
    grid = np.array([zone.effects(model.found, model.solve(option.rule)) for model in models])
    return [np.maximum(RectBivariateSpline(exponents, uses, grid[:, i]).ev(n1, night_use_m3_h), 0) for i in range(3)]


@dataclass(frozen=True)
class Uncertainty:
    """95% limits, low then high. `swings` has the yearly saving with each input alone at its limits, largest first."""

    leakage_saved_m3_day: tuple[float, float]
    annual_saving: tuple[float, float]
    payback_months: tuple[float, float]
    swings: pd.DataFrame
    central_saving: float


def valve_uncertainty(
    option: ValveOption,
    prices: Prices,
    cost: float,
    spreads: Mapping[str, float] | None = None,
    samples: int = 10_000,
    seed: int = 0,
) -> Uncertainty:
    """Limits on saving and payback. N1 from a step test is refitted for each night use, as their errors cancel."""
    spreads = SPREADS | {one_of("A spread's name", name, SPREADS): value for name, value in (spreads or {}).items()}
    scores = sampling.standard_scores(spreads, samples, seed)
    times = {name: sampling.multiplier(scores[name], factor) for name, factor in spreads.items()}
    zone, fit = option.zone, option.zone.step_test
    # Night use cannot reach any inflow that was measured at night.
    room = zone.night_inflow_m3_h / max(zone.night_use_m3_h, 1e-12)
    if fit:
        room = min(room, fit.steps["inflow_m3_h"].min() / max(fit.night_use_m3_h, 1e-12))
    use_times = np.minimum(times["night_use"], 1 + 0.95 * (room - 1))
    if fit:
        n1 = fit.refit(fit.night_use_m3_h * use_times) + scores["n1"] * (fit.high - fit.n1) / Z_95
    else:
        n1 = zone.n1 * times["n1"]
    with collected_warnings():  # the tails stray outside the published ranges by design
        effects = sampled_effects(option, np.clip(n1, 0.1, max(3.5, zone.n1)), zone.night_use_m3_h * use_times)
        water, repairs, lost = _yearly(effects, prices, times)
    saving = water + repairs - lost
    payback = payback_months(number("cost", cost) * times["scheme_cost"], saving)
    swings = pd.DataFrame(sampling.swings(saving, samples), list(spreads), ["at_low", "at_high"])
    order = np.argsort(-np.ptp(swings.to_numpy(), axis=1), kind="stable")
    found = [tuple(sampling.limits(runs, samples).tolist()) for runs in (effects[0], saving, payback)]
    central = float(swings.loc["scheme_cost", "at_low"])  # the cost moves the payback, but not the saving
    return Uncertainty(found[0], found[1], found[2], swings.iloc[order].drop("scheme_cost"), central)
