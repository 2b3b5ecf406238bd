"""What a measured saving says of its valve."""

from favadlib.findings import Finding, Findings, finding

from .measured import MeasuredSaving


def judge_valve(saving: MeasuredSaving, too_low: Findings, is_n1_given: bool) -> Finding:
    """The first rule that applies decides. Only a known N1 can tell the valve's part from a new leak."""
    if too_low:
        return finding("valve_works_but_too_low" if saving.low_m3_day > 0 else "valve_leaves_too_little")
    if saving.low_m3_day > 0:
        return finding("valve_works" if saving.valve_part_m3_day > 0 else "leakage_fell_without_valve")
    if is_n1_given and saving.valve_part_m3_day > max(saving.high_m3_day, 0):
        return finding("new_leak_hides_saving")
    return finding("leakage_rose" if saving.high_m3_day < 0 else "no_saving_shown")
