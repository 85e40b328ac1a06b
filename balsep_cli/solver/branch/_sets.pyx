"""Deal paths out to the sets of a pigeonhole step, so that those of one set lie far apart."""

from libc.math cimport sqrt
from libc.stdint cimport int8_t, int32_t, uint16_t
from libc.string cimport memcpy

from balsep_cli.solver.bisect._workspace cimport Workspace, take_filled, take_indices
from balsep_cli.solver.branch._paths cimport Path, Paths, Walker, approach, walk_rim
from balsep_cli.solver.branch._state cimport CUT

cdef enum:
    # At this many times its own length from a set, a path is as good as any farther one.
    FAR = 3
    SAMPLE = 64


cdef int deal(
    Workspace space, Walker* walker, const int8_t* state, Paths* paths, int32_t sets
) except -1 nogil:
    """Give each path an owner: the set that it adds most to, for what that set has already."""
    cdef size_t n = walker.net.n
    cdef int32_t i, v, number, count = 0
    cdef double score, best
    cdef Path* path
    mark = space.top
    # A row for each set: how far each vertex is from its paths and from the sides.
    cdef uint16_t* distances = <uint16_t*>take_filled(space, sets * n, 2, 255)
    cdef double* loads = <double*>take_filled(space, sets, 8, 0)
    cdef int32_t* queue = take_indices(space, n)
    for v in range(walker.net.n):
        if state[v] < CUT:
            distances[v], queue[count] = 0, v
            count += 1
    approach(walker, distances, queue, count)
    for number in range(1, sets):
        memcpy(distances + number * n, distances, 2 * n)
    for i in range(paths.count):
        space.check()
        path, best = &paths.each[i], -1
        walk_rim(walker, path)
        for number in range(sets):
            score = gain(walker, distances + number * n, FAR * (path.length + 1))
            score /= sqrt(loads[number] + path.worth + 1)
            if score > best:
                best, path.owner = score, number
        loads[path.owner] += path.worth
        for v in range(path.length):
            distances[path.owner * n + path.vertices[v]], queue[v] = 0, path.vertices[v]
        walker.work += sets * min(walker.found, SAMPLE)
        approach(walker, distances + path.owner * n, queue, path.length)
    space.release(mark)
    return 0


cdef inline double gain(const Walker* walker, const uint16_t* distances, double far) noexcept nogil:
    """A sample of the rim in the walker's queue. A vertex counts for more the farther off the set is."""
    cdef double total = 0
    cdef int32_t i = 0
    while i < walker.found:
        if distances[walker.queue[i]] > 1:
            total += sqrt(min(distances[walker.queue[i]], far))
        i += walker.found // SAMPLE + 1
    return total
