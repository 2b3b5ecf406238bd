"""The `favad` command."""

import argparse
import io
import os
import sys
import textwrap
from collections.abc import Sequence
from pathlib import Path

from .findings import InputError
from .publish import launch
from .publish.translation.lessons import in_the_readers_language
from .resources import INSTALLED, NOTEBOOKS
from .teaching.papers.published import published_values, status_counts
from .words.language import ENGLISH, VARIABLE, LanguageError, languages, speaking, spoken, tr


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
    copy = commands.add_parser("lessons", help="copy the lessons into a folder, without starting a server")
    copy.add_argument("folder", type=Path)
    for name in ("lab", "demo", "export", "pack", "lessons"):
        commands.choices[name].add_argument("--language", choices=languages(), help="English unless it is given")
    catalogues = commands.add_parser("languages", help="list what each translation lacks, and what is broken in it")
    catalogues.add_argument("--update", metavar="CODE", help="first bring this catalogue up to date, or start it")
    return parser


def _say(progress: str) -> None:
    print(progress, flush=True)


def _pack(given: argparse.Namespace) -> None:
    from .publish.pack.build import PLAN, write_pack

    folder = given.folder.expanduser()
    if kept := write_pack(folder, given.learners, given.seed, given.lessons.expanduser(), _say):
        print(
            tr(
                "Kept your changed {files}. For a fresh copy, rename the file or choose a new folder.",
                files=", ".join(kept),
            )
        )
    print(tr("Open {file}", file=folder / PLAN))


def _languages(to_update: str | None) -> int:
    """A missing translation is no failure, so that a maintainer who has only English can still work."""
    from .publish.translation import catalogues

    if to_update:
        catalogues.update(to_update)
    wanted, is_broken = catalogues.template(), False
    for code in languages()[1:]:
        state = catalogues.state_of(code, wanted)
        print(f"{code}: {state.count} messages, {len(state.missing)} missing, {len(state.broken)} broken")
        for kind, texts in (("missing", state.missing), ("broken", state.broken)):
            print(*(f"  {kind} {textwrap.shorten(text, 110)}\n" for text in texts), sep="", end="")
        is_broken |= bool(state.broken)
    return int(is_broken)


def check() -> int:
    values = published_values()
    print(status_counts(values).to_string(), end="\n\n")
    for row in values[values["status"].isin(["erratum", "unexplained"])].itertuples():
        what = f"{row.paper}, {row.where}: {row.quantity}"
        print(f"{row.status}: {what}: printed {row.as_printed}, computed {row.computed:.4g}")
    unexplained = (values["status"] == "unexplained").sum()
    print(f"\n{len(values)} printed values recomputed; {unexplained} unexplained.")
    return 1 if unexplained else 0


def _course_folder(chosen: Path) -> Path:
    """A copy of the lessons, in the reader's language."""
    folder = chosen.expanduser().resolve()
    if folder == NOTEBOOKS and spoken() != ENGLISH:
        raise InputError("That folder has the English lessons, which are the source. Choose another one.")
    kept = [] if folder == NOTEBOOKS else launch.copy_course(folder)
    _say(tr("The course is in {folder}", folder=folder))
    if kept:
        _say(
            tr(
                "Kept your changed {files}. For a fresh copy, rename the file or use --folder with a new folder.",
                files=", ".join(kept),
            )
        )
    return folder


def _serve(given: argparse.Namespace, options: list[str]) -> None:
    """A checkout's English lessons are worked on in place. An installed or translated course is copied out first."""
    if given.language:
        os.environ[VARIABLE] = given.language  # so that a waiting kernel has read its catalogue
    if given.command == "demo":
        with in_the_readers_language(NOTEBOOKS) as lessons:
            launch.demo(_course_folder(given.folder) if given.folder else lessons, options)
    elif given.folder or INSTALLED or spoken() != ENGLISH:
        usual = Path.home() / ("favad-course" if spoken() == ENGLISH else f"favad-course-{spoken()}")
        launch.lab(_course_folder(given.folder or usual), options)
    else:
        launch.lab(NOTEBOOKS, options)


def _run(given: argparse.Namespace, options: list[str]) -> int:
    if given.command == "check":
        return check()
    if given.command == "languages":
        return _languages(given.update)
    if given.command == "export":
        from .publish.export import export_course

        print(tr("Open {file}", file=export_course(given.folder, _say)))
    elif given.command == "pack":
        _pack(given)
    elif given.command == "lessons":
        _course_folder(given.folder)
    else:
        _serve(given, options)
    return 0


def main(arguments: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a Windows code page lacks some of the papers' signs
    parser = _parser()
    given, options = parser.parse_known_args(arguments)
    if options and given.command not in ("lab", "demo"):
        parser.error(f"unrecognized arguments: {' '.join(options)}")
    options = [option for option in options if option != "--"]
    try:
        with speaking(getattr(given, "language", None)):
            return _run(given, options)
    except (InputError, LanguageError) as error:
        print(f"favad: {error}", file=sys.stderr)
        return 2
