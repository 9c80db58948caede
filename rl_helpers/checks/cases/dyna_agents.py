"""The exercises in which a whole Dyna-Q or Dyna-Q+ agent is judged.

Without planning, either must be chapter 03's Q-learner. Then come scripted runs, each of which
asks for one thing more, so that the first to fail points to the mistake.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from rl_helpers.checks.cases import dyna_evidence
from rl_helpers.checks.cases.agent_runs import Run
from rl_helpers.checks.cases.dyna_evidence import Clue
from rl_helpers.checks.cases.experience_cases import distinct_rewards
from rl_helpers.checks.cases.mdp_cases import some_gamma
from rl_helpers.checks.cases.scripted_runs import Script, scenes
from rl_helpers.checks.cases.td_agents import EXACT_TIES, Q_LEARNING_AGENT, with_loop_slips
from rl_helpers.checks.cases.td_replay import Q_LEARNING, Rule, follows
from rl_helpers.checks.exercise import Case, Given, Mistake, Trial
from rl_helpers.checks.failures import Crashed

_PLENTY = 300
"""Planning steps after which these worlds have settled, but for a chance below 1e-10."""


def _scripted_cases(rng: np.random.Generator, curious: bool) -> Iterator[Case]:
    plain = {"kappa": 0.0} if curious else {}

    def case(
        test: dyna_evidence.Test,
        paths: str,
        shape: tuple[int, int],
        gamma: float = 0.0,
        reward: Callable[[int], float] | None = None,
        **settings: Any,
    ) -> Case:
        fresh = distinct_rewards(len(paths), rng)
        episodes = scenes(paths, reward or (lambda s: fresh.pop()))
        given = {"episodes": len(episodes), "n": _PLENTY, "alpha": 1.0, "epsilon": 1.0}
        hidden = {"_world": Script(episodes, shape, gamma), "_test": test}
        return Case(given | plain | settings | {"rng": rng.spawn(1)[0]} | hidden)

    def gain(s: int) -> float:
        return round(rng.uniform(1, 9), 1)

    yield case(dyna_evidence.discounts_imagined_steps, "012.", (3, 1), some_gamma(rng), n=40)
    yield case(dyna_evidence.holds_latest_rewards, "01201021201210210201", (3, 2), n=25)
    yield case(dyna_evidence.leaves_the_unknown_alone, "012.", (5, 3), some_gamma(rng), gain, n=80)
    prizes = rng.integers(500, 900, 6).astype(float).tolist()
    counting: Given = {"reward": prizes.__getitem__, "alpha": 0.005}
    # The numbers of steps, pairs, episodes and endings differ, as do their differences, so the
    # total tells on which occasions an agent plans.
    n, paths = int(rng.integers(7, 10)), "012340 012345. 15."
    yield case(dyna_evidence.plans_n_times_a_step, paths, (6, 1), n=n, **counting)
    yield case(dyna_evidence.plans_evenly, "123" + "0" * 20, (4, 1), n=25, **counting)
    yield case(dyna_evidence.remembers_earlier_episodes, "012. 12.", (3, 1), some_gamma(rng), n=60)
    yield case(dyna_evidence.plans_evenly, "012.", (3, 1), n=120, **counting)
    # State 1 is sure to be worth something, when one episode ends there and another is cut short.
    yield case(dyna_evidence.settles, "12. 31. 01", (4, 1), some_gamma(rng), gain, n=70)
    ends_and_cuts = "0124. 31. 012 01 24. 24."
    if curious:
        yield case(dyna_evidence.settles, ends_and_cuts, (5, 1), some_gamma(rng), n=_PLENTY // 2)
        kappa = round(rng.uniform(1, 3), 1)
        idle: Given = {"reward": gain, "n": 0, "epsilon": 0.0, "kappa": 10 * kappa}
        yield case(dyna_evidence.keeps_the_bonus_imaginary, "010010110", (2, 3), **idle)
        yield case(dyna_evidence.adds_the_bonus, "43. 0103. 102103.", (5, 3), kappa=kappa)
        yield case(dyna_evidence.untried_actions_stay_put, "012.", (3, 2), 0.3, kappa=kappa)
    else:
        yield case(dyna_evidence.settles, ends_and_cuts, (5, 2), some_gamma(rng))
        # Only planning can bring the last episode's news to each of state 0's actions.
        yield case(dyna_evidence.settles, "01 " * 8 + "12.", (3, 3), some_gamma(rng), gain, n=150)
    for paths in ("0101", "01 10 01"):
        detour = (-round(rng.uniform(0.5, 1), 1), round(rng.uniform(6, 9), 1)).__getitem__
        yield case(dyna_evidence.acts_on_its_plan, paths, (2, 2), 0.5, detour, n=90, epsilon=0.0)
    for paths, n, kappa, reward in [
        ("0101010101", 1, 0.0, None),
        ("010 1010", 2, 0.0, None),
        ("0101 010101", 1, 2.0, None),
        ("010101", 1, 0.0, lambda s: gain(s) * (s == 0)),
    ]:
        rates: Given = {"alpha": round(rng.uniform(0.2, 0.4), 2), "n": n}
        rates |= {"kappa": kappa} if curious else {}
        yield case(dyna_evidence.learns_in_order, paths, (2, 1), some_gamma(rng), reward, **rates)


def agent_cases(rng: np.random.Generator, curious: bool) -> Iterator[Case]:
    for case in Q_LEARNING_AGENT.cases(rng):
        # Choosing actions is not what these exercises are about, so shorter runs will do, and
        # so will any way of breaking ties.
        if EXACT_TIES in case.tags:
            continue
        given = {"episodes": min(case.given["episodes"], 150), "n": 0}
        given |= {name: case.given[name] for name in ("alpha", "epsilon")}
        given |= {"kappa": 0.0} if curious else {}
        given |= {name: x for name, x in case.given.items() if name not in given}
        given["_time_limit"] = given["_time_limit"] and min(given["_time_limit"], 300)
        yield replace(case, given=given)
    yield from _scripted_cases(rng, curious)


def verify_run(case: Case, run: Run) -> None:
    if "_test" in case.given:
        dyna_evidence.whole_episodes(case, run)
        case.given["_test"](case, run)
    else:
        assert Q_LEARNING_AGENT.verify
        Q_LEARNING_AGENT.verify(case, run)


def _unplanned(trials: Sequence[Trial]) -> list[Trial]:
    return [trial for trial in trials if "_test" not in trial.case.given]


def _is_short(given: Given) -> bool:
    return given["episodes"] <= 10 and (given["_time_limit"] or 0) <= 10


def _bad_root(trial: Trial) -> bool:
    """Whether it looks as if the square root of a negative number was taken."""
    if isinstance(trial.failure, Crashed):
        return any(x in trial.failure.finding for x in ("math domain error", "nonnegative input"))
    return trial.observed is not None and bool(np.isnan(trial.observed.Q).any())


def _list_used_as_array(trial: Trial) -> bool:
    signs = (
        "list indices must be integers or slices, not tuple",
        "'list' object has no attribute 'max'",
    )
    return isinstance(trial.failure, Crashed) and any(x in trial.failure.finding for x in signs)


_WRONG_ORDERS = {
    ("store", "plan", "update"): "plans-before-direct-update",
    ("update", "plan", "store"): "plans-before-storing",
    ("plan", "update", "store"): "plans-before-storing",
}


def _goes_by(trials: Sequence[Trial], **faults: Any) -> bool:
    """Whether an agent with these faults could have the tables of all the runs that show order."""
    exact = [x for x in trials if x.case.given.get("_test") is dyna_evidence.learns_in_order]
    return any(x.failure for x in exact) and all(
        x.observed is not None and dyna_evidence.could_reach(x.case, x.observed, **faults)
        for x in exact
    )


def _wrong_order(trials: Sequence[Trial]) -> str | None:
    """The runs that show order are followed exactly, so they outweigh the clues of earlier ones."""
    return next((name for x, name in _WRONG_ORDERS.items() if _goes_by(trials, order=x)), None)


def _suggestion(trials: Sequence[Trial]) -> str | None:
    """The mistake that the first failure points to."""
    first = next(trial for trial in trials if trial.failure)
    if "_test" not in first.case.given:
        if _list_used_as_array(first):
            return "list-used-as-array"
        tables = [x.observed.Q for x in trials if x.observed is not None]
        if not any(Q.any() for Q in tables):
            return None
        if all(np.ptp(Q, axis=0).max() == 0 for Q in tables):
            return "shared-rows"
        idle = all(x.observed is not None and not x.observed.Q.any() for x in _unplanned(trials))
        return "no-direct-update" if idle else None
    if name := _wrong_order(trials):
        return name
    if "kappa" in first.case.given and first.case.given["episodes"] > 1 and _bad_root(first):
        return "clock-restarts"
    if isinstance(first.failure, Crashed):
        if "no episode is under way" in first.failure.finding:
            return "real-step-overwritten"
        error = first.failure.error
        lacks_a_pair = isinstance(error, KeyError) and np.shape(error.args) == (1, 2)
        return "unseen-pair" if lacks_a_pair and "kappa" not in first.case.given else None
    if not isinstance(first.failure, Clue):
        return None
    # An agent that has lost its place can, by chance, look merely out of date in one short run.
    clues = {trial.failure.suggests for trial in trials if isinstance(trial.failure, Clue)}
    if first.failure.suggests == "model-not-refreshed" and "real-step-overwritten" in clues:
        return "real-step-overwritten"
    # With α = 1, an agent that swaps α and γ does not seem to discount either.
    if first.failure.suggests == "no-discount" and not _goes_by(trials, plans_with_gamma=False):
        return None
    # An agent that puts its planning off acts on an old table too, but it has other faults.
    if first.failure.suggests == "chooses-too-soon" and len(clues) > 1:
        return None
    return first.failure.suggests


_MAZE_DISCOUNT = Mistake(
    "gamma-of-the-maze",
    "You always discount by 0.95, as in the maze. Each world has its own γ, in `env.gamma`.",
    symptom=follows(Rule(lambda row, a2: 0.95 * max(row), discounts=False), but_not=Q_LEARNING),
)


def agent_mistakes(advice: dict[str, str]) -> list[Mistake]:
    of_any_learner = *with_loop_slips(Q_LEARNING_AGENT, Q_LEARNING).mistakes, _MAZE_DISCOUNT
    inherited = {mistake.name: mistake for mistake in of_any_learner}

    def mistake(name: str, text: str) -> Mistake:
        def symptom(trials: Sequence[Trial]) -> bool:
            if suggested := _suggestion(trials):
                return suggested == name
            unplanned = _unplanned(trials)
            old_symptom = inherited[name].symptom if name in inherited else None
            # The short runs rule out most mistakes, for a fraction of the cost of replaying all.
            short = [x for x in unplanned if _is_short(x.case.given)]
            evidence = [runs for runs in (short, unplanned) if any(x.failure for x in runs)]
            return bool(old_symptom and evidence and all(map(old_symptom, evidence)))

        return Mistake(name, text, symptom=symptom)

    all_advice = {name: x.advice for name, x in inherited.items()} | advice
    return [mistake(name, text) for name, text in all_advice.items()]
