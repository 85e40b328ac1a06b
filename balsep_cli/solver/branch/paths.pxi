"""Divide the vertices that have capacity to spare into long paths with many neighbours.

The paths are the material of the sets. There are two ways, and the better result is kept. Shortest paths suit
roads and networks. On a mesh the first of them fence the later ones in, and paths along the layers of a
breadth-first search come out longer. A vertex has a slot for each path that it can still be on.
"""

cdef struct Path:
    double score  # that of its neighbours
    int32_t* vertices
    int32_t length
    int32_t owner  # the set that it is dealt to

cdef struct PathList:
    Path* each  # the highest score first
    int32_t count
    int32_t most
    int32_t* unused  # where the next one's vertices go

# One short search after another. Each marks a vertex with the length of the path to it, in vertices.
cdef struct Walker:
    const NetworkView* net
    int32_t* slots
    BreadthFirst search
    int32_t* parents
    int32_t* stack
    int64_t work


cdef int take_walker(Workspace space, Walker* self, const NetworkView* net) except -1 nogil:
    cdef int32_t n = net.graph.n
    self.net, self.work = net, 0
    self.slots, self.parents = take_indices(space, n), take_indices(space, n)
    self.stack = take_indices(space, n)
    return take_search(space, &self.search, n)


cdef int find_paths(
    Workspace space, Walker* self, const int32_t* slots, int32_t sets, PathList* paths
) except -1 nogil:
    """Paths for this many sets. Some vertex must have a slot."""
    cdef int32_t n = self.net.graph.n, v, i, count = 0
    cdef int64_t all_slots = 0
    cdef int32_t* seeds = take_indices(space, n)  # the vertices with a slot, shuffled
    cdef PathList layered
    for v in range(n):
        if slots[v]:
            seeds[count], i = v, random_below(&space.random, count + 1)
            seeds[count], seeds[i] = seeds[i], v
            all_slots, count = all_slots + slots[v], count + 1
    cdef int32_t longest = <int32_t>max(all_slots // (<int64_t>sets * MAIN_PATHS), SHORT_PATH)
    take_paths(space, paths, all_slots, sets)
    memcpy(self.slots, slots, n * sizeof(int32_t))
    add_shortest_paths(space, self, paths, seeds, count, longest)
    take_paths(space, &layered, all_slots, sets)
    memcpy(self.slots, slots, n * sizeof(int32_t))
    if longest > 2 * SHORT_PATH and add_layered_paths(space, self, &layered, seeds[0], longest):
        add_shortest_paths(space, self, &layered, seeds, count, longest)
        if score_of_main_paths(&layered, sets) > score_of_main_paths(paths, sets):
            paths[0] = layered
    return 0


cdef int take_paths(Workspace space, PathList* paths, int64_t all_slots, int32_t sets) except -1 nogil:
    paths.count, paths.most = 0, min(all_slots, <int64_t>sets * MOST_PATHS)
    paths.each, paths.unused = <Path*>space.take(paths.most, sizeof(Path)), take_indices(space, all_slots)
    return 0


cdef double score_of_main_paths(const PathList* paths, int32_t sets) noexcept nogil:
    cdef double total = 0
    cdef int32_t i
    for i in range(min(paths.count, MAIN_PATHS * sets)):
        total += paths.each[i].score
    return total


cdef int add_shortest_paths(
    Workspace space, Walker* self, PathList* paths, const int32_t* seeds, int32_t count, int32_t longest
) except -1 nogil:
    """In passes that accept ever shorter ones, until the list is full. Then the list is sorted."""
    cdef int32_t least = longest, i, j, v, end, length, first_search
    cdef bint is_first = True
    cdef Mark mark = space.top
    # The longest path that a search around each vertex has found, if it was too short.
    cdef int32_t* found_near = <int32_t*>take_filled(space, self.net.graph.n, 4, 127)
    while least:
        least = least * 3 // 5
        for i in range(count):
            v = seeds[i]
            while self.slots[v] and found_near[v] >= least and paths.count < paths.most:
                space.check_stop()
                end, first_search = farthest(self, v, longest), 0
                if 2 * length_to(self, end) > least:
                    # From that far end, a second search can find a path of up to twice the length.
                    first_search = self.search.queued
                    memcpy(self.stack, self.search.queue, first_search * sizeof(int32_t))
                    end = farthest(self, end, longest)
                length = length_to(self, end)
                if is_first and self.search.queued > longest:
                    # On a graph of small diameter, longer paths than this would be sought in vain.
                    least, is_first = min(least, length), False
                if length >= least:
                    add_path(self, paths, end)
                    continue
                for j in range(first_search):
                    found_near[self.stack[j]] = length
                for j in range(self.search.queued):
                    found_near[self.search.queue[j]] = length
    qsort(paths.each, paths.count, sizeof(Path), by_score)
    space.release(mark)
    return 0


cdef int by_score(const void* first, const void* second) noexcept nogil:
    """Ties keep the order in which the paths were found."""
    cdef const Path* a = <const Path*>first
    cdef const Path* b = <const Path*>second
    if a.score != b.score:
        return -1 if a.score > b.score else 1
    return (a.vertices > b.vertices) - (a.vertices < b.vertices)


cdef inline int32_t length_to(const Walker* self, int32_t v) noexcept nogil:
    return self.search.marks[v]


cdef inline bint step_to(Walker* self, int32_t w, int32_t v) noexcept nogil:
    """Reach w from v, if it is new and has a slot."""
    if not self.slots[w] or self.search.marks[w] != UNSEEN:
        return False
    self.parents[w] = v
    return reach(&self.search, w, length_to(self, v) + 1)


cdef int32_t farthest(Walker* self, int32_t start, int32_t longest) noexcept nogil:
    """The end of a shortest path from `start`, over vertices that have a slot."""
    cdef const CsrGraph* graph = &self.net.graph
    cdef BreadthFirst* search = &self.search
    cdef int32_t v, e
    cdef int64_t deadline = self.work + arc_count(graph) // SEARCH_PARTS + FREE_SEARCH_WORK
    restart(search)
    reach(search, start, 1)
    while search.done < search.queued and length_to(self, search.queue[search.done]) < longest:
        if self.work >= deadline:
            break
        v = next_vertex(search)
        self.work += degree(graph, v) + 2
        for e in range(graph.indptr[v], graph.indptr[v + 1]):
            step_to(self, graph.indices[e], v)
    return search.queue[search.queued - 1]


cdef int add_layered_paths(
    Workspace space, Walker* self, PathList* paths, int32_t seed, int32_t longest
) except -1 nogil:
    """Peel off paths of about full length, from a peripheral vertex on. False if there are too few layers."""
    cdef int32_t n = self.net.graph.n, count = 1, i, end, _sweep
    cdef uint16_t* layers = <uint16_t*>space.take(n, 2)
    cdef int32_t* order = take_indices(space, n)
    cdef int64_t deadline = self.work + LAYER_PASSES * (<int64_t>n + arc_count(&self.net.graph))
    order[0] = seed
    for _sweep in range(2):
        memset(layers, 255, 2 * <size_t>n)
        order[0] = order[count - 1]
        layers[order[0]] = 0
        count = update_distances(self, layers, order, 1)
    if layers[order[count - 1]] < FEWEST_LAYERS:
        return False
    for i in range(count):
        if self.slots[order[i]] and paths.count < paths.most and self.work < deadline:
            space.check_stop()
            end = along_layer(self, layers, order[i], longest)
            if length_to(self, end) < longest:
                end = along_layer(self, layers, end, longest)
            if length_to(self, end) >= LAYERED_LENGTH * longest:
                add_path(self, paths, end)
    return paths.count > 0


cdef int32_t along_layer(Walker* self, const uint16_t* layers, int32_t start, int32_t longest) noexcept nogil:
    """The end of a path without chords, found depth first. It prefers low layers, and then high degrees."""
    cdef const CsrGraph* graph = &self.net.graph
    cdef int32_t* stack = self.stack
    cdef int32_t v, w, rank, best_rank, end = start, count = 1
    restart(&self.search)
    reach(&self.search, start, 1)
    stack[0] = start
    while count and length_to(self, end) < longest:
        count -= 1
        v, best_rank = stack[count], INT32_MAX
        end = v if length_to(self, v) > length_to(self, end) else end
        self.work += degree(graph, v) + 2
        for w in graph.indices[graph.indptr[v]:graph.indptr[v + 1]]:
            if layers[w] <= layers[start] + STRAYING and step_to(self, w, v):
                # The best of these neighbours stays on top of the stack.
                rank = 64 * layers[w] - min(degree(graph, w), 63)
                if rank <= best_rank:
                    best_rank, stack[count] = rank, w
                else:
                    stack[count], stack[count - 1] = stack[count - 1], w
                count += 1
    return end


cdef void add_path(Walker* self, PathList* paths, int32_t end) noexcept nogil:
    """Take the path that the last search found to `end`."""
    cdef Path* path = &paths.each[paths.count]
    cdef int32_t i
    path[0] = Path(0, paths.unused, length_to(self, end), -1)
    for i in range(path.length):
        require(self.slots[end] > 0, "a path uses only free slots")
        self.slots[end] -= 1
        path.vertices[i], end = end, self.parents[end]
    find_boundary(self, path)
    for i in range(path.length, self.search.queued):
        path.score += neighbour_score(self.net, self.search.queue[i])
    paths.unused += path.length
    paths.count += 1


cdef void find_boundary(Walker* self, const Path* path) noexcept nogil:
    """Leave the path in the search's queue, followed by its neighbours."""
    cdef int32_t i
    restart(&self.search)
    for i in range(path.length):
        reach(&self.search, path.vertices[i], 0)
    while self.search.done < path.length:
        expand_next(&self.search, &self.net.graph, 0)


cdef int32_t update_distances(
    Walker* self, uint16_t* distances, int32_t* queue, int32_t count
) noexcept nogil:
    """`lower_distances`, with its work counted."""
    cdef int32_t i
    count = lower_distances(&self.net.graph, distances, queue, count)
    for i in range(count):
        self.work += degree(&self.net.graph, queue[i]) + 2
    return count
