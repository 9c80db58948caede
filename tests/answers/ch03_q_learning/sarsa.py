import numpy as np

import rl_helpers as rl
from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch03_q_learning._shared import (
    FAULTY_AGENTS,
    one_draw,
    q_learning_plainly,
    sarsa_plainly,
    shuffle_with_the_standard_library,
    with_faulty_choices,
)
from tests.harness.answers import Answers


def sarsa_one_step_behind(env, episodes, alpha, epsilon, rng):
    Q = [[0] * env.n_actions for _ in range(env.n_states)]
    for _ in range(episodes):
        s, waiting, terminated, truncated = env.reset(), None, False, False
        while True:
            a = None if terminated else shuffle_with_the_standard_library(Q[s], epsilon, rng)
            if waiting:
                row, b, r = waiting
                row[b] += alpha * (r + (0 if terminated else env.gamma * Q[s][a]) - row[b])
            if terminated or truncated:
                break
            s2, r, terminated, truncated = env.step(a)
            waiting, s = (Q[s], a, r), s2
    return Q


epsilon_greedy = rl.reference.epsilon_greedy


def sarsa_as_the_hints_say(env, episodes, alpha, epsilon, rng):
    Q = np.zeros((env.n_states, env.n_actions))
    for _ in range(episodes):
        s = env.reset()
        a = epsilon_greedy(Q[s], epsilon, rng)
        done = False
        while not done:
            s2, r, terminated, truncated = env.step(a)
            a2 = epsilon_greedy(Q[s2], epsilon, rng)
            if terminated:  # noqa: SIM108
                target = r
            else:
                target = r + env.gamma * Q[s2, a2]
            Q[s, a] += alpha * (target - Q[s, a])
            s, a = s2, a2
            done = terminated or truncated
    return Q


def sarsa_written_out(env, episodes, alpha, epsilon, rng):
    Q = np.zeros((env.n_states, env.n_actions))

    def choose(s):
        if rng.random() < epsilon:
            return rng.integers(env.n_actions)
        return rng.choice(np.flatnonzero(Q[s] == np.max(Q[s])))

    for _ in range(episodes):
        s = env.reset()
        a = choose(s)
        while True:
            s2, r, terminated, truncated = env.step(a)
            if terminated:
                Q[s, a] += alpha * (r - Q[s, a])
                break
            a2 = choose(s2)
            Q[s, a] += alpha * (r + env.gamma * Q[s2, a2] - Q[s, a])
            if truncated:
                break
            s, a = s2, a2
    return Q


def _after_truncation(action):
    return Edit("a2 = pick(", f"a2 = {action} if truncated else pick(")


ANSWERS = Answers(
    right=[
        sarsa_plainly,
        sarsa_one_step_behind,
        lambda *arguments: sarsa_plainly(*arguments, pick=one_draw).round(3).tolist(),
        sarsa_as_the_hints_say,
        sarsa_written_out,
    ],
    wrong=[
        *FAULTY_AGENTS,
        *with_faulty_choices(sarsa_plainly),
        ("state-not-advanced", Edit("s, a = s2, a2", "a = a2")),
        (None, Edit("pick(Q[s2]", "pick(Q[s]")),
        (None, Edit("pick(Q[s], epsilon", "pick(Q[s], 0")),
        ("q-learning-target", q_learning_plainly),
        ("next-action-not-taken", Edit("s2, a2\n", "s2, pick(Q[s2], epsilon, rng)\n")),
        *(
            (None, _after_truncation(action))
            for action in ("Q[s2].argmax()", "a", "0", "pick(Q[s2], 1, rng)", "pick(Q[s2], 0, rng)")
        ),
        *((None, Edit("Q[s2, a2]", x)) for x in ("Q[s2].min()", "Q[s2, a]")),
        (
            "next-action-not-taken",
            Edit("s, a = s2, a2", "s, a = s2, pick(Q[s2], epsilon, rng) if s == s2 else a2"),
        ),
    ],
)
