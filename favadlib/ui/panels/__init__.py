"""The lessons' slider panels. Each is a function that says what to draw; `Panel` does the rest."""

from .bursts import burst_rules, control_group, renewal_rule
from .gallery import figures
from .leaks import first_slider, fixed_and_variable, n1_from_ili, one_leak, power_law
from .losses import ili, pressure_correction, sawtooth, survey_interval
from .money import anytown, brazil, consumption, pipe_life
from .zones import night_leakage, own_setting, step_test, valves

__all__ = [
    "anytown",
    "brazil",
    "burst_rules",
    "consumption",
    "control_group",
    "figures",
    "first_slider",
    "fixed_and_variable",
    "ili",
    "n1_from_ili",
    "night_leakage",
    "one_leak",
    "own_setting",
    "pipe_life",
    "power_law",
    "pressure_correction",
    "renewal_rule",
    "sawtooth",
    "step_test",
    "survey_interval",
    "valves",
]
