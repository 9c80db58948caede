import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def remember_if_moved(model, predecessors, step):
    pair, s2 = step[:2], step[3]
    old = model.get(pair)
    model[pair] = step
    predecessors[s2].add(pair)
    if old is not None and old[3] != s2:
        predecessors[old[3]].remove(pair)


def remember_by_rebuilding(model, predecessors, step):
    model[step[0], step[1]] = tuple(step)
    predecessors[:] = [{p for p in model if model[p][3] == x} for x in range(len(predecessors))]
    return model, predecessors


def remember_by_scrubbing(model, predecessors, step):
    s, a, r, s2, terminated = step
    for pairs in predecessors:
        pairs -= {(s, a)}
    predecessors[s2] |= {(np.int64(s), a)}
    model.update({(s, a): [s, a, r, s2, terminated]})


def remember_as_the_hints_say(model, predecessors, step):
    s, a, r, s2, terminated = step
    if (s, a) in model:
        old = model[(s, a)]
        predecessors[old[3]].discard((s, a))
    model[(s, a)] = step
    predecessors[s2].add((s, a))


ANSWERS = Answers(
    right=[
        remember_if_moved,
        remember_by_rebuilding,
        remember_by_scrubbing,
        remember_as_the_hints_say,
    ],
    wrong=[
        ("stale-predecessors", Edit("predecessors[old[3]].remove(pair)", "pass")),
        ("unchanged-pair-dropped", Edit(" and old[3] != s2", "")),
        ("other-predecessors-lost", Edit("[s2].add(pair)", "[s2] = {pair}")),
        (
            "filed-under-own-state",
            Edit("predecessors[s2]", "predecessors[pair[0]]", "old is not None and", "False and"),
        ),
        (
            "model-not-refreshed",
            Edit("    model[pair] =", "    if old: return\n    model[pair] ="),
        ),
        (None, Edit("model[pair] = step", "model[pair] = step[2:]")),
        (None, Edit("old[3] != s2", "old[3] != s2 and not old[4]")),
        (
            None,
            Edit(
                "    model[pair] =",
                "    if old and old[2:4] == step[2:4]: return\n    model[pair] =",
            ),
        ),
        (None, Edit("predecessors[s2].add(pair)", "if s2 != pair[0]: predecessors[s2].add(pair)")),
    ],
)
