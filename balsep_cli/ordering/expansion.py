"""From an order of the reduced graph to one of the whole graph, with its separator tree and its costs."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from balsep_cli.arrays import Indices
from balsep_cli.graph import Graph
from balsep_cli.ordering.reduction import CompressedGraph
from balsep_cli.ordering.symbolic import Costs, analyse


class TreeNode(NamedTuple):
    """A separator or a leaf at the positions `start` to `stop - 1`. Its subtree begins at `first`."""

    parent: int | None
    first: int
    start: int
    stop: int


@dataclass(frozen=True, eq=False)
class Order:
    """`draft` has the costs and the tree of the final order, which is made only for the order that wins.

    A slot is a node of the tree that may be empty. `slot_of` has each position's, `first_slots` has where
    each slot's subtree begins, and `rank` is a postorder of the elimination tree.
    """

    costs: Costs
    draft: Indices
    rank: Indices
    slot_of: Indices
    first_slots: Indices

    @cached_property
    def vertices(self) -> Indices:
        """Each slot but the last is in postorder. That changes no cost, and keeps supernodes together."""
        by_rank = np.empty_like(self.rank)
        by_rank[self.rank] = np.arange(len(self.rank), dtype=np.int32)
        free = int(np.searchsorted(self.slot_of, len(self.first_slots) - 1))
        sequence = by_rank[np.argsort(self.slot_of.take(by_rank), kind="stable")[:free]]
        return np.concatenate([self.draft.take(sequence), self.draft[free:]])

    @cached_property
    def tree(self) -> tuple[TreeNode, ...]:
        """Children come before their parent, and the one root is last. Only the root may be empty."""
        bounds = np.searchsorted(self.slot_of, np.arange(len(self.first_slots) + 1))
        used = np.flatnonzero(np.diff(bounds))
        spans = np.column_stack([bounds[self.first_slots[used]], bounds[used], bounds[used + 1]]).tolist()
        if not spans or spans[-1][0] > 0:
            spans.append([0, len(self.draft), len(self.draft)])
        parents: list[int | None] = [None] * len(spans)
        orphans: list[int] = []
        for node, (first, _, _) in enumerate(spans):
            while orphans and spans[orphans[-1]][0] >= first:
                parents[orphans.pop()] = node
            orphans.append(node)
        return tuple(TreeNode(parent, *span) for parent, span in zip(parents, spans, strict=True))


def expand(graph: Graph, reduced: CompressedGraph, position: Indices, subtree: Indices) -> Order:
    """Slot 0 has the trees that hang from nothing. Node k has slot 2k + 2, and 2k + 1 for what hangs from it.

    The dense rows and those that the caller wants last have the last two slots.
    """
    is_end = subtree[: reduced.core] >= 0
    node_at = np.cumsum(is_end, dtype=np.int32) - is_end
    first_nodes = node_at[subtree[: reduced.core][is_end]]
    nodes = len(first_nodes)
    first_slots = np.zeros(2 * nodes + 3, np.int32)
    first_slots[1:-2:2], first_slots[2:-2:2] = 2 * np.arange(nodes) + 1, 2 * first_nodes + 1

    kept = np.flatnonzero((reduced.group_of >= 0) & (reduced.group_of < reduced.core)).astype(np.int32)
    # One sort of packed pairs is several times as quick as an argsort.
    pairs = np.sort(position.take(reduced.group_of.take(kept)).astype(np.int64) << 32 | kept)
    places, kept = pairs >> 32, pairs.astype(np.int32)
    hangs = reduced.carrier >= 0
    carriers = node_at[position[reduced.group_of[reduced.carrier[hangs]]]]
    peeled_slots = np.zeros(len(reduced.peeled), np.int32)
    # What hangs from a leaf is part of that leaf.
    peeled_slots[hangs] = 2 * carriers + 1 + (first_nodes[carriers] == carriers)
    end_slots = np.repeat([2 * nodes + 1, 2 * nodes + 2], [len(reduced.dense), len(reduced.last)])

    vertices = np.concatenate([reduced.peeled, kept, reduced.dense, reduced.last])
    slots = np.concatenate([peeled_slots, 2 * node_at.take(places) + 2, end_slots], dtype=np.int32)
    by_slot = np.argsort(slots, kind="stable")
    draft = vertices.take(by_slot)
    costs, rank = analyse(graph, draft)
    return Order(costs, draft, rank, slots.take(by_slot), first_slots)


def as_given(graph: Graph, last: Indices) -> Order:
    """The vertices in their own order, but for those that the caller wants last."""
    is_last = np.zeros(graph.vertices, np.int32)
    is_last[last] = 1
    draft = np.concatenate([np.flatnonzero(is_last == 0), last], dtype=np.int32)
    costs, rank = analyse(graph, draft)
    return Order(costs, draft, rank, is_last.take(draft), np.zeros(2, np.int32))
