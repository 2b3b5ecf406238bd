"""The business case for a table of systems: ILI where there are losses, and a ranking where there are schemes."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from favadlib.analysis.systems.benchmarking import benchmark
from favadlib.analysis.systems.consistency import is_sound, sound_first
from favadlib.analysis.systems.ranking import SPREAD_SOURCES, SPREADS, Progress, rank_schemes
from favadlib.analysis.systems.table import BALANCE, DEFAULTS, SIZE, require_columns
from favadlib.display import pictures
from favadlib.display.charts import Bars, Chart, Picture
from favadlib.methods.checks import InputError, collected_warnings, warn
from favadlib.methods.economics import PAYBACK_KINDS, describe_payback
from favadlib.tools.files.cells.tables import text_of
from favadlib.tools.files.columns.vocabulary import SYSTEM_FIELDS
from favadlib.words.labels import Shown, words
from favadlib.words.numbers import counted, number_text

from . import saved
from . import settings as choices
from .report import Report, Section, assumptions_table, spread_rows
from .systems_decision import named, systems_first_page

CHARTED = 12
RANKING = ["scheme_cost", "annual_saving", "annual_saving_low", "annual_saving_high"]
RANKING += ["payback_months", "payback_low_months", "payback_high_months", "net_present_value", "matters_most"]
SAVINGS = ["name", "srell_before_ml_year", "srell_after_ml_year", "water_saving", "repair_saving", "survey_saving"]
SAVINGS += ["lost_income", "deferred_renewal_value"]
BURSTS = ["name", "max_pressure_cut_used_pct", "mains_burst_reduction_pct", "service_burst_reduction_pct"]
BURSTS += ["repair_saving"]
LOSSES = ["name", "real_losses_ml_year", "uarl_ml_year", "ili", "ili_band", "real_losses_litres_connection_day"]
LEADING = ["name", "year", "row", "problem", "flags", "rank", *RANKING, "real_losses_ml_year", "uarl_ml_year", "ili"]
NOTES = ("flags", "defaults_used", "problem")


def _joined(first: pd.Series, second: pd.Series) -> pd.Series:
    """Two lists of remarks as one, with nothing said twice."""
    both = first + "; " + second
    return both.map({text: "; ".join(dict.fromkeys(filter(None, text.split("; ")))) for text in both.unique()})


def _work_out(systems: pd.DataFrame, chosen: choices.Chosen, progress: Progress) -> pd.DataFrame:
    """Each row gets what its columns allow. A part that cannot be done at all does not stop the other."""
    schemes = systems.reindex(columns=["new_pressure_m"]).notna().any(axis=1)
    losses = systems.reindex(columns=["real_losses_ml_year", *BALANCE]).notna().any(axis=1) | ~schemes
    parts: dict[str, tuple[pd.Series, Callable[[pd.DataFrame], pd.DataFrame]]] = {}
    if losses.any():
        parts["ILI"] = losses, lambda rows: benchmark(rows, chosen["uarl_coefficients"], chosen["country_income"])
    if schemes.any():
        worth = {"years": chosen["appraisal_years"], "discount_rate_pct": chosen["discount_rate_pct"]}
        parts["appraisal"] = schemes, lambda rows: rank_schemes(rows, progress=progress, **worth)
    results, failures = systems.assign(flags="", defaults_used=""), []
    for part, (rows, work) in parts.items():
        try:
            found = work(systems[rows]).reindex(systems.index)
        except InputError as error:
            failures.append(error)
            warn(f"No {part} could be given. {error}")
            found = pd.DataFrame({"problem": np.where(rows, f"no {part}: see the cautions", "")})
        notes = {name: _joined(results[name], found[name].fillna("")) for name in NOTES if name in found}
        new = [name for name in found if name not in results or (part, name) == ("ILI", "real_losses_ml_year")]
        results = pd.concat([results.drop(columns=new, errors="ignore"), found[new]], axis=1).assign(**notes)
    if len(failures) == len(parts):
        raise failures[0]
    order = [name for name in ("rank", "annual_saving", "ili") if name in results]
    return sound_first(results.sort_values(order, ascending=[name == "rank" for name in order]))


def _listed(rows: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    """These columns, with the year after the name, and a mark on each row whose figures disagree."""
    listed, after_name = rows.reindex(columns=columns), columns.index("name") + 1
    if "flags" not in columns and not (sound := is_sound(rows["flags"])).all():
        listed.insert(after_name, "check", np.where(sound, "", "Figures disagree"))
    if "year" in rows:
        listed.insert(after_name, "year", rows["year"])
    return listed


def _worded(rows: pd.DataFrame, shown: Shown) -> pd.DataFrame:
    if "matters_most" in rows:
        rows = rows.assign(matters_most=rows["matters_most"].replace({name: words(name) for name in SPREADS}))
    return shown.table(rows)


def _highest_ili_first(results: pd.DataFrame) -> pd.DataFrame:
    rows = results.filter([*LOSSES, "year", "flags"]).dropna(subset="ili")
    return sound_first(rows.sort_values("ili", ascending=False, kind="stable"))


def _ili_section(results: pd.DataFrame, shown: Shown) -> Section:
    rows = _highest_ili_first(results)
    sound = rows[is_sound(rows["flags"])]
    top = (sound if len(sound) else rows).head(CHARTED)
    chart = Chart("Highest ILI first", "ILI", "", [Bars(top["ili"].to_numpy())], categories=named(top))
    text = "ILI is real losses divided by the unavoidable losses (UARL). Band A is the best and D the worst."
    picture = Picture(f"ILI of {counted(len(top), 'system')}.", [chart])
    return Section("Leakage today", text, shown.table(_listed(rows, LOSSES)), picture)


def _ranking_section(rows: pd.DataFrame, shown: Shown) -> Section:
    top, label = rows.head(CHARTED), pictures.axis_label("Saving a year", "saving", shown)
    savings, limits = top["annual_saving"].to_numpy(), top[["annual_saving_low", "annual_saving_high"]].to_numpy()
    chart = pictures.with_limits("Schemes in order of rank", label, named(top), savings, limits)
    picture = Picture(f"Yearly saving with its 95% limits for {counted(len(top), 'scheme')}.", [chart])
    text = "Low and high are 95% limits. We find them by varying each input at random, which the papers do not."
    if not is_sound(rows["flags"]).all():
        text += " Rows whose figures disagree come last. The reasons are under Rows to treat with care."
    table = _worded(_listed(rows, ["rank", "name", *RANKING]), shown)
    return Section("Schemes, quickest payback first", text, table, picture if len(rows) > 1 else None)


def _savings_section(rows: pd.DataFrame, shown: Shown) -> Section:
    best, label = rows.iloc[0], pictures.axis_label("Swing in the saving", "saving", shown)
    swings = pd.Series({words(name): best[f"swing_{name}"] for name in SPREADS}).nlargest(5)
    doubts = Chart("What matters most", label, "", [Bars(swings.to_numpy())], categories=list(swings.index))
    description = f"{named(rows.head(1))[0]}: its losses, and how far each input moves its saving."
    text = (
        "SRELL is the short-run economic level of leakage. Amounts are for a year, except deferred renewal: "
        "that is a present value, and counts in no payback."
    )
    picture = Picture(description, [pictures.components(best, shown), doubts])
    return Section("Where the savings come from", text, shown.table(_listed(rows, SAVINGS)), picture)


def _sections(results: pd.DataFrame, shown: Shown) -> list[Section]:
    sections = []
    if "rank" in results:
        schemes = results.dropna(subset="annual_saving")
        paybacks = shown.table(_listed(schemes, ["name", *PAYBACK_KINDS]))
        sections += [_ranking_section(schemes, shown), _savings_section(schemes, shown)]
        text = (
            "The repair saving is the fall in bursts times the cost of a repair. Lesson 04 has the rule for the fall."
        )
        sections.append(Section("Fewer bursts", text, shown.table(_listed(schemes, BURSTS))))
        sections.append(Section("Four kinds of payback", "Surveys count with repairs.", paybacks))
    if "ili" in results:
        sections.append(_ili_section(results, shown))
    for title, column in (("Rows that could not be worked out", "problem"), ("Rows to treat with care", "flags")):
        if len(rows := results[results[column] != ""].sort_values("row")):
            sections.append(Section(title, table=shown.table(_listed(rows, ["row", "name", column]))))
    return sections


def _defaults(results: pd.DataFrame, shown: Shown) -> list[tuple[str, str, str]]:
    counts, rows = results["defaults_used"].value_counts(), []
    for name, default in DEFAULTS.items():
        if count := sum(n for used, n in counts.items() if name in used.split("; ")):
            value = "See source" if np.isnan(default.value) else shown.text(name, default.value)
            rows.append((f"{words(name)}, blank in {counted(count, 'row')}", value, f"Default. {default.source}"))
    return rows + (spread_rows(SPREADS, SPREAD_SOURCES) if "rank" in results else [])


def _summary(results: pd.DataFrame, shown: Shown) -> str:
    said = [f"{counted(len(results), 'system')} read, {(results['problem'] != '').sum():,} with a problem."]
    sound = is_sound(results["flags"])
    if not sound.all():
        said.append(f"But check {counted(int((~sound).sum()), 'row')}, whose figures cannot all be right.")
    if "ili" in results:
        worst = _highest_ili_first(results).head(1)
        said.append(f"The highest ILI is {number_text(worst['ili'].iloc[0])}, in {named(worst)[0]}.")
    if "rank" in results:
        best = results.dropna(subset="annual_saving").head(1)
        saving, months = shown.text("saving", best["annual_saving"].iloc[0]), best["payback_months"].iloc[0]
        said.append(f"The leading scheme is {named(best)[0]}: it saves {saving} a year and {describe_payback(months)}.")
    return " ".join(said)


def systems_report(systems: pd.DataFrame, progress: Progress = None, **settings: Any) -> Report:
    """The case for a table from `read_systems`. docs/files.md lists the settings."""
    given = choices.stated(choices.SYSTEMS, settings)
    chosen = choices.with_defaults(choices.SYSTEMS, given)
    require_columns(systems, SIZE)
    shown, inputs = choices.shown_by(chosen), saved.systems_inputs(systems, list(SYSTEM_FIELDS))
    labels = {"name": systems.index.map(str), "row": np.arange(len(systems)) + 1, "problem": ""}
    kept = systems[[name for name in systems if name in (*SYSTEM_FIELDS, *labels)]]
    kept = kept.assign(**{name: labels[name] for name in labels if name not in kept}).reset_index(drop=True)
    if "year" in kept:
        kept["year"] = kept["year"].astype(object).map(text_of)  # or it would be shown as 2,023
    with collected_warnings() as cautions:
        results = _work_out(kept.assign(problem=kept["problem"].astype(str).fillna("")), chosen, progress)
    summary, page = _summary(results, shown), systems_first_page(results, cautions, shown, chosen)
    sections = _sections(results, shown)
    assumed = assumptions_table(choices.assumptions(choices.SYSTEMS, given) + _defaults(results, shown))
    outputs = dict.fromkeys([*LEADING, *(name for name in results if name not in SYSTEM_FIELDS)])
    sheet = Section("", table=_worded(results.filter(outputs), shown))
    title = f"Pressure management: {named(results)[0] if len(results) == 1 else 'the case for each system'}"
    return Report(title, summary, cautions, sections, assumed, results, [sheet], inputs, given, page)
