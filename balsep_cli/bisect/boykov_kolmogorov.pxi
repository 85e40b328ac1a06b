"""Boykov and Kolmogorov's maximum flow on the split graph, for sets of terminals that grow.

Tree 0 holds the nodes that the sources reach, and tree 1 those that reach the sinks. Both survive when a node
becomes a terminal, which is why piercing uses this method. Tree s meets a vertex at its end s, so a side
holds the vertex once it has the other end too. There are two departures: an edge has no limit, so only the
few that carry flow are stored; and a depth-first search sends much of the flow before the trees grow.
"""

cdef enum:
    NO_TREE = 2
    # In the place of a parent.
    TERMINAL = -1
    ORPHAN = -2

# The flow on one edge, from the exit `ends[EXIT]` to the entry `ends[ENTRY]`. It is in a list at each.
cdef struct EdgeFlow:
    int32_t ends[2]
    int32_t following[2]
    int64_t amount

cdef struct FlowNode:
    int64_t residual  # of the arc to the vertex's other end
    int32_t edge_flows  # the first in its list, or -1
    int32_t parent  # a node, TERMINAL or ORPHAN
    int32_t stamp  # when `depth` was last known to be right
    int32_t depth
    int32_t next_active
    int32_t sealed_at  # the caller's count of piercings when this became a terminal
    int8_t tree
    int8_t is_active
    int8_t in_joined  # bit s: whether it is in `joined[s]`

cdef struct SearchTrees:
    # Vertex k's row of `heads` starts at `rows[k]`. It holds k's own entry, then its neighbours' entries.
    int32_t* rows
    int32_t* heads
    int64_t* sizes
    FlowNode* nodes
    # Those that are no longer used form a list from `spare_edge_flow`.
    EdgeFlow* edge_flows
    int32_t edge_flows_made
    int32_t spare_edge_flow
    int32_t* scratch
    int32_t* orphans
    int32_t orphan_count
    # The nodes that joined each tree since the caller last emptied this list.
    int32_t* joined[2]
    int32_t joined_count[2]
    # The size of the vertices that each side holds, and of those that it has met, which adds its cut.
    int64_t held[2]
    int64_t met[2]
    int64_t value
    int64_t max_value
    int64_t work
    int64_t max_work
    int32_t first_active
    int32_t last_active
    int32_t clock
    const int32_t* stop

# The nodes `heads[i] + shift`, for i below `count`.
cdef struct NodeList:
    const int32_t* heads
    int32_t count
    int32_t shift


cdef int take_trees(Workspace space, SearchTrees* self, int32_t vertices, int64_t arcs) except -1 nogil:
    """Room for a graph of this size. The caller fills in `rows` and `heads`, and calls `set_vertex`."""
    memset(self, 0, sizeof(SearchTrees))
    self.rows, self.heads = take_indices(space, vertices + 1), take_indices(space, arcs + vertices + 1)
    self.sizes = take_amounts(space, vertices)
    self.nodes = <FlowNode*>space.take(2 * vertices, sizeof(FlowNode))
    self.edge_flows = <EdgeFlow*>space.take(arcs, sizeof(EdgeFlow))
    self.scratch, self.orphans = take_indices(space, vertices + 1), take_indices(space, 2 * vertices)
    self.joined[0], self.joined[1] = take_indices(space, 2 * vertices), take_indices(space, 2 * vertices)
    self.first_active = self.spare_edge_flow = -1
    self.stop = space.stop
    return 0


cdef inline void set_vertex(SearchTrees* self, int32_t k, int64_t capacity, int64_t size) noexcept nogil:
    self.sizes[k] = size
    self.nodes[entry_of(k)] = FlowNode(capacity, -1, ORPHAN, 0, 0, -1, INT32_MAX, NO_TREE, False, 0)
    self.nodes[exit_of(k)] = FlowNode(0, -1, ORPHAN, 0, 0, -1, INT32_MAX, NO_TREE, False, 0)


cdef void make_terminal(SearchTrees* self, int32_t x, int32_t s) noexcept nogil:
    require(self.nodes[x].parent != TERMINAL, "a terminal never changes its side")
    if self.nodes[x].tree != NO_TREE:
        detach(self, x)
    attach(self, x, s, TERMINAL, self.clock, 0)
    if self.orphan_count:
        adopt_orphans(self)


