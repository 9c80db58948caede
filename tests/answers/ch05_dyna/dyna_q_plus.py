import math
import random

import numpy as np

import rl_helpers as rl
from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch05_dyna._shared import (  # noqa: F401
    ROWS,
    STORE,
    WRONG_AGENTS,
    another_when_exploring,
    first_best,
    imagine_one_by_one,
)
from tests.harness.answers import Answers


def plus_written_out(env, episodes, n, alpha, epsilon, kappa, rng):
    Q = np.zeros((env.n_states, env.n_actions))
    model = {}
    t, when = 0, np.zeros(Q.shape)
    for _ in range(episodes):
        s = env.reset()
        while True:
            a = rl.reference.epsilon_greedy(Q[s].tolist(), epsilon, rng)
            s2, r, terminated, truncated = env.step(a)
            t += 1
            Q[s, a] += alpha * (r + (0 if terminated else env.gamma * max(Q[s2])) - Q[s, a])
            model[s, a] = r, s2, terminated
            when[s, a] = t
            for other in range(env.n_actions):
                model.setdefault((s, other), (0, s, False))
            for _ in range(n):
                x, b = random.choice(list(model))
                pay, x2, end = model[x, b]
                pay += kappa * math.sqrt(t - when[x, b])
                Q[x, b] += alpha * (pay + (0 if end else env.gamma * max(Q[x2])) - Q[x, b])
            if terminated or truncated:
                break
            s = s2
    return Q


def plus_with_ages_in_arrays(env, episodes, n, alpha, epsilon, kappa, rng):
    shape = env.n_states, env.n_actions
    Q, R, tau, goes_on = np.zeros(shape), np.zeros(shape), np.zeros(shape), np.ones(shape)
    arrival, visited = np.indices(shape)[0], []
    for _ in range(episodes):
        s, done = env.reset(), False
        while not done:
            a = rl.reference.epsilon_greedy(Q[s], epsilon, rng)
            arrival[s, a], R[s, a], terminated, truncated = env.step(a)
            goes_on[s, a], done = not terminated, terminated or truncated
            tau += 1
            tau[s, a] = 0
            visited += [s] * (s not in visited)
            drawn = zip(random.choices(visited, k=n), random.choices(range(env.n_actions), k=n))
            for pair in [(s, a), *drawn]:  # the real pair's bonus is 0
                future = env.gamma * goes_on[pair] * max(Q[arrival[pair]])
                Q[pair] += alpha * (R[pair] + kappa * tau[pair] ** 0.5 + future - Q[pair])
            s = arrival[s, a]
    return Q


def plus_from_the_parts(env, episodes, n, alpha, epsilon, kappa, rng):
    Q = [[0.0] * env.n_actions for _ in range(env.n_states)]
    model, last_tried, clock, library = {}, {}, iter(range(1, 10**9)), rl.reference
    for _ in range(episodes):
        s = env.reset()
        for t in clock:
            a = library.epsilon_greedy(Q[s], epsilon, rng)
            s2, r, terminated, truncated = env.step(a)
            library.note_visit(model, last_tried, (s, a, r, s2, terminated), t, env.n_actions)
            imagined = library.with_bonus(imagine_one_by_one(model, n, rng), last_tried, t, kappa)
            library.q_updates(Q, [model[s, a], *imagined], alpha, env.gamma)
            if terminated or truncated:
                break
            s = s2
    return dict(enumerate(Q))


_TAU = "t - when[x, b]"

_UNTRIED = "model.setdefault((s, other), (0, s, False))"


epsilon_greedy, q_updates = rl.reference.epsilon_greedy, rl.reference.q_updates
imagine_steps = rl.reference.imagine_steps
note_visit, with_bonus = rl.reference.note_visit, rl.reference.with_bonus


def plus_as_the_hints_say(env, episodes, n, alpha, epsilon, kappa, rng):
    Q = np.zeros((env.n_states, env.n_actions))
    model = {}
    last_tried = {}
    t = 0
    for _ in range(episodes):
        s = env.reset()
        done = False
        while not done:
            a = epsilon_greedy(Q[s], epsilon, rng)
            s2, r, terminated, truncated = env.step(a)
            t += 1
            step = (s, a, r, s2, terminated)
            q_updates(Q, [step], alpha, env.gamma)
            note_visit(model, last_tried, step, t, env.n_actions)
            imagined = imagine_steps(model, n, rng)
            q_updates(Q, with_bonus(imagined, last_tried, t, kappa), alpha, env.gamma)
            s = s2
            done = terminated or truncated
    return Q


_NOTE = "note_visit(model, last_tried, step, t, env.n_actions)"


ANSWERS = Answers(
    right=[plus_written_out, plus_with_ages_in_arrays, plus_from_the_parts, plus_as_the_hints_say],
    wrong=[
        *WRONG_AGENTS,
        ("model-not-refreshed", Edit(STORE, "if not when[s, a]: " + STORE)),
        (
            "bonus-in-real-update",
            Edit("alpha * (r", "alpha * (kappa * (t - when[s, a]) ** 0.5 + r"),
        ),
        ("bonus-in-choice", Edit("Q[s].tolist()", "Q[s] + kappa * np.sqrt(t - when[s])")),
        ("bonus-stored", Edit(_TAU + ")", _TAU + "); model[x, b] = pay, x2, end")),
        ("shared-rows", Edit(*ROWS, of=plus_from_the_parts)),
        ("no-bonus", Edit("t += 1", "pass")),
        ("tau-for-root", Edit("math.sqrt", "")),
        ("counts-for-times", Edit("when[s, a] = t", "when[s, a] += 1")),
        ("untried-never-planned", Edit(_UNTRIED, "pass")),
        (
            "untried-counted-as-tried",
            Edit(_UNTRIED, _UNTRIED + "; when[s, other] = when[s, other] or t"),
        ),
        ("clock-off-by-one", Edit("t, when = 0,", "t, when = -1,")),
        ("clock-off-by-one", Edit(_TAU, "1 + " + _TAU)),
        (
            "clock-restarts",
            Edit("s = env.reset()", "s, t = env.reset(), 0", "math.sqrt", "np.sqrt"),
        ),
        (None, Edit("(0, s, False)", "(0, s, True)")),
        (
            "plans-before-storing",
            Edit(
                _NOTE,
                "pass",
                "s = s2",
                f"{_NOTE}; s = s2",
                "(model, n, rng)",
                "(model, n, rng) if model else []",
                of=plus_as_the_hints_say,
            ),
        ),
        (None, Edit("pay += kappa", "pay += kappa * (not end)")),
        (None, Edit("pay += kappa", "pay += kappa / alpha")),  # the bonus escapes the step size
        (None, Edit(f"math.sqrt({_TAU})", f"({_TAU}) ** 2")),
    ],
)
