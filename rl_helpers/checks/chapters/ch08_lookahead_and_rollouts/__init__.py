"""The chapter's exercises, as `rl-course build` found them in its master."""

ORDER = [
    "hex_neighbours",
    "hex_winner",
    "minimax_value",
    "alpha_beta",
    "playout_outcome",
    "rollout_values",
    "td_search_update",
]
