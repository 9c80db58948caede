"""The value of a leaf."""

from collections.abc import Iterator
from itertools import product

import numpy as np

from rl_helpers.algorithms import alphago
from rl_helpers.algorithms.alphago import rollout
from rl_helpers.algorithms.decisions import random_player
from rl_helpers.algorithms.policy_gradient import Policy
from rl_helpers.algorithms.td_self_play import Value
from rl_helpers.checks.cases.game_cases import open_position
from rl_helpers.checks.cases.made_up_networks import FixedPolicy, ValueTable, position, some_values
from rl_helpers.checks.cases.rollout_advice import BLUES_VIEW, WRONG_PLAYER
from rl_helpers.checks.exercise import Answer, Case, Exercise, Given, Mistake, call_once
from rl_helpers.checks.failures import Wrong
from rl_helpers.checks.lookalikes import Edit
from rl_helpers.worlds.hex import Hex


def _model(
    state: Hex, value: Value, rollout_policy: Policy, lam: float, rng: np.random.Generator
) -> float:
    z = rollout(state, rollout_policy, rng) if lam > 0 else 0.0
    return (1 - lam) * value(state) + lam * z


def _leaves(rng: np.random.Generator) -> Iterator[Case]:
    def case(stones: int, z: int, lam: float) -> Case:
        while True:
            state, policy = position(3, stones, rng), FixedPolicy(rng)
            if policy.finish(state).outcome(state.player) == z:
                break
        v = some_values(1, rng)[0]
        given = {"state": state, "value": ValueTable({state: v}), "rollout_policy": policy}
        winner = state.names[policy.finish(state).winner or 0]
        note = f"Here `value(state)` is {v}, and {winner} wins when `rollout_policy` plays on."
        expected = ((1 - lam) * v + lam * z,)
        return Case({**given, "lam": lam, "rng": rng.spawn(1)[0]}, note, expected=expected)

    for (stones, z), lam in zip(product((4, 3, 0, 1), (1, -1)), [0.25, 0.4, 0.75, 0.1] * 2):
        yield case(stones, z, lam)
    yield from (case(2, 1, 0.0), case(1, -1, 1.0), case(3, 1, 0.5))
    note = "This `rollout_policy` is random, so one rollout gives one of two results."
    for choices in (4, 5, 4, 5):  # several, since chance that is not from `rng` can repeat by luck
        state = open_position(Hex(3), choices, rng)
        assert isinstance(state, Hex)
        value = ValueTable({state: some_values(1, rng)[0]})
        given = {"state": state, "value": value, "rollout_policy": random_player, "lam": 0.6}
        given["rng"] = rng.spawn(1)[0]
        yield Case(given, note, expected=_both_results(given), several_right=True)


def _both_results(given: Given) -> tuple[float, ...]:
    lam, v = given["lam"], given["value"](given["state"])
    return (1 - lam) * v - lam, (1 - lam) * v + lam


def _distinct_results(answer: Answer, given: Given) -> tuple[float, ...]:
    # A winner with a chance of 1/4 fails to come up in 80 games once in 10¹⁰ tries.
    calls = 80 if given["rollout_policy"] is random_player else 20
    return tuple(sorted({round(call_once(answer, given), 6) for _ in range(calls)}))


def _verify_mixture(case: Case, results: tuple[float, ...]) -> None:
    for result in results:
        if not np.isclose(result, case.expected, rtol=0, atol=1e-3).any():
            both = len(results) == 2 and np.allclose(results, _both_results(case.given), atol=1e-3)
            raise Wrong(
                "Your result is not the expected one.",
                expected=" or ".join(f"{x:.4g}" for x in case.expected),
                actual=result,
                mistake="policy-unused" if both else None,
            )
    if len(results) < len(case.expected):
        raise Wrong(
            "Every call gives the same result, though `rollout_policy` is random.",
            expected=" or ".join(f"{x:.4g}" for x in case.expected),
            actual=f"always {results[0]:.4g}",
        )


_MIX = "(1 - lam) * value(state) + lam * z"

EXERCISE = Exercise(
    "mixed_value",
    alphago.mixed_value,
    _leaves,
    observe=_distinct_results,
    verify=_verify_mixture,
    demands_rng=True,
    model=_model,
    mistakes=[
        Mistake(
            "weights-swapped",
            "Your λ weighs the network. It is the rollout's share: λ = 0 trusts the network alone.",
            like=[Edit(" if lam > 0 else 0.0", "", _MIX, "lam * value(state) + (1 - lam) * z")],
        ),
        Mistake(
            "wrong-player",
            WRONG_PLAYER,
            like=[Edit("lam * z", term) for term in ("-lam * z", "-lam", "lam")],
        ),
        Mistake("blues-view", BLUES_VIEW, like=[Edit("* z", "* z * (1 - 2 * state.player)")]),
        Mistake(
            "loss-as-zero",
            "You count a lost rollout as 0. Values run from −1 to 1, so a loss is −1.",
            like=[Edit("* z", "* max(z, 0)")],
        ),
        Mistake(
            "value-of-the-end",
            "You ask the network about another position, most likely the end of the rollout. It "
            "should judge the leaf itself.",
            like=[Edit("value(state)", "value(None)")],
        ),
        Mistake(
            "policy-unused",
            "This `rollout_policy` always plays the same game, but yours ends now one way and now "
            "the other. Let the policy choose every move, for both sides. Mind that `playout` "
            "moves at random.",
        ),
    ],
)
