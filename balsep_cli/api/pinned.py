"""A solve with pins: the solver's own work on the problem that stands for them, and a second bound."""

from collections.abc import Callable
from dataclasses import replace

from balsep_cli.arrays import Labels
from balsep_cli.core.stop import Stop
from balsep_cli.problem import Problem
from balsep_cli.proof.pins import Unpinned
from balsep_cli.settings import Settings
from balsep_cli.solver.presets import PRESETS
from balsep_cli.solver.runtime.events import Outcome, Progress
from balsep_cli.solver.solve import solve_problem

# The bound without the pins is worth a second solve unless this share of the weight is proven already.
ENOUGH = 0.75


def solve_pinned(
    pins: Labels,
    problem: Problem,
    settings: Settings,
    initial: Labels | None,
    listener: Callable[[Progress], object] | None = None,
    stop: Stop | None = None,
) -> Outcome:
    unpinned = Unpinned(problem, pins)
    # The answer is never heavier than this start, so it cuts no anchor.
    start = unpinned.first_partition() if initial is None else unpinned.project(initial)
    outcome = solve_problem(unpinned.problem, settings, start, listener, stop=stop)
    outcome = replace(
        outcome,
        labels=unpinned.lift(outcome.labels),
        bound=replace(outcome.bound, evidence=replace(outcome.bound.evidence, is_pinned=True)),
        found_by="start" if outcome.found_by == "initial" and initial is None else outcome.found_by,
    )
    enough = 1 / settings.ratio if settings.ratio else ENOUGH
    wants_proof = PRESETS[settings.preset].rounds or settings.ratio
    is_weak = wants_proof and outcome.bound.value < enough * outcome.weight
    return (
        _with_plain_bound(problem, settings, outcome, listener, stop)
        if is_weak and outcome.status == "finished"
        else outcome
    )


def _with_plain_bound(
    problem: Problem,
    settings: Settings,
    pinned: Outcome,
    listener: Callable[[Progress], object] | None,
    stop: Stop | None,
) -> Outcome:
    """A bound without the pins holds with them. With few it is the higher, as anchors weaken the others."""
    spent, weight, floor = pinned.history[-1]

    def relay(event: Progress) -> None:
        if listener:
            shown = event.within(spent + event.seconds, weight, floor)
            listener(replace(shown, phase="bound without pins", alpha_interval=(shown.lower_bound, weight)))

    left = None if settings.time_limit is None else max(settings.time_limit - spent, 0)
    # Its own answer may be far lighter than the one with pins, so its own ratio says nothing.
    preset = replace(PRESETS[settings.proving_preset], keeps_promise=False)
    settings = replace(settings, time_limit=left, ratio=None)
    plain = solve_problem(problem, settings, pinned.labels, relay, preset, stop)
    return replace(
        pinned,
        bound=max(pinned.bound, plain.bound, key=lambda bound: bound.value),
        bounds={
            source: max(pinned.bounds.get(source, 0), plain.bounds.get(source, 0))
            for source in pinned.bounds | plain.bounds
        },
        status=plain.status,
        history=(*pinned.history, *((spent + at, weight, max(low, floor)) for at, _, low in plain.history)),
    )
