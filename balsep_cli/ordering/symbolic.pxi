"""The elimination tree and the column counts of an order, in time near-linear in the graph.

Columns are named by their positions in the order. The tree is found by Liu's method. The counts follow
Gilbert, Ng and Peyton: a row of the factor is a subtree of the elimination tree, and a column's count is the
number of subtrees that it lies in.
"""


def elimination_tree(
    const int32_t[::1] indptr, const int32_t[::1] indices, const int32_t[::1] order,
    const int32_t[::1] position,
):
    cdef int32_t n = order.shape[0], row, e, column, above
    result = np.full(n, -1, np.int32)
    # A shortcut toward the root of each column's tree so far.
    cdef int32_t[::1] parent = result, ancestor = np.empty(n, np.int32)
    with nogil:
        for row in range(n):
            ancestor[row] = row
            for e in range(indptr[order[row]], indptr[order[row] + 1]):
                column = position[indices[e]]
                while column < row:
                    above, ancestor[column] = ancestor[column], row
                    if above == column:
                        parent[column] = row
                        break
                    column = above
    return result


def postorder(const int32_t[::1] parent):
    cdef int32_t n = parent.shape[0], unranked = n, column, height = 0
    result = np.empty(n, np.int32), np.ones(n, np.int32)
    cdef int32_t[::1] rank = result[0], size = result[1]
    cdef int32_t[::1] end = np.empty(n, np.int32), depth = np.empty(n, np.int32)
    with nogil:
        for column in range(n):
            if parent[column] >= 0:
                size[parent[column]] += size[column]
        # A parent comes after its children, so it has its place before they take theirs, the last one first.
        for column in range(n - 1, -1, -1):
            if parent[column] < 0:
                rank[column], depth[column] = unranked - 1, 1
                unranked -= size[column]
            else:
                rank[column], depth[column] = end[parent[column]] - 1, depth[parent[column]] + 1
                end[parent[column]] -= size[column]
            end[column], height = rank[column], max(height, depth[column])
    return *result, height


def column_counts(
    const int32_t[::1] indptr, const int32_t[::1] indices, const int32_t[::1] order,
    const int32_t[::1] position, const int32_t[::1] parent, const int32_t[::1] rank, const int32_t[::1] size,
):
    cdef int32_t n = order.shape[0], k, column, row, e, meeting
    result = np.zeros(n, np.int64)
    cdef int64_t[::1] counts = result
    cdef int32_t[::1] by_rank = np.empty(n, np.int32), finished = np.arange(n, dtype=np.int32)
    # For each row: the last leaf of its subtree, and that column's rank.
    cdef int32_t[::1] last = np.full(n, -1, np.int32), last_rank = np.full(n, -1, np.int32)
    with nogil:
        for column in range(n):
            by_rank[rank[column]] = column
        # A row's subtree adds 1 at each of its leaves, and takes 1 where two leaves meet and above its root.
        for k in range(n):
            column = by_rank[k]
            counts[column] += size[column] == 1
            for e in range(indptr[order[column]], indptr[order[column] + 1]):
                row = position[indices[e]]
                if (row > column) & (last_rank[row] <= k - size[column]):
                    counts[column] += 1
                    meeting = last[row]
                    while meeting >= 0 and finished[meeting] != meeting:
                        finished[meeting] = finished[finished[meeting]]
                        meeting = finished[meeting]
                    if meeting >= 0:
                        counts[meeting] -= 1
                    last[row], last_rank[row] = column, k
            if parent[column] >= 0:
                finished[column] = parent[column]
                counts[parent[column]] += counts[column] - 1
    return result


def factor_pixels(
    const int32_t[::1] indptr, const int32_t[::1] indices, const int32_t[::1] order,
    const int32_t[::1] position, const int32_t[::1] parent, int64_t pixels,
):
    cdef int32_t n = order.shape[0], row, e, column, band
    result = np.zeros((pixels, pixels), np.bool_)
    cdef unsigned char[:, ::1] inked = result.view(np.uint8)
    # The rows of one band of pixels share their walks up the tree, so the factor is never formed.
    cdef int32_t[::1] walked_by = np.full(n, -1, np.int32)
    with nogil:
        for row in range(n):
            band = row * pixels // n
            inked[band, band] = True
            for e in range(indptr[order[row]], indptr[order[row] + 1]):
                column = position[indices[e]]
                while column < row and walked_by[column] != band:
                    walked_by[column], inked[band, column * pixels // n] = band, True
                    column = parent[column]
    return result
