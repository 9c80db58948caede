"""Note the visit."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from rl_helpers.algorithms import dyna_steps
from rl_helpers.algorithms.dyna_steps import Model, Times
from rl_helpers.checks import reading
from rl_helpers.checks.cases.dyna_advice import BONUS
from rl_helpers.checks.cases.dyna_models import ignored, some_model
from rl_helpers.checks.cases.experience_cases import A_STEP, FLOAT_STEPS, read_step, some_reward
from rl_helpers.checks.exercise import Answer, Case, Exercise, Given, Mistake
from rl_helpers.checks.failures import Unreadable
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.experience import Transition


def _model(model: Model, last_tried: Times, step: Transition, t: int, n_actions: int) -> None:
    s, a = step[:2]
    for b in range(n_actions):
        if (s, b) not in model:
            model[s, b] = (s, b, 0.0, s, False)
            last_tried[s, b] = 0
    model[s, a] = step
    last_tried[s, a] = t


def _visits(rng: np.random.Generator) -> Iterator[Case]:
    def case(
        known: list[int], s: int, a: int, n_actions: int, note: str, again: bool = False
    ) -> Case:
        """The agent has acted in the `known` states. Action 0 is untried there."""
        t = int(rng.integers(20, 90))
        model = some_model([(x, b) for x in known for b in range(1, n_actions)], rng)
        last_tried = dict(zip(model, rng.choice(range(2, t - 1), len(model), False).tolist()))
        model |= {(x, 0): (x, 0, 0.0, x, False) for x in known}
        last_tried |= {(x, 0): 0 for x in known}
        step = model[s, a] if again else (s, a, some_reward(rng), (s + 1) % 4, bool(a))
        given = {"model": model, "last_tried": last_tried, "step": step, "t": t}
        return Case({**given, "n_actions": n_actions}, note)

    yield case([], 1, 0, 2, "This is the agent's first action in this state.")
    yield case([2], 2, 1, 3, "The agent has tried this action before.")
    yield case([3], 3, 0, 2, "The agent has been here before, but this action was untried.")
    yield case([0, 2], 1, 2, 5, "This is the agent's first action in this state.")
    yield case([1], 1, 1, 2, "The agent has tried this action before, to the same effect.", True)
    yield case([0], 2, 0, 1, "")


def _memory_afterwards(answer: Answer, given: Given) -> dict[Any, Any]:
    answer(*given.values())
    model: Model = given["model"]
    last_tried: Times = given["last_tried"]
    try:
        return {
            pair: {
                "model": read_step(model[pair]) if pair in model else None,
                "last_tried": reading.number(last_tried[pair]) if pair in last_tried else None,
            }
            for pair in sorted(model | last_tried, key=str)
        }
    except Unreadable:
        finding = f"Each entry of `model` should be {A_STEP}, and each of `last_tried` a number."
        raise Unreadable(finding, actual={**model, "last_tried": last_tried}) from None


_UNTRIED, _STORE = "if (s, b) not in model:", "model[s, a] = step"

_STAYS = "(s, b, 0.0, s, False)"

EXERCISE = Exercise(
    "note_visit",
    dyna_steps.note_visit,
    _visits,
    read=ignored,
    observe=_memory_afterwards,
    may_change=("model", "last_tried"),
    model=_model,
    mistakes=[
        FLOAT_STEPS,
        *(
            Mistake(name, BONUS[name], like=[edit])
            for name, edit in [
                ("untried-counted-as-tried", Edit("b] = 0", "b] = t")),
                ("counts-for-times", Edit("a] = t", "a] += 1")),
            ]
        ),
        Mistake(
            "untried-never-planned",
            "The state's other actions are missing from your model, so they could never earn a "
            "bonus. Model each that is not there yet as staying put for no reward.",
            like=[Edit(_UNTRIED, "if False:")],
        ),
        Mistake(
            "model-not-refreshed",
            "Your model keeps an older step for the pair. The world can change, so the real step "
            "must replace whatever was there.",
            like=[
                Edit(_STORE, f"if not last_tried[s, a]: {_STORE}"),
                Edit(_STORE, "", "    for b", "    model.setdefault((s, a), step)\n    for b"),
            ],
        ),
        Mistake(
            "knowledge-erased",
            "You reset the state's other actions at every visit, even those that the agent has "
            "tried. Only an action that the model does not hold yet needs the made-up step.",
            like=[Edit(_UNTRIED, "if True:")],
        ),
        Mistake(
            "untried-goes-elsewhere",
            "Your untried actions lead on to where the tried one went, or end the episode. The "
            "agent knows nothing of them: they stay put, pay 0, and do not terminate.",
            like=[
                Edit(_STAYS, f"(s, b, {rest})")
                for rest in ("0.0, step[3], False", "0.0, s, True", "0.0, s, step[4]", "*step[2:]")
            ],
        ),
        Mistake(
            "untried-without-a-time",
            "Your untried actions are in the model, but not in `last_tried`, where the bonus will "
            "look for them. Give them the time 0.",
            like=[Edit("last_tried[s, b] = 0", "pass")],
        ),
    ],
)
