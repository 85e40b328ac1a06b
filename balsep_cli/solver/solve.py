"""The outline of the method: a search on α, the weight of the lightest separator.

It narrows an interval. The top is the best separator so far, and the bottom the best proof.
"""

from collections.abc import Callable
from functools import partial

from balsep_cli.arrays import Labels
from balsep_cli.problem import Problem
from balsep_cli.proof.trivial import check_trivial
from balsep_cli.solver.presets import PRESETS, Preset
from balsep_cli.solver.refine.components import pack_without_separator
from balsep_cli.solver.refine.shrink import Shrunk, shrink
from balsep_cli.solver.refine.sweep import first_partition
from balsep_cli.solver.refine.tidy import drop_needless
from balsep_cli.solver.runtime.events import Bound, Event, Outcome
from balsep_cli.solver.runtime.run import Run
from balsep_cli.solver.runtime.settings import Settings
from balsep_cli.solver.runtime.supervise import supervise
from balsep_cli.solver.search.generations import Search


def solve_problem(
    problem: Problem,
    settings: Settings,
    initial: Labels | None = None,
    listener: Callable[[Event], None] | None = None,
    preset: Preset | None = None,
) -> Outcome:
    """`initial` must be valid. `preset` replaces the one that the settings name, for experiments."""
    run = Run(problem, settings, listener)
    supervise(run, partial(_solve, run, initial, preset or PRESETS[settings.preset]))
    return run.outcome()


def _solve(run: Run, initial: Labels | None, preset: Preset) -> None:
    problem = run.problem
    # From here on there is an answer, whenever the run is stopped.
    if (packed := pack_without_separator(problem)) is not None:
        run.offer(packed, "components")
        return
    if initial is not None:
        run.offer(initial, "initial")
    run.offer(first_partition(problem), "start")
    run.prove(Bound(check_trivial(problem)))

    if not run.over:
        # A quick separator gives the interval its top.
        run.enter("search")
        shrunk = shrink(problem, preset.shrink)
        search = Search(run, preset, shrunk)
        search.advance()
        if preset.rounds and not run.over:
            _close_in(run, preset, shrunk, search)
        while search.shares and not run.over:
            search.advance()
    if run.settings.exact and not run.over:
        from balsep_cli.solver.bounds.exact import prove_optimal

        prove_optimal(run)
    run.labels = drop_needless(problem, run.labels)


def _close_in(run: Run, preset: Preset, shrunk: Shrunk, search: Search) -> None:
    """Raise the bottom of the interval while the search lowers its top.

    The prover opens with MMWU rounds on the whole shrunk graph. Their flows are the first bound, and the
    search rounds their projections and cuts. The rest of its budget goes to more rounds or to trees.
    """
    from balsep_cli.solver.bounds.prover import Prover  # Late, because it loads SciPy.

    prover = Prover(run, preset, shrunk)
    while search.shares and not run.over:
        search.advance(prover.take_hints(), beside=partial(prover.advance, search.shares[0]))
    if not run.over:
        search.advance(prover.take_hints())
    prover.finish()
