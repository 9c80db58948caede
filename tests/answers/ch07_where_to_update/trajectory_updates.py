import numpy as np

import rl_helpers as rl
from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers

epsilon_greedy = rl.reference.epsilon_greedy


def trajectories_by_episode(env, Q, update, budget, epsilon, rng):
    made = 0
    while made < budget:
        s, done = env.reset(), False
        while not done and made < budget:
            a = rng.integers(env.n_actions) if rng.random() < epsilon else np.argmax(Q[s])
            update(s, a)
            made += 1
            s2, _, terminated, truncated = env.step(a)
            s, done = s2, terminated or truncated


def trajectories_stepping_first(env, Q, update, budget, epsilon, rng):
    s = None
    for _ in range(budget):
        s = env.reset() if s is None else s
        chances = np.full(env.n_actions, epsilon / env.n_actions)
        chances[Q[s, :].argmax()] += 1 - epsilon
        a = rng.multinomial(1, chances).argmax()
        s2, _, *ends = env.step(a)
        update(s, a)
        s = None if any(ends) else s2
    return Q


def trajectories_saving_the_last_step(env, Q, update, budget, epsilon, rng):
    choose, s = rl.reference.epsilon_greedy, env.reset()
    while True:
        update(s, a := choose(Q[s], epsilon, rng))
        if (budget := budget - 1) == 0:
            break
        s, _, terminated, truncated = env.step(a)
        if terminated or truncated:
            s = env.reset()


def trajectories_in_one_loop(env, Q, update, budget, epsilon, rng):
    s = env.reset()
    for _ in range(budget):
        a = epsilon_greedy(Q[s], epsilon, rng)
        update(s, a)
        s2, _r, terminated, truncated = env.step(a)
        if terminated or truncated:  # noqa: SIM108
            s = env.reset()
        else:
            s = s2


def trajectories_choosing_ahead(env, Q, update, budget, epsilon, rng):
    s = env.reset()
    a = epsilon_greedy(Q[s], epsilon, rng)
    for _ in range(budget):
        s2, _, terminated, truncated = env.step(a)
        s2 = env.reset() if terminated or truncated else s2
        a2 = epsilon_greedy(Q[s2], epsilon, rng)
        update(s, a)
        s, a = s2, a2


ANSWERS = Answers(
    right=[
        trajectories_by_episode,
        trajectories_stepping_first,
        trajectories_saving_the_last_step,
        trajectories_in_one_loop,
    ],
    wrong=[
        ("budget-miscounted", Edit("not done and made < budget", "not done")),
        ("budget-miscounted", Edit("while made < budget", "if made < budget")),
        ("no-new-episode", Edit("terminated or truncated", "terminated")),
        ("no-new-episode", Edit("terminated or truncated", "False")),
        ("episode-abandoned", Edit("terminated or truncated", "True")),
        ("off-the-trajectory", Edit("s, done = s2,", "s, done = s,")),
        ("frozen-policy", Edit("made = 0", "made, Q = 0, Q.copy()")),
        ("never-explores", Edit("rng.random() < epsilon", "False")),
        ("writes-to-q", Edit("update(s, a)", "Q[s, a] = update(s, a)")),
        (None, Edit("np.argmax", "np.argmin")),
        (None, Edit("< epsilon", "< epsilon / 2")),
        ("epsilon-reversed", Edit("< epsilon", "> epsilon")),
        (
            "explores-only-others",
            Edit("rng.integers(env.n_actions)", "rng.choice(np.argsort(Q[s])[:-1])"),
        ),
        (None, Edit("rng.integers(env.n_actions)", "0")),
        (None, trajectories_choosing_ahead),
        (
            None,
            Edit(
                "env.reset(), False", "env.reset(), False\n        old = Q.copy()", "Q[s]", "old[s]"
            ),
        ),
        (None, Edit("update(s, a)", "update(s, a / 1)")),
    ],
)
