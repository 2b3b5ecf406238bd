"""Plant one small error at a time in the library's calculations, and list those that no test notices.

python scripts/mutate.py [favadlib/analysis/leakage/rise.py ...] [--again earlier_output.txt]

With `--again`, after tests were added, only the errors that an earlier run listed are tried. The others still count as
noticed, so the library must not have changed since.

It needs the extras `test` and `mutate`, and a system that can fork. Cosmic Ray makes the errors, in a copy of the
project. Its own runner would start Python afresh for each, so here the tests are forked from a warm process.
Only the tests that run the changed line are tried, and for the methods of a zone only the nearest of those.
"""

import argparse
import importlib.util
import multiprocessing
import os
import shutil
import signal
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import chain, compress
from pathlib import Path

import coverage
import parso
import pytest
from cosmic_ray.mutating import mutate_code
from cosmic_ray.operators.operator import Operator
from cosmic_ray.plugins import get_operator

ROOT = Path(__file__).resolve().parents[1]
ZONE_FOLDERS = ("logs", "leakage", "valves", "proof")
TESTS = {  # for each part of the library, the tests that must notice
    "methods": ["tests/methods", "tests/analysis/systems", "tests/teaching/papers", "favadlib/methods"],
    "sampling": ["tests/analysis/systems/test_ranking.py", "tests/analysis/valves/test_payback.py"],
    "systems": ["tests/analysis/systems", "tests/tools/files/test_shapes.py", "tests/tools/reports"],
    "zone": ["tests/analysis", "tests/tools/reports/test_decision.py"],
    "decide": ["tests/analysis/decide", "tests/tools/reports"],
}
# Nearly every test of a zone runs its core, which would take minutes for each error. So each of its files gets its own
# tests, the cases, and those named here. An error that is listed may still be noticed by another test.
OF_CLEANING = ("cleaning", "faults", "fitness", "planted_faults")
NEAREST = dict.fromkeys(["checks", "cleaning", "new_bursts", "suspects"], OF_CLEANING)
NEAREST |= {"faults": ("cleaning", "night_flow"), "fitness": ("existing_valve", "valves", "planted_faults")}
NEAREST |= dict.fromkeys(["as_found", "controls", "model", "option"], ("model", "valves", "existing_valve", "fire"))
NEAREST |= dict.fromkeys(["log", "quietest_hour"], ("night_flow", "cleaning", "merging", "as_found"))
NEAREST |= dict.fromkeys(["site", "sizing"], ("decision",)) | {"step_curve": ("steps",)}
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
OPTIONS = ["-x", "-o", "addopts=", "--doctest-modules", "--import-mode=importlib", "--assert=plain", "--tb=no"]
SECONDS_ALLOWED = 600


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


def part_of(path: Path) -> str:
    part = path.stem if path.parent.name == "analysis" else path.parent.name
    return "zone" if part in ZONE_FOLDERS else part


