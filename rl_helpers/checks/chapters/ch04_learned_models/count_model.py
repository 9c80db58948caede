"""Count."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from rl_helpers.algorithms import certainty_equivalence
from rl_helpers.algorithms.table_model import TableModel
from rl_helpers.checks import reading
from rl_helpers.checks.cases.crashes import NOTHING_UNSEEN, nothing_to_divide
from rl_helpers.checks.cases.experience_cases import some_reward
from rl_helpers.checks.comparing import same
from rl_helpers.checks.exercise import Case, Exercise, Given, Mistake
from rl_helpers.checks.failures import Unreadable, Wrong
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.arrays import Floats
from rl_helpers.worlds.experience import Transition


def _model(steps: Sequence[Transition], n_states: int, n_actions: int) -> tuple[Floats, Floats]:
    counts = np.zeros((n_states, n_actions, n_states))
    rewards = np.zeros((n_states, n_actions))
    for s, a, r, s2, _ in steps:
        counts[s, a, s2] += 1
        rewards[s, a] += r
    visits = np.maximum(counts.sum(axis=2), 1)
    return counts / visits[:, :, None], rewards / visits


def _logs(rng: np.random.Generator) -> Iterator[Case]:
    def case(moves: Sequence[Sequence[int]], n_states: int, n_actions: int) -> Case:
        steps = [(s, a, some_reward(rng), s2, s2 == n_states - 1) for s, a, s2 in moves]
        return Case({"steps": steps, "n_states": n_states, "n_actions": n_actions})

    yield case([(0, 0, 0), (0, 0, 1), (0, 0, 0), (0, 1, 0), (0, 1, 1)], 2, 2)
    yield case([(0, 1, 1), (1, 1, 0), (0, 1, 1), (1, 0, 2), (0, 1, 2)], 3, 2)
    for n_states, n_actions, length in ((3, 3, 12), (4, 1, 20), (5, 2, 80)):
        moves = rng.integers([n_states - 1, n_actions, n_states], size=(length, 3))
        yield case(moves.tolist(), n_states, n_actions)
    yield case([], 2, 1)
    endless = [(s, 0, some_reward(rng), s2, False) for s, s2 in pairwise([0, 1, 1, 0, 0, 1])]
    yield Case({"steps": endless, "n_states": 2, "n_actions": 1}, tags=(NOTHING_UNSEEN,))


def _read_counts(result: Any, given: Given) -> tuple[Floats, Floats]:
    P, R = reading.parts(result, "P", "R")
    if P is None or R is None:
        raise Unreadable("One of the two things that you return is `None`.", actual=result)
    S, A = given["n_states"], given["n_actions"]
    return (
        reading.numbers(P, (S, A, S), f"first `P`, of shape {(S, A, S)}"),
        reading.numbers(R, (S, A), f"second `R`, of shape {(S, A)}"),
    )


def _verify_counts(case: Case, model: tuple[Floats, Floats]) -> None:
    def lines(P: Floats, R: Floats) -> str:
        return "\n".join(
            f"P[{s}, {a}] = {' '.join(f'{p:.3f}' for p in P[s, a])}   R[{s}, {a}] = {R[s, a]:.3f}"
            for s, a in np.ndindex(R.shape)
        )

    expected = certainty_equivalence.count_model(*case.given.values())
    if not same(model, expected, 1e-3):
        finding = "Your model is not the one that these steps give."
        raise Wrong(finding, expected=lines(*expected), actual=lines(*model))


_SHARES, _MEANS = "counts / visits[:, :, None]", "rewards / visits"

_VISITS = "np.maximum(counts.sum(axis=2), 1)"

_LATEST = "counts[s, a] = 0; counts[s, a, s2] = 1"

EXERCISE = Exercise(
    "count_model",
    certainty_equivalence.count_model,
    _logs,
    read=_read_counts,
    verify=_verify_counts,
    off_limits=[TableModel],
    model=_model,
    mistakes=[
        Mistake(
            "latest-only",
            "Each step overwrites what its pair did before, so only the latest outcome is kept. "
            "That would do in a deterministic world. Here every visit is evidence: add them up.",
            like=[
                Edit("counts[s, a, s2] += 1", _LATEST, "] += r", "] = r"),
            ],
        ),
        Mistake(
            "latest-reward-only",
            "Your `P` is right, but each reward overwrites the one before. Add up all the rewards "
            "of a pair, and then divide by its visits.",
            like=[Edit("] += r", "] = r", _MEANS, "rewards"), Edit("] += r", "] = r")],
        ),
        Mistake(
            "one-visit-too-many",
            "You divide by one more than the visits, so no row of `P` sums to 1. If that is to "
            "avoid a division by zero, only the pairs that were never seen need such care.",
            like=[Edit(_VISITS, "counts.sum(axis=2) + 1")],
        ),
        Mistake(
            "wrong-axis",
            "Your counts are divided by the wrong totals. `P[s, a]` is a distribution over next "
            "states, so it is each of those rows that must sum to 1.",
            like=[
                Edit(_SHARES, f"counts / {total}")
                for axis in (0, 1, (1, 2), None)
                for sums in [f"counts.sum(axis={axis}, keepdims=True)"]
                for total in (f"np.maximum({sums}, 1)", sums)
            ]
            + [Edit(_SHARES, "counts / visits.T"), Edit(_SHARES, "counts / visits")]
            + [Edit("axis=2)", "axis=(1, 2))[:, None]")],
        ),
        Mistake(
            "summed-rewards",
            "Your `R` holds each pair's total reward, which grows with every visit. The model "
            "needs the mean reward of one visit.",
            like=[Edit(_MEANS, "rewards")],
        ),
        Mistake(
            "raw-counts",
            "Your `P` holds counts. To make probabilities of them, divide by the pair's visits.",
            like=[Edit(_SHARES, "counts"), Edit(_SHARES, "counts", _MEANS, "rewards")],
        ),
        Mistake(
            "repeats-lost",
            "A next state that was seen several times counts only once. Add 1 for every step. "
            "Beware that `counts[S, A, S2] += 1` with arrays of indices adds only once to a "
            "repeated entry; `np.add.at` adds each time.",
            like=[
                Edit("s2] += 1", "s2] = 1"),
                Edit("s2] += 1", "s2] = 1", "] += r", "] = r"),
            ],
        ),
        nothing_to_divide(
            "You divide by zero for a pair that was never seen. Its entries should stay 0.",
            Edit(_VISITS, "counts.sum(axis=2)"),
        ),
    ],
)
