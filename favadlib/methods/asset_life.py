"""Longer pipe life, and what putting off a renewal is worth. The 2010 review."""

import numpy as np
import pandas as pd

from favadlib.findings import refused

from .checks import Numbers, checked, labelled_like
from .economics import present_value


@checked
def pipe_life_years(life_table: pd.DataFrame, diameter_mm: Numbers, max_pressure_m: Numbers) -> Numbers:
    """Working life, interpolated in a table with a row per diameter and a column per maximum pressure.

    Outside the table there is nothing to go on, so the input is refused.

    >>> pipe_life_years(pd.DataFrame({40: [55, 60], 50: [54, 58]}, index=[100, 150]), 150, 45)
    59.0
    """
    from scipy.interpolate import RegularGridInterpolator

    life_table = life_table.sort_index().sort_index(axis=1, key=lambda pressures: pressures.astype(float))
    axes = {"diameter_mm": life_table.index.to_numpy(float), "max_pressure_m": life_table.columns.to_numpy(float)}
    for (name, axis), value in zip(axes.items(), (diameter_mm, max_pressure_m), strict=True):
        outside = np.extract((value < axis.min()) | (value > axis.max()), value)
        if outside.size:
            raise refused("outside_life_table", name=name, value=outside[0], low=axis.min(), high=axis.max())
    life_at = RegularGridInterpolator(list(axes.values()), life_table.to_numpy(float))
    return labelled_like(life_at((diameter_mm, max_pressure_m)), diameter_mm * max_pressure_m)


@checked
def deferred_renewal_value(
    renewal_cost: Numbers, renewal_in_years: Numbers, life_extension_years: Numbers, discount_rate_pct: Numbers
) -> Numbers:
    """Present value of making the next renewal later. Ours: the review names the benefit but gives no formula.

    >>> round(deferred_renewal_value(1_000_000, renewal_in_years=10, life_extension_years=5, discount_rate_pct=5))
    132896
    """
    as_planned = present_value(renewal_cost, renewal_in_years, discount_rate_pct)
    return as_planned - present_value(renewal_cost, renewal_in_years + life_extension_years, discount_rate_pct)


@checked
def renewal_trigger_pct(
    bursts_km_year: Numbers, trigger_bursts: Numbers, length_km: Numbers, window_years: Numbers
) -> Numbers:
    """Share of lengths that meet a rule of "X bursts in Y km in Z years". Ours: bursts are taken as Poisson.

    >>> print(f"{renewal_trigger_pct(0.4, trigger_bursts=3, length_km=1, window_years=3):.1f}")
    12.1
    """
    from scipy.special import gammainc

    if np.any((trigger_bursts < 1) | (trigger_bursts % 1 != 0)):
        raise refused("trigger_not_whole", given=str(trigger_bursts))
    return 100 * gammainc(trigger_bursts, bursts_km_year * length_km * window_years)
