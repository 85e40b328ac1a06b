"""Random numbers from a 64-bit state that the caller holds."""

from libc.stdint cimport int32_t, uint32_t, uint64_t
from libc.string cimport memcpy


cdef inline uint64_t random_bits(uint64_t* state) noexcept nogil:
    """SplitMix64."""
    state[0] += 0x9E3779B97F4A7C15ULL
    cdef uint64_t z = (state[0] ^ (state[0] >> 30)) * 0xBF58476D1CE4E5B9ULL
    z = (z ^ (z >> 27)) * 0x94D049BB133111EBULL
    return z ^ (z >> 31)


cdef inline float random_unit(uint64_t* state) noexcept nogil:
    """From 0 up to 1. It only breaks ties, so one step of a linear generator is enough."""
    state[0] = state[0] * 6364136223846793005ULL + 1442695040888963407ULL
    return <int32_t>(state[0] >> 40) * <float>(1.0 / 16777216)


cdef inline float random_exponential(uint64_t* state) noexcept nogil:
    """Nearly exponential with mean 1. A float's bits are a rough logarithm, alike on every machine."""
    cdef float unit = 1 - random_unit(state)
    cdef uint32_t bits
    memcpy(&bits, &unit, 4)
    return <int32_t>(0x3F800000 - bits) * <float>(0.6931472 / (1 << 23))


cdef inline int32_t scale_bits(uint64_t bits, int32_t limit) noexcept nogil:
    """A number below the limit, from the high half of the bits."""
    return <int32_t>(((bits >> 32) * <uint64_t>limit) >> 32)


cdef inline int32_t random_below(uint64_t* state, int32_t limit) noexcept nogil:
    return scale_bits(random_bits(state), limit)
