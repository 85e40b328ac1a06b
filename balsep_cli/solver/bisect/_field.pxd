"""The cuts that compete on one level, for one balance. Edge cuts and separators are ranked apart."""

from libc.math cimport INFINITY
from libc.stdint cimport int32_t

from balsep_cli.solver.bisect._level cimport Cut, is_balanced, price

cdef struct Field:
    Cut* cuts
    int32_t count


cdef inline double score(const Cut* cut) noexcept nogil:
    return price(cut) if is_balanced(cut) else INFINITY


cdef inline bint is_repeat(const Cut* cut, const Cut* other) noexcept nogil:
    """Cuts of one kind and weight with the same sides are nearly always one cut."""
    if cut.of_edges != other.of_edges or score(cut) != score(other):
        return False
    return min(cut.side[0], cut.side[1]) == min(other.side[0], other.side[1])


cdef inline void narrow(Field* field, int32_t places) noexcept nogil:
    """Keep the best `places` different cuts of each kind, best first."""
    cdef Cut* cuts = field.cuts
    cdef int32_t i, j, kept = 0
    cdef int32_t taken[2]
    cdef bint wanted
    for i in range(1, field.count):
        while i and score(&cuts[i]) < score(&cuts[i - 1]):
            cuts[i], cuts[i - 1] = cuts[i - 1], cuts[i]
            i -= 1
    taken[0] = taken[1] = 0
    for i in range(field.count):
        wanted = taken[cuts[i].of_edges] < places
        for j in range(kept):
            wanted &= not is_repeat(&cuts[i], &cuts[j])
        if wanted:
            taken[cuts[i].of_edges] += 1
            cuts[kept] = cuts[i]
            kept += 1
    field.count = kept
