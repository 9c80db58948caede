"""The worlds that checks of planning are run in. The textbook's own would hide most mistakes."""

from collections.abc import Iterator

import numpy as np

from rl_helpers.checks.exercise import Given
from rl_helpers.worlds.arrays import Floats
from rl_helpers.worlds.mdp import MDP
from rl_helpers.worlds.random_mdps import random_mdp

RISING, FALLING, MIXED = (0.5, 5.0), (-5.0, -0.5), (-5.0, 5.0)


def some_gamma(rng: np.random.Generator) -> float:
    return round(rng.uniform(0.55, 0.9), 2)


def varied_mdps(rng: np.random.Generator) -> Iterator[MDP]:
    """Small to large; deterministic and not; all signs of reward; gamma of 0, 1 and between.

    Every policy ends in those with gamma = 1. Worlds without an end come last, since that is
    where a wrong answer may hang.
    """
    for n_states, n_actions, branching, rewards, gamma, episodic in [
        (3, 2, 2, MIXED, some_gamma(rng), True),
        (3, 2, 2, RISING, some_gamma(rng), True),
        (3, 2, 2, FALLING, some_gamma(rng), True),
        (4, 2, 1, MIXED, some_gamma(rng), True),
        (4, 3, 2, FALLING, 1.0, True),
        (5, 2, 3, RISING, 1.0, True),
        (4, 4, 2, MIXED, 0.0, True),
        (6, 1, 2, MIXED, some_gamma(rng), True),
        (7, 3, 3, MIXED, some_gamma(rng), True),
        (8, 3, 2, FALLING, some_gamma(rng), True),
        (10, 4, 2, MIXED, some_gamma(rng), True),
        (4, 2, 6, MIXED, some_gamma(rng), False),  # one next state with several rewards
        (5, 3, 2, RISING, some_gamma(rng), False),
        (6, 3, 2, FALLING, some_gamma(rng), False),
    ]:
        yield random_mdp(
            n_states,
            n_actions,
            rng=rng,
            gamma=gamma,
            branching=branching,
            rewards=rewards,
            episodic=episodic,
        )


def some_values(mdp: MDP, rng: np.random.Generator) -> Floats:
    """Arbitrary values, with the sign of the world's rewards if those have one, and 0 at ends."""
    low, high = (-9 * (mdp.R.min() < 0), 9 * (mdp.R.max() > 0))
    return np.where(mdp.terminal, 0.0, rng.uniform(low, high, mdp.n_states).round(1))


def some_policy(mdp: MDP, rng: np.random.Generator) -> Floats:
    """A policy that is far from uniform, and gives every action a chance."""
    leanings = rng.dirichlet(np.full(mdp.n_actions, 0.7), mdp.n_states)
    return (1 + rng.multinomial(20 - mdp.n_actions, leanings)) / 20


def close_calls(rng: np.random.Generator) -> Iterator[tuple[MDP, Floats]]:
    """Worlds and values in which a reward now just beats a value later in state 0, or just loses.

    A choice in a random world can come out right under a wrong discount. These cannot both do so.
    """
    gamma, now = some_gamma(rng), float(rng.integers(2, 9))
    now_or_later = MDP([[[(1.0, 2, now)], [(1.0, 1, 0.0)]], [[(1.0, 2, 1.0)]] * 2, []], gamma, [2])
    for later in (now * (1 + 1 / gamma) / 2, now / gamma + 1):
        yield now_or_later, np.array([0, round(later, 2), 0])


def at_the_end(rng: np.random.Generator) -> Given:
    """A world, its values and its terminal state, which every sweep asks about too."""
    mdp = random_mdp(3, 2, rng=rng, gamma=some_gamma(rng), episodic=True)
    return {"mdp": mdp, "V": some_values(mdp, rng), "s": int(mdp.terminal.argmax())}


def with_twin_actions(mdp: MDP) -> MDP:
    """The same world with every action offered twice, so that every best action ties."""
    table = [[mdp.outcomes(s, a) for a in [*mdp.actions] * 2] for s in mdp.states]
    return MDP(table, mdp.gamma, np.flatnonzero(mdp.terminal), mdp.start)


def moving_states(mdp: MDP) -> list[int]:
    return np.flatnonzero(~mdp.terminal).tolist()
