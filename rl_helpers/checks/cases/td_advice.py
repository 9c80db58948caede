"""What to say about the mistakes that every sampled update invites."""

PAST_THE_END = (
    "You add the next state's value although the episode has terminated. Nothing follows the end, "
    "whatever the table holds for that state: the target is then the reward alone."
)

LAST_REWARD_LOST = (
    "The step that ends an episode teaches your table nothing of its reward, and that is often the "
    "only reward there is. Update for that step too: after `terminated`, the target is r."
)

ARGMAX_FOR_MAX = (
    "Your target uses the number of the best next action. It needs that action's value: the "
    "maximum, not where the maximum is."
)

NO_DISCOUNT = (
    "The next state's value is counted in full. It lies one step in the future, so the target "
    "discounts it by γ."
)

OVERWRITES = (
    "You replace the entry by the latest target. Where outcomes vary, that keeps only the latest "
    "piece of luck: move the entry just a fraction α of the way towards the target."
)

TIME_LIMIT_AS_END = (
    "You drop the next state's value when an episode is truncated. A time limit stops the agent, "
    "but the state that it reached still has a future. Only `terminated` removes that from the "
    "target."
)

CHOOSES_TOO_SOON = (
    "Your agent's actions suit its table as it was a moment earlier, before the latest updates. "
    "Do you choose the next action ahead of them, as Sarsa has to? Here each action is chosen "
    "last, once all the learning from the step before is done."
)
