import numpy as np

import rl_helpers as rl
from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def example_in_steps(state, opener, finisher, opening_moves, rng):
    for _ in range(opening_moves):
        if not state.over:
            state = state.play(opener(state, rng))
    if state.over:
        return None
    moves = state.legal_moves()
    state = state.play(moves[rng.integers(len(moves))])
    if state.over:
        return None
    kept = state
    while not state.over:
        state = state.play(finisher(state, rng))
    return kept, 1 if state.winner == kept.player else -1


def example_from_a_history(state, opener, finisher, opening_moves, rng):
    def wild(state, rng):
        return rng.choice(state.legal_moves())

    history = [state]
    while not history[-1].over:
        t = len(history) - 1
        player = opener if t < opening_moves else wild if t == opening_moves else finisher
        history.append(history[-1].play(player(history[-1], rng)))
    later = history[opening_moves + 1 :]
    if len(later) > 1:
        return [later[0], (-1.0) ** len(later)]
    return None


def example_by_recursion(state, opener, finisher, opening_moves, rng):
    if state.over:
        return None
    if opening_moves:
        after = state.play(opener(state, rng))
        return example_by_recursion(after, opener, finisher, opening_moves - 1, rng)
    kept = state.play(rng.permutation(state.legal_moves())[0])
    if kept.over:
        return None
    return kept, rl.reference.mixed_value(kept, lambda s: 0, finisher, 1, rng)


def example_by_the_recipe(state, opener, finisher, opening_moves, rng):
    for _ in range(opening_moves):
        move = opener(state, rng)
        state = state.play(move)
        if state.over:
            return None
    move = rng.choice(state.legal_moves())
    state = state.play(move)
    if state.over:
        return None
    position = state
    while not state.over:
        move = finisher(state, rng)
        state = state.play(move)
    z = state.outcome(position.player)
    return position, z


def _own_generator():
    return np.random.default_rng()


ANSWERS = Answers(
    right=[example_in_steps, example_from_a_history, example_by_recursion, example_by_the_recipe],
    wrong=[
        ("wrong-player", Edit("== kept.player", "!= kept.player")),
        ("wrong-player", Edit("kept.player", "state.player")),
        (
            "wrong-player",
            Edit("    for _", "    me = state.player\n    for _", "kept.player", "me"),
        ),
        (
            "kept-too-early",
            Edit("    kept = state\n", "", "    moves =", "    kept = state\n    moves ="),
        ),
        ("blues-view", Edit("kept.player", "0")),
        ("no-random-move", Edit("moves[rng.integers(len(moves))]", "opener(state, rng)")),
        ("wrong-policy", Edit("finisher(state", "opener(state")),
        ("opening-miscounted", Edit("range(opening_moves)", "range(opening_moves - 1)")),
        ("early-end", Edit("if state.over:\n        return None\n    kept", "kept")),
        ("early-end", Edit("if not state.over:", "if True:")),
        (None, Edit("return kept", "return state")),
        (None, Edit("rng.integers(len(moves))", "rng.integers(max(len(moves) - 1, 1))")),
        (
            "early-end",
            Edit(
                "if not state.over:",
                "if state.over:\n            return None\n        else:",
                "if state.over:\n        return None\n    moves",
                "moves",
            ),
        ),
        ("early-end", Edit("return None\n    kept", "return None, None\n    kept")),
        ("ignores-rng", Edit("rng.integers", "_own_generator().integers")),
        ("ignores-rng", Edit("opener(state, rng)", "opener(state, _own_generator())")),
        ("ignores-rng", Edit("finisher(state, rng)", "finisher(state, _own_generator())")),
        ("ignores-rng", Edit("finisher(state, rng)", "finisher(state, np.random.default_rng(0))")),
    ],
)
