"""The missing member."""

from collections.abc import Iterator

import numpy as np

from rl_helpers.algorithms import update_targets
from rl_helpers.checks.cases import dp_advice
from rl_helpers.checks.cases.mdp_cases import moving_states, some_policy, varied_mdps
from rl_helpers.checks.exercise import Case, Exercise, Mistake
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.arrays import Floats
from rl_helpers.worlds.mdp import MDP


def _model(mdp: MDP, policy: Floats, Q: Floats, s: int, a: int) -> float:
    return float(sum(p * (r + mdp.gamma * (policy[s2] @ Q[s2])) for p, s2, r in mdp.outcomes(s, a)))


def _pairs_to_update(rng: np.random.Generator) -> Iterator[Case]:
    for mdp in varied_mdps(rng):
        Q = rng.uniform(-9, 9, (mdp.n_states, mdp.n_actions)).round(1) * ~mdp.terminal[:, None]
        policy = some_policy(mdp, rng)
        for s in rng.permutation(moving_states(mdp))[:2].tolist():
            a = int(rng.integers(mdp.n_actions))
            yield Case({"mdp": mdp, "policy": policy, "Q": Q, "s": s, "a": a})


_NEXT = "(policy[s2] @ Q[s2])"

_TERM = f"p * (r + mdp.gamma * {_NEXT})"

EXERCISE = Exercise(
    "expected_target",
    update_targets.expected_target,
    _pairs_to_update,
    model=_model,
    mistakes=[
        Mistake(
            "best-next-action",
            "You count only one action in the next state, its best or its likeliest. For the "
            "values of a given policy, average over all that the policy might do there.",
            like=[Edit(_NEXT, "Q[s2].max()"), Edit(_NEXT, "Q[s2, policy[s2].argmax()]")],
        ),
        Mistake(
            "policy-ignored",
            "You count all next actions alike. Weigh each by the probability that the policy "
            "takes it in the next state.",
            like=[Edit(_NEXT, "Q[s2].mean()"), Edit(_NEXT, "Q[s2].sum()")],
        ),
        Mistake(
            "policy-of-this-state",
            "You weigh by the policy in the state that is being left. The action there is given; "
            "the policy's next choice is made in the state where the outcome arrives.",
            like=[Edit("policy[s2]", "policy[s]"), Edit(_TERM, f"policy[s, a] * {_TERM}")],
        ),
        Mistake(
            "same-action-again",
            "In the next state you look only at the action that was just taken. The policy "
            "chooses afresh there, among all the actions.",
            like=[Edit(_NEXT, "Q[s2, a]"), Edit(_NEXT, "policy[s2, a] * Q[s2, a]")],
        ),
        Mistake(
            "reward-for-each-action",
            "Each reward is counted once for every next action. It is paid once, before the next "
            "action is chosen.",
            like=[Edit("(r +", "(mdp.n_actions * r +")],
        ),
        Mistake("no-discount", dp_advice.NO_DISCOUNT, like=[Edit("mdp.gamma * ", "")]),
        Mistake(
            "discounted-reward",
            dp_advice.DISCOUNTED_REWARD,
            like=[Edit("(r +", "(mdp.gamma * r +")],
        ),
        Mistake(
            "unweighted-reward",
            dp_advice.UNWEIGHTED_REWARD,
            like=[Edit(_TERM, f"r + p * mdp.gamma * {_NEXT}")],
        ),
    ],
)
