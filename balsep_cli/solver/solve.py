"""The outline of the method: a search on α, the weight of the lightest separator.

It narrows an interval. The top is the best separator so far, and the bottom the best proof.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

from balsep_cli.arrays import Labels
from balsep_cli.core.late_imports import defer_unused_numpy
from balsep_cli.core.stop import Stop, Stopped
from balsep_cli.core.supervise import run_here, supervise
from balsep_cli.problem import Problem
from balsep_cli.proof.trivial import check_trivial
from balsep_cli.ratio import target_ratio
from balsep_cli.settings import Settings
from balsep_cli.solver.presets import PRESETS, Preset
from balsep_cli.solver.pursuit import Method, pursue, take_turns
from balsep_cli.solver.refine.components import pack_without_separator
from balsep_cli.solver.refine.reduction import Reduction, reduce_problem
from balsep_cli.solver.refine.sweep import first_partition
from balsep_cli.solver.refine.tidy import drop_needless
from balsep_cli.solver.runtime import phases
from balsep_cli.solver.runtime.events import Bound, Outcome, Progress
from balsep_cli.solver.runtime.run import Run
from balsep_cli.solver.search.generations import Search
from balsep_cli.solver.search.steering import is_small

if TYPE_CHECKING:
    from balsep_cli.solver.bounds.prover import Prover
    from balsep_cli.solver.branch.brancher import Brancher
    from balsep_cli.solver.branch.packer import Packer

# The cost of a branching tree rises so steeply that one doubling often gains nothing.
BRANCHING_PATIENCE = 4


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
    is_brief = not (preset.rounds or settings.exact or settings.ratio) and is_small(problem)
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
    if (weightless := _without_cutting(reduction)) is not None:
        run.offer(weightless, "components")
        return
    if initial is not None:
        run.offer(initial, "initial")
    start, trivial = interval
    run.offer(start, "start")
    run.prove(Bound(trivial))

    if not run.over:
        with suppress(Stopped):
            _Narrowing(run, preset, reduction).close_in()
    run.labels = drop_needless(problem, run.labels)


def _without_cutting(reduction: Reduction) -> Labels | None:
    """The components as two sides, if they pack: the graph's own, or those that free vertices leave."""
    if reduction.largest_component > reduction.whole.max_side:
        return None
    packed = pack_without_separator(reduction.whole)
    if packed is not None or not len(reduction.free):
        return packed
    packed = pack_without_separator(reduction.core)
    return None if packed is None else drop_needless(reduction.whole, reduction.lift(packed))


def _first_interval(problem: Problem) -> tuple[Labels, int]:
    return first_partition(problem), check_trivial(problem)


class _Narrowing:
    """The search lowers the top of the interval, and the prover and the brancher raise its bottom."""

    def __init__(self, run: Run, preset: Preset, reduction: Reduction) -> None:
        self._run, self._preset, self._reduction = run, preset, reduction
        self._search = Search(run, preset, reduction)

    def close_in(self) -> None:
        """Spend the preset's budget, and then go on for as long as the caller's aim or the promise needs."""
        run, preset, search = self._run, self._preset, self._search
        # A quick separator gives the interval its top.
        run.enter(phases.SEARCH)
        # A tree is reduced to one vertex, and its trivial bound is likely to be enough.
        will_prove = preset.rounds and self._reduction.core.n > 1
        search.advance(beside=(lambda: self._prover.prepare()) if will_prove else None)
        if preset.rounds and not run.over:
            self._spend_budget()
        while search.shares and not run.over:
            search.advance()
        if run.over:
            return
        if run.settings.exact:
            # While optimality is out of branching's reach, the other methods raise the bound too.
            self._brancher.finish(lambda: take_turns(run, self._other_methods))
        elif preset.keeps_promise and (target := target_ratio(run.settings, run.problem.n)):
            run.ratio = target
            if not run.over:
                branching = [Method(self._brancher.turn, self._bound, BRANCHING_PATIENCE)]
                pursue(run, self._other_methods + branching * bool(self._thorough.branch_effort))

    def _spend_budget(self) -> None:
        """The prover opens with MMWU rounds on the whole reduced graph.

        The search rounds their projections and cuts. The rest of the budget goes to more rounds or to
        trees. Branching comes last, and proves that nothing is lighter or finds something that is.
        """
        run, search, prover = self._run, self._search, self._prover
        search.advance(beside=prover.open)
        # A thin separator is found by now, and its proof spares the rest.
        self._brancher.reach_goal()
        for share in search.shares:
            if not run.over:
                search.advance(prover.take_hints(), beside=partial(prover.advance, share))
        if not run.over:
            search.advance(prover.take_hints())
        prover.finish()
        if not run.settings.exact:
            self._brancher.finish()

    @cached_property
    def _other_methods(self) -> list[Method]:
        """All that can go on past the budget, but for branching."""
        run, prover, preset = self._run, self._prover, self._thorough
        search = self._search if preset is self._preset else Search(run, preset, self._reduction)

        def more_rounds() -> None:
            prover.go_on("sdp")
            search.advance(prover.take_hints())

        rounds = Method(more_rounds, partial(prover.proven, "sdp"))
        trees = Method(partial(prover.go_on, "trees"), partial(prover.proven, "trees"))
        methods = [rounds, trees] if run.bound.source == "sdp" else [trees, rounds]
        return [*methods, Method(search.go_on, self._bound)]

    def _bound(self) -> int:
        return self._run.bound.value

    @property
    def _thorough(self) -> Preset:
        return self._preset if self._preset.rounds else PRESETS[self._run.settings.proving_preset]

    @cached_property
    def _prover(self) -> "Prover":
        defer_unused_numpy()
        from balsep_cli.solver.bounds.prover import Prover  # Late, because it loads SciPy.

        return Prover(self._run, self._thorough, self._reduction)

    @cached_property
    def _brancher(self) -> "Brancher":
        from balsep_cli.solver.bounds.budget import branching_work
        from balsep_cli.solver.branch.brancher import Brancher

        run, reduction = self._run, self._reduction
        effort = self._thorough.branch_effort or float(run.settings.exact)
        work = branching_work(reduction.core, effort, run.settings.eps)
        return Brancher(
            run, reduction, work, self._search.steering.is_network, lambda work: self._packer.advance(work)
        )

    @cached_property
    def _packer(self) -> "Packer":
        from balsep_cli.solver.branch.packer import Packer  # Late, as only work past the budget needs it.

        return Packer(self._run, self._reduction)
