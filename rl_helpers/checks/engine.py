"""Judging an answer: run the cases, then explain the first thing that went wrong."""

import time
from collections.abc import Iterator, Sequence

from rl_helpers.checks.drawing import exhibits
from rl_helpers.checks.exercise import Answer, Exercise, Trial
from rl_helpers.checks.explain.naming import diagnose
from rl_helpers.checks.failures import Borrowed, NotAttempted, Stopped
from rl_helpers.checks.trials import cases_for, run_trial
from rl_helpers.checks.verdict import Status, Verdict

VISIBLE_SEED = 0
SECONDS_PER_CASE = 4.0
_CASE_LIMITS_PER_CHECK = 8


def judge(
    exercise: Exercise,
    answer: Answer,
    seeds: Sequence[int] = (VISIBLE_SEED,),
    seconds: float = SECONDS_PER_CASE,
) -> Verdict:
    """The verdict on an answer, over the cases of each seed in turn."""
    if not callable(answer):
        finding = f"`{exercise.id}` is no longer a function. Has another cell reused the name?"
        return Verdict(exercise.id, Status.WRONG, finding)
    try:
        for seed in seeds:
            trials = list(run_trials(exercise, answer, seed, seconds))
            if any(trial.failure for trial in trials):
                return _rejection(exercise, trials, fresh=seed != seeds[0])
    except Exception as fault:
        finding = (
            f"The check itself failed, with `{type(fault).__name__}`: {fault}. That says nothing "
            "about your answer. Please tell your instructor."
        )
        return Verdict(exercise.id, Status.BROKEN, finding)
    return Verdict(exercise.id, Status.PASSED, "Your answer is right in every case.")


def run_trials(exercise: Exercise, answer: Answer, seed: int, seconds: float) -> Iterator[Trial]:
    """Try the cases in order, for as long as there is something to learn from them."""
    cases = cases_for(exercise, seed)
    deadline = time.process_time() + _CASE_LIMITS_PER_CHECK * seconds
    for case in cases:
        trial = run_trial(exercise, answer, case, min(seconds, deadline - time.process_time()))
        yield trial
        if isinstance(trial.failure, Stopped | Borrowed | NotAttempted):
            return


def _rejection(exercise: Exercise, trials: list[Trial], fresh: bool) -> Verdict:
    if isinstance(trials[0].failure, NotAttempted):
        return Verdict(exercise.id, Status.NOT_ATTEMPTED, trials[0].failure.finding)
    mistake, trial = diagnose(exercise, trials)
    assert trial.failure is not None
    notes = ["Your answer passes the notebook's cases, but not the fresh ones of grading."] * fresh
    shows_case = not isinstance(trial.failure, Borrowed)
    finding = trial.failure.finding
    if shows_case and trial.case.note:  # an exception's message seldom ends its sentence
        finding += f"{'' if finding.endswith(('.', '?', '!')) else '.'} {trial.case.note}"
    return Verdict(
        exercise.id,
        Status.WRONG,
        finding,
        mistake=mistake.name if mistake else None,
        advice=mistake.advice if mistake else "",
        exhibits=exhibits(trial.case.given, trial.failure) if shows_case else (),
        printed=trial.printed,
        notes=tuple(notes),
    )
