import itertools
import math
import time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binomtest

import rl_helpers as rl
from rl_helpers.algorithms import bandit_rules
from rl_helpers.algorithms.decisions import random_player
from rl_helpers.algorithms.hex_knowledge import race_value, sensible_moves
from rl_helpers.algorithms.minimax import Solver, minimax_value
from rl_helpers.algorithms.random_play import random_play_values
from rl_helpers.checks.cases import search_trees
from rl_helpers.checks.cases.game_cases import NoughtsAndCrosses, unfinished
from rl_helpers.checks.frequencies import Counts, fits
from rl_helpers.experiments.arena import Match
from rl_helpers.experiments.game_search import ENDGAME, TRAP

SAMPLING = [rl.mcts, rl.flat_monte_carlo, rl.td_search]
seeds = st.integers(0, 2**32).map(np.random.default_rng)
games = st.sampled_from([rl.Hex(3), NoughtsAndCrosses(), NoughtsAndCrosses(line_loses=True)])


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def uniform(state):
    return np.ones(state.n_moves)


@given(games, seeds)
def test_pruning_and_memory_change_no_exact_value(start, rng):
    state = unfinished(start, 5, rng)
    exact = {move: -minimax_value(state.play(move)) for move in state.legal_moves()}
    found = rl.minimax(state)
    assert found.value == exact[found.move] == max(exact.values())
    assert Solver().move_values(state) == exact


@given(seeds, st.integers(1, 4))
def test_a_search_cut_in_depth_equals_plain_minimax_to_that_depth(rng, depth):
    def plain(state, depth):
        if state.over or not depth:
            return state.outcome(state.player) if state.over else race_value(state)
        return max(-plain(state.play(move), depth - 1) for move in state.legal_moves())

    state = unfinished(rl.Hex(4), 7, rng)
    found = rl.minimax(state, depth=depth, evaluate=race_value)
    assert found.value == plain(state, depth) == -plain(state.play(found.move), depth - 1)


@given(seeds)
def test_sensible_moves_keep_a_search_exact(rng):
    state = unfinished(rl.Hex(4), 8, rng)
    assert Solver(sensible_moves).move_values(state) == Solver().move_values(state)


def test_noughts_and_crosses_is_a_draw():
    assert rl.minimax(NoughtsAndCrosses()).value == 0


@pytest.mark.parametrize("search", SAMPLING)
@pytest.mark.parametrize("state", [rl.Hex(4).play(5), rl.Go(3).play(4), NoughtsAndCrosses()])
@pytest.mark.parametrize("simulations", [1, 60])
def test_searches_spend_their_budget_on_legal_moves_and_repeat(search, state, simulations):
    found, again = (
        search(state, simulations=simulations, rng=np.random.default_rng(1)) for _ in range(2)
    )
    assert found.visits.sum() == found.visits[state.legal_moves()].sum() == simulations
    assert found.visits[found.move] > 0 and -1 <= found.value <= 1
    assert (np.isnan(found.values) == (found.visits == 0)).all()
    assert (found.move, found.visits.tolist()) == (again.move, again.visits.tolist())


@pytest.mark.parametrize("search", SAMPLING)
def test_searches_win_for_either_player_and_by_passing(search, rng):
    orange_to_move = rl.Hex.from_text("O B .\nO . .\nO B B", player=1)
    for state in (ENDGAME, orange_to_move):
        assert search(state, simulations=300, rng=rng).move in Solver().winning_moves(state)
    alive = rl.Go.from_text(". B B\nB B B\nB B .", player=1, komi=0.5).play(9)
    assert search(alive, simulations=200, rng=rng).move == alive.pass_move


@pytest.mark.parametrize("search", SAMPLING)
def test_a_time_budget_ends_with_the_clock_or_the_simulations(search, rng, monkeypatch):
    monkeypatch.setattr(time, "monotonic", itertools.count().__next__)
    assert search(TRAP, seconds=10, rng=rng).visits.sum() == 10
    assert search(TRAP, seconds=10, simulations=4, rng=rng).visits.sum() == 4
    assert search(TRAP, seconds=1e-9, rng=rng).visits.sum() == 1


