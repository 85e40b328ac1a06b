from libc.stdint cimport int8_t, int32_t

from balsep_cli.solver.branch._bound cimport Bounder

# `worth` is the capacity that branching there could add to a cut.
cdef struct Choice:
    int32_t vertex
    double worth

cdef Choice best_path(Bounder* bounder, const int8_t* state, int32_t* stack, int8_t* seen) noexcept nogil
cdef Choice best_vertex(Bounder* bounder, const int8_t* state, int8_t* on_rim) noexcept nogil
