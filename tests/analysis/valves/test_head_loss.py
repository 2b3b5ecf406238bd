"""Head loss follows the inflow, and is nothing where there is no flow."""

import numpy as np
import pytest

from tests.analysis.by_hand import ABOVE, LEVELS, Zone, either_side, log_of
from tests.support import Like, findings_of, hillside, zone_file

INLET, AZP, CRITICAL = "inlet_pressure_m", "azp_pressure_m", "critical_pressure_m"
FLOWS = np.r_[np.full(24, 40.0), np.linspace(40, 120, 72)]


def day(loss_m):
    """Half of the loss to the critical point is lost on the way to the AZP."""
    return log_of(inflow_m3_h=FLOWS, **{INLET: 60, AZP: 50 - loss_m / 2, CRITICAL: 40 - loss_m})


def found(log, **changes):
    return findings_of(Zone().test, log, n1=0.5, night_use_m3_h=20, **changes)


@pytest.mark.parametrize("exponent", [1.5, 1.85, 2])
def test_head_loss_may_follow_any_usual_curve(exponent):
    assert found(day(25 * (FLOWS / 120) ** exponent)) == []


@pytest.mark.parametrize(
    ("channel", "error_m", "code"),
    [
        (CRITICAL, 3, "head_too_high"),
        (CRITICAL, -8, "head_too_low"),
        (AZP, -6, "head_too_low"),
        (INLET, 8, "head_too_high"),
        (INLET, -2.2, "head_too_low"),
    ],
)
def test_a_wrong_logger_and_a_wrong_level_are_found_and_placed(channel, error_m, code):
    log = day(15 * (FLOWS / 120) ** (2 if (error_m > 0) != (channel == INLET) else 1.5))  # the curve that forgives most
    level = channel.replace("pressure", "level")
    expected = [Like(code, serious=True, point=channel, error_in_level_m=pytest.approx(abs(error_m), abs=0.01))]
    assert found(log.assign(**{channel: log[channel] + error_m})) == expected
    assert found(log, **{level: LEVELS[level] + error_m}) == expected


def test_a_metre_and_a_half_is_allowed_for_two_loggers_and_two_levels():
    log = day(10 * (FLOWS / 120) ** 2)
    assert either_side(1.5, lambda error_m: found(log, critical_level_m=120 + error_m)) == ABOVE


def test_a_far_leak_may_add_as_much_head_loss_at_night_as_the_curve_has():
    """The curve with the exponent 1.5 loses 2 m at night."""
    assert (
        either_side(1.5 + 2, lambda more_m: found(day(2 * (FLOWS / 40) ** 1.5), critical_level_m=120 - more_m)) == ABOVE
    )


def test_noisy_loggers_may_stray_further():
    def is_off(noise_m):
        log = day(10 * (FLOWS / 120) ** 2 + noise_m * (-1) ** np.arange(96))
        log.iloc[50, 3] -= 2.8
        return Like("head_loss_off_curve") in findings_of(Zone().test, log, night_use_m3_h=20)

    assert (is_off(0), is_off(0.6)) == (True, False)


def test_a_logger_that_is_stuck_through_the_peak_is_noticed():
    log = zone_file()
    log.iloc[24:48, 3] = log.iloc[24, 3]
    assert [each.serious for each in findings_of(hillside, log) if each.code.startswith("head_loss")] == [True]
