import numpy as np
import pytest
from hypothesis import given

import rl_helpers as rl
from rl_helpers.checks.chapters.ch03_q_learning.starved_world import starved_limit
from rl_helpers.experiments import q_learning as study
from tests.harness.strategies import generators, mdps

OVERWRITE = rl.reference.deterministic_update


def test_the_optimal_action_values_of_the_six_rooms():
    rooms = rl.six_rooms()
    assert set(study.optimal_q(rooms)[~rooms.terminal].round(9).flat) == {72.9, 81, 90, 100}


def test_the_update_worked_by_hand():
    Q = np.array([[73.0, 0, 0], [63, 81, 100]])
    assert OVERWRITE(Q, 0, 0, 0, 1, False, 0.9)[0, 0] == pytest.approx(90)


@given(mdps(branching=1, gammas=(0.5, 0.8, 0.99)), generators)
def test_the_error_stays_under_the_envelope(mdp, rng):
    walk, tables = study.watch(mdp, OVERWRITE, 400, rng)
    errors = study.largest_errors(mdp, tables)
    ends = rl.reference.full_intervals([step[:2] for step in walk], study.pairs(mdp))
    assert (errors <= study.envelope(errors[0], mdp.gamma, ends, 400) + 1e-9).all()
    assert (np.diff(errors) <= 1e-9).all()


@given(mdps(branching=1, rewards=(0, 5), gammas=(0.5, 0.9)), generators)
def test_without_negative_rewards_estimates_rise_and_never_pass_the_truth(mdp, rng):
    _, tables = study.watch(mdp, OVERWRITE, 200, rng)
    assert (np.diff(tables, axis=0) >= 0).all()
    assert (tables <= study.optimal_q(mdp) + 1e-9).all()


@given(mdps(most_states=4, branching=1, gammas=(0.5,)).filter(lambda x: x.n_actions == 2))
def test_the_check_knows_where_a_starved_learner_ends(mdp):
    Q = np.zeros((mdp.n_states, 2))
    for s, a in [pair for pair in study.pairs(mdp) if pair != (1, 1)] * 40:
        ((_, s2, r),) = mdp.outcomes(s, a)
        OVERWRITE(Q, s, a, r, s2, mdp.terminal[s2], mdp.gamma)
    assert np.allclose(Q, starved_limit(mdp))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_averaging_converges_where_overwriting_does_not(seed):
    rng = np.random.default_rng(seed)
    mdp = rl.random_mdp(4, 2, gamma=0.5, branching=3, rng=rng)
    rules = OVERWRITE, study.counting(rl.reference.averaging_update, mdp)
    overwritten, averaged = (
        study.largest_errors(mdp, study.watch(mdp, rule, 20_000, rng)[1]) for rule in rules
    )
    assert averaged[-1] < 0.4 and overwritten[-1000:].mean() > 2


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_on_the_cliff_q_learning_finds_the_edge_and_sarsa_earns_more(seed):
    cliff, rng = rl.cliff_walk(), np.random.default_rng(seed)
    steps, earned = [], []
    for learn in (rl.q_learning, rl.sarsa):
        runs = [learn(cliff, episodes=300, alpha=0.5, rng=rng) for _ in range(20)]
        steps.append(len(study.greedy_route(cliff, np.mean([x.Q for x in runs], axis=0))) - 1)
        earned.append(np.mean([x.reward_per_episode[-100:] for x in runs]))
    assert steps[0] == 13 < steps[1]
    assert earned[0] + 10 < earned[1]
