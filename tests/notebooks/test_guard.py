"""The notebooks and `favad check` notice when the library is wrong."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT

NBVAL = ("pytest", "--nbval", "--nbval-current-env", "notebooks/01_pressure_and_leakage.ipynb")


@pytest.mark.parametrize(("constant", "code"), [("0.65", 0), ("0.66", 1)])
def test_a_wrong_constant_fails_nbval_and_the_check(constant, code, tmp_path):
    for folder in ("favadlib", "data", "notebooks"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    source = tmp_path / "favadlib" / "methods" / "leakage.py"
    text = source.read_text(encoding="utf-8")
    assert text.count("0.65 / ili") == 1
    source.write_text(text.replace("0.65 / ili", f"{constant} / ili"), encoding="utf-8")

    for command, sign in (
        (NBVAL, "N1, USA 3: the paper prints 0.55"),
        (("favadlib", "check"), "unexplained: 2005, Table 1"),
    ):
        environment = os.environ | {"PYTHONPATH": str(tmp_path), "PYTHONUTF8": "1"}
        run = subprocess.run([sys.executable, "-m", *command], cwd=tmp_path, env=environment, capture_output=True)
        assert run.returncode == code, run.stdout.decode()
        assert (sign in run.stdout.decode()) == bool(code)
