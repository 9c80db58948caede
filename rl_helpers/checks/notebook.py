"""The calls that notebooks make: `rl.check`, `rl.use`, `rl.debug` and `rl.failing_case`."""

import sys
from dataclasses import replace
from typing import Any

from rl_helpers.checks import catalogue, debugging
from rl_helpers.checks.assessment import assess
from rl_helpers.checks.containment import namespace_of, replaced
from rl_helpers.checks.definitions import names_used
from rl_helpers.checks.engine import Examination, examine, telling_failures
from rl_helpers.checks.exercise import Answer, Case
from rl_helpers.checks.explain.explanation import explained
from rl_helpers.checks.seeds import is_grading, seeds_in_force
from rl_helpers.checks.trials import cases_for, normalised, run_trial
from rl_helpers.checks.verdict import Verdict

_latest: dict[str, tuple[dict[str, Any], Examination]] = {}
"""Each exercise's last examination, with the definitions that it rested on."""
_shown: dict[tuple[str, bool], Case] = {}
"""The case that the last failed check showed, by exercise and by whether it was given `answer`."""


def check(exercise: str, answer: Answer | None = None) -> Verdict:
    """Check the caller's function of this name, or else `answer`, and say what is wrong with it.

    A notebook displays the verdict. Elsewhere, `print` it, or read `.passed`, `.mistake` (the name
    of a known mistake) and `.line` (the text of the line at fault). The last two may be None.
    """
    _latest.pop(exercise, None)
    examination = _examination(exercise, answer, sys._getframe(1).f_globals)
    # In a kernel that nbgrader is marking, an accident in changed code could cost later marks.
    verdict, case = explained(examination, changing_code=not is_grading())
    if case is None:
        return verdict
    _shown[exercise, answer is None] = case
    label = getattr(answer, "__name__", "")
    more = "" if answer is None else f", answer={label if label.isidentifier() else '...'}"
    return replace(verdict, arguments_to_debug=f'"{exercise}"{more}')


def use(exercise: str) -> Answer:
    """The caller's function of this name if it passes its check, or else the reference version."""
    namespace, found = sys._getframe(1).f_globals, catalogue.find(exercise)
    examination = _examination(exercise, None, namespace)
    if not examination.verdict.passed:
        print(f"Using the reference version of {exercise}, until yours passes its check.")
        return normalised(found, found.reference)
    print(f"Using your {exercise}.")
    answer = namespace[exercise]

    def with_stand_ins(*args: Any, **kwargs: Any) -> Any:
        with replaced(namespace, examination.stand_ins):
            return answer(*args, **kwargs)

    return normalised(found, with_stand_ins if examination.stand_ins else answer)


def debug(exercise: str, answer: Answer | None = None) -> None:
    """Call the function once more on the case that it fails, with none of a check's guards.

    So `print`, `breakpoint()`, `%debug` and JupyterLab's debugger work, the function's own
    exception comes through, and an endless loop runs until you interrupt the kernel.
    """
    __tracebackhide__ = True
    if is_grading():
        return
    examination = _examination(exercise, answer, sys._getframe(1).f_globals)
    if not callable(examination.answer):
        print(examination.verdict.finding)
        return
    with replaced(namespace_of(examination.answer), examination.stand_ins):
        case = _case_to_rerun(examination, answer)
        error = debugging.rerun(examination, case)
    if error:
        raise error


def failing_case(exercise: str, answer: Answer | None = None) -> dict[str, Any]:
    """The arguments with which `rl.debug` calls the function, by name and in order."""
    examination = _examination(exercise, answer, sys._getframe(1).f_globals)
    if not callable(examination.answer):
        raise ValueError(examination.verdict.finding)
    with replaced(namespace_of(examination.answer), examination.stand_ins):
        return debugging.arguments(examination, _case_to_rerun(examination, answer))


def _case_to_rerun(examination: Examination, answer: Answer | None) -> Case:
    """The case last shown, unless the answer now passes that one and fails another."""
    exercise = examination.exercise
    shown = _shown.get((exercise.id, answer is None))
    if not examination.trials:
        return shown or cases_for(exercise, seeds_in_force()[0])[0]
    failed = [trial.case for trial in telling_failures(examination.trials)]
    if shown and (shown in failed or run_trial(exercise, examination.answer, shown, 1).failure):
        return shown
    return failed[0]


def _examination(exercise: str, answer: Answer | None, namespace: dict[str, Any]) -> Examination:
    found = catalogue.find(exercise)
    if answer is not None:
        return examine(found, answer, seeds_in_force())
    now = {name: namespace.get(name) for name in names_used(exercise, namespace)}
    then, examination = _latest.get(exercise, ({}, None))
    if examination is None or now.keys() != then.keys() or any(now[x] is not then[x] for x in now):
        examination = assess(found, namespace, seeds_in_force())
        _latest[exercise] = now, examination
    return examination
