"""The business case for a table of systems: ILI where there are losses, and a ranking where there are schemes."""

from typing import Any

import numpy as np
import pandas as pd

from favadlib.analysis.decide.systems import decide_systems
from favadlib.analysis.decide.systems_study import OF_LOSSES, SystemsStudy, full_names, of_one_year, study_systems
from favadlib.analysis.systems.flags import is_sound, is_trusted
from favadlib.analysis.systems.ranking import SPREAD_SOURCES, SPREADS, Progress
from favadlib.analysis.systems.remarks import has_remarks, in_words
from favadlib.analysis.systems.table import SIZE, require_columns
from favadlib.display import pictures
from favadlib.display.charts import Bars, Chart, Picture
from favadlib.findings import refused
from favadlib.methods.economics import PAYBACK_KINDS
from favadlib.tools.files.cells.tables import text_of
from favadlib.tools.files.columns.headers import first_few
from favadlib.tools.files.columns.vocabulary import SYSTEM_FIELDS
from favadlib.words.labels import Shown, words
from favadlib.words.language import tr, trn
from favadlib.words.sentences import say

from . import saved
from . import settings as choices
from .case import Kind, Role
from .filing import files_used
from .report import Report, Section, assumptions_table, in_the_chosen_language, spread_rows
from .systems_first_page import systems_first_page
from .systems_inputs import defaults_of_many, inputs_of_many, inputs_of_one

CHARTED = 12
RANKING = ["scheme_cost", "annual_saving_today", "payback_today_months", "payback_today_high_months"]
RANKING += ["net_present_value_today", "annual_saving", "matters_most_today"]
EXCESS = ["name", "real_losses_ml_year", "srell_before_ml_year", "excess_losses_ml_year", "excess_losses_cost"]
EXCESS += ["leakage_saved_today_ml_year", "leakage_saved_ml_year"]
SAVINGS = ["name", "srell_before_ml_year", "srell_after_ml_year", "water_saving", "repair_saving", "survey_saving"]
SAVINGS += ["lost_income", "deferred_renewal_value"]
BURSTS = ["name", "max_pressure_cut_used_pct", "mains_burst_reduction_pct", "service_burst_reduction_pct"]
BURSTS += ["repair_saving"]
LEADING = [
    "name",
    "year",
    "row",
    "problem",
    "flags",
    "rank",
    *RANKING,
    "payback_months",
    "real_losses_ml_year",
    "uarl_ml_year",
    "ili",
]


