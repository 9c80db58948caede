"""Q-planning."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from rl_helpers.algorithms import sampling
from rl_helpers.algorithms.dyna_steps import q_updates
from rl_helpers.algorithms.q_planning import q_planning
from rl_helpers.checks import reading
from rl_helpers.checks.cases import uniform_draws
from rl_helpers.checks.cases.mdp_cases import some_gamma
from rl_helpers.checks.cases.update_slips import ADVICE, UPDATE_SLIPS, model_updates
from rl_helpers.checks.cases.watched_models import WatchedModel, with_rewards
from rl_helpers.checks.comparing import same
from rl_helpers.checks.exercise import Answer, Case, Exercise, Given, Mistake, Trial
from rl_helpers.checks.failures import Crashed, Wrong
from rl_helpers.worlds.arrays import Floats
from rl_helpers.worlds.experience import Episode, Transition


class _Plan(NamedTuple):
    Q: Floats
    model: WatchedModel

    @property
    def drawn(self) -> list[Transition]:
        return self.model.given_out


def _plans(rng: np.random.Generator) -> Iterator[Case]:
    def case(steps: Episode, shape: tuple[int, int], updates: int, note: str = "") -> Case:
        given = {"model": WatchedModel(steps, *shape), "updates": updates}
        rates = {"alpha": round(rng.uniform(0.2, 0.7), 2), "gamma": some_gamma(rng)}
        return Case({**given, **rates, "rng": rng.spawn(1)[0]}, note)

    ending = "The state that comes with `terminated` has values of its own here."
    small = with_rewards(
        [(0, 0, 1, False), (0, 1, 0, True), (1, 0, 0, False), (1, 1, 1, True)], rng
    )
    yield case(small, (2, 2), 12, ending)
    yield case(small, (2, 2), 0)
    costly = [(s, a, -abs(r), s2, ended) for s, a, r, s2, ended in small]
    yield case(costly, (2, 2), 60, "All the rewards are negative here.")
    pairs = [(0, 0), (0, 1), (0, 2), (2, 1), (3, 0), (3, 2), *[(3, 0)] * 6, *[(0, 1)] * 2]
    moves = [(s, a, (0, 2, 3)[(i + 1) % 3], i % 4 == 1) for i, (s, a) in enumerate(pairs)]
    yield case(with_rewards(moves, rng), (4, 3), 2500, "The model does not know every pair.")


def _read_table(result: Any, given: Given) -> Floats:
    shape = given["model"].n_states, given["model"].n_actions
    return reading.numbers(result, shape, f"the table Q, with {shape[0]} rows of {shape[1]} values")


def _plan(answer: Answer, given: Given) -> _Plan:
    try:
        return _Plan(answer(*given.values()), given["model"])
    except Crashed as crash:
        crash.mistake = "unseen-pair" if "has never seen" in crash.finding else None
        raise


def _replayed(update: Answer, case: Case, plan: _Plan, kind: type = float) -> Floats:
    Q: Floats = np.zeros(plan.Q.shape, kind)
    update(Q, plan.drawn, case.given["alpha"], case.given["gamma"])
    return Q


def _verify_plan(case: Case, plan: _Plan) -> None:
    updates, pairs = case.given["updates"], case.given["model"].pairs
    if len(plan.drawn) != updates:
        raise Wrong(
            f"{updates} updates call for {updates} samples from the model, "
            f"but you drew {len(plan.drawn)}.",
            exhibits={"Steps drawn from the model": plan.drawn},
        )
    expected = _replayed(q_updates, case, plan)
    if not same(plan.Q, expected, 1e-3):
        raise Wrong(
            "Your table is not the one that Q-learning makes of the steps that you drew.",
            exhibits={"Steps drawn from the model": plan.drawn},
            expected=expected,
            actual=plan.Q,
        )
    drawn = [step[:2] for step in plan.drawn]
    if len(plan.drawn) > 100 and len(set(drawn)) > 1:
        onward = [now[3] == then[0] for now, then in zip(plan.drawn, plan.drawn[1:]) if not now[4]]
        if onward and all(onward):
            finding = "Each step that you draw begins where the one before it arrived."
            raise Wrong(finding, mistake="follows-a-trajectory")
    uniform_draws.require_uniform(drawn, pairs)
    plan.model.require_unchanged()


def _updates_by(update: Answer, kind: type = float) -> Callable[[Sequence[Trial]], bool]:
    def explains(update: Answer, trial: Trial, kind: type = float) -> bool:
        return same(trial.observed.Q, _replayed(update, trial.case, trial.observed, kind), 1e-3)

    return lambda trials: (
        all(trial.observed is not None and explains(update, trial, kind) for trial in trials)
        and not all(explains(q_updates, trial) for trial in trials)
    )


def _stops_at_an_end(trials: Sequence[Trial]) -> bool:
    """In one case alone, a last step that terminates could be chance."""
    return (
        all(
            x.observed is not None
            and [step[4] for step in x.observed.drawn]
            == [False] * (len(x.observed.drawn) - 1) + [True]
            for x in trials
            if x.failure
        )
        and sum(x.failure is not None for x in trials) > 1
    )


EXERCISE = Exercise(
    "q_planning",
    sampling.plan_by_sampling,
    _plans,
    read=_read_table,
    observe=_plan,
    verify=_verify_plan,
    off_limits=[q_planning],
    mistakes=[
        *(
            Mistake(name, advice, symptom=_updates_by(edit.apply(model_updates)))
            for name, advice, edit in UPDATE_SLIPS
        ),
        Mistake("integer-table", ADVICE["integer-table"], symptom=_updates_by(q_updates, int)),
        Mistake(
            "stops-at-an-end",
            "You stop planning at the first step that terminates. There is no episode here to end: "
            "`terminated` shapes that one target, and the next update draws a new pair.",
            symptom=_stops_at_an_end,
        ),
        Mistake("unseen-pair", uniform_draws.UNSEEN_PAIR),
        Mistake("draws-not-independent", uniform_draws.NOT_INDEPENDENT),
        Mistake(
            "follows-a-trajectory",
            "You walk through the model from state to state. Q-planning jumps: each update starts "
            "from a pair drawn afresh, wherever the last step led.",
        ),
    ],
)
