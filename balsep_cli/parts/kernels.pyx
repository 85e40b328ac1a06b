"""The kernels for many parts. A vertex's label is the number of its part, or REMOVED in the separator."""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memcpy, memmove

from balsep_cli.core.checks cimport CHECKED, require
from balsep_cli.core.csr cimport CsrGraph, arc_count, view_problem
from balsep_cli.core.heap cimport Heap, heap_set, take_heap
from balsep_cli.core.random cimport random_below, random_bits, random_exponential, random_unit, scale_bits
from balsep_cli.core.traversal cimport EXCLUDED, UNSEEN, ComponentList, label_components
from balsep_cli.core.union_find cimport find_root
from balsep_cli.core.workspace cimport (
    Mark, Workspace, stop_requested, take_amounts, take_filled, take_indices,
)

import numpy as np

from balsep_cli.problem import Problem

cdef enum:
    REMOVED = -1

include "tuning.pxi"
include "separator.pxi"
include "subgraphs.pxi"
include "part_annealing.pxi"
include "component_annealing.pxi"
include "packing.pxi"
include "tree_breaking.pxi"
