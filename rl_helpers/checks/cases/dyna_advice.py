"""What to say about the mistakes that Dyna agents invite."""

from rl_helpers.checks.cases.uniform_draws import UNSEEN_PAIR

PLANNING = {
    "shared-rows": (
        "Every row of your table is the same. Did you multiply a list of lists? That repeats one "
        "inner list, so all the states share it. Each state needs a row of its own."
    ),
    "no-direct-update": (
        "With n = 0 your agent learns nothing. Besides planning, Dyna makes a direct update from "
        "each real step, just as Q-learning does."
    ),
    "real-step-overwritten": (
        "Your agent is right until it plans, and then it mixes up different steps. Look at the "
        "names in the planning loop. Reusing `s`, `s2` or `terminated` there overwrites the real "
        "step, and an imagined update must use only the parts of its own step."
    ),
    "model-not-refreshed": (
        "Planning brings back an outcome that the world has since contradicted. Each real step "
        "must replace what the model held for its pair, before the planning begins."
    ),
    "unseen-pair": UNSEEN_PAIR,
    "no-planning": (
        "Your table shows no trace of planning. Imagined steps must go through the same update as "
        "real ones, on the same table."
    ),
    "one-planning-update": (
        "Your table shows one planning update for each real step, where there should be n. Is the "
        "update inside the loop over the imagined steps?"
    ),
    "plans-late": (
        "Your table shows n planning updates for each episode. Is the planning outside the loop "
        "over steps? Dyna plans after every real step, so that the very next action can profit "
        "from it."
    ),
    "no-planning-at-the-end": (
        "Your table lacks one round of planning for each episode. Do you leave the loop before "
        "planning from the last step? That step often brings the only reward."
    ),
    "plans-before-direct-update": (
        "Your table is what comes of planning first, and making the direct update afterwards. Turn "
        "them round, so that the planning can spread what the real step has taught."
    ),
    "plans-before-storing": (
        "Your table is what comes of planning before the new step is in the model. Store it first, "
        "or the planning may replay an outcome that the step has just contradicted."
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
        "All your planning goes to the state that the agent has just left, as if you replayed the "
        "latest step n times. Planning draws from everything that the model knows."
    ),
    "model-forgotten": (
        "News from one episode never reaches the pairs of earlier ones. Is the model made anew for "
        "each episode? It must last for the whole run, like the table, and planning draws from all "
        "of it."
    ),
}

BONUS = {
    "bonus-in-real-update": (
        "κ changes your table even with n = 0. Does the bonus get into the direct update? A real "
        "step pays what the world pays; only imagined steps get the bonus."
    ),
    "bonus-in-choice": (
        "κ changes your agent's choices even with n = 0. Dyna-Q+ acts ε-greedily on the table "
        "alone: the bonus reaches it through planning, which is how it can draw the agent from "
        "afar."
    ),
    "bonus-stored": (
        "Your values are far larger than one bonus could make them. Are the bonuses written back "
        "into the model, where they pile up? The model keeps the real reward, and the bonus is "
        "worked out afresh for each imagined step."
    ),
    "no-bonus": (
        "Your imagined rewards have no bonus. Perhaps it is not added, or τ is always 0: the clock "
        "must tick with every real step, and only a real try may reset a pair's time."
    ),
    "tau-for-root": "Your bonus grows in proportion to τ. It should grow with its square root.",
    "counts-for-times": (
        "Your numbers go by how often each pair was tried. The bonus depends on when it was last "
        "tried: a pair that was tried a thousand times, long ago, may have changed since."
    ),
    "untried-never-planned": (
        "Actions that were never tried earn no bonus. Are they in your model? Once the agent has "
        "acted in a state, model its other actions as staying put for no reward, last tried at "
        "time 0."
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
        "Your τ goes wrong once there is a second episode. Does the clock start again with each "
        "one? Old times then seem to lie in the future. It counts the real steps of the whole run."
    ),
}
