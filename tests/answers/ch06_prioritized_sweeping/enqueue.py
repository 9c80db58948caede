import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def enqueue_by_cases(queue, pair, error, theta):
    size = abs(error)
    if size <= theta:
        return
    if pair not in queue or queue[pair] < size:
        queue[pair] = size


def enqueue_in_one_test(queue, pair, error, theta):
    if np.abs(error) > queue.get(pair, theta):
        queue[pair] = np.abs(error)
    return queue


def enqueue_at_the_back(queue, pair, error, theta):
    if error > theta or error < -theta:
        queue[pair] = max(queue.pop(pair, 0), error, -error)


def enqueue_as_the_hints_say(queue, pair, error, theta):
    if abs(error) > theta:
        queue[pair] = max(abs(error), queue.get(pair, 0))


ANSWERS = Answers(
    right=[enqueue_by_cases, enqueue_in_one_test, enqueue_at_the_back, enqueue_as_the_hints_say],
    wrong=[
        ("no-absolute-value", Edit("abs(error)", "error")),
        ("theta-ignored", Edit("size <= theta", "False")),
        ("priority-overwritten", Edit("queue[pair] < size", "True")),
        ("priority-not-raised", Edit(" or queue[pair] < size", "")),
        ("signed-priority", Edit("< size", "< error", "] = size", "] = error")),
        (
            "priorities-added",
            Edit("queue[pair] < size", "True", "] = size", "] = size + queue.get(pair, 0)"),
        ),
        ("theta-itself-queued", Edit("<= theta", "< theta")),
        ("no-absolute-value", Edit("abs(error)", "error", "<= theta", "< theta")),
        (None, Edit("< size", "> size")),
        (None, Edit("        return\n", "        queue.pop(pair, None)\n        return\n")),
    ],
)
