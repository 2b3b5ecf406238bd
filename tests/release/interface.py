"""What the library offers: its names with their parameters, its lessons' code, and its reports' results.

On a release, record them with `python -m tests.release.interface COMMIT`. Never rewrite a recorded folder.
"""

import inspect
import json
import sys
from functools import partial
from pathlib import Path

import ipywidgets as widgets
import nbformat
import pandas as pd

import favadlib as fv
from favadlib import charts, ui
from favadlib.ui import panel
from tests.release.results import CASES, outcome, report_of
from tests.support import NIGHT_USE, NOTEBOOKS, anytown, days_of, hillside, quiet, zone_file, zone_settings

RELEASES = Path(__file__).parent
FORM = ["fields", "readings", "report", "results", "run", "text", "use", "use_paths", "use_sample"]


def parameters(thing):
    """Such as "(ili, income='high')". None for what is not called."""
    if not (inspect.isroutine(thing) or inspect.isclass(thing) or isinstance(thing, partial)) or inspect.isbuiltin(
        thing
    ):
        return None
    if inspect.isclass(thing) and issubclass(thing, Exception):
        return None
    bare = [each.replace(annotation=each.empty) for each in inspect.signature(thing).parameters.values()]
    return str(inspect.Signature(bare))


def members(thing):
    """Public attributes, less those that every widget has."""
    inherited = dir(widgets.VBox()) if isinstance(thing, widgets.Widget) else []
    return {name: getattr(thing, name) for name in dir(thing) if name[0] != "_" and name not in inherited}


def own_names(module):
    """What a module defines, and not what it imports."""
    source = inspect.getsource(module)
    imported = " ".join(line for line in source.splitlines() if line.startswith(("import ", "from ")))
    return {name: thing for name, thing in members(module).items() if name not in imported.replace(",", " ").split()}


def results():
    """One of each kind of thing that a public name gives back."""
    zone, prices = hillside(), fv.Prices(0.4)
    option, log = zone.flow_modulated(), days_of(zone_file(), 30)
    nights = fv.night_flows(log, night_use_m3_h=NIGHT_USE, n1=1.1)
    town = anytown(real_losses_ml_year=1400, scheme_cost=1e5)
    bursts = fv.read_bursts(fv.data_path("samples/simulated_bursts.csv"))
    return {
        "Intervention": fv.economic_intervention(80_000, 0.12, 320),
        "BurstChange": fv.judge_scheme(40, 18, 600, 540),
        "RateOfRise": fv.rate_of_rise(nights),
        "N1Fit": zone.step_test,
        "ZoneTest": zone,
        "ValveOption": option,
        "Prices": prices,
        "Uncertainty": fv.valve_uncertainty(option, prices, 1000),
        "Report": fv.zone_report(zone_file(), **zone_settings()),
        "Panel": ui.panels.power_law(),
        "Exercise": ui.Exercise(1, "m", "One."),
        "benchmark": fv.benchmark(town),
        "rank_schemes": fv.rank_schemes(town),
        "night_flows": nights,
        "log_faults": fv.log_faults(log),
        "controller": option.controller,
        "day": option.day,
        "payback_table": fv.payback_table([option], prices, [1000]).T,
        "published_values": fv.published_values(),
        "CleanLog": fv.clean_log(log),
        "ValveDuty": fv.valve_duty(option),
        "MeasuredSaving": fv.measured_saving(zone_file(), zone_file("hillside_after"), NIGHT_USE),
        "JudgedBursts": fv.judge_bursts(bursts, "Hillside", "2022-01-01"),
    }


def interface():
    """Each name on offer, with its parameters. A table offers its columns."""
    listed = (fv, ui, ui.panels, ui.scenes)
    groups = {module.__name__: {name: getattr(module, name) for name in module.__all__} for module in listed}
    for path, code in ((charts, charts.Chart), (panel, panel.Panel)):  # each path only passes on another's names
        groups[path.__name__] = {name: getattr(path, name) for name in own_names(inspect.getmodule(code))}
    for name in ("button", "DescribedImage"):  # they are defined with the other small controls
        groups[panel.__name__][name] = getattr(panel, name)
    with quiet():
        for kind, result in results().items():
            groups[kind] = dict(result.items()) if isinstance(result, pd.DataFrame) else members(result)
    for make, names in ((ui.systems_form, FORM), (ui.zone_form, [*FORM, "step_reading", "use_step_test"])):
        form = make()
        groups[make.__name__] = {name: getattr(form, name) for name in names}
    return {f"{group}.{name}": parameters(thing) for group, things in groups.items() for name, thing in things.items()}


def lesson_code():
    cells = {lesson.stem: nbformat.read(lesson, 4).cells for lesson in NOTEBOOKS}
    return {name: [cell.source for cell in found if cell.cell_type == "code"] for name, found in cells.items()}


if __name__ == "__main__":
    folder = RELEASES / sys.argv[1]
    folder.mkdir()
    for name, content in {"names.json": interface(), "lessons.json": lesson_code()}.items():
        (folder / name).write_text(json.dumps(content, indent=0, ensure_ascii=False) + "\n", encoding="utf-8")
    lines = [f"{json.dumps(case)}: {json.dumps(outcome(report_of(case)))}" for case in CASES]
    (folder / "results.json").write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