cdef void send_first_paths(SearchTrees* self, int32_t vertices, const int32_t* heights) noexcept nogil:
    """Augment depth first before the trees grow, as each of these paths would tear the trees apart.

    The paths climb the `heights` where they can, and never go down.
    """
    cdef int32_t entry
    for entry in range(0, 2 * vertices, 2):
        while self.nodes[entry].tree == 0 and may_go_on(self) and send_uphill(self, entry, heights):
            pass


cdef bint send_uphill(SearchTrees* self, int32_t source, const int32_t* heights) noexcept nogil:
    """Augment along one path. A node's `depth` is 1 while it is on the path or is a dead end."""
    cdef FlowNode* nodes = self.nodes
    cdef int32_t* path = self.orphans
    cdef int32_t last = 0, i, y
    cdef int64_t best, rise, is_open, amount = INT64_MAX
    cdef NodeList ahead
    path[0] = source
    while nodes[path[last]].tree != 1:
        ahead, best = residual_neighbours(self, path[last], 0), -1
        for i in range(ahead.count):
            y = ahead.heads[i]
            rise = heights[vertex_of(y)] - heights[vertex_of(path[last])]
            is_open = (nodes[y].depth == 0) & (nodes[y].tree != 0) & (rise >= 0)
            # The rise above the node in one word, or -1, finds the steepest without a branch.
            best = max(best, (rise * 0x100000000LL + y) | (is_open - 1))
        last += 1 if best >= 0 else -1
        if last < 0 or self.work > self.max_work:
            return False
        if best >= 0:
            path[last] = <int32_t>(best & INT32_MAX)
            nodes[path[last]].depth = 1
    for i in range(last):
        amount = min(amount, residual(self, path[i], path[i + 1]))
    for i in range(last):
        push(self, path[i], path[i + 1], amount)
        nodes[path[i + 1]].depth = 0
    self.value += amount
    return True


cdef inline bint may_go_on(SearchTrees* self) noexcept nogil:
    return self.value <= self.max_value and self.work <= self.max_work and not stop_requested(self.stop)


cdef bint maximise_flow(SearchTrees* self) noexcept nogil:
    """Grow both trees and augment until they are apart. False if the flow passes a limit first."""
    cdef FlowNode* nodes = self.nodes
    cdef FlowNode* node
    cdef int32_t x, y, s, i, meeting
    cdef NodeList ahead
    while self.first_active >= 0:
        x = self.first_active
        node, meeting = &nodes[x], -1
        s = node.tree
        if s != NO_TREE:
            ahead = residual_neighbours(self, x, s)
            for i in range(ahead.count):
                y = ahead.heads[i] + ahead.shift
                if nodes[y].tree == NO_TREE:
                    attach(self, y, s, x, node.stamp, node.depth + 1)
                elif nodes[y].tree != s:
                    meeting = y
                    break
                elif is_shortcut(node, &nodes[y]):
                    nodes[y].parent, nodes[y].stamp, nodes[y].depth = x, node.stamp, node.depth + 1
        if meeting < 0:
            self.first_active, node.is_active = node.next_active, False
            continue
        augment(self, meeting if s else x, x if s else meeting)
        if not may_go_on(self):
            return False
        adopt_orphans(self)
    return True


cdef inline bint is_shortcut(const FlowNode* parent, const FlowNode* child) noexcept nogil:
    return (child.depth > parent.depth + 1) & (child.stamp <= parent.stamp) & (child.parent >= 0)


cdef inline NodeList residual_neighbours(SearchTrees* self, int32_t x, int32_t s) noexcept nogil:
    """The nodes that tree s can grow to from x. They are also those from which the other tree can reach x."""
    cdef int32_t first, count, edge = self.nodes[x].edge_flows
    # The sinks' tree grows against the arcs.
    cdef bint can_cross = self.nodes[x ^ s].residual > 0
    if end_of(x) != s:
        # Out of the vertex along every edge, and perhaps back across it.
        first = self.rows[vertex_of(x)] + (not can_cross)
        count = self.rows[vertex_of(x) + 1] - first
        self.work += count + 1
        return NodeList(self.heads + first, count, s)
    # Perhaps across the vertex, and back along each edge that has flow.
    self.scratch[0], count = other_end(x), can_cross
    while edge >= 0:
        self.scratch[count] = self.edge_flows[edge].ends[1 - s]
        edge, count = self.edge_flows[edge].following[s], count + 1
    self.work += count + 1
    return NodeList(self.scratch, count, 0)


