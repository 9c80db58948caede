"""Average the returns."""

from collections.abc import Iterator, Sequence

import numpy as np

from rl_helpers.algorithms import monte_carlo
from rl_helpers.checks import reading
from rl_helpers.checks.cases.crashes import nothing_to_divide
from rl_helpers.checks.cases.experience_cases import random_episodes, some_reward
from rl_helpers.checks.cases.mdp_cases import some_gamma
from rl_helpers.checks.comparing import same
from rl_helpers.checks.exercise import Case, Exercise, Mistake
from rl_helpers.checks.failures import Wrong
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.arrays import Floats
from rl_helpers.worlds.experience import Episode
from rl_helpers.worlds.random_mdps import random_mdp


def _model(
    episodes: Sequence[Episode], n_states: int, gamma: float, first_visit: bool = True
) -> Floats:
    returns: list[list[float]] = [[] for _ in range(n_states)]
    for episode in episodes:
        G, visits = 0.0, []
        for s, _, r, _, _ in reversed(episode):
            G = r + gamma * G
            visits.append((s, G))
        # A dict keeps each state's last entry, and we have walked backwards.
        for s, G in dict(visits).items() if first_visit else visits:
            returns[s].append(G)
    return np.array([sum(found) / len(found) if found else 0.0 for found in returns])


def _monte_carlo_values(episodes: Sequence[Episode], n_states: int, gamma: float) -> Floats:
    return monte_carlo.average_returns(episodes, n_states, gamma)


def _batches(rng: np.random.Generator) -> Iterator[Case]:
    def along(*path: int) -> Episode:
        return [(s, 0, some_reward(rng), s2, s2 == path[-1]) for s, s2 in zip(path, path[1:])]

    def case(episodes: list[Episode], n_states: int, gamma: float, note: str = "") -> Case:
        return Case({"episodes": episodes, "n_states": n_states, "gamma": gamma}, note)

    yield case([along(0, 1, 2), along(1, 2)], 3, some_gamma(rng))
    yield case([along(0, 1, 2, 4), along(0, 2, 4), along(1, 4)], 5, some_gamma(rng))
    yield case([along(0, 1, 0, 1, 2), along(1, 0, 2)], 3, some_gamma(rng), "States are revisited.")
    for gamma in (1.0, 0.0, some_gamma(rng)):
        mdp = random_mdp(5, 2, rng=rng, episodic=True)
        yield case(random_episodes(mdp, 6, rng), 5, gamma)


def _verify_means(case: Case, V: Floats) -> None:
    episodes, n_states, gamma = case.given.values()
    first, every = (
        monte_carlo.average_returns(episodes, n_states, gamma, x) for x in (True, False)
    )
    if not (same(V, first, 1e-3) or same(V, every, 1e-3)):
        also = {} if same(first, every) else {"Right too, counting every visit": every}
        finding = "Your values are not the mean returns."
        raise Wrong(finding, exhibits=also, expected=first, actual=V)


def _either_visit(*old_and_new: str) -> list[Edit]:
    return [
        Edit(*old_and_new, "bool = True", f"bool = {first}", of=_model) for first in (True, False)
    ]


_RETURN, _MEAN = "G = r + gamma * G", "sum(found) / len(found)"

_COUNTED = "dict(visits).items() if first_visit else visits"

EXERCISE = Exercise(
    "monte_carlo_values",
    _monte_carlo_values,
    _batches,
    read=lambda result, given: reading.numbers(
        result, (given["n_states"],), f"one value for each of the {given['n_states']} states"
    ),
    verify=_verify_means,
    off_limits=[monte_carlo.average_returns],
    mistakes=[
        Mistake(
            "undiscounted",
            "You add the rewards up in full. A reward that comes k steps after the first is worth "
            "γᵏ of itself.",
            like=_either_visit(_RETURN, "G = r + G"),
        ),
        Mistake(
            "discounted-reward",
            "Even the first reward of your return is discounted. It involves no waiting: γ "
            "belongs to what comes after it.",
            like=_either_visit(_RETURN, "G = gamma * (r + G)"),
        ),
        Mistake(
            "one-reward",
            "You average the reward of a single step. A return has all the rewards from there to "
            "the end of the episode.",
            like=_either_visit(_RETURN, "G = r"),
        ),
        Mistake(
            "rewards-before",
            "You credit a state with the rewards that came before it. Its return is what follows "
            "it. If you build G up step by step, walk through the episode from its end.",
            like=_either_visit("reversed(episode)", "episode"),
        ),
        Mistake(
            "return-not-reset",
            "Each episode's return carries on from that of the episode before. Nothing follows the "
            "end of an episode, so G starts from 0 in each.",
            like=_either_visit(
                "    for episode in",
                "    G = 0.0\n    for episode in",
                "G, visits = 0.0, []",
                "visits = []",
            ),
        ),
        Mistake(
            "discounted-from-the-start",
            "You discount each reward by its time since the episode began. A state's return counts "
            "time from the visit to that state, so its first reward is not discounted at all.",
            like=_either_visit("(s, G))", "(s, G * gamma ** (len(episode) - 1 - len(visits))))"),
        ),
        Mistake(
            "whole-episode-return",
            "Every state is credited with the return of the whole episode. Its own return begins "
            "with the step that leaves it.",
            like=_either_visit(".append(G)", ".append(visits[-1][1])"),
        ),
        Mistake(
            "start-states-only",
            "Only the state in which an episode starts learns from it. Every state along the way "
            "is followed by a return of its own.",
            like=_either_visit(_COUNTED, "visits[-1:]")[:1],
        ),
        Mistake(
            "last-visit",
            "Where a state is revisited, you count its last visit. (If you walk backwards, that "
            "is the one that you meet first.) Last visits are a biased sample, since the state "
            "never comes again. Count the first visit, or all of them.",
            like=_either_visit(_COUNTED, "dict(visits[::-1]).items()")[:1],
        ),
        Mistake(
            "summed-returns",
            "You add up each state's returns. Its value is their mean.",
            like=_either_visit(_MEAN, "sum(found)"),
        ),
        Mistake(
            "divided-by-all-episodes",
            "You divide by the number of episodes, but some of them never visit the state. Divide "
            "by the number of returns that the state itself has collected.",
            like=_either_visit(_MEAN, "sum(found) / len(episodes)"),
        ),
        nothing_to_divide(
            "You divide by zero, or end up with `nan`. Do you take the mean of no returns, for a "
            "state that no step leaves? Give such a state the value 0.",
            *_either_visit("else 0.0", "else np.nan"),
        ),
    ],
)
