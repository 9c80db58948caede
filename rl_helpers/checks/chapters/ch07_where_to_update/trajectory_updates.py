"""Follow the policy."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from rl_helpers.algorithms import update_order
from rl_helpers.checks.cases.exploring import Chances, Decision, decisions_fit, exploring_mistakes
from rl_helpers.checks.cases.lent_updates import BUDGET, Pair, ignored, read_pair, require_budget
from rl_helpers.checks.cases.mdp_cases import FALLING, MIXED
from rl_helpers.checks.exercise import Answer, Case, Exercise, Given, Mistake, Trial
from rl_helpers.checks.failures import Wrong
from rl_helpers.worlds.environment import Environment, environment
from rl_helpers.worlds.mdp import MDP
from rl_helpers.worlds.random_mdps import random_mdp
from rl_helpers.worlds.recording import Recording, Step


@dataclass(frozen=True)
class _Simulation:
    updated: list[Pair]
    rows: list[list[float]]
    """For each update, its state's row of Q just before it."""
    episodes: list[list[Step]]


class _Simulator(Recording):
    """Names the mistake where a plain environment would raise an error."""

    def __init__(self, inner: Environment) -> None:
        super().__init__(inner)
        self._ended = False

    def reset(self) -> int:
        self._ended = False
        return super().reset()

    def step(self, a: int) -> tuple[int, float, bool, bool]:
        if self._ended:
            how = "terminated" if self.episodes[-1][-1].terminated else "truncated"
            raise Wrong(f"You step on after a step that was `{how}`.", mistake="no-new-episode")
        s2, r, terminated, truncated = super().step(a)
        self._ended = terminated or truncated
        return s2, r, terminated, truncated


def _simulations(rng: np.random.Generator) -> Iterator[Case]:
    for n_states, n_actions, rewards, budget, epsilon, time_limit in [
        (4, 2, MIXED, 7, 0.0, None),
        (4, 2, MIXED, 1, 0.0, None),
        (5, 3, FALLING, 40, 0.0, None),
        (6, 3, MIXED, 41, 0.0, 2),
        (12, 4, FALLING, 150, 0.0, None),
        (4, 2, MIXED, 3000, 0.4, None),
        (5, 4, FALLING, 1500, 0.2, 5),
    ]:
        mdp = random_mdp(n_states, n_actions, rng=rng, rewards=rewards, episodic=True)
        # Far too hopeful, so that updates keep changing which action is greedy.
        Q = rng.uniform(40, 42, (n_states, n_actions)).round(3) * ~mdp.terminal[:, None]
        given = {"the world behind env": mdp, "Q": Q, "budget": budget, "epsilon": epsilon}
        note = f"Episodes are truncated after {time_limit} steps here." if time_limit else ""
        yield Case({**given, "_time_limit": time_limit, "rng": rng.spawn(1)[0]}, note)
    # Every step comes back to the state just updated, so a choice made any earlier is out of date.
    mdp = MDP([[[(1.0, 0, r)] for r in rng.uniform(*FALLING, 3).round(2).tolist()]], 0.9)
    Q = rng.uniform(40, 42, (1, 3)).round(3)
    given = {"the world behind env": mdp, "Q": Q, "budget": 12, "epsilon": 0.0}
    yield Case({**given, "_time_limit": 5, "rng": rng.spawn(1)[0]})


def _watch_simulation(answer: Answer, given: Given) -> _Simulation:
    mdp, Q, budget, epsilon, time_limit, rng = given.values()
    env = _Simulator(environment(mdp, rng=rng.spawn(1)[0], time_limit=time_limit))
    lent, kept = Q.copy(), Q.copy()
    expected_update = update_order.expected_updater(mdp, kept)
    updated: list[Pair] = []
    rows: list[list[float]] = []

    def update(s: int, a: int) -> None:
        s, a = read_pair(mdp, s, a)
        updated.append((s, a))
        if len(updated) > budget:
            require_budget(updated, budget)
        rows.append(kept[s].tolist())
        expected_update(s, a)
        lent[s, a] = kept[s, a]

    answer(env, lent, update, budget, epsilon, rng)
    if not np.array_equal(lent, kept):
        raise Wrong("`Q` holds values that `update` did not put there.", mistake="writes-to-q")
    return _Simulation(updated, rows, env.episodes)


