from libc.stdint cimport int8_t, int32_t, uint64_t

from balsep_cli.ordering._piece cimport Cost, Layout, Piece
from balsep_cli.solver.bisect._multilevel cimport Recipe
from balsep_cli.solver.bisect._workspace cimport Workspace

# `efforts.py` says what each field means. The pilot's effort lies straight after the one that it serves.
cdef struct Effort:
    Recipe recipe
    int32_t leaf
    int32_t rules
    double rivalry
    double halo_share
    int32_t searches

# A range of positions that no edge joins to another that is still to be ordered.
cdef struct Part:
    int32_t start
    int32_t stop
    bint connected
    uint64_t seed

# What a part's order costs, and what the greedy orders came to within it.
cdef struct Bill:
    Cost cost
    Cost greedy

cdef struct Division:
    Part* parts
    int32_t count
    Cost cost

cdef int dissect(Workspace space, Layout* layout, const Effort* effort, Part part, Bill* bill) except -1 nogil
cdef const int8_t* choose_separator(
    Workspace space, Layout* layout, const Effort* effort, const Piece* piece, Part part,
    const int8_t* offered,
) except NULL nogil
cdef int divide(
    Workspace space, Layout* layout, const Piece* piece, const int8_t* labels, int32_t bundle, uint64_t seed,
    Division* division,
) except -1 nogil
cdef bint has_rival(const Effort* effort, const Bill* bill) noexcept nogil
cdef int keep_cheaper(
    Workspace space, Layout* layout, const Effort* effort, const Piece* piece, Bill* bill
) except -1 nogil
