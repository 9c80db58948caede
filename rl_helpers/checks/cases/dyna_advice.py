"""What to say about the mistakes that Dyna agents invite."""

from rl_helpers.checks.cases.uniform_draws import UNSEEN_PAIR

PLANNING = {
    "shared-rows": (
        "Every row of your table is the same. Multiplying a list of lists repeats one inner list, "
        "so all the states share it. Make a new row for each state."
    ),
    "no-direct-update": (
        "Your agent learns only by planning, so with n = 0 it learns nothing. Dyna also makes a "
        "direct update from each real step, just as Q-learning does."
    ),
    "real-step-overwritten": (
        "Your agent is right until it plans, and then loses track of where it really is. The "
        "planning loop probably reuses a name such as `s`, `s2` or `terminated`, and so overwrites "
        "the real step with an imagined one."
    ),
    "model-not-refreshed": (
        "Your model keeps an outcome that the world has since contradicted, and planning brings "
        "it back. Each real step must replace what the model held for its pair."
    ),
    "unseen-pair": UNSEEN_PAIR,
    "no-planning": (
        "Your agent learns only from real steps. Imagined steps must go through the same update, "
        "on the same table."
    ),
    "one-planning-update": (
        "You make one planning update after each real step, whatever n is. Is the update inside "
        "the loop over the imagined steps?"
    ),
    "plans-late": (
        "You plan once an episode. Dyna plans after every real step, so that the very next action "
        "can profit from it."
    ),
    "no-planning-at-the-end": (
        "You do not plan after the last step of an episode, though that step often brings the only "
        "reward. Leave the loop only after the planning."
    ),
    "plans-n-times-over": (
        "You make n × n planning updates after each real step. If one call imagines all n steps, "
        "it needs no loop around it."
    ),
    "list-used-as-array": (
        "Your table is a list of lists, but it is used as an array, perhaps in your `q_updates`. "
        "Either make the table with NumPy, or write `Q[s][a]` and `max(Q[s2])` throughout."
    ),
    "replays-latest-step": (
        "You replay the step that has just happened, n times. That teaches nothing about any other "
        "pair. Planning draws from everything that the model knows."
    ),
    "model-forgotten": (
        "News from one episode never reaches the pairs of earlier ones. The model must last for "
        "the whole run, like the table: create it before the first episode."
    ),
}

BONUS = {
    "bonus-in-real-update": (
        "The bonus gets into your direct update. A real step pays what the world pays; only "
        "imagined steps get the bonus."
    ),
    "bonus-in-choice": (
        "You add the bonus when you choose an action. Dyna-Q+ acts ε-greedily on the table alone: "
        "the bonus reaches it through planning, which is how it can draw the agent from afar."
    ),
    "bonus-stored": (
        "Your bonuses pile up, so they are probably written back into the model. The model keeps "
        "the real reward, and the bonus is worked out afresh for each imagined step."
    ),
    "no-bonus": (
        "Your imagined rewards have no bonus. Either it is not added, or τ is always 0: the clock "
        "must tick with every real step, and only a real try may reset a pair's time."
    ),
    "tau-for-root": "Your bonus grows in proportion to τ. It should grow with its square root.",
    "counts-for-times": (
        "You keep how often each pair was tried. The bonus depends on when it was last tried: a "
        "pair that was tried a thousand times, long ago, may have changed since."
    ),
    "untried-never-planned": (
        "Actions that were never tried are missing from your model, so they never earn a bonus. "
        "Once the agent has acted in a state, model its other actions as staying put for no reward."
    ),
    "untried-counted-as-tried": (
        "An untried action gets the time at which its state was first visited. It has not been "
        "tried since the run began, so its time is 0."
    ),
    "clock-off-by-one": (
        "Your τ is off by one. The first real step has t = 1, and the clock does not tick again "
        "until planning is over: a pair just tried has τ = 0, and one never tried has τ = t."
    ),
    "clock-restarts": (
        "Your clock starts again with each episode, so old times seem to lie in the future. It "
        "counts the real steps of the whole run."
    ),
}
