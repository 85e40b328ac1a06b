"""What some columns of the factor cost a supernodal solver.

Such a solver works on *supernodes*: runs of columns that it stores as one dense block. Each has an overhead,
so it joins small ones even where that stores zeros. The rule is CHOLMOD's, which applies it from the root
down. A greedy order has to from the leaves up, so its count is an estimate.
"""

# The sum of the columns' counts, that of their squares, their joined supernodes, and the largest count.
cdef struct FactorCost:
    double nonzeros
    double flops
    double supernodes
    double width

# The supernode that ends at a pivot: its columns and their nonzeros, and all the columns of its subtree.
cdef struct Front:
    float columns
    float nonzeros
    float subtree

# The fronts just below a pivot. The tallest has the most rows under its diagonal block: `height` of them.
cdef struct Children:
    Front tallest
    int32_t height
    int32_t count
    float subtree

cdef double SMALL_SUPERNODE = 16
cdef FactorCost NO_COST = FactorCost(0, 0, 0, 0), UNORDERED = FactorCost(INFINITY, INFINITY, 0, 0)
# That of a clique, whose columns are not known. Nothing joins it.
cdef Front CLOSED_FRONT = Front(1e9, 0, 1e9)


cdef inline double price(FactorCost cost) noexcept nogil:
    """One percent of the nonzeros counts as much as four of the flops."""
    return (cost.nonzeros + SUPERNODE_PRICE * cost.supernodes) * sqrt(sqrt(cost.flops))


cdef inline FactorCost add_costs(FactorCost first, FactorCost second) noexcept nogil:
    return FactorCost(
        first.nonzeros + second.nonzeros, first.flops + second.flops, first.supernodes + second.supernodes,
        max(first.width, second.width),
    )


cdef inline void add_columns(FactorCost* cost, double rows, double below) noexcept nogil:
    """A block of columns whose counts fall from `below + rows` to `below + 1`."""
    cost.width = max(cost.width, rows + below)
    cost.nonzeros += block_entries(rows, below)
    cost.flops += rows * below * (below + rows + 1) + rows * (rows + 1) * (2 * rows + 1) / 6


cdef inline double block_entries(double columns, double below) noexcept nogil:
    return columns * (below + (columns + 1) / 2)


cdef inline bint may_join(double columns, double below, double nonzeros) noexcept nogil:
    """Whether a block of this shape holds enough nonzeros to be one supernode."""
    cdef double share = nonzeros / block_entries(columns, below)
    return columns <= 4 or share > (0.2 if columns <= SMALL_SUPERNODE else 0.9 if columns <= 48 else 0.95)


cdef inline void add_child(Children* children, Front front, int32_t height) noexcept nogil:
    if height >= children.height:
        children.tallest, children.height = front, height
    children.count += 1
    children.subtree += front.subtree


cdef inline Front add_front(
    FactorCost* cost, const Children* children, int32_t rows, int32_t below
) noexcept nogil:
    """Count a pivot's columns. A small subtree is one supernode, and else the tallest child may join them."""
    cdef Front own = Front(rows, block_entries(rows, below), rows + children.subtree)
    add_columns(cost, rows, below)
    cdef Front joined = Front(
        own.columns + children.tallest.columns, own.nonzeros + children.tallest.nonzeros, own.subtree
    )
    if own.subtree <= SMALL_SUPERNODE:
        cost.supernodes += 1 - children.count
        return Front(own.subtree, joined.nonzeros, own.subtree)
    if may_join(joined.columns, below, joined.nonzeros):
        return joined
    cost.supernodes += 1
    return own


def joined_supernodes(const int32_t[::1] parent, const int64_t[::1] counts, const int32_t[::1] starts):
    cdef int32_t k, first, last, top = -1
    cdef double nonzeros = 0, own
    result = np.ones(starts.shape[0] - 1, np.bool_)
    cdef unsigned char[::1] is_top = result.view(np.uint8)
    with nogil:
        for k in range(starts.shape[0] - 2, -1, -1):
            first, last = starts[k], starts[k + 1] - 1
            own = block_entries(last - first + 1, counts[last] - 1)
            if 0 <= parent[last] <= top and may_join(top - first + 1, counts[top] - 1, nonzeros + own):
                nonzeros, is_top[k] = nonzeros + own, False
            else:
                nonzeros, top = own, last
    return result


def price_of(double nonzeros, double flops, double supernodes):
    return price(FactorCost(nonzeros, flops, supernodes, 0))