def enter_a_copy(scratch: str) -> None:
    copy = Path(scratch, str(os.getpid()))
    for folder in ("favadlib", "data", "notebooks", "tests"):
        shutil.copytree(ROOT / folder, copy / folder, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", copy)
    os.chdir(copy)


def quietly(task: Callable[[], int]) -> bool:
    """Whether `task` gives 0, in a process of its own."""
    if not (child := os.fork()):
        signal.alarm(SECONDS_ALLOWED)  # an error that makes a loop endless counts as noticed
        for stream in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        os._exit(task())
    return os.waitpid(child, 0)[1] == 0


class Recorder:
    """A pytest plugin that notes which test runs which line."""

    def __init__(self, record: coverage.Coverage) -> None:
        self.record = record

    def pytest_runtest_logstart(self, nodeid: str) -> None:
        self.record.switch_context(nodeid)


class Only:
    """A pytest plugin that keeps the named tests, last first: those that pin a threshold come last, and are quick."""

    def __init__(self, names: set[str]) -> None:
        self.names = names

    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        items[:] = [item for item in reversed(items) if item.nodeid in self.names]


def tests_by_line(part: str) -> dict[Path, dict[int, list[str]]]:
    """For each file of the library, the tests of `part` that run each line. Empty if they fail."""

    def record_them() -> int:
        record = coverage.Coverage(include="favadlib/*")
        with record.collect():
            failed = pytest.main([*OPTIONS, *TESTS[part]], [Recorder(record)])
        record.save()
        return failed

    if not quietly(record_them):
        return {}
    record = coverage.CoverageData()
    record.read()
    return {Path(name).relative_to(Path.cwd()): record.contexts_by_lineno(name) for name in record.measured_files()}


def nearest(path: Path, names: set[str]) -> set[str]:
    if part_of(path) != "zone":
        return names - {""}
    files = [f"/test_{stem}.py" for stem in (path.stem, "cases", *NEAREST.get(path.stem, ()))]
    return {name for name in names if any(file in name for file in files)}


def tests_for(path: Path, line: int, recorded: dict[Path, dict[int, list[str]]]) -> set[str]:
    """Those that run the line. A constant's line runs on import, so it gets those of its file, or else all."""
    of_line = set(recorded.get(path, {}).get(line, []))
    of_file = set(chain(*recorded.get(path, {}).values()))
    every = {name for lines in recorded.values() for names in lines.values() for name in names}
    return nearest(path, of_line) or nearest(path, of_file) or nearest(path, every)


def tests_pass(path: Path, names: set[str]) -> bool:
    """A file's own tests go first, as they are the likeliest to fail."""
    files = sorted({name.partition("::")[0] for name in names}, key=lambda file: (path.name not in file, file))
    return quietly(lambda: any(pytest.main([*OPTIONS, file], [Only(names)]) for file in files))


def survives(mutant: tuple[Path, str, set[str]]) -> bool:
    path, changed, names = mutant
    path.write_text(changed, encoding="utf-8")
    compiled = Path(importlib.util.cache_from_source(str(path)))
    compiled.unlink(missing_ok=True)  # Python would not see a change of the same size within the same second
    passed = tests_pass(path, names)
    path.write_text(SOURCES[path], encoding="utf-8")
    compiled.unlink(missing_ok=True)
    return passed


def listed(path: Path, changed: str) -> str:
    return "{}: {}: {}".format(path, *changed_line(path, changed))


def changed_line(path: Path, changed: str) -> tuple[int, str]:
    pairs = enumerate(zip(SOURCES[path].splitlines(), changed.splitlines(), strict=False), start=1)
    return next((number, new.strip()) for number, (old, new) in pairs if old != new)


EVERY_FILE = [path for folder in ("methods", "analysis") for path in (ROOT / "favadlib" / folder).rglob("[a-z]*.py")]
PARSER = argparse.ArgumentParser(usage=__doc__)
PARSER.add_argument("files", nargs="*", type=Path)
PARSER.add_argument("--again", type=Path)
GIVEN = PARSER.parse_args()
CHOSEN = [path.resolve() for path in GIVEN.files] or sorted(EVERY_FILE)
SOURCES = {path.relative_to(ROOT): path.read_text(encoding="utf-8") for path in CHOSEN}


def main() -> None:
    os.environ |= {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "OPENBLAS_NUM_THREADS": "1"}
    for name in PRELOADED:
        importlib.import_module(name)
    sys.dont_write_bytecode = False
    parts = sorted({part_of(path) for path in SOURCES})
    tried, missed = Counter(), Counter()
    earlier = GIVEN.again.read_text(encoding="utf-8").splitlines() if GIVEN.again else None
    fork = multiprocessing.get_context("fork")
    with tempfile.TemporaryDirectory() as scratch, fork.Pool(None, enter_a_copy, [scratch]) as pool:
        recorded = dict(zip(parts, pool.map(tests_by_line, parts), strict=True))
        if not all(recorded.values()):
            sys.exit("The tests fail before any error is planted.")
        for path, source in SOURCES.items():
            part = part_of(path)
            planted = [
                (path, changed, tests_for(path, changed_line(path, changed)[0], recorded[part]))
                for changed in mutants(source)
            ]
            to_try = [each for each in planted if earlier is None or listed(*each[:2]) in earlier]
            survivors = list(compress(to_try, pool.imap(survives, to_try)))
            for _, changed, _ in survivors:
                print(listed(path, changed))
            print(f"{path}: {len(planted) - len(survivors)} of {len(planted)} noticed", flush=True)
            tried[part] += len(planted)
            missed[part] += len(survivors)
    for part, count in tried.items():
        print(f"{part}: {count - missed[part]} of {count} noticed")


if __name__ == "__main__":
    main()
