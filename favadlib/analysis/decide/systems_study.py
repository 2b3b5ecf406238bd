"""All that can be worked out for a table of systems: ILI where there are losses, and a rank where there are schemes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from favadlib.analysis.sampling import Draws
from favadlib.analysis.systems.benchmarking import benchmarked
from favadlib.analysis.systems.flags import Flag, flag_findings, is_sound, sound_first
from favadlib.analysis.systems.ranking import SAMPLES, SPREADS, Progress, in_order_of_merit, ranked_schemes
from favadlib.analysis.systems.remarks import REMARKS, as_cells, given_problems, no_remarks
from favadlib.analysis.systems.table import BALANCE, SCHEME
from favadlib.findings import Finding, Findings, InputError, doubt, finding, found_if, refused

from .decision import Chosen

MOST_NAMED = 12
OF_LOSSES = ["name", "real_losses_ml_year", "uarl_ml_year", "ili", "ili_band", "real_losses_litres_connection_day"]


@dataclass(frozen=True, eq=False)
class SystemsStudy:
    """`results` is in order of rank, with its remarks as data. `no_appraisal` says why all the schemes failed."""

    results: pd.DataFrame
    no_appraisal: Finding | None
    findings: Findings
    country_income: str

    @property
    def schemes(self) -> pd.DataFrame:
        """The rows that have an appraisal."""
        return self.results.dropna(subset="annual_saving") if "rank" in self.results else self.results.iloc[:0]

    @property
    def by_ili(self) -> pd.DataFrame:
        """The rows that have an ILI, highest first. Those whose figures disagree come last."""
        if "ili" not in self.results:
            return self.results.iloc[:0]
        rows = self.results.filter([*OF_LOSSES, "year", "flags"]).dropna(subset="ili")
        return sound_first(rows.sort_values("ili", ascending=False, kind="stable"))


def full_names(rows: pd.DataFrame) -> list[str]:
    """For charts and sentences, where there is no column for the year."""
    names = [str(name) for name in rows["name"]]
    return [f"{name} ({year})" for name, year in zip(names, rows["year"], strict=True)] if "year" in rows else names


def _joined(first: pd.Series, second: pd.Series) -> np.ndarray:
    """Each row's two lists of remarks as one, with nothing said twice."""
    second = second.reindex(first.index)
    pairs = zip(first, second, strict=True)
    return as_cells(tuple(dict.fromkeys(old + new)) if isinstance(new, tuple) and new else old for old, new in pairs)


def _with_part(results: pd.DataFrame, part: pd.DataFrame, replaces: Sequence[str] = ()) -> pd.DataFrame:
    """`part` has some of the rows. Its new columns are added, and its remarks join those that are there."""
    remarks = {name: _joined(results[name], part[name]) for name in REMARKS if name in part}
    new = [name for name in part if name not in results or name in replaces]
    kept = results.drop(columns=new, errors="ignore")
    return pd.concat([kept, part[new].reindex(results.index)], axis=1).assign(**remarks)


def _failed(rows: pd.DataFrame, problem: Finding) -> pd.DataFrame:
    return pd.DataFrame({"problem": as_cells([(problem,)] * len(rows))}, rows.index)


