"""Naming the mistake behind a set of trials. A wrong name is worse than none."""

from collections import Counter
from collections.abc import Sequence

from rl_helpers.checks.comparing import same
from rl_helpers.checks.exercise import Answer, Exercise, Mistake, Trial
from rl_helpers.checks.failures import Borrowed, Crashed, Stopped
from rl_helpers.checks.trials import IGNORES_RNG, INPUT_CHANGED, MANNERS, run_trial

BORROWED = Mistake(
    "calls-reference",
    "Calling the reference version of an exercise earns nothing for that exercise: write the "
    "steps yourself. You may call the reference versions of earlier exercises.",
)
CHANGES_INPUT = Mistake(
    INPUT_CHANGED,
    "Your function changes something that belongs to its caller, who may still need it. Work on "
    "a copy. Remember that `b = a` makes no copy: it gives the same object a second name.",
)
OWN_RANDOMNESS = Mistake(
    IGNORES_RNG,
    "Some of your chance does not come from `rng`, so nobody could repeat an experiment by giving "
    "the same seed. `np.random.choice`, the `random` module and a new generator all have a state "
    "of their own. Draw from the `rng` that you are given.",
)
_LOOKALIKE_SECONDS = 1.0


def diagnose(exercise: Exercise, trials: Sequence[Trial]) -> tuple[Mistake | None, Trial]:
    """The mistake, if the evidence points to exactly one, and the smallest case that shows it."""
    failures = [(trial, trial.failure) for trial in trials if trial.failure]
    failures = [pair for pair in failures if pair[1].mistake not in MANNERS] or failures
    if isinstance(trials[-1].failure, Borrowed):
        return BORROWED, trials[-1]

    known = {
        mistake.name: mistake for mistake in (CHANGES_INPUT, OWN_RANDOMNESS, *exercise.mistakes)
    }
    named = Counter(failure.mistake for _, failure in failures if failure.mistake)
    if named:
        name = named.most_common(1)[0][0]
        return known[name], next(trial for trial, failure in failures if failure.mistake == name)

    suspects = [m for m in exercise.mistakes if _looks_like(exercise, m, trials)] or [
        m for m in exercise.mistakes if m.symptom and m.symptom(trials)
    ]
    return suspects[0] if len(suspects) == 1 else None, failures[0][0]


def _looks_like(exercise: Exercise, mistake: Mistake, trials: Sequence[Trial]) -> bool:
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
        other = run_trial(exercise, lookalike, trial.case, _LOOKALIKE_SECONDS)
        if _is_right(trial) and _is_right(other):
            return True
        if trial.observed is None or other.observed is None:
            return False
        if trial is evidence[0] and _is_right(other):
            return False
        return same(trial.observed, other.observed, exercise.tolerance)

    return any(
        all(agrees(lookalike, trial) for trial in evidence)
        for lookalike in exercise.lookalikes(mistake)
    )


def _is_right(trial: Trial) -> bool:
    return trial.failure is None or trial.failure.mistake in MANNERS
