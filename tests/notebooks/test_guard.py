"""The notebooks and `favad check` notice when the library is wrong."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT

SLIPS = {  # a file of methods/, a piece of it, a wrong piece, and the lesson and the table that must notice
    "none": ("leakage.py", "0.65 / ili", "0.65 / ili", "01", None),
    "N1": ("leakage.py", "0.65 / ili", "0.66 / ili", "01", "2005, Table 1"),
    "SRELL": ("components.py", "Burst(0.1235, 12, 3)", "Burst(0.1235, 13, 3)", "06", "2007, Table 1"),
    "payback": (
        "economics.py",
        "MONTHS_A_YEAR * cost / annual_saving",
        "13 * cost / annual_saving",
        "09",
        "2007, Table 3",
    ),
}


@pytest.mark.parametrize(("name", "right", "wrong", "lesson", "table"), SLIPS.values(), ids=SLIPS)
def test_a_wrong_constant_fails_nbval_and_the_check(name, right, wrong, lesson, table, tmp_path):
    for folder in ("favadlib", "data", "notebooks"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    source = tmp_path / "favadlib" / "methods" / name
    text = source.read_text(encoding="utf-8")
    assert text.count(right) == 1
    source.write_text(text.replace(right, wrong), encoding="utf-8")

    nbval = ("pytest", "--nbval", "--nbval-current-env", *tmp_path.glob(f"notebooks/{lesson}_*"))
    for command, sign in ((nbval, "Cell outputs differ"), (("favadlib", "check"), f"unexplained: {table}")):
        environment = os.environ | {"PYTHONPATH": str(tmp_path), "PYTHONUTF8": "1"}
        run = subprocess.run([sys.executable, "-m", *command], cwd=tmp_path, env=environment, capture_output=True)
        assert run.returncode == bool(table), run.stdout.decode()
        assert (sign in run.stdout.decode()) == bool(table)
