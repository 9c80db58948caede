"""What to say about the mistakes that every Bellman update invites."""

from collections.abc import Callable

from rl_helpers.checks.exercise import Mistake
from rl_helpers.checks.lookalikes import Edit

UNWEIGHTED_REWARD = (
    "Each outcome's reward is counted in full, however unlikely the outcome. The probability "
    "should weigh the whole of what follows: the reward as well as the next state's value."
)

UNWEIGHTED_VALUE = (
    "The next states' values are counted in full, however unlikely each is. The probability should "
    "weigh the whole of an outcome: reward and value together."
)

OWN_VALUE = (
    "You use the value of the state that the agent is leaving. A look-ahead uses the value of the "
    "state that each outcome arrives in."
)

NO_DISCOUNT = (
    "The next state's value is counted in full. It lies one step in the future, so it must be "
    "discounted by the MDP's γ."
)

DISCOUNTED_REWARD = (
    "The immediate reward is being discounted. It involves no waiting: γ belongs to the next "
    "state's value alone."
)

NO_REWARD = (
    "You look only at the value of where an action leads. The reward on the way there counts "
    "too, and the next state's value does not include it."
)

NO_ABSOLUTE_VALUE = (
    "You stop too early when the values move in one direction, though not in the other. A fall "
    "is as much a change as a rise: the stopping test needs the size of each change, not its "
    "sign. Take the absolute values first, and then their maximum."
)

ONE_SWEEP = (
    "Your table is what a single sweep gives, so the change may always look like 0. Are the old "
    "and the new values one array under two names? Is the old value read after it was overwritten? "
    "Does every sweep read the latest values? Check too which way round your stopping test is."
)

FIXED_SWEEPS = (
    "You are right, or nearly, where the values settle quickly, but stop short where they need "
    "thousands of sweeps. Only `theta` should decide. Possible causes are a limit on the sweeps, a "
    "threshold of your own, and `np.allclose`, which adds a relative margin unless you pass "
    "`rtol=0`."
)

MAXIMUM_FROM_ZERO = (
    "You go wrong only where every action's value is negative. Do you keep a running maximum? "
    "One that starts at 0 is never beaten there; start it below anything possible."
)

INTEGER_TABLE = (
    "Your table holds only whole numbers. Is it an integer array? One made from the integer 0 "
    "drops the fraction of whatever is stored in it; `np.zeros` makes one of floats."
)

ONE_OUTCOME = (
    "Only one of the outcomes reaches your result. Does the total build up over the whole loop, "
    "and is it returned only after the loop?"
)

TOTAL_NOT_RESET = (
    "Each of your sums begins where the one before it ended. Set the running total back to zero "
    "inside the outer loop."
)

COMPARED_WITH_TABLE = (
    "You compare the actions with `V[s]`. That works only once the table has settled; compare "
    "their one-step values with each other."
)

WORST_ACTION = (
    "You go by the action with the lowest value. Values are rewards to come, not costs: more is "
    "better."
)

FLOAT_ACTIONS = (
    "A float cannot index a table, not even 1.0, so actions must be integers. If yours are in an "
    "array from `np.zeros(n)`, that holds floats unless you add `dtype=int`."
)


def faulty_look_aheads(lookalike: Callable[[str], Edit]) -> list[Mistake]:
    """The slips of `action_value`, for students who write the look-ahead out again.

    `lookalike` is given a wrong formula for the table of action values.
    """
    return [
        Mistake(name, advice, like=[lookalike(q) for q in formulas])
        for name, advice, *formulas in [
            ("no-discount", NO_DISCOUNT, "(mdp.R + mdp.P @ V)"),
            ("discounted-reward", DISCOUNTED_REWARD, "(mdp.gamma * (mdp.R + mdp.P @ V))"),
            ("no-reward", NO_REWARD, "(mdp.gamma * mdp.P @ V)", "(mdp.P @ V)"),
        ]
    ]
