import random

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


ANSWERS = Answers(
    right=[imagine_one_by_one, imagine_state_then_action, imagine_by_rejection],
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
    ],
)
