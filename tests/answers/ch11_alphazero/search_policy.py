import numpy as np
from scipy.special import softmax

from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch11_alphazero._shared import POWER
from tests.harness.answers import Answers


def policy_in_lists(visits, temperature):
    counts = visits.tolist()
    if temperature == 0:
        weights = [n == max(counts) for n in counts]
    else:
        weights = [(n / max(counts)) ** (1 / temperature) for n in counts]
    return [w / sum(weights) for w in weights]


def policy_by_logarithms(visits, temperature):
    return softmax(np.log(visits) / max(temperature, 1e-9))


def policy_by_an_infinite_power(N, tau):
    pi = np.power(N / np.max(N), 1 / tau if tau else np.inf)
    return (pi / pi.sum()).round(3)


def policy_straight_from_the_formula(visits, temperature):
    return visits ** (1 / temperature) / (visits ** (1 / temperature)).sum()


def policy_in_two_cases(visits, temperature):
    if temperature == 0:
        best = visits == np.max(visits)
        return best / np.sum(best)
    scaled = visits / np.max(visits)
    weights = scaled ** (1 / temperature)
    return weights / np.sum(weights)


ANSWERS = Answers(
    right=[policy_in_lists, policy_by_logarithms, policy_by_an_infinite_power, policy_in_two_cases],
    wrong=[
        ("temperature-inverted", Edit("(1 / temperature)", "temperature")),
        ("softmax-of-counts", Edit("np.log(visits)", "visits", of=policy_by_logarithms)),
        ("temperature-ignored", Edit(POWER, "n / temperature")),
        (
            "not-normalised",
            Edit(POWER, "(n / sum(counts)) ** (1 / temperature)", "w / sum(weights)", "w"),
        ),
        ("overflow", policy_straight_from_the_formula),
        ("overflow", Edit("(n / max(counts))", "n")),
        ("overflow", Edit("n / max(counts)", "n / sum(counts)")),
        ("zero-temperature", Edit("temperature == 0", "False")),
        (
            "tie-not-shared",
            Edit("[n == max(counts) for n in counts]", "np.eye(len(counts))[visits.argmax()]"),
        ),
        (
            "integer-array",
            Edit("w / sum(weights)", "w / sum(weights) if temperature else w // sum(weights)"),
        ),
        (None, Edit("temperature == 0", "temperature < 0.01")),
        ("input-changed", Edit("return [", "visits[:] = 0; return [")),
    ],
)
