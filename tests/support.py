"""What several test files share."""

import ast
import json
import re
import warnings
from contextlib import contextmanager
from pathlib import Path

import nbformat
import pandas as pd
import pytest

import favadlib as fv
from favadlib.resources import LESSONS
from favadlib.teaching.widgets.cautions import held_back

ROOT = Path(__file__).resolve().parents[1]
NOTEBOOKS = sorted((ROOT / "notebooks").glob(LESSONS))
SHARED = ROOT.parent / "shared" / "data"
needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="the check data in ../shared/data is not here")

SITE = json.loads(fv.data_path("zones/simulated_zones.json").read_text())["hillside"]["site"]
NIGHT_USE = SITE["night_use_m3_h"]
HOSTILE = ["=1+1", "<script>window.hit=1</script>", "$x^$", "<r><t>x</t></r>", "@SUM(A1)", r"\(a\) {{7*7}}", "{=A1}"]
PANEL_CALL = re.compile(r"ui\.(panels\.|explore\()")


def cells(lesson, kind):
    return [cell for cell in nbformat.read(lesson, 4).cells if cell.cell_type == kind]


def panel_count(lesson):
    return sum(len(PANEL_CALL.findall(cell.source)) for cell in cells(lesson, "code"))


def number_box(widget, slider):
    """The box beside a slider, anywhere within `widget`."""
    children = getattr(widget, "children", ())
    if slider in children:
        return children[1]
    return next(filter(None, (number_box(child, slider) for child in children)), None)


@contextmanager
def quiet():
    with warnings.catch_warnings(action="ignore", category=fv.MethodWarning):
        yield


@contextmanager
def collected_warnings():
    """When the block ends, the list has the text of each of the library's warnings, once."""
    texts = []
    with held_back() as warned:
        yield texts
    texts += [str(each.message) for each in warned]


def findings_of(action, *given, **named):
    """All that a call warns of, as data."""
    with held_back() as warned:
        action(*given, **named)
    return [each.message.finding for each in warned]


def cautions_of(action, *given, **named):
    """All that a call warns of, as one text."""
    with collected_warnings() as cautions:
        action(*given, **named)
    return " ".join(cautions)


def refusal_of(action, *given, **named):
    """Why a call is refused, or "" if it is not."""
    try:
        cautions_of(action, *given, **named)
    except fv.InputError as error:
        return str(error)
    return ""


def pasted(message):
    """The `columns` that a message ends with."""
    return ast.literal_eval(str(message).rpartition("columns=")[2])


def anytown(**changes):
    return fv.paper_inputs("anytown").reset_index().assign(**changes)


def sample_systems():
    return fv.read_systems(fv.data_path("samples/systems.csv"))


def zone_file(name="hillside"):
    return fv.read_log(fv.data_path(f"zones/simulated_{name}.csv"))


def zone_settings():
    return fv.read_settings(fv.data_path("samples/zone_settings.csv"))


def hillside(log=None, **changes):
    given = SITE | {"n1": fv.fit_n1(zone_file("hillside_steps"), NIGHT_USE)} | changes
    return fv.ZoneTest(zone_file() if log is None else log, **given)


def days_of(log, days):
    """A day's log repeated."""
    return pd.concat([log.set_axis(log.index + pd.Timedelta(days=day)) for day in range(days)])
