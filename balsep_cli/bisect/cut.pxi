"""What a cut is worth, and what every cut must keep to."""


cdef inline bint is_balanced(const Cut* cut) noexcept nogil:
    return max(cut.side_size[0], cut.side_size[1]) <= cut.max_side


cdef inline int64_t side_gap(const Cut* cut) noexcept nogil:
    return llabs(cut.side_size[0] - cut.side_size[1])


cdef inline double objective_of(const Cut* cut, double weight, int64_t gap) noexcept nogil:
    """What a weight counts for when the sides differ by `gap`.

    At a `ratio_cut` of 1 over the total size squared, this is the ratio-cut objective: in proportion to the
    weight over the product of the sides, with half of the separator in each.
    """
    return weight / max(1 - cut.ratio_cut * gap * gap, 1e-9) if cut.ratio_cut else weight


cdef inline double objective(const Cut* cut) noexcept nogil:
    return objective_of(cut, cut.edge_weight if cut.is_edge_cut else cut.weight, side_gap(cut))


cdef inline double score(const Cut* cut) noexcept nogil:
    """The objective by which finished cuts are compared."""
    return objective(cut) if is_balanced(cut) else INFINITY


cdef void measure_separator(const CsrGraph* graph, Cut* cut) noexcept nogil:
    """Find the sides' sizes and the weight from the labels."""
    cdef int64_t a = cut.ballast, b = 0, weight = 0
    cdef int32_t v
    for v in range(graph.n):
        a += graph.sizes[v] * (cut.labels[v] == 0)
        b += graph.sizes[v] * (cut.labels[v] == 1)
        weight += graph.costs[v] * (cut.labels[v] == SEPARATOR)
    cut.side_size[0], cut.side_size[1], cut.weight = a, b, weight


cdef inline void copy_cut(Cut* target, const Cut* source, int32_t n) noexcept nogil:
    """The target keeps its own array of labels."""
    cdef int8_t* labels = <int8_t*>memcpy(target.labels, source.labels, n)
    target[0] = source[0]
    target.labels = labels


cdef void check_separator(const CsrGraph* graph, const Cut* cut) noexcept nogil:
    cdef Cut measured = cut[0]
    check_partition(graph, cut.labels, cut.max_side, cut.weight)
    measure_separator(graph, &measured)
    require(measured.side_size[0] == cut.side_size[0], "side A has its size")
    require(measured.side_size[1] == cut.side_size[1], "side B has its size")
