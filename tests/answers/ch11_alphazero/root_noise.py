import numpy as np

import rl_helpers as rl  # noqa: F401 - for the edits
from rl_helpers.checks.lookalikes import Edit
from tests.harness.answers import Answers


def noise_move_by_move(priors, state, root, epsilon, alpha, rng):
    mixed = priors.copy()
    if state == root:
        legal = state.legal_moves()
        for move, eta in zip(legal, rng.dirichlet([alpha] * len(legal))):
            mixed[move] = (1 - epsilon) * mixed[move] + epsilon * eta
    return mixed


def noise_from_gammas(priors, state, root, epsilon, alpha, rng):
    if state is not root:
        return list(priors)
    eta = np.random.gamma(alpha, size=len(priors)) * (state.board.ravel() == -1)
    return priors + epsilon * (eta / eta.sum() - priors)


def noise_on_every_cell_and_masked(priors, state, root, epsilon, alpha, rng):
    eta = rng.dirichlet(np.full(len(priors), alpha))
    eta[state.board.ravel() != -1] = 0
    eta /= eta.sum()
    share = epsilon * (state == root)
    return np.round((1 - share) * priors + share * eta, 3)


def noise_into_zeros(priors, state, root, epsilon, alpha, rng):
    if state == root:
        moves = state.legal_moves()
        eta = rng.dirichlet([alpha] * len(moves))
        noise = np.zeros(len(priors))
        noise[moves] = eta
        return (1 - epsilon) * priors + epsilon * noise
    return priors


_DRAW, _MIX = "rng.dirichlet([alpha] * len(legal))", "(1 - epsilon) * mixed[move] + epsilon * eta"


ANSWERS = Answers(
    right=[noise_move_by_move, noise_from_gammas, noise_on_every_cell_and_masked, noise_into_zeros],
    wrong=[
        ("noise-below-the-root", Edit("state == root", "True")),
        ("noise-below-the-root", Edit("state == root", "state.player == root.player")),
        ("no-noise", Edit("state == root", "state == rl.Hex(state.size)")),
        ("illegal-moves", Edit("state.legal_moves()", "range(len(priors))")),
        ("not-a-mixture", Edit("(1 - epsilon) * ", "")),
        ("not-a-mixture", Edit("eta /= eta.sum()", "", of=noise_on_every_cell_and_masked)),
        ("same-noise", Edit("rng.dirichlet", "np.random.default_rng(0).dirichlet")),
        ("shares-swapped", Edit(_MIX, "epsilon * mixed[move] + (1 - epsilon) * eta")),
        ("other-noise", Edit("[alpha]", "[1]")),
        ("other-noise", Edit("[alpha]", "[alpha / len(legal)]")),
        ("other-noise", Edit(_MIX, "(mixed[move] + epsilon * eta) / (1 + epsilon)")),
        ("zero-prior-left-out", Edit("state.legal_moves()", "np.flatnonzero(priors)")),
        ("input-changed", Edit("priors.copy()", "priors")),
        (None, Edit(_MIX, "(mixed[move] + eta) / 2")),
        ("illegal-moves", Edit("return mixed", "return mixed + 1e-6 * (state == root)")),
    ],
)