def study_systems(systems: pd.DataFrame, chosen: Chosen, progress: Progress = None) -> SystemsStudy:
    """Each row gets what its columns allow. A part that cannot be done at all does not stop the other."""
    has_scheme = systems.reindex(columns=["new_pressure_m"]).notna().any(axis=1)
    has_losses = systems.reindex(columns=["real_losses_ml_year", *BALANCE]).notna().any(axis=1) | ~has_scheme
    blank = no_remarks(len(systems))
    results = systems.assign(problem=given_problems(systems), flags=blank, defaults_used=blank)
    found, errors, no_appraisal = Findings(), [], None
    if len(rows := systems[has_losses]):
        try:
            part, of_part = benchmarked(rows, chosen["uarl_coefficients"], chosen["country_income"])
        except InputError as error:
            errors.append(error)
            part, of_part = _failed(rows, finding("row_has_no_ili")), [finding("no_ili", cause=error.findings)]
        results, found = _with_part(results, part, ["real_losses_ml_year"]), found + of_part
    if len(rows := systems[has_scheme]):
        draws, worth = Draws(SPREADS, None, SAMPLES, seed=0), (chosen["appraisal_years"], chosen["discount_rate_pct"])
        try:
            part, of_part = ranked_schemes(rows, draws, progress, *worth)
        except InputError as error:
            errors.append(error)
            no_appraisal = finding("no_appraisal", cause=error.findings)
            part, of_part = _failed(rows, finding("row_has_no_appraisal")), [no_appraisal]
        results, found = _with_part(results, part), found + of_part
    if "rank" not in results and "ili" not in results:
        raise errors[0]
    if "ili" in results:
        results = sound_first(results.sort_values("ili", ascending=False, kind="stable"))
    if "rank" in results:  # again, because the ILI may have added a doubt
        results = in_order_of_merit(results)
    return SystemsStudy(
        results, no_appraisal, found + _unused_inputs(systems, has_scheme, chosen), chosen["country_income"]
    )


def _unused_inputs(systems: pd.DataFrame, has_scheme: pd.Series, chosen: Chosen) -> Findings:
    """Figures that a user would expect to count, and that do not."""
    given = systems.reindex(columns=[*SCHEME, "scheme_cost", "discount_rate_pct"])
    looks_planned = given["scheme_cost"].notna() | given[list(SCHEME[1:])].notna().all(axis=1)
    unranked = full_names(systems[looks_planned & ~has_scheme]) if has_scheme.any() else []
    rates = pd.to_numeric(given["discount_rate_pct"][has_scheme], errors="coerce").dropna()
    of_rates = doubt("rate_is_for_renewal", discount_rate_pct=chosen["discount_rate_pct"])
    of_pressures = doubt("no_new_pressure", count=len(unranked), names=unranked[:MOST_NAMED])
    return found_if(bool(unranked), of_pressures) + found_if(rates != chosen["discount_rate_pct"], of_rates)


def year_order(year: str) -> tuple[list[int], str]:
    """A year may be written as 2023, FY10, 2022/23 or 30/06/2023. A number of four digits counts first."""
    numbers = sorted(re.findall(r"\d+", year), key=lambda digits: len(digits) != 4)
    return list(map(int, numbers)), year


def _latest(rows: pd.DataFrame, is_usable: pd.Series) -> pd.Series:
    """Each system's latest year that could be worked out. A year whose figures disagree gives way to a sound one."""
    names, is_good = rows["name"].astype(str), is_usable & is_sound(rows)
    counts = is_good.where(is_good.groupby(names).transform("any"), is_usable)
    places = {year: place for place, year in enumerate(sorted(set(rows["year"]), key=year_order))}
    order = rows["year"].map(places).where(counts, -1)
    return counts & (order == order.groupby(names).transform("max"))


def of_one_year(study: SystemsStudy, year: str | None) -> SystemsStudy:
    """With each system once, so that its years do not compete. A row's flags still compare it with its other years."""
    rows = study.results
    if "year" not in rows:
        if year is None:
            return study
        raise refused("table_has_no_years", year=str(year))
    years = rows["year"]
    is_usable = rows.filter(["ili", "annual_saving"]).notna().any(axis=1)
    wanted = _latest(rows, is_usable) if year is None else is_usable & (years == year)
    if not wanted.any():
        known = {"year": str(year), "years": sorted(set(years[is_usable]) - {""}, key=year_order)}
        if rows["name"].nunique() == 1:
            raise refused("system_lacks_that_year", name=str(rows["name"].iloc[0]), **known)
        raise refused("no_such_year", **known)
    if wanted.equals(is_usable):
        return study
    rows = in_order_of_merit(rows[wanted]) if "rank" in rows else rows[wanted]
    if year is None:  # a later year may have been passed over, and its caution says why
        return replace(study, results=rows)
    conditions = {flag: np.array([flag in cell for cell in rows["flags"]]) for flag in Flag}
    others = [found for found in study.findings if found.code not in set(Flag)]
    return replace(study, results=rows, findings=others + flag_findings(conditions))
