"""The chapter's exercises, in the order of its master."""

ORDER = [
    "discounted_return",
]
