import pytest

import favadlib as fv
from favadlib.cli import main
from favadlib.methods import intervention
from favadlib.teaching.papers import published
from favadlib.teaching.papers.figures import FIGURES
from tests.support import NOTEBOOKS


def test_every_printed_value_is_explained():
    values = fv.published_values()
    assert {"paper", "where", "quantity", "printed", "computed", "status", "note"} <= set(values)
    assert values["status"].value_counts().to_dict() == {"match": 139, "rounded": 20, "erratum": 12}
    assert (values.loc[values["status"] != "match", "note"] != "").all()


def test_check_passes_and_a_wrong_constant_fails_it(monkeypatch, capsys):
    assert main(["check"]) == 0
    assert "171 printed values recomputed; 0 unexplained" in capsys.readouterr().out
    monkeypatch.setattr(intervention, "INTERVAL_CONSTANT", 0.8)
    assert main(["check"]) == 1
    assert "unexplained: 2007, Method: Constant in the survey interval" in capsys.readouterr().out


@pytest.mark.parametrize("given", [{"before_mains": 93.0}, {"before_srell": 870.0}, {"after_srell": 595.0}])
def test_a_lesson_cannot_hide_behind_a_rounding_or_an_erratum(given):
    with pytest.raises(AssertionError, match="the paper prints"):
        published.compare(given)


def test_the_coverage_table_is_true():
    lessons = {path.name[:2]: path.read_text(encoding="utf-8") for path in NOTEBOOKS}
    coverage = fv.paper_table("coverage")
    assert set(coverage["lesson"]) <= set(lessons)
    figures = coverage[coverage["item"].str.startswith("Figure")]
    for row in figures.itertuples():
        assert (f"{row.paper} {row.item}" in FIGURES) != row.remark.startswith("Cannot be redrawn"), row
    assert set(FIGURES) <= set(figures["paper"] + " " + figures["item"])
