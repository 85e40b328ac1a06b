"""Boykov and Kolmogorov's maximum flow through vertices, for terminals that grow.

Its two search trees are exactly the nodes that each side reaches, and they survive when a node becomes a
terminal. Vertex k has the nodes 2k (entry) and 2k + 1 (exit). Side s reaches its near node 2k + s first.
An edge has no limit, so only the few that carry flow are stored.
"""

from libc.stdint cimport INT32_MAX, INT64_MAX, int32_t, int64_t
from libc.string cimport memset

from balsep_cli.solver.bisect._workspace cimport Workspace, stop_requested, take_amounts, take_indices

# The nodes `heads[i] + shift`, for i below `count`.
cdef struct Reach:
    const int32_t* heads
    int32_t count
    int32_t shift


cdef int take_trees(Workspace space, SearchTrees* self, int32_t vertices, int64_t slots) except -1 nogil:
    """Room for a graph with this many adjacency entries. The caller fills in the graph and the nodes."""
    memset(self, 0, sizeof(SearchTrees))
    self.rows, self.heads = take_indices(space, vertices + 1), take_indices(space, slots + vertices + 1)
    self.sizes, self.nodes = take_amounts(space, vertices), <Node*>space.take(2 * vertices, sizeof(Node))
    self.streams = <Stream*>space.take(slots, sizeof(Stream))
    self.scratch, self.orphans = take_indices(space, vertices + 1), take_indices(space, 2 * vertices)
    self.fresh[0], self.fresh[1] = take_indices(space, 2 * vertices), take_indices(space, 2 * vertices)
    self.first_active = self.spare_stream = -1
    self.stop = space.stop
    return 0


cdef void make_terminal(SearchTrees* self, int32_t x, int32_t s) noexcept nogil:
    if self.nodes[x].tree != FREE:
        release(self, x)
    attach(self, x, s, TERMINAL, self.clock, 0)
    if self.orphan_count:
        adopt_orphans(self)


cdef void prefill(SearchTrees* self, int32_t vertices, const int32_t* heights) noexcept nogil:
    """Send much of the flow before the trees grow, as each of their paths would tear them apart.

    These paths are found depth first. They climb the `heights` where they can, and never descend.
    """
    cdef int32_t k
    for k in range(vertices):
        while self.nodes[2 * k].tree == 0 and may_go_on(self) and climb(self, 2 * k, heights):
            pass


cdef bint climb(SearchTrees* self, int32_t source, const int32_t* heights) noexcept nogil:
    """Augment along one path. A free node's `depth` is 1 while it is on the path or is a dead end."""
    cdef Node* nodes = self.nodes
    cdef int32_t* path = self.orphans
    cdef int32_t last = 0, i, y
    cdef int64_t best, rise, is_open, amount = INT64_MAX
    cdef Reach ahead
    path[0] = source
    while nodes[path[last]].tree != 1:
        ahead, best = reach(self, path[last], 0), -1
        for i in range(ahead.count):
            y = ahead.heads[i]
            rise = heights[y >> 1] - heights[path[last] >> 1]
            is_open = (nodes[y].depth == 0) & (nodes[y].tree != 0) & (rise >= 0)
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


cdef bint saturate(SearchTrees* self) noexcept nogil:
    """Grow both trees and augment until they are apart. False if the cut is too heavy, or time is up."""
    cdef Node* nodes = self.nodes
    cdef Node* node
    cdef int32_t x, y, s, i, met
    cdef Reach ahead
    while self.first_active >= 0:
        x = self.first_active
        node, met = &nodes[x], -1
        s = node.tree
        if s != FREE:
            ahead = reach(self, x, s)
            for i in range(ahead.count):
                y = ahead.heads[i] + ahead.shift
                if nodes[y].tree == FREE:
                    attach(self, y, s, x, node.stamp, node.depth + 1)
                elif nodes[y].tree != s:
                    met = y
                    break
                elif is_shortcut(node, &nodes[y]):
                    nodes[y].parent, nodes[y].stamp, nodes[y].depth = x, node.stamp, node.depth + 1
        if met < 0:
            self.first_active, node.active = node.next_active, False
            continue
        augment(self, met if s else x, x if s else met)
        if not may_go_on(self):
            return False
        adopt_orphans(self)
    return True


cdef inline bint is_shortcut(const Node* parent, const Node* child) noexcept nogil:
    return (child.depth > parent.depth + 1) & (child.stamp <= parent.stamp) & (child.parent >= 0)


cdef inline Reach reach(SearchTrees* self, int32_t x, int32_t s) noexcept nogil:
    """The nodes that tree s can grow to from x. They are also those from which the other tree can reach x."""
    cdef int32_t first, count, stream = self.nodes[x].streams
    cdef bint inward = self.nodes[x ^ s].room > 0
    if (x & 1) != s:
        first = self.rows[x >> 1] + (not inward)
        count = self.rows[(x >> 1) + 1] - first
        self.work += count + 1
        return Reach(self.heads + first, count, s)
    self.scratch[0], count = x ^ 1, inward
    while stream >= 0:
        self.scratch[count] = self.streams[stream].ends[1 - s]
        stream, count = self.streams[stream].following[s], count + 1
    self.work += count + 1
    return Reach(self.scratch, count, 0)


