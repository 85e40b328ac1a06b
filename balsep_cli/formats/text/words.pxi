"""Take text eight bytes at a time, as one word."""


cdef inline uint64_t load_word(const unsigned char* p, Py_ssize_t left) noexcept nogil:
    """The first byte lowest, and zeros past the `left` there are. Compilers make this a single load."""
    cdef uint64_t word = 0
    cdef Py_ssize_t k
    if left >= 8:
        return (
            <uint64_t>p[0] | <uint64_t>p[1] << 8 | <uint64_t>p[2] << 16 | <uint64_t>p[3] << 24
            | <uint64_t>p[4] << 32 | <uint64_t>p[5] << 40 | <uint64_t>p[6] << 48 | <uint64_t>p[7] << 56
        )
    for k in range(left):
        word |= <uint64_t>p[k] << 8 * k
    return word


cdef inline uint64_t each_byte(uint64_t value) noexcept nogil:
    return value * 0x0101010101010101ULL


cdef inline int64_t digits_value(uint64_t word, Py_ssize_t length) noexcept nogil:
    """The number that the word's first 1 to 8 bytes spell, or -1 unless they are all digits."""
    word = (word ^ each_byte(48)) << 8 * (8 - length)
    if (word | word + each_byte(118)) & each_byte(128):
        return -1
    word = (10 * word + (word >> 8)) & 0x00FF00FF00FF00FFULL
    word = (100 * word + (word >> 16)) & 0x0000FFFF0000FFFFULL
    return (10000 * word + (word >> 32)) & 0xFFFFFFFFULL
