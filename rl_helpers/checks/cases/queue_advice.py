"""What to say about the mistakes that prioritized sweeping invites, in a step or in an agent."""

ADVICE = {
    "stale-predecessors": (
        "A pair stays listed under a state that it no longer leads to. When the model's step for "
        "a pair changes, the pair must leave the predecessors of its old next state."
    ),
    "no-absolute-value": (
        "Negative errors never reach the queue. A value that is too high is as wrong as one that "
        "is too low: the priority is the size of the error, whatever its sign."
    ),
    "theta-ignored": (
        "Pairs enter your queue however small their error. They use up updates that change next "
        "to nothing: only an error larger than θ earns a place."
    ),
    "priority-overwritten": (
        "A waiting pair's priority is replaced by a lower one. It should keep the higher of the "
        "two."
    ),
    "priority-not-raised": (
        "A waiting pair keeps its old priority when a higher one is offered. It should move up."
    ),
    "smallest-first": (
        "You take the pair with the lowest priority. The largest error is the most urgent. "
        "(If you use `heapq`: it gives the smallest entry first, so it needs negated priorities.)"
    ),
    "priority-as-error": (
        "You update by the priority that came out of the queue. That number has lost its sign, "
        "and may be out of date. It only decides whose turn it is: work out the error afresh."
    ),
    "change-for-value": (
        "The entry is replaced by the amount that it should move. Add that amount to the old value."
    ),
    "no-predecessors": (
        "An update never brings another pair into the queue, so nothing spreads backwards. After "
        "each update, every pair that leads to the updated state must be found, and offered."
    ),
    "predecessors-of-next-state": (
        "You look at the pairs that lead to the updated pair's next state. That state's value has "
        "not changed. The one that may have is the state whose action you have just updated."
    ),
    "unweighted-outcomes": (
        "You count each different outcome of a pair once. One that was seen five times should "
        "weigh five times as much as one that was seen once."
    ),
    "latest-outcome-only": (
        "Only one of a pair's outcomes counts, as if the world were deterministic. An expected "
        "update weighs everything that has followed the pair, by how often it did."
    ),
}
