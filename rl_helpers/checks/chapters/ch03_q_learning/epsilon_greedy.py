"""ε-greedy."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from rl_helpers.algorithms.exploration import epsilon_greedy
from rl_helpers.checks import reading
from rl_helpers.checks.cases.exploring import (
    Chances,
    epsilon_greedy_chances,
    exploring_mistakes,
    mix,
)
from rl_helpers.checks.cases.symptoms import fails_only
from rl_helpers.checks.exercise import Answer, Case, Exercise, Given, Mistake, Trial
from rl_helpers.checks.failures import Unreadable
from rl_helpers.checks.frequencies import Counts, fits, require_frequencies

_DRAWS = 1500


def _action_values(rng: np.random.Generator) -> Iterator[Case]:
    def case(q: Any, epsilon: float, note: str = "", *tags: str) -> Case:
        given = {"q": rng.permutation(q).astype(float), "epsilon": epsilon, "rng": rng.spawn(1)[0]}
        return Case(given, note, tags)

    a, b, c = np.sort(rng.choice(np.arange(1, 90), 3, replace=False)) / 10
    yield case([a, b, c], 0.0)
    yield case([a, b, c], 1.0)
    yield case([a, b], 0.7)
    yield case([-a, -b, -c], 0.3, "All the values are negative here.")
    yield case([a, c, c, b], 0.0, "Two actions tie for best.")
    yield case([a, c, c, c, b], 0.2, "Three actions tie for best.")
    yield case([0, 0, 0, 0], 0.1, "All the actions tie.")
    yield case([a / 1e12, b / 1e12, 0], 0.0, "The values are tiny, but they are not equal.", "tiny")
    close = [1, 1 + 1e-13, 1 - 1e-13]
    yield case(close, 0.0, "The values print alike, but they differ by 1e-13.", "tiny")


def _draw_many(answer: Answer, given: Given) -> Counts:
    q, epsilon, rng = given.values()
    is_certain = epsilon == 0 and np.sum(q == q.max()) == 1
    return Counts(answer(q, epsilon, rng) for _ in range(_DRAWS // 2 if is_certain else _DRAWS))


def _chances_in(case: Case, rule: Chances) -> dict[int, float]:
    q = case.given["q"]
    return dict(enumerate(rule((q == q.max()).tolist(), case.given["epsilon"])))


def _verify_draws(case: Case, counts: Counts) -> None:
    require_frequencies(counts, _chances_in(case, epsilon_greedy_chances), "action")


def _one_draw_repeated(trials: Sequence[Trial]) -> bool:
    """Each case gets one action: a best one if ε is 0, but not always the first or last best."""
    if not all(trial.observed is not None and len(trial.observed) == 1 for trial in trials):
        return False
    choices = [
        (next(iter(x.observed)), np.flatnonzero(q == q.max()), x.case.given["epsilon"])
        for x in trials
        for q in [x.case.given["q"]]
    ]
    return all(a in best for a, best, epsilon in choices if epsilon == 0) and all(
        any(a != best[end] for a, best, _ in choices) for end in (0, -1)
    )


def _read_action(result: Any, given: Given) -> int:
    try:
        return reading.index(result, len(given["q"]), "an action")
    except Unreadable as failure:
        if isinstance(result, float) and result in given["q"]:
            failure.mistake = "value-for-action"
        raise


def _drawn_by(rule: Chances) -> Callable[[Sequence[Trial]], bool]:
    return lambda trials: all(
        x.observed is not None and fits(x.observed, _chances_in(x.case, rule)) for x in trials
    )


def _all_but_the_last(best: Sequence[bool], epsilon: float) -> list[float]:
    return mix(best, [True] * (len(best) - 1) + [False], epsilon)


def _place_among_the_best(best: Sequence[bool], epsilon: float) -> list[float]:
    return epsilon_greedy_chances(sorted(best, reverse=True), epsilon)


EXERCISE = Exercise(
    "epsilon_greedy",
    epsilon_greedy,
    _action_values,
    read=_read_action,
    observe=_draw_many,
    verify=_verify_draws,
    mistakes=[
        *exploring_mistakes(
            lambda trial, rule: fits(trial.observed, _chances_in(trial.case, rule))
        ),
        Mistake(
            "same-draw-every-time",
            "With the same values, every call of yours gives the same action. Do you seed a "
            "generator inside the function? It would start afresh each time; `rng` carries on.",
            symptom=_one_draw_repeated,
        ),
        Mistake(
            "value-for-action",
            "You return one of the values in `q`. An action is a position in `q`, so draw among "
            "the positions.",
        ),
        Mistake(
            "last-action-unexplored",
            "You never explore the last action. Is your range one short? `rng.integers(n)` already "
            "stops at n − 1.",
            symptom=_drawn_by(_all_but_the_last),
        ),
        Mistake(
            "place-for-action",
            "You draw a place in your list of best actions, and return that place. Return the "
            "action that stands there.",
            symptom=_drawn_by(_place_among_the_best),
        ),
        Mistake(
            "near-ties",
            "You go wrong only where the values are very close. A tolerance, rounding or added "
            "noise would do that. Far from a reward all the values are tiny, and their differences "
            "still point the way: compare them exactly.",
            symptom=fails_only("tiny", lambda trial: len(trial.observed or ()) > 1),
        ),
    ],
)
