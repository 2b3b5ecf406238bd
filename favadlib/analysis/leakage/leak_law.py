"""How a zone's leakage follows its AZP pressure: by the power law, or by fixed and variable areas."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from favadlib.findings import Findings, finding, found_if, refused
from favadlib.methods.checks import POSITIVE, Numbers, checked, number, one_of, plain
from favadlib.methods.constants import N1_FIXED_AREA, N1_VARIABLE_AREA
from favadlib.methods.hydraulics import orifice_flow_litres_h
from favadlib.methods.leakage import check_n1, has_two_areas, power_law, two_areas

LEAK_LAWS = ("power", "favad")
EPANET_CD = 0.6
LENGTHS_A_KM = 10  # EPANET's coefficients are for 100 m of pipe


def _n1_of(fixed: Numbers, variable: Numbers) -> Numbers:
    """From the flows, or the areas, of the two kinds of opening."""
    return N1_FIXED_AREA + variable / (fixed + variable)


@dataclass(frozen=True)
class LeakLaw:
    """Under FAVAD, N1 changes with pressure, so it is stated at the pressure `at_m`.

    An N1 outside 0.5 to 1.5 would need a negative area. There the power law stands in, and the two meet at each end.
    """

    name: str
    at_m: float

    def __post_init__(self) -> None:
        one_of("leak_law", self.name, LEAK_LAWS)

    def flow(self, pressure_m: Numbers, n1: Numbers) -> np.ndarray:
        """Leakage, as a multiple of that at `at_m`."""
        ratio = pressure_m / self.at_m
        if self.name == "power":
            return np.asarray(power_law(ratio, n1))
        return np.where(has_two_areas(n1), two_areas(ratio, n1), power_law(ratio, n1))

    def n1_at(self, pressure_m: float, n1: Numbers) -> Numbers:
        """The same leaks' N1 at another pressure."""
        if self.name == "power":
            return n1
        within = np.clip(n1, N1_FIXED_AREA, N1_VARIABLE_AREA)
        moved = _n1_of(N1_VARIABLE_AREA - within, (within - N1_FIXED_AREA) * pressure_m / self.at_m)
        return plain(np.where(has_two_areas(n1), moved, n1))


def check_law(law: LeakLaw, n1: float) -> Findings:
    """Whether N1 is a usual one, and one that the law can have."""
    cannot_hold = law.name == "favad" and not has_two_areas(n1)
    return check_n1(n1) + found_if(cannot_hold, finding("favad_cannot_hold", n1=n1))


class EpanetLeak(NamedTuple):
    """For each 100 m of pipe, as the [LEAKAGE] section of EPANET 2.3.4 and later takes them."""

    area_mm2: Numbers
    expansion_mm2_per_m: Numbers


class ZoneLeak(NamedTuple):
    leakage_m3_h: Numbers
    n1: Numbers


def _m3_h_per_mm2(pressure_m: Numbers, mains_km: Numbers) -> Numbers:
    """What the zone loses for each mm² of opening in every 100 m of pipe."""
    one_mm2 = orifice_flow_litres_h(np.sqrt(4 / np.pi), pressure_m, EPANET_CD) / 1000
    return one_mm2 * LENGTHS_A_KM * number("mains_km", mains_km, POSITIVE)


@checked
def to_epanet_leak(leakage_m3_h: Numbers, n1: Numbers, pressure_m: Numbers, mains_km: Numbers) -> EpanetLeak:
    """EPANET's two coefficients, in Q = 0.6 (2 g h)^0.5 (A0 + m h), for leakage that is spread along `mains_km`.

    The leakage and N1 are those at the average pressure `pressure_m`.

    >>> [round(each, 4) for each in to_epanet_leak(30, n1=1.0, pressure_m=50, mains_km=20)]
    [1.1086, 0.0222]
    """
    if not has_two_areas(n1).all():
        raise refused("n1_beyond_epanet", given=str(n1))
    area_mm2 = leakage_m3_h / _m3_h_per_mm2(pressure_m, mains_km)
    return EpanetLeak(plain((N1_VARIABLE_AREA - n1) * area_mm2), plain((n1 - N1_FIXED_AREA) * area_mm2 / pressure_m))


@checked
def from_epanet_leak(
    area_mm2: Numbers, expansion_mm2_per_m: Numbers, pressure_m: Numbers, mains_km: Numbers
) -> ZoneLeak:
    """The reverse of `to_epanet_leak`: a zone's leakage and N1 at an average pressure.

    >>> [round(each, 1) for each in from_epanet_leak(1.1086, 0.0222, pressure_m=50, mains_km=20)]
    [30.0, 1.0]
    """
    variable_mm2 = expansion_mm2_per_m * pressure_m
    whole_mm2 = number("both_areas", area_mm2 + variable_mm2, POSITIVE)
    return ZoneLeak(plain(whole_mm2 * _m3_h_per_mm2(pressure_m, mains_km)), plain(_n1_of(area_mm2, variable_mm2)))
