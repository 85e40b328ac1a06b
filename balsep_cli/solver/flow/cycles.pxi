"""The second phase of push-relabel, as Cherkassky and Goldberg have it.

A depth-first search cancels the flow's cycles, and excess then goes back in topological order.
"""

cdef enum:
    UNSEEN, ON_PATH, FINISHED


def cancel_cycles(const int32_t[::1] indptr, const int32_t[::1] indices, int64_t[::1] on_arcs):
    cdef int32_t n = indptr.shape[0] - 1, unplaced = n, root, top, v, u, first, k
    cdef int64_t least
    result = np.empty(n, dtype=np.int32)
    cdef int32_t[::1] order = result, path = np.empty_like(result), depth = np.empty_like(result)
    cdef int32_t[::1] arc = np.array(indptr)
    cdef int8_t[::1] state = np.zeros(n, dtype=np.int8)
    with nogil:
        for root in range(n):
            # `arc[v]` leads from v to the next vertex of the path.
            top = -1 if state[root] == FINISHED else 0
            path[0] = root
            while top >= 0:
                v = path[top]
                state[v], depth[v] = ON_PATH, top
                while arc[v] < indptr[v + 1] and (on_arcs[arc[v]] == 0 or state[indices[arc[v]]] == FINISHED):
                    arc[v] += 1
                if arc[v] == indptr[v + 1]:
                    state[v] = FINISHED
                    unplaced -= 1
                    order[unplaced] = v
                    top -= 1
                    continue
                u = indices[arc[v]]
                if state[u] == UNSEEN:
                    top += 1
                    path[top] = u
                    continue
                # The path from u on is a cycle. Cancel it, and go back to its first arc that is left empty.
                first, least = depth[u], on_arcs[arc[v]]
                for k in range(first, top):
                    least = min(least, on_arcs[arc[path[k]]])
                for k in range(first, top + 1):
                    on_arcs[arc[path[k]]] -= least
                while on_arcs[arc[path[first]]] > 0:
                    first += 1
                for k in range(first + 1, top + 1):
                    state[path[k]] = UNSEEN
                top = first
    return result


def return_excess(
    const int32_t[::1] indptr, const int32_t[::1] indices, int64_t[::1] inflow, int64_t[::1] excess,
    int64_t[::1] supplied,
):
    cdef const int32_t[::1] upstream = cancel_cycles(indptr, indices, inflow)
    cdef int32_t k, v, e
    cdef int64_t amount
    with nogil:
        for k in range(upstream.shape[0]):
            v = upstream[k]
            amount = min(excess[v], supplied[v])
            supplied[v] -= amount
            excess[v] -= amount
            e = indptr[v]
            while excess[v] > 0:
                amount = min(excess[v], inflow[e])
                inflow[e] -= amount
                excess[v] -= amount
                excess[indices[e]] += amount
                e += 1
