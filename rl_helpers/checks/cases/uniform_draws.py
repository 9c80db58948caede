"""Judging which pairs a planner draws. It may draw a pair, or a state and then an action."""

from collections import Counter
from collections.abc import Collection, Sequence

from rl_helpers.checks.failures import Wrong
from rl_helpers.checks.frequencies import Counts, fits, plausible, require_frequencies

Pair = tuple[int, int]


def require_uniform(drawn: Sequence[Pair], pairs: Collection[Pair]) -> None:
    """Raise `Wrong` unless the draws are independent, and even in one of the two senses."""
    counts, known_actions = Counts(drawn), Counter(s for s, _ in pairs)
    by_pair = dict.fromkeys(pairs, 1 / len(pairs))
    by_state = {(s, a): 1 / len(known_actions) / known_actions[s] for s, a in pairs}
    couples = list(zip(drawn[::2], drawn[1::2]))
    repeats = sum(first == second for first, second in couples)
    # Uneven draws repeat more often too, so the answer's own shares may explain the repeats.
    odds = [sum(p * p for p in x.values()) for x in (by_pair, by_state, counts.shares())]
    if not any(plausible(repeats, len(couples), chance) for chance in odds):
        raise Wrong(
            f"A pair follows itself in {repeats / len(couples):.0%} of your draws, where "
            f"independent draws would give {odds[0]:.0%}.",
            mistake="draws-not-independent",
        )
    if not fits(counts, by_state):
        require_frequencies(counts, by_pair, "pair")


NOT_INDEPENDENT = (
    "One of your draws depends on the one before. Draw every pair afresh from all the known ones: "
    "not in turn, not once for a whole batch, and with no pair set aside once it has been used."
)

UNSEEN_PAIR = (
    "You plan from a pair that the model has never seen, so it has nothing to tell you. Draw among "
    "the pairs that it knows, not among all the states and actions. Even in a known state, some "
    "actions may be untried."
)
