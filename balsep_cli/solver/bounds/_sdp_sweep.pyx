"""Coordinate descent on L(H)•X + μ ‖Σ size(v) x(v)‖², over one unit vector x(v) for each vertex."""

from libc.math cimport sqrt
from libc.stdint cimport int32_t

cdef enum:
    WIDTH = 16

RANK = WIDTH


def sweep(
    const int32_t[::1] indptr,
    const int32_t[::1] indices,
    const float[::1] amounts,
    const double[::1] sizes,
    double mu,
    double reach,
    double stiffness,
    double momentum,
    float[:, ::1] vectors,
    double[::1] centre,
):
    cdef float pull[WIDTH]
    cdef float amount
    cdef const float* other
    cdef double square, factor, price, prices = 0
    cdef int32_t v, e, k
    with nogil:
        for v in range(vectors.shape[0]):
            square = 0
            for k in range(WIDTH):
                square += centre[k] * centre[k]
            price = mu * max(0.0, 1 + stiffness * (min(sqrt(square) / reach, 2.0) - 1))
            prices += price
            for k in range(WIDTH):
                centre[k] -= sizes[v] * vectors[v, k]
                pull[k] = -price * sizes[v] * centre[k]
            for e in range(indptr[v], indptr[v + 1]):
                amount, other = amounts[e], &vectors[indices[e], 0]
                for k in range(WIDTH):
                    pull[k] += amount * other[k]
            square = 0
            for k in range(WIDTH):
                square += <double>pull[k] * pull[k]
            if square > 1e-60:
                factor, square = (1 + momentum) / sqrt(square), 0
                for k in range(WIDTH):
                    pull[k] = factor * pull[k] - momentum * vectors[v, k]
                    square += pull[k] * pull[k]
                factor = 1 / sqrt(square)
                for k in range(WIDTH):
                    vectors[v, k] = factor * pull[k]
            for k in range(WIDTH):
                centre[k] += sizes[v] * vectors[v, k]
    return prices / vectors.shape[0]


def stretch(
    const int32_t[::1] tails, const int32_t[::1] heads, const double[::1] amounts, const float[:, ::1] vectors
):
    cdef float squares[4]
    cdef float gap
    cdef const float* tail
    cdef const float* head
    cdef double total = 0
    cdef Py_ssize_t pair, k
    with nogil:
        for pair in range(amounts.shape[0]):
            tail, head = &vectors[tails[pair], 0], &vectors[heads[pair], 0]
            squares[0] = squares[1] = squares[2] = squares[3] = 0
            for k in range(WIDTH):
                gap = tail[k] - head[k]
                squares[k & 3] += gap * gap
            total += amounts[pair] * (squares[0] + squares[1] + squares[2] + squares[3])
    return total
