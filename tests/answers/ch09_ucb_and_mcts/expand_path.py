from rl_helpers.algorithms.search_tree import Node
from rl_helpers.checks.lookalikes import Edit
from tests.answers.ch09_ucb_and_mcts._shared import expand_at_random
from tests.harness.answers import Answers


def expand_the_last_in_place(path, rng):
    leaf = path[-1]
    if leaf.untried:
        move = leaf.untried.pop()
        path.append(leaf.children.setdefault(move, Node(leaf.state.play(move))))
    return path


def expand_with_a_new_list(path, rng):
    *_, leaf = path
    if not leaf.state.legal_moves():
        return tuple(path)
    move, *leaf.untried = rng.permutation(leaf.untried).tolist()
    leaf.children = {**leaf.children, move: Node(leaf.state.play(move))}
    return (*path, leaf.children[move])


def expand_by_index(path, rng):
    node = path[-1]
    if node.state.over:
        return path
    i = rng.integers(len(node.untried))
    move = node.untried.pop(i)
    child = Node(node.state.play(move))
    node.children[move] = child
    path.append(child)
    return path


ANSWERS = Answers(
    [expand_at_random, expand_the_last_in_place, expand_with_a_new_list, expand_by_index],
    [
        ("untried-out-of-date", Edit("node.untried.remove(move)", "pass")),
        ("not-in-the-tree", Edit("node.children[move] = child", "pass")),
        ("wrong-position", Edit("node.state.play(move)", "node.state")),
        ("wrong-position", Edit("children[move]", "children[len(node.children)]")),
        (
            "position-changed",
            Edit("return path + ", "node.state = child.state; return path + "),
        ),
        ("child-not-on-the-path", Edit("path + [child]", "path")),
        ("path-not-returned", Edit("path + [child]", "path.append(child)")),
        ("path-not-returned", Edit("return path\n", "return\n")),
        ("broken-path", Edit("path + [child]", "[child]")),
        ("broken-path", Edit("return path\n", "return path + [node]\n")),
        ("counted-early", Edit("return path + ", "child.visits = 1; return path + ")),
        ("expands-finished-game", Edit("node.state.over", "False")),
        (
            "many-children",
            Edit(
                *(
                    "if leaf",
                    "while leaf",
                    "path.append(",
                    "path[len(path) - (path[-1] is not leaf) :] = [",
                ),
                *("(move))))", "(move)))]"),
                of=expand_the_last_in_place,
            ),
        ),
        (None, Edit("path[-1]", "path[0]", "node.state.over", "not node.untried")),
        ("expands-finished-game", Edit("node.state.over", "node.state.winner is not None")),
        ("expands-finished-game", Edit("node.state.over", "node.state.winner")),
        (None, Edit("children[move]", "children[float(move)]")),
        (
            None,
            Edit("node.untried.remove(move)", "node.untried = np.setdiff1d(node.untried, move)"),
        ),
        (
            "untried-out-of-date",
            Edit(
                "node.untried.remove(move)",
                "node.untried.remove(move); node.untried += node.untried[:1]",
            ),
        ),
        (None, Edit("node.children[move] = child", "node.children = {move: child}")),
    ],
)
