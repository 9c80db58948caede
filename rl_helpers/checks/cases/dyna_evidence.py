"""What the table of a Dyna agent reveals after a scripted run. Each test asks one question."""

from collections import Counter
from collections.abc import Callable, Mapping
from math import sqrt
from typing import Any, NoReturn

import numpy as np

from rl_helpers.checks.cases.agent_runs import STOP_AFTER, Misstep, Run, Working
from rl_helpers.checks.cases.dyna_draws import nearest, reachable_tables
from rl_helpers.checks.cases.scripted_runs import Beliefs, imagined_steps, settled, update_counts
from rl_helpers.checks.comparing import same
from rl_helpers.checks.exercise import Case
from rl_helpers.checks.frequencies import plausible_total
from rl_helpers.worlds.arrays import Floats

Test = Callable[[Case, Run], None]

_TOLERANCE = 2e-3

_RIGHT = Beliefs()


class Clue(Misstep):
    """A failure that suggests a mistake, provided that every simpler case was passed."""

    suggests: str | None = None


def _fail(
    case: Case,
    run: Run,
    finding: str,
    suggests: str | None = None,
    expected_from: Callable[[Floats], Floats] | None = None,
    one_step: bool | Callable[[Floats], bool] = True,
    **shown: Any,
) -> NoReturn:
    """`one_step` says whether the last step can be blamed, and `expected_from` what it should give.

    The functions take the table before that step.
    """

    def work_out(before: Floats) -> Working | None:
        if not (one_step(before) if callable(one_step) else one_step):
            return None
        kappa = case.given.get("kappa")
        model = sorted(imagined_steps(run.episodes, case.given["_world"], kappa, _RIGHT))
        title = "The model, with this step" + " and the bonuses" * bool(kappa)
        memory = {title: "\n".join(str((s, a, round(r, 4), *rest)) for s, a, r, *rest in model)}
        expected = expected_from(before) if expected_from else shown.get("expected")
        rows = {state for step in model for state in (step[0], step[3])}
        if expected is None:
            rows |= set(np.flatnonzero(run.Q.any(axis=1)).tolist())
        return Working(expected, finding, memory, rows, whole_table_judged=expected is not None)

    clue = Clue(finding, work_out, exhibits=run.shown(), **shown)
    clue.suggests = suggests
    raise clue


def _latest_rewards(run: Run) -> Floats:
    Q = np.zeros(run.Q.shape)
    for step in run.steps:
        Q[step.s, step.a] = step.r
    return Q


def whole_episodes(case: Case, run: Run) -> None:
    if not all(episode[-1].terminated or episode[-1].truncated for episode in run.episodes):
        finding = "Your agent leaves an episode before `terminated` or `truncated` is true."
        _fail(case, run, finding, "real-step-overwritten", one_step=False)
    if len(run.episodes) != case.given["episodes"]:
        finding = f"Your agent played {len(run.episodes)} episodes, not {case.given['episodes']}."
        _fail(case, run, finding, one_step=False)


def holds_latest_rewards(case: Case, run: Run) -> None:
    """No two steps pay the same, so each wrong entry tells which step it came from."""
    expected = _latest_rewards(run)
    wrong = np.argwhere(~np.isclose(run.Q, expected, rtol=0, atol=_TOLERANCE)).tolist()
    if not wrong:
        return
    from_own_pair = [
        (step.s, step.a) == (s, a)
        for s, a in wrong
        for step in run.steps
        if abs(step.r - run.Q[s, a]) < _TOLERANCE
    ]
    suggests = None
    if not all(from_own_pair):
        suggests = "real-step-overwritten"
    elif len(from_own_pair) == len(wrong):
        suggests = "model-not-refreshed"
    finding = "With γ = 0 and α = 1, each entry should end as the latest reward of its pair."
    _fail(case, run, finding, suggests, expected=expected, actual=run.Q)


def leaves_the_unknown_alone(case: Case, run: Run) -> None:
    known = np.zeros(run.Q.shape, dtype=bool)
    for step in run.steps:
        known[step.s, slice(None) if "kappa" in case.given else step.a] = True
    for s, a in np.argwhere(~known & (run.Q != 0))[:1]:
        finding = f"Your agent has no model of action {a} in state {s}, and yet its value changed."
        learned_something = bool(np.isfinite(run.Q).all())
        _fail(case, run, finding, "unseen-pair" if learned_something else None, actual=run.Q)