cdef inline void count_size(SearchTrees* self, int32_t x, int32_t s, int64_t sign) noexcept nogil:
    cdef int64_t* total = &self.met[s] if end_of(x) == s else &self.held[s]
    total[0] += sign * self.sizes[vertex_of(x)]


cdef inline void attach(
    SearchTrees* self, int32_t x, int32_t s, int32_t parent, int32_t stamp, int32_t depth
) noexcept nogil:
    cdef FlowNode* node = &self.nodes[x]
    node.tree, node.parent, node.stamp, node.depth = s, parent, stamp, depth
    count_size(self, x, s, 1)
    if not node.in_joined & (1 << s):
        node.in_joined |= 1 << s
        self.joined[s][self.joined_count[s]] = x
        self.joined_count[s] += 1
    activate(self, x)


cdef inline void detach(SearchTrees* self, int32_t x) noexcept nogil:
    """Take x out of its tree: its children become orphans, and its neighbours may claim it again."""
    cdef int32_t i, y, s = self.nodes[x].tree
    cdef NodeList around = residual_neighbours(self, x, 1 - s)
    self.nodes[x].tree, self.nodes[x].parent = NO_TREE, ORPHAN
    count_size(self, x, s, -1)
    for i in range(around.count):
        y = around.heads[i] + around.shift
        if self.nodes[y].tree == s:
            activate(self, y)
    around = residual_neighbours(self, x, s)
    for i in range(around.count):
        y = around.heads[i] + around.shift
        if self.nodes[y].parent == x:
            orphan(self, y)


cdef inline void activate(SearchTrees* self, int32_t x) noexcept nogil:
    if not self.nodes[x].is_active:
        self.nodes[x].is_active, self.nodes[x].next_active = True, -1
        if self.first_active < 0:
            self.first_active = x
        else:
            self.nodes[self.last_active].next_active = x
        self.last_active = x


cdef inline void orphan(SearchTrees* self, int32_t x) noexcept nogil:
    self.nodes[x].parent, self.orphans[self.orphan_count] = ORPHAN, x
    self.orphan_count += 1


cdef void augment(SearchTrees* self, int32_t tail, int32_t head) noexcept nogil:
    """Send what fits from a source to `tail`, across to `head`, and on to a sink."""
    cdef int64_t amount = residual(self, tail, head)
    cdef int32_t s, x, up
    for s in range(2):
        x = head if s else tail
        while amount > 1 and self.nodes[x].parent != TERMINAL:
            up = self.nodes[x].parent
            amount, x = min(amount, residual(self, x if s else up, up if s else x)), up
    self.value += amount
    push(self, tail, head, amount)
    for s in range(2):
        x = head if s else tail
        while self.nodes[x].parent != TERMINAL:
            up = self.nodes[x].parent
            if push(self, x if s else up, up if s else x, amount):
                orphan(self, x)
            x = up
            self.work += 2


cdef inline int64_t residual(SearchTrees* self, int32_t x, int32_t y) noexcept nogil:
    if y == other_end(x):
        return self.nodes[x].residual
    return INT64_MAX if end_of(x) == EXIT else self.edge_flows[link_to(self, x, y)[0]].amount


cdef inline bint push(SearchTrees* self, int32_t x, int32_t y, int64_t amount) noexcept nogil:
    """Send the amount from x to y. True if that saturates the arc."""
    if y == other_end(x):
        self.nodes[x].residual -= amount
        self.nodes[y].residual += amount
        return self.nodes[x].residual == 0
    cdef int32_t* link = link_to(self, x, y)
    cdef int32_t edge = link[0]
    if end_of(x) == EXIT:
        edge = edge if edge >= 0 else new_edge_flow(self, x, y)
        self.edge_flows[edge].amount += amount
        return False
    self.edge_flows[edge].amount -= amount
    if self.edge_flows[edge].amount:
        return False
    link[0] = self.edge_flows[edge].following[ENTRY]
    link_to(self, y, x)[0] = self.edge_flows[edge].following[EXIT]
    self.edge_flows[edge].following[0], self.spare_edge_flow = self.spare_edge_flow, edge
    return True


