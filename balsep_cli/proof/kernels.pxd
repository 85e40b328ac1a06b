from libc.stdint cimport int8_t, int32_t, int64_t


cdef int64_t flow_value(
    int32_t n, const int32_t* indptr, const int32_t* indices, const int8_t* state, const int64_t* capacities,
    const int64_t* shares, int8_t side, int64_t multiplier, const int64_t* flow, int64_t* gains,
) noexcept nogil
