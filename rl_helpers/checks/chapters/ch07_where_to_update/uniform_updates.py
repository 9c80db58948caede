"""Every pair in turn."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from rl_helpers.algorithms import update_order
from rl_helpers.checks.cases.lent_updates import BUDGET, Pair, ignored, read_pair, require_budget
from rl_helpers.checks.cases.mdp_cases import moving_states
from rl_helpers.checks.exercise import Answer, Case, Exercise, Given, Mistake, Trial
from rl_helpers.checks.failures import Wrong
from rl_helpers.worlds.mdp import MDP
from rl_helpers.worlds.random_mdps import random_mdp


def _sweeping_budgets(rng: np.random.Generator) -> Iterator[Case]:
    for n_states, n_actions, episodic, budget in [
        (3, 2, True, 4),
        (3, 2, False, 9),
        (4, 3, True, 2),
        (4, 3, True, 31),
        (3, 2, True, 0),
        (7, 1, True, 20),
        (9, 4, True, 150),
    ]:
        mdp = random_mdp(n_states, n_actions, rng=rng, episodic=episodic)
        yield Case({"mdp": mdp, "budget": budget})
    yield Case(
        {"mdp": MDP([[], [[(1.0, 0, 1)]], [], [[(1.0, 2, 1)]]], 0.9, [0, 2], 1), "budget": 5}
    )


def _watch_sweeps(answer: Answer, given: Given) -> list[Pair]:
    mdp, budget = given["mdp"], given["budget"]
    pairs: list[Pair] = []

    def update(s: int, a: int) -> None:
        pairs.append(read_pair(mdp, s, a))
        if len(pairs) > budget:
            require_budget(pairs, budget)

    answer(mdp, update, budget)
    return pairs


def _terminal_updates(case: Case, pairs: list[Pair]) -> list[int]:
    return [s for s, _ in pairs if case.given["mdp"].terminal[s]]


def _verify_sweeps(case: Case, pairs: list[Pair]) -> None:
    mdp = case.given["mdp"]
    shown = {"Your updates, as (s, a)": pairs}
    for s in _terminal_updates(case, pairs)[:1]:
        raise Wrong(f"You update state {s}, which is terminal.", exhibits=shown)
    require_budget(pairs, case.given["budget"])
    everything = [(s, a) for s in moving_states(mdp) for a in mdp.actions]
    for begin in range(0, len(pairs), len(everything)):
        sweep = Counter(pairs[begin : begin + len(everything)])
        again, times = sweep.most_common(1)[0]
        if times > 1:
            waiting = next(pair for pair in everything if pair not in sweep)
            finding = f"The pair {again} gets a further update while {waiting} is still waiting."
            raise Wrong(finding, exhibits=shown)


def _always_real_pairs(trials: Sequence[Trial]) -> bool:
    """Numbers that are no pair of the world can be a terminal state, or repeat, by accident."""
    return all(trial.observed is not None for trial in trials)


def _any_terminal(trials: Sequence[Trial]) -> bool:
    return any(_terminal_updates(trial.case, trial.observed) for trial in trials)


EXERCISE = Exercise(
    "uniform_updates",
    update_order.uniform_updates,
    _sweeping_budgets,
    read=ignored,
    observe=_watch_sweeps,
    verify=_verify_sweeps,
    mistakes=[
        BUDGET,
        Mistake(
            "terminal-updated",
            "Some of your budget goes to terminal states. Their values are 0 and stay so, and an "
            "update spent there would make the comparison unfair.",
            symptom=lambda trials: _always_real_pairs(trials) and _any_terminal(trials),
        ),
        Mistake(
            "uneven",
            "Your pairs do not take turns. A sweep updates every pair once, with every action of "
            "every non-terminal state, before any pair is updated again.",
            symptom=lambda trials: _always_real_pairs(trials) and not _any_terminal(trials),
        ),
    ],
)
