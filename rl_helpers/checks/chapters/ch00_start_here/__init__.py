"""The chapter's exercises, as `rl-course build` found them in its master."""

ORDER = [
    "discounted_return",
]
