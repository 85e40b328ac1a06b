"""Coordinate descent on L(H)•X + μ ‖Σ size(v) x(v)‖², over one unit vector x(v) for each vertex.

This is Wang, Chang and Kolter's mixing method for a low-rank SDP, with momentum. The balance term is added
here, and its multiplier follows the imbalance within a sweep, as in an augmented Lagrangian.
"""

# Wider vectors give the same bounds, and fit the cache less well.
cdef enum:
    WIDTH = 8

RANK = WIDTH


cdef inline float square(const float* x) noexcept nogil:
    cdef float halves[4]
    cdef Py_ssize_t k
    for k in range(4):
        halves[k] = x[k] * x[k] + x[k + 4] * x[k + 4]
    return (halves[0] + halves[2]) + (halves[1] + halves[3])


def sweep(
    const int32_t[::1] indptr, const int32_t[::1] indices, const float[::1] amounts, const double[::1] sizes,
    double mu, double reach, double stiffness, float momentum, float[:, ::1] vectors, double[::1] centre,
):
    cdef float pull[WIDTH]
    cdef float moved[WIDTH]
    cdef float* own
    cdef const float* other
    cdef float amount, factor
    cdef double size, multiplier, multipliers = 0
    cdef Py_ssize_t v, e, k
    with nogil:
        for v in range(vectors.shape[0]):
            own, size = &vectors[v, 0], sizes[v]
            for k in range(WIDTH):
                pull[k] = 0
            for e in range(indptr[v], indptr[v + 1]):
                # The test also keeps the compiler from vectorising across entries, which is far slower.
                if indices[e] != v:
                    amount, other = amounts[e], &vectors[indices[e], 0]
                    for k in range(WIDTH):
                        pull[k] += amount * other[k]
            for k in range(WIDTH):
                moved[k] = centre[k]
            multiplier = mu * max(0.0, 1 + stiffness * (min(sqrt(square(moved)) / reach, 2.0) - 1))
            multipliers += multiplier
            amount, factor = multiplier * size, size
            for k in range(WIDTH):
                pull[k] -= amount * (moved[k] - factor * own[k])
            if square(pull) < 1e-30:
                continue
            factor = (1 + momentum) / sqrt(square(pull))
            for k in range(WIDTH):
                moved[k] = factor * pull[k] - momentum * own[k]
            factor = 1 / sqrt(square(moved))
            for k in range(WIDTH):
                moved[k] *= factor
            for k in range(WIDTH):
                centre[k] += size * (moved[k] - own[k])
            for k in range(WIDTH):
                own[k] = moved[k]
    return multipliers / vectors.shape[0]


def stretch(
    const int32_t[::1] tails, const int32_t[::1] heads, const double[::1] amounts, const float[:, ::1] vectors
):
    cdef float gap[WIDTH]
    cdef const float* tail
    cdef const float* head
    cdef double total = 0
    cdef Py_ssize_t pair, k
    with nogil:
        for pair in range(amounts.shape[0]):
            if tails[pair] != heads[pair]:
                tail, head = &vectors[tails[pair], 0], &vectors[heads[pair], 0]
                for k in range(WIDTH):
                    gap[k] = tail[k] - head[k]
                total += amounts[pair] * square(gap)
    return total


def deal_pairs(
    const int32_t[::1] tails, const int32_t[::1] heads, const double[::1] amounts, double factor,
    int32_t[::1] cursors, int32_t[::1] indices, float[::1] entries,
):
    cdef int32_t tail, head
    cdef Py_ssize_t pair
    with nogil:
        for pair in range(amounts.shape[0]):
            tail, head = tails[pair], heads[pair]
            indices[cursors[tail]], entries[cursors[tail]] = head, factor * amounts[pair]
            cursors[tail] += 1
            indices[cursors[head]], entries[cursors[head]] = tail, factor * amounts[pair]
            cursors[head] += 1
