"""Each way in which today's results differ from those of a release. docs/corrections.md explains them to a user.

A correction names the cases, and the parts or columns of their results, that it may change. `*` stands for any text.
"""

from fnmatch import fnmatch
from typing import NamedTuple

ZONES = ("zone*", "cases/*week.csv", "cases/existing_valve.csv", "cases/one_*", "open/*")


class Correction(NamedTuple):
    heading: str  # in docs/corrections.md
    cases: tuple[str, ...]
    parts: tuple[str, ...]

    def covers(self, case, part):
        return any(fnmatch(case, each) for each in self.cases) and any(fnmatch(part, each) for each in self.parts)


CORRECTIONS = {
    "7b25a8d": [
        Correction("A valve's limits", ZONES, ("*_low", "*_high", "*_low_months", "*_high_months")),
        Correction("The first page", ("*",), ("first_page",)),
        Correction("An unsure step test", ("zones/*zone_03", "zones/*zone_09", "zones/*zone_11"), ("verdict",)),
        Correction("Quiet nights", ("cases/burst_in_week.csv", "open/watering_four_nights.csv"), ("*",)),
        Correction("Bursts at night", ("open/friday_weekend.csv", "open/one_*_night.csv"), ("verdict", "cautions")),
        Correction("The days that set a valve", ("open/ends_in_holiday.csv",), ("*",)),
        Correction("The days that set a valve", ("zone with an earlier burst",), ("cautions",)),
        Correction("The days that set a valve", ("open/weekend_only.csv",), ("verdict", "cautions")),
        Correction("A dip in the supply", ("open/one_supply_dip.csv",), ("*",)),
        Correction("A wrong level or logger", ("open/critical_reads_high.csv",), ("verdict", "cautions")),
        Correction("A noisy logger", ("open/good_valve_noisy_logger.csv",), ("verdict",)),
        Correction("Exports and other inlets", ("open/with_export.csv",), ("*",)),
        Correction("Exports and other inlets", ("open/second_inlet.csv",), ("verdict", "cautions")),
        Correction("The rank of towns", ("systems", "open/leakiest_ranks_last.csv"), ("*",)),
    ]
}