def _planning_counts(case: Case, run: Run) -> dict[int, int]:
    counts = update_counts(run.Q, run.steps, case.given["alpha"])
    if counts is None:
        finding = (
            "With γ = 0, every update, real or imagined, moves an entry a fraction α of the way to "
            "its reward. No number of such updates gives your table."
        )
        _fail(case, run, finding, actual=run.Q)
    visits = Counter(step.s for step in run.steps)
    return {s: count - visits[s] for s, count in counts.items()}


def plans_n_times_a_step(case: Case, run: Run) -> None:
    n, real, made = case.given["n"], len(run.steps), sum(_planning_counts(case, run).values())
    if made != n * real:
        usual = {
            0: "no-planning",
            real: "one-planning-update",
            n * len(run.episodes): "plans-late",
            n * (real - len(run.episodes)): "no-planning-at-the-end",
            n * n * real: "plans-n-times-over",
        }
        finding = (
            f"By step {real} there should have been {n * real} planning updates. With γ = 0, an "
            f"entry's size tells how often it was updated, and your table shows {made}."
        )

        def only_grew(before: Floats) -> bool:
            """If not, the earlier steps were planned for only when a time limit followed them."""
            return bool((before - run.Q <= _TOLERANCE).all())

        _fail(case, run, finding, usual.get(made), one_step=only_grew, actual=run.Q)


def plans_evenly(case: Case, run: Run) -> None:
    made, n = _planning_counts(case, run), case.given["n"]
    chances: dict[int, list[float]] = {}
    for step in run.steps:
        chances.setdefault(step.s, [])
        for own in chances.values():
            own += [1 / len(chances)] * n
    if not all(plausible_total(made[s], chances[s]) for s in made):
        in_step = all(made[s] == n * k for s, k in Counter(x.s for x in run.steps).items())
        _fail(
            case,
            run,
            "Your planning updates are not spread evenly over the pairs that the model knows, "
            "however often each was visited. Here is how many each state's one action got.",
            "replays-latest-step" if in_step else None,
            one_step=False,
            expected={f"state {s}": f"about {sum(own):.0f}" for s, own in chances.items()},
            actual={f"state {s}": count for s, count in made.items()},
        )


def _require_settled(
    case: Case, run: Run, usual: Mapping[str, list[Floats]], advice: str = ""
) -> None:
    world = case.given["_world"]
    expected = _table(case, run, _RIGHT)
    if not same(run.Q, expected, _TOLERANCE):
        fitting = [
            name for name, Qs in usual.items() if any(same(run.Q, Q, _TOLERANCE) for Q in Qs)
        ]
        finding = (
            f"With γ = {world.gamma:g}, α = 1 and this much planning, the table should settle at "
            f"the values of the agent's model. {advice}"
        )
        suggests = fitting[0] if len(fitting) == 1 else None
        _fail(case, run, finding.strip(), suggests, expected=expected, actual=run.Q)


def _table(case: Case, run: Run, beliefs: Beliefs) -> Floats:
    return settled(run.episodes, case.given["_world"], case.given.get("kappa"), beliefs)


def discounts_imagined_steps(case: Case, run: Run) -> None:
    """The tests that set gamma to 0 rely on this."""
    undiscounted = _table(case, run, Beliefs(discounts=False))
    # Other faults are left to the tests that can name them, unless single steps are being judged.
    if same(run.Q, undiscounted, _TOLERANCE) or STOP_AFTER in case.given:
        _require_settled(case, run, {"no-discount": [undiscounted]})


def remembers_earlier_episodes(case: Case, run: Run) -> None:
    """The second episode repeats only the last step of the first, for another reward."""
    forgetful, news = _table(case, run._replace(episodes=run.episodes[:1]), _RIGHT), run.steps[-1]
    forgetful[news.s, news.a] = news.r
    _require_settled(case, run, {"model-forgotten": [forgetful]})


def settles(case: Case, run: Run) -> None:
    usual = {
        "past-the-end": Beliefs(ends=lambda step: False),
        "time-limit-as-end": Beliefs(ends=lambda step: step.terminated or step.truncated),
    }
    _require_settled(case, run, {name: [_table(case, run, x)] for name, x in usual.items()})


