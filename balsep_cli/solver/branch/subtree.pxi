"""Branch and bound on one subtree, depth first, written down in the words of a certificate.

The plan is that of Delling, Goldberg, Razenshteyn and Werneck's exact bisection, for vertices. A node that
its flow does not close has three ways to branch:

- on a kept path, which goes wholly to one side or the other;
- on sets of paths, one of which the separator must miss, by the pigeonhole principle;
- on a single vertex, which goes to a side or is cut.

Once the work is spent, the remaining nodes are left open for other tasks.
"""

cdef enum:
    # A node's first word, as the checker reads it. The last three have the limited side added.
    OPEN = -1
    FLOW = 0
    VERTEX = 2
    SETS = 4
    # The words of a SETS node before its first set.
    SETS_HEADER = 4
    # Deeper nodes are left open, for the sake of the C stack.
    MAX_DEPTH = 200

cdef struct WordBuffer:
    int64_t* each
    size_t count
    size_t capacity

cdef struct Explorer:
    NetworkView net
    NodeBound bound
    int64_t max_work
    int64_t nodes
    WordBuffer tree
    # Each open node's share of the whole tree, for the estimate of the work that is left.
    WordBuffer open_shares
    int32_t* stack
    int8_t* seen

# What a node inherits from its parent.
cdef struct Lineage:
    int32_t depth
    int64_t tree_share
    bint resumes  # whether the parent's oversized cut and flow hold for this node too
    double gap  # what the parent's bound lacked
    double promise  # how much of that the path that it branched on was to make up, or 0
    double trust  # how far such promises have been kept, from 0 to 1
    double path_score  # of the last paths that were tried for sets, or 0


cdef inline Lineage new_lineage(int32_t depth, int64_t tree_share) noexcept nogil:
    return Lineage(depth=depth, tree_share=tree_share, resumes=False, gap=0, promise=0, trust=1, path_score=0)


cdef int visit(
    Workspace space, Explorer* self, int8_t* state, bint sides_apart, Lineage lineage
) except -1 nogil:
    """Write the node of this state, and its subtree."""
    cdef NodeBound* bound = &self.bound
    space.check_stop()
    self.nodes += 1
    if not sides_apart or close_by_flow(space, bound, state, lineage.resumes):
        return write_node(self, FLOW, bound.multiplier if sides_apart else 0)
    lineage.resumes = True
    cdef Choice path = best_kept_path(bound, state, self.stack, self.seen)
    if path_pays(bound, path, &lineage):
        return branch_on_vertex(space, self, state, path.vertex, lineage)
    lineage.promise = 0
    cdef Choice single = best_vertex(bound, state, self.seen)
    if path.score * lineage.trust > single.score:
        single = Choice(path.vertex, path.score * lineage.trust)
    # Sets are dear to make, so they are not tried again where the last ones would lose to this vertex.
    if not lineage.path_score or single.score <= HUB_LEAD * lineage.path_score:
        if branch_on_sets(space, self, state, single.score, &lineage):
            return 0
        lineage.resumes = False
    return branch_on_vertex(space, self, state, single.vertex, lineage)


cdef bint path_pays(const NodeBound* bound, Choice path, Lineage* lineage) noexcept nogil:
    """Whether paths like this one would close the gap in fewer levels than a pigeonhole step is worth.

    The best bound is about the cost of the mixture of the two cuts whose limited side just fits. A path
    makes the fitting cut dearer, so it counts by that cut's weight in the mixture. This also updates the
    lineage, by how much of the parent's promise came true.
    """
    cdef int64_t overload = bound.oversized.shares - bound.net.max_shares
    cdef int64_t difference = bound.oversized.shares - bound.fitting.shares
    cdef double weight = overload / <double>difference if 0 < overload <= difference else 1
    cdef double gap = max(bound.slack - weight * bound.fitting.cost - (1 - weight) * bound.oversized.cost, 0)
    cdef double kept
    if lineage.promise and bound.is_from_flow:
        kept = min(max((lineage.gap - gap) / lineage.promise, 0), 1)
        lineage.trust = TRUST_MEMORY * lineage.trust + (1 - TRUST_MEMORY) * kept
    lineage.gap, lineage.promise = gap, path.score * weight * bound.is_from_flow
    cdef double levels = log2(gap / bound.net.usual + 1) + SET_LEVELS
    return path.vertex >= 0 and path.score * weight * lineage.trust * levels >= gap


cdef int branch_on_vertex(
    Workspace space, Explorer* self, const int8_t* state, int32_t v, Lineage lineage
) except -1 nogil:
    """The limited side comes first, as the last flow can then go on. The other follows, and then the cut."""
    cdef const CsrGraph* graph = &self.net.graph
    cdef int8_t first_side = self.bound.side
    # While no vertex has a side, the sides can swap names, so one child stands for both.
    cdef int32_t sides = 2 if has_sides(state, graph.n) else 1, i
    cdef int64_t cut_share = 0
    if state[v] == FREE:
        # Cutting the vertex closes little of a wide gap, so most of the work is then in that child.
        cut_share = lineage.tree_share
        cut_share -= cut_share // <int64_t>min(max(lineage.gap / max(graph.costs[v], self.net.usual), 2), 1e9)
    write_node(self, VERTEX, v)
    lineage.depth, lineage.tree_share = lineage.depth + 1, (lineage.tree_share - cut_share) // sides
    lineage.resumes &= self.bound.in_oversized[v]
    for i in range(sides):
        visit_child(space, self, state, v, first_side ^ i, lineage)
        lineage.resumes, lineage.promise = False, 0
    if state[v] == FREE:
        lineage.tree_share = cut_share
        visit_child(space, self, state, v, CUT, lineage)
    return 0


