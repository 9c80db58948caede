"""Running a test cell that an instructor has written, by nbgrader's rules.

An error earns nothing, and a number at the end is partial credit. Unlike nbgrader, a `False` at the
end earns nothing, and a warning costs nothing.
"""

import ast
import numbers
import traceback
from typing import Any

import numpy as np

from rl_helpers.checks.verdict import Exhibit, Status, Verdict
from rl_helpers.checks.watchdog import OutOfMemory, OutOfTime, run_limited

_FILE = "<test>"


def run(
    key: str, source: str, out_of: float, shown: str, names: dict[str, Any], seconds: float
) -> tuple[Verdict, float]:
    """The verdict, and the share of the points. Only the lines in `shown` are ever quoted."""
    try:
        statements = ast.parse(source).body
    except SyntaxError as error:
        return Verdict(
            key, Status.BROKEN, f"The test has a syntax error in line {error.lineno}."
        ), 0
    try:
        result = run_limited(lambda: _last_value(statements, names), seconds)
    except NotImplementedError:
        return Verdict(key, Status.NOT_ATTEMPTED, "There is no answer yet."), 0
    except BaseException as error:
        return _failure(key, error, source, shown), 0
    if isinstance(result, bool | np.bool_) and not result:
        return Verdict(key, Status.WRONG, "The test's last line is `False`."), 0
    if isinstance(result, bool) or not isinstance(result, numbers.Real) or result == out_of:
        return Verdict(key, Status.PASSED, ""), 1
    if not 0 <= (points := float(result)) < out_of:
        finding = f"The test gave {points:g} points, out of {out_of:g}. A person will mark it."
        return Verdict(key, Status.BROKEN, finding), 0
    return Verdict(
        key, Status.WRONG, f"The test gave {points / out_of:.0%} of its points."
    ), points / out_of


def _last_value(statements: list[ast.stmt], names: dict[str, Any]) -> object:
    match statements:
        case [*others, ast.Expr(value=last)]:
            exec(compile(ast.Module(others, []), _FILE, "exec"), names)
            return eval(compile(ast.Expression(last), _FILE, "eval"), names)
    exec(compile(ast.Module(statements, []), _FILE, "exec"), names)
    return None


def _failure(key: str, error: BaseException, source: str, shown: str) -> Verdict:
    frames = traceback.extract_tb(error.__traceback__)
    numbers = [frame.lineno or 1 for frame in frames if frame.filename == _FILE] or [1]
    line = (source.splitlines() or [""])[numbers[0] - 1].strip()
    is_shown = line in map(str.strip, shown.splitlines())
    which = "A test" if is_shown else "A hidden test"
    # An assertion's message is written for the student. Any other could hold a hidden case.
    is_assertion = isinstance(error, AssertionError) and frames[-1].filename == _FILE
    is_lacking = isinstance(error, ImportError | FileNotFoundError | NameError)
    message = (
        f": {str(error)[:300]}" if str(error) and (is_shown or is_assertion or is_lacking) else ""
    )
    if isinstance(error, OutOfTime | OutOfMemory):
        finding = f"{which} was stopped, as it took too much time or memory"
    elif is_assertion:
        finding = f"{which} failed{message}"
    else:
        finding = f"{which} raised `{type(error).__name__}`{message}"
    exhibits = (Exhibit("The test", line),) if is_shown else ()
    return Verdict(key, Status.WRONG, finding.rstrip(".") + ".", exhibits=exhibits)
