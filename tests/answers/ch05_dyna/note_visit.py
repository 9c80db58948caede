import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def visit_by_setdefault(model, last_tried, step, t, n_actions):
    s, a, r, s2, terminated = step
    model[s, a] = step
    last_tried[s, a] = t
    for b in range(n_actions):
        model.setdefault((s, b), (s, b, 0, s, False))
        last_tried.setdefault((s, b), 0)


def visit_by_state(model, last_tried, step, t, n_actions):
    s = step[0]
    if all(x != s for x, _ in model):
        model.update({(s, b): (s, b, 0.0, s, False) for b in range(n_actions)})
        last_tried.update({(s, b): 0 for b in range(n_actions)})
    model[step[:2]], last_tried[step[:2]] = step, t
    return model, last_tried


def visit_in_one_loop(model, last_tried, step, t, n_actions):
    for b in np.arange(n_actions):
        if b == step[1]:
            model[step[0], b], last_tried[step[0], b] = list(step), np.int64(t)
        elif (step[0], b) not in last_tried:
            model[step[0], b], last_tried[step[0], b] = [step[0], b, 0, step[0], False], 0


def visit_as_the_hints_say(model, last_tried, step, t, n_actions):
    s, a, r, s2, terminated = step
    for b in range(n_actions):
        if (s, b) not in model:
            model[(s, b)] = (s, b, 0.0, s, False)
            last_tried[(s, b)] = 0
    model[(s, a)] = step
    last_tried[(s, a)] = t


ANSWERS = Answers(
    right=[visit_by_setdefault, visit_by_state, visit_in_one_loop, visit_as_the_hints_say],
    wrong=[
        ("untried-never-planned", Edit("range(n_actions)", "[]")),
        ("untried-counted-as-tried", Edit("(s, b), 0)", "(s, b), t)")),
        ("counts-for-times", Edit("] = t", "] = last_tried.get((s, a), 0) + 1")),
        ("model-not-refreshed", Edit("model[s, a] = step", "model.setdefault((s, a), step)")),
        ("knowledge-erased", Edit("all(x != s for x, _ in model)", "True", of=visit_by_state)),
        ("untried-goes-elsewhere", Edit("0, s, False", "0, s2, False")),
        ("float-steps", Edit("] = step", "] = np.array(step)")),
        ("untried-without-a-time", Edit("last_tried.setdefault((s, b), 0)", "pass")),
        (None, Edit("model[s, a] = step", "model[s, a] = r, s2, terminated")),
        (
            None,
            Edit(
                "    model[s, a] = step",
                "    if model.get((s, a)) == step: return\n    model[s, a] = step",
            ),
        ),
    ],
)
