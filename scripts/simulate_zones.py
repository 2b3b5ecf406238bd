"""Make the simulated teaching zones in data/zones with EPANET. Needs the extra `simulate`.

python scripts/simulate_zones.py NEW_FOLDER
"""

import json
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import wntr

import favadlib as fv

TIMES = pd.date_range("2025-05-13", periods=96, freq="15min", name="time")
HOURS = np.arange(96) / 4
NIGHT = (HOURS >= 23) | (HOURS < 5)
MINIMUM_M = 20
INLET_LEVEL_M = 40.0


@dataclass(frozen=True)
class Design:
    side: int = 15  # the streets are a grid of side × side junctions
    use_m3_h: float = 70
    leakage_m3_h: float = 32  # at 50 m
    n1: float = 1.15
    relief_m: float = 18
    inlet_m: float = 64
    tank_m3_h: float = 0  # drawn at the far corner from 22:00 to 01:00
    velocity_m_s: float = 0.45  # that the pipes are sized for
    seed: int = 1


class Zone:
    """A looped grid on a slope, fed at one corner. Leaks are EPANET emitters; use does not follow pressure."""

    def __init__(self, design: Design) -> None:
        rng, side = np.random.default_rng(design.seed), design.side
        self.network = network = wntr.network.WaterNetworkModel()
        times = network.options.time
        times.duration, times.hydraulic_timestep, times.pattern_timestep, times.report_timestep = 95 * 900, *[900] * 3
        network.options.hydraulic.inpfile_units, network.options.hydraulic.emitter_exponent = "LPS", design.n1
        network.options.hydraulic.accuracy = 1e-5
        peaks = ((7.6, 1.2, 1.45), (13, 3.3, 0.85), (19.3, 1.9, 1.2))
        shape = 0.17 + sum(height * np.exp(-0.5 * ((HOURS - at) / width) ** 2) for at, width, height in peaks)
        shape *= 1 + np.where(HOURS > 5, 0.03 * rng.standard_normal(96), 0)
        self.use = design.use_m3_h * shape / shape.mean()
        self.tank = np.where((HOURS >= 22) | (HOURS < 1), design.tank_m3_h, 0)
        for name in ("use", "tank", "head"):
            network.add_pattern(name, [0])
        network.add_reservoir("inlet", 1, "head")
        self.names = [f"{i}_{j}" for i in range(side) for j in range(side)]
        uses, leaks = rng.dirichlet(np.full(side**2, 4), 2)
        for name, use, leak in zip(self.names, uses, leaks, strict=True):
            i, j = map(int, name.split("_"))
            level = INLET_LEVEL_M + design.relief_m * ((i + j) / (2 * side - 2) + 0.01 * rng.standard_normal())
            network.add_junction(name, use / 3600, "use", round(level, 1))
            network.get_node(name).emitter_coefficient = leak * design.leakage_m3_h / 3600 / 50**design.n1
            beyond = (1 - (i + j) / (2 * side)) ** 2 / max(2 * min(i + j, side), 1)
            flow = beyond * (2 * design.use_m3_h + design.leakage_m3_h) / 3600
            diameter = max(np.sqrt(4 * flow / np.pi / design.velocity_m_s), 0.06)
            neighbours = [f"{a}_{b}" for a, b in ((i - 1, j), (i, j - 1)) if min(a, b) >= 0]
            for other in neighbours or ["inlet"]:
                network.add_pipe(f"{other}-{name}", other, name, rng.uniform(70, 130), diameter, 110)
        network.get_node(self.names[-1]).add_demand(1 / 3600, "tank")
        self.supply_m = design.inlet_m - 2.5 * (self.use / self.use.max()) ** 2
        pressures = self.run(self.supply_m)[1]
        self.critical = pressures.min().idxmin()
        self.azp = pressures.sub(pressures.mean(axis=1), axis=0).abs().mean().idxmin()

    def run(self, outlet_m: np.ndarray, use: np.ndarray | None = None) -> tuple[pd.DataFrame, pd.DataFrame]:
        """Flows, and the pressure at every junction, with the valve's outlet at `outlet_m`."""
        use, tank = (self.use, self.tank) if use is None else (use, 0 * use)
        for name, values in {"use": use, "tank": tank, "head": INLET_LEVEL_M + outlet_m}.items():
            self.network.get_pattern(name).multipliers = list(values)
        with tempfile.TemporaryDirectory() as folder:
            nodes = wntr.sim.EpanetSimulator(self.network).run_sim(str(Path(folder) / "zone")).node
        inflow = -3600 * nodes["demand"]["inlet"].to_numpy(float)
        flows = pd.DataFrame({"inflow_m3_h": inflow, "leakage_m3_h": inflow - use - tank}, TIMES)
        return flows, nodes["pressure"][self.names].astype(float).set_axis(TIMES)

    def log(self, outlet_m: np.ndarray, use: np.ndarray | None = None) -> pd.DataFrame:
        flows, pressures = self.run(outlet_m, use)
        at = {"azp_pressure_m": pressures[self.azp], "critical_pressure_m": pressures[self.critical]}
        return flows.assign(inlet_pressure_m=outlet_m, **at)

    def search(self, shape: Callable[[np.ndarray], np.ndarray]) -> pd.DataFrame:
        """Correct the outlet by the critical point's error until it is under 1 cm. `shape` is the valve's freedom."""
        outlet = self.supply_m
        for _ in range(60):
            day = self.log(outlet)
            better = shape(outlet + MINIMUM_M - day["critical_pressure_m"].to_numpy())
            if np.abs(better - outlet).max() < 0.01:
                return day
            outlet = better
        raise RuntimeError("The search did not settle.")

    def follow(self, flows_m3_h: pd.Series, outlets_m: pd.Series) -> pd.DataFrame:
        """The day with a controller that follows a flow-to-pressure table."""
        day = self.log(self.supply_m)
        for _ in range(12):
            day = self.log(np.interp(day["inflow_m3_h"], flows_m3_h, outlets_m))
        return day


