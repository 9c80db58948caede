import random

import numpy as np  # noqa: F401

from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch05_dyna._shared import imagine_one_by_one
from tests.harness.answers import Answers


def imagine_state_then_action(model, n, rng):
    for _ in range(n):
        s = random.choice(list({s for s, _ in model}))
        yield model[s, rng.choice([a for x, a in model if x == s])]


def imagine_by_rejection(model, n, rng):
    steps = []
    while len(steps) < n:
        pair = random.randrange(5), random.randrange(4)
        if pair in model:
            steps.append(list(model[pair]))
    return tuple(steps)


def imagine_as_the_hints_say(model, n, rng):
    steps = list(model.values())
    positions = rng.integers(len(steps), size=n)
    return [steps[i] for i in positions]


ANSWERS = Answers(
    right=[
        imagine_one_by_one,
        imagine_state_then_action,
        imagine_by_rejection,
        imagine_as_the_hints_say,
    ],
    wrong=[
        (
            "unseen-pair",
            Edit(
                "pairs[rng.integers(len(pairs))]",
                "random.choice(pairs)[0], random.randrange(3)",
            ),
        ),
        ("draws-not-independent", lambda model, n, rng: [random.choice([*model.values()])] * n),
        (
            "draws-not-independent",
            lambda model, n, rng: random.sample([*model.values()] * (n if n > 2 else 1), n),
        ),
        ("always-one-step", Edit("rng.integers(len(pairs))", "-1")),
        ("pairs-for-steps", lambda model, n, rng: random.choices(list(model), k=n)),
        ("float-steps", lambda model, n, rng: rng.choice(list(model.values()), n)),
        (None, Edit("range(n)", "range(min(n, len(model)))")),
        (None, Edit("integers(len(pairs))", "integers(max(1, len(pairs) - 1))")),
        (
            "same-draw-every-time",
            Edit("    pairs =", "    rng = np.random.default_rng(5)\n    pairs ="),
        ),
        ("same-draw-every-time", lambda model, n, rng: ([*model.values()] * n)[:n]),
        (
            "input-changed",
            Edit(
                "    return",
                "    model[9, 9] = None\n    pairs = [x for x in pairs if x != (9, 9)]\n    return",
            ),
        ),
        (
            None,
            lambda model, n, rng: [(a, s, *x) for s, a, *x in imagine_one_by_one(model, n, rng)],
        ),
    ],
)
