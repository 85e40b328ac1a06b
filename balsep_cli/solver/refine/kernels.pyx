"""The kernels of the search's own tools. The local moves are the bisector's."""

from libc.math cimport INFINITY, pow
from libc.stdint cimport int8_t, int32_t, int64_t, uint64_t
from libc.string cimport memchr, memset

from balsep_cli.core.checks cimport CHECKED, require
from balsep_cli.core.csr cimport SEPARATOR, CsrGraph, copy_of, degree, view_problem
from balsep_cli.core.heap cimport Heap, heap_pop, heap_set, take_heap
from balsep_cli.core.random cimport random_below, random_exponential, random_unit
from balsep_cli.core.speed cimport only_if
from balsep_cli.core.traversal cimport (
    EXCLUDED, UNSEEN, BreadthFirst, ComponentList, label_components, next_vertex, reach,
)
from balsep_cli.core.union_find cimport find_root
from balsep_cli.core.workspace cimport (
    Mark, Workspace, stop_requested, take_amounts, take_bytes, take_filled, take_indices,
)

import numpy as np

include "reduction.pxi"
include "reinsertion.pxi"
include "annealing.pxi"
