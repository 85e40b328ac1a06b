"""The outline of the method."""

from collections.abc import Callable
from functools import partial

from balsep_cli.arrays import Labels
from balsep_cli.problem import Problem
from balsep_cli.solver.bounds.prover import Prover, trivial_bound
from balsep_cli.solver.presets import PRESETS, Preset
from balsep_cli.solver.refine.components import pack_without_separator
from balsep_cli.solver.refine.shrink import shrink
from balsep_cli.solver.refine.sweep import first_partition
from balsep_cli.solver.refine.tidy import drop_needless
from balsep_cli.solver.runtime.events import Bound, Event, Outcome
from balsep_cli.solver.runtime.run import Run
from balsep_cli.solver.runtime.settings import Settings
from balsep_cli.solver.runtime.supervise import supervise
from balsep_cli.solver.search.generations import Finding, Search


def solve_problem(
    problem: Problem,
    settings: Settings,
    initial: Labels | None = None,
    listener: Callable[[Event], None] | None = None,
    preset: Preset | None = None,
) -> Outcome:
    """`initial` must be valid. `preset` replaces the one that the settings name, for experiments."""
    run = Run(problem, settings, listener)
    supervise(run, partial(_solve, run, initial, preset))
    return run.outcome()


def _solve(run: Run, initial: Labels | None, preset: Preset | None) -> None:
    problem, settings = run.problem, run.settings
    # From here on there is an answer, whenever the run is stopped.
    if (packed := pack_without_separator(problem)) is not None:
        run.offer(packed, "components")
        return
    if initial is not None:
        run.offer(initial, "initial")
    run.offer(first_partition(problem), "start")
    run.prove(trivial_bound(problem))

    if settings.preset == "paper":
        from balsep_cli.solver.paper import run_paper  # Late, because it loads scipy.

        run_paper(run)
    elif not run.over:
        _search_and_prove(run, preset or PRESETS[settings.preset])
    if settings.exact and not run.over:
        from balsep_cli.solver.bounds.exact import prove_optimal

        prove_optimal(run)
    run.labels = drop_needless(problem, run.labels)


def _search_and_prove(run: Run, preset: Preset) -> None:
    """The prover works beside each generation but the first, which finds it a weight to aim at."""
    run.enter("search")
    search = Search(run, preset, shrink(run.problem, preset.shrink))
    # The prover's instalments are in proportion to the steps beside them, so that neither waits long.
    steps = [sum(generation.values()) for generation in search.generations[1:]]
    search.accept(run.gather(search.steps(0)))
    prover = Prover(run, preset.bound_effort)
    for generation, count in enumerate(steps, 1):
        if run.over:
            break
        run.enter(f"generation {generation} of {len(steps)}")
        proving = partial(prover.advance, count / sum(steps), run.labels, run.weight)
        tasks: list[Callable[[], Bound | Finding]] = [proving] if preset.bound_effort else []
        results = run.gather([*tasks, *search.steps(generation, prover.take_hints())])
        search.accept([result for result in results if isinstance(result, Finding)])
        for bound in results:
            if isinstance(bound, Bound):
                run.prove(bound)
    run.prove(prover.finish())
