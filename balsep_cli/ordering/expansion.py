"""From an order of the reduced graph to one of the whole graph, with its separator tree and its costs."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, cast

import numpy as np

from balsep_cli.arrays import Indices
from balsep_cli.graph import Graph
from balsep_cli.ordering.kernels import Steps
from balsep_cli.ordering.reduction import CompressedGraph
from balsep_cli.ordering.symbolic import Factor, analyse, positions_in

# Smaller leaves of the separator tree that lie side by side are one node.
SMALLEST_LEAF = 16


class TreeNode(NamedTuple):
    """A separator or a leaf at the positions `start` to `stop - 1`. Its subtree begins at `first`."""

    parent: int | None
    first: int
    start: int
    stop: int


@dataclass(frozen=True, eq=False)
class Order:
    """`node_of` tells apart the separators and leaves that the vertices were placed in."""

    factor: Factor
    stage_of: Indices
    node_of: Indices

    @cached_property
    def vertices(self) -> Indices:
        """The factor's postorder, as far as the stages allow."""
        return self.factor.order.take(self._columns)

    @cached_property
    def _columns(self) -> Indices:
        return np.argsort(self.stage_of.take(self.factor.order), kind="stable").astype(np.int32)

    @cached_property
    def tree(self) -> tuple[TreeNode, ...]:
        """Children come before their parent, and the one root is last. Only the root may be empty."""
        n, spans = len(self.vertices), self._spans()
        parents: list[int | None] = [None] * (len(spans) + 1)
        orphans: list[int] = []
        for node, span in enumerate(spans):
            while orphans and spans[orphans[-1]][2] > span[0]:
                parents[child := orphans.pop()] = node
                span[0] = min(span[0], spans[child][0])
            orphans.append(node)
        if len(orphans) != 1:
            for child in orphans:
                parents[child] = len(spans)
            spans.append([0, n, n])
        return tuple(TreeNode(parent, *span) for parent, span in zip(parents, spans, strict=False))

    def _spans(self) -> list[list[int]]:
        """Each node's lowest child in the elimination tree, its start and its stop.

        A postorder may part the vertices that were placed together, and then each run of them is a node.
        """
        n, parent = len(self.vertices), self.factor.parent
        position, lowest = positions_in(self._columns, n), np.arange(n, dtype=np.int32)
        np.minimum.at(lowest, position.take(parent[parent >= 0]), position[parent >= 0])
        starts = np.flatnonzero(np.diff(self.node_of.take(self.vertices), prepend=-2))
        is_scrap = (np.minimum.reduceat(lowest, starts) == starts) & (
            np.diff(starts, append=n) < SMALLEST_LEAF
        )
        starts = np.delete(starts, 1 + np.flatnonzero(is_scrap[1:] & is_scrap[:-1]))
        spans = np.column_stack([np.minimum.reduceat(lowest, starts), starts, np.append(starts, n)[1:]])
        return cast(list[list[int]], spans.tolist())


def expand(graph: Graph, stage_of: Indices, reduced: CompressedGraph, steps: Steps) -> Order:
    kept = np.flatnonzero(reduced.group_of >= 0).astype(np.int32)
    # One sort of packed pairs is several times as quick as an argsort.
    pairs = np.sort(steps.position.take(reduced.group_of.take(kept)).astype(np.int64) << 32 | kept)
    factor = analyse(graph, np.concatenate([reduced.peeled, pairs.astype(np.int32)]))
    node_at = np.cumsum(steps.node_ends, dtype=np.int32) - steps.node_ends
    group_of = reduced.group_of.copy()
    group_of[reduced.peeled] = reduced.carrier
    # The trees that hang from nothing make up the node -1.
    return Order(factor, stage_of, np.append(node_at.take(steps.position), np.int32(-1)).take(group_of))


def as_given(graph: Graph, stage_of: Indices) -> Order:
    """The vertices of each stage in their own order."""
    factor = analyse(graph, np.argsort(stage_of, kind="stable").astype(np.int32))
    return Order(factor, stage_of, np.minimum(stage_of, 1))