cdef bint has_sides(const int8_t* state, int32_t n) noexcept nogil:
    cdef int32_t v
    for v in range(n):
        if state[v] < CUT:
            return True
    return False


cdef int visit_child(
    Workspace space, Explorer* self, const int8_t* state, int32_t v, int8_t part, Lineage lineage
) except -1 nogil:
    """The child in which v has this part."""
    if leave_open(self, lineage):
        return 0
    cdef Mark mark = space.top
    cdef int8_t* child = <int8_t*>memcpy(take_bytes(space, self.net.graph.n), state, self.net.graph.n)
    child[v] = part
    visit(space, self, child, part == CUT or join_side(&self.net.graph, child, v, part, self.stack), lineage)
    space.release(mark)
    return 0


cdef int branch_on_sets(
    Workspace space, Explorer* self, const int8_t* state, double vertex_score, Lineage* lineage
) except -1 nogil:
    """Write a pigeonhole step with its children. False, with nothing written, if a vertex does better."""
    cdef int64_t gap = least_gap(space, &self.bound, state)
    if gap < 0:
        write_node(self, FLOW, self.bound.multiplier)
        return True
    cdef int64_t sets = count_sets(&self.bound, state, gap)
    if sets > MAX_DEALT // self.net.graph.n:
        return False
    cdef size_t first_set = self.tree.count + SETS_HEADER
    cdef Mark mark = space.top
    cdef PathList paths
    cdef Lineage children
    cdef bint pays = make_sets(space, &self.bound, state, gap, sets, vertex_score, lineage, &paths)
    if pays:
        write_sets(space, self, state, &paths, sets, payment_for(gap, sets))
    space.release(mark)
    if pays:
        children = new_lineage(lineage.depth + 1, lineage.tree_share // sets)
        visit_sets(space, self, state, first_set, sets, children)
    return pays


cdef int make_sets(
    Workspace space, NodeBound* bound, const int8_t* state, int64_t gap, int32_t sets, double vertex_score,
    Lineage* lineage, PathList* paths,
) except -1 nogil:
    """Find paths and deal them out. False if they are too few or too short, or score below the vertex."""
    cdef int32_t* slots = <int32_t*>take_filled(space, bound.net.graph.n, 4, 0)
    cdef Walker walker
    if find_slots(bound, state, gap, sets, slots) < SMALLEST_SET:
        return False
    take_walker(space, &walker, bound.net)
    find_paths(space, &walker, slots, sets, paths)
    # Lone vertices are better taken one at a time, as each child then knows that the earlier ones are cut.
    cdef bint has_paths = paths.count >= sets and paths.each[sets // 2].length > 1
    lineage.path_score = paths.each[sets // 2].score + 1 if has_paths else 1
    cdef double lead = HUB_LEAD if 2 * gap < bound.ceiling else ROOT_HUB_LEAD
    cdef bint pays = has_paths and vertex_score <= lead * lineage.path_score
    if pays:
        deal_paths(space, &walker, state, paths, sets)
    bound.flow.work += walker.work
    return pays


cdef int write_sets(
    Workspace space, Explorer* self, const int8_t* state, const PathList* paths, int32_t sets, int64_t payment
) except -1 nogil:
    """Write the node, and confirm that its flow fits the capacities that the sets leave."""
    cdef int32_t n = self.net.graph.n, number, i, k
    cdef int64_t* capacities = take_amounts(space, n)
    memcpy(capacities, self.net.graph.costs, n * sizeof(int64_t))
    cdef size_t length_at
    cdef const Path* path
    write_node(self, SETS, self.bound.multiplier)
    write(&self.tree, payment)
    write(&self.tree, sets)
    for number in range(sets):
        length_at = self.tree.count
        write(&self.tree, 0)
        for i in range(paths.count):
            path = &paths.each[i]
            for k in range(path.length if path.owner == number else 0):
                write(&self.tree, path.vertices[k])
                capacities[path.vertices[k]] -= payment
        self.tree.each[length_at] = self.tree.count - length_at - 1
    return confirm_flow(&self.bound, state, capacities, payment * sets)


cdef int visit_sets(
    Workspace space, Explorer* self, const int8_t* state, size_t position, int32_t sets, Lineage lineage
) except -1 nogil:
    """Each child keeps one of the sets, which are read back from the tree's words at this position."""
    cdef int32_t n = self.net.graph.n, i, length, _number
    cdef Mark mark = space.top
    cdef int8_t* child = take_bytes(space, n)
    for _number in range(sets):
        length = self.tree.each[position]
        if not leave_open(self, lineage):
            memcpy(child, state, n)
            for i in range(length):
                child[self.tree.each[position + 1 + i]] = KEPT
            visit(space, self, child, spread_sides(&self.net.graph, child, self.stack), lineage)
        position += length + 1
    space.release(mark)
    return 0


cdef int leave_open(Explorer* self, Lineage lineage) except -1 nogil:
    """Write the node as open if the work is spent or the stack is deep, and say so."""
    if self.bound.flow.work <= self.max_work and lineage.depth <= MAX_DEPTH:
        return False
    write(&self.tree, OPEN)
    write(&self.open_shares, lineage.tree_share)
    return True


cdef int write_node(Explorer* self, int64_t kind, int64_t second_word) except -1 nogil:
    write(&self.tree, kind + self.bound.side)
    return write(&self.tree, second_word)


cdef int write(WordBuffer* words, int64_t word) except -1 nogil:
    cdef int64_t* grown
    if words.count == words.capacity:
        words.capacity = 2 * words.capacity + 1024
        grown = <int64_t*>realloc(words.each, words.capacity * sizeof(int64_t))
        if not grown:
            with gil:
                raise MemoryError
        words.each = grown
    words.each[words.count] = word
    words.count += 1
    return 0
