"""Divide the vertices that have capacity to spare into long paths with many neighbours.

There are two ways, and the better result is kept. Shortest paths suit roads and networks. On a mesh the
first of them fence the later ones in, and paths along the layers of a breadth-first search come out longer.
"""

from libc.stdint cimport INT32_MAX, int32_t, int64_t, uint16_t
from libc.stdlib cimport qsort
from libc.string cimport memcpy, memset

from balsep_cli.solver.bisect._random cimport random_below
from balsep_cli.solver.bisect._workspace cimport Workspace, take_filled, take_indices
from balsep_cli.solver.branch._state cimport Net, credit

cdef enum:
    # For each set. With fewer main paths a set is badly spread, and each one more doubles its subtree.
    MAIN_PATHS = 6
    MOST_PATHS = 20
    SHORT_PATH = 4
    # A path along a layer may stray this many layers, in a graph that has at least so many.
    STRAYING = 3
    FEWEST_LAYERS = 30
    # A search for a shortest path looks at no more than this part of the arcs.
    SEARCH_PARTS = 8


cdef int take_walker(Workspace space, Walker* self, const Net* net) except -1 nogil:
    self.net, self.stamp, self.work = net, 0, 0
    self.slots, self.seen = take_indices(space, net.n), <int32_t*>take_filled(space, net.n, 4, 0)
    self.parents, self.depths = take_indices(space, net.n), take_indices(space, net.n)
    self.queue = take_indices(space, net.n)
    return 0


