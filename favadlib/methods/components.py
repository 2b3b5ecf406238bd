"""Background and burst leakage, from the parameters behind UARL (Lambert, Brown, Takizawa & Weimer 1999)."""

from dataclasses import dataclass

import pandas as pd

from .checks import Numbers
from .constants import DAYS_A_YEAR, M3_PER_ML, ML_YEAR_PER_LITRES_DAY, N1_VARIABLE_AREA
from .leakage import power_law

REFERENCE_PRESSURE_M = 50


@dataclass(frozen=True)
class Burst:
    """A typical burst on well-kept pipe at 50 m. `per_year` is for a km, or for a connection."""

    per_year: float
    flow_m3_h: float
    run_days: float

    def lost_ml(self, count: Numbers, pressure_m: Numbers = REFERENCE_PRESSURE_M, n1: Numbers = 1) -> Numbers:
        at_reference = count * self.flow_m3_h * 24 * self.run_days / M3_PER_ML
        return at_reference * power_law(pressure_m / REFERENCE_PRESSURE_M, n1)


@dataclass(frozen=True)
class Pipework:
    """One part of the network at 50 m. Rates are for a km, or for a connection."""

    background_litres_h: float
    reported: Burst
    unreported: Burst

    @property
    def reference_bursts_year(self) -> float:
        return self.reported.per_year + self.unreported.per_year

    def background_ml_year(self, size: Numbers, pressure_m: Numbers = REFERENCE_PRESSURE_M) -> Numbers:
        at_reference = size * self.background_litres_h * 24 * ML_YEAR_PER_LITRES_DAY
        return at_reference * power_law(pressure_m / REFERENCE_PRESSURE_M, N1_VARIABLE_AREA)


_PIPES_A_KM = 1000 / 15  # the source gives private pipe by the 15 m length
MAINS = Pipework(20, Burst(0.1235, 12, 3), Burst(0.0065, 6, 50))
SERVICES = Pipework(1.25, Burst(2.25e-3, 1.6, 8), Burst(0.75e-3, 1.6, 100))
PRIVATE_PIPE = Pipework(0.5 * _PIPES_A_KM, Burst(1.5e-3 * _PIPES_A_KM, 1.6, 9), Burst(0.5e-3 * _PIPES_A_KM, 1.6, 101))
PIPEWORK = {"mains": MAINS, "services": SERVICES, "private pipe": PRIVATE_PIPE}


def unavoidable_parts(pipework: Pipework) -> list[Numbers]:
    """Background, reported and unreported losses, in litres a day for each metre of pressure."""
    bursts = [burst.lost_ml(burst.per_year) for burst in (pipework.reported, pipework.unreported)]
    return [ml * 1e6 / DAYS_A_YEAR / REFERENCE_PRESSURE_M for ml in (pipework.background_ml_year(1), *bursts)]


def uarl_components() -> pd.DataFrame:
    """The coefficients of UARL built up: litres a day for each metre of pressure, for a km or a connection.

    >>> uarl_components()["total"].round(1).tolist()
    [18.0, 0.8, 25.0]
    """
    parts = {name: unavoidable_parts(pipework) for name, pipework in PIPEWORK.items()}
    table = pd.DataFrame(parts, index=["background", "reported", "unreported"]).T
    return table.assign(total=table.sum(axis=1))
