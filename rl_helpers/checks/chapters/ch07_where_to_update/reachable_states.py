"""Where a policy can go."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from rl_helpers.algorithms import real_time_dp
from rl_helpers.checks import reading
from rl_helpers.checks.cases.mdp_cases import varied_mdps
from rl_helpers.checks.cases.state_lists import read_states
from rl_helpers.checks.exercise import Case, Exercise, Given, Mistake
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.arrays import Ints
from rl_helpers.worlds.mdp import MDP


def _model(mdp: MDP, policy: Ints) -> set[int]:
    found, waiting = {mdp.start}, [mdp.start]
    while waiting:
        s = waiting.pop()
        for _, s2, _ in mdp.outcomes(s, policy[s]):
            if s2 not in found:
                found.add(s2)
                waiting.append(s2)
    return found


def _policy_with_its_own_region(
    rng: np.random.Generator, size: int, outside: int, loops: bool, rare: float = 0.05
) -> Case:
    """The policy reaches the first `size` states of a shuffled list, the last of them terminal."""
    order = rng.permutation(size + outside).tolist()
    policy = rng.integers(2, size=len(order))
    table: dict[int, list[list[tuple[float, int, float]]]] = {}
    for place, s in enumerate(order):
        # The unlikely outcome is the only way onwards, and may be listed first or last.
        aside = order[rng.integers(place + 1) if loops else size - 1]
        onward = order[(place + 1) % len(order)]
        own = [(1 - rare, aside, 0.0), (rare, onward, 0.0)][:: (-1) ** place]
        other = [(1.0, order[rng.integers(size, len(order))], 0.0)]
        table[s] = [other, own] if policy[s] else [own, other]
    return Case({"mdp": MDP(table, 0.9, [order[size - 1]], order[0]), "policy": policy})


def _policies(rng: np.random.Generator) -> Iterator[Case]:
    for size, outside, loops in [(3, 1, False), (5, 2, False), (4, 2, True), (14, 6, True)]:
        yield _policy_with_its_own_region(rng, size, outside, loops)
    yield _policy_with_its_own_region(rng, 3, 1, False, rare=1e-4)
    for mdp in varied_mdps(rng):
        yield Case({"mdp": mdp, "policy": rng.integers(mdp.n_actions, size=mdp.n_states)})


def _read_reachable(result: Any, given: Given) -> list[int]:
    mdp = given["mdp"]
    result = list(result) if isinstance(result, Iterator) else result
    if reading.as_array(result) is not None and np.asarray(result).dtype == bool:  # a mask
        result = np.flatnonzero(result)
    return sorted(set(read_states(result, mdp, "a set of states")))


def _one_pass(mdp: MDP, policy: Ints) -> set[int]:
    found = {mdp.start}
    for s in mdp.states:
        if s in found:
            found |= {s2 for _, s2, _ in mdp.outcomes(s, policy[s])}
    return found


_OUTCOMES = "mdp.outcomes(s, policy[s])"

EXERCISE = Exercise(
    "reachable_states",
    real_time_dp.reachable_states,
    _policies,
    read=_read_reachable,
    model=_model,
    mistakes=[
        Mistake(
            "every-action",
            "You follow every action. Only the policy's own action in each state leads anywhere.",
            like=[Edit(_OUTCOMES, "[x for a in mdp.actions for x in mdp.outcomes(s, a)]")],
        ),
        Mistake(
            "one-outcome",
            "You follow one outcome of each action. Every outcome can happen, however unlikely, "
            "and the policy must know what to do afterwards.",
            like=[Edit(_OUTCOMES, x) for x in (f"[max({_OUTCOMES})]", f"{_OUTCOMES}[:1]")],
        ),
        Mistake(
            "stops-early",
            "You stop before everything is found. Each newly found state has successors of its "
            "own, so go on until no found state is left unexamined.",
            like=[Edit("waiting.append(s2)", "pass"), _one_pass],
        ),
        Mistake(
            "start-left-out",
            "The start is missing, unless the policy happens to come back to it. It counts too.",
            like=[Edit("{mdp.start}", "set()")],
        ),
        Mistake(
            "terminal-left-out",
            "You leave out the terminal states. Here they count as reachable like any other.",
            like=[Edit("if s2 not in found", "if s2 not in found and not mdp.terminal[s2]")],
        ),
        Mistake(
            "starts-at-zero",
            "You search from state 0. Episodes begin in `mdp.start`, which can be any state.",
            like=[Edit("{mdp.start}, [mdp.start]", "{0}, [0]")],
        ),
    ],
)
