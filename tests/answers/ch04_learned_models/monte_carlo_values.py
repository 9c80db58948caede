from collections import Counter, defaultdict

import numpy as np

import rl_helpers as rl
from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def every_visit_backwards(episodes, n_states, gamma):
    total, visits = np.zeros(n_states), np.zeros(n_states)
    for episode in episodes:
        G = 0
        for s, _, r, _, _ in episode[::-1]:
            G = gamma * G + r
            total[s] += G
            visits[s] += 1
    return total / np.maximum(visits, 1)


def first_visit_forwards(episodes, n_states, gamma):
    returns = defaultdict(list)
    for episode in episodes:
        states = [step[0] for step in episode]
        for s in set(states):
            later = episode[states.index(s) :]
            returns[s].append(sum(gamma**k * step[2] for k, step in enumerate(later)))
    return [sum(returns[s]) / len(returns[s]) if returns[s] else 0 for s in range(n_states)]


def every_visit_by_running_means(episodes, n_states, gamma):
    V, N = dict.fromkeys(range(n_states), 0.0), Counter()
    for episode in episodes:
        rewards = [step[2] for step in episode]
        for t, (s, *_) in enumerate(episode):
            N[s] += 1
            V[s] += (rl.reference.discounted_return(rewards[t:], gamma) - V[s]) / N[s]
    return V


_MEAN = "total / np.maximum(visits, 1)"


def every_visit_in_lists(episodes, n_states, gamma):
    returns = [[] for _ in range(n_states)]
    for episode in episodes:
        G = 0
        for s, _a, r, _s2, _terminated in reversed(episode):
            G = r + gamma * G
            returns[s].append(G)
    V = np.zeros(n_states)
    for s in range(n_states):
        if returns[s]:
            V[s] = np.mean(returns[s])
    return V


ANSWERS = Answers(
    right=[
        every_visit_backwards,
        first_visit_forwards,
        every_visit_by_running_means,
        every_visit_in_lists,
    ],
    wrong=[
        ("undiscounted", Edit("gamma * G", "G")),
        ("undiscounted", Edit("gamma**k * ", "", of=first_visit_forwards)),
        ("discounted-reward", Edit("gamma**k", "gamma ** (k + 1)", of=first_visit_forwards)),
        ("one-reward", Edit("+= G", "+= r")),
        ("rewards-before", Edit("[::-1]", "")),
        (
            "return-not-reset",
            Edit("G = 0", "pass", "    for episode", "    G = 0\n    for episode"),
        ),
        (
            "discounted-from-the-start",
            Edit("(later)", "(later, states.index(s))", of=first_visit_forwards),
        ),
        ("whole-episode-return", Edit("(later)", "(episode)", of=first_visit_forwards)),
        ("start-states-only", Edit("set(states)", "states[:1]", of=first_visit_forwards)),
        (
            "last-visit",
            Edit("states.index(s)", "-1 - states[::-1].index(s)", of=first_visit_forwards),
        ),
        ("summed-returns", Edit(_MEAN, "total")),
        ("divided-by-all-episodes", Edit(_MEAN, "total / len(episodes)")),
        ("divides-by-zero", Edit(_MEAN, "total / visits")),
        ("divides-by-zero", Edit(" if returns[s] else 0", "", of=first_visit_forwards)),
        (None, Edit("G = 0", "G = total[0]")),
        ("input-changed", Edit("episode[::-1]", "episode.reverse() or episode")),
    ],
)
