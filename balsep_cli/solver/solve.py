"""The outline of the method: a search on α, the weight of the lightest separator.

It narrows an interval. The top is the best separator so far, and the bottom the best proof.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from balsep_cli.arrays import Labels
from balsep_cli.core.stop import Stop
from balsep_cli.core.supervise import run_here, supervise
from balsep_cli.problem import Problem
from balsep_cli.proof.trivial import check_trivial
from balsep_cli.settings import Settings
from balsep_cli.solver.presets import PRESETS, Preset
from balsep_cli.solver.refine.components import pack_without_separator
from balsep_cli.solver.refine.reduction import Reduction, reduce_problem
from balsep_cli.solver.refine.sweep import first_partition
from balsep_cli.solver.refine.tidy import drop_needless
from balsep_cli.solver.runtime.events import Bound, Outcome, Progress
from balsep_cli.solver.runtime.run import Run
from balsep_cli.solver.search.generations import Search, is_small

if TYPE_CHECKING:
    from balsep_cli.solver.branch.brancher import Brancher


def solve_problem(
    problem: Problem,
    settings: Settings,
    initial: Labels | None = None,
    listener: Callable[[Progress], object] | None = None,
    preset: Preset | None = None,
    stop: Stop | None = None,
) -> Outcome:
    """`initial` must be valid. `preset` replaces the settings' own, and `stop` is that of a larger job."""
    preset = preset or PRESETS[settings.preset]
    # Such a solve ends within milliseconds, and threads would take longer to start than they save.
    is_brief = not (preset.rounds or settings.exact) and is_small(problem)
    run = Run(problem, replace(settings, threads=1) if is_brief else settings, listener, stop)
    work = partial(_solve, run, initial, preset)
    if is_brief and settings.time_limit is None:
        run_here(run, work)
    else:
        supervise(run, work)
    return run.outcome()


def _solve(run: Run, initial: Labels | None, preset: Preset) -> None:
    problem = run.problem
    reduction, interval = run.threads.both(
        partial(reduce_problem, problem, preset.reduces), partial(_first_interval, problem)
    )
    # From here on there is an answer, whenever the run is stopped.
    if (
        reduction.largest_component <= problem.max_side
        and (packed := pack_without_separator(problem)) is not None
    ):
        run.offer(packed, "components")
        return
    if initial is not None:
        run.offer(initial, "initial")
    start, trivial = interval
    run.offer(start, "start")
    run.prove(Bound(trivial))

    if not run.over:
        # A quick separator gives the interval its top.
        run.enter("search")
        search = Search(run, preset, reduction)
        search.advance()
        if preset.rounds and not run.over:
            _close_in(run, preset, reduction, search)
        while search.shares and not run.over:
            search.advance()
        if run.settings.exact and not preset.rounds and not run.over:
            _finish(run, reduction, _brancher(run, preset, reduction, search))
    run.labels = drop_needless(problem, run.labels)


def _first_interval(problem: Problem) -> tuple[Labels, int]:
    return first_partition(problem), check_trivial(problem)


def _close_in(run: Run, preset: Preset, reduction: Reduction, search: Search) -> None:
    """Raise the bottom of the interval while the search lowers its top.

    The prover opens with MMWU rounds on the whole reduced graph. Their flows are the first bound, and the
    search rounds their projections and cuts. The rest of its budget goes to more rounds or to trees.
    Branching comes last, and proves that nothing is lighter or finds something that is.
    """
    from balsep_cli.solver.bounds.prover import Prover  # Late, because it loads SciPy.

    prover, brancher = Prover(run, preset, reduction), _brancher(run, preset, reduction, search)
    search.advance(beside=prover.open)
    # A thin separator is found by now, and its proof spares the rest.
    brancher.prove_optimal()
    for share in search.shares:
        if not run.over:
            search.advance(prover.take_hints(), beside=partial(prover.advance, share))
    if not run.over:
        search.advance(prover.take_hints())
    prover.finish()
    _finish(run, reduction, brancher)


def _finish(run: Run, reduction: Reduction, brancher: "Brancher") -> None:
    if run.settings.exact and not run.over:
        from balsep_cli.solver.branch.packer import Packer

        brancher.finish(Packer(run, reduction).advance)
    else:
        brancher.finish()


def _brancher(run: Run, preset: Preset, reduction: Reduction, search: Search) -> "Brancher":
    from balsep_cli.solver.bounds.budget import branching_work
    from balsep_cli.solver.branch.brancher import Brancher

    effort = preset.branch_effort or float(run.settings.exact)
    return Brancher(
        run, reduction, branching_work(reduction.core, effort, run.settings.eps), search.is_network
    )
