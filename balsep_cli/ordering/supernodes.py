"""What a supernodal solver pays for an order, and a change to it that spends nonzeros to save supernodes.

A solver joins only the last child to a supernode. So a leaf of the elimination tree is often a *lone column*:
a supernode of its own, which takes as long as some 200 nonzeros. Eliminated just after its parent, it is part
of the parent's supernode, and only as much longer as the parent is.
"""

import numpy as np
from numpy.typing import NDArray

from balsep_cli.graph import Graph
from balsep_cli.ordering import kernels, tuning
from balsep_cli.ordering.expansion import Order
from balsep_cli.ordering.symbolic import Factor, analyse


def cheapest(orders: list[Order]) -> Order:
    """The first of the lowest price. Supernodes count only if a solver would use them in every order."""
    are_used = all(_is_supernodal(order.factor) for order in orders)

    def price(order: Order) -> float:
        costs, supernodes = order.factor.costs, int(_ends(order.factor).sum()) if are_used else 0
        return kernels.price_of(costs.nonzeros, costs.flops, supernodes)

    return min(orders, key=price)


def join_lone_columns(graph: Graph, order: Order, padding: float) -> Order:
    """The cheapest first, until the nonzeros have grown by the share `padding`."""
    factor, starts = order.factor, order.factor.supernode_starts
    if not _is_supernodal(factor):
        return order
    lone = starts[1:][_ends(factor)] - 1
    lone = lone[(factor.children.take(lone) == 0) & (factor.parent.take(lone) >= 0)]
    lone = lone.take(np.argsort(factor.parent.take(lone), kind="stable"))
    parents = factor.parent.take(lone)
    # Those with one parent also lengthen each other.
    siblings = np.arange(len(lone)) - np.searchsorted(parents, parents)
    extra = factor.counts.take(parents) + 1 + siblings - factor.counts.take(lone)
    hosts = starts.take(np.searchsorted(starts, parents, side="right")) - 1
    stages = order.stage_of.take(factor.order)
    allowed = np.flatnonzero((extra <= tuning.DEAREST_JOIN) & (stages.take(lone) == stages.take(hosts)))
    by_extra = allowed.take(np.argsort(extra.take(allowed), kind="stable"))
    chosen = by_extra[np.cumsum(extra.take(by_extra)) <= padding * factor.costs.nonzeros]
    if not len(chosen):
        return order
    places, node_of = 2 * np.arange(len(factor.order)), order.node_of.copy()
    places[lone[chosen]] = 2 * hosts[chosen] + 1
    node_of[factor.order[lone[chosen]]] = node_of[factor.order[hosts[chosen]]]
    moved = factor.order.take(np.argsort(places, kind="stable"))
    return Order(analyse(graph, moved), order.stage_of, node_of)


def _is_supernodal(factor: Factor) -> bool:
    return factor.costs.flops >= tuning.SUPERNODAL_FLOPS * factor.costs.nonzeros


def _ends(factor: Factor) -> NDArray[np.bool_]:
    return kernels.joined_supernodes(factor.parent, factor.counts, factor.supernode_starts)
