from collections import defaultdict

import numpy as np

import rl_helpers as rl
from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch03_q_learning._shared import (
    FAULTY_AGENTS,
    q_learning_plainly,
    sarsa_plainly,
    shuffle_with_the_standard_library,
    with_faulty_choices,
)
from tests.harness.answers import Answers


def q_learning_in_one_loop(env, episodes, alpha, epsilon, rng):
    Q, s = defaultdict(float), env.reset()
    while episodes:
        row = [Q[s, a] for a in range(env.n_actions)]
        a = shuffle_with_the_standard_library(row, epsilon, rng)
        s2, r, *flags = env.step(a)
        best = max(Q[s2, b] for b in range(env.n_actions))
        Q[s, a] += alpha * (r + env.gamma * best * (not flags[0]) - Q[s, a])
        s, episodes = (env.reset(), episodes - 1) if any(flags) else (s2, episodes)
    return [[Q[s, a] for a in range(env.n_actions)] for s in range(env.n_states)]


_SECOND_DRAW = "a2 = pick(Q[s2], epsilon, rng)\n            target ="


epsilon_greedy = rl.reference.epsilon_greedy


def q_learning_by_the_pseudocode(env, episodes, alpha, epsilon, rng):
    Q = np.zeros((env.n_states, env.n_actions))
    for _ in range(episodes):
        s = env.reset()
        done = False
        while not done:
            a = epsilon_greedy(Q[s], epsilon, rng)
            s2, r, terminated, truncated = env.step(a)
            if terminated:  # noqa: SIM108
                target = r
            else:
                target = r + env.gamma * np.max(Q[s2])
            Q[s, a] += alpha * (target - Q[s, a])
            s = s2
            done = terminated or truncated
    return Q


def q_learning_written_out(env, episodes, alpha, epsilon, rng):
    Q = np.zeros((env.n_states, env.n_actions))
    for _ in range(episodes):
        s = env.reset()
        done = False
        while not done:
            if rng.random() < epsilon:
                a = rng.integers(env.n_actions)
            else:
                a = rng.choice(np.flatnonzero(Q[s] == np.max(Q[s])))
            s2, r, terminated, truncated = env.step(a)
            if terminated:  # noqa: SIM108
                target = r
            else:
                target = r + env.gamma * np.max(Q[s2])
            Q[s, a] += alpha * (target - Q[s, a])
            s = s2
            done = terminated or truncated
    return Q


ANSWERS = Answers(
    right=[
        q_learning_plainly,
        q_learning_in_one_loop,
        q_learning_by_the_pseudocode,
        q_learning_written_out,
    ],
    wrong=[
        *FAULTY_AGENTS,
        *with_faulty_choices(q_learning_plainly),
        ("sarsa-target", sarsa_plainly),
        ("sarsa-target", Edit("target =", _SECOND_DRAW, "Q[s2].max()", "Q[s2, a2]")),
        ("argmax-for-max", Edit(".max()", ".argmax()")),
        ("calls-reference", lambda env, n, a, e, rng: rl.q_learning(env, episodes=n, rng=rng)),
        ("state-not-advanced", Edit("s = s2", "pass")),
        ("chooses-too-soon", Edit("Q[s2, a2]", "max(Q[s2])", of=sarsa_plainly)),
        *((None, Edit("Q[s2].max()", x)) for x in ("Q[s2].min()", "Q[s2, a]", "Q[s2, 0]")),
        (None, Edit("Q[s2].max()", "rng.choice(Q[s2])")),
    ],
)
