"""The graph that the stages are ordered on, with a product's cliques and those that earlier stages leave.

A *stage* is a set of rows that the caller wants after all those of the stages before it. However these are
ordered, each of their components leaves one clique on its neighbours. So stages can be ordered side by side.
"""

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from balsep_cli.arrays import Amounts, Indices
from balsep_cli.formats.build import edge_pairs, from_edges
from balsep_cli.graph import Cliques, Graph
from balsep_cli.ordering import tuning
from balsep_cli.ordering.symbolic import analyse


def stages(groups: Indices, last: Indices) -> Indices:
    """Each vertex's stage, from 0: one for each of the groups, then one for each vertex that goes last."""
    stage_of = np.zeros(len(groups), np.int32)
    if groups.any():
        stage_of[:] = np.unique(groups, return_inverse=True)[1]
    stage_of[last] = stage_of.max(initial=0) + 1 + np.arange(len(last))
    return stage_of


def without_dense_cliques(graph: Graph) -> Graph:
    if graph.cliques is None or not (dense := are_dense(graph.cliques, graph.vertices)).any():
        return graph
    return replace(graph, cliques=_chosen(graph.cliques, ~dense))


def are_dense(cliques: Cliques, vertices: int) -> NDArray[np.bool_]:
    """Which would fill so much of the factor, in any order, that they would hide the rest of the pattern."""
    lengths = np.diff(cliques.starts)
    usual = tuning.ABOVE_MEDIAN * np.median(lengths) if len(lengths) else 0
    return lengths > max(usual, min(tuning.DENSITY * math.sqrt(vertices), vertices / 2))


def with_cliques(graph: Graph, stage_of: Indices) -> tuple[Graph, Indices]:
    """A graph with plain edges, and its stages. Each long clique is a further vertex, next to its members."""
    sets = [] if graph.cliques is None else [graph.cliques]
    if (np.bincount(stage_of)[1:] > 1).any():
        sets.append(_left_by_stages(graph, stage_of))
    if not sets:
        return graph, stage_of
    lengths = np.concatenate([np.diff(each.starts) for each in sets])
    cliques = Cliques(np.append(0, np.cumsum(lengths)), np.concatenate([each.members for each in sets]))
    is_short = lengths <= _longest_spelled_out(lengths, len(graph.indices))
    long, n = _chosen(cliques, ~is_short), graph.vertices
    centres = n + np.arange(len(long.starts) - 1, dtype=np.int32)
    ends = [
        edge_pairs(graph),
        *(_pairs(cliques, length) for length in np.flatnonzero(np.bincount(lengths[is_short])).tolist()),
        np.column_stack([np.repeat(centres, np.diff(long.starts)), long.members]),
    ]
    stages = np.minimum.reduceat(stage_of.take(long.members), long.starts[:-1])
    return from_edges(n + len(centres), *np.concatenate(ends).T.copy()), np.concatenate([stage_of, stages])


def _left_by_stages(graph: Graph, stage_of: Indices) -> Cliques:
    """They are the columns of the factor whose parents are in a later stage, in any order of the stages."""
    factor = analyse(graph, np.argsort(stage_of, kind="stable").astype(np.int32))
    own = stage_of.take(factor.order)
    above = np.where(factor.parent >= 0, own.take(factor.parent), own)
    rows_above = np.bincount(stage_of).take(above)
    columns = np.flatnonzero((above > own) & (rows_above > 1) & (factor.counts > 2)).astype(np.int32)
    lengths = np.minimum(factor.counts[columns] - 1, tuning.HALO_PER_ROW * rows_above[columns])
    return factor.rows_below(columns, lengths)


def _longest_spelled_out(lengths: Amounts, other_entries: int) -> int:
    counts = np.bincount(lengths[lengths <= tuning.LONGEST_SPELLED_OUT], minlength=1)
    arcs = np.cumsum(counts * np.arange(len(counts)) ** 2)
    room = tuning.FREE_ARCS + tuning.ARCS_PER_ENTRY * (int(lengths.sum()) + other_entries)
    return int(np.searchsorted(arcs, room, side="right")) - 1


def _pairs(cliques: Cliques, length: int) -> Indices:
    """The edges of those that have this length."""
    firsts = cliques.starts[:-1][np.diff(cliques.starts) == length]
    members: Indices = cliques.members.take(firsts[:, None] + np.arange(length))
    return members.take(np.column_stack(np.triu_indices(length, 1)), axis=1).reshape(-1, 2)


def _chosen(cliques: Cliques, wanted: NDArray[np.bool_]) -> Cliques:
    lengths = np.diff(cliques.starts)
    return Cliques(np.append(0, np.cumsum(lengths[wanted])), cliques.members[np.repeat(wanted, lengths)])
