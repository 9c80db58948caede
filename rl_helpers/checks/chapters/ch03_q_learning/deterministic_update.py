"""The deterministic rule."""

from rl_helpers.algorithms import q_updates
from rl_helpers.checks import reading
from rl_helpers.checks.cases.td_targets import FAULTY_TARGETS, single_steps
from rl_helpers.checks.exercise import Exercise, Mistake
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.arrays import Floats


def _model(Q: Floats, s: int, a: int, r: float, s2: int, terminated: bool, gamma: float) -> Floats:
    target = r if terminated else r + gamma * Q[s2].max()
    Q[s, a] = target
    return Q


EXERCISE = Exercise(
    "deterministic_update",
    q_updates.deterministic_update,
    single_steps,
    read=reading.updated("Q"),
    may_change=("Q",),
    model=_model,
    mistakes=[
        *FAULTY_TARGETS,
        Mistake(
            "added-to-old-value",
            "You add the target to the old entry. The target is a whole new estimate, so it takes "
            "the old one's place.",
            like=[Edit("Q[s, a] = ", "Q[s, a] += ")],
        ),
        Mistake(
            "nothing-stored",
            "The table comes back unchanged. Is the new value stored in it? If you work on a copy, "
            "the copy is the one to return.",
            like=[Edit("Q[s, a] = target", "pass")],
        ),
    ],
)
