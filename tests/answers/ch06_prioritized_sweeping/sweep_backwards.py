import itertools

from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch06_prioritized_sweeping._shared import enqueue, error_of, pop_highest, td_error
from tests.harness.answers import Answers


def sweep_while_waiting(Q, model, predecessors, queue, n, alpha, gamma, theta):
    made = 0
    while queue and made < n:
        s, a = max(queue, key=queue.get)
        priority = queue.pop((s, a))  # noqa: F841
        delta = error_of(Q, model[s, a], gamma)
        Q[s, a] += alpha * delta
        for pair in predecessors[s]:
            size = abs(error_of(Q, model[pair], gamma))
            if size > theta:
                queue[pair] = max(size, queue.get(pair, 0))
        made += 1


def sweep_by_recursion(Q, model, predecessors, queue, n, alpha, gamma, theta):
    if n and queue:
        s, a, r, s2, terminated = model[pop_highest(queue)]
        Q[s][a] = (1 - alpha) * Q[s][a] + alpha * (r + gamma * Q[s2].max() * (not terminated))
        for pair in sorted(predecessors[s], reverse=True):
            enqueue(queue, pair, error_of(Q, model[pair], gamma), theta)
        sweep_by_recursion(Q, model, predecessors, queue, n - 1, alpha, gamma, theta)
    return Q


def sweep_by_searching_the_model(Q, model, predecessors, queue, n, alpha, gamma, theta):
    for _ in itertools.takewhile(lambda _: queue, range(n)):
        pair = pop_highest(queue)
        Q[pair] += alpha * error_of(Q, model[pair], gamma)
        for step in model.values():
            if step[3] == pair[0]:
                enqueue(queue, step[:2], error_of(Q, step, gamma), theta)


def sweep_by_the_pseudocode(Q, model, predecessors, queue, n, alpha, gamma, theta):
    for _ in range(n):
        if not queue:
            break
        s, a = pop_highest(queue)
        Q[s, a] += alpha * td_error(Q, model[s, a], gamma)
        for pair in predecessors[s]:
            error = td_error(Q, model[pair], gamma)
            enqueue(queue, pair, error, theta)


ANSWERS = Answers(
    right=[
        sweep_while_waiting,
        sweep_by_recursion,
        sweep_by_searching_the_model,
        sweep_by_the_pseudocode,
    ],
    wrong=[
        ("priority-as-error", Edit("alpha * delta", "alpha * priority")),
        ("no-predecessors", Edit("in predecessors[s]", "in ()")),
        ("predecessors-of-next-state", Edit("predecessors[s]", "predecessors[model[s, a][3]]")),
        ("theta-ignored", Edit("size > theta", "True")),
        ("smallest-first", Edit("max(queue,", "min(queue,")),
        ("no-absolute-value", Edit("size = abs(", "size = (")),
        ("inherited-priority", Edit("error_of(Q, model[pair], gamma)", "delta")),
        ("n-ignored", Edit(" and made < n", "")),
        ("n-ignored", Edit("made += 1", "pass")),
        ("sign-lost", Edit("alpha * delta", "alpha * abs(delta)")),
        ("change-for-value", Edit("+= alpha", "= alpha")),
        ("empty-queue-popped", Edit("queue and ", "")),
        ("alpha-ignored", Edit("alpha * delta", "delta")),
        (
            "past-the-end",
            Edit("model[s, a]", "(*model[s, a][:4], 0)", "model[pair]", "(*model[pair][:4], 0)"),
        ),
        (None, Edit("made < n", "made <= n")),
        ("input-changed", Edit("        made += 1", "        made += 1\n    model.clear()")),
        (
            "input-changed",
            Edit("        made += 1", "        made += 1\n    predecessors[0].clear()"),
        ),
    ],
)
