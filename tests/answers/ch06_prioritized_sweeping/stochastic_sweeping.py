import itertools
from collections import Counter, defaultdict

import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch06_prioritized_sweeping._shared import (
    enqueue,
    epsilon_greedy,
    error_of,  # noqa: F401 - for the edits
    expected_error,
    pop_any_of_the_ties,
    pop_highest,
    slips_of_either_agent,
)
from tests.harness.answers import Answers


def counting_agent(env, episodes, n, epsilon, theta, rng):
    Q = np.zeros((env.n_states, env.n_actions))
    counts, leads_to, queue = defaultdict(Counter), defaultdict(set), {}

    def offer(pair):
        size = abs(expected_error(Q, counts[pair], env.gamma))
        if size > theta:
            queue[pair] = max(size, queue.get(pair, 0))

    for _ in range(episodes):
        s, done = env.reset(), False
        while not done:
            a = epsilon_greedy(Q[s], epsilon, rng)
            s2, r, terminated, truncated = env.step(a)
            counts[s, a][(s, a, r, s2, terminated)] += 1
            leads_to[s2].add((s, a))
            offer((s, a))
            for _ in range(n):
                if queue:
                    x, b = max(queue, key=queue.get)
                    priority = queue.pop((x, b))  # noqa: F841
                    Q[x, b] += expected_error(Q, counts[x, b], env.gamma)
                    for pair in leads_to[x]:
                        offer(pair)
            s, done = s2, terminated or truncated
    return Q


def counting_agent_in_arrays(env, episodes, n, epsilon, theta, rng):
    Q, visits, paid, priority = np.zeros((4, env.n_states, env.n_actions))
    N = np.zeros((*Q.shape, env.n_states))

    def errors():
        return (paid + env.gamma * N @ Q.max(axis=1)) / np.maximum(visits, 1) - Q

    def offer(where):
        sizes = abs(errors()[where])
        priority[where] = np.maximum(priority[where], sizes * (sizes > theta))

    for _ in range(episodes):
        s, done = env.reset(), False
        while not done:
            best = Q[s] == Q[s].max()
            a = rng.multinomial(1, epsilon / len(best) + (1 - epsilon) * best / best.sum()).argmax()
            s2, r, terminated, truncated = env.step(a)
            visits[s, a] += 1
            paid[s, a] += r
            N[s, a, s2] += not terminated
            offer((s, a))
            for _ in range(n):
                if priority.any():
                    pair = np.unravel_index(priority.argmax(), Q.shape)
                    Q[pair], priority[pair] = Q[pair] + errors()[pair], 0
                    offer(N[:, :, pair[0]] > 0)
            s, done = s2, terminated or truncated
    return Q


def counting_agent_with_stored_steps(env, episodes, n, epsilon, theta, rng):
    Q = {s: [0.0] * env.n_actions for s in range(env.n_states)}
    seen, queue = defaultdict(Counter), {}
    for _ in range(episodes):
        s, done = env.reset(), False
        while not done:
            a = epsilon_greedy(Q[s], epsilon, rng)
            s2, r, terminated, truncated = env.step(a)
            seen[s, a].update([(s, a, r, s2, terminated)])
            news = [(s, a)]
            for made in itertools.count():
                for pair in news:
                    enqueue(queue, pair, expected_error(Q, seen[pair], env.gamma), theta)
                if made == n or not queue:
                    break
                s, a = pop_any_of_the_ties(queue).tolist()
                Q[s][a] += expected_error(Q, seen[s, a], env.gamma)
                news = [pair for pair in seen if any(step[3] == s for step in seen[pair])]
            s, done = s2, terminated or truncated
    return Q


def counting_agent_as_the_hints_say(env, episodes, n, epsilon, theta, rng):
    Q = np.zeros((env.n_states, env.n_actions))
    counts = defaultdict(Counter)
    predecessors = [set() for _ in range(env.n_states)]
    queue = {}
    for _ in range(episodes):
        s = env.reset()
        done = False
        while not done:
            a = epsilon_greedy(Q[s], epsilon, rng)
            s2, r, terminated, truncated = env.step(a)
            step = (s, a, r, s2, terminated)
            counts[s, a][step] += 1
            predecessors[s2].add((s, a))
            enqueue(queue, (s, a), expected_error(Q, counts[s, a], env.gamma), theta)
            for _ in range(n):
                if not queue:
                    break
                x, b = pop_highest(queue)
                Q[x, b] += expected_error(Q, counts[x, b], env.gamma)
                for pair in predecessors[x]:
                    enqueue(queue, pair, expected_error(Q, counts[pair], env.gamma), theta)
            s = s2
            done = terminated or truncated
    return Q


ANSWERS = Answers(
    right=[
        counting_agent,
        counting_agent_in_arrays,
        counting_agent_with_stored_steps,
        counting_agent_as_the_hints_say,
    ],
    wrong=[
        *slips_of_either_agent("expected_error(Q, counts[x, b], env.gamma)"),
        ("latest-outcome-only", Edit("counts[s, a][(", "counts[s, a].clear(); counts[s, a][(")),
        ("unweighted-outcomes", Edit("] += 1", "] = 1")),
        ("predecessors-of-real-state", Edit("leads_to[x]", "leads_to[s]")),
        (
            "offered-by-the-step-alone",
            Edit(
                "offer((s, a))",
                "step = s, a, r, s2, terminated; "
                "enqueue(queue, (s, a), error_of(Q, step, env.gamma), theta)",
            ),
        ),
        (
            "predecessors-dropped",
            Edit(
                "leads_to[s2].add",
                "[x.discard((s, a)) for x in leads_to.values()]; leads_to[s2].add",
            ),
        ),
    ],
    equivalent={
        "counts[s, a][s, a, r, s2, terminated] -= 1": "negative counts have the same ratios",
        "counts[s, a][s, a, r, s2, terminated] += 2": "so have doubled ones",
    },
)