cdef inline void account(SearchTrees* self, int32_t x, int32_t s, int64_t sign) noexcept nogil:
    cdef int64_t* total = &self.touched[s] if (x & 1) == s else &self.held[s]
    total[0] += sign * self.sizes[x >> 1]


cdef inline void attach(
    SearchTrees* self, int32_t x, int32_t s, int32_t parent, int32_t stamp, int32_t depth
) noexcept nogil:
    cdef Node* node = &self.nodes[x]
    node.tree, node.parent, node.stamp, node.depth = s, parent, stamp, depth
    account(self, x, s, 1)
    if not node.listed & (1 << s):
        node.listed |= 1 << s
        self.fresh[s][self.fresh_count[s]] = x
        self.fresh_count[s] += 1
    activate(self, x)


cdef inline void activate(SearchTrees* self, int32_t x) noexcept nogil:
    if not self.nodes[x].active:
        self.nodes[x].active, self.nodes[x].next_active = True, -1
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
    if y == x ^ 1:
        return self.nodes[x].room
    return INT64_MAX if x & 1 else self.streams[link_to(self, x, y)[0]].amount


cdef inline bint push(SearchTrees* self, int32_t x, int32_t y, int64_t amount) noexcept nogil:
    """Send the amount from x to y. True if no more fits."""
    cdef int32_t* link
    cdef int32_t stream
    if y == x ^ 1:
        self.nodes[x].room -= amount
        self.nodes[y].room += amount
        return self.nodes[x].room == 0
    link = link_to(self, x, y)
    stream = link[0]
    if x & 1:
        stream = stream if stream >= 0 else open_stream(self, x, y)
        self.streams[stream].amount += amount
        return False
    self.streams[stream].amount -= amount
    if self.streams[stream].amount:
        return False
    link[0] = self.streams[stream].following[0]
    link_to(self, y, x)[0] = self.streams[stream].following[1]
    self.streams[stream].following[0], self.spare_stream = self.spare_stream, stream
    return True


cdef inline int32_t* link_to(SearchTrees* self, int32_t x, int32_t y) noexcept nogil:
    """The place in x's list that names its stream with y, or else the -1 at the end."""
    cdef int32_t* link = &self.nodes[x].streams
    while link[0] >= 0 and self.streams[link[0]].ends[y & 1] != y:
        link = &self.streams[link[0]].following[x & 1]
        self.work += 1
    return link


cdef inline int32_t open_stream(SearchTrees* self, int32_t tail, int32_t head) noexcept nogil:
    cdef int32_t number = self.spare_stream
    if number >= 0:
        self.spare_stream = self.streams[number].following[0]
    else:
        number, self.streams_made = self.streams_made, self.streams_made + 1
    cdef Stream* stream = &self.streams[number]
    stream.ends[0], stream.ends[1], stream.amount = head, tail, 0
    stream.following[0], stream.following[1] = self.nodes[head].streams, self.nodes[tail].streams
    self.nodes[head].streams = self.nodes[tail].streams = number
    return number


cdef void adopt_orphans(SearchTrees* self) noexcept nogil:
    """The last orphan comes first: it is nearest to a terminal, and its adoption may save the others."""
    cdef int32_t x, y, i, s, depth, best, best_depth
    cdef Reach behind
    self.clock += 1
    while self.orphan_count:
        self.orphan_count -= 1
        x = self.orphans[self.orphan_count]
        s, best, best_depth = self.nodes[x].tree, -1, INT32_MAX
        behind = reach(self, x, 1 - s)
        for i in range(behind.count):
            y = behind.heads[i] + behind.shift
            if self.nodes[y].tree == s:
                depth = depth_of(self, y)
                if depth < best_depth:
                    best, best_depth = y, depth
        if best >= 0:
            self.nodes[x].parent, self.nodes[x].stamp, self.nodes[x].depth = best, self.clock, best_depth + 1
        else:
            release(self, x)


cdef inline int32_t depth_of(SearchTrees* self, int32_t start) noexcept nogil:
    """The distance to a terminal along parents, or INT32_MAX if an orphan is in the way."""
    cdef Node* nodes = self.nodes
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
    x = start
    while nodes[x].stamp != clock:
        nodes[x].stamp, nodes[x].depth = clock, depth
        depth -= 1
        x = nodes[x].parent
    return found


cdef inline void release(SearchTrees* self, int32_t x) noexcept nogil:
    """Take x out of its tree: its children become orphans, and its neighbours may claim it again."""
    cdef int32_t i, y, s = self.nodes[x].tree
    cdef Reach around = reach(self, x, 1 - s)
    self.nodes[x].tree, self.nodes[x].parent = FREE, ORPHAN
    account(self, x, s, -1)
    for i in range(around.count):
        y = around.heads[i] + around.shift
        if self.nodes[y].tree == s:
            activate(self, y)
    around = reach(self, x, s)
    for i in range(around.count):
        y = around.heads[i] + around.shift
        if self.nodes[y].parent == x:
            orphan(self, y)
