"""Python's problems and labels as the kernels' levels and cuts, and back. Callers keep the arrays alive."""

from libc.stdint cimport int8_t, int32_t, int64_t
from libc.string cimport memcpy, memset

from balsep_cli.solver.bisect._level cimport Cut, Level, measure_cut


cdef inline int view_graph(Level* level, indptr, indices, costs, sizes) except -1:
    cdef const int32_t[::1] starts = indptr, heads = indices
    cdef const int64_t[::1] cost = costs, size = sizes
    cdef int32_t v
    memset(level, 0, sizeof(Level))
    level.n = starts.shape[0] - 1
    if not (cost.shape[0] == size.shape[0] == level.n and heads.shape[0] >= starts[level.n]):
        raise ValueError("the graph's arrays do not match")
    level.indptr = &starts[0]
    # An empty array has no first entry to point to.
    level.indices = &heads[0] if heads.shape[0] else level.indptr
    if level.n:
        level.costs, level.sizes = &cost[0], &size[0]
    for v in range(level.n):
        level.total_size += size[v]
    return 0


cdef inline int view_problem(Level* level, problem) except -1:
    return view_graph(level, problem.indptr, problem.indices, problem.costs, problem.sizes)


cdef inline int view_cut(Cut* cut, const Level* level, int8_t[::1] labels, int64_t max_side) except -1:
    if labels.shape[0] != level.n:
        raise ValueError("the labels do not match the graph")
    memset(cut, 0, sizeof(Cut))
    cut.labels, cut.max_side = &labels[0] if level.n else NULL, max_side
    with nogil:
        measure_cut(level, cut)
    return 0


cdef inline copy_of(const void* source, Py_ssize_t count, dtype):
    import numpy as np

    array = np.empty(count, dtype)
    cdef unsigned char[::1] target = array.view(np.uint8)
    if count:
        memcpy(&target[0], source, target.shape[0])
    return array
