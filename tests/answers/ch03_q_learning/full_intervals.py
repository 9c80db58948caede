import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def intervals_by_crossing_off(visits, pairs):
    ends, missing = [], list(pairs)
    for i in range(len(visits)):
        if visits[i] in missing:
            missing.remove(visits[i])
        if not missing:
            ends.append(i + 1)
            missing = list(pairs)
    return ends


def intervals_by_searching(visits, pairs):
    ends = [0]
    while set(pairs) <= set(visits[ends[-1] :]):
        ends.append(1 + max(visits.index(pair, ends[-1]) for pair in pairs))
    return np.array(ends[1:])


def intervals_as_a_generator(visits, pairs):
    counts = dict.fromkeys(pairs, 0)
    for t, pair in enumerate(visits, 1):
        counts[pair] += 1
        if min(counts.values()):
            yield t
            counts = dict.fromkeys(pairs, 0)


def intervals_with_a_set(visits, pairs):
    ends = []
    seen = set()
    for i, pair in enumerate(visits):
        seen.add(pair)
        if seen == set(pairs):
            ends.append(i + 1)
            seen = set()
    return ends


ANSWERS = Answers(
    right=[
        intervals_by_crossing_off,
        intervals_by_searching,
        intervals_as_a_generator,
        intervals_with_a_set,
    ],
    wrong=[
        ("index-for-count", Edit("i + 1", "i")),
        ("never-restarts", Edit("            missing = list(pairs)\n", "")),
        (
            "step-counted-twice",
            Edit("  missing = list(pairs)", "  missing = [x for x in pairs if x != visits[i]]"),
        ),
        ("never-complete", Edit("if not missing", "if set(visits[: i + 1]) == pairs")),
        ("repeats-counted", Edit("if not missing", "if (i + 1) % len(pairs) == 0")),
        (
            "lengths-for-ends",
            Edit("np.array(ends[1:])", "np.diff(ends)", of=intervals_by_searching),
        ),
        (None, Edit("return ends", "return ends + [len(visits)]")),
        ("input-changed", Edit("return ends", "visits.clear()\n    return ends")),
        ("input-changed", Edit("return ends", "pairs.clear()\n    return ends")),
    ],
)