cdef int find_paths(
    Workspace space, Walker* self, const int32_t* slots, int32_t sets, Paths* paths
) except -1 nogil:
    """Paths for this many sets. Some vertex must have a slot."""
    cdef int32_t n = self.net.n, v, i, count = 0
    cdef int64_t material = 0
    cdef int32_t* seeds = take_indices(space, n)
    cdef Paths layered
    for v in range(n):
        if slots[v]:
            seeds[count], i = v, random_below(&space.random, count + 1)
            seeds[count], seeds[i] = seeds[i], v
            material, count = material + slots[v], count + 1
    cdef int32_t longest = <int32_t>max(material // (<int64_t>sets * MAIN_PATHS), SHORT_PATH)
    take_paths(space, paths, material, sets)
    memcpy(self.slots, slots, n * sizeof(int32_t))
    add_shortest(space, self, paths, seeds, count, longest)
    take_paths(space, &layered, material, sets)
    memcpy(self.slots, slots, n * sizeof(int32_t))
    if longest > 2 * SHORT_PATH and add_layered(space, self, &layered, seeds[0], longest):
        add_shortest(space, self, &layered, seeds, count, longest)
        if main_worth(&layered, sets) > main_worth(paths, sets):
            paths[0] = layered
    return 0


cdef int take_paths(Workspace space, Paths* paths, int64_t material, int32_t sets) except -1 nogil:
    paths.count, paths.most = 0, min(material, <int64_t>sets * MOST_PATHS)
    paths.each, paths.unused = <Path*>space.take(paths.most, sizeof(Path)), take_indices(space, material)
    return 0


cdef double main_worth(const Paths* paths, int32_t sets) noexcept nogil:
    cdef double total = 0
    cdef int32_t i
    for i in range(min(paths.count, MAIN_PATHS * sets)):
        total += paths.each[i].worth
    return total


cdef int add_shortest(
    Workspace space, Walker* self, Paths* paths, const int32_t* seeds, int32_t count, int32_t longest
) except -1 nogil:
    """In passes that accept ever shorter ones, until the list is full. Then the list is sorted."""
    cdef int32_t least = longest, i, j, v, end, near
    cdef bint is_first = True
    mark = space.top
    # The longest path that a search around each vertex has found, if it was too short.
    cdef int32_t* reach = <int32_t*>take_filled(space, self.net.n, 4, 127)
    cdef int32_t* around = take_indices(space, self.net.n)
    while least:
        least = least * 3 // 5
        for i in range(count):
            v = seeds[i]
            while self.slots[v] and reach[v] >= least and paths.count < paths.most:
                space.check()
                end, near = farthest(self, v, longest), 0
                if 2 * self.depths[end] > least:
                    near = self.found
                    memcpy(around, self.queue, near * sizeof(int32_t))
                    end = farthest(self, end, longest)
                if is_first and self.found > longest:
                    least, is_first = min(least, self.depths[end]), False
                if self.depths[end] >= least:
                    add_path(self, paths, end)
                    continue
                for j in range(near):
                    reach[around[j]] = self.depths[end]
                for j in range(self.found):
                    reach[self.queue[j]] = self.depths[end]
    qsort(paths.each, paths.count, sizeof(Path), by_worth)
    space.release(mark)
    return 0


cdef int by_worth(const void* first, const void* second) noexcept nogil:
    cdef const Path* a = <const Path*>first
    cdef const Path* b = <const Path*>second
    if a.worth != b.worth:
        return -1 if a.worth > b.worth else 1
    return (a.vertices > b.vertices) - (a.vertices < b.vertices)


cdef inline void start_walk(Walker* self, int32_t start) noexcept nogil:
    self.stamp += 1
    self.queue[0], self.seen[start], self.parents[start], self.depths[start] = start, self.stamp, -1, 1
    self.found = 1


cdef inline void step_to(Walker* self, int32_t w, int32_t v) noexcept nogil:
    self.queue[self.found], self.seen[w] = w, self.stamp
    self.parents[w], self.depths[w] = v, self.depths[v] + 1
    self.found += 1


cdef int32_t farthest(Walker* self, int32_t start, int32_t longest) noexcept nogil:
    """The end of a shortest path from `start`, over vertices that have a slot."""
    cdef const Net* net = self.net
    cdef int32_t done = 0, v, e
    cdef int64_t deadline = self.work + net.arcs // SEARCH_PARTS + 200
    start_walk(self, start)
    while done < self.found and self.depths[self.queue[done]] < longest and self.work < deadline:
        v = self.queue[done]
        done += 1
        self.work += net.rows[v + 1] - net.rows[v] + 2
        for e in range(net.rows[v], net.rows[v + 1]):
            if self.slots[net.heads[e]] and self.seen[net.heads[e]] != self.stamp:
                step_to(self, net.heads[e], v)
    return self.queue[self.found - 1]


cdef int add_layered(
    Workspace space, Walker* self, Paths* paths, int32_t seed, int32_t longest
) except -1 nogil:
    """Peel off paths of about full length, from the rim inward. False if there are too few layers."""
    cdef int32_t n = self.net.n, count = 1, i, end, _sweep
    cdef uint16_t* layers = <uint16_t*>space.take(n, 2)
    cdef int32_t* order = take_indices(space, n)
    cdef int64_t deadline = self.work + 30 * (<int64_t>n + self.net.arcs)
    order[0] = seed
    for _sweep in range(2):
        memset(layers, 255, 2 * <size_t>n)
        order[0] = order[count - 1]
        layers[order[0]] = 0
        count = approach(self, layers, order, 1)
    if layers[order[count - 1]] < FEWEST_LAYERS:
        return False
    for i in range(count):
        if self.slots[order[i]] and paths.count < paths.most and self.work < deadline:
            space.check()
            end = along_layer(self, layers, order[i], longest)
            if self.depths[end] < longest:
                end = along_layer(self, layers, end, longest)
            if self.depths[end] >= 0.7 * longest:
                add_path(self, paths, end)
    return paths.count > 0


cdef int32_t along_layer(Walker* self, const uint16_t* layers, int32_t start, int32_t longest) noexcept nogil:
    """The end of a path without chords, which steps to the lowest layer and then to the highest degree."""
    cdef const Net* net = self.net
    cdef int32_t v, w, e, rank, best_rank, end = start
    start_walk(self, start)
    while self.found and self.depths[end] < longest:
        self.found -= 1
        v, best_rank = self.queue[self.found], INT32_MAX
        end = v if self.depths[v] > self.depths[end] else end
        self.work += net.rows[v + 1] - net.rows[v] + 2
        for e in range(net.rows[v], net.rows[v + 1]):
            w = net.heads[e]
            if self.slots[w] and self.seen[w] != self.stamp and layers[w] <= layers[start] + STRAYING:
                step_to(self, w, v)
                rank = 64 * layers[w] - min(net.rows[w + 1] - net.rows[w], 63)
                if rank <= best_rank:
                    best_rank = rank
                else:
                    self.queue[self.found - 1], self.queue[self.found - 2] = self.queue[self.found - 2], w
    return end


cdef void add_path(Walker* self, Paths* paths, int32_t end) noexcept nogil:
    cdef Path* path = &paths.each[paths.count]
    cdef int32_t i
    path[0] = Path(0, paths.unused, self.depths[end], -1)
    for i in range(path.length):
        self.slots[end] -= 1
        path.vertices[i], end = end, self.parents[end]
    walk_rim(self, path)
    for i in range(self.found):
        path.worth += credit(self.net, self.queue[i])
    paths.unused += path.length
    paths.count += 1


cdef void walk_rim(Walker* self, const Path* path) noexcept nogil:
    """Leave the path's neighbours in the queue."""
    cdef const Net* net = self.net
    cdef int32_t i, e
    self.stamp, self.found = self.stamp + 1, 0
    for i in range(path.length):
        self.seen[path.vertices[i]] = self.stamp
    for i in range(path.length):
        for e in range(net.rows[path.vertices[i]], net.rows[path.vertices[i] + 1]):
            if self.seen[net.heads[e]] != self.stamp:
                self.seen[net.heads[e]], self.queue[self.found] = self.stamp, net.heads[e]
                self.found += 1


cdef int32_t approach(Walker* self, uint16_t* distances, int32_t* queue, int32_t count) noexcept nogil:
    """Lower the distances to those from the queued vertices, whose own are 0. Returns the queue's length."""
    cdef const Net* net = self.net
    cdef int32_t done = 0, v, e, far
    while done < count:
        v = queue[done]
        done, far = done + 1, distances[v] + 1
        self.work += net.rows[v + 1] - net.rows[v] + 2
        for e in range(net.rows[v], net.rows[v + 1]):
            if distances[net.heads[e]] > far:
                distances[net.heads[e]], queue[count] = far, net.heads[e]
                count += 1
    return count
