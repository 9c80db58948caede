"""What the answers to several of the chapter's exercises have in common."""

import random

from rl_helpers.checks.lookalikes import Edit


def imagine_one_by_one(model, n, rng):
    pairs = list(model)
    return [model[pairs[rng.integers(len(pairs))]] for _ in range(n)]


def first_best(q, epsilon, rng):
    return rng.integers(len(q)) if rng.random() < epsilon else q.index(max(q))


def another_when_exploring(q, epsilon, rng):
    best = [a for a in range(len(q)) if q[a] == max(q)]
    others = [a for a in range(len(q)) if a not in best] or best
    return random.choice(others if rng.random() < epsilon else best)


CHOOSE = "rl.reference.epsilon_greedy"

DIRECT = "Q[s, a] += alpha * (r + (0 if terminated else env.gamma * max(Q[s2])) - Q[s, a])"

STORE, DRAW = "model[s, a] = r, s2, terminated", "random.choice(list(model))"

ROWS = " for _ in range(env.n_states)]", "] * env.n_states"

OVER = "if terminated or truncated:"

_CHOICE = f"a = {CHOOSE}(Q[s].tolist(), epsilon, rng)"

_PLANNING = "for _ in range(n):"


def _choosing_before(line):
    """The next action is chosen just before this line, and taken in the next step."""
    ahead = _CHOICE.replace("a =", "ahead =").replace("[s]", "[s2]")
    return Edit(
        _CHOICE,
        _CHOICE + " if ahead is None else ahead",
        "s = env.reset()",
        "s, ahead = env.reset(), None",
        line,
        f"{ahead}\n            {line}",
    )


def after_planning(line, *more):
    return Edit(line, "pass", OVER, f"{line}\n            {OVER}", *more)


# Both agents' first right answers are written alike, so these edits fit either.
WRONG_AGENTS = [
    ("no-direct-update", Edit(DIRECT, "pass")),
    ("real-step-overwritten", Edit("pay, x2, end =", "pay, s2, end = pay, x2, end =")),
    ("real-step-overwritten", Edit("pay, x2, end =", "_, _, terminated = pay, x2, end =")),
    (
        "unseen-pair",
        Edit(DRAW, "rng.integers(Q.shape)", "model[x, b]", "model.get((x, b), (0, 0, False))"),
    ),
    ("no-planning", Edit("range(n)", "range(0)")),
    ("one-planning-update", Edit("range(n)", "range(min(n, 1))")),
    ("plans-late", Edit("range(n)", "range(n * (terminated or truncated))")),
    ("no-planning-at-the-end", Edit("range(n)", "range(n * (not (terminated or truncated)))")),
    ("plans-n-times-over", Edit("range(n)", "range(n * n if n < 10 else n)")),  # to be quick
    (
        "list-used-as-array",
        Edit(
            "    for _ in range(ep",
            "    Q = Q.tolist()\n    for _ in range(ep",
            "Q[s].tolist()",
            "Q[s]",
        ),
    ),
    ("gamma-of-the-maze", Edit("env.gamma * max(Q[s2])", "0.95 * max(Q[s2])")),
    ("state-not-advanced", Edit("s = s2", "pass")),
    ("last-reward-lost", Edit(DIRECT, "if not terminated: " + DIRECT)),
    ("one-episode", Edit("    return Q", "        return Q")),
    ("flags-swapped", Edit("terminated, truncated =", "truncated, terminated =")),
    ("replays-latest-step", Edit(DRAW, "s, a")),
    ("model-forgotten", Edit("s = env.reset()", "s, model = env.reset(), {}")),
    ("past-the-end", Edit("0 if terminated else ", "")),
    ("past-the-end", Edit("0 if end else ", "")),
    ("time-limit-as-end", Edit("0 if terminated", "0 if terminated or truncated")),
    ("time-limit-as-end", Edit(STORE, STORE + " or truncated")),
    ("time-limit-ignored", Edit(OVER, "if terminated:")),
    ("no-discount", Edit("env.gamma * max(Q[x2])", "max(Q[x2])")),
    ("argmax-for-max", Edit("max(Q[s2])", "Q[s2].argmax()")),
    ("sarsa-target", Edit("max(Q[s2])", f"Q[s2, {CHOOSE}(Q[s2], epsilon, rng)]")),
    ("overwrites", Edit("alpha * (r", "(r")),
    ("old-value-not-subtracted", Edit(" - Q[s, a]", "")),
    ("integer-table", Edit("env.n_actions))", "env.n_actions), int)")),
    ("first-of-ties", Edit(CHOOSE, "first_best")),
    ("explores-only-others", Edit(CHOOSE, "another_when_exploring")),
    ("epsilon-reversed", Edit(", epsilon, rng)\n", ", 1 - epsilon, rng)\n")),
    ("never-explores", Edit(", epsilon, rng)\n", ", 0, rng)\n")),
    ("chooses-too-soon", _choosing_before(DIRECT)),
    ("chooses-too-soon", _choosing_before(_PLANNING)),
    ("plans-before-direct-update", after_planning(DIRECT)),
    (None, Edit("range(n)", "range(n - 1)")),
    (None, Edit("range(n)", "range(n * (r != 0))")),
    (
        None,
        Edit("alpha * (pay", "env.gamma * (pay", "env.gamma * max(Q[x2])", "alpha * max(Q[x2])"),
    ),
    (None, Edit("range(n)", "range(min(n, len(model)))")),
    (None, Edit(STORE, f"new = (s, a) not in model; {STORE}", "range(n)", "range(n * new)")),
    (None, Edit(STORE, f"old = (s, a) in model; {STORE}", "range(n)", "range(n * old)")),
]
