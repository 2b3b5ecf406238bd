"""The first page of the report on one town, or on a table of systems."""

import numpy as np
import pandas as pd

from favadlib.analysis.systems.appraisal import PART_DAY
from favadlib.analysis.systems.consistency import DISAGREE, HIGH_LOSSES
from favadlib.analysis.systems.ranking import SPREADS
from favadlib.display import pictures
from favadlib.display.charts import Picture
from favadlib.words.labels import Shown
from favadlib.words.numbers import counted, number_text

from . import decision
from .decision import MEASURE_FIRST, Verdict
from .report import Section
from .settings import Chosen

LOWEST_AVERAGE_M = 20
BANDS = {
    "A": "Leakage is low, so more work may not pay",
    "B": "Leakage is moderate, and could be cut",
    "C": "Leakage is high",
    "D": "Leakage is very high",
}
WEIGHTY_DEFAULTS = {
    "max_pressure_cut_pct": "the cut in maximum pressure",
    "mains_burst_factor": "the response of bursts on mains",
    "service_burst_factor": "the response of bursts on services",
    "n1": "the response of leaks (N1)",
    "icf": "the background leakage (ICF)",
}
CHECKS = (
    "Log the pressure at the highest and farthest houses for a week. They must keep your minimum at the new pressure.",
    "Check that fire flows and tall buildings will still be served.",
    "Test each zone before you buy its valve: these figures are averages for the whole system.",
)
SERIOUS = (DISAGREE, PART_DAY, "negative", "ILI below 1", "pressure cut")  # how such flags start
FAILED = "No appraisal could be given"
TO_APPRAISE = (
    "To see whether a scheme pays, give the new pressure, the bursts on mains and on services, the rate of rise, and "
    "the costs of water, of a survey and of the scheme."
)


def named(rows: pd.DataFrame) -> list[str]:
    """For charts and sentences, where there is no column for the year."""
    return list(rows["name"].astype(str) + " (" + rows["year"] + ")" if "year" in rows else rows["name"])


def _serious(flags: str) -> list[str]:
    """Losses far above the SRELL call for a check, but do not make a scheme worth less."""
    return [flag for flag in flags.split("; ") if flag.startswith(SERIOUS) and HIGH_LOSSES not in flag]


def _leakage_today(row: pd.Series, name: str) -> list[str]:
    if pd.isna(row.get("ili", np.nan)) or not row["ili_band"]:
        return []
    return [f"{BANDS[row['ili_band']]}: {name} loses {number_text(row['ili'], 1)} times its unavoidable leakage (ILI)."]


def _the_scheme(row: pd.Series, shown: Shown) -> list[str]:
    old_m, new_m = (shown.text("_m", row[name]) for name in ("pressure_m", "new_pressure_m"))
    before, after = (shown.text("_ml_year", row[f"srell_{when}_ml_year"]) for when in ("before", "after"))
    said = [f"Going from {old_m} to {new_m} lowers the economic level of leakage (SRELL) from {before} to {after}."]
    if (losses := row.get("real_losses_ml_year", np.nan)) > 1.1 * row["srell_before_ml_year"]:
        above = shown.text("_ml_year", losses - row["srell_before_ml_year"])
        said.append(
            f"It now loses {shown.text('_ml_year', losses)}, which is {above} above the economic level. Find and "
            "repair those leaks, with or without this scheme. Our saving does not count them."
        )
    return [*said, _fewer_bursts(row)]


def _fewer_bursts(row: pd.Series) -> str:
    return (
        f"With {row['max_pressure_cut_used_pct']:.0f}% off the maximum pressure, we expect "
        f"{row['mains_burst_reduction_pct']:.0f}% fewer bursts on mains and "
        f"{row['service_burst_reduction_pct']:.0f}% fewer on services."
    )


def _main_inputs(row: pd.Series, shown: Shown) -> str:
    mains, water = (shown.text(name, row[name]) for name in ("mains_km", "water_cost_per_m3"))
    text = f"This is for {mains} of mains and {row['connections']:,.0f} connections, with water at {water}."
    guessed = [wording for name, wording in WEIGHTY_DEFAULTS.items() if name in row["defaults_used"].split("; ")]
    return f"{text} Where you gave no figure, we assumed: {', '.join(guessed)}." if guessed else text


