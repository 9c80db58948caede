"""Imagine an episode."""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from rl_helpers.algorithms import sampling
from rl_helpers.checks.cases.experience_cases import FLOAT_STEPS, read_steps
from rl_helpers.checks.cases.watched_models import WatchedModel, with_rewards
from rl_helpers.checks.comparing import same
from rl_helpers.checks.exercise import Answer, Case, Exercise, Given, Mistake, Trial
from rl_helpers.checks.failures import Wrong
from rl_helpers.checks.frequencies import Counts, fits, plausible, require_frequencies
from rl_helpers.worlds.arrays import Floats
from rl_helpers.worlds.experience import Episode


def _rollouts(rng: np.random.Generator) -> Iterator[Case]:
    def case(model: WatchedModel, policy: Any, s: int, limit: int, tries: int, note: str) -> Case:
        given = {"model": model, "policy": np.array(policy), "s": s, "limit": limit}
        return Case({**given, "rng": rng.spawn(1)[0], "_tries": tries}, note)

    chain = with_rewards([(2, 0, 0, False), (0, 0, 1, False), (1, 0, 3, True)], rng)
    ring = with_rewards([(0, 0, 1, False), (1, 0, 0, False)], rng)
    only = [[1.0]] * 4
    yield case(WatchedModel(chain, 4, 1), only, 2, 10, 1, "")
    yield case(WatchedModel(chain, 4, 1), only, 1, 1, 1, "The end and the limit come together.")
    for limit in (int(rng.integers(3, 7)), 0, 1):
        yield case(WatchedModel(ring, 2, 1), only[:2], 1, limit, 1, "This model never ends.")
    arrivals = [(0, False), (1, False), (0, False), (1, False), (2, True)]
    tangle = with_rewards([(s, a, *to) for s in (0, 1) for a in range(3) for to in arrivals], rng)
    leaning = rng.permutation([0.7, 0.3, 0.0])
    policy = [leaning, np.roll(leaning, 1), [1 / 3] * 3]
    yield case(WatchedModel(tangle, 3, 3), policy, 0, 8, 300, "")


_ELSEWHERE = "You sample from state {}, but the episode is in state {}."


def _imagine_many(answer: Answer, given: Given) -> list[Episode]:
    model, start, limit = given["model"], given["s"], given["limit"]

    def wrong(finding: str, mistake: str | None = None, **shown: Any) -> Wrong:
        drawn = {"Steps drawn from the model": model.given_out}
        # Where the model or the policy draws at random, a slip can look like another by chance.
        name = mistake if given["_tries"] == 1 else None
        return Wrong(finding, mistake=name, exhibits=drawn, **shown)

    def stray_draw() -> str:
        gaps = [(now[0], last[3]) for last, now in pairwise(model.given_out) if now[0] != last[3]]
        return _ELSEWHERE.format(*gaps[0]) if gaps else ""

    def never_moved() -> str | None:
        return "state-not-advanced" if all(x[0] == start for x in model.given_out) else None

    def audit(s: int) -> None:
        drawn, strayed = model.given_out, stray_draw()
        _, _, _, here, ended = drawn[-1] if drawn else (0, 0, 0, start, False)
        if drawn and s == drawn[-1][0] and (s != here or strayed):
            # Only the sequel tells an episode that is stuck from one that samples a step twice,
            # or once for each of its five parts.
            if len(drawn) > 5 * limit:
                raise wrong(strayed, never_moved())
            return
        if strayed:
            raise wrong(strayed, "sampled-twice")
        if s == here and ended:
            raise wrong("You ask for another step after one that terminated.", "runs-past-the-end")
        if s != here:
            raise wrong(_ELSEWHERE.format(s, here))
        if len(drawn) == limit:
            raise wrong(f"You draw more steps than the limit of {limit}.", "limit-passed")

    model.audit, episodes = audit, []
    for _ in range(given["_tries"]):
        drawn: Episode = []
        model.given_out = drawn
        episode = answer(model, given["policy"], start, limit, given["rng"])
        if strayed := stray_draw():
            twice = 0 < 2 * len(episode) <= len(drawn)
            raise wrong(strayed, "sampled-twice" if twice else never_moved())
        if not same(episode, drawn, 1e-3):
            dropped = len(drawn) > 2 and same(episode, drawn[:-1], 1e-3)
            name = "last-step-dropped" if dropped else None
            raise wrong("Your episode is not the steps that you drew.", name, actual=episode)
        if len(drawn) < limit and not (drawn and drawn[-1][4]):
            raise wrong("Your episode stops before it terminates, and before the limit.")
        episodes.append(episode)
    model.require_unchanged()
    return episodes


