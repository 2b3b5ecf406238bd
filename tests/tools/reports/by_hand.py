"""A simulated zone and a made-up town, each worked out from docs/decisions.md and the papers with no library code."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd
import pytest

FIGURE = re.compile(r"(?<![\w.])-?\d+(?:[,.]\d+)*")
Z = 1.959964


def holds(shown, *exact):
    """The texts have these figures and no others, each to its last printed digit or to three figures."""
    text = shown if isinstance(shown, str) else " ".join(map(str, np.ravel(shown)))
    printed = FIGURE.findall(text.replace("95%", ""))
    assert len(printed) == len(exact), text
    for figure, value in zip(printed, exact, strict=True):
        third_figure = 10 ** (np.floor(np.log10(abs(value) or 1)) - 2)
        last_digit = 10 ** -len(figure.partition(".")[2])
        step = max(third_figure, last_digit) if abs(value) >= 1000 else last_digit
        assert float(figure.replace(",", "")) == pytest.approx(value, abs=0.51 * step), text


def random_multiples(spreads, runs):
    """The same random numbers as the library draws, so that its limits can be matched to the last digit."""
    scores = np.random.default_rng(0).standard_normal((len(spreads), runs))
    return {name: factor ** (score / Z) for (name, factor), score in zip(spreads.items(), scores, strict=True)}


def limits(runs):
    return np.quantile(runs, [0.025, 0.975], method="inverted_cdf")


def worth(saving, cost, years, rate_pct):
    """Savings arrive evenly through each year."""
    return saving * (1 - (1 + rate_pct / 100) ** -years) / np.log(1 + rate_pct / 100) - cost


def money_table(saving, cost, spreads, runs, years, rate_pct):
    """Cost, saving, payback and net present value, each with its limits. `saving` takes a multiple of each input."""
    times = random_multiples(spreads, runs)
    costs = cost * times.pop("scheme_cost")
    best, savings = saving(), saving(**times)
    figures = [cost, cost / 1.2, cost * 1.2, best, *limits(savings), 12 * cost / best, *limits(12 * costs / savings)]
    return [*figures, worth(best, cost, years, rate_pct), *limits(worth(savings, costs, years, rate_pct))]


def largest_swing(saving, spreads):
    inputs = {name: factor for name, factor in spreads.items() if name != "scheme_cost"}
    swings = {name: abs(saving(**{name: factor}) - saving(**{name: 1 / factor})) for name, factor in inputs.items()}
    return max(swings.items(), key=lambda pair: pair[1])


# The zone has two states: night, from 23:00 to 05:00, and day. An array has a row for each.
HOURS, USE = np.array([6, 18]), np.array([[10.0], [70.0]])
N1, N3, MINIMUM_M, INLET_M = 1.2, 0.2, 20, 60
ZONE = {"inlet_level_m": 100, "azp_level_m": 110, "critical_level_m": 120, "night_use_m3_h": 10, "n1": N1, "n3": N3}
PRICES = {"water_cost_per_m3": 0.4, "tariff_per_m3": 0.5, "repair_cost_year": 30_000, "burst_factor": 1.4}
PRICES |= {"upkeep_cost_year": 1500, "appraisal_years": 12, "discount_rate_pct": 4}
ZONE_SPREADS = {"night_use": 1.3, "n1": 1.5, "burst_response": 2, "water_cost": 1.2, "repair_cost": 1.2}
ZONE_SPREADS |= {"scheme_cost": 1.2, "n3": 2, "one_azp": 1.45}


def loss_m(inflow):
    """To the critical point. Half of it is lost on the way to the AZP."""
    return 8 * (inflow / 100) ** 1.9


def azp_m(inflow, outlet_m):
    return outlet_m - 10 - loss_m(inflow) / 2


def critical_m(inflow, outlet_m):
    return outlet_m - 20 - loss_m(inflow)


def settled(drawn):
    """The inflow at which the zone draws just that much."""
    inflow = USE
    for _ in range(60):
        inflow = drawn(inflow)
    return inflow


FOUND = settled(lambda inflow: USE + 30 * (azp_m(inflow, INLET_M) / 50) ** N1)
FOUND_AZP_M = azp_m(FOUND, INLET_M)
LEAKAGE_M3_DAY = (HOURS @ (FOUND - USE)).item()


def zone_log(**more_channels):
    times = pd.date_range("2025-05-13", periods=96, freq="15min")
    inflow = np.where((times.hour < 5) | (times.hour == 23), *FOUND)
    pressures = {"azp_pressure_m": azp_m(inflow, INLET_M), "critical_pressure_m": critical_m(inflow, INLET_M)}
    log = pd.DataFrame({"inflow_m3_h": inflow, "inlet_pressure_m": INLET_M, **pressures, **more_channels}, times)
    return log.mul(1 + 1e-9 * (-1) ** np.arange(96), axis=0)  # or steady readings would pass for a stuck logger


@dataclass
class Valve:
    """`outlet_m` gives the valve's pressure for an inflow. N1 and the night use may be multiples of the true ones."""

    outlet_m: object

    def solved(self, n1=1, night_use=1):
        """Inflow, leakage saved in a day, use lost in a day, and the cut in the highest AZP pressure."""
        leakage = (FOUND[0] - 10 * night_use) * (FOUND_AZP_M / FOUND_AZP_M[0]) ** (N1 * n1)

        def flows(inflow):
            ratio = azp_m(inflow, self.outlet_m(inflow)) / FOUND_AZP_M
            return leakage * ratio ** (N1 * n1), (FOUND - leakage) * ratio**N3

        inflow = settled(lambda inflow: sum(flows(inflow)))
        leaks, use = flows(inflow)
        cut = 1 - azp_m(inflow, self.outlet_m(inflow)).max(axis=0) / FOUND_AZP_M.max()
        return inflow, *(each.squeeze() for each in (HOURS @ (leakage - leaks), HOURS @ (FOUND - leakage - use), cut))

    def saving(self, night_use=1, n1=1, burst_response=1, water_cost=1, repair_cost=1, n3=1, one_azp=1):
        """N3 moves by 0.1 for each doubling, and is applied to the mean cut in pressure that customers get."""
        _, saved, unsold, cut = self.solved(n1, night_use)
        inflow, use = self.solved()[0], HOURS * USE.ravel()
        ratio = np.exp(np.average(np.log(azp_m(inflow, self.outlet_m(inflow)) / FOUND_AZP_M).ravel(), weights=use))
        unsold = unsold + use.sum() * (ratio**N3 - ratio ** np.maximum(N3 + 0.1 * np.log2(n3), 0))
        saved = saved * np.where(one_azp > 1, np.sqrt(one_azp), one_azp)
        repairs = 30_000 * repair_cost * np.minimum(1.4 * burst_response * cut, 0.9)
        return 365 * saved * 0.4 * water_cost + repairs - 365 * unsold * (0.5 - 0.4 * water_cost) - 1500

    def pressures_m(self, fire_m3_h=0):
        """Inflow, outlet and critical pressure."""
        inflow = self.solved()[0] + fire_m3_h
        outlet_m = self.outlet_m(inflow) + 0 * inflow
        return inflow, outlet_m, critical_m(inflow, outlet_m)


