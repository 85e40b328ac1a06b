"""Recursive bisection. Each subgraph has its own seed, so the threads cannot change the answer."""

import math
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from balsep_cli.arrays import Indices, Labels
from balsep_cli.bisect.kernels import bisect, refine_cut
from balsep_cli.bisect.recipe import Recipe
from balsep_cli.core.csr import neighbour_sums
from balsep_cli.core.stop import Stop, Stopped
from balsep_cli.core.threads import Threads
from balsep_cli.core.traversal import components
from balsep_cli.core.workspace import workspace
from balsep_cli.parts import tuning
from balsep_cli.parts.kernels import break_tree, subgraphs
from balsep_cli.parts.labels import as_parts, numbered
from balsep_cli.parts.pins import dealt_by_pins, force_pins, pinned_cut
from balsep_cli.parts.quota import Quota
from balsep_cli.problem import REMOVED, SEPARATOR, SIDE_A, SIDE_B, UNPINNED, Problem


@dataclass(frozen=True, eq=False)
class _Share:
    """The subgraph on these `vertices`, which is to become `count` parts. K parts have their numbers."""

    problem: Problem
    vertices: Indices
    seed: int
    count: int = 0
    parts: Indices = field(default_factory=lambda: np.zeros(0, np.int32))
    # How many times its mean part its largest may be.
    room: float = 1


