"""A stream of samples."""

from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from typing import Any

import numpy as np

from rl_helpers.algorithms import update_targets
from rl_helpers.checks import reading
from rl_helpers.checks.exercise import Answer, Case, Exercise, Given, Mistake, Trial
from rl_helpers.checks.failures import Wrong
from rl_helpers.checks.frequencies import Counts, plausible, require_frequencies
from rl_helpers.worlds.arrays import Floats

_CALLS = 600


def _pairs_to_sample(rng: np.random.Generator) -> Iterator[Case]:
    for b, updates in [(3, 3), (2, 5), (1, 3), (4, 1), (5, 12)]:
        # Far apart and unevenly spaced, so that each draw can be read back from the estimates.
        targets = rng.permutation([-47, -20, 13, 31, 64])[:b] + rng.random(b).round(1)
        yield Case({"targets": targets, "updates": updates, "rng": rng.spawn(1)[0]})


def _read_estimates(result: Any, given: Given) -> Floats:
    updates = given["updates"]
    return reading.numbers(result, (updates,), f"the {updates} estimates, one for each update")


def _many_runs(answer: Answer, given: Given) -> Floats:
    return np.array([answer(*given.values()) for _ in range(_CALLS)])


def _draws(estimates: Floats, targets: Floats, step_sizes: Floats | float) -> np.ndarray | None:
    """Which target each update went towards, if these step sizes explain the estimates."""
    before = np.pad(estimates[:, :-1], ((0, 0), (1, 0)))
    gaps = np.abs((before + (estimates - before) / step_sizes)[..., None] - targets)
    return gaps.argmin(axis=-1) if (gaps.min(axis=-1) < 0.02).all() else None


def _in_every_case(
    fits: Callable[[Floats, Floats, Floats], bool],
) -> Callable[[Sequence[Trial]], bool]:
    """A symptom, from a test of the estimates, the targets and the updates' numbers 1, 2, ..."""

    def shows(trial: Trial) -> bool:
        t = np.arange(1.0, trial.case.given["updates"] + 1)
        with np.errstate(all="ignore"):
            return trial.observed is not None and fits(
                trial.observed, trial.case.given["targets"], t
            )

    return lambda trials: all(map(shows, trials))


def _steps_off_by_one(estimates: Floats, targets: Floats, t: Floats) -> bool:
    return _draws(estimates, targets, 1 / (t + 1)) is not None


def _constant_steps(estimates: Floats, targets: Floats, t: Floats) -> bool:
    return any(_draws(estimates, targets, x) is not None for x in estimates[0, 0] / targets)


def _sums(estimates: Floats, targets: Floats, t: Floats) -> bool:
    return _draws(estimates / t, targets, 1 / t) is not None


def _mean_of_all(estimates: Floats, targets: Floats, t: Floats) -> bool:
    return np.allclose(estimates, targets.mean(), atol=1e-3)


def _means_of_places(estimates: Floats, targets: Floats, t: Floats) -> bool:
    places = _draws(estimates, np.arange(len(targets), dtype=float), 1 / t)
    return places is not None and len(np.unique(places)) == len(targets)


def _verify_estimates(case: Case, estimates: Floats) -> None:
    targets, updates = case.given["targets"], case.given["updates"]
    step_sizes = 1 / np.arange(1, updates + 1)
    draws = _draws(estimates, targets, step_sizes)
    if draws is None:
        raise Wrong(
            "No sequence of draws from `targets` has these running means.",
            actual=next(row for row in estimates if _draws(row[None], targets, step_sizes) is None),
        )
    if len(targets) == 1:
        return
    if (draws == draws[0]).all() and np.ptp(draws):
        finding = f"All {_CALLS} calls gave the same estimates."
        raise Wrong(finding, actual=estimates[0], mistake="not-random")
    chance = 1 / len(targets)
    counts = Counts(targets[draws].ravel().tolist())
    require_frequencies(counts, dict.fromkeys(targets.tolist(), chance), "target")
    for early, late in combinations(range(updates), 2):
        repeats = int((draws[:, early] == draws[:, late]).sum())
        if not plausible(repeats, _CALLS, chance):
            raise Wrong(
                f"Updates {early + 1} and {late + 1} drew the same target in {repeats} of {_CALLS} "
                f"calls. Independent draws would do so in about {chance * _CALLS:.0f}.",
                mistake=_faulty_draws(draws, len(targets)),
            )


def _faulty_draws(draws: np.ndarray, b: int) -> str | None:
    if (draws == draws[:, :1]).all():
        return "one-draw"
    all_differ = np.diff(np.sort(draws[:, :b])).all()
    return "without-replacement" if b > 2 and all_differ else None


EXERCISE = Exercise(
    "running_estimates",
    update_targets.running_estimates,
    _pairs_to_sample,
    read=_read_estimates,
    observe=_many_runs,
    verify=_verify_estimates,
    demands_rng=True,
    mistakes=[
        Mistake(
            "step-size-off-by-one",
            "Your step sizes are 1/2, 1/3, 1/4, so the starting value counts as a sample. The "
            "first update should replace it altogether.",
            symptom=_in_every_case(_steps_off_by_one),
        ),
        Mistake(
            "constant-step-size",
            "Your step size never shrinks, so recent draws outweigh earlier ones and the estimate "
            "cannot settle. Update number t takes a step of 1/t.",
            symptom=_in_every_case(_constant_steps),
        ),
        Mistake(
            "sums-for-means",
            "You report the sum of the draws so far. The estimate is their mean.",
            symptom=_in_every_case(_sums),
        ),
        Mistake(
            "expected-update",
            "You average all the targets, which is the expected update. A sample update sees only "
            "the one target that it draws.",
            symptom=_in_every_case(_mean_of_all),
        ),
        Mistake(
            "place-for-target",
            "You average the places that you draw, 0, 1, 2 and so on. Look up the target that "
            "stands in each place.",
            symptom=_in_every_case(_means_of_places),
        ),
        Mistake(
            "without-replacement",
            "No target comes up again until all the others have. A sample model has no memory: "
            "each draw is from all the targets, whatever came before.",
        ),
        Mistake("one-draw", "You draw once and reuse the result. Each update draws afresh."),
        Mistake(
            "not-random",
            "Your draws are the same at every call. Do you take the targets in turn, or seed a "
            "generator of your own? Draw each one from the `rng` that you are given.",
        ),
    ],
)
