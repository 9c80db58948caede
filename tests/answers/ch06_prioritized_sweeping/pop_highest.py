import heapq

from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch06_prioritized_sweeping._shared import pop_any_of_the_ties
from tests.harness.answers import Answers


def pop_by_scanning(queue):
    best = None
    for pair in queue:
        if best is None or queue[pair] >= queue[best]:
            best = pair
    queue.pop(best)
    return best


def pop_by_heap(queue):
    heap = [(-priority, pair) for pair, priority in queue.items()]
    heapq.heapify(heap)
    del queue[heap[0][1]]
    return list(heap[0][1])


def pop_as_the_hints_say(queue):
    best = max(queue, key=queue.get)
    del queue[best]
    return best


ANSWERS = Answers(
    right=[pop_by_scanning, pop_by_heap, pop_any_of_the_ties, pop_as_the_hints_say],
    wrong=[
        ("smallest-first", Edit("-priority", "priority", of=pop_by_heap)),
        ("compares-pairs", Edit("queue[pair] >= queue[best]", "pair > best")),
        ("order-of-arrival", lambda queue: queue.popitem()[0]),
        ("not-removed", Edit("queue.pop(best)", "pass")),
        (None, Edit("queue.pop(best)", "queue[best] = 0")),
        (None, lambda queue: queue.pop(max(queue, key=queue.get))),
    ],
)
