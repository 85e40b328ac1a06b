"""A graph and a cut as the bisector sees them. Neither owns its arrays."""

from libc.stdint cimport int8_t, int32_t, int64_t

cdef enum:
    SEPARATOR = 2

# A caller fills in the fields down to `total_size`, and zeroes the rest.
cdef struct Level:
    int32_t n
    const int32_t* indptr
    const int32_t* indices
    const int64_t* costs
    const int64_t* sizes
    int64_t total_size
    # The edges between two groups, each as dear as its cheaper end. NULL where all are 1.
    const float* ties
    # How much of the graph a group is, by its vertices and their sizes.
    const float* bulk
    # The level that this one was made from, that level's vertices' groups, and the levels below in all.
    Level* finer
    const int32_t* group_of
    int32_t depth

# A separator, or with `of_edges` a cut of the edges, whose weight is `tied`.
# An edge cut's labels are the sides, plus SEPARATOR on each vertex that may touch the other side.
cdef struct Cut:
    int8_t* labels
    int64_t max_side
    int64_t side[2]
    int64_t weight
    double tied
    bint of_edges
    # Above 0 where uneven sides count against a cut. See `priced`.
    double leaning


cdef inline bint is_balanced(const Cut* cut) noexcept nogil:
    return max(cut.side[0], cut.side[1]) <= cut.max_side


cdef inline double priced(const Cut* cut, double weight, int64_t gap) noexcept nogil:
    """What a weight counts for when the sides differ by `gap`.

    At a leaning of 1 over the total size squared, that is in proportion to the weight over the product of the
    sides, with half of the separator in each.
    """
    return weight / max(1 - cut.leaning * gap * gap, 1e-9) if cut.leaning else weight


cdef inline double price(const Cut* cut) noexcept nogil:
    return priced(cut, cut.tied if cut.of_edges else cut.weight, cut.side[0] - cut.side[1])


cdef inline void measure_cut(const Level* level, Cut* cut) noexcept nogil:
    """Find a separator's sides and weight from its labels."""
    cdef int64_t a = 0, b = 0, weight = 0
    cdef int32_t v
    for v in range(level.n):
        a += level.sizes[v] * (cut.labels[v] == 0)
        b += level.sizes[v] * (cut.labels[v] == 1)
        weight += level.costs[v] * (cut.labels[v] == SEPARATOR)
    cut.side[0], cut.side[1], cut.weight = a, b, weight