def up_to_a_tenth(pressure_m):
    return np.ceil(10 * pressure_m) / 10


PINNED = Valve(lambda inflow: MINIMUM_M + 20 + loss_m(inflow))
LEAST_INFLOW, NEEDED_M, _ = PINNED.pressures_m()
CAUTIOUS_M = MINIMUM_M + 20 + loss_m(FOUND)  # if head loss stays as it was logged
# Eight flows that cover the range, to three figures. The highest is just under 100 m³/h.
TABLE_FLOWS = np.linspace(np.floor(10 * LEAST_INFLOW.min()), np.ceil(10 * FOUND.max()) + 1, 8).round() / 10
TABLE_M = up_to_a_tenth(PINNED.outlet_m(TABLE_FLOWS))
CAUTIOUS_TABLE_M = up_to_a_tenth(
    np.polyval(np.polyfit(LEAST_INFLOW.ravel() ** 1.9, CAUTIOUS_M.ravel(), 1), TABLE_FLOWS**1.9)
)
VALVES = {
    "fixed_outlet_cost": Valve(lambda _inflow: NEEDED_M.max()),
    "time_modulation_cost": Valve(lambda _inflow: NEEDED_M),
    "flow_modulation_cost": Valve(lambda inflow: np.interp(inflow, TABLE_FLOWS, TABLE_M)),
    "critical_point_cost": PINNED,
}