def test_flat_search_estimates_the_values_of_random_play(rng):
    found = rl.flat_monte_carlo(TRAP, simulations=16_000, rng=rng)
    for move, value in random_play_values(TRAP).items():
        assert found.values[move] == pytest.approx(value, abs=5 / math.sqrt(2000))


@pytest.mark.parametrize("c", [0, 0.5, 2])
def test_the_tuned_selection_follows_ucb_at_every_step(c, rng):
    """Each longer search repeats the shorter one, and then adds one simulation."""
    state, before = unfinished(rl.Hex(3), 4, rng), None
    for simulations in range(1, 60):
        tree = rl.mcts(state, simulations=simulations, c=c, rng=np.random.default_rng(0)).tree
        after = search_trees.snapshot(tree)
        if before:
            end = max(search_trees.gains(before, after), key=len)
            search_trees.require_sound(before, after)
            search_trees.require_selection(before, end if end in before else end[:-1], c)
        before = after


def test_a_tree_is_kept_across_moves_and_dropped_for_a_stranger(rng):
    state = rl.Hex(4)
    first = rl.mcts(state, simulations=1500, rng=rng)
    reply, node = max(first.tree.children[first.move].children.items(), key=lambda x: x[1].visits)
    inherited = node.visits
    second = rl.mcts(state.after(first.move, reply), simulations=100, tree=first.tree, rng=rng)
    assert second.tree is node and inherited > 1
    assert (second.simulations, node.visits) == (100, inherited + 100)
    assert rl.mcts(rl.Hex(5), simulations=7, tree=second.tree, rng=rng).tree.visits == 7


def test_each_simulation_adds_at_most_one_node(rng):
    assert len(list(rl.mcts(rl.Hex(5), simulations=700, rng=rng).tree.walk())) == 701


@pytest.mark.parametrize("priors", [None, uniform])
def test_an_exact_evaluator_finds_the_win_that_playouts_miss(priors, rng):
    solver = Solver(sensible_moves)

    def evaluate(state):
        assert not state.over
        return solver.value(state)

    found = rl.mcts(TRAP, simulations=30, evaluate=evaluate, priors=priors, rng=rng)
    assert found.move == 9 and found.value > 0


def test_visits_follow_the_priors_of_legal_moves_when_values_are_equal(rng):
    weights = np.zeros(25)
    weights[[0, 1, 2, 12]] = 1, 3, 6, 1000
    settings = {"simulations": 101, "evaluate": lambda state: 0, "c": 100, "rng": rng}
    found = rl.mcts(
        rl.Hex(5).play(12),
        priors=lambda s: weights if s.last_move == 12 else uniform(s),
        **settings,
    )
    assert found.visits[:3].tolist() == pytest.approx([10, 30, 60], abs=1.5)
    assert found.tree.priors[:3] == pytest.approx([0.1, 0.3, 0.6])


def test_the_score_can_be_replaced(rng):
    def least_visited(mean, prior, visits, parent_visits, c):
        return -visits

    found = rl.mcts(TRAP, simulations=80, priors=uniform, score=least_visited, rng=rng)
    assert set(found.visits[TRAP.legal_moves()]) == {10}


@pytest.mark.parametrize("search", SAMPLING)
@pytest.mark.parametrize(
    "state, settings, message",
    [
        (rl.Hex(2).after(0, 1, 2), {"simulations": 5}, "the game is over"),
        (7, {"simulations": 5}, "starts from a position"),
        (TRAP, {}, "needs a budget"),
        (TRAP, {"simulations": 0}, "simulations must be a whole number of at least 1"),
        (TRAP, {"seconds": -1}, "seconds must be a positive number"),
        (TRAP, {"simulations": 5, "rng": 0}, "rng must be a generator"),
    ],
)
def test_bad_searches_are_named(search, state, settings, message, rng):
    with pytest.raises(ValueError, match=message):
        search(state, **{"rng": rng, **settings})


