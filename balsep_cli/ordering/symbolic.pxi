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


def postorder(const int32_t[::1] parent, const int32_t[::1] visits):
    cdef int32_t n = parent.shape[0], k, column, height = 0
    result = np.empty(n, np.int32), np.ones(n, np.int32)
    cdef int32_t[::1] rank = result[0], size = result[1]
    # Of each column's subtree, at the column plus 1. So the roots' parent has a place too.
    cdef int32_t[::1] first = np.zeros(n + 1, np.int32), depth = np.zeros(n + 1, np.int32)
    with nogil:
        for column in range(n):
            if parent[column] >= 0:
                size[parent[column]] += size[column]
        # For now a rank counts the columns below the earlier siblings, and `first` sums them up.
        for k in range(n):
            column = visits[k]
            rank[column] = first[parent[column] + 1]
            first[parent[column] + 1] += size[column]
        first[0] = 0
        for column in range(n - 1, -1, -1):
            first[column + 1] = first[parent[column] + 1] + rank[column]
            rank[column] = first[column + 1] + size[column] - 1
            depth[column + 1] = depth[parent[column] + 1] + 1
            height = max(height, depth[column + 1])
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


def column_rows(
    const int32_t[::1] indptr, const int32_t[::1] indices, const int32_t[::1] order,
    const int32_t[::1] position, const int32_t[::1] parent, const int32_t[::1] columns,
    const int64_t[::1] starts,
):
    cdef int32_t n = order.shape[0], count = columns.shape[0], row, e, column, k
    result = np.empty(starts[count], np.int32)
    cdef int32_t[::1] rows = result, walked_by = np.full(count, -1, np.int32)
    # The first of the `columns` on the way up from each column, as an index into them.
    cdef int32_t[::1] wanted = np.full(n, -1, np.int32)
    cdef int64_t[::1] used = np.array(starts)
    with nogil:
        for k in range(count):
            wanted[columns[k]] = k
        for column in range(n - 1, -1, -1):
            if wanted[column] < 0 <= parent[column]:
                wanted[column] = wanted[parent[column]]
        for row in range(n):
            for e in range(indptr[order[row]], indptr[order[row] + 1]):
                k = wanted[position[indices[e]]]
                while k >= 0 and columns[k] < row and walked_by[k] != row:
                    if used[k] < starts[k + 1]:
                        rows[used[k]] = order[row]
                        used[k] += 1
                    walked_by[k], k = row, wanted[parent[columns[k]]]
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
