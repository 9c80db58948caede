"""Running an answer again for the sake of an explanation, within a budget of time."""

import copy
import random
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from rl_helpers.checks.exercise import Answer, Case, Exercise, Given, Trial
from rl_helpers.checks.failures import Stopped, Wrong
from rl_helpers.checks.trials import cases_for, normalised, run_trial

FRESH_SEEDS = (101, 102, 103)
"""Of cases that neither the notebook nor the grader marks by."""


class TimeIsUp(Exception):
    pass


@dataclass(frozen=True)
class Retrier:
    exercise: Exercise
    deadline: float
    """In processor time."""

    @property
    def seconds_left(self) -> float:
        return self.deadline - time.process_time()

    def within(self, seconds: float) -> "Retrier":
        return replace(self, deadline=min(self.deadline, time.process_time() + seconds))

    def fresh_cases(self, seed: int = FRESH_SEEDS[0]) -> list[Case]:
        return cases_for(self.exercise, seed)

    def trial(self, answer: Answer, case: Case, seconds: float = 1.0) -> Trial:
        """The global generators are seeded, so that every answer is repeatable."""
        if (left := self.seconds_left) <= 0:
            raise TimeIsUp
        random.seed(0)
        np.random.seed(0)
        try:
            trial = run_trial(self.exercise, answer, case, min(seconds, left))
        except Exception as fault:  # changed code and changed cases can be stranger than any real
            return Trial(case, failure=Unjudged(str(fault)))
        if isinstance(trial.failure, Stopped) and left < seconds:
            raise TimeIsUp
        return trial


class Unjudged(Wrong):
    """The check could make nothing of this trial."""


def right_result(exercise: Exercise, given: Given) -> Any:
    """What the reference version is observed to do, or None if it cannot take these arguments."""
    try:
        return exercise.observe(normalised(exercise, exercise.reference), copy.deepcopy(given))
    except (Exception, Wrong):
        return None


@contextmanager
def keeping_the_global_generators() -> Iterator[None]:
    python, numpy = random.getstate(), np.random.get_state()
    try:
        yield
    finally:
        random.setstate(python)
        np.random.set_state(numpy)