def acts_on_its_plan(case: Case, run: Run) -> None:
    """The first action costs a little, and only planning can tell that it leads to a prize."""
    first, last = run.steps[0], run.steps[-1]
    if len(run.steps) == 3 and last.a != first.a:
        finding = (
            f"The planning after step 2 should make action {first.a} the best in state {first.s}. "
            f"With ε = 0, your agent took action {last.a} there at step 3."
        )
        _fail(case, run, finding, "chooses-too-soon")


def learns_in_order(case: Case, run: Run) -> None:
    expected = nearest(reachable_tables(case.given, run.steps), run.Q)
    if not same(run.Q, expected, _TOLERANCE):

        def expected_from(before: Floats) -> Floats:
            return nearest(reachable_tables(case.given, run.steps, before_last=before), run.Q)

        finding = (
            "The direct update comes first, and then the planning, from a model that holds the "
            f"new step. With γ = {case.given['_world'].gamma:g}, no draws of pairs then give your "
            "table. The nearest that some do is shown."
        )
        _fail(case, run, finding, None, expected_from, expected=expected, actual=run.Q)


def could_reach(case: Case, run: Run, **faults: Any) -> bool:
    tables = reachable_tables(case.given, run.steps, **faults)
    return same(run.Q, nearest(tables, run.Q), _TOLERANCE)


def keeps_the_bonus_imaginary(case: Case, run: Run) -> None:
    """Without planning, kappa must make no difference. Rewards are positive, and epsilon is 0."""
    if not same(run.Q, _latest_rewards(run), _TOLERANCE):
        finding = (
            "With no planning, γ = 0 and α = 1, each entry should be its pair's latest reward."
        )
        expected = _latest_rewards(run)
        _fail(case, run, finding, "bonus-in-real-update", expected=expected, actual=run.Q)
    first_choices: dict[int, int] = {}
    for step in run.steps:
        if first_choices.setdefault(step.s, step.a) != step.a:
            finding = (
                f"With ε = 0, your agent took action {step.a} in state {step.s}, not its best."
            )
            _fail(case, run, finding, "bonus-in-choice")


def _tau(t: int, tries: list[int]) -> int:
    return t - (tries[-1] if tries else 0)


def _root(tau: int) -> float:
    return sqrt(tau) if tau >= 0 else np.nan


def _shifted(tried: int, untried: int) -> Beliefs:
    return Beliefs(bonus=lambda t, tries, _: _root(_tau(t, tries) + (tried if tries else untried)))


_FAULTY_BONUSES = {
    "no-bonus": [Beliefs(bonus=lambda *_: 0.0)],
    "tau-for-root": [Beliefs(bonus=lambda t, tries, _: _tau(t, tries))],
    "counts-for-times": [
        Beliefs(bonus=lambda t, tries, _: sqrt(t - len(tries))),
        Beliefs(bonus=lambda t, tries, _: sqrt(len(tries))),
    ],
    "untried-never-planned": [Beliefs(models_untried=False)],
    "untried-counted-as-tried": [
        Beliefs(bonus=lambda t, tries, entered: sqrt(_tau(t, tries or [entered])))
    ],
    "clock-off-by-one": [_shifted(0, -1), _shifted(0, 1), _shifted(1, 0), _shifted(1, 1)],
    "clock-restarts": [
        Beliefs(bonus=lambda t, tries, _: _root(_tau(t, tries)), clock_restarts=True)
    ],
}


def adds_the_bonus(case: Case, run: Run) -> None:
    usual = {name: [_table(case, run, x) for x in xs] for name, xs in _FAULTY_BONUSES.items()}
    # Even a bonus of kappa * tau ** 2 is less than this.
    if (run.Q - _latest_rewards(run) > case.given["kappa"] * (len(run.steps) + 1) ** 2).any():
        usual["bonus-stored"] = [run.Q]
    _require_settled(case, run, usual, "That is each pair's latest reward, plus its bonus.")


def untried_actions_stay_put(case: Case, run: Run) -> None:
    _require_settled(case, run, {}, "Remember that an untried action stays put, and goes on.")
