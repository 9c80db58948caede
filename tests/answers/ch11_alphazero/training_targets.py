import numpy as np

from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch11_alphazero._shared import SIGN
from tests.harness.answers import Answers


def targets_by_player(states, policies, winner):
    return [(s, policies[t], 1 if s.player == winner else -1) for t, s in enumerate(states)]


def targets_backwards(states, policies, winner):
    targets, z = [], 1.0
    for state, pi in zip(states[::-1], policies[::-1]):
        targets.insert(0, [state, pi.tolist(), z])
        z = -z
    return targets


def targets_zipped(states, policies, winner):
    return zip(states, policies, np.where([s.player != winner for s in states], -1, 1))


def targets_in_a_loop(states, policies, winner):
    targets = []
    for state, pi in zip(states, policies):
        if state.player == winner:  # noqa: SIM108
            z = 1
        else:
            z = -1
        targets.append((state, pi, z))
    return targets


def targets_in_one_line(states, policies, winner):
    return [(s, pi, 1 if s.player == winner else -1) for s, pi in zip(states, policies)]


ANSWERS = Answers(
    right=[
        targets_by_player,
        targets_backwards,
        targets_zipped,
        targets_in_a_loop,
        targets_in_one_line,
    ],
    wrong=[
        ("signs-not-alternated", Edit("s.player", "0")),
        ("signs-not-alternated", Edit("z = -z", "", of=targets_backwards)),
        ("signs-reversed", Edit("[], 1.0", "[], -1.0", of=targets_backwards)),
        ("turns-assumed", Edit("s.player", "t % 2")),
        ("winner-ignored", Edit(SIGN, "(-1) ** t")),
        ("loss-as-zero", Edit("else -1", "else 0")),
        (None, Edit("policies[t]", "policies[t - 1]")),
        (None, Edit("enumerate(states)", "enumerate(states[:-1])")),
        (None, Edit(SIGN, "1 if t == 0 and s.player == winner else -1")),
        (
            "input-changed",
            Edit("return targets", "states.reverse(); return targets", of=targets_backwards),
        ),
    ],
)
