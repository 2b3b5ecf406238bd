"""The library's edge, where findings become warnings.

Inside the library, a function returns its findings. A script or a lesson wants the result alone, and a warning for
each finding. The public names that can warn are made here, but for the readers of files, in tools/edge.py.
"""

import functools
import inspect
from collections.abc import Callable
from typing import Any, ParamSpec, Self, TypeVar, get_args

from .analysis.leakage import night_flow, rise, steps
from .analysis.proof import burst_change, measured
from .analysis.systems import appraisal, benchmarking, ranking
from .analysis.valves import controls, payback, sizing
from .analysis.valves.as_found import ZoneAsFound
from .findings import Findings, InputError, WithFindings, warn_of
from .methods import bursts, consumption, hydraulics, leakage, unavoidable
from .methods.checks import number

P = ParamSpec("P")
R = TypeVar("R")


def _called(inner: Callable[P, R], /, *args: P.args, **kwargs: P.kwargs) -> R:
    """What was found before a refusal often explains it, so the caller is warned of that too."""
    try:
        return inner(*args, **kwargs)
    except InputError as error:
        warn_of(error.earlier)
        raise


def public(inner: Callable[P, WithFindings[R]]) -> Callable[P, R]:
    """A function that gives the result of `inner`, and warns of its findings.

    A form may tell `inner` how things are `shown`. That parameter is no part of the public function.
    """

    @functools.wraps(inner)
    def outer(*args: P.args, **kwargs: P.kwargs) -> R:
        result, findings = _called(inner, *args, **kwargs)
        warn_of(findings)
        return result

    signature = inspect.signature(inner)
    parameters = [each for name, each in signature.parameters.items() if name != "shown"]
    result = get_args(signature.return_annotation)[0]
    outer.__signature__ = inspect.Signature(parameters, return_annotation=result)  # type: ignore[attr-defined]
    outer.__module__ = "favadlib"  # where help() and pickle look for it
    return outer


def equation(inner: Callable[P, R], check: Callable[..., Findings]) -> Callable[P, R]:
    """An equation that warns outside its range. `check` takes some of the equation's arguments, by their names."""
    signature, names = inspect.signature(inner), list(inspect.signature(check).parameters)

    @functools.wraps(inner)
    def outer(*args: P.args, **kwargs: P.kwargs) -> R:
        result, given = inner(*args, **kwargs), signature.bind(*args, **kwargs)
        given.apply_defaults()
        warn_of(check(**{name: number(name, given.arguments[name]) for name in names}))
        return result

    outer.__module__ = "favadlib"
    return outer


leak_flow_ratio = equation(leakage.leak_flow_ratio, leakage.check_n1)
favad_flow_ratio = equation(leakage.favad_flow_ratio, leakage.check_two_areas)
predict_n1 = equation(leakage.predict_n1, leakage.check_ili)
temperature_factor = equation(hydraulics.temperature_factor, hydraulics.check_temperature)
boundary_flow_litres_h = equation(hydraulics.boundary_flow_litres_h, hydraulics.check_temperature)
boundary_diameter_mm = equation(hydraulics.boundary_diameter_mm, hydraulics.check_temperature)
real_losses_ml_year = equation(unavoidable.real_losses_ml_year, unavoidable.check_balance)
uarl_litres_day = equation(unavoidable.uarl_litres_day, unavoidable.check_uarl)
uarl_ml_year = equation(unavoidable.uarl_ml_year, unavoidable.check_uarl)
uarl_us_gallons_day = equation(unavoidable.uarl_us_gallons_day, unavoidable.check_us_uarl)
n2_exponent = equation(bursts.n2_exponent, bursts.check_n2)
burst_reduction_pct = equation(bursts.burst_reduction_pct, bursts.check_burst_factor)
judge_scheme = equation(bursts.judge_scheme, bursts.check_burst_count)
consumption_reduction_pct = equation(consumption.consumption_reduction_pct, consumption.check_consumption_table)
cavitation_index = equation(sizing.cavitation_index, sizing.check_cavitation)

benchmark = public(benchmarking.benchmark)
appraise = public(appraisal.appraise)
rank_schemes = public(ranking.rank_schemes)
night_flows = public(night_flow.night_flows)
rate_of_rise = public(rise.rate_of_rise)
fit_n1 = public(steps.fit_n1)
payback_table = public(payback.payback_table)
measured_saving = public(measured.measured_saving)
judge_bursts = public(burst_change.judge_bursts)


def _method(inner: Callable[P, WithFindings[R]]) -> Callable[P, R]:
    outer = public(inner)
    outer.__module__, outer.__qualname__ = __name__, f"ZoneTest.{inner.__name__}"
    return outer


class ZoneTest(ZoneAsFound):
    """A day or more of inflow and three pressures, with the ground level of each logger.

    `n1` is a number, or the result of `fit_n1`, which lets the sampling refit it. `night` is where to look for
    the minimum night flow. The median of the quiet nights sets the leakage. `leak_law` is "power" or "favad".

    If the log has `upstream_pressure_m`, the zone has a valve already. An option may then raise the outlet as far as
    that pressure, and its saving may be negative.

    >>> import favadlib as fv
    >>> log = fv.read_log(fv.data_path("zones/simulated_hillside.csv"))
    >>> zone = ZoneTest(log, inlet_level_m=40, azp_level_m=48.5, critical_level_m=57.9, n1=1.15, night_use_m3_h=13.94)
    >>> round(zone.fixed_outlet(min_pressure_m=20).leakage_saved_m3_day)
    126
    """

    @functools.wraps(ZoneAsFound.__init__)  # type: ignore[misc]
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        _called(super().__init__, *args, **kwargs)
        warn_of(self.findings)

    def assuming(self, n1: float | steps.N1Fit, night_use_m3_h: float, n3: float = 0) -> Self:
        other = super().assuming(n1, night_use_m3_h, n3)
        warn_of(other._of_the_assumptions)
        return other

    fixed_outlet = _method(controls.fixed_outlet)
    time_modulated = _method(controls.time_modulated)
    flow_modulated = _method(controls.flow_modulated)
    critical_point_control = _method(controls.critical_point_control)
    by_period = _method(controls.by_period)
    options = _method(controls.options)
