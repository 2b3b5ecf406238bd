"""What a reader sees with the code hidden: sums that a calculator confirms, and terms that lead to the glossary."""

import math
import re

import pytest

from favadlib.publish.frame import GLOSSARY_LINK, glossary
from tests.support import NOTEBOOKS, cells

KEYS = {"×": "*", "÷": "/", "−": "-", "^": "**", "√": "sqrt", "π": "pi", "ln": "log", ",": ""}
TOKEN = re.compile(r"(?<![A-Za-z])\d[\d,]*\.?\d*|[-+×÷−^√π()]|\bln\b")


def calculator(working):
    """The numbers and signs of a printed sum, without its words."""
    keyed = " ".join(TOKEN.findall(re.sub(r"(?<=[a-z])-(?=[a-z])", " ", working)))
    for sign, python in KEYS.items():
        keyed = keyed.replace(sign, python)
    return eval(keyed, vars(math).copy())


def steps_of(lesson):
    outputs = [output.get("data", {}) for cell in cells(lesson, "code") for output in cell.outputs]
    return [output["text/plain"] for output in outputs if "favad-step" in output.get("text/html", "")]


def test_the_calculator():
    assert calculator("√(2 × 8 m) + 1,000 litres/h ÷ 10^2 − ln(1)") == 14


@pytest.mark.parametrize(
    "lesson", [path for path in NOTEBOOKS if path.name[:2] not in ("12", "13")], ids=lambda path: path.stem
)
def test_every_printed_sum_gives_its_printed_result(lesson):
    sums = [step.partition(": ")[2].split(" = ") for step in steps_of(lesson) if " = " in step.partition(": ")[2]]
    assert sums
    for *workings, result in sums:
        stated = calculator(re.match(r"−?[\d,.]+", result)[0])
        for working in workings:  # four figures are shown, and a difference of two such numbers keeps fewer
            assert calculator(working) == pytest.approx(stated, rel=0.002, abs=0.0006), working


@pytest.mark.parametrize("lesson", NOTEBOOKS, ids=lambda path: path.stem)
def test_links_to_the_glossary_find_their_terms(lesson):
    linked = GLOSSARY_LINK.findall(" ".join(cell.source for cell in cells(lesson, "markdown")))
    assert linked
    assert set(linked) <= set(glossary(lesson.parent))