class Recursion:
    """After a stop it still ends, with rough cuts. K parts may exceed their limit, but components do not."""

    def __init__(self, problem: Problem, quota: Quota, recipe: Recipe, stop: Stop, threads: Threads) -> None:
        self._problem, self._quota, self._recipe = problem, quota, recipe
        self._stop, self._threads, self._agenda = stop, threads, threads.agenda()
        self._labels = np.full(problem.n, REMOVED, np.int32)

    def divide(self, seed: int, first_cut: Labels | None = None) -> Indices:
        """Side A of a `first_cut` gets the fewer parts. Components are not numbered: they all get 0."""
        problem, quota = self._problem, self._quota
        room, too_large = 1 + float(quota.imbalance or 0), quota.too_large(problem.sizes)
        if quota.count and too_large.any():
            # They would fill a side, and then leave it.
            problem = replace(problem, costs=problem.costs * ~too_large, sizes=problem.sizes * ~too_large)
        vertices, parts = (np.arange(count, dtype=np.int32) for count in (problem.n, quota.count))
        whole = _Share(problem, vertices, seed, quota.count, parts, room)
        if first_cut is None:
            self._plan(whole)
        else:
            self._agenda.add(partial(self._halve, self._counted(whole), first_cut))
        self._threads.run(self._agenda)
        self._labels[too_large] = REMOVED
        return self._labels if quota.pins is None else force_pins(problem, quota.pins, self._labels)

    def _plan(self, share: _Share) -> None:
        if self._quota.count and (share.count == 1 or share.problem.n <= 1):
            self._labels[share.vertices] = share.parts[0]
        elif share.problem.n:
            step = self._halve if self._quota.count else self._scatter
            self._agenda.add(partial(step, share), share.problem.n)

    def _counted(self, share: _Share) -> _Share:
        fewest = -(-share.problem.total_size // max(self._quota.fixed_limit, 1))
        return share if self._quota.count else replace(share, count=max(fewest, 2))

    def _scatter(self, share: _Share) -> None:
        """Keep the components that fit, and cut the others. A vertex that is too large alone is removed."""
        problem, limit = share.problem, self._quota.fixed_limit
        component_of, _, _, sizes = components(problem, problem.sizes, problem.sizes > limit)
        groups = numbered(sizes > limit)[np.maximum(component_of, REMOVED)]
        self._labels[share.vertices[(component_of >= 0) & (groups == REMOVED)]] = 0
        for child in self._children(share, groups, int(groups.max()) + 1):
            if len(child.problem.indices) < 2 * child.problem.n and np.ptp(child.problem.costs) == 0:
                with workspace(0, self._stop) as space:
                    tree = replace(child.problem, max_side=limit)
                    self._labels[child.vertices] = break_tree(space, tree, components(tree)[1])
            else:
                self._agenda.add(partial(self._halve, self._counted(child)), child.problem.n)

    def _halve(self, share: _Share, start: Labels | None = None) -> None:
        if self._quota.imbalance is None:
            share = replace(
                share, room=share.count * self._quota.fixed_limit / (share.problem.total_size or 1)
            )
        parts, low = share.parts, share.count // 2
        try:
            self._stop.check()
            sides = self._cut(share, start)
            if self._quota.pins is not None:
                parts, pins = dealt_by_pins(parts, self._quota.pins[share.vertices], sides)
                if ((pins != UNPINNED) & (pins != sides)).any():
                    sides = self._cut(share, None, pins)
        except Stopped:
            sides = _rough_cut(share)
        a, b = self._children(share, as_parts(sides), 2)
        mean = (a.problem.total_size + b.problem.total_size) / share.count
        for child, count, own in (a, low, parts[:low]), (b, share.count - low, parts[low:]):
            room = share.room * count * mean / (child.problem.total_size or 1)
            self._plan(replace(child, count=count, parts=own, room=room))

    def _children(self, share: _Share, groups: Indices, count: int) -> list[_Share]:
        with workspace(0, self._stop) as space:
            found = subgraphs(space, share.problem, groups, count) if count else []
        return [
            _Share(problem, share.vertices.take(vertices), _next_seed(share.seed, number))
            for number, (vertices, problem) in enumerate(found)
        ]

    def _cut(self, share: _Share, sides: Labels | None, pins: Labels | None = None) -> Labels:
        """The sides are balanced by what the separator leaves, which is known only once there is one."""
        problem = share.problem
        limit, ballast = self._limits(share, problem.total_size)
        with workspace(share.seed, self._stop) as space:
            for _ in range(1 + tuning.REBALANCINGS):
                limited = replace(problem, max_side=limit)
                if pins is not None:
                    sides = pinned_cut(limited, ballast, pins, share.seed, self._stop)
                elif sides is None:
                    [(sides, _)] = bisect(space, problem, self._recipe, [limit], ballast)
                else:
                    refine_cut(space, limited, sides, self._recipe, ballast)
                a, b = problem.side_size(sides, SIDE_A), problem.side_size(sides, SIDE_B)
                limit, ballast = self._limits(share, a + b)
                if max(a + ballast, b) <= limit:
                    break
        assert sides is not None
        return sides

    def _limits(self, share: _Share, rest: int) -> tuple[int, int]:
        """The limit on a side and side A's ballast, if the separator leaves this size."""
        quota, low, mean = self._quota, share.count // 2, rest / share.count
        if share.count == 2 and quota.imbalance is None:
            return min(quota.fixed_limit, max(int(rest - quota.fixed_floor), 0)), 0
        levels = math.ceil(math.log2(share.count))
        slack = max(share.room ** min(1, tuning.BOLDNESS / levels) - 1, tuning.LEAST_SLACK)
        limit = math.ceil(mean * (share.count - low + min(slack, 1) * low))
        # A side is smaller than the whole, so that the recursion ends.
        limit = min(limit, max(share.problem.total_size - 1, 0))
        return limit, min(int(mean * (share.count - 2 * low)), limit)


def _rough_cut(share: _Share) -> Labels:
    """Side A is the start of a breadth-first search, and the separator what lies around it."""
    problem = share.problem
    order = components(problem)[1]
    taken = np.searchsorted(
        np.cumsum(problem.sizes[order]), problem.total_size * (share.count // 2) / share.count
    )
    in_a = np.zeros(problem.n, np.float32)
    in_a[order[: max(min(int(taken), problem.n - 1), 1)]] = 1
    others = np.where(neighbour_sums(problem, in_a) > 0, SEPARATOR, SIDE_B)
    return np.where(in_a > 0, SIDE_A, others).astype(np.int8)


def _next_seed(seed: int, number: int) -> int:
    return (seed * 6364136223846793005 + 2 * number + 1) % 2**64
