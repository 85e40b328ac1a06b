"""Numbers names by first appearance, without making a Python object of each mention."""

cdef enum:
    # A name of up to this many bytes is its own key. A longer one has a hash.
    SHORT = 7
    # Numbers below this are looked up by value, in a table that is 8 times denser in the cache.
    SMALL = 10_000_000


cdef inline uint64_t mix(uint64_t x) noexcept nogil:
    x = (x ^ (x >> 32)) * 0x9E3779B97F4A7C15ULL
    x = (x ^ (x >> 29)) * 0xBF58476D1CE4E5B9ULL
    return x ^ (x >> 32)


cdef inline int32_t small_value(
    const unsigned char* field, Py_ssize_t length, Py_ssize_t left
) noexcept nogil:
    """The number that the field spells, or -1. 007 is another name than 7."""
    if not 0 < length <= SHORT or (field[0] == c"0" and length > 1):
        return -1
    return digits_value(load_word(field, left), length)


cdef class NameTable:
    """An open-addressed hash table. Its random salt defeats crafted collisions and never shows in results."""

    cdef readonly Py_ssize_t count
    cdef Py_ssize_t hashed  # how many slots are taken
    cdef uint64_t salt
    cdef uint64_t[:, ::1] slots  # key (0 if free), number
    cdef int32_t[::1] by_value  # number + 1, or 0. Pages that are never touched take no memory.
    cdef unsigned char[::1] spellings  # the names in order, each followed by a zero byte
    cdef int64_t[::1] offsets

    def __init__(self):
        self.salt = int.from_bytes(os.urandom(8))
        self.slots = np.zeros((2, 2), np.uint64)
        self.by_value = np.zeros(SMALL, np.int32)
        self.spellings = np.zeros(1, np.uint8)
        self.offsets = np.zeros(1, np.int64)

    def packed(self):
        """The names, each followed by a zero byte, and where each starts."""
        text = np.asarray(self.spellings)[:self.offsets[self.count]].tobytes()
        return text, np.asarray(self.offsets)[:self.count + 1]

    def number(self, const unsigned char[::1] text, const int32_t[::1] starts, const int32_t[::1] ends):
        """The number of the name in each field, or -1 for an empty field."""
        cdef Py_ssize_t fields = starts.shape[0], field, start
        numbers = np.empty(fields, np.int32)
        cdef int32_t[::1] found = numbers
        cdef int32_t[::1] values = np.zeros(fields + LOOKAHEAD, np.int32)
        cdef uint64_t[::1] keys = np.empty(fields, np.uint64)
        self.reserve(fields, text.shape[0] + fields)
        cdef uint64_t mask = self.slots.shape[0] - 1
        with nogil:
            for field in range(fields):
                start = starts[field]
                values[field] = small_value(&text[start], ends[field] - start, text.shape[0] - start)
                if values[field] < 0:
                    keys[field] = self.key(text, starts[field], ends[field])
            for field in range(fields):
                if values[field + LOOKAHEAD] >= 0:
                    prefetch(&self.by_value[values[field + LOOKAHEAD]])
                else:
                    prefetch(&self.slots[mix(keys[field + LOOKAHEAD] ^ self.salt) & mask, 0])
                if values[field] >= 0:
                    if not self.by_value[values[field]]:
                        self.by_value[values[field]] = self.add(text, starts[field], ends[field]) + 1
                    found[field] = self.by_value[values[field]] - 1
                elif keys[field]:
                    found[field] = self.find_or_add(keys[field], text, starts[field], ends[field])
                else:
                    found[field] = -1
        return numbers

    cdef inline uint64_t key(
        self, const unsigned char[::1] text, Py_ssize_t start, Py_ssize_t end
    ) except? 1 nogil:
        cdef uint64_t key = self.salt
        if end - start <= SHORT:
            return load_word(&text[start], end - start) & (1ULL << 8 * (end - start)) - 1
        while start < end - 8:
            key = mix(key ^ load_word(&text[start], 8))
            start += 8
        key = mix(mix(key ^ load_word(&text[end - 8], 8)) + end - start)
        # The top bit keeps it apart from the short keys.
        return key | 1ULL << 63

    cdef inline int32_t find_or_add(
        self, uint64_t key, const unsigned char[::1] text, Py_ssize_t start, Py_ssize_t end
    ) except -1 nogil:
        cdef uint64_t mask = self.slots.shape[0] - 1, slot = mix(key ^ self.salt) & mask
        cdef Py_ssize_t number, length = end - start
        while self.slots[slot, 0]:
            number = self.slots[slot, 1]
            if self.slots[slot, 0] == key and (
                length <= SHORT
                or self.offsets[number + 1] - self.offsets[number] == length + 1
                and memcmp(&self.spellings[self.offsets[number]], &text[start], length) == 0
            ):
                return number
            slot = (slot + 1) & mask
        self.slots[slot, 0], self.slots[slot, 1] = key, self.count
        self.hashed += 1
        return self.add(text, start, end)

    cdef int32_t add(self, const unsigned char[::1] text, Py_ssize_t start, Py_ssize_t end) except -1 nogil:
        cdef Py_ssize_t at, number = self.count, length = end - start
        self.count += 1
        for at in range(length):
            self.spellings[self.offsets[number] + at] = text[start + at]
        self.spellings[self.offsets[number] + length] = 0
        self.offsets[number + 1] = self.offsets[number] + length + 1
        return number

    cdef reserve(self, Py_ssize_t names, Py_ssize_t letters):
        self.spellings = grown(self.spellings, self.offsets[self.count] + letters)
        self.offsets = grown(self.offsets, self.count + names + 1)
        cdef Py_ssize_t size = self.slots.shape[0], old
        while 3 * size < 4 * (self.hashed + names + 1):
            size *= 2
        if size == self.slots.shape[0]:
            return
        cdef uint64_t[:, ::1] slots = np.zeros((size, 2), np.uint64)
        cdef uint64_t mask = size - 1, slot
        with nogil:
            for old in range(self.slots.shape[0]):
                if self.slots[old, 0]:
                    slot = mix(self.slots[old, 0] ^ self.salt) & mask
                    while slots[slot, 0]:
                        slot = (slot + 1) & mask
                    slots[slot, 0], slots[slot, 1] = self.slots[old, 0], self.slots[old, 1]
        self.slots = slots


cdef grown(view, Py_ssize_t size):
    if len(view) >= size:
        return view
    larger = np.empty(2 * size, np.asarray(view).dtype)
    larger[:len(view)] = view
    return larger
