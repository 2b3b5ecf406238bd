"""Fixed and variable areas: by hand, against EPANET's zones, and in EPANET itself."""

import numpy as np
import pytest

import favadlib as fv
from tests.analysis.by_hand import Zone, log_of
from tests.analysis.valves.test_valves import shared_zones
from tests.support import SHARED, fit_without_return, needs_shared, quiet, refuses, warns


def two_areas(pressure_m):
    """30 m³/h at 50 m, where N1 is 1.1."""
    return 12 * (pressure_m / 50) ** 0.5 + 18 * (pressure_m / 50) ** 1.5


def test_a_level_zone_by_hand():
    saved = Zone(n1=1.1).test(leak_law="favad").fixed_outlet().leakage_saved_m3_day  # the AZP goes from 50 m to 30 m
    assert saved == pytest.approx(24 * (30 - two_areas(30)))


@pytest.mark.parametrize("fitted_as", ["power", "favad"])
def test_a_step_test_at_other_pressures_gives_the_n1_of_the_zones_night(fitted_as):
    pressures = np.array([70, 55, 40, 25.0])
    fit = fit_without_return(
        log_of(inflow_m3_h=10 + two_areas(pressures), azp_pressure_m=pressures), 10, leak_law=fitted_as
    )
    zone = Zone().test(Zone().day().assign(upstream_pressure_m=80), n1=fit, leak_law="favad")  # a valve was set lower
    assert zone.n1 == pytest.approx(1.1)
    low, high = fv.valve_uncertainty(zone.fixed_outlet(), fv.Prices(0.4), 1000).leakage_saved_m3_day
    assert low < 24 * (30 - two_areas(30)) < high


def test_the_night_day_factor_by_hand():
    log = log_of(
        inflow_m3_h=40 + np.arange(96) / 1e6, azp_pressure_m=np.repeat([50, 32], [24, 72]) + np.arange(96) / 1e6
    )
    found = fv.night_flows(log, night_use_m3_h=10, n1=1.1, leak_law="favad")["night_day_factor_h"].item()
    assert found == pytest.approx(6 + 18 * two_areas(32) / 30, rel=1e-5)


def test_outside_its_range_the_power_law_stands_in_and_says_so():
    with warns("favad_cannot_hold", n1=2):
        zone = Zone(n1=2).test(leak_law="favad")
    assert zone.fixed_outlet().leakage_saved_m3_day == pytest.approx(24 * 30 * (1 - 0.6**2))
    with refuses("not_a_choice", name="leak_law", choices=("power", "favad")):
        Zone().test(leak_law="linear")
    with refuses("n1_beyond_epanet"):
        fv.to_epanet_leak(30, 2, 50, 20)


@needs_shared
@pytest.mark.parametrize("n1_from", ["given", "step test"])
def test_eleven_zones_against_epanet(n1_from):
    errors, folder = [], SHARED / "zones" / "favad"
    for truth, log, site in shared_zones(folder):
        with quiet():
            fit = fv.fit_n1(
                fv.read_log(folder / f"{truth['id']}_steptest.csv"), site["night_use_m3_h"], leak_law="favad"
            )
            zone = fv.ZoneTest(log, n1=truth["n1"] if n1_from == "given" else fit, leak_law="favad", **site)
            fixed, timed, _, ideal = zone.options()
        for option, regime in zip((fixed, timed, ideal), truth["regimes"].values(), strict=True):
            saved = truth["as_found"]["leakage_m3_day"] - regime["leakage_m3_day"]
            errors.append(100 * abs(option.leakage_saved_m3_day / saved - 1))
    print(f"saving {np.median(errors):.2f}% median, {max(errors):.2f}% worst")
    assert (len(errors), np.median(errors) <= 1, max(errors) <= 5) == (33, True, True)


def epanet_leakage_m3_h(leak, pressure_m, folder):
    """Of 2 km of wide, level main between two junctions."""
    toolkit = pytest.importorskip("epanet.toolkit", reason="the extra `epanet` is not installed")
    sections = [
        f"[RESERVOIRS]\nR {pressure_m}\n[JUNCTIONS]\nA 0 0\nB 0 0\n[PIPES]\nIN R A 1 2000 140\nMAIN A B 2000 2000 140",
        f"[LEAKAGE]\nMAIN {leak.area_mm2} {leak.expansion_mm2_per_m}\n[OPTIONS]\nUNITS CMH\nACCURACY 0.00001\n[END]\n",
    ]
    (folder / "zone.inp").write_text("\n".join(sections))
    project = toolkit.createproject()
    toolkit.open(project, str(folder / "zone.inp"), str(folder / "zone.txt"), "")
    toolkit.openH(project)
    toolkit.initH(project, 0)
    toolkit.runH(project)
    inflow = toolkit.getlinkvalue(project, toolkit.getlinkindex(project, "IN"), toolkit.FLOW)
    toolkit.deleteproject(project)
    return inflow


@pytest.mark.filterwarnings("ignore:builtin type:DeprecationWarning")
@pytest.mark.parametrize("pressure_m", [50, 20, 80])
def test_epanet_leaks_as_the_zone_does_with_our_coefficients(pressure_m, tmp_path):
    leak = fv.to_epanet_leak(30, n1=1.1, pressure_m=50, mains_km=2)
    assert epanet_leakage_m3_h(leak, pressure_m, tmp_path) == pytest.approx(two_areas(pressure_m), rel=0.002)


def test_and_back_again():
    leak = fv.to_epanet_leak(30, n1=1.1, pressure_m=50, mains_km=2)
    slope = np.log(two_areas(20.001) / two_areas(20)) / np.log(20.001 / 20)
    assert fv.from_epanet_leak(*leak, pressure_m=20, mains_km=2) == pytest.approx((two_areas(20), slope), rel=1e-4)


def test_epanets_coefficients_by_hand():
    """2 km is 20 lengths of 100 m. At 50 m, the fixed areas pass 12 m³/h and the variable ones 18."""
    m3_h_per_mm2 = 20 * 0.6 * (2 * 9.81 * 50) ** 0.5 * 1e-6 * 3600
    leak = fv.to_epanet_leak(30, n1=1.1, pressure_m=50, mains_km=2)
    assert leak == pytest.approx((12 / m3_h_per_mm2, 18 / m3_h_per_mm2 / 50), rel=3e-4)
    with refuses("n1_beyond_epanet"):
        fv.to_epanet_leak(30, [1.1, 2], 50, 20)
