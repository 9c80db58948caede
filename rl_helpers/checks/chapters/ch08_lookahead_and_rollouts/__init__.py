"""The chapter's exercises, in the order of its master."""

ORDER = [
    "hex_neighbours",
    "hex_winner",
    "minimax_value",
    "alpha_beta",
    "playout_outcome",
    "rollout_values",
    "td_search_update",
]
