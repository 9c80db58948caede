import random

import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def episode_by_while(model, policy, s, limit, rng):
    steps, done = [], False
    while not done and len(steps) < limit:
        a = random.choices(range(model.n_actions), policy[s])[0]
        _, _, r, s2, done = model.sample(s, a, rng)
        steps.append((s, a, r, s2, done))
        s = s2
    return steps


def episode_by_recursion(model, policy, s, limit, rng):
    if limit == 0:
        return ()
    step = model.sample(s, rng.multinomial(1, policy[s]).argmax(), rng)
    return (step,) + (
        () if step[4] else episode_by_recursion(model, policy, step[3], limit - 1, rng)
    )


def episode_by_generator(model, policy, s, limit, rng):
    def walk(s):
        for u in rng.random(limit):
            step = model.sample(s, int(np.searchsorted(policy[s].cumsum(), u, "right")), rng)
            yield list(step)
            if step[-1]:
                return
            s = step[3]

    return list(walk(s))


def episode_by_for(model, policy, s, limit, rng):
    steps = []
    for _ in range(limit):
        a = rng.choice(model.n_actions, p=policy[s])
        step = model.sample(s, a, rng)
        steps.append(step)
        s = step[3]
        if step[4]:
            break
    return steps


ANSWERS = Answers(
    right=[episode_by_while, episode_by_recursion, episode_by_generator, episode_by_for],
    wrong=[
        ("state-not-advanced", Edit("s = s2", "pass")),
        ("state-not-advanced", Edit("s = s2", "pass", " and len(steps) < limit", "")),
        ("sampled-twice", Edit("s = s2", "s = model.sample(s, a, rng)[3]")),
        ("sampled-twice", Edit("(s, a, r, s2, done)", "model.sample(s, a, rng)")),
        ("float-steps", Edit("return steps", "return np.array(steps)")),
        ("runs-past-the-end", Edit("not done and ", "")),
        ("limit-passed", Edit(" and len(steps) < limit", "")),
        ("limit-passed", Edit("< limit", "<= limit")),
        ("last-step-dropped", Edit("steps.append(", "done or steps.append(")),
        (
            "likeliest-action",
            Edit("random.choices(range(model.n_actions), policy[s])[0]", "policy[s].argmax()"),
        ),
        ("policy-ignored", Edit(", policy[s])", ")")),
        (None, Edit("policy[s]", "policy[0]")),
        (None, Edit("< limit", "< limit - 1")),
        (None, Edit("rng.random(limit)", "[rng.random()] * limit", of=episode_by_generator)),
        (None, Edit("s = s2", "s = a")),
        (None, Edit("steps.append(step)", "pass", of=episode_by_for)),
        ("input-changed", Edit("return steps", "model.pairs.clear()\n    return steps")),
    ],
)
