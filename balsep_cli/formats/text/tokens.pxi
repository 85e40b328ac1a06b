"""The tokeniser of every line-based format, and its inverse for whole numbers."""

cdef enum:
    NEWLINE = 10
    QUOTE = 34
    # Whole numbers have at most this many digits, so that they fit in 63 bits.
    MAX_DIGITS = 18
    _REAL = -1
    _WORD = -2

REAL = _REAL
WORD = _WORD


cdef inline bint is_blank(unsigned char c, int delimiter) noexcept nogil:
    return c <= 32 and (c == 32 or c == 9 or c == 11 or c == 12) and c != delimiter


cdef inline bint is_digit(unsigned char c) noexcept nogil:
    return 48 <= c <= 57


cdef inline int printable_run(uint64_t word) noexcept nogil:
    """How many of the word's first seven bytes come before a blank or a control character."""
    cdef uint64_t low = (word - each_byte(33)) & ~word & each_byte(128) | 1ULL << 63
    return ((low & -low) >> 7) * 0x0001020304050607ULL >> 56


def count_byte(const unsigned char[::1] text, unsigned char byte):
    """As bytes.count, but in vector instructions: each stretch is short enough to tally in a byte."""
    cdef Py_ssize_t at, start, count = 0
    cdef unsigned char tally
    for start in range(0, text.shape[0], 192):
        tally = 0
        for at in range(start, min(start + 192, text.shape[0])):
            tally += text[at] == byte
        count += tally
    return count


cdef Py_ssize_t closing_quote(
    const unsigned char[::1] text, Py_ssize_t opening, int delimiter
) except -1 nogil:
    """Where the quoted field closes: 0 if the quote is just a character, len(text) if it is still open."""
    cdef Py_ssize_t at = opening + 1, after
    while at < text.shape[0]:
        if text[at] == NEWLINE and not delimiter:
            return 0
        if text[at] == QUOTE:
            at += 1
            if text[at] != QUOTE:
                after = at
                while is_blank(text[after], delimiter):
                    after += 1
                if text[after] == NEWLINE or text[after] == delimiter or (after > at and not delimiter):
                    return at - 1
                return 0
        at += 1
    return at


def split(
    unsigned char[::1] text, int delimiter, const unsigned char[::1] is_mark, bint quotes,
    bint marks_start_names, int32_t[::1] starts, int32_t[::1] ends, int32_t[::1] row_ptr,
    int32_t[::1] row_line,
):
    """Finds the fields of each line that is not a comment. `text` ends in a line feed.

    A delimiter of 0 stands for any run of blanks. Quoted fields are unescaped in place. Returns the rows
    found, the bytes and lines they cover (short of all where a quote is still open), and the number of
    lines that start with a comment mark joined to a word.
    """
    cdef Py_ssize_t size = text.shape[0], at = 0, done = 0, close, start, end
    cdef int32_t rows = 0, fields = 0, line = 0, done_lines = 0, joined_marks = 0
    cdef bint joined, comment, more
    with nogil:
        row_ptr[0] = 0
        while at < size:
            while is_blank(text[at], delimiter):
                at += 1
            comment = is_mark[text[at]]
            if comment:
                joined = text[at + 1] > 32 and text[at + 1] != text[at]
                joined_marks += joined
                comment = not (joined and marks_start_names)
            more = not comment and text[at] != NEWLINE
            while more:
                close = closing_quote(text, at, delimiter) if quotes and text[at] == QUOTE else 0
                if close == size:
                    at = size
                    break
                start = end = at
                if close:
                    at += 1
                    while at < close:
                        text[end] = text[at]
                        line += text[at] == NEWLINE
                        at += 2 if text[at] == QUOTE else 1
                        end += 1
                    at += 1
                elif delimiter:
                    while text[at] != NEWLINE and text[at] != delimiter:
                        at += 1
                    end = at
                    while end > start and is_blank(text[end - 1], delimiter):
                        end -= 1
                else:
                    at += printable_run(load_word(&text[at], size - at))
                    while text[at] > 32 or not (text[at] == NEWLINE or is_blank(text[at], 0)):
                        at += 1
                    end = at
                starts[fields], ends[fields] = start, end
                fields += 1
                while is_blank(text[at], delimiter):
                    at += 1
                more = text[at] != NEWLINE
                if more and delimiter:
                    at += 1
                    while is_blank(text[at], delimiter):
                        at += 1
                elif is_mark[text[at]]:
                    # A comment follows the data. Among names, only a mark that stands alone starts one.
                    more = quotes and text[at + 1] != 32
            if at == size:
                break
            while text[at] != NEWLINE:
                at += 1
            if not comment:
                row_line[rows] = done_lines
                rows += 1
                row_ptr[rows] = fields
            at += 1
            line += 1
            done, done_lines = at, line
    return rows, done, done_lines, joined_marks


