"""The `favad` command."""

import argparse
import io
import sys
from collections.abc import Sequence
from pathlib import Path

from .findings import InputError
from .publish import launch
from .resources import INSTALLED, NOTEBOOKS
from .teaching.papers.published import published_values, status_counts


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("favad", description="A workbook on pressure management in water networks.")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, does in (("lab", "open the course in JupyterLab"), ("demo", "serve it with the code hidden")):
        server = commands.add_parser(name, help=does, epilog="Other options go to the server.", allow_abbrev=False)
        server.add_argument("--folder", type=Path, help="work on a copy of the lessons in this folder")
    commands.add_parser("check", help="recompute every value printed in the papers")
    commands.add_parser("export", help="write the course as HTML pages").add_argument("folder", type=Path)
    pack = commands.add_parser("pack", help="write a trainer's slides, handouts, exams and mark sheet")
    pack.add_argument("folder", type=Path, help="the folder to write into. It is made if it is not there")
    pack.add_argument("--learners", type=int, default=12, help="how many exams to make (12)")
    pack.add_argument("--seed", type=int, default=1, help="the same seed gives the same exams (1)")
    pack.add_argument("--lessons", type=Path, default=NOTEBOOKS, help="a folder with your own copy of the lessons")
    return parser


def _say(progress: str) -> None:
    print(progress, flush=True)


def _pack(given: argparse.Namespace) -> None:
    from .publish.pack.build import PLAN, write_pack

    folder = given.folder.expanduser()
    if kept := write_pack(folder, given.learners, given.seed, given.lessons.expanduser(), _say):
        print(f"Kept your changed {', '.join(kept)}. For a fresh copy, rename the file or choose a new folder.")
    print(f"Open {folder / PLAN}")


def check() -> int:
    values = published_values()
    print(status_counts(values).to_string(), end="\n\n")
    for row in values[values["status"].isin(["erratum", "unexplained"])].itertuples():
        what = f"{row.paper}, {row.where}: {row.quantity}"
        print(f"{row.status}: {what}: printed {row.as_printed}, computed {row.computed:.4g}")
    unexplained = (values["status"] == "unexplained").sum()
    print(f"\n{len(values)} printed values recomputed; {unexplained} unexplained.")
    return 1 if unexplained else 0


def _course_folder(chosen: Path | None) -> Path:
    """The lessons where they are, or a copy of them in the chosen folder."""
    if chosen is None:
        return NOTEBOOKS
    folder = chosen.expanduser().resolve()
    kept = [] if folder == NOTEBOOKS else launch.copy_course(folder)
    print(f"The course is in {folder}", flush=True)
    if kept:
        print(f"Kept your changed {', '.join(kept)}.", end=" ")
        print("For a fresh copy, rename the file or use --folder with a new folder.", flush=True)
    return folder


def main(arguments: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a Windows code page lacks some of the papers' signs
    parser = _parser()
    given, options = parser.parse_known_args(arguments)
    if options and given.command not in ("lab", "demo"):
        parser.error(f"unrecognized arguments: {' '.join(options)}")
    options = [option for option in options if option != "--"]
    try:
        if given.command == "check":
            return check()
        if given.command == "export":
            from .publish.export import export_course

            print(f"Open {export_course(given.folder, _say)}")
        elif given.command == "pack":
            _pack(given)
        elif given.command == "demo":
            launch.demo(_course_folder(given.folder), options)
        else:  # a checkout is worked on in place, but an installed course is copied out first
            usual = Path.home() / "favad-course" if INSTALLED else None
            launch.lab(_course_folder(given.folder or usual), options)
    except InputError as error:
        print(f"favad: {error}", file=sys.stderr)
        return 2
    return 0
