"""Constants that more than one topic uses."""

DAYS_A_YEAR = 365  # the papers' year
MONTHS_A_YEAR = 12
M3_PER_ML = 1000
ML_YEAR_PER_LITRES_DAY = DAYS_A_YEAR / 1e6

N1_FIXED_AREA = 0.5  # holes and cracks in rigid pipe
N1_VARIABLE_AREA = 1.5  # background leaks, and splits in flexible pipe

Z_95 = 1.959964  # standard deviations from the middle of a normal distribution to its 95% limits
ATMOSPHERE_M = 10.332  # the standard one, of 101.325 kPa
