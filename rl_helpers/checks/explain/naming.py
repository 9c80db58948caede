"""Naming the mistake behind a set of trials. A wrong name is worse than none."""

import time
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations, product
from typing import NamedTuple

from rl_helpers.checks.comparing import same
from rl_helpers.checks.engine import ends_the_trials, telling_failures
from rl_helpers.checks.exercise import Answer, Exercise, Mistake, Trial
from rl_helpers.checks.explain.retrying import FRESH_SEEDS, Retrier
from rl_helpers.checks.failures import Borrowed, Crashed, Stopped
from rl_helpers.checks.lookalikes import Edit, both
from rl_helpers.checks.trials import IGNORES_RNG, INPUT_CHANGED, MANNERS

BORROWED = Mistake(
    "calls-reference",
    "Calling the reference version of an exercise earns nothing for that exercise: write the "
    "steps yourself. You may call the reference versions of earlier exercises.",
)
_BAD_MANNERS = {
    INPUT_CHANGED: "Your function changes something that belongs to its caller, who may still need "
    "it. Work on a copy. Remember that `b = a` makes no copy: it gives the same object a second "
    "name.",
    IGNORES_RNG: "Some of your chance does not come from `rng`, so nobody could repeat an "
    "experiment by giving the same seed. `np.random.choice`, the `random` module and a new "
    "generator each have a state of their own. Draw from the `rng` that you are given.",
}
_CHEAP_SECONDS = 0.05
"""Where a set of fresh cases takes less, a name is confirmed on several."""
_PAIR_SECONDS = 0.2


class _Suspect(NamedTuple):
    mistakes: tuple[Mistake, ...]
    like: Sequence[Answer]


def named_mistakes(
    retrier: Retrier, answer: Answer, trials: Sequence[Trial]
) -> tuple[Mistake, ...]:
    """The one known mistake that explains these trials and fresh ones too, or else none."""
    exercise, first = retrier.exercise, telling_failures(trials)[0].failure
    assert first is not None
    if isinstance(first, Borrowed):
        return (BORROWED,)
    if first.mistake in MANNERS:
        return (Mistake(first.mistake, _BAD_MANNERS[first.mistake]),)
    suspects = [_Suspect((x,), exercise.lookalikes(x)) for x in exercise.mistakes]
    found = _confirmed(retrier, answer, trials, suspects)
    return found[0].mistakes if len(found) == 1 else ()


def named_pair(retrier: Retrier, answer: Answer, trials: Sequence[Trial]) -> tuple[Mistake, ...]:
    """The two known mistakes that explain the trials together, where no single one does."""
    exercise = retrier.exercise
    if all(same(x.observed, trials[0].observed, exercise.tolerance) for x in trials[1:]):
        return ()  # many things give a result that never varies
    for mistake in exercise.mistakes:
        if _looks_like(retrier, exercise.lookalikes(mistake), trials):
            return ()
    suspects = [x for x in _pairs(exercise) if _looks_like(retrier, x.like, trials, _PAIR_SECONDS)]
    for fresh in _fresh_trials(retrier, answer, trials) if suspects else ():
        suspects = [x for x in suspects if _looks_like(retrier, x.like, fresh)]
    return suspects[0].mistakes if len(suspects) == 1 else ()


def trials_of(retrier: Retrier, answer: Answer, seed: int, seconds: float = 1.5) -> list[Trial]:
    trials = []
    for case in retrier.fresh_cases(seed):
        trials.append(retrier.trial(answer, case, seconds))
        if ends_the_trials(trials[-1]):
            break
    return trials


def _confirmed(
    retrier: Retrier, answer: Answer, trials: Sequence[Trial], suspects: list[_Suspect]
) -> list[_Suspect]:
    suspects, rounds = _fitting(retrier, suspects, trials), 0
    for fresh in _fresh_trials(retrier, answer, trials) if suspects else ():
        suspects, rounds = _fitting(retrier, suspects, fresh), rounds + 1
        if not suspects:
            break
    return suspects if rounds else []


def _fresh_trials(
    retrier: Retrier, answer: Answer, trials: Sequence[Trial]
) -> Iterator[list[Trial]]:
    """Sets of them in which the answer fails too."""
    seconds = 0.5 if isinstance(trials[-1].failure, Stopped) else 1.5
    began = time.process_time()
    for seed in FRESH_SEEDS:
        fresh = trials_of(retrier, answer, seed, seconds)
        if any(trial.failure for trial in fresh):
            yield fresh
            if time.process_time() - began > _CHEAP_SECONDS:
                return


def _fitting(retrier: Retrier, suspects: list[_Suspect], trials: Sequence[Trial]) -> list[_Suspect]:
    """By the strongest kind of evidence that there is."""
    failures = [trial.failure for trial in telling_failures(trials) if trial.failure]
    if seen := Counter(failure.mistake for failure in failures if failure.mistake):
        return [x for x in suspects if x.mistakes[0].name == seen.most_common(1)[0][0]]
    return [x for x in suspects if _looks_like(retrier, x.like, trials)] or [
        x for x in suspects if (symptom := x.mistakes[0].symptom) and symptom(trials)
    ]


def _pairs(exercise: Exercise) -> Iterator[_Suspect]:
    model = exercise.model or exercise.reference
    for pair in combinations(exercise.mistakes, 2):
        edits = ([x for x in mistake.like if isinstance(x, Edit)] for mistake in pair)
        yield _Suspect(pair, [x for two in product(*edits) if (x := both(*two, model))])


def _looks_like(
    retrier: Retrier, lookalikes: Sequence[Answer], trials: Sequence[Trial], seconds: float = 1.0
) -> bool:
    # Unrelated faults crash and hang alike, so only results count as evidence.
    evidence = [
        trial
        for trial in trials
        if not trial.case.several_right and not isinstance(trial.failure, Crashed | Stopped)
    ]
    evidence.sort(key=_is_right)  # a mismatch shows soonest where the answer fails
    if not evidence or _is_right(evidence[0]):
        return False

    def agrees(lookalike: Answer, trial: Trial) -> bool:
        other = retrier.trial(lookalike, trial.case, seconds)
        if _is_right(trial) and _is_right(other):
            return True
        if trial.observed is None or other.observed is None:
            return False
        if trial is evidence[0] and _is_right(other):
            return False
        return same(trial.observed, other.observed, retrier.exercise.tolerance)

    return any(all(agrees(lookalike, trial) for trial in evidence) for lookalike in lookalikes)


def _is_right(trial: Trial) -> bool:
    return trial.failure is None or trial.failure.mistake in MANNERS
