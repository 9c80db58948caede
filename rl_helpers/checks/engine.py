"""Marking an answer: run the cases, and report the first that fails. `explain` does the rest."""

import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from rl_helpers.checks.drawing import exhibits
from rl_helpers.checks.exercise import Answer, Exercise, Trial
from rl_helpers.checks.failures import Borrowed, Crashed, NotAttempted, Stopped, Unreadable
from rl_helpers.checks.trials import MANNERS, cases_for, run_trial
from rl_helpers.checks.verdict import Status, Verdict

VISIBLE_SEED = 0
SECONDS_PER_CASE = 4.0
_CASE_LIMITS_PER_CHECK = 8
_SECONDS_AFTER_A_FAILURE = 1.5
"""The mark is settled by then, and the other cases only help to explain it."""
HIDDEN_CASES_ONLY = "Your answer passes the notebook's cases, but not the fresh ones of grading."


@dataclass(frozen=True)
class Examination:
    """A mark, and what an explanation of it starts from."""

    exercise: Exercise
    answer: Any
    verdict: Verdict
    trials: Sequence[Trial] = ()
    """Those of the seed under which the answer failed."""
    seconds: float = 0.0
    stand_ins: Mapping[str, Answer] = field(default_factory=dict)
    """The reference versions that took the place of earlier answers that fail."""


def examine(
    exercise: Exercise,
    answer: Any,
    seeds: Sequence[int] = (VISIBLE_SEED,),
    seconds: float = SECONDS_PER_CASE,
) -> Examination:
    """Mark an answer, over the cases of each seed in turn."""

    def ending(status: Status, finding: str) -> Examination:
        return Examination(exercise, answer, Verdict(exercise.id, status, finding))

    began = time.process_time()
    if not callable(answer):
        finding = f"`{exercise.id}` is no longer a function. Has another cell reused the name?"
        return ending(Status.WRONG, finding)
    try:
        for seed in seeds:
            trials = list(run_trials(exercise, answer, seed, seconds))
            if isinstance(trials[0].failure, NotAttempted):
                return ending(Status.NOT_ATTEMPTED, trials[0].failure.finding)
            if any(trial.failure for trial in trials):
                notes = (HIDDEN_CASES_ONLY,) * (seed != seeds[0])
                verdict = rejection(exercise, telling_failures(trials)[0], trials, notes)
                return Examination(exercise, answer, verdict, trials, time.process_time() - began)
    except Exception as fault:
        return ending(
            Status.BROKEN,
            f"The check itself failed, with `{type(fault).__name__}`: {fault}. That says nothing "
            "about your answer. Please tell your instructor.",
        )
    return ending(Status.PASSED, "Your answer is right in every case.")


def run_trials(exercise: Exercise, answer: Answer, seed: int, seconds: float) -> Iterator[Trial]:
    """Try the cases in order, for as long as there is something to learn from them."""
    cases = cases_for(exercise, seed)
    deadline = time.process_time() + _CASE_LIMITS_PER_CHECK * seconds
    for case in cases:
        trial = run_trial(exercise, answer, case, min(seconds, deadline - time.process_time()))
        yield trial
        if ends_the_trials(trial):
            return
        if trial.failure and trial.failure.mistake not in MANNERS:
            deadline = min(deadline, time.process_time() + _SECONDS_AFTER_A_FAILURE)


def ends_the_trials(trial: Trial) -> bool:
    return isinstance(trial.failure, Stopped | Borrowed | NotAttempted)


def telling_failures(trials: Sequence[Trial]) -> list[Trial]:
    """The failed trials, in order. Wrong results matter more than bad manners."""
    if isinstance(trials[-1].failure, Borrowed):
        return [trials[-1]]
    failed = [trial for trial in trials if trial.failure]
    return [x for x in failed if x.failure and x.failure.mistake not in MANNERS] or failed


def rejection(
    exercise: Exercise, shown: Trial, trials: Sequence[Trial], notes: tuple[str, ...]
) -> Verdict:
    assert shown.failure is not None
    finding, shows_case = shown.failure.finding, not isinstance(shown.failure, Borrowed)
    if shows_case and _note_bears_on(shown, trials):  # an exception seldom ends its sentence
        finding += f"{'' if finding.endswith(('.', '?', '!')) else '.'} {shown.case.note}"
    return Verdict(
        exercise.id,
        Status.WRONG,
        finding,
        exhibits=exhibits(shown.case.given, shown.failure) if shows_case else (),
        printed=shown.printed,
        notes=notes,
    )


def _note_bears_on(shown: Trial, trials: Sequence[Trial]) -> bool:
    """A note helps with a wrong result. It explains an accident only if plain cases have none."""
    assert shown.failure is not None
    if not shown.case.note or shown.failure.mistake in MANNERS:
        return False
    if not isinstance(shown.failure, Crashed | Stopped | Unreadable):
        return True
    alike = [x for x in trials if type(x.failure) is type(shown.failure)]
    return trials[0] not in alike and all(x.case.note == shown.case.note for x in alike)
