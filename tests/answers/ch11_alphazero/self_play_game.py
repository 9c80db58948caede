import random

import numpy as np

import rl_helpers as rl
from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def game_with_argmax(state, search, exploring_moves, rng):
    record = []
    while not state.over:
        visits = search(state)
        pi = visits / visits.sum()
        exploring = len(record) < exploring_moves
        move = rng.choice(len(pi), p=pi) if exploring else visits.argmax()
        record.append((state, pi))
        state = state.play(move)
    return [(s, pi, state.outcome(s.player)) for s, pi in record]


def game_by_recursion(state, search, exploring_moves, rng):
    visits = search(state)
    chances = rl.reference.search_policy(visits, int(exploring_moves > 0))
    after = state.play(random.choices(range(len(visits)), chances)[0])
    rest = [] if after.over else game_by_recursion(after, search, exploring_moves - 1, rng)
    return [(state, (visits / sum(visits)).round(3), -rest[0][2] if rest else 1), *rest]


def game_drawing_a_visit(state, search, exploring_moves, rng):
    states, policies = [state], []
    while states[-1].winner is None:
        visits = search(states[-1])
        policies.append(rl.reference.search_policy(visits, 1.0))
        if len(policies) > exploring_moves:
            visits = 1 * (visits == visits.max())
        states.append(states[-1].play(rng.permutation(np.repeat(range(len(visits)), visits))[0]))
    return rl.reference.training_targets(states[:-1], policies, states[-1].winner)


_EXPLORING = "len(record) < exploring_moves"


ANSWERS = Answers(
    right=[game_with_argmax, game_by_recursion, game_drawing_a_visit],
    wrong=[
        ("signs-not-alternated", Edit("s.player", "0")),
        ("position-after-move", Edit("append((state, pi))", "append((state.play(move), pi))")),
        (
            "greedy-target",
            Edit("(state, pi))", "(state, pi if exploring else pi == pi.max()))"),
        ),
        ("counts-for-policy", Edit("(state, pi))", "(state, visits))")),
        ("never-explores", Edit(_EXPLORING, "False")),
        ("never-greedy", Edit(_EXPLORING, "True")),
        ("exploration-miscounted", Edit("< exploring_moves", "<= exploring_moves")),
        ("exploration-miscounted", Edit("len(record)", "(state.board >= 0).sum()")),
        ("other-temperature", Edit("len(pi), p=pi", "state.legal_moves()")),
        ("other-temperature", Edit("p=pi", "p=pi**2 / sum(pi**2)")),
        (None, Edit("in record]", "in record[:-1]]")),
        ("signs-reversed", Edit("state.outcome", "-state.outcome")),
        ("searched-twice", Edit("visits.argmax()", "search(state).argmax()")),
    ],
)
