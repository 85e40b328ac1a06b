"""One branching tree, which is to rule out every weight up to its ceiling. It grows in rounds of tasks.

A task explores one open node for a fixed amount of work, and leaves the rest open. Rounds are planned from
work alone, and their results are taken in order, so the threads cannot change the tree.
"""

from collections import deque
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from balsep_cli.arrays import Amounts, Labels
from balsep_cli.core.workspace import workspace
from balsep_cli.problem import SIDE_A, SIDE_B
from balsep_cli.proof.branch_tree import FLOW, FREE, OPEN, SETS, VERTEX, Rules, Words
from balsep_cli.proof.limits import MAX_TREE_WORDS
from balsep_cli.solver.branch import tuning
from balsep_cli.solver.branch.kernels import explore
from balsep_cli.solver.branch.network import Network
from balsep_cli.solver.runtime.run import Run

BRANCH_STREAM = 5001
# The root's share of the tree. Each node's share is divided evenly among its children.
WHOLE = 2**62


@dataclass(frozen=True, eq=False)
class _Open:
    """`parts` is the state of the `decided` vertices. `branch` will get the subtree's words and branches."""

    decided: Amounts
    parts: Labels
    share: int
    branch: list["Amounts | list"] = field(default_factory=list)  # type: ignore[type-arg]


@dataclass(frozen=True, eq=False)
class _Explored:
    node: _Open
    pieces: list[Amounts]
    children: list[_Open]
    found: Labels | None
    work: int
    nodes: int


def _opening(rules: Rules, ceiling: int) -> Amounts:
    """The first nodes, which need no flow and leave one open."""
    problem, words = rules.problem, [OPEN]
    dear = np.flatnonzero(problem.costs > ceiling)
    largest = dear[np.argsort(-problem.sizes[dear], kind="stable")[:2]].tolist()
    if len(largest) == 2 and problem.sizes[largest].sum() > problem.max_side:
        # These two, such as the anchors of pins, cannot share a side.
        words = [VERTEX + SIDE_A, largest[0], VERTEX + SIDE_B, largest[1], OPEN, FLOW, 0]
    if len(dear):
        # The vertices that are dearer than the ceiling are one set, which the separator must miss.
        words = [SETS, 0, rules.scale * ceiling + 1, 1, len(dear), *dear.tolist(), *words]
    return np.array(words, np.int64)


class Attempt:
    """`ceiling` falls when a separator is found below it. What is ruled out so far stays ruled out."""

    def __init__(self, run: Run, network: Network, ceiling: int) -> None:
        self._run, self._network, self.ceiling = run, network, ceiling
        self.work = self.work_below_root = self._tasks = self._words = 0
        self._root = _Open(np.empty(0, np.int64), np.empty(0, np.int8), WHOLE)
        self._open, self._open_share = deque([self._root]), WHOLE
        if len(words := _opening(network.rules, ceiling)) > 1:
            self._open.clear()
            self._take([_Explored(self._root, *self._divide(self._root, words, [WHOLE]), None, 0, 1)])

    @property
    def is_complete(self) -> bool:
        return not self._open

    @property
    def done(self) -> float:
        return 1 - self._open_share / WHOLE

    def work_left(self, head_start: float = 0) -> float:
        """An estimate, as if `head_start` more of the tree were done."""
        return self.work_below_root * (1 - self.done) / max(self.done + head_start, 1 / WHOLE)

    def advance(self, allowance: float) -> list[Labels]:
        """Run one round, of about this much work or less. Returns what it found below the best weight."""
        size = len(self._network.indptr) + len(self._network.indices)
        most_work = max(tuning.TASK_PASSES * size, tuning.LEAST_TASK_WORK)
        widest = min(max(tuning.MOST_ROUND_WORK // most_work, tuning.FEWEST_IN_FULL_ROUND), tuning.MOST_TASKS)
        count = min(max(min(self._tasks // 2, widest), 2), len(self._open))
        # The root goes no farther than its children, which can then run side by side.
        work = int(min(most_work, max(allowance / count, most_work / 5))) if self._tasks else 0
        nodes = [self._open[number] for number in range(count)]
        results = self._run.gather(
            [partial(self._explore, node, self._tasks + number, work) for number, node in enumerate(nodes)]
        )
        if len(results) == count:
            for _ in range(count):
                self._open.popleft()
            self.work_below_root += sum(result.work for result in results) if self._tasks else 0
            self._tasks += count
            self._take(results)
        return [result.found for result in results if result.found is not None]

    def tree(self) -> Amounts | None:
        """The words of a complete tree, or None if they were too many to keep."""
        if self._words > MAX_TREE_WORDS:
            return None
        pieces, waiting = [], self._root.branch[::-1]
        while waiting:
            if isinstance(each := waiting.pop(), list):
                waiting += each[::-1]
            else:
                pieces.append(each)
        return np.concatenate(pieces)

    def _explore(self, node: _Open, number: int, max_work: int) -> _Explored:
        network, run, scale = self._network, self._run, self._network.rules.scale
        seed = int(run.rng(BRANCH_STREAM, number).bit_generator.random_raw())
        state, limits = self._state(node), (self.ceiling * scale, run.weight * scale, max_work)
        with workspace(seed, run.stop) as space:
            words, shares, found, work, nodes = explore(space, network, state, node.share, *limits)
        return _Explored(node, *self._divide(node, words, shares.tolist()), found, work, nodes)

    def _state(self, node: _Open) -> Labels:
        state = np.full(self._network.rules.problem.n, FREE, np.int8)
        state[node.decided] = node.parts
        return state

    def _divide(self, node: _Open, words: Amounts, shares: list[int]) -> tuple[list[Amounts], list[_Open]]:
        """The words between the open nodes, and those nodes. The checker's own walk says what they are."""
        pieces, children, start = [], list[_Open](), 0

        def on_open(position: int, state: Labels) -> None:
            nonlocal start
            pieces.append(words[start:position])
            decided, start = np.flatnonzero(state != FREE), position + 1
            children.append(_Open(decided, state[decided], shares[len(children)]))

        # The kernel has had each claim's flow checked already.
        deque(self._network.rules.claims(Words(words), self.ceiling, self._state(node), on_open), maxlen=0)
        return [*pieces, words[start:]], children

    def _take(self, results: list[_Explored]) -> None:
        for result in reversed(results):
            self._open.extendleft(reversed(result.children))
            self._open_share += sum(child.share for child in result.children) - result.node.share
            self._words += sum(map(len, result.pieces))
            self.work += result.work
            self._run.tally.nodes += result.nodes
            if self._words <= MAX_TREE_WORDS:
                for piece, child in zip(result.pieces, result.children, strict=False):
                    result.node.branch.extend([piece, child.branch])
                result.node.branch.append(result.pieces[-1])
