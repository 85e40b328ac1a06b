"""The cheapest ways to cut small components and to share them out, by dynamic programming.

All arithmetic is Python's, so weights may be integers of any length. The generators yield their work.
"""

from collections import defaultdict
from collections.abc import Callable, Generator, Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from balsep_cli.arrays import Labels
from balsep_cli.core.traversal import components
from balsep_cli.problem import SEPARATOR, SIDE_A, SIDE_B, Problem
from balsep_cli.proof.limits import MAX_OUTCOMES, MAX_SWEEP_ROWS, boundary_rows
from balsep_cli.solver.branch import tuning

Sides = tuple[int, int]
# What a choice adds to side A, to side B and to the cost.
Move = tuple[int, int, int]
# For the sizes of the two sides: the least cost, and its choices as nested pairs of the earlier and the last.
Table = dict[Sides, tuple[int, Any]]


class Swept(NamedTuple):
    vertices: list[int]
    table: Table


class Tables:
    """`swept` grows as `sweep_all` runs. Only what costs less than `best()` is kept."""

    def __init__(self, problem: Problem, best: Callable[[], int]) -> None:
        self.problem, self._best = problem, best
        self._piece_of, _, _, sizes = components(problem)
        self.components, self.swept = len(sizes), list[Swept]()

    def sweep_all(self) -> Iterator[int]:
        """The smallest components first. Those whose tables grow too large are left out."""
        problem, counts = self.problem, np.bincount(self._piece_of)
        by_degree = np.lexsort((np.diff(problem.indptr), self._piece_of))
        firsts = by_degree[np.cumsum(counts) - counts][np.argsort(counts, kind="stable")]
        known: dict[tuple[Any, ...], Table | None] = {}
        for first in firsts.tolist():
            rows = cache(lambda v: problem.indices[problem.indptr[v] : problem.indptr[v + 1]].tolist())
            order = yield from _narrow_order(rows, first)
            place = {v: i for i, v in enumerate(order)}
            ahead = (frozenset(place[u] - i - 1 for u in rows(v) if place[u] > i) for v, i in place.items())
            steps = tuple(
                zip(problem.costs[order].tolist(), problem.sizes[order].tolist(), ahead, strict=True)
            )
            if steps not in known:
                known[steps] = yield from self._sweep(steps)
            if (table := known[steps]) is not None:
                self.swept.append(Swept(order, table))

    def _sweep(
        self, steps: tuple[tuple[int, int, frozenset[int]], ...]
    ) -> Generator[int, None, Table | None]:
        """There is a table for each two sets of the vertices to come: those next to A, and next to B."""
        tables: dict[Sides, Table] = {(0, 0): {(0, 0): (0, None)}}
        width, limit = 0, self.problem.max_side
        for cost, size, ahead in steps:
            best, near, following = self._best(), sum(1 << i for i in ahead), defaultdict[Sides, Table](dict)
            for (by_a, by_b), table in tables.items():
                next_a, next_b = by_a >> 1, by_b >> 1
                moves = [((next_a, next_b), 0, 0, cost, SEPARATOR)]
                if not by_b & 1:
                    moves.append(((next_a | near, next_b), size, 0, 0, SIDE_A))
                if not by_a & 1:
                    moves.append(((next_a, next_b | near), 0, size, 0, SIDE_B))
                for key, to_a, to_b, added_cost, label in moves:
                    _extend(following[key], table, (to_a, to_b, added_cost), label, limit, best)
            tables = {key: table for key, table in following.items() if table}
            width = max(width - 1, near.bit_length())
            entries = sum(map(len, tables.values())) + len(tables) * boundary_rows(width)
            if entries > MAX_SWEEP_ROWS:
                return None
            yield 3 * tuning.ENTRY_WORK * entries
        return tables.get((0, 0), {})

    def share_out(self, swept: list[Swept]) -> Generator[int, None, Table | None]:
        """The table of these components together, with the larger side first. None if it is too large."""
        total: Table = {(0, 0): (0, None)}
        limit = self.problem.max_side
        for members, moves in sorted(self._lots(swept), key=lambda lot: -len(lot[1])):
            grown: Table = {}
            for a, b, cost in moves:
                count = len(members)
                _extend(grown, total, (a * count, b * count, cost), (members, (a, b)), limit, self._best())
                if len(grown) > MAX_OUTCOMES:
                    return None
                yield tuning.ENTRY_WORK * (len(total) + 1)
            total = grown
        return {(a, b): entry for (a, b), entry in total.items() if a >= b}

    def _lots(self, swept: list[Swept]) -> Iterator[tuple[list[Swept], list[Move]]]:
        """Components that make the same choice, with the choices that they have."""
        best, by_moves = self._best(), defaultdict[frozenset[Move], list[Swept]](list)
        for each in swept:
            moves = frozenset((*sides, cost) for sides, (cost, _) in each.table.items() if cost < best)
            by_moves[moves].append(each)
        for moves, members in by_moves.items():
            whole = sorted(move for move in moves if not move[2])
            least = min((cost for _, _, cost in moves if cost), default=best)
            # No more than these can be cut. Of the others it only matters how many go to each side.
            cut = (best - 1) // least if len(whole) == 2 else len(members)
            yield from (([each], sorted(moves)) for each in members[:cut])
            others = members[cut:]
            yield from ((others[2**k - 1 : 2 ** (k + 1) - 1], whole) for k in range(len(others).bit_length()))


def write_labels(choices: Any, labels: Labels) -> None:
    """For the vertices of an entry of `share_out`."""
    for members, sides in _unwound(choices):
        for vertices, table in members:
            labels[vertices[::-1]] = list(_unwound(table[sides][1]))


def _unwound(choices: Any) -> Iterator[Any]:
    while choices:
        choices, last = choices
        yield last


def _extend(into: Table, table: Table, move: Move, choice: Any, limit: int, best: int) -> None:
    to_a, to_b, added_cost = move
    for (a, b), (cost, choices) in table.items():
        a, b, cost = a + to_a, b + to_b, cost + added_cost
        if cost < best and a <= limit and b <= limit and ((a, b) not in into or cost < into[a, b][0]):
            into[a, b] = cost, (choices, choice)


def _narrow_order(rows: Callable[[int], list[int]], first: int) -> Generator[int, None, list[int]]:
    """A component's vertices. Each is the latest of those that bring the fewest new neighbours."""
    order, seen, unseen_neighbours = [], {first}, {first: len(rows(first))}
    while unseen_neighbours:
        order.append(vertex := min(reversed(unseen_neighbours), key=unseen_neighbours.__getitem__))
        del unseen_neighbours[vertex]
        work = len(unseen_neighbours) // 8 + len(rows(vertex)) + 8
        for new in rows(vertex):
            if new not in seen:
                seen.add(new)
                for other in rows(new):
                    if other in unseen_neighbours:
                        unseen_neighbours[other] -= 1
                unseen_neighbours[new] = sum(other not in seen for other in rows(new))
                work += len(rows(new))
        yield tuning.ENTRY_WORK * work
    return order
