"""The chapter's exercises, as `rl-course build` found them in its master."""

ORDER = [
    "softmax_policy",
    "ucb_score",
    "select_path",
    "expand_path",
    "simulate_leaf",
    "back_up",
    "best_move",
    "tree_search",
]