VALVES = {
    "Fixed outlet": lambda needed: np.full(96, needed.max()),
    "Time modulation": lambda needed: np.where(NIGHT, needed[NIGHT].max(), needed[~NIGHT].max()),
    "Critical-point control": lambda needed: needed,
}


def as_logged(day: pd.DataFrame) -> pd.DataFrame:
    readings = day.drop(columns="leakage_m3_h")
    return readings.round(dict.fromkeys(readings, 1) | {"inflow_m3_h": 2})


def survey(zone: Zone) -> tuple[pd.DataFrame, pd.DataFrame, dict, dict[str, pd.DataFrame]]:
    """The logged day, four settled night steps, the site's facts, and the true day under each valve."""
    found, night_use = zone.log(zone.supply_m), round(float(zone.use[8:12].mean()), 2)
    lowest = zone.supply_m[8] - min(24, found["critical_pressure_m"].iloc[8] - 15)
    steps = zone.log(np.resize(np.linspace(zone.supply_m[8], lowest, 4), 96), np.full(96, night_use))[:4]
    steps = as_logged(steps).drop(columns="critical_pressure_m").set_axis(TIMES[8:12] + pd.Timedelta(days=1))
    azp, critical = (zone.network.get_node(name).elevation for name in (zone.azp, zone.critical))
    site = {"inlet_level_m": INLET_LEVEL_M, "azp_level_m": azp, "critical_level_m": critical}
    site["night_use_m3_h"] = night_use
    truth = {"As found": found} | {name: zone.search(shape) for name, shape in VALVES.items()}
    return as_logged(found), steps, site, truth


def with_return(steps: pd.DataFrame) -> pd.DataFrame:
    """With a last step back to the first pressure. Use is steady here, so it repeats the first step."""
    return pd.concat([steps, steps[:1].shift(len(steps), freq="15min")])


def minute_log(steps: pd.DataFrame) -> pd.DataFrame:
    """The step test as a one-minute log: EPANET's steady steps, with a lag and meter noise added."""
    times = pd.date_range(steps.index[0], periods=15 * len(steps), freq="min", name="time")
    minutes = steps.reindex(times, method="ffill")
    minutes["inflow_m3_h"] = minutes["inflow_m3_h"].ewm(halflife=1.5, adjust=False).mean()
    minutes["inflow_m3_h"] *= 1 + 0.004 * np.random.default_rng(0).standard_normal(len(times))
    return minutes.round(2)


def day_after(zone: Zone) -> pd.DataFrame:
    """Six weeks later, with 58 m by day and 43 m at night, in weather that adds 10% to the use from 06:00 to 22:00."""
    use = zone.use * np.where((TIMES.hour >= 6) & (TIMES.hour < 22), 1.1, 1)
    return zone.log(np.where((TIMES.hour >= 5) & (TIMES.hour < 23), 58.0, 43.0), use).shift(42, freq="D")


def main(folder: Path) -> None:
    folder.mkdir(parents=True)
    sites = {}
    for name, design in {"hillside": Design(), "tank_end": Design(tank_m3_h=32, n1=1.3, leakage_m3_h=55)}.items():
        zone = Zone(design)
        log, steps, site, truth = survey(zone)
        test = fv.ZoneTest(log, n1=fv.fit_n1(with_return(steps), site["night_use_m3_h"]), **site)
        table = test.flow_modulated(MINIMUM_M).controller
        truth["Flow modulation"] = zone.follow(table["inflow_m3_h"], table["setting_m"])
        log.to_csv(folder / f"simulated_{name}.csv")
        steps.to_csv(folder / f"simulated_{name}_steps.csv")
        with_return(steps).to_csv(folder / f"simulated_{name}_steps_and_return.csv")
        pd.concat(truth, names=["valve"]).round(3).to_csv(folder / f"simulated_{name}_truth.csv")
        sites[name] = {"site": site, "true_n1": design.n1}
        if name == "hillside":
            minute_log(steps).to_csv(folder / f"simulated_{name}_step_log.csv")
            minute_log(with_return(steps)).to_csv(folder / f"simulated_{name}_step_log_and_return.csv")
            under_valve = as_logged(truth["Flow modulation"]).assign(upstream_pressure_m=log["inlet_pressure_m"])
            under_valve.to_csv(folder / f"simulated_{name}_with_valve.csv")
            after = day_after(zone)
            as_logged(after).to_csv(folder / f"simulated_{name}_after.csv")
            for when, day in (("before", truth["As found"]), ("after", after)):
                sites[name][f"leakage_{when}_m3_day"] = round(24 * float(day["leakage_m3_h"].mean()), 1)
    (folder / "simulated_zones.json").write_text(json.dumps(sites, indent=2) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
