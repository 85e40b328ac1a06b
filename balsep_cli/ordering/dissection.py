"""The top of the separator tree. Its pieces are divided one by one, so that all threads have work.

Below them the kernel takes whole subtrees. Where that is depends on the graph alone, and each part has its
own seed, so the threads cannot change the order.
"""

import math
import threading
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING

from balsep_cli.arrays import Labels
from balsep_cli.core.supervise import Supervised
from balsep_cli.core.threads import Agenda
from balsep_cli.core.workspace import workspace
from balsep_cli.ordering import tuning
from balsep_cli.ordering.kernels import Steps
from balsep_cli.ordering.reduction import CompressedGraph
from balsep_cli.ordering.tuning import PILOT, Effort
from balsep_cli.problem import Problem
from balsep_cli.settings import Settings

if TYPE_CHECKING:
    from balsep_cli.ordering.kernels import Part, PartCost


@dataclass(eq=False)
class _Node:
    """`costs` holds the separator's and then each part's, once that part is done.

    The root has the stages as its parts, and no separator.
    """

    part: "Part"
    parent: "_Node | None" = None
    number: int = 0
    costs: dict[int, "PartCost"] = field(default_factory=dict)
    unfinished: int = 0

    @property
    def size(self) -> int:
        return self.part["stop"] - self.part["start"]


class Dissection:
    """`report` gets the share of the work that is done, from one thread at a time.

    `finish` becomes a task once all is ordered. Each task goes before those of a lower `urgency`.
    """

    def __init__(
        self,
        graph: CompressedGraph,
        effort: Effort,
        agenda: Agenda,
        urgency: int,
        run: Supervised,
        report: Callable[[float], None],
        finish: Callable[[Steps], None],
    ) -> None:
        self._steps, self._stages, self._size = Steps(graph, effort, PILOT), graph.stages, len(graph.weights)
        self._effort, self._report, self._finish = effort, report, finish
        self._agenda, self._urgency, self._run, self._stop = agenda, urgency, run, run.stop
        self._grain = max(self._size // tuning.SUBTREES, tuning.LEAST_GRAIN)
        self._lock = threading.Lock()
        self._work = self._work_left = sum(_work(len(stage)) for stage in graph.stages)

    def begin(self, seed: int) -> None:
        root = _Node(whole(range(self._size), seed), unfinished=len(self._stages))
        for number, stage in enumerate(self._stages, 1):
            self._plan(_Node(whole(stage, seed), root, number))
        if not self._stages:
            self._add(self._conclude, root)

    def _plan(self, node: _Node) -> None:
        self._add(self._divide if node.size > self._grain else self._dissect, node)

    def _add(self, step: Callable[[_Node], None], node: _Node) -> None:
        self._agenda.add(
            partial(self._run.attempt, partial(step, node)), self._urgency + node.size / (self._size + 1)
        )

    def _dissect(self, node: _Node) -> None:
        with workspace(0, self._stop) as space:
            cost = self._steps.dissect(space, node.part)
        self._advance(_work(node.size))
        self._hand_up(node, cost)

    def _divide(self, node: _Node) -> None:
        offered = self._search(node)
        with workspace(0, self._stop) as space:
            parts, node.costs[0] = self._steps.divide(space, node.part, self._grain, offered)
        children = [_Node(part, node, number) for number, part in enumerate(parts, 1)]
        node.unfinished = len(children)
        self._advance(_work(node.size) - sum(_work(child.size) for child in children))
        for child in children:
            self._plan(child)
        if not children:
            self._conclude(node)

    def _conclude(self, node: _Node) -> None:
        if node.parent is None:
            self._finish(self._steps)
            return
        with workspace(0, self._stop) as space:
            cost = self._steps.conclude(space, node.part, [node.costs[k] for k in sorted(node.costs)])
        self._hand_up(node, cost)

    def _hand_up(self, node: _Node, cost: "PartCost") -> None:
        parent = node.parent
        assert parent is not None
        with self._lock:
            parent.costs[node.number] = cost
            parent.unfinished -= 1
            if not parent.unfinished:
                self._add(self._conclude, parent)

    def _search(self, node: _Node) -> Labels | None:
        """A top piece's cut by `solve`: its generations of steps, and the rounding of MMWU's opening."""
        least = max(self._effort.searched_share * self._size, tuning.LEAST_SEARCHED)
        if not (node.part["connected"] and least < node.size <= tuning.MOST_SEARCHED):
            return None
        from balsep_cli.solver.bounds.tuning import OPENING_ROUNDS  # Late, because the solver loads SciPy.
        from balsep_cli.solver.presets import PRESETS
        from balsep_cli.solver.solve import solve_problem

        with workspace(0, self._stop) as space:
            indptr, indices, costs, sizes = self._steps.graph_of(space, node.part)
        problem = Problem(indptr, indices, costs, sizes, int(tuning.SEARCHED_LIMIT * sizes.sum()))
        search = replace(
            PRESETS["default"], tree_effort=0, branch_effort=0, rounds=OPENING_ROUNDS, keeps_promise=False
        )
        return solve_problem(
            problem,
            Settings(seed=node.part["seed"], threads=self._run.threads.count),
            preset=search,
            stop=self._stop,
        ).labels

    def _advance(self, work: float) -> None:
        with self._lock:
            self._work_left -= work
            self._report(min(1.0, 1 - self._work_left / (self._work or 1)))


def whole(stage: range, seed: int = 0) -> "Part":
    return {"start": stage.start, "stop": stage.stop, "connected": False, "seed": seed}


def _work(vertices: int) -> float:
    """Each level of a subtree takes about as long as the next, and the leaves as long as a level."""
    return vertices * math.log2(2 + vertices / 32)
