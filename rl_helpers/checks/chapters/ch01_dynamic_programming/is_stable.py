"""Know when to stop."""

from collections.abc import Iterator

import numpy as np

from rl_helpers.algorithms import policy_improvement  # noqa: F401 - for the edits
from rl_helpers.algorithms.policy_improvement import action_values
from rl_helpers.checks import reading
from rl_helpers.checks.cases import dp_advice
from rl_helpers.checks.cases.mdp_cases import (
    close_calls,
    moving_states,
    some_values,
    varied_mdps,
    with_twin_actions,
)
from rl_helpers.checks.exercise import Case, Exercise, Mistake
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.arrays import Floats, Ints
from rl_helpers.worlds.mdp import MDP


def _is_stable(mdp: MDP, policy: Ints, V: Floats) -> bool:
    Q = action_values(mdp, V)
    gain = Q.max(axis=1) - Q[mdp.states, policy]
    return bool((gain <= 1e-9).all())


def _stability_cases(rng: np.random.Generator) -> Iterator[Case]:
    for mdp in varied_mdps(rng):
        if mdp.n_actions == 1:
            continue
        V = some_values(mdp, rng)
        Q = action_values(mdp, V)
        best = Q.argmax(axis=1)
        yield Case({"mdp": mdp, "policy": best, "V": V})
        ends = moving_states(mdp)
        for s in {ends[0], ends[-1], int(rng.choice(ends))}:
            spoiled = best.copy()
            spoiled[s] = Q[s].argsort()[-2]
            yield Case({"mdp": mdp, "policy": spoiled, "V": V}, f"Look at state {s}.")
        yield Case({"mdp": mdp, "policy": Q.argmin(axis=1), "V": V})
        twins = best + mdp.n_actions * (np.arange(mdp.n_states) % 2)
        for policy in (twins, (twins + mdp.n_actions) % (2 * mdp.n_actions)):
            given = {"mdp": with_twin_actions(mdp), "policy": policy, "V": V}
            yield Case(given, "Each best action ties with another here.", ("ties",))
    for mdp, V in close_calls(rng):
        yield Case({"mdp": mdp, "policy": np.zeros(3, dtype=int), "V": V})
    # Gaps just inside and outside the margin tell it from another margin, and from rounding.
    for gap in (1e-14, 1e-7, 7e-10, 1.3e-9):
        reward = round(rng.uniform(0.2, 0.6), 2)
        mdp = MDP([[[(1.0, 1, reward)], [(1.0, 1, reward + gap)]], []], 0.9, terminal=[1])
        given = {"mdp": mdp, "policy": np.zeros(2, dtype=int), "V": np.array([reward, 0.0])}
        yield Case(given, f"Action 1 pays {gap:g} more than action 0, too little to show below.")
    mdp = MDP([[[(1.0, 1, reward)], [(1.0, 1, reward + 1)]], []], 0.9, terminal=[1])
    for a, value in ((1, reward + 1), (0, reward + 1), (0, reward + 5)):
        yield Case({"mdp": mdp, "policy": np.array([a, 0]), "V": np.array([value, 0.0])})


_GAIN = "Q.max(axis=1) - Q[mdp.states, policy]"

EXERCISE = Exercise(
    "is_stable",
    _is_stable,
    _stability_cases,
    read=reading.truth,
    mistakes=[
        Mistake(
            "tie-counted-as-change",
            "You call a policy unstable when another action merely ties with its own. Compare the "
            "actions' values, not their numbers: only a better action is a reason to go on.",
            like=[
                Edit("gain <= 1e-9", "(Q.argmax(axis=1) == policy) | mdp.terminal"),
                Edit("gain <= 1e-9", "Q.argmax(axis=1) == policy"),
                Edit("gain <= 1e-9", "policy_improvement.greedy_policy(mdp, V) == policy"),
            ],
        ),
        Mistake(
            "no-tolerance",
            "You take a difference in the last digits for an improvement. Equal values reached by "
            "different sums are rarely equal to the last bit, so allow for rounding.",
            like=[Edit("1e-9", "0")],
        ),
        Mistake(
            "tolerance-too-wide",
            "You overlook a small but real improvement. The margin is 1e-9. If you round, or use "
            "the default margins of `np.isclose` or `np.allclose`, yours may be much wider.",
            like=[Edit("1e-9", margin) for margin in ("1e-8", "1e-6")],
        ),
        Mistake(
            "one-state-decides",
            "One state decides your answer. The policy is stable only if no state at all can be "
            "improved, so `True` has to wait until each has been looked at.",
            like=[
                Edit(".all()", ".any()"),
                *(Edit(".all()", f"[{s}]") for s in (0, -1)),
                *(Edit(".all()", f"[~mdp.terminal][{s}]") for s in (0, -1)),
            ],
        ),
        Mistake(
            "worse-action-counted",
            "You call a policy unstable when another action is worse than its own. Only a better "
            "one is a reason to go on, so here the sign of the difference matters.",
            like=[Edit(_GAIN, "np.ptp(Q, axis=1)")],
        ),
        Mistake(
            "compared-with-table",
            dp_advice.COMPARED_WITH_TABLE,
            like=[Edit(_GAIN, gain) for gain in ("Q.max(axis=1) - V", "abs(Q.max(axis=1) - V)")],
        ),
        Mistake(
            "reversed",
            "Your answer is the opposite of the one asked for. Stable means that nothing can be "
            "improved.",
            like=[Edit("return bool", "return not bool")],
        ),
    ],
)
