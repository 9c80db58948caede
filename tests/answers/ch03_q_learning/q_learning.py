from collections import defaultdict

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


ANSWERS = Answers(
    right=[
        q_learning_plainly,
        q_learning_in_one_loop,
        Edit("Q[s2, a2]", "max(Q[s2])").apply(sarsa_plainly),  # chooses before it updates
    ],
    wrong=[
        *FAULTY_AGENTS,
        *with_faulty_choices(q_learning_plainly),
        ("sarsa-target", sarsa_plainly),
        ("sarsa-target", Edit("target =", _SECOND_DRAW, "Q[s2].max()", "Q[s2, a2]")),
        ("argmax-for-max", Edit(".max()", ".argmax()")),
        ("calls-reference", lambda env, n, a, e, rng: rl.q_learning(env, episodes=n, rng=rng)),
        ("state-not-advanced", Edit("s = s2", "pass")),
    ],
)
