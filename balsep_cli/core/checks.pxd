"""Invariants as code. A check that needs a loop is a function `check_...`, called under `if CHECKED`."""

cdef extern from "checks.h" nogil:
    const bint CHECKED "BALSEP_CHECKED"
    void require(bint holds, const char* invariant)