cdef int64_t decimal_value(const unsigned char[::1] text, Py_ssize_t at, Py_ssize_t end) except -3 nogil:
    """The value of a field such as +3, 3.0 or 3e2; else REAL or WORD."""
    cdef int64_t value = 0, digits = 0, zeros = 0, power = 0, exponent = 0
    cdef bint negative = text[at] == c"-", point = False, seen = False, downward
    at += negative or text[at] == c"+"
    while at < end and (is_digit(text[at]) or (text[at] == c"." and not point)):
        if text[at] == c".":
            point = True
        else:
            seen = True
            power -= point
            # Zeros wait for the next other digit, so that 1.000 never overflows.
            zeros += digits > 0 or text[at] != c"0"
            if text[at] != c"0":
                digits += zeros
                while zeros and digits <= MAX_DIGITS:
                    value *= 10
                    zeros -= 1
                value += text[at] - 48 if digits <= MAX_DIGITS else 0
        at += 1
    if at + 1 < end and text[at] in b"eEdD":
        downward = text[at + 1] == c"-"
        at += 2 if at + 2 < end and text[at + 1] in b"+-" else 1
        while at < end and is_digit(text[at]):
            exponent = min(10 * exponent + text[at] - 48, 1_000_000_000)
            at += 1
        power += -exponent if downward else exponent
    if at < end or not seen:
        return _WORD
    if digits == 0:
        return 0
    power += zeros
    if negative or power < 0 or digits > MAX_DIGITS or digits + power > MAX_DIGITS:
        return _REAL
    while power:
        value *= 10
        power -= 1
    return value


def parse_numbers(
    const unsigned char[::1] text, const int32_t[::1] starts, const int32_t[::1] ends, int64_t[::1] values
):
    """Each field's value if it is whole and not negative; REAL for another number, WORD for the rest."""
    cdef Py_ssize_t field, start, length
    cdef int64_t value
    with nogil:
        for field in range(starts.shape[0]):
            start, length = starts[field], ends[field] - starts[field]
            value = -1
            if 0 < length <= 8:
                value = digits_value(load_word(&text[start], text.shape[0] - start), length)
            if value < 0:
                value = decimal_value(text, start, start + length) if length else _WORD
            values[field] = value


def decode_fields(const unsigned char[::1] text, const int32_t[::1] starts, const int32_t[::1] ends):
    return [
        PyUnicode_DecodeUTF8(<const char*>&text[starts[field]], ends[field] - starts[field], NULL)
        for field in range(starts.shape[0])
    ]


def join_numbers(const int64_t[::1] values, const int64_t[::1] row_ptr, unsigned char[::1] text):
    """Writes a line of space-separated numbers for each row, from the end of `text`. Returns their start."""
    cdef Py_ssize_t row, field, at = text.shape[0]
    cdef int64_t value
    with nogil:
        for row in range(row_ptr.shape[0] - 2, -1, -1):
            at -= 1
            text[at] = NEWLINE
            for field in range(row_ptr[row + 1] - 1, row_ptr[row] - 1, -1):
                value = values[field]
                while True:
                    at -= 1
                    text[at] = 48 + value % 10
                    value //= 10
                    if not value:
                        break
                if field > row_ptr[row]:
                    at -= 1
                    text[at] = 32
    return at
