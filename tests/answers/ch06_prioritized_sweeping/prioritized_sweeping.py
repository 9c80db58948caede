import heapq
import random
from collections import defaultdict

import numpy as np

import rl_helpers as rl
from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch06_prioritized_sweeping._shared import (
    enqueue,
    epsilon_greedy,
    error_of,
    slips_of_either_agent,
    td_error,
)
from tests.harness.answers import Answers


def agent_written_out(env, episodes, n, alpha, epsilon, theta, rng):
    Q = np.zeros((env.n_states, env.n_actions))
    model, leads_to, queue = {}, defaultdict(set), {}

    def offer(pair):
        size = abs(error_of(Q, model[pair], env.gamma))
        if size > theta:
            queue[pair] = max(size, queue.get(pair, 0))

    for _ in range(episodes):
        s, done = env.reset(), False
        while not done:
            a = epsilon_greedy(Q[s], epsilon, rng)
            s2, r, terminated, truncated = env.step(a)
            if (s, a) in model:
                leads_to[model[s, a][3]].discard((s, a))
            model[s, a] = (s, a, r, s2, terminated)
            leads_to[s2].add((s, a))
            offer((s, a))
            for _ in range(n):
                if queue:
                    x, b = max(queue, key=queue.get)
                    priority = queue.pop((x, b))  # noqa: F841
                    Q[x, b] += alpha * error_of(Q, model[x, b], env.gamma)
                    for pair in leads_to[x]:
                        offer(pair)
            s, done = s2, terminated or truncated
    return Q


def agent_with_a_lazy_heap(env, episodes, n, alpha, epsilon, theta, rng):
    Q = [[0] * env.n_actions for _ in range(env.n_states)]
    model, heap, live = {}, [], {}

    def offer(step):
        size = abs(error_of(Q, step, env.gamma))
        if size > theta and (step[:2] not in live or size > -live[step[:2]][0]):
            live[step[:2]] = entry = (-size, random.random(), step[:2])
            heapq.heappush(heap, entry)

    s = env.reset()
    while episodes:
        best = [a for a, q in enumerate(Q[s]) if q == max(Q[s])]
        a = random.choice(best if random.random() > epsilon else range(env.n_actions))
        s2, r, terminated, truncated = env.step(a)
        model[s, a] = s, a, r, s2, terminated
        offer(model[s, a])
        made = 0
        while live and made < n:
            entry = heapq.heappop(heap)
            if live.get(entry[2]) is entry:
                x, b = live.pop(entry[2])[2]
                Q[x][b] += alpha * error_of(Q, model[x, b], env.gamma)
                made += 1
                for step in model.values():
                    if step[3] == x and not step[4]:
                        offer(step)
        episodes -= terminated or truncated
        s = env.reset() if terminated or truncated else s2
    return Q


def agent_from_the_references(env, episodes, n, alpha, epsilon, theta, rng):
    Q = np.zeros((env.n_states, env.n_actions))
    memory, queue = ({}, [set() for _ in Q]), {}
    for _ in range(episodes):
        s, ends = env.reset(), [False]
        while not any(ends):
            a = epsilon_greedy(Q[s], epsilon, rng)
            s2, r, *ends = env.step(a)
            rl.reference.remember_step(*memory, step := (s, a, r, s2, ends[0]))
            enqueue(queue, (s, a), error_of(Q, step, env.gamma), theta)
            rl.reference.sweep_backwards(Q, *memory, queue, n, alpha, env.gamma, theta)
            s = s2
    return Q.round(3)


remember_step, sweep_backwards = rl.reference.remember_step, rl.reference.sweep_backwards


def agent_as_the_hints_say(env, episodes, n, alpha, epsilon, theta, rng):
    Q = np.zeros((env.n_states, env.n_actions))
    model = {}
    predecessors = [set() for _ in range(env.n_states)]
    queue = {}
    for _ in range(episodes):
        s = env.reset()
        done = False
        while not done:
            a = epsilon_greedy(Q[s], epsilon, rng)
            s2, r, terminated, truncated = env.step(a)
            step = (s, a, r, s2, terminated)
            remember_step(model, predecessors, step)
            enqueue(queue, (s, a), td_error(Q, step, env.gamma), theta)
            sweep_backwards(Q, model, predecessors, queue, n, alpha, env.gamma, theta)
            s = s2
            done = terminated or truncated
    return Q


ANSWERS = Answers(
    right=[
        agent_written_out,
        agent_with_a_lazy_heap,
        agent_from_the_references,
        agent_as_the_hints_say,
    ],
    wrong=[
        *slips_of_either_agent("alpha * error_of(Q, model[x, b], env.gamma)"),
        ("stale-predecessors", Edit("if (s, a) in model", "if False")),
        ("predecessors-of-next-state", Edit("in leads_to[x]", "in leads_to[model[x, b][3]]")),
        (
            "model-not-refreshed",
            Edit(
                "model[s, a] = (",
                "model[s, a] = model.get((s, a)) or (",
                "leads_to[s2]",
                "leads_to[model[s, a][3]]",
            ),
        ),
        ("one-set-for-all", Edit("defaultdict(set)", "[set()] * env.n_states")),
        (None, Edit("alpha * ", "")),
    ],
)
