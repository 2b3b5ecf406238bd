"""A lesson goes on past a number that its sums cannot take, such as a pressure of 0.

Jupyter would show a traceback and run no more cells. Here the cell says what is wrong, each cell that needs its
result says so, and the others run.
"""

import ast
import functools
import textwrap
import traceback
import warnings
from types import TracebackType
from typing import Any

from IPython.core.getipython import get_ipython
from IPython.core.interactiveshell import InteractiveShell

from favadlib.findings import InputError
from favadlib.words.language import msg, tr

from .page import notice

AGAIN = msg("Change the number, and run the cells again from there.")
WHY: dict[type[BaseException], str] = {
    ZeroDivisionError: msg("It divides by zero."),
    OverflowError: msg("The result is too large."),
    RuntimeWarning: msg("It divides by zero, or takes a root or a power of a negative number."),
}
HOW_TO_TYPE = msg(
    "Check what you changed, here or above. Write a number like 16000 or {in_code}, with no comma and no quotes. "
    "Some sums cannot take zero or a negative number."
)
MISTAKES_IN_CODE = (NameError, SyntaxError, ImportError, AssertionError)  # no number causes these


def _names(node: ast.AST, use: type[ast.expr_context]) -> set[str]:
    return {each.id for each in ast.walk(node) if isinstance(each, ast.Name) and isinstance(each.ctx, use)}


def _results(statement: ast.stmt) -> set[str]:
    """The names that it works out afresh. In `town = town.assign(...)`, the town is an input too."""
    if isinstance(statement, ast.AugAssign):
        return set()
    inputs = _names(statement, ast.Load) if isinstance(statement, ast.Assign) else set()
    return _names(statement, ast.Store) - inputs


def _edited(statement: ast.stmt) -> set[str]:
    """The tables that it changes in place, as in `zone.loc["Mine"] = ...`."""
    parts = [
        part for part in ast.walk(statement) if isinstance(part, ast.Subscript) and isinstance(part.ctx, ast.Store)
    ]
    return {name for part in parts for name in _names(part.value, ast.Load)}


class GoingOn:
    def __init__(self, shell: InteractiveShell) -> None:
        self.shell = shell
        self.missing: set[str] = set()
        self.excused: BaseException | None = None

    def _lines_in_lesson(self, error: BaseException) -> traceback.StackSummary:
        """Those that led to the error, from the cell's own line inwards."""
        calls = traceback.walk_tb(error.__traceback__)
        return traceback.StackSummary.extract(call for call in calls if call[0].f_globals is self.shell.user_global_ns)

    def _wording(self, error: BaseException) -> tuple[str, str] | None:
        """A notice's text and kind. None for a fault that needs its traceback."""
        if isinstance(error, NameError) and error.name in self.missing:
            return tr("This cell needs {name}, which a cell above could not work out.", name=error.name), "Skipped"
        if isinstance(error, MISTAKES_IN_CODE) or not (lines := self._lines_in_lesson(error)):
            return None
        if isinstance(error, InputError):
            return f"{error} {tr(AGAIN)}", "Refused"
        why = tr("Python says: {error}", error=textwrap.shorten(repr(error), 160))
        why += "\n" + tr(HOW_TO_TYPE, in_code="0.65")
        why = tr(WHY[type(error)]) if type(error) in WHY else why
        fault = tr("This line cannot be worked out with these numbers:")
        return f"{fault}\n{lines[-1].line}\n{why} {tr(AGAIN)}", "Refused"

    def on_error(self, kind: type[BaseException], error: BaseException, calls: TracebackType) -> None:
        if wording := self._wording(error):
            self.excused = error
            notice(*wording)
        else:
            self.shell.showtraceback((kind, error, calls), running_compiled_code=True)

    def after_cell(self, result: Any) -> None:
        if result is None or self.excused is None or result.error_in_exec is not self.excused:
            return
        stopped_at = self._lines_in_lesson(self.excused)[0].lineno or 0
        cell = ast.parse(self.shell.transform_cell(result.info.raw_cell)).body
        made_here = {name for statement in cell for name in _results(statement)}
        for statement in cell:
            if (statement.end_lineno or 0) >= stopped_at:
                self._forget(_results(statement) | (_edited(statement) & made_here))
        result.error_in_exec = self.excused = None  # so that Jupyter runs the next cell

    def _forget(self, names: set[str]) -> None:
        """A result from an earlier run must not pass for one from the new numbers."""
        self.missing |= names
        for name in names:
            self.shell.user_ns.pop(name, None)


@functools.cache  # once for each kernel, however often the first cell is run
def _watch(shell: InteractiveShell) -> None:
    going_on = GoingOn(shell)
    shell.set_custom_exc((Exception,), lambda _shell, *error, **_options: going_on.on_error(*error))
    shell.events.register("post_run_cell", going_on.after_cell)


def keep_going() -> None:
    """From now on, a number that a cell cannot take gets a notice, and the notebook goes on. A script still stops."""
    if shell := get_ipython():
        _watch(shell)
        # Where Python's own numbers raise an error, NumPy's only warn.
        warnings.filterwarnings("error", category=RuntimeWarning, module="__main__")