def _verify_simulation(case: Case, seen: _Simulation) -> None:
    require_budget(seen.updated, case.given["budget"])
    for episode, _ in pairwise(seen.episodes):
        if not (episode[-1].terminated or episode[-1].truncated):
            finding = f"You reset in state {episode[-1].s2}, where the episode had not ended."
            raise Wrong(finding, mistake="episode-abandoned")
    steps = [step for episode in seen.episodes for step in episode]
    for number, (pair, step) in enumerate(zip(seen.updated, steps), 1):
        if pair != (step.s, step.a):
            raise Wrong(
                f"Your step {number} took action {step.a} in state {step.s}, but your update "
                f"{number} was of the pair {pair}.",
                mistake="off-the-trajectory",
            )
    if not -1 <= len(steps) - len(seen.updated) <= 1:  # the last step may be saved, or added
        raise Wrong(f"You made {len(seen.updated)} updates, but {len(steps)} steps of `env`.")
    _require_epsilon_greedy(case, seen)


def _decisions(seen: _Simulation, rows: Sequence[Sequence[float]]) -> list[Decision]:
    """Ties are left out: the cases have none but by accident."""
    made = [Decision(tuple(x == max(q) for x in q), a) for q, (_, a) in zip(rows, seen.updated)]
    return [decision for decision in made if sum(decision.best) == 1]


def _require_epsilon_greedy(case: Case, seen: _Simulation) -> None:
    epsilon, decisions = case.given["epsilon"], _decisions(seen, seen.rows)
    if decisions_fit(decisions, epsilon):
        return
    strays = [t for t, (q, (_, a)) in enumerate(zip(seen.rows, seen.updated)) if q[a] < max(q)]
    if epsilon > 0:
        raise Wrong(
            f"Your actions are not ε-greedy for `Q`: {len(strays)} of {len(seen.updated)} were "
            "not greedy.",
            exhibits={"Times each action was taken": np.bincount([a for _, a in seen.updated])},
        )
    t = strays[0]
    raise Wrong(
        f"Your update {t + 1} is of the pair {seen.updated[t]}. With ε = 0 the action must be "
        "greedy for `Q` as it stands then.",
        exhibits={"That state's row of Q, then": seen.rows[t]},
    )


def _follows_the_first_table(trial: Trial) -> bool:
    seen, given = trial.observed, trial.case.given
    if seen is None:
        return False
    first_rows = [given["Q"][s].tolist() for s, _ in seen.updated]
    return decisions_fit(_decisions(seen, first_rows), given["epsilon"])


def _chosen_by(trial: Trial, rule: Chances) -> bool:
    seen = trial.observed
    return decisions_fit(_decisions(seen, seen.rows), trial.case.given["epsilon"], rule)


EXERCISE = Exercise(
    "trajectory_updates",
    update_order.trajectory_updates,
    _simulations,
    read=ignored,
    observe=_watch_simulation,
    verify=_verify_simulation,
    mistakes=[
        BUDGET,
        Mistake(
            "no-new-episode",
            "When a simulated episode is over, whether it terminated or was truncated, the next "
            "one must begin from `env.reset()`.",
        ),
        Mistake(
            "episode-abandoned",
            "You go back to the start before the episode is over, so its later states miss their "
            "updates. Follow each trajectory until a step is `terminated` or `truncated`.",
        ),
        Mistake(
            "off-the-trajectory",
            "The pairs that you update are not the pairs that the simulation passes through. "
            "Update the state that you are in with the action that you take, and keep track of "
            "that state after each step and each reset.",
        ),
        Mistake(
            "frozen-policy",
            "You keep to the policy of the table that you were first given. Each update can "
            "change what is greedy, so choose every action from `Q` as it is at that moment.",
            symptom=lambda trials: all(map(_follows_the_first_table, trials)),
        ),
        *(x for x in exploring_mistakes(_chosen_by) if x.name != "first-of-ties"),
        Mistake(
            "writes-to-q",
            "You change `Q` yourself. `update` does that, and returns nothing; your function only "
            "decides where it is applied.",
        ),
    ],
)
