"""A wrong answer's line is found, whatever the exercise, and the repair is never given away."""

import ast

import pytest

from rl_helpers.checks import catalogue
from rl_helpers.checks.engine import examine
from rl_helpers.checks.explain.explanation import explained
from rl_helpers.checks.explain.known_answers import known_answers
from rl_helpers.checks.explain.program import Program
from rl_helpers.checks.explain.repair.candidates import single_changes
from tests.harness.answers import CHAPTER_OF, checked, typed_in

RETURN = """
def discounted_return(rewards, gamma):
    total = 0.0
    weight = 1.0
    for reward in rewards:
        total += weight * reward
        weight *= gamma
    return total
"""
TARGET = """
def expected_target(mdp, policy, Q, s, a):
    result = 0.0
    for chance, arrival, pay in mdp.outcomes(s, a):
        worth = 0.0
        for b in mdp.actions:
            worth += policy[arrival, b] * Q[arrival, b]
        result += chance * (pay + mdp.gamma * worth)
    return result
"""
BACKUP = """
def back_up(path, z):
    for node in path[::-1]:
        node.visits += 1
        node.total += z
        z = -z
"""


def spoiled(source, *old_and_new):
    for old, new in zip(old_and_new[::2], old_and_new[1::2]):
        assert source.count(old) == 1
        source = source.replace(old, new)
    return checked(ast.parse(source).body[0].name, source)


def clue(verdict, heading):
    return next(x for x in verdict.clues if x.heading.startswith(heading))


@pytest.mark.parametrize(
    ("source", "old", "new", "line"),
    [
        (RETURN, "weight * reward", "weight + reward", "total += weight + reward"),
        (RETURN, "total = 0.0", "total = 1.0", "total = 1.0"),
        (RETURN, "return total", "return weight", "return weight"),
        (RETURN, "in rewards", "in rewards[1:]", "for reward in rewards[1:]:"),
        (RETURN, "    return total", "    total /= 2\n    return total", "total /= 2"),
        (TARGET, "outcomes(s, a)", "outcomes(s, 0)", "mdp.outcomes(s, 0):"),
        (TARGET, "(pay + mdp.gamma * worth)", "(pay + mdp.gamma) * worth", "(pay + mdp.gamma) *"),
        (TARGET, "        result +=", "    result +=", "result += chance"),
        (BACKUP, "        node.total += z", "        if z > 0: node.total += z", "if z > 0"),
    ],
)
def test_one_change_is_located(source, old, new, line):
    verdict = spoiled(source, old, new)
    assert line in verdict.line
    assert verdict.line in clue(verdict, "The line").picture


def test_the_repair_is_not_shown():
    verdict = spoiled(RETURN, "weight * reward", "weight + reward")
    assert "weight * reward" not in str(verdict) + verdict._repr_html_()


def test_a_missing_statement_is_located_by_its_neighbour():
    verdict = spoiled(BACKUP, "        node.visits += 1\n", "")
    assert "added next to this line" in clue(verdict, "The line").text
    assert verdict.line in ("node.total += z", "z = -z")


def test_two_changes_are_located_together():
    verdict = spoiled(RETURN, "total = 0.0", "total = 1.0", "weight *= gamma", "weight += gamma")
    picture = clue(verdict, "The lines").picture
    assert "total = 1.0" in picture and "weight += gamma" in picture
    assert picture.count("line ") == 2


def test_a_fault_in_a_helper_is_located_there():
    helper = "def worth(reward, wait, gamma):\n    return reward + gamma**wait"
    answer = """
    def discounted_return(rewards, gamma):
        return sum(worth(r, k, gamma) for k, r in enumerate(rewards))
    """
    assert checked("discounted_return", helper, answer).line == "return reward + gamma**wait"


def test_a_crash_is_traced_back_to_its_cause():
    verdict = spoiled(RETURN, "total = 0.0", "total = []")
    assert verdict.line == "total = []" and "total += weight * reward" in str(verdict)


def test_a_crash_has_a_line_even_without_a_repair():
    source = "def hex_winner(board):\n    size = len(board)\n    raise KeyError(size)"
    examination = examine(
        catalogue.find("hex_winner"), typed_in("00_start_here", source)["hex_winner"]
    )
    assert explained(examination, changing_code=False)[0].line == "raise KeyError(size)"


def test_a_hang_has_a_line():
    source = """
    def discounted_return(rewards, gamma):
        total, k = 0.0, len(rewards)
        while k > 0:
            total = rewards[k - 1] + gamma * total
            k -= 0
        return total
    """
    answer = typed_in("00_start_here", source)["discounted_return"]
    examination = examine(catalogue.find("discounted_return"), answer, seconds=0.1)
    assert explained(examination)[0].line == "k -= 0"


@pytest.mark.slow
def test_no_line_is_blamed_if_only_a_rewrite_would_pass():
    source = """
    def hex_winner(board):
        blue = (board == 0).sum()
        orange = (board == 1).sum()
        if blue == orange:
            return None
        ahead = blue < orange
        return int(ahead)
    """
    answer = typed_in(CHAPTER_OF["hex_winner"], source)["hex_winner"]
    verdict, _ = explained(examine(catalogue.find("hex_winner"), answer), seconds=3)
    assert not verdict.passed and verdict.line is None


def test_an_answer_without_source_still_gets_its_verdict():
    exec("def answer(rewards, gamma): return sum(rewards)", names := {})
    verdict, _ = explained(examine(catalogue.find("discounted_return"), names["answer"]))
    assert verdict.mistake == "no-discount" and verdict.line is None


def test_no_change_spoils_the_original_tree():
    program = Program(typed_in("00_start_here", RETURN)["discounted_return"], ())
    before = ast.dump(program.main, include_attributes=True)
    changes = single_changes(program, [x.tree for x in known_answers("discounted_return")])
    versions = [program.version([change]) for change in changes]
    assert sum(x is not None for x in versions) > 200
    assert ast.dump(program.main, include_attributes=True) == before
    assert program.version()([2, 4, 8], 0.5) == 6
