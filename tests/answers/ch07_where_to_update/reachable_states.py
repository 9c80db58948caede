from collections import deque

import numpy as np
from scipy.sparse import csgraph

from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def reach_breadth_first(mdp, policy):
    seen, line = set(), deque([mdp.start])
    while line:
        s = line.popleft()
        if s not in seen:
            seen.add(s)
            line.extend(s2 for _, s2, _ in mdp.outcomes(s, policy[s]))
    return seen


def reach_as_a_mask(mdp, policy):
    P, inside = mdp.P[np.arange(mdp.n_states), policy], np.arange(mdp.n_states) == mdp.start
    for _ in mdp.states:
        inside = inside | (inside @ P > 0)
    return inside


def reach_by_scipy(mdp, policy):
    return csgraph.breadth_first_order(mdp.P[mdp.states, policy], mdp.start)[0]


def reach_with_a_stack(mdp, policy):
    found = {mdp.start}
    stack = [mdp.start]
    while stack:
        s = stack.pop()
        for _p, s2, _r in mdp.outcomes(s, policy[s]):
            if s2 not in found:
                found.add(s2)
                stack.append(s2)
    return found


def reach_as_an_iterator(mdp, policy):
    return iter(reach_with_a_stack(mdp, policy))


ANSWERS = Answers(
    right=[
        reach_breadth_first,
        reach_as_a_mask,
        reach_by_scipy,
        reach_with_a_stack,
        reach_as_an_iterator,
    ],
    wrong=[
        (
            "every-action",
            Edit("for _, s2, _ in", "for a in mdp.actions for _, s2, _ in", "policy[s]", "a"),
        ),
        (
            "one-outcome",
            Edit("mdp.outcomes(s, policy[s])", "sorted(mdp.outcomes(s, policy[s]))[-1:]"),
        ),
        ("stops-early", Edit("in mdp.states", "in [0]", of=reach_as_a_mask)),
        (
            "start-left-out",
            Edit("[mdp.start]", "x[1] for x in mdp.outcomes(mdp.start, policy[mdp.start])"),
        ),
        (
            "terminal-left-out",
            Edit("return seen", "return {s for s in seen if not mdp.terminal[s]}"),
        ),
        ("starts-at-zero", Edit("mdp.start", "0")),
        (None, Edit("seen.add(s)", "seen.add(float(s))")),
        (None, Edit("P > 0", "P > 0.01", of=reach_as_a_mask)),
        ("input-changed", Edit("return seen", "policy[list(seen)] = -1\n    return seen")),
    ],
)
