import gymnasium
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rl_helpers as rl
from rl_helpers.algorithms.agents import zero_table
from rl_helpers.algorithms.prioritized_sweeping import act_and_plan
from rl_helpers.algorithms.priority_queue import PriorityQueue
from rl_helpers.algorithms.sweepers import ExpectedSweeper, SampleSweeper, SmallBackupSweeper
from rl_helpers.checks.cases.agent_runs import EndsAnywhere
from rl_helpers.worlds.environment import Episodes
from rl_helpers.worlds.mazes import ChangingMaze
from rl_helpers.worlds.recording import Recording

every_kind = pytest.mark.parametrize("backups", ["sample", "expected", "small"])


@pytest.mark.parametrize(
    ("kind", "branching"),
    [(SampleSweeper, 1), (SampleSweeper, 2), (ExpectedSweeper, 3), (SmallBackupSweeper, 3)],
    ids=["deterministic", "changing", "expected", "small"],
)
@settings(max_examples=25)
@given(st.integers(0, 10_000), st.integers(2, 8), st.booleans(), st.integers(1, 4))
def test_a_settled_planner_agrees_with_value_iteration_on_its_model(
    kind, branching, seed, n_states, episodic, n
):
    rng = np.random.default_rng(seed)
    mdp = rl.random_mdp(n_states, 3, rng=rng, gamma=0.8, branching=branching, episodic=episodic)
    env = Recording(Episodes(EndsAnywhere(mdp, rng), mdp.gamma, time_limit=15))
    planner = kind(zero_table(env), mdp.gamma, theta=1e-9)
    act_and_plan(env, planner, 6, n, 0.7, rng)
    while planner.plan(100):
        pass

    steps = [step[:5] for episode in env.episodes for step in episode]
    if kind is SampleSweeper:
        steps = {step[:2]: step for step in steps}.values()
    learned = rl.TableModel.from_episodes([[step] for step in steps], n_states, 3).as_mdp(mdp.gamma)
    exact = rl.action_values(learned, rl.value_iteration(learned).values)[:-1]
    assert np.allclose(planner.Q, exact, rtol=0, atol=1e-7)


offers = st.tuples(st.integers(0, 9), st.integers(-30, 30))


@given(st.lists(st.none() | offers, max_size=80))
def test_the_heap_behaves_as_a_scanned_dictionary(events):
    heap, plain = PriorityQueue(theta=2), {}
    for event in events:
        if event:
            heap.offer(*event)
            rl.reference.enqueue(plain, *event, theta=2)
        elif plain:
            highest = max(plain.values())
            assert plain.pop(heap.pop()) == highest
        assert heap.priorities == plain


def test_raised_priorities_do_not_pile_up():
    queue = PriorityQueue(theta=0.5)
    for error in range(1, 5000):
        queue.offer(error % 3, error)
    assert len(queue._heap) < 100
    assert [queue.pop() for _ in range(len(queue))] == [1, 0, 2]


@every_kind
def test_it_solves_a_maze_of_ones_own(backups):
    maze, rng = rl.GridWorld("S.#.\n.#..\n...G"), np.random.default_rng(0)
    options = {"planning_steps": 5, "episodes": 30, "epsilon": 0.6, "backups": backups}
    found = rl.prioritized_sweeping(maze, rng=rng, **options)
    assert found.values[maze.start] == pytest.approx(0.9**4, abs=1e-3)
    assert len(found.steps_per_episode) == 30


@every_kind
@pytest.mark.slow
def test_gymnasiums_time_limit_is_not_taken_for_the_end(backups):
    # The shortest way takes 13 steps, so some pairs are often the last before the limit.
    env, rng = gymnasium.make("CliffWalking-v1", max_episode_steps=20), np.random.default_rng(0)
    options = {"planning_steps": 20, "episodes": 100, "gamma": 1.0, "backups": backups}
    assert rl.prioritized_sweeping(env, rng=rng, **options).values[36] == pytest.approx(-13)


@pytest.mark.parametrize("seed", range(3))
def test_bad_news_spreads_when_a_wall_appears(seed):
    maze = ChangingMaze(rl.GridWorld("S..G\n...."), rl.GridWorld("S.#G\n...."), change_at=1000)

    def start_value(episodes):
        options = {"planning_steps": 20, "epsilon": 0.6, "rng": np.random.default_rng(seed)}
        return rl.prioritized_sweeping(maze, episodes=episodes, **options).values[0]

    assert start_value(episodes=40) == pytest.approx(0.9**2, abs=1e-3)
    assert start_value(episodes=200) == pytest.approx(0.9**4, abs=1e-3)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("S#G", {}, "no goal or other terminal state can be reached"),
        ("S.G", {"planning_steps": 0}, "planning_steps must be a whole number of at least 1"),
        ("S.G", {"theta": 0}, "theta must be a positive number"),
        ("S.G", {"alpha": 2}, "alpha must be a number from 0 to 1"),
        ("S.G", {"backups": "full"}, '"sample", "expected" or "small"'),
        ("S.G", {"backups": "small", "alpha": 0.1}, "no step size"),
    ],
)
def test_bad_input_names_its_cause(text, options, cause):
    usual = {"planning_steps": 5, "episodes": 1, "rng": np.random.default_rng(0)}
    with pytest.raises(ValueError, match=cause):
        rl.prioritized_sweeping(rl.GridWorld(text), **usual | options)
