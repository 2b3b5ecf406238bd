"""Plant one small error at a time in the library's calculations, and list those that no test notices.

python scripts/mutate.py [favadlib/zone/rise.py ...]

It needs the extras `test` and `mutate`, and a system that can fork. Cosmic Ray makes the errors, in a copy of the
project. Its own runner would start Python afresh for each, so here the tests are forked from a warm process.
"""

import difflib
import importlib.util
import multiprocessing
import os
import shutil
import signal
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import parso
import pytest
from cosmic_ray.mutating import mutate_code
from cosmic_ray.operators.operator import Operator
from cosmic_ray.plugins import get_operator

ROOT = Path(__file__).resolve().parents[1]
TESTS = {  # for each part of the library, the tests that must notice
    "methods": ["tests/methods", "tests/systems", "tests/papers", "favadlib/methods"],
    "sampling": ["tests/systems/test_ranking.py", "tests/zone/test_payback.py"],
    "systems": ["tests/systems"],
    "zone": ["tests/zone"],
}
ARITHMETIC = ["Add_Sub", "Sub_Add", "Mul_Div", "Div_Mul", "FloorDiv_Mul", "Pow_Mul", "Mod_Add"]
CHANGES = [f"ReplaceBinaryOperator_{swap}" for swap in (*ARITHMETIC, "BitAnd_BitOr", "BitOr_BitAnd")]
CHANGES += [
    f"ReplaceComparisonOperator_{swap}" for swap in ("Eq_NotEq", "NotEq_Eq", "Lt_Gt", "Gt_Lt", "LtE_Gt", "GtE_Lt")
]
CHANGES += [f"ReplaceUnaryOperator_Delete_{sign}" for sign in ("USub", "Invert", "Not")]
CHANGES += ["ReplaceAndWithOr", "ReplaceOrWithAnd", "ReplaceTrueWithFalse", "ReplaceFalseWithTrue"]
OPPOSITES = {"min": "max", "minimum": "maximum", "argmin": "argmax", "floor": "ceil", "any": "all"}
SWAPS = OPPOSITES | {b: a for a, b in OPPOSITES.items()} | {"median": "max", "mean": "max", "fmax": "fmin"}
PRELOADED = ("pandas", "scipy.stats", "scipy.interpolate", "hypothesis", "nbformat", "pint")
SECONDS_ALLOWED = 120


class SmallSlip(Operator):
    """A whole number one higher, any other a tenth higher, or a name such as `min` swapped for `max`."""

    def mutation_positions(self, node: parso.tree.NodeOrLeaf) -> Iterator[tuple]:
        if node.type == "number" or (node.type == "name" and node.value in SWAPS):
            yield node.start_pos, node.end_pos

    def mutate(self, node: parso.tree.Leaf, _index: int) -> parso.tree.Leaf:
        if node.type == "name":
            node.value = SWAPS[node.value]
        elif node.value.replace("_", "").isdigit():
            node.value = str(int(node.value) + 1)
        else:
            node.value = f"{1.1 * float(node.value) or 0.1:.6g}"
        return node

    @classmethod
    def examples(cls) -> tuple:
        return ()


def mutants(source: str) -> Iterator[str]:
    for operator in (SmallSlip(), *(get_operator(f"core/{name}")() for name in CHANGES)):
        occurrence = 0
        while (changed := mutate_code(source, operator, occurrence)) is not None:
            occurrence += 1
            yield changed


def enter_a_copy(scratch: str) -> None:
    copy = Path(scratch, str(os.getpid()))
    for folder in ("favadlib", "data", "notebooks", "tests"):
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", copy)
    os.chdir(copy)


def tests_pass(path: Path) -> bool:
    """A file's own tests go first, as they are the likeliest to fail."""
    part = path.parts[1].removesuffix(".py")
    own = Path("tests", part, f"test_{path.name}")
    first = [str(own)] if own.is_file() else []
    options = ["-x", "-o", "addopts=", "--doctest-modules", "--import-mode=importlib", "--assert=plain", "--tb=no"]
    if not (child := os.fork()):
        signal.alarm(SECONDS_ALLOWED)  # an error that makes a loop endless counts as noticed
        for stream in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        if first and pytest.main([*options, *first]):
            os._exit(1)
        os._exit(pytest.main([*options, *TESTS[part], *(f"--ignore={name}" for name in first)]))
    return os.waitpid(child, 0)[1] == 0


def survives(mutant: tuple[Path, str]) -> bool:
    path, changed = mutant
    path.write_text(changed, encoding="utf-8")
    compiled = Path(importlib.util.cache_from_source(str(path)))
    compiled.unlink(missing_ok=True)  # Python would not see a change of the same size within the same second
    passed = tests_pass(path)
    path.write_text(SOURCES[path], encoding="utf-8")
    compiled.unlink(missing_ok=True)
    return passed


def changed_line(path: Path, changed: str) -> str:
    hunk = list(difflib.unified_diff(SOURCES[path].splitlines(), changed.splitlines(), n=0))
    return f"{path}:{hunk[2].split()[1].lstrip('-')}: {hunk[-1][1:].strip()}"


EVERY_FILE = [
    path for part in TESTS for pattern in (f"{part}.py", f"{part}/*.py") for path in (ROOT / "favadlib").glob(pattern)
]
CHOSEN = [Path(name).resolve() for name in sys.argv[1:]] or sorted(EVERY_FILE)
SOURCES = {path.relative_to(ROOT): path.read_text(encoding="utf-8") for path in CHOSEN}


def main() -> None:
    os.environ |= {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "OPENBLAS_NUM_THREADS": "1"}
    for name in PRELOADED:
        importlib.import_module(name)
    planted = [(path, changed) for path, source in SOURCES.items() for changed in mutants(source)]
    tried, missed = Counter(), Counter()
    fork = multiprocessing.get_context("fork")
    with tempfile.TemporaryDirectory() as scratch, fork.Pool(None, enter_a_copy, [scratch]) as pool:
        unchanged = {path.parts[1]: (path, source) for path, source in SOURCES.items()}
        if not all(pool.map(survives, unchanged.values())):
            sys.exit("The tests fail before any error is planted.")
        for (path, changed), survived in zip(planted, pool.imap(survives, planted), strict=True):
            tried[path.parts[1]] += 1
            if survived:
                missed[path.parts[1]] += 1
                print(changed_line(path, changed), flush=True)
    for part, count in tried.items():
        print(f"{part}: {count - missed[part]} of {count} noticed")


if __name__ == "__main__":
    main()
