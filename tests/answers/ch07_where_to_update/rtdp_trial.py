import random

import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch07_where_to_update._shared import action_value
from tests.harness.answers import Answers


def trial_in_a_for_loop(mdp, V, max_steps, rng):
    path = [mdp.start]
    for _ in range(max_steps):
        s = path[-1]
        if mdp.terminal[s]:
            break
        q = mdp.R[s] + mdp.gamma * mdp.P[s] @ V
        V[s] = q.max()
        a = q.argmax()
        path.append(rng.choice(mdp.n_states, p=mdp.P[s, a]))
    return path


def trial_choosing_before_the_update(mdp, V, max_steps, rng):
    s, met = mdp.start, []
    while len(met) < max_steps and not mdp.terminal[s]:
        met.append(s)
        outcomes = mdp.outcomes(s, np.argmax([action_value(mdp, V, s, a) for a in mdp.actions]))
        V[s] = max(action_value(mdp, V, s, a) for a in mdp.actions)
        s = random.choices(outcomes, [p for p, _, _ in outcomes])[0][1]
    return np.array([*met, s])


def trial_by_recursion(mdp, V, max_steps, rng, s=None):
    s = mdp.start if s is None else s
    if mdp.terminal[s] or not max_steps:
        return (s,)
    V[s], a = max((action_value(mdp, V, s, a), a) for a in mdp.actions)
    s2 = np.searchsorted(mdp.P[s, a].cumsum(), rng.random())
    return (s, *trial_by_recursion(mdp, V, max_steps - 1, rng, s2))


MOVE = "rng.choice(mdp.n_states, p=mdp.P[s, a])"


def trial_by_the_hints(mdp, V, max_steps, rng):
    s = mdp.start
    path = [s]
    for _ in range(max_steps):
        if mdp.terminal[s]:
            break
        q = [action_value(mdp, V, s, a) for a in mdp.actions]
        V[s] = max(q)
        outcomes = mdp.outcomes(s, np.argmax(q))
        chances = [p for p, s2, r in outcomes]
        s = outcomes[rng.choice(len(outcomes), p=chances)][1]
        path.append(s)
    return path


ANSWERS = Answers(
    right=[
        trial_in_a_for_loop,
        trial_choosing_before_the_update,
        trial_by_recursion,
        trial_by_the_hints,
    ],
    wrong=[
        ("path-ends", Edit("return path", "return path[:-1]")),
        ("path-ends", Edit("return path", "return path[1:]")),
        ("path-ends", Edit("range(max_steps)", "range(max_steps + 1)")),
        ("past-the-end", Edit("break", "pass")),
        ("table-unchanged", Edit("path = [mdp.start]", "path, V = [mdp.start], V.copy()")),
        ("no-discount", Edit("mdp.gamma * ", "")),
        ("maximum-starts-at-zero", Edit("q.max()", "max(0, q.max())")),
        ("value-only-rises", Edit("q.max()", "max(V[s], q.max())")),
        (
            "not-greedy",
            Edit("q.argmax()", "q.argmax() if rng.random() > 0.1 else rng.integers(len(q))"),
        ),
        ("probabilities-ignored", Edit(MOVE, "mdp.P[s, a].argmax()")),
        ("probabilities-ignored", Edit(MOVE, "rng.choice(np.flatnonzero(mdp.P[s, a]))")),
        (
            "place-for-state",
            Edit(MOVE, "rng.choice(len(p := mdp.P[s, a][mdp.P[s, a] > 0]), p=p)"),
        ),
        (None, Edit("q.max()", "q.mean()")),
        (
            "chooses-after-the-update",
            Edit("q.argmax()", "(mdp.R[s] + mdp.gamma * mdp.P[s] @ V).argmax()"),
        ),
        (
            "not-greedy",
            Edit(
                "path = [mdp.start]",
                "path, old = [mdp.start], V.copy()",
                "q.argmax()",
                "(mdp.R[s] + mdp.gamma * mdp.P[s] @ old).argmax()",
            ),
        ),
        (None, Edit("q.max()", "q.max() if q.max() < V[s] else V[s]")),
        (None, Edit("return path", "return np.array(path, dtype=float)")),
        (None, Edit("return path", "return sorted(path)")),
        (None, Edit(MOVE, "np.searchsorted(mdp.P[s, a].cumsum(), 0.64)")),
        (
            None,
            Edit(
                "path = [mdp.start]",
                "path, u = [mdp.start], rng.random()",
                MOVE,
                "np.searchsorted(mdp.P[s, a].cumsum(), u)",
            ),
        ),
    ],
)
