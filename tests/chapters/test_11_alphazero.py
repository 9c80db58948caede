"""AlphaZero really learns, as judged by the exact solver, and with the students' parts too.

The results on 5 by 5 are the notebook's `confirm` lines, and `python -m benchmarks alphazero`.
"""

import numpy as np
import pytest

import rl_helpers as rl
from rl_helpers.algorithms import fitting
from rl_helpers.algorithms.alphazero import Agent, Parts, play_itself, root_noise, search_policy
from rl_helpers.algorithms.policy_gradient import Sampler
from rl_helpers.checks import catalogue
from rl_helpers.checks.trials import normalised
from rl_helpers.experiments import alphazero as study
from rl_helpers.experiments.training_runs import likeliest_move
from tests.answers.ch11_alphazero import joint_loss as answers
from tests.chapters.test_10_alphago import solved, solver
from tests.harness.answers import answers_to, master_cells, solution

START = rl.Hex(3)


def untrained(rng):
    return rl.Network.random(3, rng=rng, width=48)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_from_random_weights_to_the_solvers_moves(seed):
    rng = np.random.default_rng(seed)
    training = rl.alphazero(untrained(rng), games=500, rng=rng)
    before, after = training.networks[0], training.network
    assert solved(Sampler(before.priors)) < 0.5
    assert solved(likeliest_move(after.priors)) > 0.8
    assert solved(Agent(after, 20)) > 0.95
    # Against perfect play, it wins from every opening with the side that can.
    match = rl.arena(Agent(after), lambda state, rng: rl.minimax(state), START, games=18, rng=rng)
    assert match.wins == 9
    values, truth = -after.afterstate_values(START), solver.move_values(START)
    assert np.corrcoef(values, list(truth.values()))[0, 1] > 0.7


@pytest.mark.slow
@pytest.mark.parametrize("variant", range(3))
def test_training_runs_on_every_form_of_right_answer(variant):
    def used(name):
        return normalised(catalogue.find(name), answers_to(name).right[variant])

    rng, parts = np.random.default_rng(0), Parts(*map(used, vars(Parts())))
    training = study.train(untrained(rng), parts, games=30, rng=rng)
    before, after = (fitting.errors(x, training.examples[0]) for x in training.networks)
    assert after.cross_entropy < before.cross_entropy and after.value_error < before.value_error


@pytest.mark.parametrize(
    ("loss", "followed"),
    [
        (solution("joint_loss"), True),
        (answers.loss_by_terms, True),
        (answers.loss_in_loops, False),
        (answers.loss_by_products, False),
    ],
)
def test_a_loss_that_autograd_cannot_follow_is_stood_in_for(loss, followed, capsys):
    loss = normalised(catalogue.find("joint_loss"), loss)
    assert study.trainable(loss) is (loss if followed else fitting.joint_loss)
    assert ("reference version" in capsys.readouterr().out) != followed


def test_each_search_gets_noise_once_although_its_tree_is_kept():
    roots = []

    def noting(priors, state, root, *rest):
        roots.extend([root] * (state is root))
        return root_noise(priors, state, root, *rest)

    rng = np.random.default_rng(0)
    targets = play_itself(Agent(untrained(rng)), 3, Parts(root_noise=noting), rng)
    assert roots == [state for state, _, _ in targets]


@pytest.mark.parametrize("size", [2, 6])
def test_a_seed_fixes_a_run_of_any_length_and_size(size):
    def run():
        rng = np.random.default_rng(1)
        return rl.alphazero(rl.Network.random(size, rng=rng), games=1, rng=rng, simulations=2)

    assert run().games == [0, 1]
    assert np.array_equal(run().network.weights, run().network.weights)
    assert not np.array_equal(*(network.weights for network in run().networks))


@pytest.mark.parametrize("wrong", [{"network": 5}, {"games": 0}, {"simulations": 1}, {"rng": 0}])
def test_bad_settings_are_named(wrong):
    rng = np.random.default_rng(0)
    with pytest.raises(ValueError, match=next(iter(wrong))):
        rl.alphazero(**{"network": untrained(rng), "games": 1, "rng": rng, **wrong})


@pytest.mark.parametrize("seed", range(5))
def test_search_improves_on_a_network_that_knows_nothing(seed):
    rng, position = np.random.default_rng(seed), rl.Hex(5).after(2, 3, 7, 6, 12, 11, 16, 20)
    assert position.play(Agent(rl.Network.random(5, rng=rng))(position, rng).move).over


def test_the_examples_worked_by_hand():
    visits = np.array([30, 10, 0])
    assert np.allclose(search_policy(visits, 1), [0.75, 0.25, 0])
    assert np.allclose(search_policy(visits, 0.5), [0.9, 0.1, 0])
    pi, v, z = np.array([[0.75, 0.25]]), np.array([0.5]), np.ones(1)
    for p, loss in [(np.array([[0.5, 0.5]]), 0.943), (pi, 0.812)]:
        assert fitting.joint_loss(np.log(p), v, pi, z, z, 0) == pytest.approx(loss, abs=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("chapter", ["10_alphago", "11_alphazero"])
def test_under_grading_every_cell_runs_and_nothing_is_trained(chapter, monkeypatch):
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    steps = []
    monkeypatch.setattr(fitting, "adam", lambda *args, **kwargs: steps.append(args))
    namespace = {"__name__": "notebook"}
    for cell in master_cells(chapter):
        if cell.cell_type == "code":
            exec(cell.source, namespace)
    assert "left out" in repr(namespace["fits" if "10" in chapter else "training"])
    assert not steps
