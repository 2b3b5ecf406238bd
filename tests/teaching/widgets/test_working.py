"""A step of a worked example, and an input that may be refused."""

import pytest

import favadlib as fv
from favadlib import ui


@pytest.mark.parametrize(
    ("key", "value", "ending"),
    [
        ("before_mains", 92.1024, "92.1 Ml (the paper prints 92)"),
        (
            "before_unreported",
            (0.5 * 80_000 * 365 * 320 / 0.12) ** 0.5 / 1000,
            "(the paper prints 200, after rounding)",
        ),
        ("after_services", 333 * 1.6 * 192 * 52 / 50 * 0.552 / 1000, "58.73 Ml (the paper prints 64, an error)"),
        ("after_services", 145 * 0.8 * 0.55, "63.8 Ml (the paper prints 64, an error)"),
        ("after_services", 50, "(the paper prints 64. These are no longer the paper's inputs.)"),
        ("before_unreported", 190, "(the paper prints 200. These are no longer the paper's inputs.)"),
    ],
)
def test_a_step_says_how_it_stands_to_the_paper(key, value, ending, shown):
    ui.step("Loss", "", value, "Ml", key)
    assert shown[0]["text/plain"].endswith(ending)


def test_numbers_are_shortened_but_names_and_thousands_are_not(shown):
    ui.step("<b>N1</b>", f"N1 {2 / 3} × 16000.0 m³ ÷ 1,000 + 7.06858e-06^1.5", 10.66667, "%")
    assert shown[0]["text/plain"] == "<b>N1</b>: N1 0.6667 × 16,000 m³ ÷ 1,000 + 0.000007069^1.5 = 10.67%"
    assert "&lt;b&gt;" in shown[0]["text/html"]
    assert "<sup>1.5</sup>" in shown[0]["text/html"]


def test_an_attempt_goes_on_either_way_and_the_released_checks_still_raise(shown):
    for rigid_pct in (50, 130):
        with ui.attempt():
            fv.predict_n1(2, rigid_pct)
    assert [item["text/plain"][:8] for item in shown] == ["Refused."]
    with pytest.raises(AssertionError), ui.refusal():
        fv.predict_n1(2, 50)
    with pytest.raises(AssertionError, match="the paper prints 92"):
        ui.compare(before_mains=80)
