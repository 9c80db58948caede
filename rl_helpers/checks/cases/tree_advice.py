"""Mistakes that show in a phase of tree search, and again in the whole of it."""

from rl_helpers.checks.exercise import Mistake

PATHS = [
    Mistake(
        "broken-path",
        "The path must list every node on the way, once each, from the root down. Backing up "
        "reaches only the nodes that are on it.",
    ),
    Mistake(
        "not-in-the-tree",
        "A node that is not among its parent's `children` is forgotten as soon as the simulation "
        "ends. Use the tree's own nodes, and store a new one under its move.",
    ),
]

POSITION_CHANGED = Mistake(
    "position-changed",
    "A node's position has been replaced, but every later simulation still needs it. `play` "
    "returns a new position: give that to a new node, and leave the old one alone.",
)

GROWTH = [
    POSITION_CHANGED,
    Mistake(
        "wrong-position",
        "A child holds the position after its move, and is stored under that move. Keep what "
        "`play` returns, and do not mistake a move's place in a list for the move itself.",
    ),
    Mistake(
        "untried-out-of-date",
        "A move leaves `untried` exactly when it gets a child. If it stays, selection never gets "
        "past this node; if it leaves without a child, it is never searched.",
    ),
    Mistake(
        "many-children",
        "You add more than one node at a time. Each simulation adds one, so that every node in "
        "the tree has been visited and has a mean.",
    ),
]

ONE_VIEW = (
    "You add the same outcome at every level, so the search expects the opponent to help. Each "
    "node's total is for the player who moved into it, and the players take turns."
)

SIGNS_OFF = (
    "Your signs alternate, but the outcome goes to the wrong player, who then seeks their worst "
    "move. The last node of the path gets the outcome for the player who moved into it."
)

NEW_CHILD = (
    "The last node of the path is not updated. The playout began there, and is the only evidence "
    "that a new node has: without it, its visits stay at 0."
)

ROOT = (
    "The root is not updated. Its count goes into the bonus of each of its children, so it must "
    "grow with every simulation."
)