def _verdict(row: pd.Series, name: str, shown: Shown, chosen: Chosen) -> Verdict:
    if serious := _serious(row["flags"]):
        return Verdict(MEASURE_FIRST, f"The figures below cannot be trusted for {name}. The reason: {serious[0]}.")
    if row["annual_saving"] <= 0:
        return Verdict(decision.DO_NOTHING, f"The scheme for {name} would not save money in any year.")
    if np.isnan(row["scheme_cost"]):
        why = f"A scheme for {name} would save money each year, but its cost is not known."
        return Verdict("Get a price first", why)
    if row["new_pressure_m"] < LOWEST_AVERAGE_M:
        why = f"An average of {shown.text('_m', row['new_pressure_m'])} in {name} leaves little for the highest houses."
        return Verdict(MEASURE_FIRST, f"{why} Log their pressure before you plan on it.")
    before, after = (shown.text("_m", row[column]) for column in ("pressure_m", "new_pressure_m"))
    action = f"Lower the pressure in {name} from {before} to {after}"
    return decision.by_worth(action, row, row["matters_most"] or "scheme_cost", shown, chosen["appraisal_years"])


def _leader(schemes: pd.DataFrame) -> pd.DataFrame:
    """The quickest payback among those that can be trusted and surely gain; failing that, the nearest to it."""
    trusted = schemes["flags"].map({flags: not _serious(flags) for flags in schemes["flags"].unique()})
    worth, low = schemes["net_present_value"], schemes["net_present_value_low"]
    unpriced = worth.isna() & (schemes["annual_saving"] > 0)
    merits = {"trusted": trusted, "sure": low > 0, "gains": worth > 0, "unpriced": unpriced}
    return schemes.loc[pd.DataFrame(merits).sort_values(list(merits), ascending=False, kind="stable").index[:1]]


def _without_schemes(results: pd.DataFrame, needed: str) -> list[Section]:
    rows = results.dropna(subset="ili")
    sound = rows[[not _serious(flags) for flags in rows["flags"]]]
    if sound.empty:
        why = f"The figures cannot be trusted. The reason: {_serious(rows['flags'].iloc[0])[0]}."
        return decision.first_page(Verdict(MEASURE_FIRST, why))
    worst = sound.nlargest(1, "ili")
    said = _leakage_today(worst.iloc[0], named(worst)[0])
    said += [f"That is the highest of {len(sound):,} rows."] if len(sound) > 1 else []
    return decision.first_page(Verdict(MEASURE_FIRST, " ".join([*said, needed])))


def systems_first_page(results: pd.DataFrame, cautions: list[str], shown: Shown, chosen: Chosen) -> list[Section]:
    if "rank" not in results:
        return _without_schemes(results, next((text for text in cautions if text.startswith(FAILED)), TO_APPRAISE))
    schemes = results.dropna(subset="annual_saving")
    leader = _leader(schemes)
    row, name = leader.iloc[0].copy(), named(leader)[0]
    row["scheme_cost"], upkeep = leader.reindex(columns=["scheme_cost", "upkeep_cost_year"]).astype(float).iloc[0]
    details = _leakage_today(row, name)
    details += [*_the_scheme(row, shown), _main_inputs(row, shown)]
    if len(schemes) > 1:
        sure = sum(not _serious(flags) for flags in schemes.loc[schemes["net_present_value_low"] > 0, "flags"])
        details.append(f"Of {counted(len(schemes), 'scheme')}, {sure:,} can be trusted to gain. Their order follows.")
    upkeep = np.nan_to_num(upkeep)
    money = decision.money_section(f"The money for {name}", row, SPREADS["scheme_cost"], upkeep, shown, chosen)
    charts = [pictures.components(row, shown), pictures.savings(row, shown, upkeep)]
    picture = Picture("The parts of the economic level, and of the saving.", charts)
    most = row["matters_most"]
    assumption = decision.assumption_section(most, row[f"swing_{most}"], shown) if most else None
    flags = [f"Note: {flag}." for flag in row["flags"].split("; ") if flag and flag not in _serious(row["flags"])[:1]]
    verdict = _verdict(row, name, shown, chosen)
    return decision.first_page(verdict, details, None, money, picture, assumption, [*CHECKS, *flags[:2]])
