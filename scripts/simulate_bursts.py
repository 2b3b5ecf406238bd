"""Write the simulated burst register of lesson 16.

python scripts/simulate_bursts.py NEW_FILE.csv
"""

import sys

import numpy as np
import pandas as pd

MAINS_BURSTS_YEAR = {"Hillside": 30, "Harbour": 22, "Market": 41, "Meadows": 15, "Old Town": 48, "Quarry": 19}
MAINS_BURSTS_YEAR |= {"Riverside": 27, "Station": 35, "Woodlands": 24}
SCHEME_YEAR, TRUE_CUT = 2022, 0.45  # in Hillside
WEATHER, OWN_LUCK = 0.15, 0.15  # standard deviations of ln(bursts) in a year: for all zones, and for each alone


def register(seed: int = 0) -> pd.DataFrame:
    draw, rows = np.random.default_rng(seed), []
    for year in range(SCHEME_YEAR - 3, SCHEME_YEAR + 3):
        weather = draw.normal(0, WEATHER)
        for zone, usual in MAINS_BURSTS_YEAR.items():
            left = 1 - TRUE_CUT if zone == "Hillside" and year >= SCHEME_YEAR else 1
            rate = usual * left * np.exp(weather + draw.normal(0, OWN_LUCK))
            for part, status, share in (
                ("Main", "Repaired", 1),
                ("Service", "Repaired", 0.3),
                ("Main", "Cancelled", 0.05),
            ):
                days = draw.integers(0, 365, draw.poisson(rate * share))
                rows += [(pd.Timestamp(year, 1, 1) + pd.Timedelta(days=day), zone, part, status) for day in days]
    return pd.DataFrame(rows, columns=["Date", "Zone", "Type", "Status"]).sort_values(["Date", "Zone"])


if __name__ == "__main__":
    register().to_csv(sys.argv[1], index=False, mode="x")
