"""Policy iteration."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from rl_helpers.algorithms import policy_evaluation
from rl_helpers.algorithms.policy_improvement import action_values
from rl_helpers.algorithms.policy_iteration import modified_policy_iteration, policy_iteration
from rl_helpers.algorithms.value_iteration import value_iteration
from rl_helpers.checks import reading
from rl_helpers.checks.cases import dp_advice, sweeping_loops
from rl_helpers.checks.cases.best_actions import require_best
from rl_helpers.checks.cases.crashes import always_raises
from rl_helpers.checks.cases.mdp_cases import some_gamma, varied_mdps, with_twin_actions
from rl_helpers.checks.cases.symptoms import fails_only
from rl_helpers.checks.exercise import Case, Exercise, Given, Mistake, Trial
from rl_helpers.checks.failures import Stopped, Unreadable, Wrong
from rl_helpers.worlds.arrays import Floats, Ints
from rl_helpers.worlds.mdp import MDP
from rl_helpers.worlds.policies import as_table, uniform_policy
from rl_helpers.worlds.random_mdps import random_mdp


def _policy_iteration(mdp: MDP) -> tuple[Floats, Ints]:
    solution = policy_iteration(mdp)
    return solution.values, solution.policy


def _read_solution(result: Any, given: Given) -> tuple[Floats, Floats]:
    V, policy = reading.parts(result, "V", "policy")
    if V is None or policy is None:
        raise Unreadable("One of the two things that you return is `None`.", actual=result)
    values = reading.as_array(V)
    if values is not None and np.isin(values, given["mdp"].actions).all():
        other = reading.as_array(policy)
        if other is not None and other.ndim == 1 and (other % 1).any():
            finding = "The first thing you return looks like a policy."
            raise Wrong(finding, actual=(values, other), mistake="swapped")
    return reading.state_values(V, given), reading.policy_table(policy, given)


def _corridor(rng: np.random.Generator, length: int) -> MDP:
    """Quitting pays a little, the far end a lot; each improvement converts one more state."""
    quit_pay, prize = round(rng.uniform(1, 2), 2), round(rng.uniform(8, 12), 2)
    quit_now = [(1.0, length, quit_pay)]
    table = [[quit_now, [(1.0, s + 1, 0.0)], [(1.0, length, -9 * prize)]] for s in range(length)]
    table[-1][1] = [(1.0, length, prize)]
    return MDP([*table, []], gamma=0.99, terminal=[length])


def _planning_problems(rng: np.random.Generator) -> Iterator[Case]:
    def case(mdp: MDP, note: str = "", *tags: str) -> Case:
        return Case({"mdp": mdp}, note, tags, expected=policy_iteration(mdp).values)

    yield from map(case, varied_mdps(rng))
    stay_or_go = [[(1.0, 0, round(rng.uniform(1, 5), 2))], [(1.0, 1, 1.0)]]
    yield case(MDP([stay_or_go, []], round(rng.uniform(0.91, 0.94), 3), [1]), "", "exact")
    yield case(_corridor(rng, 4), "Each round of improvement fixes one more state.", "many rounds")
    yield case(_corridor(rng, 24), "Each round of improvement fixes one more state.", "many rounds")
    tied = with_twin_actions(random_mdp(25, 2, rng=rng, gamma=some_gamma(rng), episodic=True))
    yield case(tied, "Every best action ties with another here.", "ties")


def _verify_solution(case: Case, solution: tuple[Floats, Floats]) -> None:
    mdp, (V, policy) = case.given["mdp"], solution
    Q = action_values(mdp, case.expected)
    require_best(Q, policy, "is not optimal", "Optimal action values, a row per state")
    if not np.allclose(V, case.expected, rtol=0, atol=sweeping_loops.TOLERANCE):
        finding = "Your policy is optimal, but the values that you return are not its values."
        raise Wrong(finding, expected=case.expected, actual=V)
    if "exact" in case.tags:
        _require_fine_evaluation(V[0], case.expected[0])


def _require_fine_evaluation(value: float, exact: float) -> None:
    """A theta of 1e-10 leaves an error under 2e-9 here. The result may then have been rounded."""
    rounding = max((10.0**-d / 2 for d in range(3, 9) if value == round(value, d)), default=0)
    if abs(value - exact) > rounding + 5e-9:
        raise Wrong(
            f"Your value of state 0 is off by {abs(value - exact):.1g}, which is more than an "
            "evaluation with `theta = 1e-10` would leave.",
            expected=f"{exact:.10f}",
            actual=f"{value:.10f}",
        )


def _halts_at_a_stage(trials: Sequence[Trial]) -> bool:
    """Each result is sound policy iteration, halted at a policy that could still be improved."""

    def is_a_stage(trial: Trial) -> bool:
        mdp, (V, policy) = trial.case.given["mdp"], trial.observed
        policies = policy, uniform_policy(mdp), as_table(mdp, action_values(mdp, V).argmax(1))
        evaluated = any(
            np.allclose(V, policy_evaluation.solve_policy(mdp, p), atol=2e-3) for p in policies
        )
        attained = np.isclose(action_values(mdp, V), V[:, None], atol=2e-3).any(axis=1).all()
        return evaluated or bool(attained)

    failed = [trial for trial in trials if trial.failure]
    needs_rounds = [trial for trial in failed if "many rounds" in trial.case.tags]
    # In the corridor, sound improvement has always begun at the far end.
    return (
        bool(needs_rounds)
        and all(trial.observed is not None and is_a_stage(trial) for trial in failed)
        and all(trial.observed[1][-2, 1] == 1 for trial in needs_rounds)
    )


def _values_never_improved(trials: Sequence[Trial]) -> bool:
    """In a corridor, any improved policy takes the prize at the far end, and never the ruin."""
    return any(
        trial.observed[0][-2] < trial.case.expected[-2] - 0.01 or trial.observed[0].min() < -0.01
        for trial in trials
        if "many rounds" in trial.case.tags
    )


EXERCISE = Exercise(
    "policy_iteration",
    _policy_iteration,
    _planning_problems,
    read=_read_solution,
    verify=_verify_solution,
    off_limits=[policy_iteration, modified_policy_iteration, value_iteration],
    mistakes=[
        Mistake(
            "first-values-returned",
            "The values that you return belong to a policy that was never improved. Either every "
            "round evaluates that same first policy, say from a table that is made only once, or "
            "the loop ends in its first round. It does so if you test the policy that you have "
            "just made greedy, and not the one that you have just evaluated.",
            symptom=lambda trials: _halts_at_a_stage(trials) and _values_never_improved(trials),
        ),
        Mistake(
            "stops-while-improving",
            "Your policy gets better, but you stop while it can still be improved. New values call "
            "for a new improvement, and that for new values: go on until the policy that you have "
            "just evaluated is stable.",
            symptom=lambda trials: _halts_at_a_stage(trials) and not _values_never_improved(trials),
        ),
        Mistake(
            "tie-counted-as-change",
            "You finish in every world but the one where actions tie. Do you count a switch "
            "between equally good actions as a change? That can go on for ever: stop when no "
            "action is strictly better.",
            symptom=fails_only("ties", lambda trial: isinstance(trial.failure, Stopped)),
        ),
        Mistake("swapped", "You return the policy and then the values. Return `V, policy`."),
        Mistake(
            "float-actions",
            f"{dp_advice.FLOAT_ACTIONS} A table of probabilities becomes actions by "
            "`.argmax(axis=1)`.",
            symptom=always_raises("arrays used as indices must be of integer"),
        ),
        Mistake(
            "actions-for-table",
            "`evaluate_policy` needs a table `policy[s, a]`, and you give it one action for each "
            "state. `np.eye(mdp.n_actions)[policy]` makes the table.",
            symptom=always_raises("array is 1-dimensional, but 2", inside="evaluate_policy"),
        ),
    ],
)