cdef inline int32_t* link_to(SearchTrees* self, int32_t x, int32_t y) noexcept nogil:
    """The place in x's list that names its flow with y, or else the -1 at the end."""
    cdef int32_t* link = &self.nodes[x].edge_flows
    while link[0] >= 0 and self.edge_flows[link[0]].ends[end_of(y)] != y:
        link = &self.edge_flows[link[0]].following[end_of(x)]
        self.work += 1
    return link


cdef inline int32_t new_edge_flow(SearchTrees* self, int32_t tail, int32_t head) noexcept nogil:
    cdef int32_t number = self.spare_edge_flow
    if number >= 0:
        self.spare_edge_flow = self.edge_flows[number].following[0]
    else:
        number, self.edge_flows_made = self.edge_flows_made, self.edge_flows_made + 1
    cdef EdgeFlow* edge = &self.edge_flows[number]
    edge.ends[ENTRY], edge.ends[EXIT], edge.amount = head, tail, 0
    edge.following[ENTRY], edge.following[EXIT] = self.nodes[head].edge_flows, self.nodes[tail].edge_flows
    self.nodes[head].edge_flows = self.nodes[tail].edge_flows = number
    return number


cdef void adopt_orphans(SearchTrees* self) noexcept nogil:
    """The last orphan comes first: it is nearest to a terminal, and its adoption may save the others."""
    cdef int32_t x, y, i, s, depth, best, best_depth
    cdef NodeList behind
    self.clock += 1
    while self.orphan_count:
        self.orphan_count -= 1
        x = self.orphans[self.orphan_count]
        s, best, best_depth = self.nodes[x].tree, -1, INT32_MAX
        behind = residual_neighbours(self, x, 1 - s)
        for i in range(behind.count):
            y = behind.heads[i] + behind.shift
            if self.nodes[y].tree == s:
                depth = depth_of(self, y)
                if depth < best_depth:
                    best, best_depth = y, depth
        if best >= 0:
            self.nodes[x].parent, self.nodes[x].stamp, self.nodes[x].depth = best, self.clock, best_depth + 1
        else:
            detach(self, x)


cdef inline int32_t depth_of(SearchTrees* self, int32_t start) noexcept nogil:
    """The distance to a terminal along parents, or INT32_MAX if an orphan is in the way."""
    cdef FlowNode* nodes = self.nodes
    cdef int32_t x = start, depth = 0, clock = self.clock, found
    while nodes[x].parent >= 0 and nodes[x].stamp != clock:
        x = nodes[x].parent
        depth += 1
    self.work += depth
    if nodes[x].parent == ORPHAN:
        return INT32_MAX
    if nodes[x].parent == TERMINAL:
        nodes[x].stamp, nodes[x].depth = clock, 0
    found = depth = depth + nodes[x].depth
    # The path's depths are now known, which shortens the next walks.
    x = start
    while nodes[x].stamp != clock:
        nodes[x].stamp, nodes[x].depth = clock, depth
        depth -= 1
        x = nodes[x].parent
    return found


cdef void check_flow(const SearchTrees* self, int32_t vertices) noexcept nogil:
    cdef int64_t surplus, arrived = 0
    cdef int32_t x, edge
    for x in range(2 * vertices):
        require(self.nodes[x].residual >= 0, "a vertex carries no more than its capacity")
        # What an entry gets from its edges, less what crosses the vertex. For an exit it is the opposite.
        surplus, edge = -self.nodes[exit_of(vertex_of(x))].residual, self.nodes[x].edge_flows
        while edge >= 0:
            require(self.edge_flows[edge].amount > 0, "only edges with flow are stored")
            surplus += self.edge_flows[edge].amount
            edge = self.edge_flows[edge].following[end_of(x)]
        require((surplus == 0) | (self.nodes[x].parent == TERMINAL), "flow is conserved")
        if self.nodes[x].tree == 1:
            arrived += surplus if end_of(x) == ENTRY else -surplus
    require(arrived == self.value, "the value of the flow arrives at the sinks")
