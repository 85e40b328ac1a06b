"""Take a separator out of a piece: list the components that are left, and order the separator after them.

However a component is ordered, it leaves one clique on its neighbours. So the separator's order and cost are
known before the components' are.
"""

from libc.stdint cimport int8_t, int32_t

from balsep_cli.ordering._min_degree cimport LEAST_FILL, order_greedily
from balsep_cli.ordering._piece cimport Cost, Piece
from balsep_cli.solver.bisect._level cimport SEPARATOR
from balsep_cli.solver.bisect._workspace cimport Mark, Workspace, take_amounts, take_filled, take_indices


cdef int split_piece(Workspace space, const Piece* piece, const int8_t* labels, Split* split) except -1 nogil:
    """Only the label SEPARATOR counts. The split's arrays stay in the workspace."""
    split[0] = Split(take_indices(space, piece.n + 1), take_indices(space, piece.n), 0, Cost(0, 0))
    cdef Mark mark = space.top
    cdef int32_t* number = take_indices(space, piece.n)
    cdef int32_t inside = find_parts(piece, labels, number, split), count = piece.n - inside, i
    cdef int32_t* separator = take_indices(space, count)
    cdef Piece joints
    for i in range(count):
        separator[i] = split.sequence[inside + i]
    if count:
        contract_parts(space, piece, number, split, separator, count, &joints)
        order_greedily(space, &joints, split.parts, LEAST_FILL, split.sequence + inside, &split.cost)
    for i in range(inside, piece.n):
        split.sequence[i] = separator[split.sequence[i]]
    space.release(mark)
    return 0


cdef int32_t find_parts(
    const Piece* piece, const int8_t* labels, int32_t* number, Split* split
) noexcept nogil:
    """Returns the parts' vertices. `number` gets each vertex's part, or in the separator its own number."""
    cdef int32_t* queue = split.sequence
    cdef int32_t done = 0, queued = 0, start, v, u, e, is_new
    for v in range(piece.n):
        number[v] = -1 - (labels[v] == SEPARATOR)
    for start in range(piece.n):
        if number[start] != -1:
            continue
        number[start], queue[queued] = split.parts, start
        queued += 1
        while done < queued:
            v = queue[done]
            done += 1
            for e in range(piece.indptr[v], piece.indptr[v + 1]):
                u = queue[queued] = piece.indices[e]
                is_new = number[u] == -1
                number[u] += (split.parts + 1) * is_new
                queued += is_new
        split.ends[split.parts] = queued
        split.parts += 1
    for v in range(piece.n):
        if labels[v] == SEPARATOR:
            number[v], queue[queued] = split.parts + queued - done, v
            queued += 1
    return done


cdef int contract_parts(
    Workspace space, const Piece* piece, const int32_t* number, const Split* split,
    const int32_t* separator, int32_t count, Piece* joints,
) except -1 nogil:
    """A piece with one vertex for each part, then the separator's vertices, and the same halo."""
    cdef int32_t parts = split.parts, n = parts + count, arcs = 0, i, k, v, e, u, used
    for i in range(count):
        arcs += piece.indptr[separator[i] + 1] - piece.indptr[separator[i]]
    cdef int32_t* indptr = <int32_t*>take_filled(space, n + 2, 4, 0)
    cdef int32_t* indices = take_indices(space, 2 * <size_t>arcs)
    cdef int32_t* met_by = <int32_t*>take_filled(space, n + piece.halo, 4, -1)
    joints[0] = Piece(
        n, piece.halo, indptr, indices, take_indices(space, n + 1),
        take_indices(space, piece.rimptr[piece.n]), take_amounts(space, n + piece.halo), 0, NULL,
    )
    # The parts' rows are the transpose of the separator's, so they are counted first.
    for i in range(count):
        for e in range(piece.indptr[separator[i]], piece.indptr[separator[i] + 1]):
            k = number[piece.indices[e]]
            if k < parts and met_by[k] != i:
                met_by[k] = i
                indptr[k + 2] += 1
    for k in range(parts):
        indptr[k + 2] += indptr[k + 1]
        met_by[k], joints.weights[k] = -1, 0
    used = indptr[parts + 1]
    for i in range(count):
        v = separator[i]
        for e in range(piece.indptr[v], piece.indptr[v + 1]):
            k = number[piece.indices[e]]
            if k < parts and met_by[k] != i:
                met_by[k], indices[used], indices[indptr[k + 1]] = i, k, parts + i
                indptr[k + 1] += 1
                used += 1
        for e in range(piece.indptr[v], piece.indptr[v + 1]):
            if number[piece.indices[e]] >= parts:
                indices[used] = number[piece.indices[e]]
                used += 1
        indptr[parts + i + 1], joints.weights[parts + i] = used, piece.weights[v]
    used = i = 0
    for k in range(n):
        joints.rimptr[k] = used
        while i < (split.ends[k] if k < parts else piece.n - (n - 1 - k)):
            v = split.sequence[i]
            for e in range(piece.rimptr[v], piece.rimptr[v + 1]):
                u = piece.rim[e] - piece.n + n
                joints.rim[used] = u
                used += met_by[u] != k
                met_by[u] = k
            i += 1
    joints.rimptr[n] = used
    for i in range(piece.halo):
        joints.weights[n + i] = piece.weights[piece.n + i]
    return 0
