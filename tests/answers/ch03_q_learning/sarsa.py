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


ANSWERS = Answers(
    right=[
        sarsa_plainly,
        sarsa_one_step_behind,
        lambda *arguments: sarsa_plainly(*arguments, pick=one_draw).round(3).tolist(),
    ],
    wrong=[
        *FAULTY_AGENTS,
        *with_faulty_choices(sarsa_plainly),
        ("state-not-advanced", Edit("s, a = s2, a2", "a = a2")),
        (None, Edit("pick(Q[s2]", "pick(Q[s]")),
        ("q-learning-target", q_learning_plainly),
        ("next-action-not-taken", Edit("s2, a2\n", "s2, pick(Q[s2], epsilon, rng)\n")),
    ],
)
