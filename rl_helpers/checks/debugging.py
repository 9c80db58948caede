"""Running one call of a failing case in the open, for a student to watch."""

from functools import wraps
from itertools import count
from types import TracebackType
from typing import Any

from rl_helpers.checks.debuggers import working_breakpoints
from rl_helpers.checks.drawing import draw, exhibits
from rl_helpers.checks.engine import Examination
from rl_helpers.checks.exercise import Case, Given
from rl_helpers.checks.failures import Wrong
from rl_helpers.checks.trials import run_trial
from rl_helpers.checks.verdict import as_text


class _Reached(BaseException):
    """Carries a call's arguments out of the check, past whatever it catches."""


def arguments(examination: Examination, case: Case) -> Given:
    exercise = examination.exercise
    number, _ = _call_to_watch(examination, case)
    return dict(zip(exercise.parameters, _arguments_of(number, examination, case)))


def rerun(examination: Examination, case: Case) -> BaseException | None:
    """Say what is called and what comes of it. An exception is returned, without our frames."""
    exercise, answer = examination.exercise, examination.answer
    number, calls = _call_to_watch(examination, case)
    values = _arguments_of(number, examination, case)
    if examination.verdict.passed:
        print(f"Your {exercise.id} passes its check, so this is a case that it gets right.")
    print(f"Calling {exercise.id}({', '.join(exercise.parameters)}), with no time limit.")
    if calls > 1:
        print(f"The check calls it {calls:,} times in this case. This is call {number + 1}.")
    for name in examination.stand_ins:
        print(f"As in the check, the reference version of {name} stands in for yours.")
    print(as_text(exhibits(case.given, Wrong(""))), flush=True)
    try:
        with working_breakpoints():
            result = answer(*values)
    except Wrong as failure:  # from something that the check lent to the answer
        print(f"The check stops it here: {failure.finding}")
    except Exception as error:
        return error.with_traceback(_without_first(error.__traceback__))
    else:
        text = draw(result)
        print("It returned:" + (f"\n{text}" if "\n" in text else f" {text}"))
    return None


def _call_to_watch(examination: Examination, case: Case) -> tuple[int, int]:
    """Of the calls that a case makes, the one that goes wrong if any one does, and their number."""
    known = next((x for x in examination.trials if x.case is case), None)
    trial = known or run_trial(examination.exercise, examination.answer, case, 1)
    return (trial.calls - 1 if trial.observed is None else 0), trial.calls


def _arguments_of(number: int, examination: Examination, case: Case) -> tuple[Any, ...]:
    """The calls before it are made again, since they move the generator on or grow the tree."""
    exercise, answer, calls = examination.exercise, examination.answer, count()

    @wraps(answer)
    def until_then(*args: Any) -> Any:
        if next(calls) >= number:
            raise _Reached(*args)
        return answer(*args)

    try:
        run_trial(exercise, until_then, case, 4)
    except _Reached as reached:
        return reached.args
    return _arguments_of(0, examination, case)  # its chance is its own, and it failed sooner


def _without_first(traceback: TracebackType | None) -> TracebackType | None:
    return traceback.tb_next if traceback else None
