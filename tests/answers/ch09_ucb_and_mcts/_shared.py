"""What the answers to several of the chapter's exercises have in common."""

import math

import numpy as np

from rl_helpers.algorithms.search_tree import Node


def score_with_numpy(W, n, N, c):
    return np.inf if n < 1 else (W + c * np.sqrt(n * np.log(N))) / n


def select_with_a_running_best(root, c):
    path = [root]
    while path[-1].children and not path[-1].untried:
        node, best = path[-1], -math.inf
        for child in node.children.values():
            score = child.total / child.visits + c * math.sqrt(math.log(node.visits) / child.visits)
            if score >= best:
                best, chosen = score, child
        path.append(chosen)
    return path


def select_with_arrays(root, c):
    node, path = root, [root]
    while not (node.untried or node.state.over):
        children = list(node.children.values())
        Q, n = np.array([(child.mean, child.visits) for child in children]).T
        node = children[np.argmax(Q + c * np.sqrt(np.log(node.visits) / n))]
        path += [node]
    return path


def expand_at_random(path, rng):
    node = path[-1]
    if node.state.over:
        return path
    move = rng.choice(node.untried)
    node.untried.remove(move)
    child = Node(node.state.play(move))
    node.children[move] = child
    return path + [child]


def simulate_by_cases(leaf, rng):
    mover = 1 - leaf.state.player
    winner = leaf.state.playout(rng)
    if winner is None:
        return 0
    return 1 if winner == mover else -1


def simulate_move_by_move(leaf, rng):
    state = leaf.state
    while not state.over:
        state = state.play(rng.choice(state.legal_moves()))
    return -state.outcome(leaf.state.player)


def back_up_from_the_leaf(path, z):
    for node in path[::-1]:
        node.visits += 1
        node.total += z
        z *= -1


def choose_by_key(root):
    return max(root.children.items(), key=lambda item: item[1].visits)[0]


def choose_by_argmax(root):
    visits = np.zeros(root.state.n_moves)
    for move, child in root.children.items():
        visits[move] = child.visits
    return visits.argmax()


def choose_by_sorting(root):
    ranked = sorted((child.visits, -child.total, move) for move, child in root.children.items())
    return ranked.pop()[2]
