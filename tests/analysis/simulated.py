"""Random simulated zones, step tests and years, made without the library."""

import numpy as np
import pandas as pd


def zone_log(seed, days=3, minutes=15, timer=False):
    """A clean log with a logger's noise, and what `ZoneTest` needs to know of its site."""
    draw = np.random.default_rng(seed)
    times = pd.date_range("2025-05-12", periods=days * 1440 // minutes, freq=f"{minutes}min", name="time")
    hour, size = np.asarray(times.hour + times.minute / 60), 10 ** draw.uniform(0.7, 2.5)
    peaks = ((draw.uniform(7, 8.5), draw.uniform(0.6, 1.4), 1.5), (13, 3, 0.8), (draw.uniform(18, 20), 1.8, 1.2))
    quiet = draw.uniform(0.1, 0.3)
    use = size * (quiet + sum(high * np.exp(-0.5 * ((hour - at) / width) ** 2) for at, width, high in peaks))
    use *= 1 + draw.uniform(0.005, 0.03) * draw.standard_normal(len(times))
    n1, leakage, loss_m, relief_m = (
        draw.uniform(0.6, 1.5),
        size * draw.uniform(0.2, 0.9),
        *draw.uniform((2, 2), (15, 25)),
    )
    inlet = np.full(len(times), relief_m + loss_m + draw.uniform(38, 55))
    if timer:
        inlet[(hour >= 23) | (hour < 5)] -= 12
    flow = use + leakage
    for _ in range(30):
        loss = loss_m * (flow / (2 * size + leakage)) ** 1.9
        azp = inlet - relief_m / 2 - 0.6 * loss
        flow = use + leakage * (azp / 50) ** n1
    pressures = {"inlet_pressure_m": inlet, "azp_pressure_m": azp, "critical_pressure_m": inlet - relief_m - loss}
    log = pd.DataFrame(pressures, times) + 0.06 * draw.standard_normal((len(times), 3))
    log.insert(0, "inflow_m3_h", flow * (1 + 0.004 * draw.standard_normal(len(times))))
    site = {"inlet_level_m": 10, "azp_level_m": 10 + relief_m / 2, "critical_level_m": 10 + relief_m}
    return log.round(2), site | {"n1": n1, "night_use_m3_h": use[(hour >= 2) & (hour < 3)].mean()}


def step_test(seed, returns=False, seconds=60, pressure_noise_m=0.1):
    """Half-hour steps, during which night use falls by up to 45%. Gives the log, the mean use and the true N1."""
    draw = np.random.default_rng(seed)
    n1, use = draw.uniform(0.6, 1.5), draw.uniform(6, 15)
    pressure = np.repeat([55, 47, 39.5, 31.5, *[55] * returns], 1800 // seconds)
    time = np.linspace(-0.5, 0.5, len(pressure))
    inflow = 36 * (pressure / 55) ** n1 + use * (1 - draw.uniform(0, 0.45) * time)
    inflow += 0.05 * use * (60 / seconds) ** 0.5 * draw.standard_normal(len(time))
    channels = {"inflow_m3_h": inflow, "azp_pressure_m": pressure + pressure_noise_m * draw.standard_normal(len(time))}
    return pd.DataFrame(channels, pd.date_range("2025-05-14 01:30", periods=len(time), freq=f"{seconds}s")), use, n1


def year_of_nights(seed):
    """Night flows with bursts that are repaired within three weeks, and the true rise in m³ a day each year."""
    draw, day = np.random.default_rng(seed), np.arange(365)
    rise_m3_h = draw.uniform(2, 10)
    flow = 30 + rise_m3_h * day / 365 + 0.3 * draw.standard_normal(365)
    for start in draw.integers(0, 365, draw.integers(3, 10)):
        flow[start : start + draw.integers(2, 21)] += draw.uniform(1, 10)
    if seed % 2:  # and a survey finds all that had built up
        flow[200:] -= rise_m3_h * 200 / 365 + 1
    nights = pd.DataFrame({"minimum_night_flow_m3_h": flow}, pd.date_range("2025-01-01", periods=365))
    return nights, 24 * rise_m3_h
