import random
from collections import defaultdict

import numpy as np

import rl_helpers as rl
from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch05_dyna._shared import (  # noqa: F401
    DRAW,
    ROWS,
    STORE,
    WRONG_AGENTS,
    after_planning,
    another_when_exploring,
    first_best,
)
from tests.harness.answers import Answers


def dyna_written_out(env, episodes, n, alpha, epsilon, rng):
    Q = np.zeros((env.n_states, env.n_actions))
    model = {}
    for _ in range(episodes):
        s = env.reset()
        while True:
            a = rl.reference.epsilon_greedy(Q[s].tolist(), epsilon, rng)
            s2, r, terminated, truncated = env.step(a)
            Q[s, a] += alpha * (r + (0 if terminated else env.gamma * max(Q[s2])) - Q[s, a])
            model[s, a] = r, s2, terminated
            for _ in range(n):
                x, b = random.choice(list(model))
                pay, x2, end = model[x, b]
                Q[x, b] += alpha * (pay + (0 if end else env.gamma * max(Q[x2])) - Q[x, b])
            if terminated or truncated:
                break
            s = s2
    return Q


def dyna_state_then_action(env, episodes, n, alpha, epsilon, rng):
    Q, model = [[0] * env.n_actions for _ in range(env.n_states)], defaultdict(dict)

    def learn(s, a):
        r, s2, end = model[s][a]
        Q[s][a] = (1 - alpha) * Q[s][a] + alpha * (r if end else r + env.gamma * max(Q[s2]))

    s = env.reset()
    while episodes:
        best = [a for a, q in enumerate(Q[s]) if q == max(Q[s])]
        a = random.choice(range(env.n_actions) if rng.random() < epsilon else best)
        s2, r, terminated, truncated = env.step(a)
        model[s][a] = r, s2, terminated
        learn(s, a)
        for x in random.choices(list(model), k=n):
            learn(x, random.choice(list(model[x])))
        episodes -= terminated or truncated
        s = env.reset() if terminated or truncated else s2
    return np.round(Q, 3)


def dyna_from_the_parts(env, episodes, n, alpha, epsilon, rng):
    Q, model, library = np.zeros((env.n_states, env.n_actions)), {}, rl.reference
    for _ in range(episodes):
        s2, over = env.reset(), []
        while not any(over):
            s, a = s2, library.epsilon_greedy(Q[s2], epsilon, rng)
            s2, r, *over = env.step(a)
            library.q_updates(Q, [(s, a, r, s2, over[0])], alpha, env.gamma)
            model[s, a] = s, a, r, s2, over[0]
            library.q_updates(Q, library.imagine_steps(model, n, rng), alpha, env.gamma)
    return Q


epsilon_greedy, q_updates = rl.reference.epsilon_greedy, rl.reference.q_updates
imagine_steps = rl.reference.imagine_steps


def dyna_as_the_hints_say(env, episodes, n, alpha, epsilon, rng):
    Q = np.zeros((env.n_states, env.n_actions))
    model = {}
    for _ in range(episodes):
        s = env.reset()
        done = False
        while not done:
            a = epsilon_greedy(Q[s], epsilon, rng)
            s2, r, terminated, truncated = env.step(a)
            step = (s, a, r, s2, terminated)
            q_updates(Q, [step], alpha, env.gamma)
            model[s, a] = step
            q_updates(Q, imagine_steps(model, n, rng), alpha, env.gamma)
            s = s2
            done = terminated or truncated
    return Q


ANSWERS = Answers(
    right=[dyna_written_out, dyna_state_then_action, dyna_from_the_parts, dyna_as_the_hints_say],
    wrong=[
        *WRONG_AGENTS,
        ("model-not-refreshed", Edit(STORE, "model.setdefault((s, a), (r, s2, terminated))")),
        ("shared-rows", Edit(*ROWS, of=dyna_state_then_action)),
        ("unseen-pair", Edit(DRAW, DRAW + "[0], rng.integers(env.n_actions)")),
        (None, Edit("alpha * (pay", "(pay")),
        (None, Edit("max(Q[x2])", "Q[x2, b]")),
        (
            None,
            Edit(
                DRAW,
                "(x := random.choice(list(model))[0]), max(b for y, b in model if y == x)",
            ),
        ),
        ("plans-before-storing", after_planning(STORE, "range(n)", "range(n * bool(model))")),
        (
            None,  # the outcome is fresh, but a new pair joins the draw a step late
            Edit(STORE, f"known = list(model) or [(s, a)]; {STORE}", DRAW, "random.choice(known)"),
        ),
    ],
)
