"""What the answers to several of the chapter's exercises have in common."""

import random

import numpy as np

import rl_helpers as rl
from rl_helpers.checks.lookalikes import Edit

epsilon_greedy, enqueue = rl.reference.epsilon_greedy, rl.reference.enqueue

pop_highest, expected_error = rl.reference.pop_highest, rl.reference.expected_error


def error_of(Q, step, gamma):
    s, a, r, s2, terminated = step
    return r + (0 if terminated else gamma * np.max(Q[s2])) - Q[s][a]


def td_error(Q, step, gamma):
    """As in the chapter's set-up."""
    s, a, r, s2, terminated = step
    target = r if terminated else r + gamma * max(Q[s2])
    return target - Q[s][a]


def pop_any_of_the_ties(queue):
    pair = random.choice([pair for pair, x in queue.items() if x == max(queue.values())])
    del queue[pair]
    return np.array(pair)


def choosing(rule):
    return Edit("epsilon_greedy(Q[s], epsilon, rng)", rule)


def slips_of_either_agent(update):
    """`update` is the agent's own text for the error of the pair (x, b)."""
    direct = f"Q[s, a] += {update.replace('x, b', 's, a')}"
    return [
        ("no-absolute-value", Edit("size = abs(", "size = (")),
        ("theta-ignored", Edit("size > theta", "size > 0")),
        ("priority-overwritten", Edit("max(size, queue.get(pair, 0))", "size")),
        ("priority-not-raised", Edit("max(size, queue.get(pair, 0))", "queue.get(pair, size)")),
        ("smallest-first", Edit("max(queue,", "min(queue,")),
        (
            "priority-as-error",
            Edit(update, "alpha * priority" if "alpha" in update else "priority"),
        ),
        ("no-predecessors", Edit("in leads_to[x]", "in []")),
        ("no-discount", Edit("    def offer", "    env.gamma = 1\n\n    def offer")),
        ("past-the-end", Edit("s2, terminated)", "s2, False)")),
        ("time-limit-as-end", Edit("s2, terminated)", "s2, terminated or truncated)")),
        ("time-limit-ignored", Edit("terminated or truncated", "terminated")),
        ("no-planning-at-the-end", Edit("range(n)", "range(n * (not (terminated or truncated)))")),
        ("state-not-advanced", Edit("s, done = s2,", "s, done = s,")),
        ("direct-update", Edit("offer((s, a))", f"{direct}; offer((s, a))")),
        (
            "queue-forgotten",
            Edit("s, done = env.reset(), False", "s, done, queue = env.reset(), False, {}"),
        ),
        (
            "first-of-ties",
            choosing("rng.integers(len(Q[s])) if rng.random() < epsilon else Q[s].argmax()"),
        ),
        ("epsilon-reversed", choosing("epsilon_greedy(Q[s], 1 - epsilon, rng)")),
        ("never-explores", choosing("epsilon_greedy(Q[s], 0, rng)")),
        (
            "explores-only-others",
            choosing(
                "epsilon_greedy(Q[s] < Q[s].max() if rng.random() < epsilon else Q[s], 0, rng)"
            ),
        ),
        (
            "chooses-too-soon",
            Edit(
                "a = epsilon_greedy(Q[s], epsilon, rng)",
                "a = epsilon_greedy(Q[s], epsilon, rng) if ahead is None else ahead",
                "s, done = env.reset(), False",
                "s, done, ahead = env.reset(), False, None",
                "offer((s, a))",
                "offer((s, a)); ahead = epsilon_greedy(Q[s2], epsilon, rng)",
            ),
        ),
        (None, Edit("range(n)", "range(n + 1)")),
        (None, Edit("range(n)", "range(n * (r != 0))")),
        (None, choosing("epsilon_greedy(Q[s].round(6), epsilon, rng)")),
        (None, Edit("offer((s, a))", "pass", "s, done = s2,", "offer((s, a)); s, done = s2,")),
    ]