def _listed(rows: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    """These columns, with the year after the name, and a mark on each row whose figures disagree."""
    listed, after_name = rows.reindex(columns=columns), columns.index("name") + 1
    if "flags" not in columns and not (sound := is_sound(rows)).all():
        listed.insert(after_name, "check", np.where(sound, "", tr("Figures disagree")))
    if "year" in rows:
        listed.insert(after_name, "year", rows["year"])
    return listed


def _worded(rows: pd.DataFrame, shown: Shown) -> pd.DataFrame:
    labels = {name: words(name) for name in SPREADS}
    rows = rows.assign(**{name: column.replace(labels) for name, column in rows.filter(like="matters_most").items()})
    return shown.table(rows)


def _ili_section(rows: pd.DataFrame, shown: Shown) -> Section:
    sound = rows[is_sound(rows)]
    top = (sound if len(sound) else rows).head(CHARTED)
    chart = Chart(tr("Highest ILI first"), "ILI", "", [Bars(top["ili"].to_numpy())], categories=full_names(top))
    text = tr("ILI is real losses divided by the unavoidable losses (UARL). Band A is the best and D the worst.")
    picture = Picture(trn("ILI of {count} system.", "ILI of {count} systems.", len(top)), [chart])
    return Section(tr("Leakage today"), text, shown.table(_listed(rows, OF_LOSSES)), picture)


def _ranking_section(rows: pd.DataFrame, unranked: pd.DataFrame, shown: Shown) -> Section:
    top, label = rows.head(CHARTED), pictures.axis_label(tr("Saving a year"), "saving", shown)
    savings = top["annual_saving_today"].to_numpy()
    limits = top[["annual_saving_today_low", "annual_saving_today_high"]].to_numpy()
    chart = pictures.with_limits(tr("Schemes in order of rank"), label, full_names(top), savings, limits)
    picture = Picture(
        trn(
            "Yearly saving with its 95% limits for {count} scheme.",
            "Yearly saving with its 95% limits for {count} schemes.",
            len(top),
        ),
        [chart],
    )
    text = say("about_the_ranking")
    if not is_sound(rows).all():
        text += " " + tr("Rows whose figures disagree come last. The reasons are under Rows to treat with care.")
    if len(unranked):
        text += " " + say("not_in_the_ranking", names=first_few(full_names(unranked.head(CHARTED + 1)), CHARTED))
    table = _worded(_listed(rows, ["rank", "name", *RANKING]), shown)
    return Section(tr("Schemes in order of rank"), text, table, picture if len(rows) > 1 else None)


def _savings_section(rows: pd.DataFrame, shown: Shown) -> Section:
    best, label = rows.iloc[0], pictures.axis_label(tr("Swing in the saving"), "saving", shown)
    swings = pd.Series({words(name): best[f"swing_today_{name}"] for name in SPREADS}).nlargest(5)
    doubts = Chart(tr("What matters most"), label, "", [Bars(swings.to_numpy())], categories=list(swings.index))
    description = tr("{name}: its losses, and how far each input moves its saving.", name=full_names(rows.head(1))[0])
    text = tr(
        "SRELL is the short-run economic level of leakage. Amounts are for a year, except deferred renewal: "
        "that is a present value, and counts in no payback."
    )
    picture = Picture(description, [pictures.components(best, shown), doubts])
    return Section(tr("Where the savings come from"), text, shown.table(_listed(rows, SAVINGS)), picture)


def _sections(study: SystemsStudy, shown: Shown) -> list[Section]:
    sections = []
    if len(schemes := study.schemes):
        paybacks = shown.table(_listed(schemes, ["name", *PAYBACK_KINDS]))
        sections += [
            _ranking_section(schemes, study.results.drop(schemes.index), shown),
            _savings_section(schemes, shown),
        ]
        if len(above := schemes[schemes["excess_losses_ml_year"] > 0]):
            title = tr("Losses above the economic level")
            sections.append(Section(title, say("about_the_excess"), shown.table(_listed(above, EXCESS))))
        text = tr(
            "The repair saving is the fall in bursts times the cost of a repair. Lesson 04 has the rule for the fall."
        )
        sections.append(Section(tr("Fewer bursts"), text, shown.table(_listed(schemes, BURSTS))))
        sections.append(Section(tr("Four kinds of payback"), say("about_the_four_paybacks"), paybacks))
    if "ili" in study.results:
        sections.append(_ili_section(study.by_ili, shown))
    return sections


def _remarks_sections(study: SystemsStudy, results: pd.DataFrame, shown: Shown) -> list[Section]:
    """Of every year. `results` has its remarks in words."""
    sections = []
    for title, column in (
        (tr("Rows that could not be worked out"), "problem"),
        (tr("Rows to treat with care"), "flags"),
    ):
        if len(rows := study.results[has_remarks(study.results[column])].sort_values("row")):
            listed = _listed(rows, ["row", "name", column]).assign(**{column: results[column]})
            sections.append(Section(title, table=shown.table(listed)))
    return sections


def _leading_scheme(best: pd.DataFrame, shown: Shown) -> str:
    saving, months = best.iloc[0][["annual_saving_today", "payback_today_months"]]
    code = "leading_scheme" if np.isfinite(months) else "leading_scheme_never_pays"
    if np.isnan(months):
        code = "leading_scheme_has_no_cost"
    return say(code if saving > 0 else "no_scheme_saves", shown, name=full_names(best)[0], saving=saving, months=months)


def _summary(study: SystemsStudy, results: pd.DataFrame, year: str | None, shown: Shown) -> str:
    """`results` has the rows of every year."""
    read = {"count": len(results), "problems": int(has_remarks(results["problem"]).sum())}
    said = [say("systems_read", **read)]
    if len(study.results) < len(results):
        said = [say("years_read", **read), say("of_the_chosen_year", year=year) if year else say("of_the_latest_year")]
    if unsound := int((~is_sound(results)).sum()):
        said.append(say("rows_to_check", count=unsound))
    if len(worst := study.by_ili.head(1)):
        said.append(say("highest_ili", ili=worst["ili"].iloc[0], name=full_names(worst)[0]))
    if len(best := study.schemes.head(1)) and is_trusted(best).all():
        said.append(_leading_scheme(best, shown))
    return " ".join(said)


def _labelled(systems: pd.DataFrame) -> pd.DataFrame:
    """The columns that we know, with a name, a row number and a place for the problems of each row."""
    rows = np.arange(len(systems)) + 1
    names = (
        [tr("Row {row}", row=row) for row in rows] if systems.index.dtype.kind == "i" else list(systems.index.map(str))
    )
    labels = {"name": names, "row": rows, "problem": ""}
    kept = systems[[name for name in systems if name in (*SYSTEM_FIELDS, *labels)]]
    kept = kept.assign(**{name: labels[name] for name in labels if name not in kept}).reset_index(drop=True)
    kept["name"] = kept["name"].astype(object).fillna(pd.Series(names))
    if "year" in kept:
        kept["year"] = kept["year"].astype(object).map(text_of)  # or it would be shown as 2,023
    return kept


def _of_one_system(rows: pd.DataFrame, name: str | None) -> pd.DataFrame:
    own = rows if name is None else rows[rows["name"].astype(str) == name]
    if own.empty:
        raise refused("no_such_system", name=name)
    return own


def _results_sheet(results: pd.DataFrame, defaults_used: pd.Series, shown: Shown) -> Section:
    outputs = dict.fromkeys([*LEADING, *(name for name in results if name not in SYSTEM_FIELDS)])
    labels = {cell: ", ".join(map(words, cell)) for cell in set(defaults_used)}
    worded = results.assign(defaults_used=[labels[cell] for cell in defaults_used])
    return Section("", table=_worded(worded.filter(outputs), shown))


@in_the_chosen_language
def systems_report(
    systems: pd.DataFrame,
    progress: Progress = None,
    *,
    language: str | None = None,
    boxes: choices.Boxes = None,
    **settings: Any,
) -> Report:
    """The case for a table from `read_systems`. docs/files.md lists the settings. Only a form gives `boxes`.

    `language` is "en", "es" or "pt". The names of the columns of `results` stay English.

    >>> import favadlib as fv
    >>> report = systems_report(fv.paper_inputs("anytown").assign(scheme_cost=200_000), currency="$")
    >>> print(report.verdict, report.first_page[0].title, sep=". ")
    go. We recommend: Lower the pressure in Anytown from 65 m to 52 m
    """
    given = choices.stated(choices.SYSTEMS, settings)
    chosen = choices.with_defaults(choices.SYSTEMS, given)
    require_columns(systems, SIZE)
    whole = study_systems(_of_one_system(_labelled(systems), chosen["system"]), chosen, progress)
    study = of_one_year(whole, chosen["year"])
    decision = decide_systems(study, chosen)

    shown = choices.shown_by(chosen, boxes)
    results, names = in_words(whole.results, shown), full_names(study.results.head(1))
    if "rank" in results:
        results["rank"] = study.results["rank"]
    assumed = [*inputs_of_one(study.results, shown), *choices.assumptions(choices.SYSTEMS, given)]
    assumed += spread_rows(SPREADS, SPREAD_SOURCES) if "rank" in results else []
    return Report(
        title=say("named_title", name=names[0]) if len(study.results) == 1 else say("systems_title"),
        summary=_summary(study, whole.results, chosen["year"], shown),
        sections=_sections(study, shown)
        + _remarks_sections(study if chosen["year"] and chosen["system"] else whole, results, shown)
        + inputs_of_many(study.results, shown),
        assumptions=assumptions_table(assumed + defaults_of_many(study.results, shown)),
        results=results,
        sheets=[_results_sheet(results, whole.results["defaults_used"], shown)],
        inputs=saved.systems_inputs(systems, list(SYSTEM_FIELDS), shown),
        settings=given,
        first_page=systems_first_page(decision, study, shown),
        decision=decision,
        kind=Kind.SYSTEMS,
        files=files_used(Role.SYSTEMS, systems),
    ).with_findings(study.findings, shown)