@pytest.mark.parametrize(
    "settings, message",
    [
        ({"c": -1}, "c must be"),
        ({"tree": "old"}, "tree must be"),
        ({"evaluate": lambda state: math.nan}, "from -1 to 1, not nan"),
        ({"priors": lambda state: [1, 2]}, "each of the 16 moves"),
        ({"priors": lambda state: np.zeros(16)}, "not all zero"),
        ({"priors": lambda state: np.full(16, np.nan)}, "finite weights"),
        ({"score": max}, "needs priors"),
    ],
)
def test_bad_seams_are_named(settings, message, rng):
    with pytest.raises(ValueError, match=message):
        rl.mcts(TRAP, simulations=5, rng=rng, **settings)


@pytest.mark.parametrize(
    "state, settings, message",
    [
        (rl.Hex(2).after(0, 1, 2), {}, "the game is over"),
        (TRAP, {"depth": 2}, "depth and evaluate go together"),
        (TRAP, {"depth": 0, "evaluate": race_value}, "depth must be"),
        (TRAP, {"candidates": lambda state: []}, "at least one move"),
        (rl.Hex(19), {"candidates": lambda state: [400]}, "from 0 to 360"),
    ],
)
def test_bad_lookaheads_are_named(state, settings, message):
    with pytest.raises(ValueError, match=message):
        rl.minimax(state, **settings)


def test_the_arena_plays_every_opening_with_both_colours(rng):
    solver = Solver()

    def perfect(state, rng):
        return max(state.legal_moves(), key=solver.move_values(state).get)

    match = rl.arena(perfect, perfect, rl.Hex(3), games=18, rng=rng)
    assert sorted(match.outcomes.tolist()) == [[-1, 1]] * 4 + [[1, -1]] * 5
    assert rl.arena(perfect, random_player, rl.Hex(3), games=200, rng=rng).interval[0] > 0.5
    drawn = rl.arena(perfect, perfect, NoughtsAndCrosses(), games=2, rng=rng, opening_moves=0)
    assert repr(drawn).startswith("won 0 and drew 2 of 2 games: 50%")
    assert rl.arena(perfect, perfect, rl.Hex(2), games=4, rng=rng, opening_moves=9).wins == 2


@pytest.mark.parametrize("wins", [0, 1, 13, 40])
def test_the_interval_is_wilsons(wins):
    match = Match(np.where(np.arange(40) < wins, 1, -1).reshape(20, 2))
    expected = binomtest(wins, 40).proportion_ci(method="wilson")
    assert match.interval == pytest.approx(tuple(expected), abs=1e-6)


@pytest.mark.parametrize(
    "player, games, message",
    [
        (random_player, 3, "games must be even"),
        (random_player, 0, "at least 2"),
        (lambda state, rng: state.last_move, 2, "is taken"),
        (lambda state, rng: None, 2, "not None"),
        (rl.mcts, 2, r"player\(state, rng\)"),
    ],
)
def test_bad_matches_are_named(player, games, message, rng):
    with pytest.raises(ValueError, match=message):
        rl.arena(player, random_player, rl.Hex(3), games=games, rng=rng)


def test_a_bandit_pays_by_its_chances_and_counts_regret(rng):
    bandit = rl.Bandit([0.2, 0.9])
    assert fits(Counts(bandit.pull(np.int64(0), rng) for _ in range(3000)), {1: 0.2, 0: 0.8})
    assert bandit.regret([0, 1, 0]) == pytest.approx([0.7, 0.7, 1.4])
    for attempt in (lambda: bandit.pull(-1, rng), lambda: rl.Bandit([1.5]), lambda: rl.Bandit([])):
        with pytest.raises(ValueError, match="arm"):
            attempt()


def test_softmax_draws_by_its_probabilities(rng):
    choose = bandit_rules.softmax_rule(0.2)
    counts = Counts(choose([6.0, 4.0], [10, 10], rng) for _ in range(3000))
    assert fits(counts, {0: 1 / (1 + math.exp(-1)), 1: 1 / (1 + math.e)})
