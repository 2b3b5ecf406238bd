"""Reading a long log beside pandas, and how the work grows with a log's length and the number of systems.

python -m tests.benchmarks.files
"""

import tempfile
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import favadlib as fv
from favadlib.tools.files.cells.sources import Upload
from tests.benchmarks.timing import seconds
from tests.support import SITE, days_of, quiet, zone_file
from tests.tools.files.written import workbook


def reading(folder):
    year = days_of(zone_file(), 366).resample("1min").interpolate()[:525_600]
    year = (year * np.random.default_rng(0).normal(1, 0.01, year.shape)).round(2)
    for name, form, log in (
        ("ISO dates, four channels", "%Y-%m-%d %H:%M:%S", year),
        ("ISO dates, flow only", "%Y-%m-%d %H:%M:%S", year.iloc[:, :1]),
        ("Day first, four channels", "%d/%m/%Y %H:%M", year),
    ):
        log.to_csv(path := folder / "year.csv", date_format=form)
        stock = partial(pd.read_csv, path, parse_dates=["time"], index_col="time", dayfirst=form.startswith("%d"))
        assert np.array_equal(fv.read_log(path).index, stock().index)
        ours, theirs = seconds(partial(fv.read_log, path), stock)
        print(f"{name}: ours {ours:.2f} s, pandas {theirs:.2f} s, {ours / theirs:.1f} times (goal 3)")


def systems_file(folder, count):
    sample = pd.read_csv(fv.data_path("samples/systems.csv"), index_col=0).sample(count, replace=True, random_state=0)
    sample = (sample * np.random.default_rng(0).uniform(0.97, 1.03, sample.shape)).round(3)
    sample.set_axis(pd.Index([f"System {i}" for i in range(count)], name="System")).to_csv(folder / f"{count}.csv")
    return folder / f"{count}.csv"


def peak_mb(job):
    tracemalloc.start()
    job()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def shapes(folder):
    """Ten times the rows, in each shape that a file may have."""
    year = days_of(zone_file(), 140).resample("1min").interpolate()
    year = (year * np.random.default_rng(0).normal(1, 0.003, year.shape)).round(2)
    systems = pd.read_csv(systems_file(folder, 200_000)).iloc[:, :4].assign(Leakage=500.0, Units="Ml")

    def totals(count):
        return [(year.iloc[:count, 0].cumsum() / 60 % 1e5).round(3).rename("Total (m3)").to_csv().encode()]

    def by_row(log):
        return log.rename_axis(columns="Channel").stack().rename("Value").to_csv().encode()

    def sheets(count):
        log = year[: count // 4].set_axis(year.index[: count // 4].astype(str))
        return [workbook({name: [["Time", name], *log[name].items()] for name in log})]

    def years(count):
        rows = np.arange(count)
        return [systems[:count].assign(System=rows // 5, Year=2020 + rows % 5).to_csv(index=False).encode()]

    def read_years(files):
        return fv.benchmark(fv.read_systems(files[0]))

    for name, read, write in (
        ("Meter totals", fv.read_log, totals),
        ("A row per channel", fv.read_log, lambda count: [by_row(year[: count // 4])]),
        ("Two long files", fv.read_log, lambda n: [by_row(year.iloc[: n // 4, :1]), by_row(year.iloc[: n // 4, 1:])]),
        ("A sheet per channel", fv.read_log, sheets),
        ("A row per year, each with its unit", read_years, years),
    ):
        jobs = [partial(read, [Upload("file", content) for content in write(count)]) for count in (20_000, 200_000)]
        (few_s, many_s), (few_mb, many_mb) = seconds(*jobs, repeats=3), map(peak_mb, jobs)
        growth = f"{many_s / few_s:.1f} times the time ({many_s:.2f} s), {many_mb / few_mb:.1f} times the memory"
        print(f"{name}, 20,000 to 200,000 rows: {growth} (goal 10)")


def long_logs():
    """From a log with a spike on every day to the four valves, cleaning included."""

    def whole_job(log):
        return fv.ZoneTest(log, n1=1.15, **SITE).options()

    year = days_of(zone_file(), 366).resample("1min").interpolate()[:525_600]
    year = (year * np.random.default_rng(0).normal(1, 0.003, year.shape)).round(2)
    year.iloc[700::1501, 0] = 9999
    jobs = [partial(whole_job, year[:count]) for count in (52_560, 525_600)]
    for unit, (few, many) in {"s": seconds(*jobs, repeats=3), "MB": map(peak_mb, jobs)}.items():
        print(f"52,560 to 525,600 readings: {few:.2f} to {many:.2f} {unit}, {many / few:.1f} times (goal 10)")


def growth(folder):
    def whole_job(path):
        return fv.systems_report(fv.read_systems(path))

    jobs = [partial(whole_job, systems_file(folder, count)) for count in (10_000, 100_000)]
    for unit, (few, many) in {"s": seconds(*jobs, repeats=2), "MB": map(peak_mb, jobs)}.items():
        print(f"10,000 to 100,000 systems: {few:.1f} to {many:.1f} {unit}, {many / few:.1f} times (goal 15)")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, quiet():
        reading(Path(scratch))
        shapes(Path(scratch))
        long_logs()
        growth(Path(scratch))
