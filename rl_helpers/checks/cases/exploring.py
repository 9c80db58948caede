"""Judging ε-greedy choices by their frequencies, made singly or by an agent as it learns."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from rl_helpers.checks.exercise import Mistake, Trial
from rl_helpers.checks.frequencies import plausible_total

Chances = Callable[[Sequence[bool], float], list[float]]
"""From which actions are best, and ε, to the probability of each action."""


def mix(exploit: Sequence[bool], explore: Sequence[bool], epsilon: float) -> list[float]:
    greedy, other = (1 - epsilon) / sum(exploit), epsilon / sum(explore)
    return [greedy * x + other * y for x, y in zip(exploit, explore)]


def epsilon_greedy_chances(best: Sequence[bool], epsilon: float) -> list[float]:
    return mix(best, [True] * len(best), epsilon)


def _first_of_ties(best: Sequence[bool], epsilon: float) -> list[float]:
    return epsilon_greedy_chances([a == best.index(True) for a in range(len(best))], epsilon)


def _only_others(best: Sequence[bool], epsilon: float) -> list[float]:
    return mix(best, [not x or all(best) for x in best], epsilon)


_FAULTY_CHOICES: list[tuple[str, str, Chances]] = [
    (
        "first-of-ties",
        "Among equally good actions you always take the first. In a table of zeros everything "
        "ties, so such an agent keeps walking the same way. Draw among all the best actions.",
        _first_of_ties,
    ),
    (
        "epsilon-reversed",
        "You explore with probability 1 − ε. It is the other way round: ε is the small chance of "
        "a random action.",
        lambda best, epsilon: epsilon_greedy_chances(best, 1 - epsilon),
    ),
    (
        "explores-only-others",
        "When you explore, you leave the best action out. An exploring step draws from all the "
        "actions, so it sometimes lands on the best one too.",
        _only_others,
    ),
    (
        "never-explores",
        "You always take a best action, whatever ε is. With probability ε the choice should ignore "
        "the values altogether.",
        lambda best, epsilon: epsilon_greedy_chances(best, 0.0),
    ),
]


def exploring_mistakes(explains: Callable[[Trial, Chances], bool]) -> list[Mistake]:
    """`explains` says whether the choices in a trial could have been drawn with these chances."""

    def symptom(chances: Chances) -> Callable[[Sequence[Trial]], bool]:
        return lambda trials: all(x.observed is not None and explains(x, chances) for x in trials)

    return [Mistake(name, text, symptom=symptom(rule)) for name, text, rule in _FAULTY_CHOICES]


class Decision(NamedTuple):
    best: tuple[bool, ...]
    action: int


def decisions_fit(
    decisions: Sequence[Decision], epsilon: float, rule: Chances = epsilon_greedy_chances
) -> bool:
    """Whether each action, and best actions together, were taken about as often as they should."""
    chances = {best: rule(best, epsilon) for best in {x.best for x in decisions}}
    if any(chances[best][action] == 0 for best, action in decisions):
        return False
    greedy = {best: min(1, sum(p for p, x in zip(ps, best) if x)) for best, ps in chances.items()}
    return plausible_total(
        sum(best[action] for best, action in decisions), [greedy[x.best] for x in decisions]
    ) and all(
        plausible_total(
            sum(x.action == a for x in decisions), [chances[x.best][a] for x in decisions]
        )
        for a in range(len(decisions[0].best) if decisions else 0)
    )
