import numpy as np

import rl_helpers as rl
from rl_helpers.algorithms.alphazero import search_policy, training_targets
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
    after = state.play(rng.multinomial(1, chances).argmax())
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


def game_with_two_lists(state, search, exploring_moves, rng):
    states = []
    policies = []
    while not state.over:
        visits = search(state)
        pi = search_policy(visits, 1)
        if len(states) < exploring_moves:  # noqa: SIM108
            p = pi
        else:
            p = search_policy(visits, 0)
        move = rng.choice(len(p), p=p)
        states.append(state)
        policies.append(pi)
        state = state.play(move)
    return training_targets(states, policies, state.winner)


def game_with_ties_broken_elsewhere(state, search, exploring_moves, rng):
    record = []
    while not state.over:
        visits = search(state)
        record.append((state, visits / visits.sum()))
        if len(record) <= exploring_moves:
            state = state.play(rng.choice(len(visits), p=record[-1][1]))
        else:
            state = state.play(np.random.choice(np.flatnonzero(visits == visits.max())))
    return [(s, pi, state.outcome(s.player)) for s, pi in record]


_EXPLORING = "len(record) < exploring_moves"


ANSWERS = Answers(
    right=[
        game_with_argmax,
        game_by_recursion,
        game_drawing_a_visit,
        game_with_two_lists,
        game_with_ties_broken_elsewhere,
    ],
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
        ("ignores-rng", Edit("rng.choice", "np.random.choice")),
        ("exploration-miscounted", Edit("< exploring_moves", "< 2 * exploring_moves")),
        (
            None,
            Edit("while not state.over", "while len(record) < exploring_moves or not state.over"),
        ),
        (None, Edit("visits.argmax()", "np.flatnonzero(visits == visits.max()).item()")),
        (None, Edit("visits.argmax()", "np.flatnonzero(visits)[0]")),
        (None, Edit("(visits, 0)", "(visits, 0.01)", of=game_with_two_lists)),
        ("never-greedy", Edit(_EXPLORING, "0 < exploring_moves")),
    ],
)
