"""The commonest way to recognise a mistake: by the kind of case that it fails."""

from collections.abc import Callable, Sequence

from rl_helpers.checks.exercise import Trial


def fails_only(
    tag: str, sign: Callable[[Trial], bool] = lambda trial: True
) -> Callable[[Sequence[Trial]], bool]:
    """A symptom: untagged cases pass, and every failure is in a tagged one and shows the sign."""

    def symptom(trials: Sequence[Trial]) -> bool:
        untagged_tried = any(tag not in trial.case.tags for trial in trials)
        failed = [trial for trial in trials if trial.failure]
        return untagged_tried and all(tag in trial.case.tags and sign(trial) for trial in failed)

    return symptom