def _actions_in(s: int, episodes: Sequence[Episode]) -> Counts:
    return Counts(step[1] for episode in episodes for step in episode if step[0] == s)


def _verify_actions(case: Case, episodes: Sequence[Episode]) -> None:
    for s, chances in enumerate(case.given["policy"]):
        try:
            require_frequencies(_actions_in(s, episodes), dict(enumerate(chances)), "action")
        except Wrong as uneven:
            uneven.finding = f"Look at state {s}. {uneven.finding}"
            raise
        _require_fresh_draws(s, float(chances @ chances), episodes)


def _require_fresh_draws(s: int, chance_of_a_repeat: float, episodes: Sequence[Episode]) -> None:
    actions = [[step[1] for step in episode if step[0] == s] for episode in episodes]
    repeats = [taken[0] == taken[1] for taken in actions if len(taken) > 1]
    if not plausible(sum(repeats), len(repeats), chance_of_a_repeat):
        raise Wrong(
            f"In {len(repeats)} episodes that came back to state {s}, you took the same action "
            f"again in {sum(repeats)}. A new draw at each step would do so in about "
            f"{chance_of_a_repeat * len(repeats):.0f}."
        )


def _acts_by(rule: Callable[[Floats], Floats]) -> Callable[[Sequence[Trial]], bool]:
    return lambda trials: all(
        trial.observed is not None and fits(_actions_in(s, trial.observed), dict(enumerate(row)))
        for trial in trials
        for s, row in enumerate(rule(trial.case.given["policy"]))
    )


EXERCISE = Exercise(
    "imagine_episode",
    sampling.imagine_episode,
    _rollouts,
    read=read_steps,
    observe=_imagine_many,
    verify=_verify_actions,
    mistakes=[
        Mistake(
            "state-not-advanced",
            "Your next step leaves from the starting state again. Each step must begin where the "
            "one before it arrived.",
        ),
        Mistake(
            "sampled-twice",
            "You call `model.sample` more than once for one step. Each call may give another "
            "outcome, so call it once, and take everything from that one step.",
        ),
        FLOAT_STEPS,
        Mistake(
            "runs-past-the-end",
            "You go on after the model has said `terminated`. Nothing follows the end, and the "
            "model knows nothing about a terminal state.",
        ),
        Mistake(
            "limit-passed",
            "You can ask the model for more than `limit` steps. A learned model may have loops "
            "with no way out, even where the world has none, so count the steps, and test the "
            "count before you draw another.",
        ),
        Mistake(
            "last-step-dropped",
            "Your last step is drawn, but not kept. Its reward belongs to the episode, and is "
            "often the only one that matters. Do you test for the end before you store the step?",
        ),
        Mistake(
            "likeliest-action",
            "You always take the policy's likeliest action. `policy[s]` gives probabilities: draw "
            "an action with them.",
            symptom=_acts_by(lambda policy: np.eye(policy.shape[1])[policy.argmax(axis=1)]),
        ),
        Mistake(
            "policy-ignored",
            "You take all actions equally often. Draw them with the probabilities in `policy[s]`.",
            symptom=_acts_by(lambda policy: np.full(policy.shape, 1 / policy.shape[1])),
        ),
    ],
)