def kv(inflow, upstream_m, outlet_m):
    return inflow / np.sqrt((upstream_m - outlet_m) * 0.0980665)


def size_mm(largest_kv, largest_inflow):
    for size in (50, 65, 80, 100, 150):
        if largest_kv <= 0.8 * 0.017 * size**2 and largest_inflow / 3600 / (np.pi * (size / 2000) ** 2) <= 5:
            return size
    raise AssertionError("No size fits.")


def cavitation_index(upstream_m, outlet_m):
    return (upstream_m + 10.332 - 0.24) / (upstream_m - outlet_m)


TOWN = {"name": "Eastbank", "mains_km": 380, "connections": 21_000, "pressure_m": 61, "new_pressure_m": 47}
TOWN |= {"real_losses_ml_year": 1250, "mains_bursts_year": 120, "service_bursts_year": 410, "n1": 1.1, "icf": 1.2}
TOWN |= {"mains_repair_cost": 3000, "service_repair_cost": 450, "water_cost_per_m3": 0.33, "scheme_cost": 260_000}
TOWN |= {"intervention_cost": 65_000, "rate_of_rise_m3_day_year": 450, "upkeep_cost_year": 9000}
TOWN |= {"consumption_ml_year": 4000, "outside_pct": 10, "tariff_per_m3": 0.6}
TOWN_SPREADS = {"burst_response": 2, "n1": 1.5, "icf": 1.5, "rise": 1.5, "water_cost": 1.2, "mains_repair": 1.2}
TOWN_SPREADS |= {"service_repair": 1.2, "survey_cost": 1.2, "consumption": 1.5, "scheme_cost": 1.2, "losses": 1.3}
UARL_ML_YEAR = (18 * 380 + 0.8 * 21_000) * 61 * 365 / 1e6
MAX_PRESSURE_CUT = 0.8 * (1 - 47 / 61)
MAINS_CUT = MAX_PRESSURE_CUT * (120 / 380 / 0.13 - 1) / 2  # bursts are between once and three times the reference
SERVICE_CUT = MAX_PRESSURE_CUT  # they are over three times the reference of 3 in 1,000


def srell(pressure_m, mains_bursts, service_bursts, rise, n1, icf, water_cost, survey_cost):
    """Ml a year, and the yearly budget for surveys."""
    background = icf * (20 * 380 + 1.25 * 21_000) * 24 * 365 / 1e6 * (pressure_m / 50) ** 1.5
    reported = (mains_bursts * 12 * 3 + service_bursts * 1.6 * 8) * 24 / 1000 * (pressure_m / 50) ** n1
    budget = survey_cost * 12 / np.sqrt(2 * 144 / 365 * survey_cost / (water_cost * rise))
    return background + reported + budget / water_cost / 1000, budget


def town_results(**times):
    """SRELL before and after, the yearly saving above it, and the paper's. `times` has a multiple of any input."""
    times = dict.fromkeys(TOWN_SPREADS, 1) | times
    n1, water_cost, rise = 1.1 * times["n1"], 0.33 * times["water_cost"], 450 * times["rise"]
    fewer_mains, fewer_services = 120 * MAINS_CUT * times["burst_response"], 410 * SERVICE_CUT * times["burst_response"]
    same = n1, 1.2 * times["icf"], water_cost, 65_000 * times["survey_cost"]
    rise_after = rise * (47 / 61) ** n1 * (1 - (fewer_mains + fewer_services) / 530)
    before, budget_before = srell(61, 120, 410, rise, *same)
    after, budget_after = srell(47, 120 - fewer_mains, 410 - fewer_services, rise_after, *same)
    repairs = fewer_mains * 3000 * times["mains_repair"] + fewer_services * 450 * times["service_repair"]
    unsold_m3 = 4e6 * times["consumption"] * (1 - 0.9 * (47 / 61) ** 0.04 - 0.1 * (47 / 61) ** 0.45)
    water = (before - after) * 1000 * water_cost
    above = np.maximum(1250 * times["losses"] - before, 0) * (1 - (47 / 61) ** n1) * 1000 * water_cost
    return before, after, above, water + repairs + budget_before - budget_after - unsold_m3 * (0.6 - water_cost) - 9000


def town_saving(**times):
    return sum(town_results(**times)[2:])
